//! What the user chooses when a file can be read in several ways: the timing, and the macros.

use crate::c::{Define, Macros};
use crate::input::{InputError, nearest, printable};

/// A name from a file, fit to be shown.
pub(super) fn tidy(name: &str) -> String {
    tidy_to(name.trim(), 200)
}

pub(super) fn tidy_to(text: &str, length: usize) -> String {
    printable(&text[..text.floor_char_boundary(length)])
}

/// Picks one of a file's timings, as `--select` asks, and remembers which there were.
pub(super) struct Choice {
    select: Option<String>,
    pub defines: Vec<Define>,
    pub names: Vec<String>,
    pub picked: usize,
}

impl Choice {
    /// How many of a file's timings a message lists.
    const LISTED: usize = 24;

    pub fn new(select: Option<String>, defines: Vec<Define>) -> Self {
        Self { select, defines, names: Vec::new(), picked: 0 }
    }

    /// The user's macros, over the constants of a library's headers.
    pub fn macros(&self, library: &[(&str, &str)]) -> Macros {
        Macros::new(&self.defines, library)
    }

    /// The name that was asked for, for a format that knows a timing by more than one.
    pub fn asked(&self) -> Option<&str> {
        self.select.as_deref()
    }

    /// Makes the request one for the timing at `index`.
    pub fn ask_for(&mut self, index: usize) {
        self.select = Some(format!("#{}", index + 1));
    }

    /// The index among `names` of the one asked for, or else `default`.
    pub fn pick(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        default: usize,
    ) -> Result<usize, InputError> {
        self.names = names.into_iter().map(|name| tidy(name.as_ref())).collect();
        self.picked = match &self.select {
            None => default,
            Some(word) => self.find(word.trim()).ok_or_else(|| self.unknown(word))?,
        };
        Ok(self.picked)
    }

    fn find(&self, word: &str) -> Option<usize> {
        let by_name = |same: fn(&str, &str) -> bool| self.names.iter().position(|n| same(n, word));
        let number = word.trim_start_matches('#').parse::<usize>().ok();
        by_name(|name, word| name == word)
            .or_else(|| by_name(str::eq_ignore_ascii_case))
            .or_else(|| number?.checked_sub(1).filter(|&index| index < self.names.len()))
    }

    fn unknown(&self, word: &str) -> InputError {
        let names = self.names.iter().map(String::as_str);
        let remedy = match nearest(word, names.take(1_000)).first() {
            Some(near) if self.names.len() > Self::LISTED => format!("did you mean `{near}`?"),
            _ => format!("--select takes a name or its number: {}", self.list(None)),
        };
        InputError::new(format!("there is no timing called `{word}`")).remedy(remedy)
    }

    /// Tells of the timings that were passed over, if there are any.
    pub fn note(&self) -> Option<String> {
        let others = self.list(Some(self.picked));
        let picked = self.names.get(self.picked).filter(|_| self.names.len() > 1)?;
        Some(format!("took `{picked}`; --select chooses another by name or number: {others}"))
    }

    /// The timings with their numbers, `without` the one at that index.
    pub fn list(&self, without: Option<usize>) -> String {
        let mut others = self.names.iter().enumerate().filter(|(index, _)| Some(*index) != without);
        let listed = others.by_ref().take(Self::LISTED);
        let list: Vec<_> = listed.map(|(index, name)| format!("{} `{name}`", index + 1)).collect();
        match others.count() {
            0 => list.join(", "),
            more => format!("{} and {more} more", list.join(", ")),
        }
    }
}
