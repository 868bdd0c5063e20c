//! `dotclock completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock completions bash > ~/.local/share/bash-completion/completions/dotclock
  dotclock completions fish > ~/.config/fish/completions/dotclock.fish")]
pub struct Args {
    /// The shell to write it for
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dotclock", &mut script);
    output::print(String::from_utf8_lossy(&script));
    Ok(Status::Passed)
}
