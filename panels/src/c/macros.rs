//! `#define`s and their expansion.

use std::cell::Cell;
use std::collections::HashMap;

use super::branches::Branches;
use super::expression::{Number, Parser, Value};
use super::fault::Fault;
use super::token::{split_name, tokens};

/// A macro from the command line: its name and its text, or `None` for one that is not defined.
pub type Define = (String, Option<String>);

/// What every C file may use without defining it.
const STANDARD: &[(&str, &str)] = &[
    ("true", "1"),
    ("false", "0"),
    ("True", "1"),
    ("False", "0"),
    ("BIT(n)", "(1 << (n))"),
    ("highByte(w)", "(((w) >> 8) & 0xFF)"),
    ("lowByte(w)", "((w) & 0xFF)"),
];

/// The bytes of text that one value may come to, since macros can double it at every level.
pub struct Budget(Cell<usize>);

impl Default for Budget {
    fn default() -> Self {
        Self(Cell::new(4_000))
    }
}

impl Budget {
    fn spend(&self, text: &str) -> Result<(), Fault> {
        let left = self.0.get().checked_sub(text.len() + 1);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or_else(Fault::too_long)
    }
}

struct Definition {
    at: usize,
    parameters: Option<Vec<String>>,
    /// `None` for an `#undef`.
    body: Option<String>,
}

impl Definition {
    /// From what follows the name: any parameters, and the body.
    fn new(at: usize, after_name: Option<&str>) -> Self {
        let function = after_name.and_then(|text| text.strip_prefix('(')?.split_once(')'));
        let parameters =
            function.map(|(list, _)| list.split(',').map(|name| name.trim().to_owned()).collect());
        let body = function.map(|(_, body)| body).or(after_name);
        Self { at, parameters, body: body.map(|body| tokens(body).collect::<Vec<_>>().join(" ")) }
    }
}

/// The user's macros come before the file's, and the file's before a library's.
pub struct Macros {
    users: HashMap<String, Definition>,
    files: HashMap<String, Vec<Definition>>,
    libraries: HashMap<String, Definition>,
    /// The names in `files`, in the order of their definitions.
    history: Vec<String>,
    /// The `#if`s that could not be decided.
    pub undecided: Branches,
}

impl Macros {
    pub fn new(users: &[Define], libraries: &[(&str, &str)]) -> Self {
        let entry = |heading: &str, body: Option<&str>| {
            // The user may also name a struct's member, as in `lcd.width`.
            let (name, parameters) = heading.split_at(heading.find('(').unwrap_or(heading.len()));
            let after_name = body.map(|body| format!("{parameters} {body}"));
            (name.replace("->", "."), Definition::new(0, after_name.as_deref()))
        };
        let libraries = STANDARD.iter().chain(libraries);
        Self {
            users: users.iter().map(|(name, body)| entry(name, body.as_deref())).collect(),
            files: HashMap::new(),
            libraries: libraries.map(|(name, body)| entry(name, Some(body))).collect(),
            history: Vec::new(),
            undecided: Branches::default(),
        }
    }

    /// Takes up the text after `#define`, or after `#undef` if not `defines`.
    pub fn add(&mut self, at: usize, text: &str, defines: bool) {
        let (name, rest) = split_name(text);
        let definition = Definition::new(at, defines.then_some(rest));
        self.files.entry(name.to_owned()).or_default().push(definition);
        self.history.push(name.to_owned());
    }

    /// Forgets the definitions and conditions from the offset `start` on.
    pub fn forget_from(&mut self, start: usize) {
        while let Some(definitions) = self.history.last().and_then(|name| self.files.get_mut(name))
            && definitions.pop_if(|definition| definition.at >= start).is_some()
        {
            self.history.pop();
        }
        while self.undecided.0.pop_if(|branch| branch.heading.start >= start).is_some() {}
    }

    /// The text that the user gave for `name`.
    pub fn users_text(&self, name: &str) -> Option<&str> {
        self.users.get(name)?.body.as_deref()
    }

