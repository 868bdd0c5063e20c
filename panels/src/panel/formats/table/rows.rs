//! A file's timing rows as numbers, and the timings that they make together.

use std::collections::BTreeMap;

use super::cell::Unit;
use super::columns::{Numbers, SplitRow, split};
use super::grid::{Table, tables};
use super::names::{Label, Part, Quantity};
use crate::input::{InputError, Source, ValueError};
use crate::panel::Range;
use crate::units::{Hertz, Picoseconds};

/// Far more than a datasheet has. Each message about a row costs a pass over the file.
const MAX_ROWS: usize = 400;

/// A duty cycle is kept in these parts of a percent.
pub const PARTS_OF_A_PERCENT: f64 = 1_000.0;

/// One row. Counts are in clocks or lines, frequencies in hertz and times in picoseconds.
#[derive(Clone)]
pub struct Row<'a> {
    pub quantity: Quantity,
    pub line: &'a str,
    pub values: Result<Range<i64>, ValueError>,
    /// Whether its one number had no column, and was taken as typical.
    pub is_guessed: bool,
    standard: Option<&'static str>,
    /// The index of its table.
    table: usize,
}

/// All that was recognised in a file.
pub struct Sheet<'a> {
    rows: Vec<Row<'a>>,
    table_starts: Vec<&'a str>,
    /// Rows in clocks or lines that were not recognised, in tables where others were.
    pub unknown: Vec<&'a str>,
}

/// One timing's rows, each merged from all the tables that state it.
#[derive(Default)]
pub struct Merged<'a> {
    pub rows: BTreeMap<Quantity, Range<i64>>,
    pub cited: Vec<Row<'a>>,
    pub faults: Vec<InputError>,
    pub notes: Vec<String>,
    /// Whether two tables differ in a typical value.
    has_rival_tables: bool,
}

/// Which rows make one timing.
#[derive(Clone, Copy, Default)]
pub struct Variant {
    standard: Option<&'static str>,
    table: Option<usize>,
}

impl Row<'_> {
    fn makes_raster(&self) -> bool {
        matches!(self.quantity, Quantity::Count(..) | Quantity::Clock | Quantity::ClockPeriod)
    }
}

impl<'a> Sheet<'a> {
    /// Gives `None` for a file with too few timing rows to be a timing table.
    pub fn read(source: &'a Source) -> Option<Self> {
        let tables = tables(source.text());
        let table_starts = tables.iter().map(|table| table.start).collect();
        let mut sheet = Self { rows: Vec::new(), table_starts, unknown: Vec::new() };
        tables.iter().enumerate().for_each(|(index, table)| sheet.add(index, table));
        sheet.rows.truncate(MAX_ROWS);
        let counts = sheet.rows.iter().filter(|row| matches!(row.quantity, Quantity::Count(..)));
        let least = if tables.first()?.heading.is_stated { 2 } else { 4 };
        (counts.count() >= least).then_some(sheet)
    }

    fn add(&mut self, index: usize, table: &Table<'a>) {
        let (mut group, mut unit_above, mut quantity_above) = (None, None, None);
        let (rows_before, mut unknown) = (self.rows.len(), Vec::new());
        for (line, cells) in &table.rows {
            let Some(SplitRow { label, numbers, unit }) = split(&table.heading, cells) else {
                let texts: Vec<_> = cells.iter().map(|cell| cell.text).collect();
                let label = texts.join(" ");
                if label.contains(char::is_alphabetic) {
                    group = Label::new(&label).as_title();
                }
                continue;
            };
            let label = Label::new(&label);
            let quantity = match label.continues() {
                true => quantity_above,
                false => label.quantity(unit, group),
            };
            // A spreadsheet leaves the lower rows of a merged cell empty.
            let is_time = matches!(quantity, Some(Quantity::Setup(_) | Quantity::Hold(_)));
            let unit = unit.or(unit_above.filter(|_| is_time));
            group = label.direction().or(group.filter(|_| quantity.is_some()));
            (unit_above, quantity_above) = (unit, quantity);
            let Some(quantity) = quantity else {
                unknown.extend(
                    matches!(unit, Some(Unit::Clocks | Unit::Lines | Unit::Pixels))
                        .then_some(*line),
                );
                continue;
            };
            let is_size = matches!(quantity, Quantity::Count(_, Part::Active));
            let is_guessed = matches!(numbers, Numbers::Alone(_))
                && table.heading.is_stated
                && !is_size
                && !is_time;
            let (values, standard) = (values(quantity, &numbers, unit), label.standard());
            self.rows.push(Row { quantity, line, values, is_guessed, standard, table: index });
        }
        if self.rows[rows_before..].iter().any(Row::makes_raster) {
            self.unknown.extend(unknown);
        }
    }

