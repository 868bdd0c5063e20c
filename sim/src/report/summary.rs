//! A report in a few lines, for a person at a terminal.

use std::fmt;

use super::table::number;
use super::{Check, Report, Verdict};

const MARGINS_SHOWN: usize = 3;

impl Report {
    /// The verdict, what was checked, every check that did not pass, and the tightest margins.
    pub fn summary(&self) -> impl fmt::Display + use<'_> {
        Summary(self)
    }

    /// The checks that passed nearest to a limit, for the size of that limit.
    fn tightest(&self) -> Vec<Margin<'_>> {
        let mut margins: Vec<_> = self.checks.iter().filter_map(Margin::of).collect();
        margins.sort_by(|a, b| a.share().total_cmp(&b.share()));
        margins.truncate(MARGINS_SHOWN);
        margins
    }
}

struct Summary<'a>(&'a Report);

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.0;
        writeln!(f, "{}", report.verdict())?;
        report.title.lines().try_for_each(|line| writeln!(f, "{line}"))?;
        let warnings = report.with_verdict(Verdict::Warning);
        for paragraph in
            report.failures().chain(warnings).map(Check::to_string).chain(report.undecided())
        {
            writeln!(f, "\n{paragraph}")?;
        }
        let tightest = report.tightest();
        if !tightest.is_empty() {
            writeln!(f, "\nTightest margins:")?;
        }
        tightest.iter().try_for_each(|margin| writeln!(f, "  {margin}"))
    }
}

/// A check that passed, beside its nearest limit.
struct Margin<'a> {
    check: &'a Check,
    measured: f64,
    limit: f64,
    is_minimum: bool,
}

impl<'a> Margin<'a> {
    /// A value that must be exact has no margin, and nor has a count of faults or of frames.
    fn of(check: &'a Check) -> Option<Self> {
        let (measured, margin) = (check.measured?, check.margin()?);
        let is_minimum = check.min.is_some_and(|min| measured - min == margin);
        let limit = if is_minimum { check.min? } else { check.max? };
        let is_tally = check.unit == "frames" || (check.min, check.max) == (None, Some(0.0));
        let has_margin = margin >= 0.0 && check.min != check.max && !is_tally;
        (has_margin && check.verdict == Verdict::Pass).then_some(Self {
            check,
            measured,
            limit,
            is_minimum,
        })
    }

    fn distance(&self) -> f64 {
        (self.measured - self.limit).abs()
    }

    /// The distance as a share of the limit. A limit of 0 has no size, and counts as one unit.
    fn share(&self) -> f64 {
        self.distance() / self.limit.abs().max(1.0)
    }
}

impl fmt::Display for Margin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (side, kind) =
            if self.is_minimum { ("above", "minimum") } else { ("below", "maximum") };
        write!(f, "{}: {}, ", self.check.name, self.check.amount(self.measured, 3))?;
        match self.distance() {
            0.0 => write!(f, "which is the {kind}"),
            distance => {
                write!(f, "{} {side} the {kind} of {}", number(distance), number(self.limit))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_leads_with_the_verdict_and_ranks_margins_by_their_share_of_the_limit() {
        let mut report = Report::new("a run");
        report.checks = vec![
            Check::new("refresh", "Hz", 60.0),
            Check::new("loose", "ns", 3.0).min(1.0),
            Check::new("clock", "MHz", 95.0).min(10.0).max(100.0),
            Check::new("sync", "lines", 1.0).min(1.0).max(5.0),
            Check::new("width", "pixels", 320.0).min(320.0).max(320.0),
            Check::count("glitches", 0),
            Check::new("hold", "ns", 12.0).min(8.0),
            Check::new("duty", "%", 61.0).max(60.0).only_warn(),
            Check::new("setup", "ns", 7.0).min(8.0).advice("lower the clock"),
        ];
        let expected = "\
FAIL: 1 of 8 checks failed, 1 warning, 1 measurement
a run

FAIL: setup: 7 ns, below the minimum of 8
  lower the clock

warning: duty: 61 %, above the maximum of 60

Tightest margins:
  sync: 1 line, which is the minimum
  clock: 95 MHz, 5 below the maximum of 100
  hold: 12 ns, 4 above the minimum of 8
";
        assert_eq!(report.summary().to_string(), expected);
    }
}
