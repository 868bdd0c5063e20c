//! A datasheet's rule, its worst case so far, and where it was first broken.

use dotclock::units::Picoseconds;

use super::model::{NEVER, Time};
use crate::Check;

const ADVICE: &str = "hold the board file's clock and RAM timing against the chip's data sheet";

fn place(now: Time, what: &str) -> String {
    format!("{}: {what}", Picoseconds(now as u64))
}

/// A limit on a time.
#[derive(Clone)]
pub(super) struct Rule {
    name: &'static str,
    /// 1 for a minimum. A maximum is kept as a minimum of the negated time, with -1 here.
    sign: Time,
    limit: Time,
    least: Time,
    first_breach: Option<String>,
}

impl Rule {
    /// Times from [`NEVER`] lie beyond this, so they are not taken for measurements.
    const UNMEASURED: Time = -NEVER / 2;

    pub fn at_least(name: &'static str, limit: Time) -> Self {
        Self { name, sign: 1, limit, least: Self::UNMEASURED, first_breach: None }
    }

    pub fn at_most(name: &'static str, limit: Time) -> Self {
        Self { sign: -1, ..Self::at_least(name, -limit) }
    }

    /// Also holds a minimum to two clocks of this period.
    pub fn and_two_clocks(&mut self, period: Time) {
        // Edges fall on whole picoseconds, so one period may be 1 ps longer than the next.
        self.limit = self.limit.max(2 * (period - 1));
    }

    #[inline]
    pub fn measure(&mut self, now: Time, value: Time, what: impl FnOnce() -> String) {
        let value = self.sign * value;
        if value < self.least {
            self.least = value;
            if value < self.limit {
                self.first_breach.get_or_insert_with(|| place(now, &what()));
            }
        }
    }

    pub fn check(&self) -> Option<Check> {
        if self.least == Self::UNMEASURED {
            return None;
        }
        let (unit, scale) = if self.limit.abs() < 1_000_000 { ("ns", 1e3) } else { ("µs", 1e6) };
        let [worst, limit] = [self.least, self.limit].map(|time| (self.sign * time) as f64 / scale);
        let check = Check::new(self.name, unit, worst);
        let check = if self.sign > 0 { check.min(limit) } else { check.max(limit) };
        Some(located(check, &self.first_breach))
    }
}

/// Something that must never happen.
pub(super) struct Forbidden {
    name: &'static str,
    count: u64,
    first: Option<String>,
}

impl Forbidden {
    pub fn new(name: &'static str) -> Self {
        Self { name, count: 0, first: None }
    }

    #[cold]
    pub fn happened(&mut self, now: Time, what: impl FnOnce() -> String) {
        self.count += 1;
        self.first.get_or_insert_with(|| place(now, &what()));
    }

    pub fn check(&self) -> Check {
        located(Check::count(self.name, self.count), &self.first)
    }
}

fn located(check: Check, place: &Option<String>) -> Check {
    match place {
        Some(place) => check.at(place).advice(ADVICE),
        None => check,
    }
}