    /// The timings to choose from, with their names: one for each standard, and for each table if
    /// the tables disagree.
    pub fn variants(&self, source: &Source) -> Vec<(String, Variant)> {
        let is_stated = |standard: &_| self.rows.iter().any(|row| row.standard == *standard);
        let mut standards: Vec<_> =
            [Some("NTSC"), Some("PAL")].into_iter().filter(is_stated).collect();
        standards.extend(standards.is_empty().then_some(None));
        let mut variants = Vec::new();
        let has_several =
            (0..self.table_starts.len()).filter(|&it| self.has_timing(it)).count() > 1;
        for standard in standards {
            let whole = Variant { standard, table: None };
            if !has_several || !self.merged(source, whole).has_rival_tables {
                variants.push((standard.unwrap_or(source.stem()).to_owned(), whole));
                continue;
            }
            for (table, start) in self.table_starts.iter().enumerate() {
                if self.has_timing(table) {
                    let line = source.line_of(start).map_or(0, |(line, _)| line);
                    let name = format!("{} line {line}", standard.unwrap_or_default());
                    variants.push((name, Variant { standard, table: Some(table) }));
                }
            }
        }
        variants
    }

    /// Whether a table has a timing of its own. The others add to each of those that do.
    fn has_timing(&self, table: usize) -> bool {
        let is_whole =
            |row: &Row| matches!(row.quantity, Quantity::Count(_, Part::Total | Part::Active));
        self.rows.iter().any(|row| row.table == table && is_whole(row))
    }

    pub fn merged(&self, source: &Source, variant: Variant) -> Merged<'a> {
        let belongs = |row: &&Row| {
            (row.standard.is_none() || row.standard == variant.standard)
                && variant
                    .table
                    .is_none_or(|table| row.table == table || !self.has_timing(row.table))
        };
        let mut merged = Merged::default();
        self.rows.iter().filter(belongs).for_each(|row| merged.add(source, row));
        merged
    }
}

impl<'a> Merged<'a> {
    fn add(&mut self, source: &Source, row: &Row<'a>) {
        let line_of = |row: &Row| source.line_of(row.line).map_or(0, |(line, _)| line);
        let earlier = self.cited.iter().find(|earlier| earlier.quantity == row.quantity);
        let merged =
            row.values.clone().and_then(|new| match (earlier, self.rows.get(&row.quantity)) {
                (Some(earlier), Some(&old)) if old != new => {
                    let (name, line) = (row.quantity.name(), line_of(earlier));
                    let Some(merged) = tightest(old, new) else {
                        self.has_rival_tables |= row.makes_raster() && earlier.table != row.table;
                        let message = format!("this disagrees with the {name} on line {line}");
                        return Err(ValueError::new(message, "keep only the row that applies"));
                    };
                    let differ = |a: Option<i64>, b| a.zip(b).is_some_and(|(a, b)| a != b);
                    if differ(old.min, new.min) || differ(old.max, new.max) {
                        let other = line_of(row);
                        self.notes
                            .push(format!("took the tighter {name} of lines {line} and {other}"));
                    }
                    Ok(merged)
                }
                _ => Ok(new),
            });
        match merged {
            Ok(values) => {
                self.rows.insert(row.quantity, values);
                self.cited.push(row.clone());
            }
            Err(error) if row.makes_raster() => {
                self.faults.push(source.error_at(row.line.trim(), error))
            }
            Err(error) => self.notes.push(format!("ignored line {}: {error}", line_of(row))),
        }
    }

    pub fn get(&self, quantity: Quantity) -> Range<i64> {
        self.rows.get(&quantity).copied().unwrap_or_default()
    }

    /// The line that first states `quantity`.
    pub fn line(&self, quantity: Quantity) -> Option<&'a str> {
        self.cited.iter().find(|row| row.quantity == quantity).map(|row| row.line.trim())
    }
}

