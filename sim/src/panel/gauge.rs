//! Keeps the extremes of a quantity that is measured over and over, and where it first broke a limit.

use std::fmt;

use dotclock::panel::Range;
use dotclock::units::Picoseconds;

use crate::{Check, Verdict};

/// A moment of a waveform. Frames count from 1; lines and clocks from 0 at their sync.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub time: Picoseconds,
    pub frame: u64,
    pub line: u64,
    pub clock: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.frame {
            0 => write!(f, "{}, before the first frame", self.time),
            frame => {
                write!(f, "{}: frame {frame}, line {}, clock {}", self.time, self.line, self.clock)
            }
        }
    }
}

/// A unit to report in, and its size in the units that a gauge records.
#[derive(Clone, Copy)]
pub(super) struct Unit(pub &'static str, pub f64);

pub(super) const CLOCKS: Unit = Unit("clocks", 1.0);
pub(super) const LINES: Unit = Unit("lines", 1.0);
pub(super) const FRAMES: Unit = Unit("frames", 1.0);
pub(super) const PERCENT: Unit = Unit("%", 1.0);
pub(super) const HERTZ: Unit = Unit("Hz", 1.0);
pub(super) const MEGAHERTZ: Unit = Unit("MHz", 1e6);
// Times are recorded in picoseconds, which are whole numbers and so compare exactly.
pub(super) const NANOSECONDS: Unit = Unit("ns", 1e3);
pub(super) const MICROSECONDS: Unit = Unit("us", 1e6);
pub(super) const MILLISECONDS: Unit = Unit("ms", 1e9);

pub(super) const PICOSECONDS_PER_SECOND: f64 = 1e12;

/// How far a reading may be from the truth, in the gauge's own units.
#[derive(Clone, Copy, Debug)]
pub(super) enum Doubt {
    /// The waveform is exact but for rounding of this much, which breaks no limit.
    Rounding(f64),
    /// The truth is less than this far from the reading; that near a limit, nothing is decided.
    Blur(f64),
}

impl Doubt {
    pub const NONE: Self = Self::Rounding(0.0);

    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::Rounding(amount) => Self::Rounding(amount * factor),
            Self::Blur(amount) => Self::Blur(amount * factor),
        }
    }

    fn verdict(self, margin: f64) -> Verdict {
        match self {
            Self::Rounding(amount) if margin >= -amount => Verdict::Pass,
            Self::Blur(amount) if margin >= amount => Verdict::Pass,
            Self::Blur(amount) if margin > -amount => Verdict::Undecided,
            _ => Verdict::Fail,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Reading {
    value: f64,
    place: Place,
}

#[derive(Clone, Debug)]
pub(super) struct Gauge {
    limits: Range<f64>,
    least: Reading,
    most: Reading,
    first_breach: Option<Reading>,
}

impl Gauge {
    pub fn new<T: Copy>(limits: Range<T>, value_of: impl Fn(T) -> f64) -> Self {
        let [min, typ, max] = [limits.min, limits.typ, limits.max].map(|end| end.map(&value_of));
        let reading = |value| Reading { value, place: Place::default() };
        Self {
            limits: Range { min, typ, max },
            least: reading(f64::INFINITY),
            most: reading(f64::NEG_INFINITY),
            first_breach: None,
        }
    }

    pub fn of_counts(limits: Range<u32>) -> Self {
        Self::new(limits, f64::from)
    }

    pub fn of_times(limits: Range<Picoseconds>) -> Self {
        Self::new(limits, |time| time.0 as f64)
    }

    #[inline]
    pub fn record(&mut self, value: f64, place: Place) {
        self.record_with(value, || place);
    }

    /// The same, and the place is worked out only if it is kept.
    #[inline]
    pub fn record_with(&mut self, value: f64, place: impl FnOnce() -> Place) {
        // The first value beyond a limit is always a new extreme.
        if value < self.least.value || value > self.most.value {
            self.widen(Reading { value, place: place() });
        }
    }

    #[cold]
    fn widen(&mut self, reading: Reading) {
        if reading.value < self.least.value {
            self.least = reading;
        }
        if reading.value > self.most.value {
            self.most = reading;
        }
        if !self.limits.allows(reading.value) {
            self.first_breach.get_or_insert(reading);
        }
    }

    /// The least and the greatest value, if there has been one.
    pub fn extremes(&self) -> Option<(f64, f64)> {
        self.least.value.is_finite().then_some((self.least.value, self.most.value))
    }

    pub fn has_limit(&self) -> bool {
        self.limits.min.is_some() || self.limits.max.is_some()
    }

    fn margin(&self, reading: &Reading) -> f64 {
        let above = self.limits.min.map_or(f64::INFINITY, |min| reading.value - min);
        let below = self.limits.max.map_or(f64::INFINITY, |max| max - reading.value);
        above.min(below)
    }

    /// The verdict on all readings; `None` if there was none.
    pub fn check(&self, name: &str, unit: Unit, doubt: Doubt, advice: &str) -> Option<Check> {
        let (least, most) = self.extremes()?;
        let worst =
            if self.margin(&self.most) < self.margin(&self.least) { self.most } else { self.least };
        let mut check = self.undecided(name, unit, advice);
        check.measured = Some(worst.value / unit.1);
        check.spread = (least != most).then_some((least / unit.1, most / unit.1));
        check.verdict = doubt.verdict(self.margin(&worst));
        let certain = |reading: &Reading| doubt.verdict(self.margin(reading)) == Verdict::Fail;
        Some(match (check.verdict, self.first_breach.filter(certain)) {
            (Verdict::Fail, Some(first)) => check.at(format!("first at {}", first.place)),
            (Verdict::Fail, None) => check.at(format!("worst at {}", worst.place)),
            (Verdict::Undecided, _) => check.advice(TOO_COARSE),
            _ => check,
        })
    }

    /// The limits with no measurement beside them.
    pub fn undecided(&self, name: &str, unit: Unit, why: &str) -> Check {
        let mut check = Check::undecided(name, unit.0, why);
        let Range { min, typ, max } = self.limits;
        [check.min, check.typ, check.max] = [min, typ, max].map(|end| end.map(|end| end / unit.1));
        check
    }
}

pub(super) const TOO_COARSE: &str =
    "the capture is too coarse to tell these from their limits: sample faster";
pub(super) const TOO_SHORT: &str = "the waveform is too short to measure these: record more of it";

/// Counts something that must never happen, and keeps the first time that it did.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults {
    count: u64,
    first: Option<String>,
}

impl Faults {
    #[cold]
    pub fn record(&mut self, place: Place, what: impl fmt::Display) {
        self.count += 1;
        self.first.get_or_insert_with(|| format!("first at {place}: {what}"));
    }

    pub fn check(&self, name: &str, advice: &str) -> Check {
        let mut check = Check::count(name, self.count).advice(advice);
        check.place.clone_from(&self.first);
        check
    }
}
