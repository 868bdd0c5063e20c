//! The arguments of CircuitPython's `DotClockFramebuffer`, or the dictionary that holds them, as
//! the ESP32 port's `DotClockFramebuffer.c` hands them to ESP-IDF.

use super::common::{each_count, edge, level, raster};
use super::esp_idf::{MARKS, count_fields};
use super::firmware::{Candidate, Library, note_on_copies};
use super::format::{Format, Recognised};
use crate::c::{Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level};

const COUNTS: [[&str; 4]; 2] = count_fields("width", "height");

pub const FORMAT: Format = Format::new("From a CircuitPython program", read);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let words = &["DotClockFramebuffer", "pclk_active_high", "_porch\":", "_porch':"];
    Library { words, constants: &[], find }.read_python(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    let is_ours = |record: &Record| ["width", "frequency"].iter().any(|key| record.has(key));
    let records = program.records(MARKS).into_iter().filter(is_ours);
    records.map(|record| Candidate::of(record, panel)).collect()
}

fn panel(record: Record) -> Result<PartialPanel, InputError> {
    /// The port rounds the line's length up to a multiple of this.
    const WIDTH_STEP: i64 = 16;
    let source = record.program.source;
    let mut parts = each_count(COUNTS, |key| record.required(key))?;
    let width = parts[0][0].0;
    let overscan = record.optional("overscan_left")?.map_or(0, |(pixels, _)| pixels);
    let driven = width.saturating_add(overscan).saturating_add(WIDTH_STEP - 1);
    parts[0][0].0 = driven / WIDTH_STEP * WIDTH_STEP;
    let mut partial = raster(source, source.stem(), record.required("frequency"), parts)?;
    if parts[0][0].0 != width {
        partial.notes.push(format!(
            "CircuitPython drives {} pixels a line: the width of {width} and overscan_left, \
             rounded up to a multiple of {WIDTH_STEP}",
            parts[0][0].0
        ));
    }
    let flag_level = |key, if_set| record.optional(key).map(|flag| level(flag?, if_set));
    partial.set_hsync(source, flag_level("hsync_idle_low", Level::High)?);
    partial.set_vsync(source, flag_level("vsync_idle_low", Level::High)?);
    partial.set_de(source, flag_level("de_idle_high", Level::Low)?);
    let clock_flag = record.optional("pclk_active_high")?;
    partial.set_edge(source, clock_flag.and_then(|flag| edge(flag, Edge::Falling)));
    if partial.hsync_active.zip(partial.vsync_active).is_some_and(|(hs, vs)| hs != vs) {
        let note = "took vsync_idle_low as written; CircuitPython gives VS the level of HS";
        partial.notes.push(note.to_owned());
    }
    partial.notes.extend(note_on_copies(record, &[&COUNTS[0][1..], &COUNTS[1][1..]].concat()));
    Ok(partial)
}
