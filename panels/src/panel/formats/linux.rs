//! The structs of Linux and U-Boot: `drm_display_mode`, `display_timing` and `fb_videomode`, and the
//! `panel_desc` that points at one.

use super::common::{
    Placed, Written, each_count, hertz_of_period, identifier, lengths_between, level,
    not_progressive, raster,
};
use super::firmware::{Candidate, Library};
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::c::{Expression, Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level, Panel, Range};
use crate::units::Hertz;

const MODE_POSITIONS: [[&str; 4]; 2] = [
    ["hdisplay", "hsync_start", "hsync_end", "htotal"],
    ["vdisplay", "vsync_start", "vsync_end", "vtotal"],
];
const TIMING_COUNTS: [[&str; 4]; 2] = [
    ["hactive", "hfront_porch", "hsync_len", "hback_porch"],
    ["vactive", "vfront_porch", "vsync_len", "vback_porch"],
];
const FB_COUNTS: [[&str; 4]; 2] = [
    ["xres", "right_margin", "hsync_len", "left_margin"],
    ["yres", "lower_margin", "vsync_len", "upper_margin"],
];

/// The fields of `fb_videomode` in their order, for an initialiser that does not name them.
const FB_FIELDS: &str = "name refresh xres yres pixclock left_margin right_margin upper_margin \
    lower_margin hsync_len vsync_len sync vmode";

/// From drm_mode.h, drm_connector.h, display_timing.h and fb.h.
const CONSTANTS: &[(&str, &str)] = &[
    ("DRM_MODE_FLAG_PHSYNC", "BIT(0)"),
    ("DRM_MODE_FLAG_NHSYNC", "BIT(1)"),
    ("DRM_MODE_FLAG_PVSYNC", "BIT(2)"),
    ("DRM_MODE_FLAG_NVSYNC", "BIT(3)"),
    ("DRM_MODE_FLAG_INTERLACE", "BIT(4)"),
    ("DRM_MODE_FLAG_DBLSCAN", "BIT(5)"),
    ("DRM_MODE_FLAG_DBLCLK", "BIT(12)"),
    ("DRM_BUS_FLAG_DE_LOW", "BIT(0)"),
    ("DRM_BUS_FLAG_DE_HIGH", "BIT(1)"),
    ("DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE", "BIT(2)"),
    ("DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE", "BIT(2)"),
    ("DRM_BUS_FLAG_PIXDATA_POSEDGE", "BIT(2)"),
    ("DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE", "BIT(3)"),
    ("DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE", "BIT(3)"),
    ("DRM_BUS_FLAG_PIXDATA_NEGEDGE", "BIT(3)"),
    ("DRM_BUS_FLAG_DATA_MSB_TO_LSB", "BIT(4)"),
    ("DRM_BUS_FLAG_DATA_LSB_TO_MSB", "BIT(5)"),
    ("DRM_BUS_FLAG_SYNC_DRIVE_POSEDGE", "BIT(6)"),
    ("DRM_BUS_FLAG_SYNC_SAMPLE_NEGEDGE", "BIT(6)"),
    ("DRM_BUS_FLAG_SYNC_DRIVE_NEGEDGE", "BIT(7)"),
    ("DRM_BUS_FLAG_SYNC_SAMPLE_POSEDGE", "BIT(7)"),
    ("DRM_BUS_FLAG_SHARP_SIGNALS", "BIT(8)"),
    ("DISPLAY_FLAGS_HSYNC_LOW", "BIT(0)"),
    ("DISPLAY_FLAGS_HSYNC_HIGH", "BIT(1)"),
    ("DISPLAY_FLAGS_VSYNC_LOW", "BIT(2)"),
    ("DISPLAY_FLAGS_VSYNC_HIGH", "BIT(3)"),
    ("DISPLAY_FLAGS_DE_LOW", "BIT(4)"),
    ("DISPLAY_FLAGS_DE_HIGH", "BIT(5)"),
    ("DISPLAY_FLAGS_PIXDATA_POSEDGE", "BIT(6)"),
    ("DISPLAY_FLAGS_PIXDATA_NEGEDGE", "BIT(7)"),
    ("DISPLAY_FLAGS_INTERLACED", "BIT(8)"),
    ("DISPLAY_FLAGS_DOUBLESCAN", "BIT(9)"),
    ("DISPLAY_FLAGS_DOUBLECLK", "BIT(10)"),
    ("DISPLAY_FLAGS_SYNC_POSEDGE", "BIT(11)"),
    ("DISPLAY_FLAGS_SYNC_NEGEDGE", "BIT(12)"),
    ("FB_SYNC_HOR_HIGH_ACT", "1"),
    ("FB_SYNC_VERT_HIGH_ACT", "2"),
    ("FB_SYNC_EXT", "4"),
    ("FB_SYNC_COMP_HIGH_ACT", "8"),
    ("FB_SYNC_BROADCAST", "16"),
    ("FB_VMODE_NONINTERLACED", "0"),
    ("FB_VMODE_INTERLACED", "1"),
    ("FB_VMODE_DOUBLE", "2"),
    ("KHZ2PICOS(kilohertz)", "(1000000000 / (kilohertz))"),
];

