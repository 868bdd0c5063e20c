//! What the readers and writers share.

use crate::input::{InputError, Source};
use crate::panel::partial::PartialPanel;
use crate::panel::{Axis, Edge, Level, Timing};
use crate::units::Hertz;

/// Ten times the largest decompiled device tree; traces may be longer.
pub const MAX_BYTES: usize = 8 << 20;

/// A value and its text in the file. A default has an empty text, which is in no file.
pub type Placed<'a, T> = (T, &'a str);

/// A timing in another program's format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The file, or the lines to paste.
    pub text: String,
    /// Where that program cannot drive the panel as the timing asks.
    pub warnings: Vec<String>,
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        Self { text, warnings: Vec::new() }
    }
}

/// A panel from its clock in hertz, and the active, front, sync and back of its line and frame.
pub fn raster(
    source: &Source,
    name: &str,
    hertz: Result<Placed<i64>, InputError>,
    parts: [[Placed<i64>; 4]; 2],
) -> Result<PartialPanel, InputError> {
    if let Some((value, place)) = parts.as_flattened().iter().find(|(value, _)| *value < 0) {
        let error = source.error_at(place, format!("this makes a count of {value}"));
        return Err(error.remedy("a size, a porch or a sync pulse must be 0 or more"));
    }
    let counts = parts.map(|axis| axis.map(|(count, _)| count));
    let (h, v) = axes(source, [parts[0][0].1, parts[1][0].1], counts)?;
    let clock_place = hertz.as_ref().map_or("", |(_, place)| place);
    let clock = hertz.and_then(|(hertz, place)| clock(source, place, Hertz(hertz.max(0) as u64)));
    let mut partial = PartialPanel::new(name, clock, h, v);
    partial.cite_raster(source, clock_place, parts.map(|axis| axis.map(|(_, place)| place)));
    Ok(partial)
}

/// Reads each of the eight counts that [`raster`] takes.
pub fn each_count<'a, T: Copy>(
    names: [[T; 4]; 2],
    mut read: impl FnMut(T) -> Result<Placed<'a, i64>, InputError>,
) -> Result<[[Placed<'a, i64>; 4]; 2], InputError> {
    let mut parts = [[(0, ""); 4]; 2];
    for (part, name) in parts.as_flattened_mut().iter_mut().zip(names.as_flattened()) {
        *part = read(*name)?;
    }
    Ok(parts)
}

/// The lengths between positions that are counted from one origin.
pub fn lengths_between<'a>(
    source: &Source,
    positions: [Placed<'a, i64>; 4],
    remedy: &str,
) -> Result<[Placed<'a, i64>; 4], InputError> {
    let (mut lengths, mut before) = (positions, 0);
    for (length, (position, place)) in lengths.iter_mut().zip(positions) {
        if position < before {
            let message = format!("{position} is less than the {before} before it");
            return Err(source.error_at(place, message).remedy(remedy));
        }
        (length.0, before) = (position - before, position);
    }
    Ok(lengths)
}

/// The level that a flag stands for: `if_set`, or the other one if it is 0.
pub fn level((flag, place): Placed<i64>, if_set: Level) -> Option<Placed<Level>> {
    Some((if flag == 0 { if_set.opposite() } else { if_set }, place))
}

/// The same for the edge on which the panel samples.
pub fn edge((flag, place): Placed<i64>, if_set: Edge) -> Option<Placed<Edge>> {
    Some((if flag == 0 { if_set.opposite() } else { if_set }, place))
}

/// The frequency of a period in picoseconds, to the nearest hertz.
pub fn hertz_of_period(picoseconds: i64) -> i64 {
    (1_000_000_000_000 + picoseconds / 2).checked_div(picoseconds).unwrap_or(0)
}

/// A name that C and YAML take as an identifier.
pub fn identifier(name: &str) -> String {
    let word = name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if word.starts_with(|c: char| c.is_ascii_alphabetic()) { word } else { format!("panel_{word}") }
}

/// The line and the frame, each from active, front, sync and back. Errors point at `places`.
pub fn axes(
    source: &Source,
    places: [&str; 2],
    [h, v]: [[i64; 4]; 2],
) -> Result<(Axis, Axis), InputError> {
    let h = Axis::checked("line", h).map_err(|error| source.error_at(places[0], error))?;
    let v = Axis::checked("frame", v).map_err(|error| source.error_at(places[1], error))?;
    Ok((h, v))
}

/// A pixel clock that was read at `place`.
pub fn clock(source: &Source, place: &str, clock: Hertz) -> Result<Hertz, InputError> {
    if clock.0 == 0 {
        return Err(source.error_at(place, "the pixel clock is 0"));
    }
    Timing::checked_clock(clock).map_err(|error| source.error_at(place, error))
}

/// A count in decimal or `0x` hex.
pub fn count(source: &Source, word: &str) -> Result<i64, InputError> {
    let parsed = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => word.parse(),
    };
    parsed.map(i64::from).map_err(|_| {
        let error = source.error_at(word, format!("`{word}` is not a count"));
        error.remedy("write a whole number, 0 or more, in plain digits")
    })
}

/// Refuses a way of scanning, such as `interlaced`, that no panel here has.
pub fn not_progressive(source: &Source, place: &str, scan: &str) -> InputError {
    let error = source.error_at(place, format!("{scan} timings are not supported"));
    error.remedy("give a progressive timing, with one clock a pixel and one line a row")
}

/// Each line up to its `#` comment.
pub fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split('#').next().unwrap_or_default().trim())
}

/// The rest of `text` after `prefix`, in any letter case.
pub fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// A name with nothing that could end a string or a comment, or mean something to a shell.
pub fn plain_name(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " ,.+-_@".contains(c);
    name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect()
}
