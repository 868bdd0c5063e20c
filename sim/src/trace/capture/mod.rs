//! A trace from a waveform of the bus, as a logic analyser or a simulator records one.

mod probes;
mod strobes;

use dotclock::input::InputError;
use dotclock::units::{Hertz, Picoseconds};

pub use probes::Probe;
pub(super) use strobes::Strobes;

use super::{Item, Place, Step, Trace};
use crate::i80::WriteCycle;
use crate::ssd1963::commands::parameter_count;
use crate::{Check, vcd};
use probes::{CS, DATA, DC, Probes, RD, RESET, WR};

/// A shorter pause is the host's own pace, not a delay.
const SHORTEST_DELAY: Picoseconds = Picoseconds::from_us(100);
const WORDS_A_LINE: usize = 24;
/// Writes are gathered up to this many before they are sorted into lines.
const MOST_GATHERED: usize = 3 << 18;

impl Trace {
    /// Decodes the cycles in a value change dump. `map` names the signals that their names do not.
    ///
    /// A cycle takes the levels from just before CS#, WR# or RD# ends it. CS#, RD# and RESET# may
    /// be missing.
    pub fn from_capture(mut reader: vcd::Reader, map: &[Probe]) -> Result<Self, InputError> {
        let name = reader.name().to_owned();
        let mut probes = Probes::new(&name, reader.variables(), map)?;
        let mut decoder = Decoder::new(Self::new(&name, probes.bus()));
        let mut now = None;
        while let Some(change) = reader.next_change()? {
            // All the changes of one time happen together.
            if let Some(time) = now.replace(change.time).filter(|&time| time != change.time) {
                decoder.levels(time, probes.levels);
            }
            probes.apply(&change);
            if decoder.cycles > Self::MAX_CYCLES {
                let problem = format!("{name} passes the limit of {} bus cycles", Self::MAX_CYCLES);
                return Err(InputError::new(problem).remedy("capture less"));
            }
        }
        decoder.levels(now.unwrap_or_default(), probes.levels);
        decoder.flush();

        let Decoder { mut trace, mut strobes, cycles, .. } = decoder;
        if cycles == 0 {
            let remedy = match strobes.unselected {
                Some(_) => "WR# pulses only while CS# is high: the host must select the chip",
                None => "check the probes on WR# and CS#, and that the capture covers the start-up",
            };
            return Err(InputError::new(format!("{name} shows no bus cycle")).remedy(remedy));
        }
        let tick = reader.timescale().unwrap_or(Picoseconds::from_ns(1));
        strobes.resolution = reader.sample_rate().map_or(tick, Hertz::period).max(tick);
        trace.strobes = Some(strobes);
        Ok(trace)
    }

    /// Whether `text` starts like a value change dump.
    pub fn is_capture(text: &str) -> bool {
        const KEYWORDS: [&str; 6] =
            ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
        // sigrok may put a line with its sample rate first.
        let mut lines = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("META"));
        lines
            .next()
            .and_then(|line| line.split_whitespace().next())
            .is_some_and(|word| KEYWORDS.contains(&word))
    }

    /// A capture's shortest strobes against what a controller on this clock needs.
    pub fn strobe_checks(&self, system_clock: Hertz) -> Vec<Check> {
        self.strobe_checks_against(system_clock, WriteCycle::needed(system_clock))
    }

    pub(crate) fn strobe_checks_against(
        &self,
        system_clock: Hertz,
        needed: WriteCycle,
    ) -> Vec<Check> {
        self.strobes.iter().flat_map(|strobes| strobes.checks(system_clock, needed)).collect()
    }

    /// How many of a capture's pulses on WR# came while CS# was high, and the time of the first.
    pub(crate) fn unselected_writes(&self) -> Option<(u64, Picoseconds)> {
        self.strobes.as_ref()?.unselected_writes()
    }
}

/// When a strobe last fell and rose.
#[derive(Default)]
struct Edges {
    fell: Option<Picoseconds>,
    rose: Option<Picoseconds>,
}

struct Decoder {
    trace: Trace,
    strobes: Strobes,
    levels: Option<u32>,
    write: Edges,
    read: Edges,
    data_changed: Option<Picoseconds>,
    /// Whether CS# has been low since WR# fell.
    selected: bool,
    last_cycle: Option<Picoseconds>,
    cycles: u64,
    gathered: Vec<(Picoseconds, u32)>,
}

