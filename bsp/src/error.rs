//! What can stop an export, a build or a programmer.

use std::io;
use std::path::PathBuf;

use dotclock::design::SpecError;
use dotclock::input::SaveError;
use miette::Diagnostic;

/// Something stopped the work. A check that fails is not an error: it is in the report.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[non_exhaustive]
pub enum Error {
    /// The design has failed its check.
    #[error("the design is not exported, as {failures} of its checks failed")]
    #[diagnostic(help("the report says what to change"))]
    Refused {
        /// How many checks failed.
        failures: usize,
    },

    /// This needs a plan with a board.
    #[error("no board is given")]
    #[diagnostic(help("add --board NAME; `dotclock boards` lists the names"))]
    NoBoard,

    /// The gateware cannot be made.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Design(#[from] SpecError),

    /// A simulation cannot be run.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Simulation(#[from] dotclock_sim::Error),

    /// A program is not installed.
    #[error("cannot find {program}")]
    MissingTool {
        /// What was looked for.
        program: String,
        /// How to install it.
        #[help]
        remedy: String,
    },

    /// A program ended in failure.
    #[error("{program} failed: {reason}")]
    ToolFailed {
        /// Its name.
        program: String,
        /// Its exit status, and its own message if it left one.
        reason: String,
        /// Where to look.
        #[help]
        remedy: String,
    },

    /// A program reported success, but what it wrote cannot be used.
    #[error("cannot use the output of {program}: {reason}")]
    #[diagnostic(help("docs/sign-off.md names the versions that are known to work"))]
    ToolOutput {
        /// Its name.
        program: &'static str,
        /// What is wrong.
        reason: String,
    },

    /// A file is not what it was given as.
    #[error("{} is not an iCE40 bitstream", path.display())]
    #[diagnostic(help("give the .bin file that `dotclock build` wrote"))]
    NotABitstream {
        /// The file.
        path: PathBuf,
    },

    /// A bitstream is cut short, or fails its CRC.
    #[error("{} is damaged: {reason}", path.display())]
    #[diagnostic(help("copy or build it again"))]
    DamagedBitstream {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },

    /// A bitstream is whole, but not for this FPGA, board or programmer.
    #[error("{} {reason}", path.display())]
    UnsuitableBitstream {
        /// The file.
        path: PathBuf,
        /// What it is for.
        reason: String,
        /// What to do.
        #[help]
        remedy: String,
    },

    /// A file cannot be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    File {
        /// What was tried.
        action: &'static str,
        /// On what.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },

    /// A result cannot be saved.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Save(#[from] SaveError),
}

impl Error {
    /// For `map_err`.
    pub(crate) fn file(
        action: &'static str,
        path: impl Into<PathBuf>,
    ) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.into(), cause }
    }
}
