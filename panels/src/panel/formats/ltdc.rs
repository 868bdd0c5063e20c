//! `LTDC_InitTypeDef` of the STM32 HAL, and of the older Standard Peripheral Library.
//!
//! Its counts add up from the start of the sync pulse, less one. `LTDC_DEPOLARITY_AL` makes DE high
//! in the picture, and `LTDC_PCPOLARITY_IPC` changes the data on the rising edge, as Linux's
//! `ltdc.c` shows.

use super::common::{Written, each_count, edge, lengths_between, level, raster};
use super::firmware::{Candidate, Library};
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::c::{Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level, Panel};

/// The ends of the sync pulse, the back porch, the picture and the period. The spelling is ST's.
const POSITIONS: [[&str; 4]; 2] = [
    ["HorizontalSync", "AccumulatedHBP", "AccumulatedActiveW", "TotalWidth"],
    ["VerticalSync", "AccumulatedVBP", "AccumulatedActiveH", "TotalHeigh"],
];

/// The bits of the register LTDC_GCR.
const CONSTANTS: &[(&str, &str)] = &[
    ("LTDC_HSPOLARITY_AL", "0"),
    ("LTDC_HSPOLARITY_AH", "0x80000000"),
    ("LTDC_VSPOLARITY_AL", "0"),
    ("LTDC_VSPOLARITY_AH", "0x40000000"),
    ("LTDC_DEPOLARITY_AL", "0"),
    ("LTDC_DEPOLARITY_AH", "0x20000000"),
    ("LTDC_PCPOLARITY_IPC", "0"),
    ("LTDC_PCPOLARITY_IIPC", "0x10000000"),
    ("LTDC_HSPolarity_AL", "LTDC_HSPOLARITY_AL"),
    ("LTDC_HSPolarity_AH", "LTDC_HSPOLARITY_AH"),
    ("LTDC_VSPolarity_AL", "LTDC_VSPOLARITY_AL"),
    ("LTDC_VSPolarity_AH", "LTDC_VSPOLARITY_AH"),
    ("LTDC_DEPolarity_AL", "LTDC_DEPOLARITY_AL"),
    ("LTDC_DEPolarity_AH", "LTDC_DEPOLARITY_AH"),
    ("LTDC_PCPolarity_IPC", "LTDC_PCPOLARITY_IPC"),
    ("LTDC_PCPolarity_IIPC", "LTDC_PCPOLARITY_IIPC"),
];

pub const FORMAT: Format = Format::new("From an STM32's LTDC settings", read).written_as(
    "ltdc",
    "An LTDC_InitTypeDef's fields, for the STM32 HAL",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    Library { words: &POSITIONS[0], constants: CONSTANTS, find }.read_c(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    let marks = ["HorizontalSync", "AccumulatedHBP", "LTDC_HorizontalSync"];
    let candidate = |record: Record<'a>| Candidate {
        name: program.function_at(record.at).unwrap_or(record.name()),
        ..Candidate::of(record, panel)
    };
    program.records(&marks).into_iter().map(candidate).collect()
}

fn panel(record: Record) -> Result<PartialPanel, InputError> {
    let source = record.program.source;
    let prefix = if record.has("LTDC_HorizontalSync") { "LTDC_" } else { "" };
    let [h, v] = each_count(POSITIONS, |field| record.required(&format!("{prefix}{field}")))?;
    let parts = |positions| {
        let remedy =
            "each of these fields includes the one before: sync, back porch, picture, total";
        let [(sync, place), back, active, front] = lengths_between(source, positions, remedy)?;
        Ok::<_, InputError>([active, front, (sync.saturating_add(1), place), back])
    };
    let no_clock = "the LTDC's settings do not hold the pixel clock, which a PLL makes";
    let no_clock = source.error(record.at..record.at + 1, no_clock);
    let mut partial = raster(source, source.stem(), Err(no_clock), [parts(h)?, parts(v)?])?;
    let flag = |signal: &str| record.optional(&format!("{prefix}{signal}Polarity"));
    partial.set_hsync(source, flag("HS")?.and_then(|flag| level(flag, Level::High)));
    partial.set_vsync(source, flag("VS")?.and_then(|flag| level(flag, Level::High)));
    partial.set_de(source, flag("DE")?.and_then(|flag| level(flag, Level::Low)));
    partial.set_edge(source, flag("PC")?.and_then(|flag| edge(flag, Edge::Rising)));
    Ok(partial)
}

fn write(panel: &Panel) -> Result<Written, InputError> {
    let timing = &panel.timing;
    let mut text = format!(
        "/* {} */\n/* Set the LTDC's clock to {}. DEPOLARITY_AL is DE high in the picture. */\n",
        remark::write(panel, &[Lacks::ExactClock, Lacks::AbsentSync]),
        timing.clock
    );
    let suffix = |is_set| if is_set { "AH" } else { "AL" };
    for (signal, suffix) in [
        ("HS", suffix(timing.hsync_active == Level::High)),
        ("VS", suffix(timing.vsync_active == Level::High)),
        ("DE", suffix(timing.de_active == Level::Low)),
        ("PC", if timing.sample_edge == Edge::Rising { "IIPC" } else { "IPC" }),
    ] {
        text += &format!("hltdc.Init.{signal}Polarity = LTDC_{signal}POLARITY_{suffix};\n");
    }
    for (fields, axis) in POSITIONS.into_iter().zip([timing.h, timing.v].map(remark::with_pulse)) {
        let ends = [axis.sync, axis.start(), axis.start() + axis.active, axis.total()];
        for (field, end) in fields.into_iter().zip(ends) {
            text += &format!("hltdc.Init.{field} = {};\n", end - 1);
        }
    }
    Ok(text.into())
}
