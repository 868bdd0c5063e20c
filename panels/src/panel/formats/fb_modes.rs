//! fb.modes and the output of `fbset`, as in fb.modes(5).

use super::common::{axes, clock, count, hertz_of_period, not_progressive, uncommented};
use super::format::{Format, Recognised};
use crate::input::{InputError, Source};
use crate::panel::Level;
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::units::Hertz;

const QUOTES: [char; 3] = ['"', '“', '”'];

const KEYWORDS: [&str; 16] = [
    "geometry",
    "timings",
    "hsync",
    "vsync",
    "csync",
    "gsync",
    "extsync",
    "bcast",
    "laced",
    "double",
    "sync",
    "accel",
    "nostd",
    "grayscale",
    "rgba",
    "endmode",
];

/// The lines from `mode` to `endmode`.
struct Entry<'a> {
    name: &'a str,
    heading: &'a str,
    lines: Vec<&'a str>,
}

pub const FORMAT: Format = Format::new("From fb.modes", read);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let entries = entries(source);
    (!entries.is_empty()).then(|| {
        let index = choice.pick(entries.iter().map(|entry| entry.name), 0)?;
        entries[index].panel(source)
    })
}

fn first_word_is(line: &str, keyword: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
}

/// The entries that have a geometry or timings; X11's `Mode` blocks have neither.
fn entries(source: &Source) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    let mut open: Option<Entry> = None;
    let is_sized = |entry: &Entry| entry.lines.iter().any(|line| has_numbers(line));
    for line in uncommented(source.text()).filter(|line| !line.is_empty()) {
        if first_word_is(line, "mode") {
            let rest = line["mode".len()..].trim_start().trim_start_matches(QUOTES);
            let (name, rest) = rest.split_once(QUOTES).unwrap_or((rest, ""));
            let entry = Entry { name, heading: line, lines: vec![rest] };
            entries.extend(open.replace(entry).filter(is_sized));
        } else if first_word_is(line, "endmode") {
            entries.extend(open.take().filter(is_sized));
        } else if let Some(entry) = &mut open {
            entry.lines.push(line);
        } else if has_numbers(line) {
            open = Some(Entry { name: source.stem(), heading: line, lines: vec![line] });
        }
    }
    entries.extend(open.filter(is_sized));
    entries
}

fn has_numbers(line: &str) -> bool {
    let number = line.split_whitespace().nth(1).is_some_and(|word| word.parse::<u32>().is_ok());
    number && (first_word_is(line, "geometry") || first_word_is(line, "timings"))
}

impl<'a> Entry<'a> {
    /// The last `keyword`, and the words between it and the next keyword.
    fn setting(&self, keyword: &str) -> Option<(&'a str, Vec<&'a str>)> {
        let words: Vec<_> = self.lines.iter().flat_map(|line| line.split_whitespace()).collect();
        let at = words.iter().rposition(|word| word.eq_ignore_ascii_case(keyword))?;
        let is_value = |word: &&str| !KEYWORDS.iter().any(|known| known.eq_ignore_ascii_case(word));
        Some((words[at], words[at + 1..].iter().copied().take_while(is_value).collect()))
    }

    fn numbers<const N: usize>(
        &self,
        source: &Source,
        keyword: &str,
        meaning: &str,
    ) -> Result<(&'a str, [i64; N]), InputError> {
        let remedy = format!("write `{keyword}` and then {meaning}");
        let Some((place, words)) = self.setting(keyword) else {
            let error = source.error_at(self.heading, format!("this mode has no `{keyword}`"));
            return Err(error.remedy(remedy));
        };
        let numbers = words.iter().map(|word| count(source, word));
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?.try_into().map_err(|_| {
            let message = format!("`{keyword}` has {} numbers, not {N}", words.len());
            source.error_at(place, message).remedy(remedy)
        })?;
        Ok((place, numbers))
    }

    fn level(&self, source: &Source, keyword: &str) -> Result<(Level, &'a str), InputError> {
        let Some((place, words)) = self.setting(keyword) else { return Ok((Level::Low, "")) };
        let level = words.first().unwrap_or(&"").parse::<Level>();
        Ok((level.map_err(|error| source.error_at(place, error))?, place))
    }

    fn panel(&self, source: &Source) -> Result<PartialPanel, InputError> {
        for (keyword, scan) in [("laced", "interlaced"), ("double", "doublescan")] {
            if let Some((place, words)) = self.setting(keyword)
                && !words.first().is_some_and(|word| word.eq_ignore_ascii_case("false"))
            {
                return Err(not_progressive(source, place, scan));
            }
        }
        let meaning = "the width, height, virtual width, virtual height and depth";
        let (size, [width, height, _, _, _]) = self.numbers(source, "geometry", meaning)?;
        let meaning = "the period in ps, the left, right, upper and lower margins, hsync and vsync";
        let (place, numbers) = self.numbers(source, "timings", meaning)?;
        if numbers == [0; 7] {
            let error = source.error_at(place, "all zeros: the driver did not know the timing");
            return Err(error.remedy("take it from the device tree or the panel's datasheet"));
        }
        let [period, left, right, upper, lower, hsync, vsync] = numbers;
        let parts = [[width, right, hsync, left], [height, lower, vsync, upper]];
        let (h, v) = axes(source, [place; 2], parts)?;

        // Some drivers report hertz here. As a period, that would be a clock below 1 MHz.
        let in_hertz = period > 1_000_000;
        let hertz = if in_hertz { period } else { hertz_of_period(period) } as u64;
        let mut partial = PartialPanel::new(self.name, clock(source, place, Hertz(hertz)), h, v);
        partial.cite_raster(source, place, [[size, place, place, place]; 2]);
        if in_hertz {
            partial
                .notes
                .push(format!("took {period} as hertz: it is too long for a period in ps"));
        }
        partial.set_hsync(source, Some(self.level(source, "hsync")?));
        partial.set_vsync(source, Some(self.level(source, "vsync")?));
        Ok(partial)
    }
}
