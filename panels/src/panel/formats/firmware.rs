//! What the readers of firmware source share: finding the timings, and choosing one.

use super::common::Placed;
use super::format::Recognised;
use super::remark;
use crate::c::{Fault, Program, Record};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;

/// How far above a timing its `dotclock:` comment may stand.
const REMARK_LINES: usize = 30;

/// A timing that has been found, and is read only if it is chosen.
pub struct Candidate<'a> {
    pub name: &'a str,
    /// Its offset in the file.
    pub at: usize,
    pub read: Box<dyn Fn() -> Result<PartialPanel, InputError> + 'a>,
}

impl<'a> Candidate<'a> {
    pub fn of(record: Record<'a>, read: fn(Record) -> Result<PartialPanel, InputError>) -> Self {
        Self { name: record.name(), at: record.at, read: Box::new(move || read(record)) }
    }
}

/// One library's way of stating a timing.
pub struct Library {
    /// A file that has none of these words is not scanned.
    pub words: &'static [&'static str],
    /// The macros of its headers.
    pub constants: &'static [(&'static str, &'static str)],
    pub find: for<'a> fn(&'a Program<'a>) -> Vec<Candidate<'a>>,
}

impl Library {
    pub fn read_c(&self, source: &Source, choice: &mut Choice) -> Recognised {
        self.words.iter().find(|word| source.text().contains(**word))?;
        let macros = choice.macros(self.constants);
        settle(source, Program::with_c(source, macros, |program| self.read(program, choice)))
    }

    pub fn read_python(&self, source: &Source, choice: &mut Choice) -> Recognised {
        self.words.iter().find(|word| source.text().contains(**word))?;
        let macros = choice.macros(self.constants);
        settle(source, Program::with_python(source, macros, |program| self.read(program, choice)))
    }

    fn read(&self, program: &Program, choice: &mut Choice) -> Recognised {
        let mut candidates = (self.find)(program);
        candidates.retain(|candidate| !program.is_never_reached(candidate.at));
        candidates.sort_by_key(|candidate| candidate.at);
        let found: Vec<_> = candidates.iter().map(|found| (found.name, found.at)).collect();
        (!found.is_empty()).then(|| {
            let (index, notes) = choose(program, &found, choice)?;
            let mut partial = (candidates[index].read)()?;
            let source = program.source;
            partial.panel.name = match &choice.names[..] {
                [_] => partial.panel.name,
                names => names[index].clone(),
            };
            partial.notes.extend(notes);
            let previous = index.checked_sub(1).map_or(0, |previous| found[previous].1);
            let above = source.text().get(previous..found[index].1).unwrap_or_default();
            let comment = above.rsplit('\n').take(REMARK_LINES).find(|l| l.contains(remark::MARK));
            remark::apply(comment.unwrap_or_default(), &mut partial);
            Ok(partial)
        })
    }
}

fn settle(source: &Source, scanned: Result<Recognised, Fault>) -> Recognised {
    scanned.unwrap_or_else(|fault| Some(Err(fault.into_error(source))))
}

/// Picks among timings, each with a name and an offset, and says what that took for granted.
///
/// The first is the default, unless a condition that cannot be decided stands between it and another.
pub fn choose(
    program: &Program,
    found: &[(&str, usize)],
    choice: &mut Choice,
) -> Result<(usize, Vec<String>), InputError> {
    let source = program.source;
    let names = found.iter().map(|&(name, at)| {
        let is_shared = found.iter().filter(|(other, _)| *other == name).count() > 1;
        match program.condition_at(at) {
            Some((_, tested)) if is_shared => tested,
            _ if name.is_empty() => source.stem(),
            _ => name,
        }
    });
    let index = choice.pick(names, 0)?;
    let at = found[index].1;
    let mut from_others =
        found.iter().map(|other| program.check_certain("the timing", at, other.1));
    if let (None, Some(Err(fault))) = (choice.asked(), from_others.find(Result::is_err)) {
        let remedy = format!("or choose with --select, by name or number: {}", choice.list(None));
        choice.names.clear();
        return Err(fault.into_error(source).further_remedy(&remedy));
    }
    let mut notes = Vec::new();
    if let Some((heading, _)) = program.condition_at(at).filter(|_| choice.asked().is_none()) {
        notes.push(format!("took the condition on line {} to hold", source.line_number(heading)));
    }
    notes.extend(program.presumed_arms().iter().take(3).map(|&heading| {
        let line = source.line_number(heading);
        format!("took the #elif on line {line}, and the names tested before it as undefined")
    }));
    Ok((index, notes))
}

/// A library's defaults for what a timing leaves out, of which the user is told.
#[derive(Default)]
pub struct Defaults(Vec<String>);

impl Defaults {
    pub fn or<'a>(
        &mut self,
        given: Option<Placed<'a, i64>>,
        name: &str,
        default: i64,
    ) -> Placed<'a, i64> {
        given.unwrap_or_else(|| {
            self.0.push(format!("{name}={default}"));
            (default, "")
        })
    }

    pub fn field<'a>(
        &mut self,
        record: Record<'a>,
        name: &str,
        default: i64,
    ) -> Result<Placed<'a, i64>, InputError> {
        Ok(self.or(record.optional(name)?, name, default))
    }

    pub fn note(self, library: &str) -> Option<String> {
        (!self.0.is_empty()).then(|| format!("took {library}'s defaults for {}", self.0.join(", ")))
    }
}

/// Tells of a statement that sets one of `fields` in another struct, which may be a copy of this one.
pub fn note_on_copies(record: Record, fields: &[&str]) -> Option<String> {
    let stores = record.program.stores().filter_map(|(path, at, _)| {
        let (owner, field) = path.rsplit_once('.')?;
        let is_copy = !owner.starts_with(record.path) && !record.program.rules_out(at, record.at);
        (is_copy && fields.contains(&field)).then_some((at, path))
    });
    let (at, path) = stores.min()?;
    let line = record.program.source.line_number(at);
    Some(format!("line {line} sets `{path}`, which was not applied to this timing"))
}
