//! When each pin of the routed design changes and is sampled.

use dotclock_sim::report::Check;

use crate::Signal;

/// Each delay is known at a fast, a typical and a slow corner.
pub(crate) const CORNERS: usize = 3;

/// The earliest and the latest time of something, in picoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub early: f64,
    pub late: f64,
}

impl Window {
    /// The window that holds both.
    pub fn or(self, other: Self) -> Self {
        Self { early: self.early.min(other.early), late: self.late.max(other.late) }
    }

    pub fn after(self, time: f64) -> Self {
        Self { early: time + self.early, late: time + self.late }
    }

    pub fn before(self, time: f64) -> Self {
        Self { early: time - self.late, late: time - self.early }
    }
}

/// A pin's times at one corner, in picoseconds after a clock edge leaves its global buffer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PadTimes {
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
pub(crate) struct Pads(pub Vec<(Signal, [PadTimes; CORNERS])>);

impl Pads {
    /// The pins of `ports`, each to be timed against each pin of `against` at every corner.
    pub fn of<'a>(&'a self, ports: &'a [&'a str], against: &'a [&'a str]) -> Pairs<'a> {
        Pairs { pads: self, ports, against }
    }
}

pub(crate) struct Pairs<'a> {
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
