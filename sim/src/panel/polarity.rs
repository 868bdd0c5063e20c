//! Finds which way up a capture's HS, VS and DE are, so that an inverted one is named as such and
//! the raster is still measured rightly.

use dotclock::panel::Level;

use super::meter::{Meter, Tick};
use super::setup::{Controls, Polarity};
use crate::Check;

/// The lengths of a pin's whole pulses, indexed by whether it was active.
#[derive(Clone, Copy, Default)]
struct Runs {
    since: Option<i64>,
    latest: [Option<i64>; 2],
    longest: [i64; 2],
}

impl Runs {
    fn step(&mut self, count: i64, was: bool, now: bool) {
        if was != now
            && let Some(since) = self.since.replace(count)
        {
            let level = usize::from(was);
            self.latest[level] = Some(count - since);
            self.longest[level] = self.longest[level].max(count - since);
        }
    }

    /// A sync pulse is the shorter part of its period.
    fn sync_is_inverted(&self) -> Option<bool> {
        Some(self.latest[1]? > self.latest[0]?)
    }

    /// DE's longest stretch is the gap between frames, far longer than a row.
    fn de_is_inverted(&self, width: u32) -> Option<bool> {
        let [idle, active] = self.longest;
        (idle.max(active) > 2 * i64::from(width)).then_some(active > idle)
    }
}

/// A meter for every way in which the three pins may be inverted.
pub(super) struct Inversions {
    /// Indexed by a bit each for HS, VS and DE.
    meters: Vec<Meter>,
    runs: [Runs; 3],
    width: u32,
}

impl Inversions {
    pub fn new(meter: &Meter, width: u32) -> Self {
        Self { meters: vec![meter.clone(); 8], runs: Default::default(), width }
    }

    pub fn step(&mut self, tick: Tick, was: Controls, now: Controls) {
        let pins = [(was.hs, now.hs), (was.vs, now.vs), (was.de, now.de)];
        for (runs, (was, now)) in self.runs.iter_mut().zip(pins) {
            runs.step(tick.count, was, now);
        }
        for (index, meter) in self.meters.iter_mut().enumerate() {
            let [hs, vs, de] = [0, 1, 2].map(|pin| pins[pin].1 != (index >> pin & 1 == 1));
            meter.step(tick, Controls { hs, vs, de });
        }
    }

    fn found(&self) -> [Option<bool>; 3] {
        let [hs, vs, de] = &self.runs;
        [hs.sync_is_inverted(), vs.sync_is_inverted(), de.de_is_inverted(self.width)]
    }

    /// The meter that has the pins the right way up, unless that is the panel's own.
    pub fn upright(&self) -> Option<&Meter> {
        let inverted = self.found().map(|found| usize::from(found == Some(true)));
        let index = inverted[0] | inverted[1] << 1 | inverted[2] << 2;
        (index != 0).then(|| &self.meters[index])
    }

    /// For HS, VS and DE; `None` for one that has shown too little.
    pub fn checks(&self, wanted: Polarity) -> [Option<Check>; 3] {
        let (pins, found) =
            ([("HS", wanted.hs), ("VS", wanted.vs), ("DE", wanted.de)], self.found());
        [0, 1, 2].map(|index| Some(polarity_check(pins[index].0, pins[index].1, found[index]?)))
    }
}

pub(super) fn polarity_check(pin: &str, wanted: Level, inverted: bool) -> Check {
    let number = |level| f64::from(level == Level::High);
    let found = if inverted { wanted.opposite() } else { wanted };
    Check::new(format!("{pin} polarity"), "level", number(found))
        .min(number(wanted))
        .max(number(wanted))
        .advice(format!(
            "{pin} is inverted: it is active {found}, and the panel's is active {wanted}"
        ))
}
