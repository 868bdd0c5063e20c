//! A start-up kept as a table. Each usual layout is tried, and only one that fits to the end counts.
//!
//! ```text
//! 0xE0, 1, 0x01,  DELAY, 10,         a count after the command, and a marker for a delay
//! 0xE0, 1 + 0x80, 0x01, 10,          a flag in the count for a delay after the parameters
//! 2, 0xE0, 0x01,                     a count, with the command, before it
//! -1, 0xE0, 0x01,  -2, 10,  -3       fbtft's markers for a command, a delay and the end
//! { 0xE0, { 0x01 }, 1, 10 },         a struct for each command, with an optional delay
//! ```

use super::step::{LCD_MODE, MAX_TABLE_ITEMS, Sequence, Step, Word, evaluate_all, is_delay_name};
use crate::c::{Expression, Program};
use crate::units::Picoseconds;

const MILLISECOND: Picoseconds = Picoseconds::from_ms(1);
const DELAY_FLAG: i64 = 0x80;

/// No SSD1963 command has these opcodes, so drivers mark a delay or the end with them.
const MARKERS: [i64; 3] = [0x7F, 0xFE, 0xFF];

struct Item {
    at: usize,
    value: Word,
    /// Whether it has a name like `TFTLCD_DELAY8`, which may come from another header.
    names_delay: bool,
}

type Layout = fn(&[Item]) -> Option<Vec<Step>>;

const LAYOUTS: [Layout; 4] = [
    count_after_command,
    // Adafruit's tables start with their number of commands.
    |items| count_after_command(items.get(1..)?),
    count_before_command,
    negative_markers,
];

pub fn find<'a>(program: &'a Program<'a>) -> impl Iterator<Item = Sequence<'a>> {
    program.lists().filter_map(|(name, list, _)| {
        let items =
            program.list(&list).filter(|items| (3..MAX_TABLE_ITEMS).contains(&items.len()))?;
        let at = program.span(&list).start;
        let sequence = |mut steps: Vec<Step>| {
            let doubt = program.check_unbroken("this table", &list).err();
            steps.iter_mut().for_each(|step| step.doubt.clone_from(&doubt));
            Some(Sequence { name, at, steps, passed_over: Vec::new() })
                .filter(Sequence::is_for_an_ssd1963)
        };
        if program.list(&items[0]).is_some() {
            return sequence(structs(program, &items)?);
        }
        let item = |expression: &Expression| Item {
            at: program.span(expression).start,
            value: program.evaluate(expression),
            names_delay: program.words(expression.clone()).any(is_delay_name),
        };
        let items: Vec<_> = items.iter().map(item).collect();
        items.iter().find(|item| item.number() == Some(LCD_MODE.into()))?;
        LAYOUTS.iter().find_map(|layout| sequence(layout(&items)?))
    })
}

impl Item {
    fn number(&self) -> Option<i64> {
        self.value.as_ref().ok().copied()
    }

    fn is_marker(&self) -> bool {
        self.number().map_or(self.names_delay, |number| MARKERS.contains(&number))
    }

    fn command(&self, parameters: &[Item]) -> Step {
        let parameters = parameters.iter().map(|item| item.value.clone()).collect();
        Step::command(self.at, self.value.clone(), parameters)
    }

    fn delay(&self) -> Step {
        Step::delay(self.at, self.value.clone(), MILLISECOND)
    }
}

fn is_end(items: &[Item]) -> bool {
    items.len() <= 2 && items.iter().all(|item| matches!(item.number(), Some(0 | 0xFF)))
}

fn count_after_command(mut items: &[Item]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    while !is_end(items) {
        let [first, second] = items.split_off(..2)? else { return None };
        if first.is_marker() {
            steps.push(second.delay());
            continue;
        }
        let count = second.number().filter(|count| (0..=0xFF).contains(count))?;
        steps.push(first.command(items.split_off(..(count & !DELAY_FLAG) as usize)?));
        if count & DELAY_FLAG != 0 {
            steps.push(items.split_off_first()?.delay());
        }
    }
    Some(steps)
}

fn count_before_command(mut items: &[Item]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    while !is_end(items) {
        let first = items.split_off_first()?;
        if first.is_marker() {
            steps.push(items.split_off_first()?.delay());
            continue;
        }
        let (opcode, parameters) =
            items.split_off(..first.number()?.try_into().ok()?)?.split_first()?;
        steps.push(opcode.command(parameters));
    }
    Some(steps)
}

fn negative_markers(items: &[Item]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for group in items.chunk_by(|_, next| next.number().is_none_or(|number| number >= 0)) {
        match (group[0].number()?, &group[1..]) {
            (-1, [opcode, parameters @ ..]) => steps.push(opcode.command(parameters)),
            (-2, [time]) => steps.push(time.delay()),
            (-3, []) => break,
            _ => return None,
        }
    }
    Some(steps)
}

fn structs(program: &Program, rows: &[Expression]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for row in rows {
        let (at, fields) = (program.span(row).start, program.list(row)?);
        let (opcode, others) = fields.split_first()?;
        let is_null = |field: &Expression| program.words(field.clone()).eq(["NULL"]);
        let list =
            others.iter().position(|field| is_null(field) || program.list(field).is_some())?;
        let mut parameters =
            evaluate_all(program, &program.list(&others[list]).unwrap_or_default());
        let mut numbers = evaluate_all(program, others);
        drop(numbers.remove(list));
        let count = *numbers.first()?.as_ref().ok()?;
        let first = Item {
            at,
            value: program.evaluate(opcode),
            names_delay: program.words(opcode.clone()).any(is_delay_name),
        };
        if count == 0xFF && parameters.len() <= 1 && first.number() == Some(0) {
            break;
        }
        if first.is_marker() {
            steps.push(Step::delay(at, Ok(count), MILLISECOND));
            continue;
        }
        // C fills the rest of an array with zeros.
        parameters.resize((count & 0x1F) as usize, Ok(0));
        steps.push(Step::command(at, first.value, parameters));
        match numbers.get(1) {
            Some(Ok(0)) => {}
            Some(time) => steps.push(Step::delay(at, time.clone(), MILLISECOND)),
            None if count & DELAY_FLAG != 0 => steps.push(Step::delay(at, Ok(-1), MILLISECOND)),
            None => {}
        }
    }
    Some(steps)
}
