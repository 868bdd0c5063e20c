//! A user's file, read whole.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::lines::{self, open, too_large, unreadable};
use super::{InputError, Lines};

/// The first bytes of every EDID.
pub(crate) const EDID_HEADER: [u8; 8] = [0x00, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x00];

/// Sixteen bytes a line.
pub(crate) fn hex_dump(bytes: &[u8]) -> String {
    let line = |bytes: &[u8]| {
        bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ") + "\n"
    };
    bytes.chunks(16).map(line).collect()
}

/// The decoded text of a file, and its name. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    guessed_code_page: bool,
}

impl Source {
    /// The largest file that is read.
    pub const MAX_BYTES: usize = lines::MAX_BYTES;

    /// The name that `-` goes by.
    pub const STANDARD_INPUT: &str = lines::STANDARD_INPUT;

    /// Text that needs no decoding, such as a built-in file.
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into(), guessed_code_page: false }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let (name, reader) = open(path.as_ref())?;
        let mut bytes = Vec::new();
        let mut limited = reader.take(Self::MAX_BYTES as u64 + 1);
        limited.read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
        Self::from_bytes(&name, &bytes)
    }

    /// Decodes a file's bytes. A binary EDID becomes its hex dump.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, InputError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(too_large(name));
        }
        if bytes.starts_with(&EDID_HEADER) {
            return Ok(Self::new(name, &hex_dump(bytes)));
        }
        let mut text = String::with_capacity(bytes.len() + 1);
        let mut lines = Lines::new(name, bytes)?;
        for line in &mut lines {
            text.push_str(&line?);
            text.push('\n');
        }
        Ok(Self { guessed_code_page: lines.guessed_code_page, ..Self::new(name, &text) })
    }

    /// The path as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name without its folder and extension.
    pub fn stem(&self) -> &str {
        Path::new(self.name()).file_stem().and_then(|stem| stem.to_str()).unwrap_or(self.name())
    }

    /// The text, with `\n` after each line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A warning, if `shown` is taken from a file that is not Unicode and may have come out wrong.
    pub fn encoding_note(&self, shown: &str) -> Option<String> {
        (self.guessed_code_page && !shown.is_ascii()).then(|| {
            format!(
                "read {} as Windows-1252; if its letters look wrong, save it as UTF-8",
                self.name
            )
        })
    }

    /// An error that points at the bytes `span` of [`Self::text`].
    pub fn error(&self, span: Range<usize>, error: impl Into<InputError>) -> InputError {
        let text = self.text.trim_end();
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let line_number = text[..line_start].matches('\n').count() + 1;
        let in_line = start - line_start..span.end.saturating_sub(line_start);
        error.into().at(&self.name, line_number, line, in_line)
    }

    /// An error that points at `part`, a slice of [`Self::text`]. Any other text has no place.
    pub fn error_at(&self, part: &str, error: impl Into<InputError>) -> InputError {
        match self.offset_of(part) {
            Some(start) => self.error(start..start + part.len(), error),
            None => error.into(),
        }
    }

    fn offset_of(&self, part: &str) -> Option<usize> {
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        (start <= self.text.len()).then_some(start)
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub(crate) fn line_number(&self, offset: usize) -> usize {
        self.text[..self.text.floor_char_boundary(offset)].matches('\n').count() + 1
    }

    /// The number and the text of the line on which `part` starts, if it is a slice of the text.
    pub(crate) fn line_of(&self, part: &str) -> Option<(usize, &str)> {
        let start = self.offset_of(part).filter(|_| !part.is_empty())?;
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        Some((self.line_number(start), self.text[line_start..].lines().next()?))
    }

    /// An error that points at a whole line, counted from 1.
    pub fn error_on_line(&self, line_number: usize, error: impl Into<InputError>) -> InputError {
        match self.text.lines().nth(line_number.wrapping_sub(1)) {
            Some(line) => self.error_at(line.trim(), error),
            None => error.into(),
        }
    }
}
