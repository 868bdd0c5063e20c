//! What can stop a run. A broken limit is not an error: it is in the report.

use dotclock::design::SpecError;
use dotclock::input::{InputError, SaveError};

/// A design without a host bus was asked to act as an SSD1963.
#[derive(Clone, Copy, Debug, thiserror::Error, miette::Diagnostic)]
#[error("only the controller has a host bus")]
#[diagnostic(help("use `--design controller`"))]
#[non_exhaustive]
pub struct NotAController;

/// A run could not be made, or its files could not be written.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum Error {
    /// The design cannot be built.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Spec(#[from] SpecError),

    /// A picture or a capture cannot be read.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Input(#[from] InputError),

    /// The design has no host bus.
    #[error(transparent)]
    #[diagnostic(transparent)]
    NotAController(#[from] NotAController),

    /// A file cannot be written.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Save(#[from] SaveError),

    /// A picture cannot be encoded.
    #[error("cannot encode the picture: {0}")]
    Encode(String),

    /// The Verilator engine lacks a tool.
    #[error("the Verilator engine needs `{tool}`, which was not found")]
    #[diagnostic(help(
        "`dotclock doctor` says how to install it; or set {variable} to its path, or use --engine \
         compiled"
    ))]
    MissingTool {
        /// The program.
        tool: String,
        /// The environment variable that names it.
        variable: &'static str,
    },

    /// Verilator or the C++ compiler failed, or their work cannot be stored or loaded.
    #[error("cannot build the Verilator model: {0}")]
    #[diagnostic(help(
        "it takes Verilator 5, a C++17 compiler and a cache folder that can be written \
         (DOTCLOCK_CACHE); --engine compiled needs none of them"
    ))]
    Verilator(String),

    /// The options ask for something that the design does not have.
    #[error("{0}")]
    Usage(String),

    /// No window can be opened on the desktop.
    #[error("cannot open a window: {0}")]
    #[diagnostic(help("save the picture with --png FILE instead"))]
    NoWindow(String),
}
