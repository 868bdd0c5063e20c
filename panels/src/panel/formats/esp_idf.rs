//! ESP-IDF's `esp_lcd_rgb_timing_t`, with its flags as `esp_lcd_panel_rgb.c` applies them.

use super::common::{Written, each_count, edge, identifier, level, raster};
use super::firmware::{Candidate, Defaults, Library, note_on_copies};
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::c::{Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Axis, Edge, Level, Panel};

/// The fields of the line and the frame. The libraries built on ESP-IDF rename only the sizes.
pub const fn count_fields(width: &'static str, height: &'static str) -> [[&'static str; 4]; 2] {
    [
        [width, "hsync_front_porch", "hsync_pulse_width", "hsync_back_porch"],
        [height, "vsync_front_porch", "vsync_pulse_width", "vsync_back_porch"],
    ]
}

/// Any of these makes a struct a timing.
pub const MARKS: &[&str] = &["hsync_pulse_width", "hsync_back_porch", "hsync_front_porch"];

const COUNTS: [[&str; 4]; 2] = count_fields("h_res", "v_res");
const FLAGS: [&str; 4] = ["hsync_idle_low", "vsync_idle_low", "de_idle_high", "pclk_active_neg"];

pub const FORMAT: Format = Format::new("From ESP-IDF source", read).written_as(
    "esp-idf",
    "An esp_lcd_rgb_timing_t for ESP-IDF",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    Library { words: MARKS, constants: &[], find }.read_c(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    // The timing of a MIPI DSI panel has the same porches, with `h_size`.
    let records = program.records(MARKS).into_iter().filter(|record| !record.has("h_size"));
    records.map(|record| Candidate::of(record, panel)).collect()
}

fn panel(record: Record) -> Result<PartialPanel, InputError> {
    let source = record.program.source;
    let parts = each_count(COUNTS, |field| record.required(field))?;
    let mut partial = raster(source, source.stem(), record.required("pclk_hz"), parts)?;
    if record.expression("flags")?.is_some_and(|flags| {
        let items = record.program.list(&flags).unwrap_or(vec![flags]);
        items
            .iter()
            .any(|item| !matches!(record.program.words(item.clone()).next(), Some("." | "0")))
    }) {
        let error = source.error(record.at..record.at + 1, "this timing's flags have no names");
        return Err(error.remedy("write each as `.flags.pclk_active_neg = 1`"));
    }
    let mut defaults = Defaults::default();
    let [hs, vs, de, clock] = FLAGS.map(|flag| defaults.field(record, &format!("flags.{flag}"), 0));
    partial.set_hsync(source, level(hs?, Level::High));
    partial.set_vsync(source, level(vs?, Level::High));
    partial.set_de(source, level(de?, Level::Low));
    // The flag names the edge on which the data change; the panel samples on the other.
    partial.set_edge(source, edge(clock?, Edge::Rising));
    partial.notes.extend(defaults.note("ESP-IDF"));
    partial
        .notes
        .extend(note_on_copies(record, &[COUNTS.as_flattened(), &FLAGS, &["pclk_hz"]].concat()));
    Ok(partial)
}

/// Each of `names` with its count, for a controller that always makes a sync pulse.
pub fn counts(panel: &Panel, names: [[&'static str; 4]; 2]) -> Vec<(&'static str, u32)> {
    let values = [panel.timing.h, panel.timing.v].map(|axis| {
        let Axis { active, front, sync, back } = remark::with_pulse(axis);
        [active, front, sync, back.unsigned_abs()]
    });
    names.into_iter().flatten().zip(values.into_iter().flatten()).collect()
}

fn write(panel: &Panel) -> Result<Written, InputError> {
    let timing = &panel.timing;
    let counts = counts(panel, COUNTS);
    let mut text = format!(
        "/* {} */\nstatic const esp_lcd_rgb_timing_t {}_timing = {{\n    .pclk_hz = {},\n",
        remark::write(panel, &[Lacks::AbsentSync]),
        identifier(&panel.name),
        timing.clock.0
    );
    // C++ needs the fields in the order of their declaration.
    for (field, count) in [0, 4, 2, 3, 1, 6, 7, 5].map(|index| counts[index]) {
        text += &format!("    .{field} = {count},\n");
    }
    text += "    .flags = {\n";
    let flags = [
        timing.hsync_active == Level::High,
        timing.vsync_active == Level::High,
        timing.de_active == Level::Low,
        timing.sample_edge == Edge::Rising,
    ];
    for (flag, is_set) in FLAGS.into_iter().zip(flags) {
        text += &format!("        .{flag} = {},\n", u8::from(is_set));
    }
    Ok((text + "    },\n};\n").into())
}