/// What satisfies both rows, unless they contradict each other.
fn tightest(a: Range<i64>, b: Range<i64>) -> Option<Range<i64>> {
    let max = a.max.into_iter().chain(b.max).min();
    let both = Range { min: a.min.max(b.min), typ: a.typ.or(b.typ), max };
    let agree =
        a.typ.zip(b.typ).is_none_or(|(a, b)| a == b) && both.min.is_none_or(|min| both.allows(min));
    agree.then_some(both)
}

fn values(
    quantity: Quantity,
    numbers: &Numbers,
    unit: Option<Unit>,
) -> Result<Range<i64>, ValueError> {
    let columns = match numbers {
        Numbers::InColumns(columns) => *columns,
        Numbers::Alone(number) => [None, Some(*number), None],
        Numbers::Unclear => {
            return Err(ValueError::new(
                "it is not clear which of this row's numbers is the min, the typ and the max",
                "give it one cell for each column, with `-` for an empty one",
            ));
        }
    };
    let [min, typ, max] =
        columns.map(|digits| digits.map(|d| value(quantity, d, unit)).transpose());
    let (min, typ, max) = (min?, typ?, max?);
    if ![min, typ, max].into_iter().flatten().is_sorted() {
        let remedy = "check it against the datasheet: min, typ and max must not fall";
        return Err(ValueError::new("this row's numbers are out of order", remedy));
    }
    Ok(match quantity {
        // A merged cell may put the size in any column.
        Quantity::Count(_, Part::Active) if typ.is_none() && (min.is_none() || max.is_none()) => {
            Range { typ: min.or(max), ..Range::default() }
        }
        Quantity::Setup(_) | Quantity::Hold(_) => Range { min: min.or(typ), ..Range::default() },
        _ => Range { min, typ, max },
    })
}

fn value(quantity: Quantity, digits: &str, unit: Option<Unit>) -> Result<i64, ValueError> {
    let invalid = |kind: &str| {
        ValueError::new(format!("`{digits}` is not {kind}"), "correct it, and check the row's unit")
    };
    let (value, sensible) = match (quantity, unit) {
        (Quantity::Count(..), _) => (count(digits), 0..=1 << 20),
        (Quantity::VsToHs, _) => (count(digits), -4096..=4096),
        (Quantity::VsToHsEnd, _) => (count(digits), 0..=4096),
        (Quantity::Duty, _) => {
            let percent = digits.replace(',', ".").parse::<f64>().ok();
            (percent.map(|percent| (percent * PARTS_OF_A_PERCENT).round() as i64), 1_000..=99_000)
        }
        (_, Some(Unit::Frequency(unit))) => {
            let most = if quantity == Quantity::Refresh { 1_000 } else { 1_000_000_000 };
            // A frame rate keeps its decimals as thousandths.
            let (unit, scale) =
                if quantity == Quantity::Refresh { ("kHz", 1_000) } else { (unit, 1) };
            (format!("{digits} {unit}").parse::<Hertz>()?.0.try_into().ok(), 1..=most * scale)
        }
        (_, Some(Unit::Time(unit))) => {
            let most = if quantity == Quantity::LineTime { 100_000_000_000 } else { 1_000_000 };
            (format!("{digits} {unit}").parse::<Picoseconds>()?.0.try_into().ok(), 0..=most)
        }
        _ => return Err(ValueError::new("this row has no unit", "add it after the numbers")),
    };
    value.filter(|value| sensible.contains(value)).ok_or_else(|| match quantity {
        Quantity::Count(..) => invalid("a whole number of clocks or lines"),
        _ => invalid(&format!("a sensible {}", quantity.name())),
    })
}

/// A whole number, as a spreadsheet may spell it: `1,056`, `1 056` or `1056.00`.
fn count(digits: &str) -> Option<i64> {
    let endings = [".0", ".00", ",0", ",00"];
    let digits = endings.iter().find_map(|ending| digits.strip_suffix(ending)).unwrap_or(digits);
    let groups: Vec<_> = digits.split([',', '.', ' ', '\'']).collect();
    // `2.000` is as likely to be 2, and no count in the thousands starts above 4.
    let is_grouped = |rest: &[&str]| rest.len() == 1 && rest[0].len() == 3 && rest[0] != "000";
    (groups.len() == 1 || groups[0].len() == 1 && is_grouped(&groups[1..]))
        .then(|| groups.concat().replace('−', "-").parse().ok())?
}
