//! Checks, gathered into a report that prints as a table or as JSON.

mod check;
mod table;

pub use check::{Check, Verdict};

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