    /// The definition in force at the offset `from`. With none before it, a later one serves: a
    /// header may have been pasted after the code that uses it.
    fn find(&self, name: &str, from: usize) -> Result<Option<&Definition>, Fault> {
        if let Some(definition) = self.users.get(name) {
            return Ok(Some(definition));
        }
        let all = self.files.get(name).map_or(&[][..], Vec::as_slice);
        let (before, after) = all.split_at(all.partition_point(|definition| definition.at < from));
        let mut nearest_first = before.iter().rev().chain(after.iter().rev());
        let Some(found) = nearest_first.find(|found| !self.undecided.rules_out(found.at, from))
        else {
            return Ok(self.libraries.get(name));
        };
        match self.undecided.doubt(found.at, from) {
            Some(heading) => Err(Fault::undecided(&format!("`{name}`"), heading)),
            None => Ok(Some(found)),
        }
    }

    /// Whether `name` is a macro at the offset `from`, if that is known.
    pub fn is_defined(&self, name: &str, from: usize) -> Option<bool> {
        Some(self.find(name, from).ok()??.body.is_some())
    }

    /// Whether a condition at the offset `from` holds, if that can be told. `names` gives the value
    /// of a name that is not a macro.
    pub fn truth_of<'a>(
        &'a self,
        condition: impl IntoIterator<Item = &'a str>,
        from: usize,
        names: &dyn Fn(&str) -> Value,
    ) -> Option<bool> {
        let expanded = self.expand(condition, from, &Budget::default()).ok()?;
        Parser::new(&expanded, names).whole().ok().map(Number::is_true)
    }

    /// `input` with its macros replaced as they are defined at the offset `from`. A `defined X`
    /// becomes 1 or 0, or stays as the name `defined` if that is not known.
    pub fn expand<'a>(
        &'a self,
        input: impl IntoIterator<Item = &'a str>,
        from: usize,
        budget: &Budget,
    ) -> Result<Vec<&'a str>, Fault> {
        let spent = |token| budget.spend(token).map(|()| token);
        // In reverse, so that the next token is the last.
        let mut pending = input.into_iter().map(spent).collect::<Result<Vec<_>, _>>()?;
        pending.reverse();
        let mut output = Vec::new();
        while let Some(token) = pending.pop() {
            if token == "defined" {
                let name = take_arguments(&mut pending)
                    .map_or_else(|| pending.pop(), |arguments| arguments[0].first().copied());
                let known = name.and_then(|name| self.is_defined(name, from));
                output.push(known.map_or(token, |is_defined| if is_defined { "1" } else { "0" }));
                continue;
            }
            let Some(Definition { parameters, body: Some(body), .. }) = self.find(token, from)?
            else {
                output.push(token);
                continue;
            };
            let Some(arguments) =
                parameters.as_ref().map_or(Some(Vec::new()), |_| take_arguments(&mut pending))
            else {
                output.push(token);
                continue;
            };
            let start = pending.len();
            for token in tokens(body) {
                let index = parameters.iter().flatten().position(|name| name == token);
                let argument = index.and_then(|index| arguments.get(index));
                for token in argument.map_or(&[token][..], Vec::as_slice) {
                    pending.push(spent(token)?);
                }
            }
            pending[start..].reverse();
        }
        Ok(output)
    }
}

/// Takes `(a, b)` from the end of the reversed tokens, if they start with a bracket.
fn take_arguments<'a>(pending: &mut Vec<&'a str>) -> Option<Vec<Vec<&'a str>>> {
    pending.pop_if(|next| *next == "(")?;
    let mut arguments = vec![Vec::new()];
    let mut depth = 0;
    loop {
        match pending.pop()? {
            ")" if depth == 0 => return Some(arguments),
            "," if depth == 0 => arguments.push(Vec::new()),
            token => {
                depth += i32::from(token == "(") - i32::from(token == ")");
                arguments.last_mut()?.push(token);
            }
        }
    }
}
