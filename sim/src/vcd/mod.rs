//! Value change dumps (IEEE 1364-2005, clause 18), read and written as streams.
//!
//! The reader is our own because real files stray from the standard: sigrok puts spaces in names and
//! a line before the header, VHDL has nine levels, and a capture may be cut off anywhere.

mod header;
mod reader;
mod words;
mod writer;

pub use header::Variable;
pub use reader::{Change, Reader};
pub(crate) use writer::{SHORTENED_DELAYS, Writer};
