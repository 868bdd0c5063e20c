//! LovyanGFX's `Bus_RGB` settings, as `Bus_RGB.cpp` writes them to the ESP32-S3's registers.
//!
//! A polarity is the level of the idle sync line. The clock's edge follows `pclk_idle_high`, which
//! goes to the bit that ESP-IDF sets from `pclk_active_neg`; the setting of that name is never read.

use super::common::{Placed, Written, each_count, edge, level, raster};
use super::esp_idf::{MARKS, count_fields, counts};
use super::firmware::{Candidate, Defaults, Library};
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::c::{Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level, Panel};

const COUNTS: [[&str; 4]; 2] = count_fields("panel_width", "panel_height");
const DEFAULT_CLOCK_HZ: i64 = 16_000_000;
const MAX_CLOCK_HZ: u64 = 40_000_000;

pub const FORMAT: Format = Format::new("From LovyanGFX's settings", read).written_as(
    "lovyangfx",
    "The settings of LovyanGFX's Bus_RGB",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let words = &["freq_write", "hsync_polarity", "Bus_RGB"];
    Library { words, constants: &[], find }.read_c(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    let is_ours = |record: &Record| !["h_res", "pclk_hz", "h_size"].iter().any(|f| record.has(f));
    let records = program.records(MARKS).into_iter().filter(is_ours);
    let candidate = |record: Record<'a>| Candidate {
        name: program.function_at(record.at).unwrap_or(record.name()),
        ..Candidate::of(record, panel)
    };
    records.map(candidate).collect()
}

/// The size is in the panel's settings, which stand beside those of the bus.
fn size<'a>(bus: Record<'a>, field: &str) -> Result<Placed<'a, i64>, InputError> {
    let program = bus.program;
    let panels = program.records(&["panel_width", "panel_height"]).into_iter();
    let beside = panels.filter(|panel| {
        !program.rules_out(panel.at, bus.at) && !program.is_in_other_function(panel.at, bus.at)
    });
    let panel = beside.min_by_key(|panel| panel.at.abs_diff(bus.at));
    let panel = panel.ok_or_else(|| bus.missing(field))?;
    let certain = program.check_certain("the size", panel.at, bus.at);
    certain.map_err(|fault| fault.into_error(program.source))?;
    panel.required(field)
}

fn panel(bus: Record) -> Result<PartialPanel, InputError> {
    let source = bus.program.source;
    let parts = each_count(COUNTS, |field| match field.starts_with("panel_") {
        true => size(bus, field),
        false => bus.required(field),
    })?;
    let mut defaults = Defaults::default();
    let hertz = defaults.field(bus, "freq_write", DEFAULT_CLOCK_HZ);
    let mut partial = raster(source, source.stem(), hertz, parts)?;
    partial.set_hsync(source, level(defaults.field(bus, "hsync_polarity", 0)?, Level::Low));
    partial.set_vsync(source, level(defaults.field(bus, "vsync_polarity", 0)?, Level::Low));
    partial.set_de(source, level(defaults.field(bus, "de_idle_high", 0)?, Level::Low));
    let clock_flag = defaults.field(bus, "pclk_idle_high", 0)?;
    partial.set_edge(source, edge(clock_flag, Edge::Rising));
    partial.notes.extend(defaults.note("LovyanGFX"));
    if bus.optional("pclk_active_neg")?.is_some_and(|(set, _)| (set == 0) != (clock_flag.0 == 0)) {
        let note = "ignored pclk_active_neg, as LovyanGFX does: pclk_idle_high sets the edge";
        partial.notes.push(note.to_owned());
    }
    let counts = COUNTS.into_iter().flatten().zip(parts.into_iter().flatten());
    let counts = counts.map(|(field, (count, _))| (field, count));
    partial.notes.extend(beyond_the_library(counts, partial.clock.as_ref().map_or(0, |c| c.0)));
    Ok(partial)
}

/// Where the pins will not show what the settings say.
fn beyond_the_library<'a>(counts: impl Iterator<Item = (&'a str, i64)>, hertz: u64) -> Vec<String> {
    let too_long =
        counts.filter(|(field, count)| field.contains("sync") && *count > i8::MAX.into());
    let wraps = |(field, count)| {
        format!("LovyanGFX keeps {field} in an int8_t, so it does not drive {count} as written")
    };
    let too_fast =
        (hertz > MAX_CLOCK_HZ).then(|| "LovyanGFX limits the clock to 40 MHz".to_owned());
    too_long.map(wraps).chain(too_fast).collect()
}

fn write(panel: &Panel) -> Result<Written, InputError> {
    let timing = &panel.timing;
    let counts = counts(panel, COUNTS);
    let block = |instance: &str, settings: Vec<(&str, u64)>| {
        let lines = settings.iter().map(|(field, value)| format!("  cfg.{field} = {value};\n"));
        let lines: String = lines.collect();
        format!("{{\n  auto cfg = {instance}.config();\n{lines}  {instance}.config(cfg);\n}}\n")
    };
    let (width, height) = (timing.h.active.into(), timing.v.active.into());
    let size = vec![
        ("memory_width", width),
        ("memory_height", height),
        ("panel_width", width),
        ("panel_height", height),
    ];
    let mut bus = vec![("freq_write", timing.clock.0)];
    let porches = counts.iter().filter(|(field, _)| field.contains("sync"));
    bus.extend(porches.map(|&(field, count)| (field, count.into())));
    let flags = [
        ("hsync_polarity", timing.hsync_active == Level::Low),
        ("vsync_polarity", timing.vsync_active == Level::Low),
        ("de_idle_high", timing.de_active == Level::Low),
        ("pclk_idle_high", timing.sample_edge == Edge::Rising),
        ("pclk_active_neg", timing.sample_edge == Edge::Rising),
    ];
    bus.extend(flags.map(|(field, is_set)| (field, is_set.into())));
    let text = format!(
        "// {}\n{}{}",
        remark::write(panel, &[Lacks::AbsentSync]),
        block("_panel_instance", size),
        block("_bus_instance", bus)
    );
    let counts = counts.into_iter().map(|(field, count)| (field, count.into()));
    Ok(Written { text, warnings: beyond_the_library(counts, timing.clock.0) })
}
