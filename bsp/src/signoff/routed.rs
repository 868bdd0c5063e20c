//! What nextpnr says of the design that it has routed: its report, its netlist and its SDF.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;
use serde_json::Value;

use crate::Error;
use crate::ice40::package::Pad;

/// A routed design.
pub(crate) struct Routed {
    pub report: NextpnrReport,
    module: Module,
    /// For each `cell/PORT`: the ports that lead to it, and the delay from each in picoseconds.
    arcs: HashMap<String, Vec<(String, f64)>>,
}

#[derive(Deserialize)]
pub(crate) struct NextpnrReport {
    pub fmax: BTreeMap<String, ClockRate>,
    pub utilization: BTreeMap<String, Usage>,
}

/// In megahertz.
#[derive(Clone, Copy, Deserialize)]
pub(crate) struct ClockRate {
    pub achieved: f64,
    pub constraint: f64,
}

#[derive(Clone, Copy, Deserialize)]
pub(crate) struct Usage {
    pub used: u32,
    pub available: u32,
}

#[derive(Deserialize)]
struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Net>,
    ports: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
struct Net {
    bits: Vec<Value>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    parameters: BTreeMap<String, Value>,
    attributes: BTreeMap<String, Value>,
    connections: BTreeMap<String, Vec<Value>>,
}

/// An `SB_IO` of the routed design.
#[derive(Clone, Copy)]
pub(crate) struct IoCell<'a> {
    routed: &'a Routed,
    name: &'a str,
    cell: &'a Cell,
}

impl Routed {
    pub fn parse(report: &str, netlist: &str, sdf: &str) -> Result<Self, Error> {
        let unusable = |reason: String| Error::ToolOutput { program: "nextpnr-ice40", reason };
        let report =
            serde_json::from_str(report).map_err(|e| unusable(format!("its report: {e}")))?;
        let netlist: Netlist =
            serde_json::from_str(netlist).map_err(|e| unusable(format!("its netlist: {e}")))?;
        let module = netlist.modules.into_values().next();
        let module = module.ok_or_else(|| unusable("its netlist is empty".to_owned()))?;
        Ok(Self { report, module, arcs: arcs(sdf) })
    }

    pub fn io_cell(&self, pad: Pad) -> Option<IoCell<'_>> {
        let place = format!("X{}/Y{}/io{}", pad.x, pad.y, pad.index);
        let (name, cell) = self.module.cells.iter().find(|(_, cell)| {
            cell.kind == "SB_IO"
                && cell.attributes.get("NEXTPNR_BEL").is_some_and(|at| *at == place)
        })?;
        Some(IoCell { routed: self, name, cell })
    }

    /// The latest arrival at `node` after the clock edge leaves its global buffer.
    fn arrival(&self, node: &str, depth: usize) -> Option<f64> {
        if node.ends_with("/GLOBAL_BUFFER_OUTPUT") {
            return Some(0.0);
        }
        let deeper = depth.checked_sub(1)?;
        let arcs = self.arcs.get(node)?.iter();
        arcs.filter_map(|(from, delay)| Some(self.arrival(from, deeper)? + delay)).reduce(f64::max)
    }
}

impl IoCell<'_> {
    /// A parameter that is a number; 0 if it is not set.
    pub fn parameter(self, name: &str) -> u32 {
        let digits = self.cell.parameters.get(name).and_then(Value::as_str);
        digits.and_then(|digits| u32::from_str_radix(digits.trim(), 2).ok()).unwrap_or(0)
    }

    /// Whether `port` is on the global net called `net`.
    pub fn is_on_global(self, port: &str, net: &str) -> bool {
        let module = &self.routed.module;
        let Some(bits) = module.netnames.get(net).map(|net| &net.bits) else {
            return false;
        };
        let drives = |cell: &Cell| cell.connections.get("GLOBAL_BUFFER_OUTPUT") == Some(bits);
        self.cell.connections.get(port) == Some(bits) && module.cells.values().any(drives)
    }

    /// Whether the pad belongs to the top-level port `port`.
    pub fn serves(self, port: &str) -> bool {
        let pad = self.cell.connections.get("PACKAGE_PIN").and_then(|bits| bits.first());
        let port = self.routed.module.ports.get(port);
        pad.zip(port).is_some_and(|(pad, port)| port.bits.contains(pad))
    }

    /// When a clock, or a signal that it launches, reaches `port`, at the slow corner.
    pub fn arrival(self, port: &str) -> Option<f64> {
        /// Arcs along a path: more than any that meets timing has.
        const MAX_DEPTH: usize = 64;
        self.routed.arrival(&format!("{}/{port}", self.name), MAX_DEPTH)
    }
}

/// Reads `(INTERCONNECT a/O b/I (1:2:3) …)` and `(IOPATH I O (1:2:3) …)`, of which nextpnr writes
/// one a line.
fn arcs(sdf: &str) -> HashMap<String, Vec<(String, f64)>> {
    let mut arcs: HashMap<_, Vec<_>> = HashMap::new();
    let mut instance = String::new();
    for line in sdf.lines() {
        let line = line.replace('\\', "");
        let words: Vec<_> = line.split_whitespace().collect();
        let (from, to, delays) = match words[..] {
            ["(INSTANCE", name] => {
                instance = name.strip_suffix(')').unwrap_or(name).to_owned();
                continue;
            }
            ["(INTERCONNECT", from, to, ref delays @ ..] => {
                (from.to_owned(), to.to_owned(), delays)
            }
            ["(IOPATH", from, to, ref delays @ ..] => {
                (format!("{instance}/{from}"), format!("{instance}/{to}"), delays)
            }
            _ => continue,
        };
        let figures = delays.iter().flat_map(|triple| triple.split(['(', ':', ')']));
        let slowest = figures.flat_map(str::parse).fold(0.0, f64::max);
        arcs.entry(to).or_default().push((from, slowest));
    }
    arcs
}
