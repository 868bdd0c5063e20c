//! One struct's fields, whether an initialiser, a macro or assignments set them.

use super::fault::Fault;
use super::program::{Expression, Program};
use super::syntax::Assignment;
use crate::input::InputError;

/// A struct as it is seen from one of its fields, so that each arm of an `#if` is its own record.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub program: &'a Program<'a>,
    /// Its path, such as `config.timings`.
    pub path: &'a str,
    /// The offset of the field that it is seen from.
    pub at: usize,
    generation: usize,
}

impl<'a> Program<'a> {
    /// Linux's largest panel driver has some 200.
    pub const MAX_TIMINGS: usize = 2_000;

    /// The structs that set one of the fields `marks`, in the file's order.
    pub fn records(&'a self, marks: &[&str]) -> Vec<Record<'a>> {
        let mut records = Vec::new();
        for (path, assignments) in &self.syntax.assignments {
            let owner = |mark: &&str| path.strip_suffix(*mark)?.strip_suffix('.');
            let Some(rank) = marks.iter().position(|mark| owner(mark).is_some()) else { continue };
            let path = owner(&marks[rank]).unwrap_or_default();
            for &Assignment { at, generation, .. } in assignments.iter().take(Program::MAX_TIMINGS)
            {
                let record = Record { program: self, path, at, generation };
                let is_replaced = record.latest(marks[rank]).is_some_and(|latest| {
                    latest.at != at && self.check_certain("", latest.at, at).is_ok()
                });
                if !is_replaced && !marks[..rank].iter().any(|mark| record.has(mark)) {
                    records.push(record);
                }
            }
        }
        records.sort_by_key(|record| record.at);
        records.truncate(Program::MAX_TIMINGS);
        records
    }
}

impl<'a> Record<'a> {
    /// The variable or macro that holds it.
    pub fn name(&self) -> &'a str {
        self.path.split(['.', '[']).next().unwrap_or_default()
    }

    fn latest(&self, field: &str) -> Option<&'a Assignment> {
        let program = self.program;
        let all = program.syntax.assignments.get(&format!("{}.{field}", self.path))?;
        all.iter().rev().take(Program::MAX_TIMINGS).find(|assignment| {
            assignment.generation == self.generation
                && !program.rules_out(assignment.at, self.at)
                && !program.is_in_other_function(assignment.at, self.at)
        })
    }

    pub fn has(&self, field: &str) -> bool {
        self.latest(field).is_some()
    }

    /// What `field` is set to last, if it is set.
    pub fn expression(&self, field: &str) -> Result<Option<Expression>, InputError> {
        let Some(found) = self.latest(field) else { return Ok(None) };
        let program = self.program;
        let is_elsewhere = program.syntax.functions.doubt(found.at, self.at).is_some();
        let checked = if found.is_update || is_elsewhere {
            let message = format!("`{field}` is changed here when the program runs");
            let fault = Fault::new(message, "keep one plain assignment, with the value that holds");
            Err(fault.at(found.at..found.at + 1))
        } else {
            program.check_certain(&format!("`{field}`"), found.at, self.at)
        };
        checked.map_err(|fault| fault.into_error(program.source))?;
        Ok(Some(program.value_of(found)))
    }

    /// The value of `field` and its text in the file, if it is set.
    pub fn optional(&self, field: &str) -> Result<Option<(i64, &'a str)>, InputError> {
        self.expression(field)?.map(|expression| self.program.read(&expression)).transpose()
    }

    pub fn required(&self, field: &str) -> Result<(i64, &'a str), InputError> {
        self.optional(field)?.ok_or_else(|| self.missing(field))
    }

    pub fn missing(&self, field: &str) -> InputError {
        let message = format!("this timing does not set `{field}`");
        let error = self.program.source.error(self.at..self.at + 1, message);
        error.remedy(format!("paste the whole timing, or set `{field}` in it, even if it is 0"))
    }
}
