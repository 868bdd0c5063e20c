//! Bus traces: what a driver puts on the i80 bus, one item a line.
//!
//! ```
//! use dotclock::input::Source;
//! use dotclock_sim::trace::Trace;
//!
//! let text = "cmd E0 03\ncmd E6 01 33 32\ncmd B0 20 00 01 DF 01 0F 00\n";
//! let trace = Trace::parse(&Source::new("driver.i80", text))?;
//! let panel = trace.panel(None)?;
//! assert_eq!((panel.timing.h.active, panel.timing.v.active), (480, 272));
//! assert_eq!(trace.to_string(), format!("bus 8\n{text}"));
//! # Ok::<(), dotclock::input::InputError>(())
//! ```

mod capture;
mod driver;
mod file;
mod init;
mod panel;
mod parse;
mod pipe;

use std::fmt;

use dotclock::design::BusWidth;
use dotclock::units::{Hertz, Picoseconds};

pub use capture::Probe;
pub use parse::Reader;

use crate::ssd1963::commands::op;

/// One thing that the host does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// Pulses RESET#.
    Reset,
    /// Writes a command, and then its data.
    Command(u32, Vec<u32>),
    /// Writes data.
    Data(Vec<u32>),
    /// Writes the same data this many times.
    Fill(u32, Vec<u32>),
    /// Reads this many times.
    Read(u32),
    /// Reads, and must get these values.
    Expect(Vec<u32>),
    /// Does nothing for this long.
    Delay(Picoseconds),
    /// Waits for the next whole frame.
    Frame,
}

/// One cycle on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cycle {
    Reset,
    Command(u32),
    Write(u32),
    Read,
}

impl Cycle {
    /// A command's low byte, which is all that the chip looks at.
    pub fn opcode(self) -> Option<u8> {
        if let Self::Command(word) = self { Some(word as u8) } else { None }
    }

    pub fn resets(self) -> bool {
        self == Self::Reset || self.opcode() == Some(op::SOFT_RESET)
    }
}

impl Item {
    pub(crate) fn cycles(&self) -> Box<dyn Iterator<Item = Cycle> + '_> {
        use std::iter::{empty, once, repeat_n};
        fn writes(words: &[u32]) -> impl Iterator<Item = Cycle> {
            words.iter().map(|&word| Cycle::Write(word))
        }
        match self {
            Self::Reset => Box::new(once(Cycle::Reset)),
            Self::Command(word, data) => Box::new(once(Cycle::Command(*word)).chain(writes(data))),
            Self::Data(data) => Box::new(writes(data)),
            Self::Fill(times, data) => Box::new((0..*times).flat_map(|_| writes(data))),
            Self::Read(count) => Box::new(repeat_n(Cycle::Read, *count as usize)),
            Self::Expect(values) => Box::new(repeat_n(Cycle::Read, values.len())),
            Self::Delay(_) | Self::Frame => Box::new(empty()),
        }
    }

    pub(crate) fn cycle_count(&self) -> u64 {
        match self {
            Self::Reset => 1,
            Self::Command(_, data) => 1 + data.len() as u64,
            Self::Data(words) | Self::Expect(words) => words.len() as u64,
            Self::Fill(times, data) => u64::from(*times) * data.len() as u64,
            Self::Read(count) => (*count).into(),
            Self::Delay(_) | Self::Frame => 0,
        }
    }
}

/// Bus words in hex, each after a space.
pub(crate) struct Words<'a>(pub &'a [u32]);

