//! A datasheet's timing table: pasted from a PDF, or saved as CSV, TSV or Markdown.
//!
//! `grid` cuts the text into cells, `columns` tells min from typ and max, `names` recognises each row,
//! `rows` merges the tables, and `sums` makes the line and the frame.

mod cell;
mod columns;
mod grid;
mod names;
mod rows;
mod sums;

use self::names::{Direction, Part, Quantity, Signal};
use self::rows::{Merged, PARTS_OF_A_PERCENT, Sheet};
use self::sums::{Solved, solve, typical};
use super::common::{clock, hertz_of_period};
use super::format::{Format, Recognised};
use super::toml::{Gap, unfinished};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Limits, Range, SetupHold};
use crate::units::{Hertz, Picoseconds};

/// One timing of a file, as far as it could be read.
struct Reading<'a> {
    source: &'a Source,
    rows: Merged<'a>,
    /// The line that gave the picture's size, if the table lacks it.
    size_line: Option<&'a str>,
    axes: [Solved; 2],
    clock: Result<Hertz, InputError>,
    limits: Limits,
    unknown: Vec<&'a str>,
}

pub const FORMAT: Format =
    Format { with_gaps: Some(with_gaps), ..Format::new("From a datasheet's table", read) };

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    Some(Reading::new(source, choice)?.and_then(Reading::panel))
}

/// What a table gives as a panel file, with its gaps marked; `None` if it has no gap.
fn with_gaps(source: &Source, choice: &mut Choice) -> Option<String> {
    let Reading { rows, axes, clock, limits, .. } = Reading::new(source, choice)?.ok()?;
    if rows.faults.is_empty() && clock.is_ok() && axes.iter().all(|solved| solved.axis.is_ok()) {
        return None;
    }
    let describe = |error: &InputError| match error.line() {
        Some(line) => format!("{} (line {line})", error.message()),
        None => error.message().to_owned(),
    };
    let gaps = axes.each_ref().map(|solved| Gap {
        limits: solved.limits,
        active: solved.active,
        axis: solved.axis.as_ref().copied().map_err(describe),
    });
    let unread: Vec<_> = rows.faults.iter().map(describe).collect();
    Some(unfinished(
        source.stem(),
        clock.as_ref().copied().map_err(describe),
        &limits,
        gaps,
        &unread,
    ))
}

impl<'a> Reading<'a> {
    fn new(source: &'a Source, choice: &mut Choice) -> Option<Result<Self, InputError>> {
        let sheet = Sheet::read(source)?;
        let variants = sheet.variants(source);
        Some(choice.pick(variants.iter().map(|(name, _)| name), 0).map(|index| {
            let rows = sheet.merged(source, variants[index].1);
            let directions = [Direction::Horizontal, Direction::Vertical];
            let stated =
                directions.map(|way| typical(rows.get(Quantity::Count(way, Part::Active))));
            let size =
                stated.contains(&None).then(|| size_in_text(source.text(), stated)).flatten();
            let axes = [0, 1].map(|at| solve(source, &rows, directions[at], size.map(|s| s.0[at])));
            let (clock, clock_limits) = pixel_clock(source, &rows);
            let limits = Limits {
                clock: clock_limits,
                h: axes[0].limits,
                v: axes[1].limits,
                ..other_limits(&rows)
            };
            let (size_line, unknown) = (size.map(|(_, line)| line), sheet.unknown);
            Self { source, rows, size_line, axes, clock, limits, unknown }
        }))
    }

    fn panel(self) -> Result<PartialPanel, InputError> {
        let Self { source, rows, axes: [h, v], .. } = self;
        let line_numbers = |lines: &mut dyn Iterator<Item = &str>| {
            let numbers =
                lines.take(20).filter_map(|line| Some(source.line_of(line)?.0.to_string()));
            Some(numbers.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty())
        };
        let unknown = line_numbers(&mut self.unknown.into_iter());
        let unknown =
            unknown.map(|lines| format!("did not recognise the rows on these lines: {lines}"));
        let with_help = |error: InputError| {
            let error = unknown.iter().fold(error, |error, note| error.further_remedy(note));
            error.further_remedy(
                "`dotclock show FILE --format toml` writes what was found, with the gaps marked",
            )
        };
        let axes =
            rows.faults.first().cloned().map_or(Ok(()), Err).and_then(|()| Ok((h.axis?, v.axis?)));
        let (line, frame) = axes.map_err(with_help)?;
        let mut partial = PartialPanel::new(source.stem(), self.clock, line, frame);
        partial.panel.limits = self.limits;
        partial.cite(source, "size", self.size_line.unwrap_or_default());
        for row in &rows.cited {
            partial.cite(source, &row.quantity.name(), row.line);
        }
        let guessed =
            line_numbers(&mut rows.cited.iter().filter(|row| row.is_guessed).map(|row| row.line));
        let guessed =
            guessed.map(|lines| format!("took the only number on lines {lines} as typical"));
        partial.notes.extend(
            [h.notes, v.notes, rows.notes].into_iter().flatten().chain(guessed).chain(unknown),
        );
        Ok(partial)
    }
}

