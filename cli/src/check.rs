//! `dotclock check`.

use std::path::{Path, PathBuf};

use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::capture::{self, Assignment};
use dotclock_sim::picture::Recording;
use dotclock_sim::vcd::Reader;
use miette::miette;

use crate::options::PanelArgs;
use crate::report::{ReportArgs, present, progress_bar};
use crate::sim::PictureArgs;
use crate::{Status, ignored};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock check mi0560ft testbench.vcd --png seen.png
  sigrok-cli -i panel.sr -O vcd | dotclock check hda570c-g - --map dclk=D0,hs=D1,vs=D2,de=D3")]
pub struct Args {
    #[command(flatten)]
    panel: PanelArgs,

    /// A value change dump from a simulator or a logic analyser. `-` is standard input
    #[arg(value_name = "CAPTURE.vcd", help_heading = None)]
    capture: PathBuf,

    /// Name the signal on a pin: dclk, hs, vs, de, r, g, b, rgb, backlight, enable, or a bit such as
    /// r7. `!SIGNAL` inverts it, and `none` leaves the pin out
    #[arg(long, value_name = "PIN=SIGNAL", value_delimiter = ',', help_heading = "Capture")]
    map: Vec<Assignment>,

    /// The analyser's rate, if the file does not state it
    #[arg(long, value_name = "FREQUENCY", help_heading = "Capture")]
    sample_rate: Option<Hertz>,

    /// Ignore all before this time, such as a reset
    #[arg(long, value_name = "TIME", help_heading = "Capture")]
    from: Option<Picoseconds>,

    /// Allowance for skew between the probes and the panel, taken off every setup and hold time
    #[arg(long, value_name = "TIME", help_heading = "Capture")]
    skew: Option<Picoseconds>,

    /// Fail if the capture leaves any check undecided
    #[arg(long, help_heading = "Capture")]
    strict: bool,

    #[command(flatten)]
    pictures: PictureArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(args: Args) -> miette::Result<Status> {
    if [&args.panel.panel, &args.capture] == [Path::new("-"); 2] {
        return Err(miette!(
            help = "put one in a file",
            "PANEL and CAPTURE cannot both be standard input"
        ));
    }
    let mut guard = args.panel.guard();
    guard.reads("CAPTURE", &args.capture);
    args.pictures.recording().declare(&mut guard)?;
    guard.writes_standard_output()?;

    let loaded = args.panel.load()?;
    ignored::warn(&["--flip-lr", "--flip-ud"], "on a capture, whose scan pins are not judged");
    ignored::warn(&["--clock"], "on the limits that the capture's own clock is held to");
    if args.pictures.recording() == Recording::default() {
        ignored::warn(&["--bits"], "without --png or --gif");
    }
    let reader = Reader::open(&args.capture)?;
    let mut options = capture::Options::default();
    options.mode = args.panel.mode;
    options.map = args.map;
    options.sample_rate = args.sample_rate;
    options.from = args.from.unwrap_or_default();
    options.skew = args.skew.unwrap_or_default();
    options.strict = args.strict;
    options.recording = args.pictures.recording();
    options.progress = reader.progress().and_then(|_| progress_bar("reading"));
    Ok(present(&capture::check(&loaded.panel, reader, options)?.report, &args.report))
}