pub const FORMAT: Format = Format::new("From Linux or U-Boot source", read).written_as(
    "drm",
    "A drm_display_mode for Linux",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let words = &["hsync_start", "htotal", "hsync_len", "hfront_porch", "fb_videomode"];
    Library { words, constants: CONSTANTS, find }.read_c(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    let mut found = Vec::new();
    type Read = fn(Record) -> Result<PartialPanel, InputError>;
    let kinds: [(&[&str], Read); 3] = [
        (&["hsync_start", "htotal"], drm_display_mode),
        (&["hfront_porch", "hfront_porch.typ", "hback_porch"], display_timing),
        (&["left_margin", "right_margin"], |record| {
            fb_videomode(record.program, record.at, |field| record.expression(field))
        }),
    ];
    for (marks, read) in kinds {
        for record in program.records(marks) {
            let words = |field| {
                let value = record.expression(field).ok().flatten();
                value.into_iter().flat_map(|value| program.words(value))
            };
            // Drivers also copy these fields from one struct to another, which states no timing.
            if !marks.iter().flat_map(|mark| words(mark)).any(|word| word == "->") {
                let name = words("name").find_map(unquoted).unwrap_or(record.name());
                found.push(Candidate { name, ..Candidate::of(record, read) });
            }
        }
    }
    let by_position = program.lists().filter_map(|(path, list, mut declaration)| {
        declaration.find(|word| *word == "fb_videomode")?;
        let items = program.list(&list).filter(|items| items.len() > 8)?;
        let first = program.words(items[0].clone()).next().filter(|first| !".{".contains(first))?;
        let name = unquoted(first).unwrap_or(path);
        let at = program.span(&list).start;
        let read = move || {
            let unbroken = program.check_unbroken("the order of the fields", &list);
            unbroken.map_err(|fault| fault.into_error(program.source))?;
            let position = |field: &str| FB_FIELDS.split_whitespace().position(|f| f == field);
            fb_videomode(program, at, |field| {
                Ok(position(field).and_then(|at| items.get(at)).cloned())
            })
        };
        Some(Candidate { name, at, read: Box::new(read) })
    });
    found.extend(by_position.take(Program::MAX_TIMINGS));
    found
}

fn unquoted(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"')
}

/// Reads a pair of flag bits, of which at most one is set: `first` is the number of the lower.
fn either<'a, T>(
    source: &Source,
    flags: Option<Placed<'a, i64>>,
    first: u32,
    [if_first, if_second]: [T; 2],
) -> Result<Option<Placed<'a, T>>, InputError> {
    let Some((flags, place)) = flags else { return Ok(None) };
    match flags >> first & 0b11 {
        0b00 => Ok(None),
        0b01 => Ok(Some((if_first, place))),
        0b10 => Ok(Some((if_second, place))),
        _ => {
            Err(source.error_at(place, "two of these flags contradict").remedy("keep one of them"))
        }
    }
}

/// Refuses a timing that has one of the bits for interlace, doublescan and a doubled clock.
fn check_progressive(
    source: &Source,
    flags: Option<Placed<i64>>,
    bits: &[u32],
) -> Result<(), InputError> {
    let (flags, place) = flags.unwrap_or_default();
    let mut scans = ["interlaced", "doublescan", "double-clocked"].into_iter().zip(bits);
    let refused = scans.find(|(_, bit)| flags >> **bit & 1 == 1);
    refused.map_or(Ok(()), |(scan, _)| Err(not_progressive(source, place, scan)))
}

