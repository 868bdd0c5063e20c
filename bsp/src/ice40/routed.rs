//! What nextpnr says of the design that it has routed: its report, its netlist and its SDF.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use serde::Deserialize;
use serde_json::Value;

use super::device::Pad;
use super::netlist::{Cell, Module, Name, NetNames};
use crate::signoff::crossings::{Path, Register};
use crate::signoff::sdf::{Clocked, Sdf};
use crate::{Error, Pin};

/// A routed design.
pub(crate) struct Routed {
    report: NextpnrReport,
    module: Module,
    sdf: Sdf,
    names: NetNames,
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

/// An `SB_IO` of the routed design.
#[derive(Clone, Copy)]
pub(crate) struct IoCell<'a> {
    routed: &'a Routed,
    name: &'a str,
    cell: &'a Cell,
}

impl Routed {
    pub(super) fn parse(
        report: &str,
        netlist: &str,
        sdf: &str,
        names: NetNames,
    ) -> Result<Self, Error> {
        Ok(Self {
            report: serde_json::from_str(report)
                .map_err(|error| Self::unusable(format!("its report: {error}")))?,
            module: Module::top_of(netlist)
                .map_err(|error| Self::unusable(format!("its netlist: {error}")))?,
            sdf: Sdf::parse(sdf),
            names,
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

    /// Every path from a register to a register.
    pub fn paths(&self, pins: &[Pin]) -> Result<Vec<Path>, Error> {
        let names = Names {
            routed: self,
            in_routed: self.module.names_by_wire(),
            in_design: Box::new(self.names.finder()),
            pins: pins
                .iter()
                .filter_map(|pin| Some((self.io_cell(pin.ball.pad)?.name, pin)))
                .collect(),
        };
        let mut registers = HashMap::new();
        let mut register = |end, on_falling_edge| {
            let make = || names.register(end, on_falling_edge).map(Rc::new);
            let unknown = || Self::unusable(format!("its SDF and its netlist differ at {end:?}"));
            registers.entry(end).or_insert_with(make).clone().ok_or_else(unknown)
        };
        let mut paths = Vec::new();
        for route in self.sdf.routes() {
            let from = register(route.from, route.from.pin.ends_with("/D_IN_1"))?;
            let to = register(route.to, route.ends_on_falling_edge)?;
            paths.push(Path { from, to, picoseconds: route.picoseconds });
        }
        match paths.is_empty() {
            true => Err(Self::unusable("its SDF has no path between registers".to_owned())),
            false => Ok(paths),
        }
    }
}

type Finder<'a> = dyn Fn(&str) -> Vec<Name<'a>> + 'a;

/// Finds what the design calls the registers of the routed netlist.
struct Names<'a> {
    routed: &'a Routed,
    in_routed: HashMap<u64, Vec<(&'a str, usize)>>,
    in_design: Box<Finder<'a>>,
    /// By the name of the I/O cell.
    pins: HashMap<&'a str, &'a Pin>,
}

impl Names<'_> {
    fn register(&self, end: Clocked<'_>, on_falling_edge: bool) -> Option<Register> {
        let (cell_name, port) = end.pin.rsplit_once('/')?;
        let cell = self.routed.module.cells.get(cell_name)?;
        let net_on = |port: &str| {
            let wire = cell.connections.get(port)?.first()?.as_u64()?;
            Some(self.in_routed.get(&wire)?.first()?.0)
        };
        // A flip-flop goes by its output, and a RAM or an I/O cell by its own name.
        let names = net_on("O").map(&self.in_design).unwrap_or_default();
        let pin = self.pins.get(cell_name).filter(|_| port.starts_with("D_IN_"));
        Some(Register {
            names: names
                .iter()
                .map(|name| name.text)
                .chain([cell_name])
                .map(str::to_owned)
                .collect(),
            clock: net_on(end.clock.rsplit_once('/')?.1)?.to_owned(),
            on_falling_edge,
            is_marked: names.iter().any(|name| name.is_marked),
            samples: pin.map(|pin| pin.signal()),
        })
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
