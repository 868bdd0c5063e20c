//! A source file, and the values of its expressions.

use std::ops::Range;

use super::branches::{Branch, Branches};
use super::expression::{Parser, Value};
use super::fault::Fault;
use super::macros::{Budget, Macros};
use super::preprocess::{Preprocessed, UnknownNames};
use super::syntax::{Assignment, Call, Syntax};
use super::token::{is_name, tokens};
use crate::input::{InputError, Source};

/// How many variables may stand between a value and its number.
const MAX_VARIABLE_DEPTH: usize = 6;

/// A variable that is assigned more often than this is no constant.
const MAX_ASSIGNMENTS: usize = 256;

/// Indexes of tokens.
pub type Expression = Range<usize>;

pub struct Program<'a> {
    pub source: &'a Source,
    file: &'a Preprocessed,
    pub(super) syntax: Syntax<'a>,
}

impl Program<'_> {
    /// Scans C or C++, and lends it to `read`.
    pub fn with_c<T>(
        source: &Source,
        macros: Macros,
        read: impl FnOnce(&Program) -> T,
    ) -> Result<T, Fault> {
        let file = &Preprocessed::new(source.text(), macros, UnknownNames::AreInDoubt)?;
        Ok(read(&Program { source, file, syntax: Syntax::scan(file, None)? }))
    }

    /// The same for Python.
    pub fn with_python<T>(
        source: &Source,
        macros: Macros,
        read: impl FnOnce(&Program) -> T,
    ) -> Result<T, Fault> {
        let (file, blocks) = Preprocessed::from_python(source.text(), macros)?;
        Ok(read(&Program { source, file: &file, syntax: Syntax::scan(&file, Some(blocks))? }))
    }
}

/// What the file holds.
impl<'a> Program<'a> {
    pub fn calls(&self) -> &[Call<'a>] {
        &self.syntax.calls
    }

    pub fn arguments(&self, call: &Call) -> Vec<Expression> {
        self.items(call.open)
    }

    /// Fails for a call that an operator follows, as when a bracket has been lost: `send(n) >> 8)`.
    pub fn check_ends_statement(&self, call: &Call) -> Result<(), Fault> {
        let next = self.syntax.partners[call.open] + 1;
        if !["<<", ">>", "&", "|", "+", "-", "/", ")"].contains(&self.syntax.text(next)) {
            return Ok(());
        }
        let fault = Fault::new("this goes on after the call has ended", "check its brackets");
        Err(fault.at(self.span(&(next..next + 1))))
    }

    /// What stands between the commas of the bracket at the index `open`.
    fn items(&self, open: usize) -> Vec<Expression> {
        let (mut items, mut start) = (Vec::new(), open + 1);
        while start < self.syntax.partners[open] {
            let end = self.syntax.end_from(start, &[","]);
            items.push(start..end);
            start = end + 1;
        }
        items
    }

    /// The items of an expression that is a list in braces, with or without a cast.
    pub fn list(&self, expression: &Expression) -> Option<Vec<Expression>> {
        let open = self.syntax.end_from(expression.start, &["{", ",", ";"]);
        (open < expression.end && self.syntax.text(open) == "{").then(|| self.items(open))
    }

    /// Every initialiser in braces: its variable's path, itself, and its declaration's words.
    pub fn lists(&self) -> impl Iterator<Item = (&str, Expression, impl Iterator<Item = &'a str>)> {
        self.syntax.lists.iter().map(|list| {
            let declaration = list.declaration..list.open.min(list.declaration + 16);
            (&*list.path, list.open..self.syntax.partners[list.open] + 1, self.words(declaration))
        })
    }

    /// Every statement that assigns to an existing variable: the path, its offset and the value.
    pub fn stores(&self) -> impl Iterator<Item = (&str, usize, Expression)> {
        let paths = self.syntax.assignments.iter();
        let all = paths.flat_map(|(path, all)| all.iter().map(move |store| (&**path, store)));
        all.filter(|(_, store)| !store.is_in_initialiser && store.declared_type.is_none())
            .map(|(path, store)| (path, store.at, self.value_of(store)))
    }

