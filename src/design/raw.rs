//! rust-hdl's own Verilog for a design, inside a module that has the design's ports.

use rust_hdl::prelude::ModuleDefines;

use super::{Direction, Gateware, ports};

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

pub(super) fn verilog(gateware: &Gateware, name: &str) -> String {
    let (inner, mut modules) = (format!("{name}$raw"), ModuleDefines::default());
    gateware.visit(&inner, &mut modules);

    let (mut declarations, mut connections) = (Vec::new(), Vec::new());
    for (port, inner_name) in ports::of(gateware) {
        let direction = match port.direction {
            Direction::Input => "input",
            Direction::Output => "output",
            Direction::Bidirectional => "inout",
        };
        let range = if port.width > 1 { format!("[{}:0] ", port.width - 1) } else { String::new() };
        declarations.push(format!("    {direction} wire {range}{}", port.name));
        connections.push(format!("        .{inner_name}({})", port.name));
    }
    let (declarations, connections) = (declarations.join(",\n"), connections.join(",\n"));

    let mut text = String::from("/* verilator lint_save */\n");
    for (warning, reason) in WAIVERS {
        text += &format!("/* verilator lint_off {warning} */ // {reason}\n");
    }
    text += &format!(
        "\nmodule {name} (\n{declarations}\n);\n    {inner} raw (\n{connections}\n    );\nendmodule\n"
    );
    text.extend(modules.defines().lines().flat_map(|line| [line.trim_end(), "\n"]));
    text + "/* verilator lint_restore */\n"
}
