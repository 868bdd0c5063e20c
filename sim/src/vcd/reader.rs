//! Reads a dump's changes one at a time.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dotclock::input::InputError;
use dotclock::units::{Hertz, Picoseconds};

use super::header::{self, Header, Variable};
use super::words::{Words, unreadable};

const FS_PER_PS: u64 = 1000;
const ASSUMED_TICK_FS: u64 = 1_000_000;
/// Fifty days, which leaves room to add times up.
const LATEST_PS: u128 = 1 << 62;

/// A signal takes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// When.
    pub time: Picoseconds,
    /// The [`Variable::signal`].
    pub signal: usize,
    /// Its lowest 64 bits, with 0 for those that are unknown.
    pub value: u64,
    /// A 1 for each bit that is neither high nor low.
    pub unknown: u64,
}

/// A dump being read. Its memory does not grow with the dump's length.
///
/// ```
/// use dotclock_sim::vcd::Reader;
///
/// let text = "$timescale 10 ns $end $var wire 4 ! d [3:0] $end $enddefinitions $end #7 b1x1 !\n";
/// let mut reader = Reader::new("example", text.as_bytes())?;
/// assert_eq!(reader.variables()[0].name, "d");
/// let change = reader.next_change()?.unwrap();
/// assert_eq!((change.time.0, change.value, change.unknown), (70_000, 0b101, 0b010));
/// # Ok::<(), dotclock::input::InputError>(())
/// ```
pub struct Reader<'a> {
    words: Words<'a>,
    header: Header,
    /// The signals whose code is one byte, as all are in a small dump.
    short_codes: [Option<usize>; 256],
    length: Option<u64>,
    now: Picoseconds,
}

impl<'a> Reader<'a> {
    /// Reads the header of a file, or for `-` of standard input.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::new("standard input", io::stdin().lock());
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let length = file.metadata().ok().map(|metadata| metadata.len()).filter(|&bytes| bytes > 0);
        Ok(Self { length, ..Self::new(name, file)? })
    }

    /// Reads the header of `source`, which errors call `name`. It needs no buffering.
    pub fn new(name: impl Into<String>, source: impl Read + 'a) -> Result<Self, InputError> {
        let mut words = Words::new(name.into(), Box::new(source))?;
        let header = Header::read(&mut words)?;
        let short_codes = std::array::from_fn(|code| header.codes.get(&[code as u8][..]).copied());
        Ok(Self { words, header, short_codes, length: None, now: Picoseconds(0) })
    }

    /// What errors call the dump.
    pub fn name(&self) -> &str {
        &self.words.name
    }

    /// The signals, in the order of their declarations.
    pub fn variables(&self) -> &[Variable] {
        &self.header.variables
    }

    /// The step of its times, rounded up to a picosecond. If none is stated, 1 ns is taken.
    pub fn timescale(&self) -> Option<Picoseconds> {
        self.header.tick_fs.map(|tick| Picoseconds(tick.div_ceil(FS_PER_PS)))
    }

    /// The logic analyser's rate, if the header states one as sigrok does.
    pub fn sample_rate(&self) -> Option<Hertz> {
        self.header.sample_rate()
    }

    pub(crate) fn comments(&self) -> &str {
        &self.header.comments
    }

    /// The last time stamp read.
    pub fn now(&self) -> Picoseconds {
        self.now
    }

    /// The share of the file that has been read, if its length is known.
    pub fn progress(&self) -> Option<f64> {
        self.length.map(|length| self.words.bytes_read as f64 / length as f64)
    }

    /// The next change, in order of time. Those of real numbers and strings are skipped, and so is
    /// a last one that is cut off.
    pub fn next_change(&mut self) -> Result<Option<Change>, InputError> {
        while self.words.advance()? {
            match self.item() {
                Ok(None) => {}
                Err(_) if self.words.is_cut_off() => break,
                other => return other,
            }
        }
        Ok(None)
    }

    #[inline]
    fn item(&mut self) -> Result<Option<Change>, InputError> {
        let word = self.words.word();
        let (digits, code_from) = match word[0] {
            b'#' => return self.time_stamp().map(|()| None),
            b'$' if word == b"$comment" => return header::body(&mut self.words).map(|_| None),
            b'$' => return Ok(None),
            b'r' | b'R' | b's' | b'S' => return self.words.advance().map(|_| None),
            b'b' | b'B' => (&word[1..], 0),
            _ => (&word[..1], 1),
        };
        let (value, unknown) = levels(digits).ok_or_else(|| {
            self.words.error("this is not a value").remedy("a change reads `1!` or `b101 !`")
        })?;
        if code_from == 0 {
            self.words.advance()?;
        }
        let signal = match self.words.word().get(code_from..).unwrap_or_default() {
            &[code] => self.short_codes[usize::from(code)],
            code => self.header.codes.get(code).copied(),
        };
        let signal = signal.ok_or_else(|| {
            self.words
                .error("no signal has this code")
                .remedy("declare it in the header with `$var`")
        })?;
        Ok(Some(Change { time: self.now, signal, value, unknown }))
    }

    #[inline]
    fn time_stamp(&mut self) -> Result<(), InputError> {
        let digits = &self.words.word()[1..];
        let ticks = digits.iter().try_fold(0_u64, |ticks, digit| {
            ticks.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?.into())
        });
        let ticks = ticks.filter(|_| !digits.is_empty()).ok_or_else(|| {
            self.words.error("this is not a time").remedy("a time is `#` and a whole number")
        })?;
        let time = match self.header.tick_fs.unwrap_or(ASSUMED_TICK_FS) {
            tick if tick % FS_PER_PS == 0 => u128::from(ticks) * u128::from(tick / FS_PER_PS),
            tick => u128::from(ticks) * u128::from(tick) / u128::from(FS_PER_PS),
        };
        if time > LATEST_PS {
            return Err(self
                .words
                .error("this time is over fifty days")
                .remedy("check `$timescale`"));
        }
        if (time as u64) < self.now.0 {
            let error = self.words.error(format!("time goes back here, from {}", self.now));
            return Err(error.remedy("if several dumps were joined, give one at a time"));
        }
        self.now = Picoseconds(time as u64);
        Ok(())
    }
}

/// The value and the unknown bits of Verilog's or VHDL's levels.
#[inline]
fn levels(digits: &[u8]) -> Option<(u64, u64)> {
    let level = |digit: u8| match digit | 0x20 {
        b'0' | b'l' => Some((0, 0)),
        b'1' | b'h' => Some((1, 0)),
        b'x' | b'z' | b'u' | b'w' | b'-' => Some((0, 1)),
        _ => None,
    };
    // An unknown first digit stands for all bits above it.
    let above = if level(*digits.first()?)?.1 == 1 { u64::MAX } else { 0 };
    digits.iter().try_fold((0, above), |(value, unknown), &digit| {
        let (high, open) = level(digit)?;
        Some((value << 1 | high, unknown << 1 | open))
    })
}
