//! The Verilog and C++ around a design.
//!
//! Verilator silently gives wrong values on a top-level `inout`, so the design goes inside a module
//! that has only inputs and outputs.

use dotclock::design::{Direction, Port};
use dotclock::pins::{Inputs, Outputs};

use crate::Error;

pub(super) const TOP: &str = "dotclock_harness";

/// All that a model is compiled from.
pub(super) struct Sources {
    pub verilog: String,
    pub bridge: String,
}

#[derive(Default)]
struct Parts {
    ports: Vec<String>,
    body: String,
    connections: Vec<String>,
    copy_in: String,
    copy_out: String,
}

impl Parts {
    /// Adds a port for that field of `Inputs`, and returns its name.
    fn input(&mut self, field: &str, width: u32) -> Result<String, Error> {
        let (index, mask) = (position(Inputs::NAMES, field)?, u32::MAX >> (32 - width));
        self.ports.push(format!("input wire [{}:0] in_{field}", width - 1));
        self.copy_in += &format!("    top.in_{field} = in[{index}] & {mask:#x}u;\n");
        Ok(format!("in_{field}"))
    }

    /// The same for `Outputs`.
    fn output(&mut self, field: &str, width: u32) -> Result<String, Error> {
        let index = position(Outputs::NAMES, field)?;
        self.ports.push(format!("output wire [{}:0] out_{field}", width - 1));
        self.copy_out += &format!("    out[{index}] = top.out_{field};\n");
        Ok(format!("out_{field}"))
    }

    fn bidirectional(&mut self, port: &Port) -> Result<String, Error> {
        let Port { name, width, .. } = port;
        let path = port.drive_path.as_ref().ok_or_else(|| {
            Error::Usage(format!("the bidirectional port `{name}` has no drive path"))
        })?;
        let (outside, seen) = (self.input(name, *width)?, self.output(name, *width)?);
        let drive = self.output(&format!("{name}_drive"), *width)?;
        self.body += &format!("    wire [{}:0] pin_{name};\n", width - 1);
        self.body += &format!("    assign {drive} = dut.{path};\n");
        self.body += &format!("    assign {seen} = pin_{name} & {drive};\n");
        for bit in 0..*width {
            self.body += &format!(
                "    assign pin_{name}[{bit}] = {drive}[{bit}] ? 1'bz : {outside}[{bit}];\n"
            );
        }
        Ok(format!("pin_{name}"))
    }
}

fn position(fields: &[&str], field: &str) -> Result<usize, Error> {
    let found = fields.iter().position(|name| *name == field);
    found.ok_or_else(|| Error::Usage(format!("the bench has no pin for the port `{field}`")))
}

impl Sources {
    pub fn new(design: &str, top: &str, ports: &[Port]) -> Result<Self, Error> {
        let mut parts = Parts::default();
        for port in ports {
            let (name, width) = (port.name.as_str(), port.width);
            if !(1..=32).contains(&width) {
                return Err(Error::Usage(format!("the port `{name}` must have 1 to 32 bits")));
            }
            let wire = match port.direction {
                Direction::Input => parts.input(name.strip_suffix("_in").unwrap_or(name), width),
                Direction::Output => parts.output(name.strip_suffix("_out").unwrap_or(name), width),
                Direction::Bidirectional => parts.bidirectional(port),
            }?;
            parts.connections.push(format!(".{name}({wire})"));
        }
        let Parts { body, copy_in, copy_out, .. } = &parts;
        let (ports, connections) = (parts.ports.join(",\n    "), parts.connections.join(", "));
        Ok(Self {
            verilog: format!(
                "{design}\nmodule {TOP}(\n    {ports}\n);\n{body}    {top} dut({connections});\nendmodule\n"
            ),
            bridge: include_str!("bridge.cpp")
                .replace("    // copy in\n", copy_in)
                .replace("    // copy out\n", copy_out),
        })
    }
}