/// The bits that drive the data on the rising and on the falling edge.
const SAMPLING_EDGES: [Edge; 2] = [Edge::Falling, Edge::Rising];
const LOW_THEN_HIGH: [Level; 2] = [Level::Low, Level::High];

fn drm_display_mode(record: Record) -> Result<PartialPanel, InputError> {
    let source = record.program.source;
    let [h, v] = each_count(MODE_POSITIONS, |field| record.required(field))?;
    let remedy = "these fields are positions, not widths: display, sync start, sync end, total";
    let parts = [lengths_between(source, h, remedy)?, lengths_between(source, v, remedy)?];
    let hertz = record.required("clock").map(|(khz, place)| (khz.saturating_mul(1_000), place));
    let mut partial = raster(source, source.stem(), hertz, parts)?;
    let flags = record.optional("flags")?;
    check_progressive(source, flags, &[4, 5, 12])?;
    partial.set_hsync(source, either(source, flags, 0, [Level::High, Level::Low])?);
    partial.set_vsync(source, either(source, flags, 2, [Level::High, Level::Low])?);
    add_panel_desc(record, &mut partial)?;
    Ok(partial)
}

/// A `timing_entry`: its typical value, and its limits. Some in Linux run from high to low.
fn timing_entry<'a>(
    record: Record<'a>,
    field: &str,
) -> Result<(Placed<'a, i64>, Range<u32>), InputError> {
    let program = record.program;
    let member = |name| record.optional(&format!("{field}.{name}"));
    let (first, typ, last) = match (member("typ")?, record.expression(field)?) {
        (Some(typ), _) => (member("min")?, typ, member("max")?),
        (None, None) => return Err(record.missing(field)),
        (None, Some(entry)) => match program.list(&entry).as_deref() {
            // A `videomode` has the same fields, with one value each.
            None => (None, program.read(&entry)?, None),
            Some([min, typ, max]) => {
                (Some(program.read(min)?), program.read(typ)?, Some(program.read(max)?))
            }
            Some(items) => {
                let message = format!("`{field}` has {} values, not 3", items.len());
                let error = program.source.error(program.span(&entry), message);
                return Err(error.remedy("write `{ min, typ, max }`"));
            }
        },
    };
    // A limit of 0 stands for one that is not known.
    let limit = |end: Option<Placed<i64>>| u32::try_from(end?.0).ok().filter(|&limit| limit > 0);
    let (min, max) = match (limit(first), limit(last)) {
        (Some(first), Some(last)) => (Some(first.min(last)), Some(first.max(last))),
        ends => ends,
    };
    Ok((typ, Range { min, typ: typ.0.try_into().ok(), max }))
}

fn display_timing(record: Record) -> Result<PartialPanel, InputError> {
    let source = record.program.source;
    let mut ranges = Vec::new();
    let parts = each_count(TIMING_COUNTS, |field| {
        timing_entry(record, field).inspect(|(_, range)| ranges.push(*range)).map(|(typ, _)| typ)
    })?;
    let clock = timing_entry(record, "pixelclock");
    let clock_limits = clock.as_ref().map(|(_, range)| *range).unwrap_or_default();
    let mut partial = raster(source, source.stem(), clock.map(|(typ, _)| typ), parts)?;
    let limits = &mut partial.panel.limits;
    limits.clock = clock_limits.map(|hertz| Hertz(hertz.into()));
    for (axis, ranges) in [&mut limits.h, &mut limits.v].into_iter().zip(ranges.chunks(4)) {
        (axis.front, axis.sync, axis.back) = (ranges[1], ranges[2], ranges[3]);
    }
    let flags = record.optional("flags")?;
    check_progressive(source, flags, &[8, 9, 10])?;
    partial.set_hsync(source, either(source, flags, 0, LOW_THEN_HIGH)?);
    partial.set_vsync(source, either(source, flags, 2, LOW_THEN_HIGH)?);
    partial.set_de(source, either(source, flags, 4, LOW_THEN_HIGH)?);
    partial.set_edge(source, either(source, flags, 6, SAMPLING_EDGES)?);
    add_panel_desc(record, &mut partial)?;
    Ok(partial)
}

