//! Shows how far a run has come, and then its report.

use std::io::{self, IsTerminal};
use std::time::Duration;

use comfy_table::{Table, presets};
use dotclock_sim::Report;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Status, output};

const STEPS: u64 = 1000;

/// The form of a result that has no summary.
#[derive(clap::Args)]
pub struct ListingArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

/// A listing as columns, with no rules between them.
pub fn columns<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Table {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(header).add_rows(rows);
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table
}

/// The form of a report.
#[derive(clap::Args)]
pub struct ReportArgs {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,

    /// Print every check and measurement. Without it a terminal gets a summary
    #[arg(short, long, conflicts_with = "json")]
    pub verbose: bool,
}

impl ReportArgs {
    /// Whether the report is to be the whole table. A pipe gets that, as programs read it.
    pub fn is_table(&self) -> bool {
        !self.json && (self.verbose || !io::stdout().is_terminal())
    }
}

/// A bar on stderr, if that is a terminal, to be told shares from 0 to 1. It goes when it is dropped.
pub fn progress_bar(doing: &'static str) -> Option<Box<dyn FnMut(f64)>> {
    if !io::stderr().is_terminal() {
        return None;
    }
    let style = |template| ProgressStyle::with_template(template).ok();
    let mut running = style("{msg} {wide_bar} {percent:>3} %, {eta} left");
    let bar = ProgressBar::new(STEPS)
        .with_style(style("{spinner} getting ready ({elapsed})")?)
        .with_message(doing)
        .with_finish(ProgressFinish::AndClear);
    output::make_way_for(&bar);
    // Compiling a Verilator model reports no progress.
    bar.enable_steady_tick(Duration::from_millis(100));
    Some(Box::new(move |share| {
        if let Some(running) = running.take() {
            bar.set_style(running);
            bar.reset_eta();
        }
        bar.set_position((share * STEPS as f64) as u64);
    }))
}

/// Prints the report in the form asked for, and its warnings on stderr.
pub fn present(report: &Report, form: &ReportArgs) -> Status {
    let warn = || report.warnings.iter().for_each(output::warning);
    if form.json {
        warn();
        output::json(&report.to_json());
    } else if form.is_table() {
        warn();
        output::report(report);
    } else {
        output::report(report.summary());
        output::note("--verbose prints every check and measurement");
        warn();
    }
    Status::of(report.pass())
}
