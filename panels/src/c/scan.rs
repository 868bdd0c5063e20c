//! One pass over a file's tokens, which finds its assignments, calls, functions and branches.
//!
//! People paste parts of files, with words around them and braces missing, so this follows no
//! grammar: what it does not know is passed over. Every field gets a path from its variable:
//!
//! ```text
//! config_t lcd = { .timings = { .h_res = 800 } };      lcd.timings.h_res
//! lcd.timings.v_res = 480;                             lcd.timings.v_res
//! mode_t modes[] = { { .clock = 9000 } };              modes[0].clock
//! ```

use std::collections::HashMap;
use std::ops::Range;

use super::branches::Branches;
use super::fault::Fault;
use super::macros::Macros;
use super::preprocess::{Line, Preprocessed};
use super::syntax::{Assignment, Call, List, MAX_PATH_TOKENS, Syntax, Token};
use super::token::{is_name, tokens};

const MAX_BRACKET_DEPTH: usize = 200;

/// An open bracket.
struct Bracket {
    close: usize,
    /// What a field inside belongs to; `None` in a block of statements.
    owner: Option<String>,
    is_round: bool,
    nested_lists: usize,
    latest_case: Option<usize>,
}

#[derive(Default)]
struct Scanner<'a> {
    syntax: Syntax<'a>,
    brackets: Vec<Bracket>,
    /// For each variable, the offset of the assignment that began its generation.
    generations: HashMap<String, usize>,
    /// The path of the latest assignment, and the index of its value.
    latest_target: (String, usize),
    statement_start: usize,
    /// The index of each `if`'s last token, and its branch, for the `else` that may follow.
    if_ends: HashMap<usize, usize>,
    latest_break: usize,
    /// The latest `case` that stands in no bracket.
    outer_case: Option<usize>,
}

impl<'a> Syntax<'a> {
    /// `python_blocks` are the conditions of a file that is not C.
    pub fn scan(file: &'a Preprocessed, python_blocks: Option<Branches>) -> Result<Self, Fault> {
        let tokens = tokens_of(file);
        let syntax = Self { partners: partners(&tokens), tokens, ..Self::default() };
        let mut scanner = Scanner { syntax, ..Scanner::default() };
        for index in 0..scanner.syntax.tokens.len() {
            scanner.token(index, &file.macros.undecided)?;
            if python_blocks.is_none() {
                scanner.condition(index, &file.macros)?;
            }
        }
        let mut syntax = scanner.syntax;
        syntax.conditions = python_blocks.unwrap_or(syntax.conditions);
        Ok(syntax)
    }
}

