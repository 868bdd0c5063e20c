//! `dotclock wiring`.

use miette::IntoDiagnostic;

use crate::options::{DesignArgs, PanelArgs, ReportArgs};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(mut_arg("board", |board| board.required(true)))]
#[command(after_help = "Examples:
  dotclock wiring mi0560ft --board alchitry-cu
  dotclock wiring hda1040s-g --board alchitry-cu-sdram --design controller --mode sync")]
pub struct Args {
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    panel: PanelArgs,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let loaded = args.panel.load()?;
    let wiring = args.design.plan(&loaded.panel, loaded.trace_bus())?.wiring()?;
    if args.report.json {
        output::json(&serde_json::to_value(&wiring).into_diagnostic()?);
    } else {
        output::print(wiring);
    }
    Ok(Status::Passed)
}
