//! `dotclock sim`.

use std::path::PathBuf;

use dotclock::panel::Panel;
use dotclock::units::Picoseconds;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::panel::DEFAULT_SKEW;
use dotclock_sim::picture::{Picture, Recording};
use dotclock_sim::run::{self, MAX_FRAMES};

use crate::options::{DesignArgs, PanelArgs, ReportArgs, one_of};
use crate::report::{present, progress_bar};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock sim hda570c-g --png frame.png
  dotclock sim mi0560ft --mode sync --board alchitry-cu --vcd pins.vcd
  dotclock sim hda1040s-g --image photo.jpg --png out.png --json")]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,

    /// Send this picture (PNG, JPEG, BMP or GIF) through the line buffer in place of a pattern
    #[arg(long, value_name = "FILE", conflicts_with = "pattern")]
    image: Option<PathBuf>,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    panel: PanelArgs,

    #[command(flatten)]
    design: DesignArgs,
}

/// What a simulation of any design has.
#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    pictures: PictureArgs,

    /// Save every pin as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Whole frames to check
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MAX_FRAMES))]
    frames: u64,

    /// The simulator. `auto` takes Verilator for a long run if it is installed; `both` compares the
    /// two on every clock
    #[arg(long, default_value = "auto", ignore_case = true)]
    #[arg(value_parser = one_of::<EngineChoice>(EngineChoice::ALL.iter().map(|choice| choice.name())))]
    engine: EngineChoice,

    /// Allowance for pin and board skew, taken off every setup and hold time
    #[arg(long, value_name = "TIME", default_value_t = DEFAULT_SKEW)]
    skew: Picoseconds,

    /// Run the power-up waits, and a trace's delays, in full
    #[arg(long)]
    real_delays: bool,
}

/// The pictures to save.
#[derive(clap::Args)]
pub struct PictureArgs {
    /// Save the last whole frame as the panel sampled it; with %d in the name, every frame
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    /// Save every frame as an animation
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,
}

impl PictureArgs {
    pub fn recording(&self) -> Recording {
        let mut recording = Recording::default();
        (recording.png, recording.gif) = (self.png.clone(), self.gif.clone());
        recording
    }
}

impl RunArgs {
    pub fn options(&self) -> run::Options {
        let mut options = run::Options::default();
        options.engine = self.engine;
        options.frames = self.frames;
        options.skew = self.skew;
        options.real_delays = self.real_delays;
        options.recording = self.pictures.recording();
        options.recording.vcd = self.vcd.clone();
        options.progress = progress_bar("simulating");
        options
    }
}

pub fn run(args: Args) -> miette::Result<Status> {
    let loaded = args.panel.load()?;
    let plan = args.design.plan(&loaded)?;
    let spec = plan.spec();
    let image = args.image.map(|path| open_picture(path, &spec.panel)).transpose()?;
    let mut options = args.run.options();
    options.image = image;
    Ok(present(&run::simulate(spec, options)?.report, &args.report))
}

fn open_picture(path: PathBuf, panel: &Panel) -> miette::Result<Picture> {
    let picture = Picture::open(&path)?;
    let ((width, height), timing) = (picture.size(), &panel.timing);
    let (columns, rows) = (timing.h.active, timing.v.active);
    if (width, height) != (columns, rows) {
        let fitted = if width > columns || height > rows { "shrunk to fit" } else { "centred" };
        output::note(format_args!(
            "the picture is {width}x{height} and the panel {columns}x{rows}, so it is {fitted}"
        ));
    }
    Ok(picture)
}
