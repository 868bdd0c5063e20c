//! The `.i80` text format, read a line at a time so that it also serves a live pipe.

use std::path::Path;
use std::time::Duration;

use dotclock::design::BusWidth;
use dotclock::input::{InputError, Lines, Source, choose};
use dotclock::units::{Hertz, Picoseconds};

use super::pipe::{self, Arrival};
use super::{Header, Item, Place, Step, Trace};

#[derive(Clone, Copy)]
enum Keyword {
    Bus,
    Reference,
    Reset,
    Command,
    Data,
    Fill,
    Read,
    Expect,
    Delay,
    Frame,
}

const KEYWORDS: [(&str, Keyword); 10] = [
    ("bus", Keyword::Bus),
    ("ref", Keyword::Reference),
    ("reset", Keyword::Reset),
    ("cmd", Keyword::Command),
    ("data", Keyword::Data),
    ("fill", Keyword::Fill),
    ("read", Keyword::Read),
    ("expect", Keyword::Expect),
    ("delay", Keyword::Delay),
    ("frame", Keyword::Frame),
];

/// A pipe that has been quiet for this long is idle.
const PATIENCE: Duration = Duration::from_millis(40);

type Arrivals<'a> = Box<dyn Iterator<Item = Result<Arrival, InputError>> + 'a>;

/// The steps of a trace, each given as soon as its line has arrived.
pub struct Reader<'a> {
    lines: Arrivals<'a>,
    line_number: usize,
    header: Header,
    /// The header is closed once there is an item.
    started: bool,
    first: Option<Step>,
}

impl<'a> Reader<'a> {
    /// Opens a file, or standard input for `-`, and reads up to its first item.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::new(Lines::open(path)?)
    }

    /// The same on a thread of its own, so that a replay's window stays alive while the pipe is
    /// quiet. The thread reads ahead, and ends with the stream.
    pub fn open_in_background(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let (name, arrivals) = pipe::open(path.as_ref().to_owned(), PATIENCE)?;
        Self::from_lines(&name, Box::new(arrivals))
    }

    /// Reads up to the first item.
    pub fn new(lines: Lines<'a>) -> Result<Self, InputError> {
        let name = lines.name().to_owned();
        Self::from_lines(&name, Box::new(lines.map(|line| line.map(Arrival::Line))))
    }

    fn from_lines(name: &str, lines: Arrivals<'a>) -> Result<Self, InputError> {
        let header = Header::new(name, BusWidth::Eight);
        let mut reader = Self { lines, line_number: 0, header, started: false, first: None };
        reader.first = reader.next_or_idle(|| {})?;
        Ok(reader)
    }

    /// The trace's name, bus and crystal.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The next step. `idle` is called again and again while a reader in the background waits.
    pub(crate) fn next_or_idle(
        &mut self,
        mut idle: impl FnMut(),
    ) -> Result<Option<Step>, InputError> {
        if self.first.is_some() {
            return Ok(self.first.take());
        }
        while let Some(arrival) = self.lines.next().transpose()? {
            let Arrival::Line(text) = arrival else {
                idle();
                continue;
            };
            self.line_number += 1;
            let line = Line { header: &self.header, number: self.line_number, text: &text };
            match line.parse()? {
                Parsed::Blank => {}
                Parsed::Item(item) => {
                    self.started = true;
                    let place = Place::Line(self.line_number);
                    return Ok(Some(Step { place, item, comment: Vec::new() }));
                }
                Parsed::Header(header) if self.started && header != self.header => {
                    let error = InputError::new("the bus and the crystal cannot change mid-trace");
                    return Err(line.error(text.trim(), error.remedy("move this line to the top")));
                }
                Parsed::Header(header) => self.header = header,
            }
        }
        Ok(None)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Step, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_or_idle(|| {}).transpose()
    }
}

impl Trace {
    /// Whether `text` looks like a trace, or like a capture.
    pub fn recognises(text: &str) -> bool {
        if Self::is_capture(text) {
            return true;
        }
        // Several lines get a say, so that a typo on the first is reported as one.
        let lines = text.lines().map(without_comment).filter(|line| !line.is_empty());
        let (mut seen, mut known) = (0, 0);
        for line in lines.take(8) {
            let first = words(line).next().unwrap_or_default();
            let is_keyword = KEYWORDS.iter().any(|(name, _)| first.eq_ignore_ascii_case(name));
            seen += 1;
            known += usize::from(is_keyword && !line.contains(['=', '{', ';']));
        }
        known > 0 && 2 * known >= seen
    }

    pub(super) fn parse_text(source: &Source) -> Result<Self, InputError> {
        let lines = source.text().lines().map(|line| Ok(Arrival::Line(line.to_owned())));
        let reader = Reader::from_lines(source.name(), Box::new(lines))?;
        let mut trace = Self { header: reader.header().clone(), ..Self::new("", BusWidth::Eight) };
        let (mut cycles, mut frames) = (0, 0);
        for step in reader {
            let step = step?;
            cycles += step.item.cycle_count();
            frames += u64::from(step.item == Item::Frame);
            for (count, most, what) in
                [(cycles, Self::MAX_CYCLES, "bus cycles"), (frames, Self::MAX_FRAMES, "frames")]
            {
                if let (true, Place::Line(line)) = (count > most, step.place) {
                    let message = format!("here the trace passes the limit of {most} {what}");
                    return Err(source
                        .error_on_line(line, message)
                        .remedy("shorten it, or pipe it to `--trace -`, which has no such limit"));
                }
            }
            trace.steps.push(step);
        }
        Ok(trace)
    }
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// Commas count as spaces, since values get pasted from C arrays.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

enum Parsed {
    Blank,
    Header(Header),
    Item(Item),
}

struct Line<'a> {
    header: &'a Header,
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    /// An error that points at `part`, a slice of this line.
    fn error(&self, part: &str, error: impl Into<InputError>) -> InputError {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        error.into().at(&self.header.name, self.number, self.text, start..start + part.len())
    }

