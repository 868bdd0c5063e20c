//! When each pin of the routed design changes and is sampled.

use dotclock::cells::CellKind;
use dotclock_sim::report::Check;

use super::routed::Routed;
use crate::ice40::cells::{drives, reads};
use crate::ice40::delays::{self, CORNERS, Window};
use crate::{Error, Pin, Signal};

/// A pin's times at one corner, in picoseconds after a clock edge leaves its global buffer.
#[derive(Clone, Copy, Debug)]
pub(super) struct PadTimes {
    /// The pin takes its new level.
    pub out: Window,
    /// Its driver turns on or off.
    pub enable: Window,
    /// The level that the pin has at this time is the one that the input register takes.
    pub sample: Window,
    /// The pin may change again, by the register's stated hold time.
    pub hold: f64,
    /// By how much half a clock period may be off.
    pub distortion: f64,
}

/// The times of every pin.
pub(super) struct Pads(Vec<(Signal, [PadTimes; CORNERS])>);

impl Pads {
    pub fn new(routed: &Routed, pins: &[Pin]) -> Result<Self, Error> {
        let timed = |pin: &Pin| {
            let times = times(routed, pin).ok_or_else(|| Error::ToolOutput {
                program: "nextpnr-ice40",
                reason: format!("its SDF has no delay to the I/O cell of {}", pin.signal()),
            })?;
            Ok((pin.signal(), times))
        };
        pins.iter().map(timed).collect::<Result<_, _>>().map(Self)
    }

    /// The pins of `ports`, each to be timed against each pin of `against` at every corner.
    pub fn of<'a>(&'a self, ports: &'a [&'a str], against: &'a [&'a str]) -> Pairs<'a> {
        Pairs { pads: self, ports, against }
    }
}

fn times(routed: &Routed, pin: &Pin) -> Option<[PadTimes; CORNERS]> {
    let (cell, kind) = (routed.io_cell(pin.ball.pad)?, pin.wire.kind);
    let output_clock = cell.arrival(if drives(kind) { "OUTPUT_CLK" } else { "INPUT_CLK" })?;
    let input_clock = cell.arrival(if reads(kind) { "INPUT_CLK" } else { "OUTPUT_CLK" })?;
    let (enable_start, enable_path) = match kind {
        CellKind::Bidirectional { registered_drive: false } => {
            (cell.arrival("OUTPUT_ENABLE")?, delays::UNREGISTERED_ENABLE)
        }
        _ => (output_clock, delays::CLOCK_TO_OUT),
    };
    Some(std::array::from_fn(|corner| {
        let scale = delays::fabric_scale(corner);
        let through = |path: &[_]| Window::through(path, corner);
        let enable = Window {
            early: through(&[enable_path, delays::PAD_ENABLE]).early,
            late: through(&[enable_path, delays::PAD_OUT]).late,
        };
        PadTimes {
            out: through(&[delays::CLOCK_TO_OUT, delays::PAD_OUT]).after(output_clock * scale),
            enable: enable.after(enable_start * scale),
            sample: through(&[delays::PAD_IN, delays::INPUT_SETUP]).before(input_clock * scale),
            hold: through(&[delays::PAD_IN]).before(input_clock * scale).late,
            distortion: delays::duty_distortion(corner),
        }
    }))
}

pub(super) struct Pairs<'a> {
    pads: &'a Pads,
    ports: &'a [&'a str],
    against: &'a [&'a str],
}

type Figure<'a> = &'a dyn Fn(&PadTimes, &PadTimes) -> f64;

impl Pairs<'_> {
    /// The least of `figure`, under the name of the pin that has it. None if there is no such pin.
    pub fn least(&self, name: &str, figure: Figure<'_>) -> Option<Check> {
        self.worst(name, figure, 1.0)
    }

    /// The same for the greatest.
    pub fn greatest(&self, name: &str, figure: Figure<'_>) -> Option<Check> {
        self.worst(name, figure, -1.0)
    }

    fn worst(&self, name: &str, figure: Figure<'_>, sign: f64) -> Option<Check> {
        let among = |ports| self.pads.0.iter().filter(move |(signal, _)| is_in(*signal, ports));
        let figures = among(self.ports).flat_map(|(signal, own)| {
            let others = among(self.against).flat_map(move |(_, other)| own.iter().zip(other));
            others.map(move |(own, other)| (figure(own, other), signal))
        });
        let (picoseconds, signal) = figures.min_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)))?;
        Some(Check::new(format!("{name} ({signal})"), "ns", picoseconds.round() / 1e3))
    }
}

fn is_in(signal: Signal, ports: &[&str]) -> bool {
    ports.contains(&signal.port())
}
