//! X11's modes, as in xorg.conf(5): `Modeline`, `Mode` blocks and `xrandr --newmode`, and the forms
//! that the server's and the kernel's logs give them.

use std::collections::HashSet;

use super::common::{after, axes, clock, count, lengths_between, not_progressive, plain_name};
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Axis, Level, Panel};
use crate::units::Hertz;

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
const MINUS_SIGNS: [char; 4] = ['-', '−', '–', '‐'];

/// More words than any mode has, which keeps the search for its end short.
const MAX_WORDS: usize = 40;

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    quoted: bool,
    starts_line: bool,
}

impl Word<'_> {
    fn is(&self, keyword: &str) -> bool {
        !self.quoted && self.text.eq_ignore_ascii_case(keyword)
    }

    fn is_numeric(&self) -> bool {
        !self.quoted && self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

/// A mode's words, not yet read as numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry<'a> {
    name: &'a str,
    numbers: Vec<&'a str>,
    flags: Vec<&'a str>,
}

pub const FORMAT: Format =
    Format::new("From an X11 mode", read)
        .written_as("modeline", "An X11 Modeline", |panel| Ok(panel.to_modeline().into()));

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let words: Vec<_> = source.text().lines().flat_map(words_of).collect();
    let mut entries = Vec::new();
    let mut preferred = None;
    // A log repeats its modes at every probe.
    let mut seen = HashSet::new();
    for (index, word) in words.iter().enumerate() {
        let rest = &words[index + 1..words.len().min(index + MAX_WORDS)];
        let entry = if word.is("modeline") || word.is("modeline:") || word.is("--newmode") {
            Entry::of_line(rest, source.stem())
        } else if word.is("mode") && word.starts_line {
            Entry::of_block(rest)
        } else if word.quoted {
            // With no keyword: what follows one, or what the kernel logs.
            let bare = Entry::of_line(&words[index..=index + rest.len()], source.stem());
            bare.filter(|entry| matches!(entry.numbers.len(), 9 | 12))
        } else {
            None
        };
        entries.extend(entry.filter(|entry| seen.insert(entry.clone())).map(|e| (word.text, e)));
        if word.text.eq_ignore_ascii_case("PreferredMode") {
            preferred = preferred.or(rest.first().map(|name| name.text));
        }
    }
    (!entries.is_empty()).then(|| {
        let names = || entries.iter().map(|(_, entry)| entry.name);
        let default = names().position(|name| Some(name) == preferred);
        let (place, entry) = &entries[choice.pick(names(), default.unwrap_or(0))?];
        let mut partial = entry.panel(source, place)?;
        if let (Some(name), None) = (preferred, default) {
            partial.notes.push(format!("the PreferredMode, `{name}`, is not in this file"));
        }
        let before = &source.text()[..place.as_ptr().addr() - source.text().as_ptr().addr()];
        remark::apply(before.rsplit('\n').nth(1).unwrap_or_default(), &mut partial);
        Ok(partial)
    })
}

/// A line's words, up to its comment. A `#` that ends a word is a shell's prompt.
fn words_of(line: &str) -> impl Iterator<Item = Word<'_>> {
    let mut rest = line;
    let mut starts_line = true;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\\' || c == '`');
        let first = rest.chars().next().filter(|&first| first != '#')?;
        let quoted = QUOTES.contains(&first);
        let text;
        if quoted {
            let closes = |c| if first.is_ascii() { c == first } else { QUOTES.contains(&c) };
            let inside = &rest[first.len_utf8()..];
            (text, rest) = inside.split_once(closes).unwrap_or((inside, ""));
            // Logs put a rate or a colon right after the name.
            if rest.starts_with(['x', ':']) {
                rest = rest.trim_start_matches(|c: char| !c.is_whitespace());
            }
        } else {
            let ends = |c: char| c.is_whitespace() || matches!(c, '"' | '“' | '`' | ';');
            let end = rest.find(ends).unwrap_or(rest.len());
            (text, rest) = rest.split_at(end.max(first.len_utf8()));
        }
        Some(Word { text, quoted, starts_line: std::mem::take(&mut starts_line) })
    })
}