impl fmt::Display for Words<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest = self.0.iter().fold(1, |all, word| all | word);
        let digits = (widest.ilog2() as usize / 8 + 1) * 2;
        self.0.iter().try_for_each(|word| write!(f, " {word:0digits$X}"))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reset => write!(f, "reset"),
            Self::Command(word, data) => write!(f, "cmd{}{}", Words(&[*word]), Words(data)),
            Self::Data(data) => write!(f, "data{}", Words(data)),
            Self::Fill(times, data) => write!(f, "fill {times}{}", Words(data)),
            Self::Read(count) => write!(f, "read {count}"),
            Self::Expect(values) => write!(f, "expect{}", Words(values)),
            Self::Delay(time) => match (time.0 % 1_000_000_000, time.0 % 1_000_000) {
                (0, _) => write!(f, "delay {}ms", time.0 / 1_000_000_000),
                (_, 0) => write!(f, "delay {}us", time.0 / 1_000_000),
                (_, rest) => write!(f, "delay {}.{rest:06}us", time.0 / 1_000_000),
            },
            Self::Frame => write!(f, "frame"),
        }
    }
}

/// Where in its file an item came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, from 1.
    Line(usize),
    /// A time in a captured waveform.
    Time(Picoseconds),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Time(time) => write!(f, "at {time}"),
        }
    }
}

/// An item and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where it came from.
    pub place: Place,
    /// What the host does.
    pub item: Item,
    /// Lines to write above it.
    comment: Vec<String>,
}

/// What a trace states before its first item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// What messages call the trace.
    pub name: String,
    /// The width of the data bus.
    pub bus: BusWidth,
    /// The crystal that the driver assumes.
    pub reference: Hertz,
}

impl Header {
    const USUAL_REFERENCE: Hertz = Hertz::from_mhz(10);

    fn new(name: &str, bus: BusWidth) -> Self {
        Self { name: name.to_owned(), bus, reference: Self::USUAL_REFERENCE }
    }

    /// A place in this trace, as messages name it.
    pub(crate) fn locate(&self, place: Place) -> String {
        format!("{}, {place}", dotclock::input::printable(&self.name))
    }
}

/// A whole trace. As text, it is the `.i80` file that reads back to the same items.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    header: Header,
    steps: Vec<Step>,
    /// Only for a capture.
    strobes: Option<capture::Strobes>,
    /// Only for a driver's source.
    notes: Option<Vec<String>>,
}

impl Trace {
    /// The most bus cycles on one line: four for each pixel of the largest raster.
    pub const MAX_LINE_CYCLES: u64 = 1 << 24;
    /// The most bus cycles in a file: over 200 whole frames of 800x480 on an 8-bit bus.
    pub const MAX_CYCLES: u64 = 1 << 28;
    /// The longest delay.
    pub const MAX_DELAY: Picoseconds = Picoseconds::from_ms(60_000);
    /// The most `frame` items in a file.
    pub const MAX_FRAMES: u64 = 10_000;

    /// An empty trace, which messages will call `name`.
    pub fn new(name: &str, bus: BusWidth) -> Self {
        Self { header: Header::new(name, bus), steps: Vec::new(), strobes: None, notes: None }
    }

    /// Adds an item, placed on the line that it has when the trace is written.
    pub fn push(&mut self, item: Item) {
        self.push_commented(item, Vec::new());
    }

    fn push_commented(&mut self, item: Item, comment: Vec<String>) {
        let last = match self.steps.last() {
            Some(Step { place: Place::Line(number), .. }) => *number,
            _ => 1,
        };
        self.steps.push(Step { place: Place::Line(last + comment.len() + 1), item, comment });
    }

    /// Its name, bus and crystal.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Whether it was read from a waveform of the bus.
    pub fn was_captured(&self) -> bool {
        self.strobes.is_some()
    }

    /// The width of its data bus.
    pub fn bus(&self) -> BusWidth {
        self.header.bus
    }

    /// What was assumed or left out when it was read from a driver's source.
    pub fn notes(&self) -> &[String] {
        self.notes.as_deref().unwrap_or_default()
    }

    /// Its items, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "bus {}", self.header.bus.bits())?;
        if self.header.reference != Header::USUAL_REFERENCE {
            writeln!(f, "ref {}", self.header.reference.to_string().replace(' ', ""))?;
        }
        for step in &self.steps {
            for line in &step.comment {
                writeln!(f, "{}{line}", if line.is_empty() { "" } else { "# " })?;
            }
            writeln!(f, "{}", step.item)?;
        }
        Ok(())
    }
}
