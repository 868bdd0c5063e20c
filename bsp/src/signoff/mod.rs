//! The checks on a routed design. `docs/sign-off.md` explains each.

mod latency;
mod margins;
mod pads;
mod routed;

use dotclock::design::{Design, Spec};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::report::Check;

pub(crate) use routed::Routed;

use crate::ice40::cells::{drives, pin_type, reads};
use crate::plan::Chip;
use crate::{Error, Pin, Signal};
use latency::ReadLatency;
use margins::Margins;
use pads::Pads;

/// Judges the routings of one design.
pub(crate) struct SignOff<'a> {
    chip: &'a Chip,
    spec: &'a Spec,
    skew: Picoseconds,
    latency: Option<ReadLatency>,
}

/// The checks of one routing.
pub(crate) struct Verdicts {
    /// Those that another seed may change.
    pub of_routing: Vec<Check>,
    /// Those that it cannot.
    pub of_design: Vec<Check>,
}

impl<'a> SignOff<'a> {
    pub fn new(chip: &'a Chip, spec: &'a Spec, skew: Picoseconds) -> Result<Self, Error> {
        let has_bus = matches!(spec.design, Design::Controller(_));
        let latency = has_bus.then(|| ReadLatency::of(spec)).transpose()?;
        Ok(Self { chip, spec, skew, latency })
    }

    pub fn judge(&self, routed: &Routed) -> Result<Verdicts, Error> {
        let mut of_routing = self.clock_rates(routed)?;
        let cells = self.io_cells(routed);
        let mut of_design = vec![cells.clone()];
        // The margins take each pin to come from its I/O register.
        if !cells.failed() {
            let pads = Pads::new(routed, &self.chip.pinout.pins)?;
            let margins = Margins { pads: &pads, spec: self.spec, skew: self.skew };
            of_design.extend(margins.panel().into_iter().chain(margins.ram()));
            of_routing.extend(self.latency.into_iter().flat_map(|latency| margins.bus(latency)));
        }
        of_design.extend(usage(routed));
        Ok(Verdicts { of_routing, of_design })
    }

    /// A check for each clock of the plan. nextpnr must have timed those, and no other.
    fn clock_rates(&self, routed: &Routed) -> Result<Vec<Check>, Error> {
        let (nets, rates) = (self.chip.clocks.nets(), &routed.report.fmax);
        let unusable = |reason| Error::ToolOutput { program: "nextpnr-ice40", reason };
        if let Some(name) = rates.keys().find(|name| nets.iter().all(|(net, _)| net != *name)) {
            return Err(unusable(format!("it found a clock `{name}` that has no constraint")));
        }
        let check = |(net, frequency): &(String, Hertz)| {
            let needed = frequency.0 as f64 / 1e6;
            let rate = rates.get(net).filter(|rate| (rate.constraint / needed - 1.0).abs() < 1e-3);
            let rate =
                rate.ok_or_else(|| unusable(format!("it did not time {net} at {frequency}")))?;
            let achieved = (rate.achieved * 100.0).floor() / 100.0;
            let advice = "timing is not met; nextpnr's log shows the critical path";
            Ok(Check::new(format!("clock rate ({net})"), "MHz", achieved)
                .min(needed)
                .advice(advice))
        };
        nets.iter().map(check).collect()
    }

    fn io_cells(&self, routed: &Routed) -> Check {
        let is_right = |pin: &Pin| {
            let (kind, signal) = (pin.wire.kind, pin.signal());
            let clock = self.chip.clocks.net(pin.wire.domain);
            routed.io_cell(pin.ball.pad).is_some_and(|cell| {
                cell.serves(signal.port())
                    && cell.parameter("PIN_TYPE") == pin_type(kind)
                    && cell.parameter("NEG_TRIGGER") == 0
                    && cell.parameter("PULLUP") == u32::from(signal.is_pulled_up())
                    && (!reads(kind) || cell.is_on_global("INPUT_CLK", clock))
                    && (!drives(kind) || cell.is_on_global("OUTPUT_CLK", clock))
            })
        };
        let pins = self.chip.pinout.pins.iter();
        let wrong: Vec<_> = pins.filter(|pin| !is_right(pin)).map(Pin::signal).collect();
        Check::count("pins not registered in their I/O cells", wrong.len() as u64)
            .at(Signal::list(wrong))
            .advice("each must be an SB_IO of the planned type, on its ball and its global clock")
    }
}

/// `listed` is Yosys's list of the writable memories that were left after it had mapped block RAM.
pub(crate) fn memories(listed: &str) -> Check {
    let names: Vec<_> =
        listed.lines().map(|line| line.rsplit('/').next().unwrap_or(line)).collect();
    Check::count("memories not in block RAM", names.len() as u64).at(names.join(", ")).advice(
        "Yosys would make it of flip-flops; block RAM needs a registered read, and enough words",
    )
}

fn usage(routed: &Routed) -> impl Iterator<Item = Check> {
    let kinds = [("logic cells", "cells", "ICESTORM_LC"), ("block RAMs", "blocks", "ICESTORM_RAM")];
    kinds.into_iter().filter_map(|(name, unit, kind)| {
        let usage = routed.report.utilization.get(kind)?;
        Some(Check::new(name, unit, usage.used.into()).max(usage.available.into()))
    })
}