/// Adds DE's level, the edge and the colour bits from the `panel_desc` that points at `timing`.
fn add_panel_desc(timing: Record, partial: &mut PartialPanel) -> Result<(), InputError> {
    let (program, source) = (timing.program, timing.program.source);
    let pointers = ["modes", "timings", "mode", "display_mode", "display_modes"];
    let points_at_it = |desc: &Record| {
        let targets = pointers.iter().filter_map(|field| desc.expression(field).ok().flatten());
        targets.flat_map(|target| program.words(target)).any(|word| word == timing.name())
    };
    let Some(desc) = program.records(&pointers).into_iter().find(points_at_it) else {
        return Ok(());
    };
    let flags = desc.optional("bus_flags")?;
    if partial.de_active.is_none() {
        partial.set_de(source, either(source, flags, 0, LOW_THEN_HIGH)?);
    }
    if partial.sample_edge.is_none() {
        partial.set_edge(source, either(source, flags, 2, SAMPLING_EDGES)?);
    }
    if let Some((per_colour @ (6 | 8), place)) = desc.optional("bpc")? {
        partial.bits = Some(3 * per_colour as u32);
        partial.cite(source, "colour bits", place);
    }
    Ok(())
}

/// `field` finds each field, by its name or its position.
fn fb_videomode(
    program: &Program,
    at: usize,
    field: impl Fn(&str) -> Result<Option<Expression>, InputError>,
) -> Result<PartialPanel, InputError> {
    let source = program.source;
    let optional = |name: &str| field(name)?.map(|value| program.read(&value)).transpose();
    let required = |name: &str| {
        optional(name)?.ok_or_else(|| {
            let error = source.error(at..at + 1, format!("this mode does not set `{name}`"));
            error.remedy(format!("paste the whole mode, or set `{name}` in it"))
        })
    };
    let parts = each_count(FB_COUNTS, required)?;
    // Some drivers keep hertz here. As a period, that would be a clock below 1 MHz.
    let period = required("pixclock");
    let in_hertz = period.as_ref().is_ok_and(|(period, _)| *period > 1_000_000);
    let hertz = period.map(|(n, place)| (if in_hertz { n } else { hertz_of_period(n) }, place));
    let mut partial = raster(source, source.stem(), hertz, parts)?;
    if in_hertz {
        partial.notes.push("took pixclock as hertz: it is too long for a period in ps".to_owned());
    }
    check_progressive(source, optional("vmode")?, &[0, 1])?;
    if let Some((sync, place)) = optional("sync")? {
        partial.set_hsync(source, level((sync & 1, place), Level::High));
        partial.set_vsync(source, level((sync & 2, place), Level::High));
    }
    Ok(partial)
}

fn write(panel: &Panel) -> Result<Written, InputError> {
    let timing = &panel.timing;
    let kilohertz = (timing.clock.0 + 500) / 1_000;
    let mut lacks = vec![Lacks::DeLevel, Lacks::Edge];
    lacks.extend((kilohertz * 1_000 != timing.clock.0).then_some(Lacks::ExactClock));
    let mut text = format!(
        "/* {} */\nstatic const struct drm_display_mode {}_mode = {{\n\t.clock = {kilohertz},\n",
        remark::write(panel, &lacks),
        identifier(&panel.name)
    );
    for (fields, axis) in MODE_POSITIONS.into_iter().zip([timing.h, timing.v]) {
        let axis = remark::without_overlap(axis);
        let terms = [axis.active, axis.front, axis.sync, axis.back.unsigned_abs()];
        let terms = terms.map(|term| term.to_string());
        for (index, field) in fields.into_iter().enumerate() {
            text += &format!("\t.{field} = {},\n", terms[..=index].join(" + "));
        }
    }
    let [hs, vs] = [timing.hsync_active, timing.vsync_active]
        .map(|level| if level == Level::High { 'P' } else { 'N' });
    text += &format!("\t.flags = DRM_MODE_FLAG_{hs}HSYNC | DRM_MODE_FLAG_{vs}VSYNC,\n}};\n");
    Ok(text.into())
}