impl<'a> Entry<'a> {
    /// From the words after `Modeline`; `None` if that was only a word in a sentence.
    fn of_line(words: &[Word<'a>], unnamed: &'a str) -> Option<Self> {
        let is_number = |word: &Word| word.is_numeric() && !word.text.contains(['x', '_', ':']);
        let (name, rest) = match words {
            // The kernel's log numbers its modes.
            [number, name, rest @ ..] if number.text.ends_with(':') && name.quoted => (*name, rest),
            [first, ..] if is_number(first) => (Word { text: unnamed, ..*first }, words),
            [name, rest @ ..] => (*name, rest),
            [] => return None,
        };
        let is_part = |word: &&Word| word.is_numeric() || word.is("MHz");
        // The numbers may wrap, but once all are there a new line is something else.
        let parts = rest.iter().take_while(is_part).enumerate();
        let parts = parts.take_while(|(index, word)| *index < 9 || !word.starts_line).count();
        let (numbers, rest) = rest.split_at(parts);
        let numbers: Vec<_> = numbers.iter().filter(|w| w.is_numeric()).map(|w| w.text).collect();
        let is_flag = |word: &&Word| !word.starts_line || Flag::of(word.text).is_some();
        let flags = rest.iter().take_while(is_flag).map(|word| word.text);
        let flags = flags.take_while(|word| !word.starts_with(['(', '&', '|', ';'])).collect();
        (name.quoted || numbers.len() > 4).then_some(Self { name: name.text, numbers, flags })
    }

    /// From the words after `Mode`.
    fn of_block(words: &[Word<'a>]) -> Option<Self> {
        let (name, rest) = words.split_first()?;
        let block = rest.split(|word| word.is("EndMode") || word.is("Mode")).next()?;
        let setting = |keyword, belongs: fn(&Word<'a>) -> bool| {
            let values = block.iter().skip_while(move |word| !word.is(keyword)).skip(1);
            values.take_while(move |word| belongs(word)).map(|word| word.text)
        };
        let keywords = ["DotClock", "HTimings", "VTimings"];
        let numbers: Vec<_> = keywords.iter().flat_map(|k| setting(k, Word::is_numeric)).collect();
        let flags = setting("Flags", |word| word.quoted).flat_map(str::split_whitespace);
        let flags = flags.chain(setting("VScan", Word::is_numeric).flat_map(|n| ["VScan", n]));
        (!numbers.is_empty()).then(|| Self { name: name.text, numbers, flags: flags.collect() })
    }

    fn panel(&self, source: &Source, place: &str) -> Result<PartialPanel, InputError> {
        let (clock_word, unit, positions, flags) = match &self.numbers[..] {
            [clock, positions @ ..] if positions.len() == 8 => {
                (*clock, "MHz", positions, self.flags.clone())
            }
            [_rate, clock, positions @ .., _type, flags]
                if positions.len() == 8 && flags.starts_with("0x") =>
            {
                (*clock, "kHz", positions, kernel_flags(count(source, flags)?))
            }
            numbers => {
                let message = format!("this mode has {} numbers, not 9", numbers.len());
                return Err(source.error_at(place, message).remedy(
                    "write the clock in MHz, then for the line and for the frame: \
                     active size, sync start, sync end, total",
                ));
            }
        };
        let parts = [parts_of(source, &positions[..4])?, parts_of(source, &positions[4..])?];
        let (h, v) = axes(source, [positions[3], positions[7]], parts)?;
        let unit = if clock_word.ends_with(['z', 'Z']) { "" } else { unit };
        let hertz = format!("{clock_word} {unit}").parse::<Hertz>();
        let hertz = hertz.map_err(|error| source.error_at(clock_word, error))?;
        let mut partial = PartialPanel::new(self.name, clock(source, clock_word, hertz), h, v);
        let places = [0, 4].map(|axis| [0, 1, 2, 3].map(|part| positions[axis + part]));
        partial.cite_raster(source, clock_word, places);

        let mut flags = flags.into_iter();
        while let Some(word) = flags.next() {
            match Flag::of(word) {
                Some(Flag::Hsync(level)) => partial.set_hsync(source, Some((level, word))),
                Some(Flag::Vsync(level)) => partial.set_vsync(source, Some((level, word))),
                Some(Flag::Refused(scan)) => return Err(not_progressive(source, place, scan)),
                Some(Flag::VScan) if matches!(flags.next(), Some("0" | "1")) => {}
                Some(Flag::VScan) => return Err(not_progressive(source, place, "multiscan")),
                None if word.parse::<u32>().is_ok() => {}
                _ => partial.notes.push(format!("ignored `{word}` after the mode")),
            }
        }
        Ok(partial)
    }
}

/// Active, front, sync and back, from the four positions that X11 gives.
fn parts_of(source: &Source, positions: &[&str]) -> Result<[i64; 4], InputError> {
    let mut placed = [(0, ""); 4];
    for (position, &word) in placed.iter_mut().zip(positions) {
        *position = (count(source, word.trim_end_matches(','))?, word);
    }
    let remedy = "the numbers are positions, not widths: active size, sync start, sync end, total";
    Ok(lengths_between(source, placed, remedy)?.map(|(length, _)| length))
}

/// The words for the low bits of Linux's `DRM_MODE_FLAG_*`.
fn kernel_flags(bits: i64) -> Vec<&'static str> {
    let words = ["+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan"];
    (0..).zip(words).filter_map(|(bit, word)| (bits >> bit & 1 == 1).then_some(word)).collect()
}

enum Flag {
    Hsync(Level),
    Vsync(Level),
    Refused(&'static str),
    VScan,
    /// Known to X11, and of no meaning to a panel.
    Other,
}

impl Flag {
    fn of(word: &str) -> Option<Self> {
        let word = word.split(['#', ',']).next()?;
        let signed = (word.strip_prefix('+').map(|name| (Level::High, name)))
            .or(word.strip_prefix(MINUS_SIGNS).map(|name| (Level::Low, name)));
        let name = signed.map_or(word, |(_, name)| name);
        let is = |keyword: &str| name.eq_ignore_ascii_case(keyword);
        match signed {
            Some((level, _)) if is("hsync") => Some(Self::Hsync(level)),
            Some((level, _)) if is("vsync") => Some(Self::Vsync(level)),
            _ if after(name, "interlace").is_some() => Some(Self::Refused("interlaced")),
            _ if is("doublescan") || is("dblscan") => Some(Self::Refused("doublescan")),
            _ if is("vscan") => Some(Self::VScan),
            _ if is("csync") || is("composite") || is("hskew") => Some(Self::Other),
            _ => None,
        }
    }
}

impl Panel {
    /// The timing as an X11 Modeline, after a comment with what a Modeline cannot say.
    pub fn to_modeline(&self) -> String {
        let timing = &self.timing;
        let positions = |axis: Axis| {
            let Axis { active, front, sync, .. } = remark::without_overlap(axis);
            format!("{active} {} {} {}", active + front, active + front + sync, axis.total())
        };
        let sign = |level| if level == Level::High { '+' } else { '-' };
        format!(
            "# {}\nModeline \"{}\" {} {} {} {}hsync {}vsync\n",
            remark::write(self, &[Lacks::DeLevel, Lacks::Edge]),
            plain_name(&self.name),
            timing.clock.0 as f64 / 1e6,
            positions(timing.h),
            positions(timing.v),
            sign(timing.hsync_active),
            sign(timing.vsync_active),
        )
    }
}
