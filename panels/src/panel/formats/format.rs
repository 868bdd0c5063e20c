//! What a format's file gives to the list of formats.

use super::common::Written;
use crate::input::{InputError, Source};
use crate::panel::Panel;
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;

/// The panel or the error, or `None` for a file that is not in the reader's format.
pub type Recognised = Option<Result<PartialPanel, InputError>>;

type Read = fn(&Source, &mut Choice) -> Recognised;
type Write = fn(&Panel) -> Result<Written, InputError>;

pub struct Format {
    /// The description of the panels that it reads.
    pub description: &'static str,
    pub read: Read,
    /// Writes what a refused file does hold, as a panel file with its gaps marked.
    pub with_gaps: Option<fn(&Source, &mut Choice) -> Option<String>>,
    pub writer: Option<Writer>,
}

#[derive(Clone, Copy)]
pub struct Writer {
    /// What `--format` calls it.
    pub name: &'static str,
    /// Its line in `--help`.
    pub summary: &'static str,
    pub write: Write,
}

impl Format {
    pub const fn new(description: &'static str, read: Read) -> Self {
        Self { description, read, with_gaps: None, writer: None }
    }

    pub const fn written_as(self, name: &'static str, summary: &'static str, write: Write) -> Self {
        Self { writer: Some(Writer { name, summary, write }), ..self }
    }
}
