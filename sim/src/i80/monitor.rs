//! What the host notices on the controller's side of the bus.

use dotclock::pins::Outputs;
use dotclock::units::Picoseconds;

use super::cycle::{BusLimits, ReadCycle, nanoseconds};
use crate::Check;
use crate::bench::shows_fault;

/// How often something went wrong, and where it first did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    count: u64,
    first: Option<String>,
}

impl Tally {
    pub fn add(&mut self, count: u64, place: impl FnOnce() -> String) {
        if count > 0 {
            self.count += count;
            self.first.get_or_insert_with(place);
        }
    }

    pub fn check(&self, name: &str, unit: &str, advice: &str) -> Check {
        let mut check = Check::new(name, unit, self.count as f64).max(0.0).advice(advice);
        check.place.clone_from(&self.first);
        check
    }
}

/// The worst value of a time, and the read that had it.
#[derive(Clone, Debug, Default)]
struct WorstTime(Option<(Picoseconds, u64)>);

impl WorstTime {
    fn keep(
        &mut self,
        time: Picoseconds,
        read: u64,
        is_worse: fn(&Picoseconds, &Picoseconds) -> bool,
    ) {
        if self.0.is_none_or(|(worst, _)| is_worse(&time, &worst)) {
            self.0 = Some((time, read));
        }
    }

    fn check(&self, name: &str, advice: &str) -> Option<Check> {
        let (time, read) = self.0?;
        Some(Check::new(name, "ns", nanoseconds(time)).at(format!("read {read}")).advice(advice))
    }
}

/// The outputs whose every change matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ChipPins {
    pub driven: u32,
    pub data: u32,
    pub fault: bool,
    pub ready: bool,
}

impl ChipPins {
    #[inline]
    pub fn of(outputs: &Outputs) -> Self {
        let driven = outputs.i80_d_drive;
        Self {
            driven,
            data: outputs.i80_d & driven,
            fault: shows_fault(outputs),
            ready: outputs.i80_ready != 0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
enum Turn {
    /// The controller must not drive the bus.
    #[default]
    Host,
    /// RD# fell at `since`, and the data last changed at `settled`.
    Reading { since: Picoseconds, settled: Picoseconds },
    /// RD# rose at `since`.
    Releasing { since: Picoseconds },
}

/// Times each read, and notices when both ends drive the data lines.
#[derive(Clone, Debug, Default)]
pub(super) struct ReadMonitor {
    turn: Turn,
    pub reads: u64,
    access: WorstTime,
    hold: WorstTime,
    release: WorstTime,
    undriven: Tally,
    contention: Tally,
}

impl ReadMonitor {
    /// The controller has changed what it drives.
    pub fn changed(&mut self, now: Picoseconds, seen: ChipPins) {
        match &mut self.turn {
            Turn::Host => self.host_drives(now, seen),
            Turn::Reading { settled, .. } => *settled = now,
            Turn::Releasing { since } => {
                let time = now - *since;
                self.hold.keep(time, self.reads, Picoseconds::lt);
                if seen.driven == 0 {
                    self.release.keep(time, self.reads, Picoseconds::gt);
                    self.turn = Turn::Host;
                }
            }
        }
    }

    pub fn host_drives(&mut self, now: Picoseconds, seen: ChipPins) {
        self.turn = Turn::Host;
        self.contention.add((seen.driven != 0).into(), || format!("at {now}"));
    }

    pub fn read_starts(&mut self, now: Picoseconds) {
        if let Turn::Releasing { since } = self.turn {
            // It has not let go yet, so it takes longer than this.
            self.release.keep(now - since + Picoseconds(1), self.reads, Picoseconds::gt);
        }
        self.reads += 1;
        self.turn = Turn::Reading { since: now, settled: now };
    }

    pub fn read_ends(&mut self, now: Picoseconds, seen: ChipPins, lanes: u32) {
        if let Turn::Reading { since, settled } = self.turn {
            self.access.keep(settled - since, self.reads, Picoseconds::gt);
        }
        let read = self.reads;
        self.undriven.add((seen.driven != lanes).into(), || format!("read {read}"));
        self.turn = if seen.driven == 0 { Turn::Host } else { Turn::Releasing { since: now } };
    }

    pub fn checks(&self, limits: BusLimits) -> Vec<Check> {
        let slow = "the controller answers too slowly: raise its system clock";
        let times = [
            self.access.check("read access", slow).map(|c| c.max(nanoseconds(limits.access))),
            self.hold
                .check("read data hold", "the data changed as RD# rose: lengthen the read")
                .map(|check| check.min(nanoseconds(ReadCycle::HOLD))),
            self.release.check("bus release", slow).map(|c| c.max(nanoseconds(limits.release))),
            (self.reads > 0).then(|| {
                self.undriven.check(
                    "unanswered reads",
                    "reads",
                    "the bus floated: lengthen the read",
                )
            }),
        ];
        let advice = "the controller drove the data lines outside a read: wait longer after RD#";
        let contention = self.contention.check("i80 bus contention", "faults", advice);
        times.into_iter().flatten().chain([contention]).collect()
    }
}
