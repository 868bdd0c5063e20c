//! `dotclock flash`.

use std::path::PathBuf;

use dotclock_bsp::{Flasher, Programmer};

use crate::build::BuildArgs;
use crate::options::{DEFAULT_FOLDER, PanelArgs, ReportArgs, one_of};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(mut_arg("board", |board| board.required(true)))]
#[command(mut_arg("panel", |panel| panel.required(false).required_unless_present("bitstream")))]
#[command(after_help = "Examples:
  dotclock flash mi0560ft --board alchitry-cu
  dotclock flash --board blackice-mx --bitstream out/dotclock_controller.bin --port /dev/ttyACM1")]
pub struct Args {
    /// Program this earlier build, and neither check nor build
    #[arg(long, value_name = "FILE")]
    bitstream: Option<PathBuf>,

    /// Do all but the programming, and print the command for that
    #[arg(long)]
    dry_run: bool,

    /// How to program the board [default: the first of the board's that is installed]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of::<Programmer>(Programmer::ALL.iter().map(|known| known.name())))]
    programmer: Option<Programmer>,

    /// The serial port, for the programmers that use one [default: /dev/ttyACM0]
    #[arg(long, value_name = "DEVICE")]
    port: Option<PathBuf>,

    /// The folder to build in
    #[arg(short, long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    output: PathBuf,

    #[command(flatten)]
    panel: Option<PanelArgs>,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let board = args.build.gate.design.board()?.ok_or(dotclock_bsp::Error::NoBoard)?;
    let flasher = Flasher::new(&board, args.programmer, args.port);
    if !args.dry_run {
        flasher.require_installed()?;
    }
    let bitstream = match (args.bitstream, &args.panel) {
        (None, Some(panel)) => {
            args.build.build(panel, &args.output, &ReportArgs { json: false })?
        }
        (earlier, _) => earlier,
    };
    let Some(bitstream) = bitstream else {
        return Ok(Status::Failed);
    };
    let command = flasher.command(&bitstream)?;
    if args.dry_run {
        output::print(command);
    } else {
        output::note(command);
        flasher.flash(&bitstream)?;
        output::print(format_args!("programmed {} with {}", board.name(), bitstream.display()));
    }
    Ok(Status::Passed)
}
