//! Checks, gathered into a report that prints as a table or as JSON.

mod check;
mod summary;
mod table;

pub use check::{Check, Verdict};

use dotclock::panel::{AxisLimits, Panel, Range};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// All the checks of one run. `Display` gives the table, what did not pass, and the verdict.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// What was checked, shown above the table.
    pub title: String,
    /// The checks, in the order shown.
    pub checks: Vec<Check>,
    /// Remarks that belong to no check. They are in the JSON, but not in the table.
    pub warnings: Vec<String>,
    facts: Map<String, Value>,
    /// All that a pass shows, if the panel states no limits.
    shown_without_limits: Option<&'static str>,
}

impl Report {
    /// A report with no checks yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a key to the JSON. A value that JSON cannot hold becomes `null`.
    pub fn fact(&mut self, key: &str, value: impl Serialize) {
        self.facts.insert(key.to_owned(), serde_json::to_value(value).unwrap_or_default());
    }

    /// Records whether `panel` states any limit, as `panel_has_limits` in the JSON. If it states
    /// none, a passing verdict says `shown`, and that nothing is known of the panel.
    pub fn note_limits(&mut self, panel: &Panel, shown: &'static str) {
        let has_limits = states_a_limit(panel);
        self.fact("panel_has_limits", has_limits);
        self.shown_without_limits = (!has_limits).then_some(shown);
    }

    /// Whether no check failed.
    pub fn pass(&self) -> bool {
        self.failures().next().is_none()
    }

    /// The check of this name.
    pub fn check(&self, name: &str) -> Option<&Check> {
        self.checks.iter().find(|check| check.name == name)
    }

    /// The checks that failed.
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.with_verdict(Verdict::Fail)
    }

    /// The checks that ended in `verdict`.
    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(move |check| check.verdict == verdict)
    }

    /// One object with `pass`, `checks`, `undecided`, `warnings` and every [fact](Self::fact).
    pub fn to_json(&self) -> Value {
        let undecided = self.with_verdict(Verdict::Undecided).map(|check| &check.name);
        let mut object = Value::Object(self.facts.clone());
        object["pass"] = json!(self.pass());
        object["checks"] = self.checks.iter().map(Check::to_json).collect();
        object["undecided"] = json!(undecided.collect::<Vec<_>>());
        object["warnings"] = json!(self.warnings);
        object
    }
}

/// Whether the timing has a minimum or a maximum anywhere. A typical value is no limit.
fn states_a_limit(panel: &Panel) -> bool {
    let limits = &panel.limits;
    let axes = [limits.h, limits.v, panel.sync_mode_h, panel.sync_mode_v];
    let counts = |axis: AxisLimits| [axis.total, axis.sync, axis.back, axis.start, axis.front];
    let windows = [limits.data, limits.hs, limits.vs, limits.de];
    axes.into_iter().flat_map(counts).any(is_bounded)
        || windows.iter().any(|window| window.setup.or(window.hold).is_some())
        || is_bounded(limits.clock)
        || is_bounded(limits.duty_percent)
        || is_bounded(limits.line_time)
        || is_bounded(limits.vs_to_hs_clocks)
        || is_bounded(limits.vs_to_hs_end_clocks)
        || is_bounded(limits.refresh_hz)
}

fn is_bounded<T>(range: Range<T>) -> bool {
    range.min.is_some() || range.max.is_some()
}