impl Scanner<'_> {
    fn token(&mut self, index: usize, undecided: &Branches) -> Result<(), Fault> {
        while self.brackets.pop_if(|bracket| bracket.close <= index).is_some() {}
        let syntax = &self.syntax;
        let text = syntax.text(index);
        match text {
            "(" | "[" | "{" => self.open(index)?,
            "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "|=" | "&=" | "^=" | "<<=" | ">>=" => {
                self.assign(index, undecided);
            }
            "+" | "-" if syntax.text(index + 1) == text && syntax.text(index + 2) == ";" => {
                self.assign(index, undecided);
            }
            _ => {}
        }
        if matches!(text, ";" | "{" | "}") && self.owner().is_none() {
            self.statement_start = index + 1;
        }
        Ok(())
    }

    fn owner(&self) -> Option<&str> {
        self.brackets.last()?.owner.as_deref()
    }

    fn assign(&mut self, operator: usize, undecided: &Branches) {
        let syntax = &self.syntax;
        // An attribute may follow an array's size: `table[] PROGMEM =`.
        let has_attribute = is_name(syntax.before(operator)) && syntax.before(operator - 1) == "]";
        let end = operator - usize::from(has_attribute);
        let Some((mut path, start)) = syntax.path_before(end) else { return };
        let at = syntax.offset(start);
        let is_argument = self.brackets.last().is_some_and(|bracket| bracket.is_round);
        let is_in_initialiser = path.starts_with(['.', '[']) || is_argument;
        let before = syntax.before(start);
        let is_declared = !is_in_initialiser
            && (is_name(before) && !["else", "do"].contains(&before)
                || ["*", "&"].contains(&before));
        if is_in_initialiser {
            let joint = if path.starts_with(['.', '[']) { "" } else { "." };
            path = format!("{}{joint}{path}", self.owner().unwrap_or_default());
        } else if is_declared {
            // The size of an array is not part of its name.
            path.truncate(path.find('[').unwrap_or(path.len()));
        }
        let variable = path.split(['.', '[']).next().unwrap_or_default();
        let generation = self.generations.entry(variable.to_owned()).or_insert(at);
        if variable == path && !undecided.rules_out(*generation, at) {
            *generation = at;
        }
        let assignment = Assignment {
            at,
            value: operator + 1,
            generation: *generation,
            declared_type: is_declared.then(|| start - 1),
            is_update: syntax.text(operator) != "=",
            is_in_initialiser,
        };
        self.latest_target = (path.clone(), operator + 1);
        self.syntax.assignments.entry(path).or_default().push(assignment);
    }

    fn open(&mut self, index: usize) -> Result<(), Fault> {
        let syntax = &self.syntax;
        if self.brackets.len() == MAX_BRACKET_DEPTH {
            let message = format!("brackets nest deeper than the limit of {MAX_BRACKET_DEPTH}");
            let fault = Fault::new(message, "look for missing closing brackets");
            return Err(fault.at(syntax.span(index..index + 1)));
        }
        let (close, bracket) = (syntax.partners[index], syntax.text(index));
        let is_list =
            self.is_value(index) || self.owner().is_some() || syntax.text(index + 1) == ".";
        let owner = match bracket {
            "{" if !is_list => None,
            "{" => {
                let path = self.path_of_list(index);
                let declaration = self.statement_start;
                self.syntax.lists.push(List { path: path.clone(), open: index, declaration });
                Some(path)
            }
            _ if self.is_value(index) => Some(self.latest_target.0.clone()),
            _ => Some(format!("[{index}]")),
        };
        if bracket == "(" {
            self.call_or_function(index)?;
        }
        let is_round = bracket == "(";
        self.brackets.push(Bracket { close, owner, is_round, nested_lists: 0, latest_case: None });
        Ok(())
    }

    /// Whether the bracket is the value of the latest assignment, after any cast or callee.
    fn is_value(&self, index: usize) -> bool {
        let (syntax, mut at) = (&self.syntax, self.latest_target.1);
        while at < index && index - at < MAX_PATH_TOKENS {
            match syntax.text(at) {
                "(" if syntax.partners[at] > index => at += 1,
                text if is_name(text) || ["(", "&", ".", "::"].contains(&text) => {
                    at = syntax.partners[at] + 1;
                }
                _ => return false,
            }
        }
        at == index && self.latest_target.1 > 0
    }

    fn path_of_list(&mut self, index: usize) -> String {
        if self.is_value(index) {
            return self.latest_target.0.clone();
        }
        match self.brackets.last_mut() {
            Some(Bracket { owner: Some(owner), nested_lists, .. }) => {
                *nested_lists += 1;
                format!("{owner}[{}]", *nested_lists - 1)
            }
            _ => self.syntax.path_before(index).map_or(format!("[{index}]"), |(path, _)| path),
        }
    }

    fn call_or_function(&mut self, open: usize) -> Result<(), Fault> {
        let is_nested = self.owner().is_some();
        let syntax = &mut self.syntax;
        let name = syntax.before(open);
        if !is_name(name) || ["if", "for", "while", "switch", "return"].contains(&name) {
            return Ok(());
        }
        let (at, close) = (syntax.offset(open - 1), syntax.partners[open]);
        let is_qualifier =
            |at: &usize| ["const", "override", "noexcept"].contains(&syntax.text(*at));
        let body = (close + 1..).find(|at| !is_qualifier(at)).unwrap_or(close);
        let has_body = syntax.text(body) == "{";
        if has_body && !is_nested && syntax.functions.around(at).next().is_none() {
            let heading = syntax.span(open - 1..close + 1);
            let body = syntax.offset(body)..syntax.offset(syntax.partners[body]);
            let sibling = syntax.functions.0.first().map(|_| 0);
            return syntax.functions.add(heading, body, sibling).map(drop);
        }
        syntax.calls.push(Call { name, at, open, is_nested });
        let class = syntax.before(open - 1);
        if is_name(class) && !["new", "else", "return"].contains(&class) {
            syntax.calls.push(Call { name: class, at, open, is_nested: true });
        }
        Ok(())
    }

    fn condition(&mut self, index: usize, macros: &Macros) -> Result<(), Fault> {
        let syntax = &mut self.syntax;
        let body = match (syntax.text(index), syntax.text(index + 1)) {
            ("if" | "for" | "while", "(") => syntax.partners[index + 1] + 1,
            ("else", next) if next != "if" => index + 1,
            ("case", _) | ("default", ":") => return self.case(index),
            ("break" | "return" | "goto", _) => {
                self.latest_break = syntax.offset(index);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let last = match syntax.text(body) {
            "{" => syntax.partners[body],
            _ => syntax.end_from(body, &[";"]),
        };
        let first = if syntax.before(index) == "else" { index - 1 } else { index };
        let sibling = self.if_ends.get(&first.wrapping_sub(1)).copied();
        let sibling = sibling.filter(|_| syntax.text(first) == "else");
        let (heading, body) = (syntax.span(index..body), syntax.offset(body)..syntax.offset(last));
        let holds = match syntax.text(index) {
            "if" => {
                let words = (index + 2..syntax.partners[index + 1]).map(|at| syntax.text(at));
                macros.truth_of(words, heading.start, &|name| Err(Fault::unknown_name(name)))
            }
            keyword => (keyword == "else").then_some(true),
        };
        let branch = syntax.conditions.add(heading, body, sibling)?;
        syntax.conditions.decide(branch, holds, sibling);
        self.if_ends.insert(last, branch);
        Ok(())
    }

    fn case(&mut self, index: usize) -> Result<(), Fault> {
        let syntax = &mut self.syntax;
        let Some(colon) = (index..index + 8).find(|&at| syntax.text(at) == ":") else {
            return Ok(());
        };
        let (latest, close) = match self.brackets.last_mut() {
            Some(bracket) => (&mut bracket.latest_case, bracket.close),
            None => (&mut self.outer_case, usize::MAX),
        };
        let (heading, body) =
            (syntax.span(index..colon), syntax.offset(colon)..syntax.offset(close));
        if let Some(earlier) = latest.map(|latest| &mut syntax.conditions.0[latest].body) {
            if self.latest_break < earlier.start {
                // The case before runs on into this one.
                return Ok(());
            }
            earlier.end = heading.start;
        }
        *latest = Some(syntax.conditions.add(heading, body, *latest)?);
        Ok(())
    }
}

/// The tokens of the code. A macro that sets fields is taken as `NAME = { body };`.
fn tokens_of(file: &Preprocessed) -> Vec<Token<'_>> {
    let located = |span: &Range<usize>| {
        let at = |text: &str| text.as_ptr().addr() - file.text.as_ptr().addr();
        tokens(&file.text[span.clone()]).map(move |text| Token { text, at: at(text) })
    };
    let mut all = Vec::new();
    for line in &file.lines {
        match line {
            Line::Code(span) => all.extend(located(span)),
            Line::Define(span) => {
                let words: Vec<_> = located(span).collect();
                if words.windows(3).any(|three| three[0].text == "." && three[2].text == "=") {
                    all.push(words[0]);
                    all.extend(["=", "{"].map(|text| Token { text, at: words[0].at }));
                    all.extend(&words[1..]);
                    all.extend(["}", ";"].map(|text| Token { text, at: span.end }));
                }
            }
        }
    }
    all
}

/// A bracket that is never closed reaches to the next closing brace, or to the end.
fn partners(tokens: &[Token]) -> Vec<usize> {
    let mut partners: Vec<_> = (0..tokens.len()).collect();
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" | "{" => {
                partners[index] = tokens.len();
                open.push(index);
            }
            ")" | "]" | "}" => {
                let is_brace = |at: usize| tokens[at].text == "{";
                while let Some(opening) = open.pop_if(|at| token.text == "}" || !is_brace(*at)) {
                    partners[opening] = index;
                    if token.text != "}" || is_brace(opening) {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
    partners
}
