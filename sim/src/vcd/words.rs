//! Cuts a stream into words, in constant memory.

use std::io::{ErrorKind, Read};

use dotclock::input::InputError;

const CHUNK_BYTES: usize = 1 << 16;
/// The value of a vector of a million bits.
const LONGEST_WORD: usize = 1 << 20;

pub(super) struct Words<'a> {
    pub name: String,
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    word: std::ops::Range<usize>,
    line: usize,
    pub bytes_read: u64,
    /// The file is UTF-16, as a redirection in PowerShell makes it, and so every other byte is 0.
    wide: bool,
    ended: bool,
}

impl<'a> Words<'a> {
    pub fn new(name: String, source: Box<dyn Read + 'a>) -> Result<Self, InputError> {
        let (buffer, word) = (Vec::new(), 0..0);
        let mut words =
            Self { name, source, buffer, word, line: 1, bytes_read: 0, wide: false, ended: false };
        while words.buffer.len() < 4 && words.refill()? {}
        let packed = |kind: &str, remedy: &str| {
            Err(InputError::new(format!("{} is {kind}, not a VCD", words.name)).remedy(remedy))
        };
        match words.buffer[..] {
            [0x1F, 0x8B, ..] => {
                return packed("compressed", "pipe it in: `zcat FILE | dotclock … -`");
            }
            [b'P', b'K', 3, 4, ..] => {
                return packed(
                    "a zip file or a sigrok session",
                    "convert it: `sigrok-cli -i FILE -O vcd`",
                );
            }
            [0xEF, 0xBB, 0xBF, ..] => words.word = 3..3,
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
                words.buffer.retain(|&byte| byte != 0);
                (words.word, words.wide) = (2..2, true);
            }
            _ => {}
        }
        Ok(words)
    }

    #[inline]
    pub fn word(&self) -> &[u8] {
        &self.buffer[self.word.clone()]
    }

    /// Whether the file stops in this word, which may then be only part of one.
    pub fn is_cut_off(&self) -> bool {
        self.ended && self.word.end == self.buffer.len()
    }

    /// Moves to the next word; `false` at the end.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, InputError> {
        self.word.start = self.word.end;
        loop {
            while let Some(&byte) = self.buffer.get(self.word.start).filter(|&&byte| byte <= b' ') {
                self.line += usize::from(byte == b'\n');
                self.word.start += 1;
            }
            let rest = &self.buffer[self.word.start..];
            let length = rest.iter().position(|&byte| byte <= b' ');
            self.word.end = self.word.start + length.unwrap_or(rest.len());
            if length.is_some() || !self.refill()? {
                return Ok(!self.word.is_empty());
            }
        }
    }

    #[cold]
    fn refill(&mut self) -> Result<bool, InputError> {
        if self.ended {
            return Ok(false);
        }
        if self.word.len() > LONGEST_WORD {
            return Err(self.error("this word is over a megabyte long"));
        }
        self.buffer.drain(..self.word.start);
        self.word = 0..self.word.len();
        let kept = self.buffer.len();
        self.buffer.resize(kept + CHUNK_BYTES, 0);
        let count = loop {
            match self.source.read(&mut self.buffer[kept..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(&self.name, &error)),
            }
        };
        self.buffer.truncate(kept + count);
        if self.wide {
            self.buffer.retain(|&byte| byte != 0);
        }
        self.bytes_read += count as u64;
        self.ended = count == 0;
        Ok(!self.ended)
    }

    /// An error that points at the present word.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> InputError {
        const SHOWN_BYTES: usize = 60;
        let word = self.word();
        let shown = String::from_utf8_lossy(&word[..word.len().min(SHOWN_BYTES)]);
        InputError::new(message).at(&self.name, self.line, &shown, 0..shown.len())
    }
}

pub(super) fn unreadable(name: &str, error: &std::io::Error) -> InputError {
    InputError::new(format!("cannot read {name}: {error}"))
        .remedy("give the path of a VCD file, or - for standard input")
}
