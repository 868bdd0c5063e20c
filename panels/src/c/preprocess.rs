//! The C preprocessor, without `#include`: comments, macros and conditions.

use std::ops::Range;

use super::expression::Number;
use super::fault::Fault;
use super::macros::Macros;
use super::token::{push_spaces, split_name, tokens, without_comments};

/// What an `#if` makes of a name that the file does not define.
#[derive(Clone, Copy, PartialEq)]
pub enum UnknownNames {
    /// It is 0, as for a compiler that has seen every header.
    AreZero,
    /// It may come from a header or a build flag, so every arm of the `#if` is kept, in doubt.
    AreInDoubt,
}

/// A line that no `#if` has ruled out.
pub enum Line {
    Code(Range<usize>),
    /// What follows `#define`. Libraries keep whole initialisers there.
    Define(Range<usize>),
}

pub struct Preprocessed {
    /// The file with spaces for its comments, so that offsets are the file's.
    pub text: String,
    pub lines: Vec<Line>,
    /// The lines that an `#if` ruled out.
    pub hidden: Vec<Range<usize>>,
    /// Each `#elif` that holds and was taken, although an arm before it was undecided.
    pub presumed: Vec<usize>,
    pub macros: Macros,
}

/// An `#if` whose `#endif` is still to come.
struct OpenIf {
    start: usize,
    lines_before: usize,
    is_live: bool,
    /// Whether an earlier arm was taken, or none may be.
    is_settled: bool,
    /// The index of its latest arm among the undecided ones.
    undecided_arm: Option<usize>,
}

impl Preprocessed {
    pub fn new(text: &str, macros: Macros, unknown: UnknownNames) -> Result<Self, Fault> {
        let text = without_comments(text);
        let mut file = Self::empty(macros);
        let mut open: Vec<OpenIf> = Vec::new();
        let mut end = 0;
        for line in text.split_inclusive('\n') {
            let span = end..end + line.trim_end().len();
            end += line.len();
            let is_live = open.last().is_none_or(|open| open.is_live);
            let Some((keyword, rest)) = directive(line) else {
                match is_live {
                    true => file.lines.push(Line::Code(span.start..end)),
                    false => file.hidden.push(span),
                }
                continue;
            };
            match keyword {
                "define" | "undef" if is_live => {
                    file.macros.add(span.start, rest, keyword == "define");
                    file.lines.push(Line::Define(span.end - rest.len()..span.end));
                }
                "if" | "ifdef" | "ifndef" => open.push(OpenIf {
                    start: span.start,
                    lines_before: file.lines.len(),
                    is_live: false,
                    is_settled: !is_live,
                    undecided_arm: None,
                }),
                "endif" => file.end_arm(open.pop().as_ref(), span.start),
                _ => {}
            }
            if let ("if" | "ifdef" | "ifndef" | "elif" | "else", Some(open)) =
                (keyword, open.last_mut())
            {
                let arm = Arm { keyword, condition: rest, heading: span, following: &text[end..] };
                file.start_arm(open, &arm, unknown)?;
            }
        }
        Ok(Self { text, ..file })
    }

    pub(super) fn empty(macros: Macros) -> Self {
        let (lines, hidden, presumed) = Default::default();
        Self { text: String::new(), lines, hidden, presumed, macros }
    }

    fn end_arm(&mut self, open: Option<&OpenIf>, at: usize) {
        if let Some(index) = open.and_then(|open| open.undecided_arm) {
            let body = &mut self.macros.undecided.0[index].body;
            body.end = body.end.min(at);
        }
    }

    fn start_arm(
        &mut self,
        open: &mut OpenIf,
        arm: &Arm,
        unknown: UnknownNames,
    ) -> Result<(), Fault> {
        self.end_arm(Some(open), arm.heading.start);
        open.is_live = false;
        if open.is_settled {
            return Ok(());
        }
        let add = |macros: &mut Macros, sibling| {
            macros.undecided.add(arm.heading.clone(), arm.heading.end..usize::MAX, sibling)
        };
        // Added first, so that the condition does not see the macros of the arms before it.
        if open.undecided_arm.is_some() {
            open.undecided_arm = Some(add(&mut self.macros, open.undecided_arm)?);
        }
        let holds = arm.holds(&self.macros, unknown);
        open.is_live = holds != Some(false);
        open.is_settled = holds == Some(true);
        match (holds, open.undecided_arm) {
            (None, None) => open.undecided_arm = Some(add(&mut self.macros, None)?),
            // Such a chain picks one of several boards, and this is the one that is defined.
            (Some(true), Some(_)) if arm.keyword == "elif" => {
                self.macros.forget_from(open.start);
                self.lines.truncate(open.lines_before);
                while self.presumed.pop_if(|at| *at > open.start).is_some() {}
                self.presumed.push(arm.heading.start);
                open.undecided_arm = None;
            }
            _ => {}
        }
        Ok(())
    }

    /// The text with spaces for all that is not code.
    pub fn code(&self) -> String {
        let mut code = String::with_capacity(self.text.len());
        for line in &self.lines {
            if let Line::Code(span) = line {
                let gap = span.start - code.len();
                push_spaces(&mut code, gap);
                code.push_str(&self.text[span.clone()]);
            }
        }
        code
    }
}

/// An `#if`, `#elif` or `#else` line.
struct Arm<'a> {
    keyword: &'a str,
    condition: &'a str,
    heading: Range<usize>,
    /// The rest of the file.
    following: &'a str,
}

impl Arm<'_> {
    /// Whether the condition holds, if that can be told.
    fn holds(&self, macros: &Macros, unknown: UnknownNames) -> Option<bool> {
        let at = self.heading.end;
        let words: Vec<_> = tokens(self.condition).collect();
        let is_zero = unknown == UnknownNames::AreZero;
        let holds = match (self.keyword, &words[..]) {
            ("else", _) => Some(true),
            ("ifdef", [name, ..]) => macros.is_defined(name, at),
            ("ifndef", [name, ..])
            | (_, ["!", "defined", name] | ["!", "defined", "(", name, ")"]) => {
                // An include guard, or a default.
                let defines_it = || tokens(self.following).take(3).eq(["#", "define", *name]);
                let is_defined = macros.is_defined(name, at);
                is_defined.map(|is| !is).or_else(|| (is_zero || defines_it()).then_some(true))
            }
            _ => {
                let names = |name: &str| match is_zero || macros.is_defined(name, at).is_some() {
                    true => Ok(Number::Integer(0)),
                    false => Err(Fault::unknown_name(name)),
                };
                macros.truth_of(words.iter().copied(), at, &names)
            }
        };
        holds.or(is_zero.then_some(false))
    }
}

/// The keyword after a line's `#` and the rest, unless it is a property such as `#address-cells`.
fn directive(line: &str) -> Option<(&str, &str)> {
    let text = line.trim().strip_prefix('#')?;
    let (name, after_name) = split_name(text);
    let is_property = !name.is_empty() && after_name.starts_with('-');
    let (keyword, rest) = split_name(text.trim_start());
    (!is_property).then_some((keyword, rest.trim_start()))
}
