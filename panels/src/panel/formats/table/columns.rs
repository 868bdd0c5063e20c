//! Which of a row's numbers is the minimum, the typical value and the maximum.

use super::cell::{Unit, Value, is_unit};
use super::grid::{Cell, Heading, Separator};

/// How far, in characters, a value's middle may be from its heading's.
const MAX_MISALIGNMENT: usize = 3;

pub enum Numbers<'a> {
    /// Min, typ and max.
    InColumns([Option<&'a str>; 3]),
    /// One number, with nothing to tell its column by.
    Alone(&'a str),
    /// Several, and no telling which is which.
    Unclear,
}

/// A row that has numbers.
pub struct SplitRow<'a> {
    /// Its name and its symbol.
    pub label: String,
    pub numbers: Numbers<'a>,
    pub unit: Option<Unit>,
}

/// Gives `None` for a row with no number after its label.
pub fn split<'a>(heading: &Heading, cells: &[Cell<'a>]) -> Option<SplitRow<'a>> {
    let is_value = |cell: &Cell| Value::of(cell.text).is_some();
    let is_number = |cell: &Cell| matches!(Value::of(cell.text), Some(Value::Number(..)));
    // A row may start with its own number, or with one as in "1 horizontal line".
    let named = cells.iter().position(|cell| !is_value(cell))?;
    let mut numbers = (named..cells.len()).filter(|&index| is_number(&cells[index]));
    let first = numbers.find(|&index| {
        let is_label = cells[index].text == "1"
            && cells.get(index + 1).is_some_and(|next| {
                ["horizontal", "vertical"].iter().any(|word| next.text.eq_ignore_ascii_case(word))
            });
        !is_label
    })?;
    let start = first - cells[..first].iter().rev().take_while(|cell| is_value(cell)).count();
    let end = first + cells[first..].iter().take_while(|cell| is_value(cell)).count();
    let (mut label, run, after) = (&cells[..start], &cells[start..end], cells.get(end));

    let unit_is_first = heading.unit.is_some_and(|unit| unit < heading.columns[0].1);
    let unit_cell = match label {
        [rest @ .., last] if unit_is_first && is_unit(last.text) => {
            label = rest;
            Some(last)
        }
        // A column of conditions may come before that of the units.
        _ => after
            .into_iter()
            .chain(cells.iter().filter(|cell| Some(cell.position) == heading.unit))
            .find(|cell| cell.position >= run[0].position && is_unit(cell.text)),
    };
    let joined = run.iter().find_map(|cell| match Value::of(cell.text) {
        Some(Value::Number(_, unit)) => Unit::of(unit),
        _ => None,
    });
    let label = label.iter().map(|cell| cell.text).collect::<Vec<_>>().join(" ");
    let bracketed =
        label.split(['(', '[']).skip(1).filter_map(|text| Unit::of(text.split([')', ']']).next()?));
    let in_label =
        bracketed.filter(|unit| matches!(unit, Unit::Frequency(_) | Unit::Time(_))).last();
    let unit = joined.or(unit_cell.and_then(|cell| Unit::of(cell.text))).or(in_label);

    // A mistyped number would end the run early, and shift the others.
    let is_mistyped =
        |cell: &Cell| cell.text.contains(|c: char| c.is_ascii_digit()) && cell.text.len() < 8;
    let is_broken = after.is_some_and(|cell| !is_unit(cell.text) && is_mistyped(cell));
    let numbers =
        place(heading, run, unit_cell, is_broken || after.is_some_and(|_| unit.is_none()));
    Some(SplitRow { label, numbers, unit })
}

/// `may_go_on` is whether something other than a unit ends the run.
fn place<'a>(
    heading: &Heading,
    run: &[Cell<'a>],
    unit: Option<&Cell>,
    may_go_on: bool,
) -> Numbers<'a> {
    let number = |cell: &Cell<'a>| match Value::of(cell.text) {
        Some(Value::Number(digits, _)) => Some(digits),
        _ => None,
    };
    let columns = &heading.columns;
    let filled: Vec<_> = run.iter().filter(|cell| !cell.text.is_empty()).collect();
    let numbers: Vec<_> =
        run.iter().filter_map(|cell| Some((cell.position, number(cell)?))).collect();
    let by_position = |is_at: &dyn Fn(usize, usize) -> bool| {
        let column = |position| columns.iter().find(|(_, heading)| is_at(position, *heading));
        let placed = numbers.iter().map(|&(position, digits)| Some((column(position)?.0, digits)));
        placed.collect::<Option<Vec<_>>>()
    };
    // Merged cells shift a row, and its unit shows by how much.
    let by_unit = |heading_unit: usize, row_unit: usize| {
        by_position(&|at, column| at + heading_unit == column + row_unit)
    };
    let in_order = |cells: &[&Cell<'a>]| {
        let pairs = columns.iter().zip(cells);
        Some(pairs.filter_map(|((column, _), cell)| Some((*column, number(cell)?))).collect())
    };
    let (before, last_cells) = filled.split_at(filled.len().saturating_sub(columns.len()));
    let placed = match heading.separator {
        _ if columns.len() > 3 => None,
        Separator::Mark(_)
            if run.len() >= columns.len()
                && let Some((heading_unit, cell)) = heading.unit.zip(unit)
                && let Some(placed) = by_unit(heading_unit, cell.position) =>
        {
            Some(placed)
        }
        _ if filled.len() == columns.len() => in_order(&filled),
        // A dash may stand for the row's symbol, or for its conditions.
        _ if !before.is_empty()
            && heading.is_unit_next
            && unit.is_some()
            && before.iter().all(|cell| number(cell).is_none()) =>
        {
            in_order(last_cells)
        }
        Separator::Mark(_) if filled.len() < columns.len() && run.len() >= columns.len() => {
            let heading_unit = heading.unit.unwrap_or(columns[columns.len() - 1].1 + 1);
            let row_unit = unit.map(|cell| cell.position);
            row_unit
                .or(heading.is_stated.then_some(heading_unit))
                .and_then(|at| by_unit(heading_unit, at))
        }
        Separator::Spaces if heading.is_stated && is_aligned(heading, unit) => {
            by_position(&|at, column| at.abs_diff(column) <= MAX_MISALIGNMENT)
        }
        _ => None,
    };
    match (placed, &filled[..], &numbers[..]) {
        (Some(placed), ..) if placed.windows(2).all(|pair| pair[0].0 != pair[1].0) => {
            let in_column = |column| placed.iter().find(|(at, _)| *at == column).map(|(_, n)| *n);
            Numbers::InColumns([0, 1, 2].map(in_column))
        }
        (_, [_], [(_, digits)]) if !may_go_on => Numbers::Alone(digits),
        _ => Numbers::Unclear,
    }
}

/// Whether the text keeps the page's layout, so that a value stands under its heading.
fn is_aligned(heading: &Heading, unit: Option<&Cell>) -> bool {
    /// With single spaces, `Min.` and `Typ.` are five characters apart.
    const LEAST_PITCH: usize = 6;
    let is_spread = heading.columns.windows(2).all(|pair| pair[1].1 - pair[0].1 >= LEAST_PITCH);
    let is_under =
        |(cell, column): (&Cell, usize)| cell.position.abs_diff(column) <= MAX_MISALIGNMENT;
    is_spread && unit.zip(heading.unit).is_none_or(is_under)
}
