//! What is wrong with a user's input, where, and what to do about it.

use std::fmt;
use std::ops::Range;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use super::printable;

/// A word or a number that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Diagnostic)]
#[error("{message}{}{remedy}", Self::SEPARATOR)]
pub struct ValueError {
    message: String,
    remedy: String,
}

impl ValueError {
    /// Serde passes errors on as text, which is split here again.
    pub(super) const SEPARATOR: &str = "; ";

    /// `message` says what is wrong, and `remedy` what to write.
    pub fn new(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { message: printable(&message.into()), remedy: printable(&remedy.into()) }
    }
}

/// A fault in a user's file or argument. As a [`Diagnostic`] it shows the offending line.
#[derive(Clone, Debug, thiserror::Error)]
pub struct InputError {
    message: String,
    remedy: Option<String>,
    excerpt: Option<Box<Excerpt>>,
}

/// The part of one line that an error shows.
#[derive(Clone, Debug)]
struct Excerpt {
    file: String,
    line_number: usize,
    text: String,
    span: Range<usize>,
}

impl InputError {
    /// An error that has no place in a file.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: shortened(&message.into()), remedy: None, excerpt: None }
    }

    /// Says what to do about it.
    #[must_use]
    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.remedy = Some(shortened(&remedy.into()));
        self
    }

    /// Adds a second thing to try, on a line of its own.
    #[must_use]
    pub(crate) fn further_remedy(mut self, remedy: &str) -> Self {
        let earlier = self.remedy.map(|earlier| earlier + "\n").unwrap_or_default();
        self.remedy = Some(earlier + &shortened(remedy));
        self
    }

    /// Places it at the bytes `span` of `line`, which is line `line_number` of `file`, from 1.
    #[must_use]
    pub fn at(mut self, file: &str, line_number: usize, line: &str, span: Range<usize>) -> Self {
        /// A file may be one line of megabytes.
        const MARGIN: usize = 100;
        let boundary = |at| line.floor_char_boundary(at);
        let start = boundary(span.start);
        let end = boundary(span.end.clamp(start, start + MARGIN));
        let shown = |range: Range<usize>| printable(&line[range].replace('\t', "    "));
        let before = shown(boundary(start.saturating_sub(MARGIN))..start);
        let marked = shown(start..end);
        let after = shown(end..boundary(end + MARGIN));
        self.excerpt = Some(Box::new(Excerpt {
            file: printable(file),
            line_number,
            span: before.len()..before.len() + marked.len(),
            text: format!("{before}{marked}{after}\n"),
        }));
        self
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line that it points at, from 1.
    pub fn line(&self) -> Option<usize> {
        self.excerpt.as_ref().map(|excerpt| excerpt.line_number)
    }
}

/// Messages quote the user's text, which may be of any length and hold terminal escapes.
fn shortened(text: &str) -> String {
    const KEPT: usize = 400;
    if text.len() <= 2 * KEPT {
        return printable(text);
    }
    let head = &text[..text.floor_char_boundary(KEPT)];
    let tail = &text[text.floor_char_boundary(text.len() - KEPT)..];
    printable(&format!("{head}…{tail}"))
}

impl From<ValueError> for InputError {
    fn from(error: ValueError) -> Self {
        Self::new(error.message).remedy(error.remedy)
    }
}

impl From<&str> for InputError {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

impl From<String> for InputError {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(excerpt) = &self.excerpt {
            write!(formatter, "{}:{}: ", excerpt.file, excerpt.line_number)?;
        }
        formatter.write_str(&self.message)
    }
}

impl Diagnostic for InputError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.remedy.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_deref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let span = self.excerpt.as_ref()?.span.clone();
        Some(Box::new(std::iter::once(LabeledSpan::underline(span))))
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let contents = self.text.read_span(span, lines_before, lines_after)?;
        Ok(Box::new(MietteSpanContents::new_named(
            self.file.clone(),
            contents.data(),
            *contents.span(),
            self.line_number.saturating_sub(1),
            contents.column(),
            contents.line_count(),
        )))
    }
}
