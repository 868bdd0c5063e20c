//! What the scanner finds in a file: its tokens, assignments, calls, functions and branches.

use std::collections::HashMap;
use std::ops::Range;

use super::branches::Branches;
use super::token::is_name;

pub const MAX_PATH_TOKENS: usize = 24;
const MAX_PATH_BYTES: usize = 300;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Its offset in the file.
    pub at: usize,
}

pub struct Assignment {
    /// The offset of the name.
    pub at: usize,
    /// The index of the first token of the value.
    pub value: usize,
    /// Tells apart variables of one name: it changes with each assignment to the whole variable.
    pub generation: usize,
    /// The index of the last word of the type, if it declares the variable.
    pub declared_type: Option<usize>,
    /// Whether it is `+=`, `++` or their like.
    pub is_update: bool,
    pub is_in_initialiser: bool,
}

/// `name(…)`, or a C++ declaration `name variable(…)`.
pub struct Call<'a> {
    pub name: &'a str,
    pub at: usize,
    /// The index of its opening bracket.
    pub open: usize,
    /// Whether it stands inside other brackets, as part of an expression.
    pub is_nested: bool,
}

/// An initialiser in braces.
pub struct List {
    pub path: String,
    /// The index of its opening brace.
    pub open: usize,
    /// The index of the token that starts its declaration.
    pub declaration: usize,
}

#[derive(Default)]
pub struct Syntax<'a> {
    pub tokens: Vec<Token<'a>>,
    /// For an opening bracket, the index of its closing one; for any other token, its own.
    pub partners: Vec<usize>,
    /// By path, in the file's order.
    pub assignments: HashMap<String, Vec<Assignment>>,
    pub calls: Vec<Call<'a>>,
    pub lists: Vec<List>,
    /// Function bodies, as alternatives to each other.
    pub functions: Branches,
    /// The bodies of `if`, `else`, `case` and loops.
    pub conditions: Branches,
}

impl<'a> Syntax<'a> {
    /// The token at `index`, or nothing if that is outside the file.
    pub fn text(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    pub fn before(&self, index: usize) -> &'a str {
        self.text(index.wrapping_sub(1))
    }

    pub fn offset(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(usize::MAX, |token| token.at)
    }

    /// The bytes of the file that these tokens cover.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let last = tokens.end.max(tokens.start + 1) - 1;
        let last = self.tokens.get(last).or(self.tokens.last());
        let end = last.map_or(0, |last| last.at + last.text.len());
        self.offset(tokens.start).min(end)..end
    }

    /// The index of the first of `ends`, or of a closing bracket, outside the brackets on the way.
    pub fn end_from(&self, mut index: usize, ends: &[&str]) -> usize {
        while !matches!(self.text(index), "" | ")" | "]" | "}") && !ends.contains(&self.text(index))
        {
            index = self.partners[index] + 1;
        }
        index.min(self.tokens.len())
    }

    /// The path that ends before the token at `end`, and the index of its first token.
    pub fn path_before(&self, end: usize) -> Option<(String, usize)> {
        let mut start = end;
        loop {
            if self.before(start) == "]" {
                let mut nearby = (end.saturating_sub(MAX_PATH_TOKENS)..start).rev();
                start = nearby.find(|&index| self.text(index) == "[")?;
                continue;
            }
            if !is_name(self.before(start)) || end - start > MAX_PATH_TOKENS {
                break;
            }
            start -= 1;
            if !matches!(self.before(start), "." | "->") {
                break;
            }
            start -= 1;
        }
        let words = (start..end).map(|index| self.text(index).replace("->", "."));
        let path: String = words.collect();
        let path = path.strip_prefix("this.").map_or(path.clone(), str::to_owned);
        (1..MAX_PATH_BYTES).contains(&path.len()).then_some((path, start))
    }
}
