//! One measurement and its verdict.

use serde_json::{Value, json};

/// What became of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// No limit is broken.
    Pass,
    /// Worth knowing, but it fails nothing.
    Warning,
    /// The evidence is too short or too coarse to tell.
    Undecided,
    /// A limit is broken.
    Fail,
}

impl Verdict {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Warning => "warning",
            Self::Undecided => "undecided",
            Self::Fail => "fail",
        }
    }
}

/// A measurement beside its limits.
///
/// ```
/// use dotclock_sim::{Check, Verdict};
///
/// let check = Check::new("data setup", "ns", 7.0).min(8.0).advice("lower the clock");
/// assert_eq!((check.verdict, check.margin()), (Verdict::Fail, Some(-1.0)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// What was measured.
    pub name: String,
    /// The unit of every number here.
    pub unit: String,
    /// The value; where it varied, the one nearest to a limit.
    pub measured: Option<f64>,
    /// The least and the greatest value, where they differ.
    pub spread: Option<(f64, f64)>,
    /// The least allowed.
    pub min: Option<f64>,
    /// The typical value, which is no limit.
    pub typ: Option<f64>,
    /// The most allowed.
    pub max: Option<f64>,
    /// The outcome.
    pub verdict: Verdict,
    /// Where it first went wrong.
    pub place: Option<String>,
    /// What to change if it did not pass.
    pub advice: Option<String>,
}

impl Check {
    /// A measurement, which passes until it is given a limit that it breaks.
    pub fn new(name: impl Into<String>, unit: impl Into<String>, measured: f64) -> Self {
        Self {
            name: name.into(),
            unit: unit.into(),
            measured: Some(measured),
            spread: None,
            min: None,
            typ: None,
            max: None,
            verdict: Verdict::Pass,
            place: None,
            advice: None,
        }
    }

    /// A count of things that must never happen.
    pub fn count(name: impl Into<String>, faults: u64) -> Self {
        Self::new(name, "faults", faults as f64).max(0.0)
    }

    /// A measurement that could not be made, and why.
    pub fn undecided(
        name: impl Into<String>,
        unit: impl Into<String>,
        why: impl Into<String>,
    ) -> Self {
        Self { measured: None, verdict: Verdict::Undecided, ..Self::new(name, unit, 0.0) }
            .advice(why)
    }

    /// Sets the lower limit, and fails the check if that is broken.
    #[must_use]
    pub fn min(mut self, min: f64) -> Self {
        self.min = Some(min);
        self.judged()
    }

    /// Sets the typical value.
    #[must_use]
    pub fn typ(mut self, typ: f64) -> Self {
        self.typ = Some(typ);
        self
    }

    /// Sets the upper limit, and fails the check if that is broken.
    #[must_use]
    pub fn max(mut self, max: f64) -> Self {
        self.max = Some(max);
        self.judged()
    }

    /// Names the first place where it went wrong. Shown only if it did not pass.
    #[must_use]
    pub fn at(mut self, place: impl Into<String>) -> Self {
        self.place = Some(place.into());
        self
    }

    /// Says what to change. Shown only if it did not pass.
    #[must_use]
    pub fn advice(mut self, advice: impl Into<String>) -> Self {
        self.advice = Some(advice.into());
        self
    }

    /// Turns a failure into a warning. Call it after the limits are set.
    #[must_use]
    pub fn only_warn(mut self) -> Self {
        if self.verdict == Verdict::Fail {
            self.verdict = Verdict::Warning;
        }
        self
    }

    /// Whether a limit is broken.
    pub fn failed(&self) -> bool {
        self.verdict == Verdict::Fail
    }

    /// Whether it is a value with no limit to break. A verdict does not count these as checks.
    pub fn is_measurement(&self) -> bool {
        self.measured.is_some() && self.min.is_none() && self.max.is_none() && !self.failed()
    }

    /// The distance to the nearest limit; negative beyond it.
    pub fn margin(&self) -> Option<f64> {
        let measured = self.measured?;
        let above = self.min.map(|min| measured - min);
        let below = self.max.map(|max| max - measured);
        above.into_iter().chain(below).reduce(f64::min)
    }

    fn judged(mut self) -> Self {
        if self.margin().is_some_and(|margin| margin < 0.0 || margin.is_nan()) {
            self.verdict = Verdict::Fail;
        }
        self
    }

    pub(super) fn to_json(&self) -> Value {
        let mut object = json!({
            "name": self.name,
            "kind": if self.is_measurement() { "measurement" } else { "check" },
            "measured": number(self.measured),
            "min": number(self.min),
            "typ": number(self.typ),
            "max": number(self.max),
            "margin": number(self.margin()),
            "unit": self.unit,
            "pass": (self.verdict != Verdict::Undecided).then_some(!self.failed()),
            "verdict": self.verdict.name(),
        });
        if let Some((least, most)) = self.spread {
            object["spread"] = json!([number(Some(least)), number(Some(most))]);
        }
        if self.verdict != Verdict::Pass {
            object["place"] = json!(self.place);
            object["advice"] = json!(self.advice);
        }
        object
    }
}

/// Counts come out as integers, and the rest without the dust of binary fractions.
fn number(value: Option<f64>) -> Value {
    match value.map(|value| (value * 1e6).round() / 1e6) {
        Some(value) if value.fract() == 0.0 => json!(value as i64),
        value => json!(value),
    }
}