/// The clock to drive and its limits, from the frequency's row and, where that is silent, the period's.
fn pixel_clock(source: &Source, rows: &Merged) -> (Result<Hertz, InputError>, Range<Hertz>) {
    const PICOSECONDS_PER_SECOND: u64 = 1_000_000_000_000;
    /// Datasheets round a period to two or three digits.
    const MAX_DISAGREEMENT: f64 = 0.05;
    let stated = rows.get(Quantity::Clock).map(|hertz| hertz as u64);
    let periods = rows.get(Quantity::ClockPeriod).map(|period| period.max(1) as u64);
    let by_period = typical(periods).map(|period| hertz_of_period(period as i64) as u64);
    // Limits are rounded inwards, and only where they leave the typical value inside.
    let typ = typical(stated).or(by_period);
    let min = periods.max.map(|period| PICOSECONDS_PER_SECOND.div_ceil(period));
    let max = periods.min.map(|period| PICOSECONDS_PER_SECOND / period);
    let (min, max) = (min.map(|min| min.min(typ.unwrap_or(min))), max.max(max.and(typ)));
    let limits = Range { min: stated.min.or(min), typ, max: stated.max.or(max) };

    let line = rows.line(Quantity::Clock).or(rows.line(Quantity::ClockPeriod));
    let place = line.or(rows.cited.first().map(|row| row.line.trim())).unwrap_or_default();
    let driven = match (typ, by_period) {
        (Some(typ), Some(other)) if typ.abs_diff(other) as f64 > MAX_DISAGREEMENT * typ as f64 => {
            let message =
                format!("the clock's period makes {:.2}, not {}", Hertz(other), Hertz(typ));
            Err(source.error_at(place, message))
        }
        (Some(typ), _) => clock(source, place, Hertz(typ)),
        (None, _) if line.is_some() => {
            Err(source.error_at(place, "the pixel clock has no typical value"))
        }
        (None, _) => Err(source.error_at(place, "the table gives no pixel clock")),
    };
    (driven, limits.map(Hertz))
}

fn other_limits(rows: &Merged) -> Limits {
    let time = |picoseconds: i64| Picoseconds(picoseconds as u64);
    let [data, hs, vs, de] = [Signal::Data, Signal::Hs, Signal::Vs, Signal::De].map(|signal| {
        let least = |quantity| rows.get(quantity).min.map(time);
        SetupHold { setup: least(Quantity::Setup(signal)), hold: least(Quantity::Hold(signal)) }
    });
    Limits {
        duty_percent: rows.get(Quantity::Duty).map(|parts| parts as f64 / PARTS_OF_A_PERCENT),
        line_time: rows.get(Quantity::LineTime).map(time),
        refresh_hz: rows.get(Quantity::Refresh).map(|millihertz| millihertz as f64 / 1e3),
        vs_to_hs_clocks: rows.get(Quantity::VsToHs).map(|clocks| clocks as i32),
        vs_to_hs_end_clocks: rows.get(Quantity::VsToHsEnd).map(|clocks| clocks as u32),
        data,
        hs,
        vs,
        de,
        ..Limits::default()
    }
}

/// The size in a line such as `Resolution 640 (RGB) × 480`, if all that fit the table agree.
fn size_in_text(text: &str, stated: [Option<i64>; 2]) -> Option<([i64; 2], &str)> {
    let size = |line: &str| {
        let line = line.to_lowercase().replace('×', "x");
        ["resolution", "dot", "pixel", "rgb"].iter().find(|word| line.contains(**word))?;
        let asides = ["(rgb)", "(h)", "(v)", "(w)", "rgb"];
        let line = asides.iter().fold(line, |line, aside| line.replace(aside, ""));
        // A 3 between them counts the colours.
        let terms: Vec<_> =
            line.split(['x', '*']).map(str::trim).filter(|t| !["", "3"].contains(t)).collect();
        let is_apart = |c: char| !c.is_ascii_digit() && c != '.';
        terms.windows(2).find_map(|pair| {
            let (width, height) =
                (pair[0].rsplit(is_apart).next()?, pair[1].split(is_apart).next()?);
            Some([width.parse::<i64>().ok()?, height.parse().ok()?])
        })
    };
    let fits =
        |size: &[i64; 2]| size.iter().zip(stated).all(|(n, stated)| stated.is_none_or(|s| s == *n));
    let mut sizes = text.lines().filter_map(|line| Some((size(line).filter(fits)?, line)));
    let first = sizes.next()?;
    sizes.all(|(size, _)| size == first.0).then_some(first)
}
