//! The shortest times of a captured bus, against what the controller needs.

use dotclock::units::{Hertz, Picoseconds};

use crate::i80::{BusLimits, ReadCycle, WriteCycle, nanoseconds};
use crate::{Check, Verdict};

/// The shortest that a time has been, and when that ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shortest(Option<(Picoseconds, Picoseconds)>);

impl Shortest {
    pub fn measure(&mut self, from: Option<Picoseconds>, to: Picoseconds) {
        if let Some(from) = from.filter(|&from| self.0.is_none_or(|(least, _)| to - from < least)) {
            self.0 = Some((to - from, to));
        }
    }
}

/// What a capture shows beyond its cycles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::trace) struct Strobes {
    pub(super) period: Shortest,
    pub(super) low: Shortest,
    pub(super) high: Shortest,
    pub(super) setup: Shortest,
    pub(super) read_low: Shortest,
    pub(super) read_high: Shortest,
    /// How far out any of those can be.
    pub(super) resolution: Picoseconds,
    /// The pulses of WR# during which CS# stayed high, and the end of the first.
    pub(super) unselected: Option<(u64, Picoseconds)>,
}

impl Strobes {
    pub fn checks(&self, system_clock: Hertz, needed: WriteCycle) -> Vec<Check> {
        let (limits, rated) = (BusLimits::at(system_clock), WriteCycle::FASTEST);
        let rated_read = ReadCycle::default();
        let times = [
            ("write cycle", self.period, WriteCycle::needed_period(system_clock), rated.period()),
            ("write strobe low", self.low, needed.low, rated.low),
            ("write strobe high", self.high, needed.high, rated.high),
            ("write data setup", self.setup, needed.setup, rated.setup),
            ("read strobe low", self.read_low, limits.access, rated_read.low),
            ("read strobe high", self.read_high, limits.release, rated_read.high),
        ];
        let judge =
            |(name, Shortest(shortest), needed, rated): (&str, Shortest, _, Picoseconds)| {
                let ((time, at), step) = (shortest?, self.resolution);
                let check = Check::new(format!("captured {name}"), "ns", nanoseconds(time));
                let mut check = check.min(nanoseconds(needed)).at(format!("at {at}"));
                let (verdict, advice) = if time + step <= needed {
                    (
                        Verdict::Fail,
                        "the controller can miss such cycles: slow the host down".to_owned(),
                    )
                } else if time < needed + step {
                    (
                        Verdict::Undecided,
                        format!("steps of {step} are too coarse to tell: sample faster"),
                    )
                } else if time + step <= rated {
                    (
                        Verdict::Warning,
                        format!("this leaves little for pads and wires: aim for {rated}"),
                    )
                } else {
                    return Some(check);
                };
                check.verdict = verdict;
                Some(check.advice(advice))
            };
        times.into_iter().filter_map(judge).collect()
    }

    pub fn unselected_writes(&self) -> Option<(u64, Picoseconds)> {
        self.unselected
    }
}
