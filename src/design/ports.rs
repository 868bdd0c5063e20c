//! Lists a design's ports.

use rust_hdl::prelude::*;

use super::Gateware;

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

/// Each port, and the name that it has in rust-hdl's own Verilog.
pub(super) fn of(gateware: &Gateware) -> Vec<(Port, String)> {
    let mut list = PortList::default();
    gateware.visit("top", &mut list);
    list.ports
}

#[derive(Default)]
struct PortList {
    depth: usize,
    interfaces: Vec<String>,
    ports: Vec<(Port, String)>,
}

impl Probe for PortList {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.interfaces.push(name.to_owned());
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let direction = match atom.kind() {
            AtomKind::InputParameter => Direction::Input,
            AtomKind::OutputParameter => Direction::Output,
            AtomKind::InOutParameter => Direction::Bidirectional,
            _ => return,
        };
        if self.depth == 1 {
            let path = [&self.interfaces[..], &[name.to_owned()]].concat();
            self.ports
                .push((Port::new(&path.join("_"), direction, atom.bits() as u32), path.join("$")));
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.interfaces.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }
}
