//! Why a piece of C has no value.

use std::ops::Range;

use crate::input::{InputError, Source};

/// Cheaper than an [`InputError`], since most are never shown: one that stands in an `#if` only
/// leaves that undecided.
#[derive(Clone, Debug)]
pub struct Fault {
    message: String,
    remedy: String,
    place: Option<Range<usize>>,
}

impl Fault {
    pub fn new(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { message: message.into(), remedy: remedy.into(), place: None }
    }

    pub fn unknown_name(name: &str) -> Self {
        Self::new(
            format!("`{name}` is not defined in this file"),
            format!(
                "give it with `--define {name}=VALUE`, put the header that defines it before this \
                 file, or run the file through `cpp` first"
            ),
        )
    }

    /// `what` stands under the `#if` at `place`.
    pub fn undecided(what: &str, place: Range<usize>) -> Self {
        Self::new(
            format!("{what} depends on this #if, which the file alone does not decide"),
            "decide it with `--define NAME=VALUE` or `--undefine NAME`",
        )
        .at(place)
    }

    pub fn too_long() -> Self {
        Self::new(
            "this value is too long, or has a macro that refers to itself",
            "write it as a number",
        )
    }

    /// Places it, unless a deeper cause has been placed already.
    pub fn at(mut self, place: Range<usize>) -> Self {
        self.place.get_or_insert(place);
        self
    }

    pub fn into_error(self, source: &Source) -> InputError {
        let error = InputError::new(self.message).remedy(self.remedy);
        match self.place {
            Some(place) => source.error(place, error),
            None => error,
        }
    }
}