    pub fn words(&self, expression: Expression) -> impl Iterator<Item = &'a str> {
        expression.map(|index| self.syntax.text(index))
    }

    /// The bytes of the file that an expression covers.
    pub fn span(&self, expression: &Expression) -> Range<usize> {
        self.syntax.span(expression.clone())
    }

    /// The file's own text of an expression.
    pub fn place(&self, expression: &Expression) -> &'a str {
        self.source.text().get(self.span(expression)).unwrap_or_default()
    }

    /// The name of the function that holds the offset `at`.
    pub fn function_at(&self, at: usize) -> Option<&'a str> {
        self.heading_words(self.syntax.functions.around(at).next()?).next()
    }

    /// The offset of the body of the function called `name`.
    pub fn function_start(&self, name: &str) -> Option<usize> {
        let mut functions = self.syntax.functions.0.iter();
        Some(functions.find(|found| self.heading_words(found).next() == Some(name))?.body.start)
    }

    pub fn is_ever_assigned(&self, path: &str) -> bool {
        self.syntax.assignments.contains_key(path)
    }

    fn heading_words(&self, branch: &Branch) -> impl Iterator<Item = &'a str> + use<'a> {
        tokens(self.file.text.get(branch.heading.clone()).unwrap_or_default())
    }
}

/// What takes effect.
impl<'a> Program<'a> {
    fn conditions(&self) -> [&Branches; 2] {
        [&self.file.macros.undecided, &self.syntax.conditions]
    }

    /// Whether the offsets `at` and `from` are in different arms of an `#if`, `if` or `switch`.
    pub fn rules_out(&self, at: usize, from: usize) -> bool {
        self.conditions().iter().any(|branches| branches.rules_out(at, from))
    }

    pub fn is_in_other_function(&self, at: usize, from: usize) -> bool {
        self.syntax.functions.rules_out(at, from)
    }

    /// Fails unless the offset `at` is reached whenever `from` is. `what` stands at `at`.
    pub fn check_certain(&self, what: &str, at: usize, from: usize) -> Result<(), Fault> {
        if let Some(heading) = self.file.macros.undecided.doubt(at, from) {
            return Err(Fault::undecided(what, heading));
        }
        self.syntax.conditions.doubt(at, from).map_or(Ok(()), |heading| {
            let message = format!("{what} depends on this, which is decided when the program runs");
            Err(Fault::new(message, "keep only the lines for your panel").at(heading))
        })
    }

    /// Fails if an undecided `#if` stands inside an expression, where it would shift what follows.
    pub fn check_unbroken(&self, what: &str, expression: &Expression) -> Result<(), Fault> {
        let heading = self.file.macros.undecided.starting_in(&self.span(expression));
        heading.map_or(Ok(()), |heading| Err(Fault::undecided(what, heading)))
    }

    /// The innermost condition that the offset `at` stands under: its offset, and the last name or
    /// number that it tests.
    pub fn condition_at(&self, at: usize) -> Option<(usize, &'a str)> {
        let innermost = self.conditions().into_iter().filter_map(|all| all.around(at).next());
        let branch = innermost.max_by_key(|branch| branch.body.start)?;
        let is_word = |word: &&str| word.starts_with(char::is_alphanumeric) || is_name(word);
        Some((branch.heading.start, self.heading_words(branch).filter(is_word).last()?))
    }

    /// Whether the offset `at` is in a branch that constants rule out.
    pub fn is_never_reached(&self, at: usize) -> bool {
        self.syntax.conditions.rules_out(at, usize::MAX)
    }

    /// The offsets of the `#elif`s that were taken over an undecided arm.
    pub fn presumed_arms(&self) -> &[usize] {
        &self.file.presumed
    }
}

/// Values.
impl<'a> Program<'a> {
    pub fn evaluate(&self, expression: &Expression) -> Result<i64, Fault> {
        Ok(self.number(expression, &Budget::default(), 0)?.integer())
    }

    /// An expression's value and its text in the file.
    pub fn read(&self, expression: &Expression) -> Result<(i64, &'a str), InputError> {
        let value = self.evaluate(expression).map_err(|fault| fault.into_error(self.source))?;
        Ok((value, self.place(expression)))
    }

