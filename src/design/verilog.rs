//! Writes a design as Verilog, and lists its ports.

use rust_hdl::prelude::*;

use crate::cells::Cell;
use crate::hdl::Narrowing;

/// rust-hdl joins an interface's name and its signals with `$`; in our ports that is `_`.
const INTERFACES: [&str; 4] = ["lcd", "i80", "ram", "line"];
/// Stands for the top module's name while the interfaces are renamed.
const TOP: &str = "@top@";

/// Verilator's warnings that rust-hdl's way of writing sets off, and why each is harmless.
const WAIVERS: [(&str, &str); 7] = [
    ("WIDTH", "literals are 32 bits wide, and ports are cut to size; Rust has checked the widths"),
    ("UNOPTFLAT", "a module's logic is one always block, which only looks like a loop"),
    ("UNUSED", "signals have their widest size, and every design has each block's every output"),
    ("UNSIGNED", "one of the panel's constants may be 0, which decides a comparison"),
    ("CMPCONST", "or it may be the largest number of its width"),
    ("VARHIDDEN", "a signal may have the name of the instance that it is in"),
    ("DECLFILENAME", "all modules are in one file"),
];

/// A port of a design's top module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name, which is also its field's in [`crate::pins`].
    pub name: String,
    /// Who drives it.
    pub direction: Direction,
    /// Its bits.
    pub width: u32,
    /// For a bidirectional port with portable cells: the hierarchical name, below the top module,
    /// of the vector that has a 1 for each bit that the design drives.
    pub drive_path: Option<String>,
}

impl Port {
    /// A port with no `drive_path`.
    pub fn new(name: &str, direction: Direction, width: u32) -> Self {
        Self { name: name.to_owned(), direction, width, drive_path: None }
    }
}

/// Who drives a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The outside.
    Input,
    /// The design.
    Output,
    /// Either, in turn.
    Bidirectional,
}

/// Shows `probe` the design with each port as wide as its cell.
fn visit(top: &dyn Block, cells: &[Cell], probe: &mut dyn Probe) {
    let width_of = |name: &str, declared: usize| {
        cells.iter().find(|cell| cell.port == name).map_or(declared, |cell| cell.width as usize)
    };
    top.accept(TOP, &mut Narrowing::new(probe, width_of));
}

pub(super) fn verilog(top: &dyn Block, cells: &[Cell], name: &str) -> String {
    let mut modules = ModuleDefines::default();
    visit(top, cells, &mut modules);
    let mut code = modules.defines();
    for interface in INTERFACES {
        code = code.replace(&format!("{interface}$"), &format!("{interface}_"));
    }
    let mut text = String::from("/* verilator lint_save */\n");
    for (warning, reason) in WAIVERS {
        text += &format!("/* verilator lint_off {warning} */ // {reason}\n");
    }
    for line in code.replace(TOP, name).lines() {
        text += line.trim_end();
        text.push('\n');
    }
    text + "/* verilator lint_restore */\n"
}

pub(super) fn ports(
    top: &dyn Block,
    cells: &[Cell],
    drive_path: fn(&str) -> &'static str,
) -> Vec<Port> {
    let mut list = PortList { depth: 0, interface: String::new(), ports: Vec::new() };
    visit(top, cells, &mut list);
    for port in list.ports.iter_mut().filter(|port| port.direction == Direction::Bidirectional) {
        port.drive_path = Some(format!("{}.buffer.drive", drive_path(&port.name)));
    }
    list.ports
}

struct PortList {
    depth: usize,
    interface: String,
    ports: Vec<Port>,
}

impl Probe for PortList {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.interface = format!("{name}_");
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let direction = match atom.kind() {
            AtomKind::InputParameter => Direction::Input,
            AtomKind::OutputParameter => Direction::Output,
            AtomKind::InOutParameter => Direction::Bidirectional,
            _ => return,
        };
        if self.depth == 1 {
            let name = format!("{}{name}", self.interface);
            self.ports.push(Port::new(&name, direction, atom.bits() as u32));
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.interface.clear();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }
}
