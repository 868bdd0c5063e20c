//! `dotclock show`.

use std::path::PathBuf;

use dotclock::input::save;

use crate::options::{PanelArgs, ReportArgs};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock show hda1040s-g --svg timing.svg
  dotclock show config.txt --format dts
  dotclock show board.dts --select timing1 --format toml > my-panel.toml
  cvt 800 480 | dotclock show -")]
pub struct Args {
    #[command(flatten)]
    panel: PanelArgs,

    /// What to print
    #[arg(long, default_value = "text", ignore_case = true, conflicts_with = "json")]
    format: Format,

    /// Also write the timing diagram to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The line and the frame drawn to scale, and the limits; exits 1 if one is broken
    Text,
    /// One object, for scripts
    Json,
    /// A panel file
    Toml,
    /// A Linux device tree
    Dts,
    /// An X11 Modeline
    Modeline,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let panel = args.panel.load()?.panel;
    if let Some(path) = &args.svg {
        save(path, panel.to_svg())?;
    }
    let format = if args.report.json { Format::Json } else { args.format };
    match format {
        Format::Text => output::print(panel.to_text()),
        Format::Json => output::json(&panel.to_json()),
        Format::Toml => output::print(panel.to_toml()),
        Format::Dts => output::print(panel.to_dts()),
        Format::Modeline => output::print(panel.to_modeline()),
    }
    let broken = panel.broken_limits();
    broken.iter().chain(&panel.clock_warning()).for_each(output::warning);
    // A conversion has done its job whatever the limits say.
    Ok(Status::of(broken.is_empty() || format != Format::Text))
}