    fn parse(&self) -> Result<Parsed, InputError> {
        let code = without_comment(self.text);
        if code.is_empty() {
            return Ok(Parsed::Blank);
        }
        let (word, rest) = split_word(code);
        let keyword = choose("trace item", word, KEYWORDS).map_err(|e| self.error(word, e))?;
        let needs = |what: &str, example: &str| {
            let error = InputError::new(format!("`{word}` needs {what}"));
            self.error(code, error.remedy(format!("write it like `{example}`")))
        };
        let values = |text, example| match self.values(text)? {
            values if values.is_empty() => Err(needs("at least one hex value", example)),
            values => Ok(values),
        };
        let item = match keyword {
            Keyword::Bus if rest.is_empty() => return Err(needs("a width", "bus 16")),
            Keyword::Reference if rest.is_empty() => return Err(needs("a frequency", "ref 10MHz")),
            Keyword::Fill if rest.is_empty() => return Err(needs("a count", "fill 128 F8 00 00")),
            Keyword::Read if rest.is_empty() => return Err(needs("a count", "read 5")),
            Keyword::Delay if rest.is_empty() => return Err(needs("a time", "delay 10ms")),
            Keyword::Reset | Keyword::Frame if !rest.is_empty() => {
                let error = InputError::new(format!("`{word}` takes nothing after it"));
                return Err(self.error(rest, error.remedy("remove this, or put a `#` before it")));
            }
            Keyword::Bus => {
                return Ok(Parsed::Header(Header { bus: self.bus(rest)?, ..self.header.clone() }));
            }
            Keyword::Reference => {
                let reference = self.reference(rest)?;
                return Ok(Parsed::Header(Header { reference, ..self.header.clone() }));
            }
            Keyword::Reset => Item::Reset,
            Keyword::Frame => Item::Frame,
            Keyword::Command => {
                let mut values = values(rest, "cmd 36 00")?;
                Item::Command(values.remove(0), values)
            }
            Keyword::Data => Item::Data(values(rest, "data F8 00 00")?),
            Keyword::Expect => Item::Expect(values(rest, "expect 01 57 61 01 FF")?),
            Keyword::Fill => {
                let (count, data) = split_word(rest);
                Item::Fill(self.count(count)?, values(data, "fill 128 F8 00 00")?)
            }
            Keyword::Read => Item::Read(self.count(rest)?),
            Keyword::Delay => Item::Delay(self.delay(rest)?),
        };
        if item.cycle_count() > Trace::MAX_LINE_CYCLES {
            return Err(self.too_many(code));
        }
        Ok(Parsed::Item(item))
    }

    fn too_many(&self, part: &str) -> InputError {
        let most = Trace::MAX_LINE_CYCLES;
        let error = InputError::new(format!("this is over the limit of {most} bus cycles a line"));
        self.error(part, error.remedy("check the count, which is decimal, or split the line"))
    }

    fn bus(&self, text: &str) -> Result<BusWidth, InputError> {
        let widths =
            [("8", BusWidth::Eight), ("16", BusWidth::Sixteen), ("24", BusWidth::TwentyFour)];
        choose("bus width", text, widths).map_err(|error| self.error(text, error))
    }

    fn reference(&self, text: &str) -> Result<Hertz, InputError> {
        let reference = text.parse::<Hertz>().map_err(|error| self.error(text, error))?;
        if !(Hertz::from_mhz(1)..=Hertz::from_mhz(110)).contains(&reference) {
            let error = InputError::new(format!("an SSD1963 cannot run from {reference}"));
            return Err(self.error(text, error.remedy("give 1 to 110 MHz; most modules have 10")));
        }
        Ok(reference)
    }

    fn delay(&self, text: &str) -> Result<Picoseconds, InputError> {
        let time = text.parse::<Picoseconds>().map_err(|error| self.error(text, error))?;
        if time > Trace::MAX_DELAY {
            let error = InputError::new(format!("this is over the limit of {}", Trace::MAX_DELAY));
            return Err(self.error(text, error.remedy("check the unit, or shorten the delay")));
        }
        Ok(time)
    }

    fn count(&self, text: &str) -> Result<u32, InputError> {
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            let error = InputError::new(format!("`{text}` is not a count"));
            return Err(self.error(text, error.remedy("write one decimal number, such as 128")));
        }
        text.parse().map_err(|_| self.too_many(text))
    }

    fn values(&self, text: &str) -> Result<Vec<u32>, InputError> {
        words(text).map(|word| self.value(word)).collect()
    }

    fn value(&self, word: &str) -> Result<u32, InputError> {
        let digits = word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            let error = InputError::new(format!("`{word}` is not a hex value"));
            return Err(self.error(word, error.remedy("write it like F8 or 0xF8")));
        }
        let bits = self.header.bus.bits();
        let remedy = match u32::from_str_radix(digits, 16) {
            Ok(value) if value >> bits == 0 => return Ok(value),
            Ok(..0x1_0000) => "put spaces between the bytes, or start the trace with `bus 16`",
            Ok(..0x100_0000) => "put spaces between the values, or start the trace with `bus 24`",
            _ => "put spaces between the values",
        };
        let error = InputError::new(format!("`{word}` does not fit a bus of {bits} bits"));
        Err(self.error(word, error.remedy(remedy)))
    }
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, rest.trim_start())
}
