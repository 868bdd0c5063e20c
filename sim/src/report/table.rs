//! A report as text.

use std::fmt;

use comfy_table::{CellAlignment, Table, presets};

use super::{Check, Report, Verdict};

const HEADER: [&str; 8] = ["check", "measured", "min", "typ", "max", "margin", "unit", ""];
const NUMBER_COLUMNS: std::ops::Range<usize> = 1..6;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.title.is_empty() {
            writeln!(f, "{}\n", self.title)?;
        }
        let mut table = Table::new();
        table.load_preset(presets::NOTHING).set_header(HEADER);
        table.add_rows(self.checks.iter().map(row));
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((0, 2));
            if NUMBER_COLUMNS.contains(&index) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        writeln!(f, "{}\n", table.trim_fmt())?;

        self.undecided().try_for_each(|paragraph| writeln!(f, "{paragraph}\n"))?;
        for check in self.with_verdict(Verdict::Warning).chain(self.failures()) {
            writeln!(f, "{check}\n")?;
        }
        f.write_str(&self.verdict())
    }
}

impl Report {
    /// One paragraph for each cause, since one cause often leaves many checks open.
    pub(super) fn undecided(&self) -> impl Iterator<Item = String> {
        let mut causes: Vec<(&str, Vec<&str>)> = Vec::new();
        for check in self.with_verdict(Verdict::Undecided) {
            let cause = check.advice.as_deref().unwrap_or_default();
            match causes.iter_mut().find(|(known, _)| *known == cause) {
                Some((_, names)) => names.push(&check.name),
                None => causes.push((cause, vec![&check.name])),
            }
        }
        causes
            .into_iter()
            .map(|(cause, names)| format!("undecided: {}\n  {cause}", names.join(", ")))
    }

    /// The report's last line, such as `PASS: 10 of 10 checks, 12 measurements`.
    pub fn verdict(&self) -> String {
        let checks = || self.checks.iter().filter(|check| !check.is_measurement());
        let total = checks().count();
        let passed = checks().filter(|check| check.verdict == Verdict::Pass).count();
        let mut line = match self.failures().count() {
            0 if total == 0 => "PASS: no limits to check".to_owned(),
            0 => format!("PASS: {passed} of {total} checks"),
            failed => format!("FAIL: {failed} of {total} checks failed"),
        };
        for (count, one, many) in [
            (self.with_verdict(Verdict::Warning).count(), "warning", "warnings"),
            (self.with_verdict(Verdict::Undecided).count(), "undecided", "undecided"),
            (self.checks.len() - total, "measurement", "measurements"),
        ] {
            if count > 0 {
                line += &format!(", {count} {}", if count == 1 { one } else { many });
            }
        }
        if let Some(shown) = self.shown_without_limits.filter(|_| self.pass()) {
            line +=
                &format!(". {shown}, but nothing is known of the panel: its timing has no limits.");
        }
        line
    }
}

/// The verdict in a sentence; then the place and the advice, unless it passed.
impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", label(self), self.name)?;
        if let Some(measured) = self.measured {
            // A failure by a hair must not read as a value on the limit.
            let by_a_hair = self.margin().is_some_and(|margin| margin < 0.0 && margin > -1e-3);
            let places = if by_a_hair { 6 } else { 3 };
            let number = |value| decimals(value, places);
            write!(f, ": {}", self.amount(measured, places))?;
            match (self.min, self.max) {
                _ if self.unit == "faults" => {}
                (Some(min), Some(max)) if min == max && measured != min => {
                    write!(f, ", but must be {}", number(min))?;
                }
                (Some(min), _) if measured < min => {
                    write!(f, ", below the minimum of {}", number(min))?;
                }
                (_, Some(max)) if measured > max => {
                    write!(f, ", above the maximum of {}", number(max))?;
                }
                _ => {}
            }
        }
        if self.verdict != Verdict::Pass {
            for line in [&self.place, &self.advice].into_iter().flatten() {
                write!(f, "\n  {line}")?;
            }
        }
        Ok(())
    }
}

impl Check {
    /// `value` in this check's unit, such as `1 line` or `2.5 ns`.
    pub(super) fn amount(&self, value: f64, places: usize) -> String {
        let singular = self.unit.strip_suffix('s').filter(|one| value == 1.0 && one.len() > 2);
        format!("{} {}", decimals(value, places), singular.unwrap_or(&self.unit))
    }
}

fn row(check: &Check) -> [String; 8] {
    let cell = |value: Option<f64>| value.map_or_else(|| "-".to_owned(), number);
    let measured = match check.spread {
        Some((least, most)) if number(least) != number(most) => {
            format!("{} to {}", number(least), number(most))
        }
        _ => cell(check.measured),
    };
    [
        check.name.clone(),
        measured,
        cell(check.min),
        cell(check.typ),
        cell(check.max),
        cell(check.margin()),
        check.unit.clone(),
        label(check).to_owned(),
    ]
}

fn label(check: &Check) -> &'static str {
    match check.verdict {
        Verdict::Pass if check.is_measurement() => "measurement",
        Verdict::Pass => "ok",
        Verdict::Fail => "FAIL",
        other => other.name(),
    }
}

/// At most three decimals, which is a picosecond in nanoseconds.
pub(super) fn number(value: f64) -> String {
    decimals(value, 3)
}

fn decimals(value: f64, most: usize) -> String {
    let text = format!("{value:.most$}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
