//! What nextpnr says of the design that it has routed: its report, its netlist and its SDF.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::device::Pad;
use crate::Error;
use crate::signoff::sdf::Sdf;

/// A routed design.
pub(crate) struct Routed {
    report: NextpnrReport,
    module: Module,
    sdf: Sdf,
}

#[derive(Deserialize)]
struct NextpnrReport {
    fmax: BTreeMap<String, ClockRate>,
    utilization: BTreeMap<String, Usage>,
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
    attributes: BTreeMap<String, Value>,
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Net>,
    ports: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
struct Net {
    /// A number for each wire, or a string for a constant.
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

impl Module {
    fn top_of(json: &str) -> Result<Self, String> {
        let netlist: Netlist = serde_json::from_str(json).map_err(|error| error.to_string())?;
        let top = netlist.modules.into_values().find(|it| it.attributes.contains_key("top"));
        top.ok_or_else(|| "it has no top module".to_owned())
    }
}

impl Routed {
    pub fn parse(report: &str, netlist: &str, sdf: &str) -> Result<Self, Error> {
        Ok(Self {
            report: serde_json::from_str(report)
                .map_err(|error| Self::unusable(format!("its report: {error}")))?,
            module: Module::top_of(netlist)
                .map_err(|error| Self::unusable(format!("its netlist: {error}")))?,
            sdf: Sdf::parse(sdf),
        })
    }

    pub fn unusable(reason: String) -> Error {
        Error::ToolOutput { program: "nextpnr-ice40", reason }
    }

    /// By the name of each clock net.
    pub fn clock_rates(&self) -> &BTreeMap<String, ClockRate> {
        &self.report.fmax
    }

    /// Each resource's name, its unit, and how much of it is used.
    pub fn usage(&self) -> impl Iterator<Item = (&'static str, &'static str, Usage)> {
        [("logic cells", "cells", "ICESTORM_LC"), ("block RAMs", "blocks", "ICESTORM_RAM")]
            .into_iter()
            .filter_map(|(name, unit, kind)| {
                Some((name, unit, *self.report.utilization.get(kind)?))
            })
    }

    pub fn io_cell(&self, pad: Pad) -> Option<IoCell<'_>> {
        let place = format!("X{}/Y{}/io{}", pad.x, pad.y, pad.index);
        let (name, cell) = self.module.cells.iter().find(|(_, cell)| {
            cell.kind == "SB_IO"
                && cell.attributes.get("NEXTPNR_BEL").is_some_and(|at| *at == place)
        })?;
        Some(IoCell { routed: self, name, cell })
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
        let drives = |cell: &Cell| cell.connections.get(GLOBAL_OUTPUT) == Some(bits);
        self.cell.connections.get(port) == Some(bits) && module.cells.values().any(drives)
    }

    /// Whether the pad belongs to the top-level port `port`.
    pub fn serves(self, port: &str) -> bool {
        let pad = self.cell.connections.get("PACKAGE_PIN").and_then(|bits| bits.first());
        let port = self.routed.module.ports.get(port);
        pad.zip(port).is_some_and(|(pad, port)| port.bits.contains(pad))
    }

    /// When a clock, or a signal that it launches, reaches `port` after leaving its global buffer.
    pub fn arrival(self, port: &str) -> Option<f64> {
        self.routed.sdf.delay_from(GLOBAL_OUTPUT, &format!("{}/{port}", self.name))
    }
}

const GLOBAL_OUTPUT: &str = "GLOBAL_BUFFER_OUTPUT";
