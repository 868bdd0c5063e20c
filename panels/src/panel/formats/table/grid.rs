//! Text cut into tables, rows and cells, whatever separates them.

use super::cell::{Value, is_unit};

/// Longer lines are prose.
const MAX_CELLS: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// A tab, a bar, a semicolon or a comma, so that empty cells can be seen.
    Mark(char),
    Spaces,
    /// Some PDF viewers copy each cell to a line of its own.
    LineEnds,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    /// Its index in its row. With [`Separator::Spaces`], the character at its middle.
    pub position: usize,
}

/// Where the columns are.
#[derive(Clone)]
pub struct Heading {
    pub separator: Separator,
    /// From the left: 0 for min, 1 for typ or 2 for max, and the column's position.
    pub columns: Vec<(usize, usize)>,
    /// The position of the units' column.
    pub unit: Option<usize>,
    /// Whether the units' column comes straight after those of the numbers.
    pub is_unit_next: bool,
    /// Whether the heading is in the file. If not, the columns are min, typ and max.
    pub is_stated: bool,
}

pub struct Table<'a> {
    pub heading: Heading,
    /// The line that it starts with.
    pub start: &'a str,
    pub rows: Vec<(&'a str, Vec<Cell<'a>>)>,
}

/// The tables of `text`. Each runs from its heading to the next.
pub fn tables(text: &str) -> Vec<Table<'_>> {
    let lines: Vec<_> = records(text).filter(|line| !line.trim().is_empty()).collect();
    let mut headings: Vec<(usize, Heading)> = Vec::new();
    for index in 0..lines.len() {
        let follows_one = index > 0 && column_of(lines[index - 1]).is_some();
        let heading = heading_in(lines[index]).or_else(|| heading_down(&lines[index..]));
        headings.extend(heading.filter(|_| !follows_one).map(|heading| (index, heading)));
    }
    if headings.is_empty() && !lines.is_empty() {
        let is_common =
            |mark: &char| 2 * lines.iter().filter(|l| l.contains(*mark)).count() > lines.len();
        let separator =
            MARKS.into_iter().find(is_common).map_or(Separator::Spaces, Separator::Mark);
        let columns = vec![(0, 0), (1, 1), (2, 2)];
        headings.push((
            0,
            Heading { separator, columns, unit: None, is_unit_next: false, is_stated: false },
        ));
    }
    let ends = headings.iter().skip(1).map(|(start, _)| *start).chain([lines.len()]);
    let table = |((start, heading), end): (&(usize, Heading), usize)| {
        let body = &lines[start + usize::from(heading.is_stated)..end];
        let mut rows = match heading.separator {
            Separator::LineEnds => rows_down(body),
            separator => body.iter().map(|line| (*line, cells(line, separator))).collect(),
        };
        rows.retain(|(_, cells)| cells.len() <= MAX_CELLS);
        Table { heading: heading.clone(), start: lines[*start], rows }
    };
    headings.iter().zip(ends).map(table).collect()
}

const MARKS: [char; 4] = ['\t', '|', ';', ','];

/// The lines, but for the line ends inside a spreadsheet's quoted cell.
fn records(mut text: &str) -> impl Iterator<Item = &str> {
    const MAX_LINES_IN_CELL: usize = 4;
    std::iter::from_fn(move || {
        let mut ends = text.match_indices('\n').map(|(at, _)| at).chain([text.len()]);
        let first = ends.next().filter(|_| !text.is_empty())?;
        let is_open = |end: &usize| text[..*end].matches('"').count() % 2 == 1;
        let opens_cell =
            text[..first].rfind('"').is_some_and(|at| at == 0 || text[..at].ends_with(MARKS));
        let closed = || ends.take(MAX_LINES_IN_CELL).find(|end| !is_open(end));
        let end = (opens_cell && is_open(&first)).then(closed).flatten().unwrap_or(first);
        let record = &text[..end];
        text = text.get(end + 1..).unwrap_or_default();
        Some(record)
    })
}