impl Decoder {
    fn new(trace: Trace) -> Self {
        Self {
            trace,
            strobes: Strobes::default(),
            levels: None,
            write: Edges::default(),
            read: Edges::default(),
            data_changed: None,
            selected: true,
            last_cycle: None,
            cycles: 0,
            gathered: Vec::new(),
        }
    }

    fn levels(&mut self, now: Picoseconds, levels: u32) {
        let Some(before) = self.levels.replace(levels) else { return };
        // A strobe is active while all of its lines are low.
        let starts = |lines: u32| before & lines != 0 && levels & lines == 0;
        let ends = |lines: u32| before & lines == 0 && levels & lines != 0;
        let in_reset = before & RESET == 0;
        if ends(CS | WR) && !in_reset {
            self.strobes.period.measure(self.write.rose.replace(now), now);
            self.strobes.low.measure(self.write.fell, now);
            self.strobes.setup.measure(self.data_changed, now);
            self.written(now, before & DC != 0, before & DATA);
        }
        if ends(CS | RD) && !in_reset {
            self.read.rose = Some(now);
            self.strobes.read_low.measure(self.read.fell, now);
            self.was_read(now);
        }
        if ends(RESET) {
            self.begin_cycle(now);
            self.push(now, Item::Reset);
        }
        if starts(CS | WR) {
            self.write.fell = Some(now);
            self.strobes.high.measure(self.write.rose, now);
        }
        if starts(CS | RD) {
            self.read.fell = Some(now);
            self.strobes.read_high.measure(self.read.rose, now);
        }
        if ends(WR) && !self.selected {
            self.strobes.unselected.get_or_insert((0, now)).0 += 1;
        }
        self.selected = self.selected && !starts(WR) || levels & (CS | WR) == 0;
        if (before ^ levels) & (DATA | DC) != 0 {
            self.data_changed = Some(now);
        }
    }

    fn begin_cycle(&mut self, now: Picoseconds) {
        self.cycles += 1;
        if let Some(last) =
            self.last_cycle.replace(now).filter(|&last| now - last >= SHORTEST_DELAY)
        {
            let whole_microseconds = Picoseconds::from_us((now - last).0 / 1_000_000);
            self.push(last, Item::Delay(whole_microseconds.min(Trace::MAX_DELAY)));
        }
    }

    fn written(&mut self, now: Picoseconds, is_data: bool, word: u32) {
        self.begin_cycle(now);
        match self.trace.steps.last_mut().map(|step| &mut step.item) {
            _ if !is_data => self.push(now, Item::Command(word, Vec::new())),
            Some(Item::Command(opcode, parameters))
                if parameters.len() < parameter_count(*opcode as u8) =>
            {
                parameters.push(word);
            }
            _ => self.gathered.push((now, word)),
        }
        if self.gathered.len() >= MOST_GATHERED {
            self.flush();
        }
    }

    fn was_read(&mut self, now: Picoseconds) {
        self.begin_cycle(now);
        self.flush();
        match self.trace.steps.last_mut().map(|step| &mut step.item) {
            Some(Item::Read(count)) if u64::from(*count) < Trace::MAX_LINE_CYCLES => *count += 1,
            _ => self.push(now, Item::Read(1)),
        }
    }

    fn push(&mut self, time: Picoseconds, item: Item) {
        self.flush();
        self.trace.steps.push(Step { place: Place::Time(time), item, comment: Vec::new() });
    }

    /// Makes lines of the gathered writes: a fill where a pixel repeats, and data elsewhere.
    fn flush(&mut self) {
        let (times, words): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.gathered).into_iter().unzip();
        let mut done = 0;
        while done < words.len() {
            let rest = &words[done..];
            let repeats = |length: usize| {
                rest.chunks(length)
                    .take_while(|chunk| rest.starts_with(chunk) && chunk.len() == length)
                    .count()
            };
            let mut fills = (1..=3).map(|length| (repeats(length), length));
            let (item, taken) = match fills.find(|(count, length)| count * length >= WORDS_A_LINE) {
                Some((count, length)) => {
                    (Item::Fill(count as u32, rest[..length].to_vec()), count * length)
                }
                None => (Item::Data(rest[..rest.len().min(WORDS_A_LINE)].to_vec()), WORDS_A_LINE),
            };
            self.push(times[done], item);
            done += taken;
        }
    }
}
