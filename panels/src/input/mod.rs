//! The one way in for users' files, and the errors that point into them.
//!
//! [`Source`] reads a whole file and [`Lines`] a stream. Both undo what editors do to text:
//! byte-order marks, UTF-16 and UTF-32, Windows code page 1252, and any line ending.
//!
//! ```
//! use dotclock_panels::input::Source;
//!
//! let source = Source::from_bytes("init.i80", b"\xEF\xBB\xBFbus 16\r\nbus 12\r\n")?;
//! assert_eq!(source.text(), "bus 16\nbus 12\n");
//! let error = source.error_on_line(2, "no such width").remedy("write 8, 16 or 24");
//! assert_eq!(error.to_string(), "init.i80:2: no such width");
//! # Ok::<(), dotclock_panels::input::InputError>(())
//! ```

mod error;
mod lines;
mod overwrite;
mod printable;
mod save;
mod source;
mod toml;
mod words;

pub use crate::released::Draft;
pub use error::{InputError, ValueError};
pub use lines::Lines;
pub use overwrite::OverwriteGuard;
pub use printable::printable;
pub use save::{PendingFile, SaveError, save};
pub use source::Source;
pub(crate) use source::{EDID_HEADER, hex_dump};
pub use words::{choose, nearest};