fn cells(line: &str, separator: Separator) -> Vec<Cell<'_>> {
    let Separator::Mark(mark) = separator else {
        let cell = |text: &'_ str| {
            let start = text.as_ptr().addr() - line.as_ptr().addr();
            line[..start].chars().count() + text.chars().count() / 2
        };
        let words = line.split_whitespace().take(MAX_CELLS + 1);
        return words.map(|text| Cell { text, position: cell(text) }).collect();
    };
    let (mut is_quoted, mut at_start) = (false, true);
    let splits = |c: char| {
        // A quote that opens no cell is an inch mark.
        if c == '"' && (at_start || is_quoted) {
            is_quoted = !is_quoted;
            at_start = !is_quoted;
            return false;
        }
        let splits = c == mark && !is_quoted;
        at_start = splits || at_start && c == ' ';
        splits
    };
    let texts = line.split(splits).map(|text| text.trim().trim_matches(['"', '*', '`']).trim());
    let mut cells: Vec<_> =
        texts.enumerate().map(|(position, text)| Cell { text, position }).collect();
    while cells.len() > MAX_CELLS && cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
    cells
}

/// 0 for a heading such as `Min.`, 1 for `Typ.` and 2 for `Max.`.
fn column_of(text: &str) -> Option<usize> {
    const NAMES: [&[&str]; 3] = [
        &["min", "minimum", "最小", "最小值"],
        &["typ", "type", "typical", "nom", "nominal", "典型", "典型值"],
        &["max", "maximum", "最大", "最大值"],
    ];
    // A heading that spanned the three columns is repeated in each: `Values (Min.)`.
    let bracketed = text.trim().strip_suffix(')').and_then(|text| text.split_once('('));
    let word = bracketed.map_or(text, |(_, name)| name).trim().trim_end_matches('.');
    NAMES.iter().position(|names| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
}

fn heading_in(line: &str) -> Option<Heading> {
    let separators = MARKS.into_iter().filter(|mark| line.contains(*mark)).map(Separator::Mark);
    separators.chain([Separator::Spaces]).find_map(|separator| {
        let cells = cells(line, separator);
        let first = cells.iter().position(|cell| column_of(cell.text).is_some())?;
        let column = |cell: &Cell| Some((column_of(cell.text)?, cell.position));
        let filled = cells[first..].iter().filter(|cell| !cell.text.is_empty());
        let columns: Vec<_> = filled.clone().map_while(column).collect();
        let is_unit_heading = |cell: &&Cell| cell.text.to_ascii_lowercase().starts_with("unit");
        let unit = cells.iter().find(is_unit_heading).map(|cell| cell.position);
        let is_unit_next = filled.clone().nth(columns.len()).is_some_and(|it| is_unit_heading(&it));
        (columns.len() >= 2).then_some(Heading {
            separator,
            columns,
            unit,
            is_unit_next,
            is_stated: true,
        })
    })
}

fn heading_down(lines: &[&str]) -> Option<Heading> {
    let columns: Vec<_> = lines.iter().take(3).map_while(|line| column_of(line)).zip(0..).collect();
    let heading = Heading {
        separator: Separator::LineEnds,
        columns,
        unit: None,
        is_unit_next: false,
        is_stated: true,
    };
    Some(heading).filter(|heading| heading.columns.len() >= 2)
}

/// A row ends with the unit after its values, or before the next label.
fn rows_down<'a>(lines: &[&'a str]) -> Vec<(&'a str, Vec<Cell<'a>>)> {
    let mut rows = Vec::new();
    let mut row: Vec<Cell> = Vec::new();
    let is_heading = |line: &&&str| column_of(line).is_some() || line.trim().starts_with("Unit");
    for text in lines.iter().skip_while(is_heading).map(|line| line.trim()) {
        let after_value = row.last().is_some_and(|cell| Value::of(cell.text).is_some());
        let ends_row = after_value && Value::of(text).is_none();
        let next = (ends_row && !is_unit(text)).then_some(Cell { text, position: 0 });
        row.extend(next.is_none().then_some(Cell { text, position: 0 }));
        if ends_row {
            let cells = std::mem::replace(&mut row, next.into_iter().collect());
            rows.push((cells[0].text, cells));
        }
    }
    rows.extend(row.first().map(|first| first.text).map(|line| (line, row)));
    rows
}
