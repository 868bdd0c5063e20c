//! The `dotclock` command: arguments and printing. The work is done by the libraries.

// `println!` panics on a closed pipe; `output` has what to use.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod host;
mod ignored;
mod options;
mod output;

mod boards;
mod build;
mod check;
mod completions;
mod doctor;
mod export;
mod flash;
mod panels;
mod rate;
mod report;
mod show;
mod sim;
mod wiring;

use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

/// From a parallel-RGB TFT panel's datasheet to checked gateware for an iCE40 FPGA
#[derive(Parser)]
#[command(name = "dotclock", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  dotclock panels 800x480                         Find a panel
  dotclock show my-panel.dts                      See a timing against its limits
  dotclock sim hda570c-g --png frame.png          Simulate it and look at the picture
  dotclock wiring mi0560ft --board alchitry-cu    Print the table to solder from
  dotclock flash mi0560ft --board alchitry-cu     Check, build and program

Exit status: 0 all is well, 1 a check failed, 2 the input, the usage or a missing tool is at fault.";

#[derive(Subcommand)]
enum Command {
    /// List or search the built-in panels
    Panels(panels::Args),
    /// List or search the built-in boards
    Boards(boards::Args),
    /// Show a timing against its limits, or convert it
    Show(show::Args),
    /// Simulate a design, and check its pins against the panel
    Sim(sim::Args),
    /// Find by simulation how fast a host may write to the controller, and how soon it may read
    Rate(rate::Args),
    /// Judge a waveform from another simulator or a logic analyser
    Check(check::Args),
    /// Check a design, and write it as Verilog
    Export(export::Args),
    /// Check, export, place, route and sign off a bitstream
    Build(build::Args),
    /// Build a bitstream and program the board
    Flash(flash::Args),
    /// Print the table to solder from
    Wiring(wiring::Args),
    /// List the FPGA tools, with their versions or how to install them
    Doctor(doctor::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> miette::Result<Status> {
        match self {
            Self::Panels(args) => panels::run(args),
            Self::Boards(args) => boards::run(args),
            Self::Show(args) => show::run(args),
            Self::Sim(args) => sim::run(args),
            Self::Rate(args) => rate::run(args),
            Self::Check(args) => check::run(args),
            Self::Export(args) => export::run(args),
            Self::Build(args) => build::run(args),
            Self::Flash(args) => flash::run(args),
            Self::Wiring(args) => wiring::run(args),
            Self::Doctor(args) => doctor::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// How a command that could do its work ended. One that could not returns an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// All is well.
    Passed,
    /// A check failed, and the command has said which.
    Failed,
}

impl Status {
    fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

fn main() -> ExitCode {
    // clap's own rule colours a dumb terminal if `CI` is set.
    let colour = if output::colour_is_refused() { ColorChoice::Never } else { ColorChoice::Auto };
    let matches = Cli::command().color(colour).get_matches();
    ignored::record(&Cli::command(), &matches);
    let outcome =
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command.run();
    match output::finish().and(outcome) {
        Ok(Status::Passed) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::from(1),
        Err(error) => {
            output::error(error.as_ref());
            ExitCode::from(2)
        }
    }
}
