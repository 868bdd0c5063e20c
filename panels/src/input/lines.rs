//! Bytes in any common encoding to lines of text, one at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use super::InputError;

pub(super) const MAX_BYTES: usize = 64 << 20;
pub(super) const STANDARD_INPUT: &str = "stdin";

/// The lines of a text stream, without their endings.
///
/// A line is given as soon as its end arrives, so this serves a live pipe. Each is limited to
/// [`Source::MAX_BYTES`](super::Source::MAX_BYTES); the stream is not.
pub struct Lines<'a> {
    name: String,
    bytes: io::Bytes<Box<dyn BufRead + 'a>>,
    encoding: Encoding,
    after_carriage_return: bool,
    finished: bool,
    /// Whether a line so far was in no Unicode encoding.
    pub(super) guessed_code_page: bool,
}

#[derive(Clone, Copy)]
struct Encoding {
    unit_bytes: usize,
    big_endian: bool,
}

impl Encoding {
    /// Tells it by the byte-order mark or, since these files start with ASCII, by the zero bytes.
    fn of(start: &[u8]) -> Self {
        let (unit_bytes, big_endian) = match start {
            [0xFF, 0xFE, 0, 0] | [1..=0x7F, 0, 0, 0] => (4, false),
            [0, 0, 0xFE, 0xFF] | [0, 0, 0, 1..=0x7F] => (4, true),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => (2, true),
            _ => (1, false),
        };
        Self { unit_bytes, big_endian }
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let shift_in = |unit, byte: &u8| unit << 8 | u32::from(*byte);
        if self.big_endian {
            bytes.iter().fold(0, shift_in)
        } else {
            bytes.iter().rfold(0, shift_in)
        }
    }

    fn decode(self, bytes: Vec<u8>) -> String {
        let units = bytes.chunks_exact(self.unit_bytes).map(|bytes| self.unit(bytes));
        match self.unit_bytes {
            1 => String::from_utf8(bytes).unwrap_or_else(|error| with_legacy(error.as_bytes())),
            2 => String::from_utf16_lossy(&units.map(|unit| unit as u16).collect::<Vec<_>>()),
            _ => units.map(|u| char::from_u32(u).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        }
    }
}

/// UTF-8 where it is valid, and code page 1252 for each other byte.
fn with_legacy(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|c| c.valid().chars().chain(c.invalid().iter().map(|&b| windows_1252(b))))
        .collect()
}

/// Code page 1252 is Latin-1, but for these 32 characters.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let special = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}

/// Opens a file, or standard input for `-`, and gives the name that messages call it by.
pub(super) fn open(path: &Path) -> Result<(String, Box<dyn BufRead>), InputError> {
    if path == Path::new("-") {
        return Ok((STANDARD_INPUT.to_owned(), Box::new(io::stdin().lock())));
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    Ok((name, Box::new(BufReader::new(file))))
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> InputError {
    InputError::new(format!("cannot read {name}: {error}"))
        .remedy("give the path of a readable file, or `-` for standard input")
}

pub(super) fn too_large(what: &str) -> InputError {
    InputError::new(format!("{what} is over the limit of {} MiB", MAX_BYTES >> 20))
        .remedy("check that it is the right file, or cut it to the part that matters")
}

impl<'a> Lines<'a> {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let (name, reader) = open(path.as_ref())?;
        Self::new(name, reader)
    }

    /// Reads from `reader`, which messages call `name`. It waits for the first four bytes.
    pub fn new(name: impl Into<String>, mut reader: impl BufRead + 'a) -> Result<Self, InputError> {
        let name = name.into();
        let mut start = Vec::new();
        (&mut reader).take(4).read_to_end(&mut start).map_err(|error| unreadable(&name, &error))?;
        let encoding = Encoding::of(&start);
        if start.starts_with(b"\xEF\xBB\xBF") {
            start.drain(..3);
        }
        let reader: Box<dyn BufRead + 'a> = Box::new(Cursor::new(start).chain(reader));
        let bytes = reader.bytes();
        Ok(Self {
            name,
            bytes,
            encoding,
            after_carriage_return: false,
            finished: false,
            guessed_code_page: false,
        })
    }

    /// What messages call the stream.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes up to the next line ending, or `None` at the end of the stream.
    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>, InputError> {
        /// DOS marks the end of a file with it.
        const CONTROL_Z: u32 = 0x1A;
        let mut line = Vec::new();
        let mut unit_start = 0;
        for byte in &mut self.bytes {
            line.push(byte.map_err(|error| unreadable(&self.name, &error))?);
            if line.len() - unit_start < self.encoding.unit_bytes {
                continue;
            }
            let unit = self.encoding.unit(&line[unit_start..]);
            let after_return = std::mem::replace(&mut self.after_carriage_return, unit == 0x0D);
            match unit {
                0 => {
                    return Err(InputError::new(format!("{} is not a text file", self.name)).remedy(
                        "save it as plain text; a compiled device tree needs `dtc -I dtb -O dts`",
                    ));
                }
                0x0A if after_return => line.truncate(unit_start),
                CONTROL_Z => line.truncate(unit_start),
                0x0A | 0x0D => {
                    line.truncate(unit_start);
                    return Ok(Some(line));
                }
                _ if line.len() > MAX_BYTES => {
                    return Err(too_large(&format!("a line of {}", self.name)));
                }
                _ => unit_start = line.len(),
            }
        }
        self.finished = true;
        Ok((!line.is_empty()).then_some(line))
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<String, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let bytes = self.next_bytes().transpose()?;
        self.finished |= bytes.is_err();
        let is_legacy = |bytes: &Vec<u8>| str::from_utf8(bytes).is_err();
        self.guessed_code_page |=
            self.encoding.unit_bytes == 1 && bytes.as_ref().is_ok_and(is_legacy);
        Some(bytes.map(|bytes| without_paste_marks(self.encoding.decode(bytes))))
    }
}

/// A line without Markdown's marks: the `>` of a quotation, a code fence, or backticks around it.
fn without_markdown(line: &str) -> &str {
    let mut rest = line;
    // A device tree's cells may end on a line of their own, with `>;` or `>,`.
    while let Some(quoted) = rest.trim_start_matches(' ').strip_prefix('>')
        && rest.len() - quoted.len() <= 4
        && !quoted.trim_start().starts_with([';', ',', '='])
    {
        rest = quoted.strip_prefix(' ').unwrap_or(quoted);
    }
    let language = rest.trim().strip_prefix("```");
    if language.is_some_and(|language| language.chars().all(char::is_alphanumeric)) {
        return "";
    }
    let code = rest.trim().strip_prefix('`').and_then(|code| code.strip_suffix('`'));
    code.map(|code| code.trim_matches('`')).filter(|code| !code.contains('`')).unwrap_or(rest)
}

/// Text pasted from a web page or a PDF brings spaces that only look like spaces, and from a forum
/// Markdown's marks.
fn without_paste_marks(mut line: String) -> String {
    let plain = without_markdown(&line);
    if plain.len() != line.len() {
        line = plain.to_owned();
    }
    if line.is_ascii() {
        return line;
    }
    line.chars()
        .filter(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}'))
        .map(|c| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c })
        .collect()
}