    fn number(&self, expression: &Expression, budget: &Budget, depth: usize) -> Value {
        let span = self.span(expression);
        self.check_unbroken("this value", expression)?;
        if self.syntax.text(expression.end).is_empty() {
            let fault = Fault::new("the file ends in this value", "paste the rest, up to its `;`");
            return Err(fault.at(span));
        }
        let value =
            self.expand_and_parse(self.words(expression.clone()), span.start, budget, depth);
        value.map_err(|fault| fault.at(span))
    }

    fn expand_and_parse(
        &self,
        words: impl Iterator<Item = &'a str>,
        from: usize,
        budget: &Budget,
        depth: usize,
    ) -> Value {
        let expanded = self.file.macros.expand(words, from, budget)?;
        Parser::new(&expanded, &|path| self.variable(path, from, budget, depth + 1)).whole()
    }

    fn variable(&self, path: &str, from: usize, budget: &Budget, depth: usize) -> Value {
        if depth > MAX_VARIABLE_DEPTH {
            return Err(Fault::too_long());
        }
        if let Some(text) = self.file.macros.users_text(path) {
            return self.expand_and_parse(tokens(text), from, budget, depth);
        }
        let assignment = self.assignment_in_force(path, from)?;
        let number = self.number(&self.value_of(assignment), budget, depth)?;
        let declared = assignment.declared_type.map(|index| self.syntax.text(index));
        Ok(declared.and_then(|name| number.cast(name)).unwrap_or(number))
    }

    /// What the variable `path` holds at the offset `from`.
    pub fn held_by(&self, path: &str, from: usize) -> Result<Expression, Fault> {
        self.assignment_in_force(path, from).map(|assignment| self.value_of(assignment))
    }

    pub(super) fn value_of(&self, assignment: &Assignment) -> Expression {
        /// In `a = b = 800`, the value follows the last `=`.
        const MAX_CHAIN: usize = 8;
        let mut value = assignment.value..self.syntax.end_from(assignment.value, &[",", ";", "="]);
        for _ in 0..MAX_CHAIN {
            let is_path = |(index, word)| match index % 2 {
                0 => is_name(word),
                _ => [".", "->"].contains(&word),
            };
            // With its comma or semicolon lost, a value would run on into the next field.
            let is_chain = self.syntax.text(value.end) == "=" && !assignment.is_in_initialiser;
            if is_chain && self.words(value.clone()).enumerate().all(is_path) {
                value = value.end + 1..self.syntax.end_from(value.end + 1, &[",", ";", "="]);
            }
        }
        value
    }

    /// The latest assignment before `from` in its function, or else the global one.
    fn assignment_in_force(&self, path: &str, from: usize) -> Result<&Assignment, Fault> {
        let all = self.syntax.assignments.get(path).map_or(&[][..], Vec::as_slice);
        if all.len() > MAX_ASSIGNMENTS {
            return Err(changes(path, all[0].at));
        }
        let function = |at| self.syntax.functions.around(at).next();
        let body = |at| function(at).map(|function| function.body.start);
        let possible = || all.iter().filter(|other| !self.rules_out(other.at, from));
        let is_parameter = function(from).is_some_and(|function| {
            self.heading_words(function).any(|word| Some(word) == path.split('.').next())
        });
        // Its own statement is not before it: `width = width - 1`.
        let is_before = |other: &Assignment| self.span(&self.value_of(other)).end <= from;
        let found = (possible().rfind(|other| body(other.at) == body(from) && is_before(other)))
            .or_else(|| possible().rfind(|other| body(other.at).is_none() && !is_parameter))
            .ok_or_else(|| Fault::unknown_name(path))?;
        self.check_certain(&format!("`{path}`"), found.at, from)?;

        let is_rival = |other: &&Assignment| match (body(other.at), other.declared_type) {
            (Some(_), declared) => declared.is_none() && body(other.at) != body(from),
            (None, declared) => declared.is_some() && found.declared_type.is_some(),
        };
        let mut others = possible().filter(|other| other.at != found.at);
        match others.find(is_rival).filter(|_| body(found.at).is_none()) {
            Some(rival) => Err(changes(path, rival.at)),
            None if found.is_update => Err(changes(path, found.at)),
            None => Ok(found),
        }
    }
}

fn changes(path: &str, at: usize) -> Fault {
    let remedy = format!("give its value with `--define {path}=VALUE`");
    Fault::new(format!("`{path}` is not a constant: it is changed here"), remedy).at(at..at + 1)
}
