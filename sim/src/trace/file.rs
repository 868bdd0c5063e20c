//! Opens a trace, a capture or a driver's source, told apart by their content.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use dotclock::input::{InputError, Source};
use dotclock::panel::Overrides;

use super::{Probe, Trace};
use crate::vcd;

impl Trace {
    /// Reads a whole trace, a capture or a driver's C source from a file, or from standard input for
    /// `-`. `map` names a capture's signals where their own names do not.
    pub fn open(path: impl AsRef<Path>, map: &[Probe]) -> Result<Self, InputError> {
        Self::open_with(path, map, &Overrides::default())
    }

    /// [`open`](Self::open), with the macros and the choice that a driver's source may need.
    pub fn open_with(
        path: impl AsRef<Path>,
        map: &[Probe],
        overrides: &Overrides,
    ) -> Result<Self, InputError> {
        if Self::is_capture_file(&path) {
            return Self::from_capture(vcd::Reader::open(path)?, map);
        }
        let source = Source::read(path)?;
        Self::if_recognised(&source, map, overrides).unwrap_or_else(|| Self::parse_text(&source))
    }

    /// Reads a trace, a capture or a driver's source, and gives `None` for any other file.
    pub fn if_recognised(
        source: &Source,
        map: &[Probe],
        overrides: &Overrides,
    ) -> Option<Result<Self, InputError>> {
        match Self::recognises(source.text()) {
            true => Some(Self::parse_with(source, map)),
            false => Self::from_driver(source, overrides),
        }
    }

    /// [`parse`](Self::parse), with names for a capture's signals.
    pub fn parse_with(source: &Source, map: &[Probe]) -> Result<Self, InputError> {
        match Self::is_capture(source.text()) {
            true => {
                Self::from_capture(vcd::Reader::new(source.name(), source.text().as_bytes())?, map)
            }
            false => Self::parse_text(source),
        }
    }

    /// Reads a whole trace, or a capture whose signals have the usual names.
    pub fn parse(source: &Source) -> Result<Self, InputError> {
        Self::parse_with(source, &[])
    }

    /// Whether a plain file, or standard input for `-`, starts like a capture, which may be far too
    /// long to read whole. Nothing is taken from the input.
    pub fn is_capture_file(path: impl AsRef<Path>) -> bool {
        let starts_like_one = |reader: &mut dyn BufRead| {
            reader.fill_buf().is_ok_and(|start| Self::is_capture(&String::from_utf8_lossy(start)))
        };
        match path.as_ref() {
            path if path == Path::new("-") => starts_like_one(&mut io::stdin().lock()),
            // A named pipe can be read only once.
            path if path.is_file() => {
                File::open(path).is_ok_and(|file| starts_like_one(&mut BufReader::new(file)))
            }
            _ => false,
        }
    }
}
