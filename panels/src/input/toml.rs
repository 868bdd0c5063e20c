//! TOML through serde, with errors that say what to write.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer, Error};

use super::{InputError, Source, ValueError, nearest};

/// Each key that is spelt in another case costs one more pass over the file.
const MAX_RESPELLINGS: usize = 200;

/// Parsing takes some fifty times a file's size in memory.
const MAX_TOML_BYTES: usize = 1 << 20;

impl Source {
    /// Reads the text as TOML.
    ///
    /// Give `T` and its parts `#[serde(deny_unknown_fields)]`: a misspelt key then gets the nearest
    /// right one, and a key that differs only in letter case, or in `-` for `_`, is accepted.
    /// Wrap a field in [`toml::Spanned`] to point at it later with [`Source::error`].
    pub fn toml<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if self.text().len() > MAX_TOML_BYTES {
            let message = format!("{} is over the limit of 1 MiB for a TOML file", self.name());
            return Err(InputError::new(message).remedy("check that it is the right file"));
        }
        let mut table = DeTable::parse(self.text()).map_err(|error| self.syntax_error(&error))?;
        let mut respellings = 0;
        loop {
            let error = match T::deserialize(Deserializer::from(table.clone())) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            respellings += 1;
            let respelt = unknown_word(error.message()).is_some_and(|(_, key, known)| {
                let meant = key.to_lowercase().replace(['-', ' '], "_");
                known.contains(&meant.as_str()) && rename(table.get_mut(), key, &meant)
            });
            if !respelt || respellings > MAX_RESPELLINGS {
                return Err(self.error(error.span().unwrap_or(0..0), explain(error.message())));
            }
        }
    }

    fn syntax_error(&self, error: &Error) -> InputError {
        let span = error.span().unwrap_or(0..0);
        let before = &self.text()[..self.text().floor_char_boundary(span.start)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line = self.text()[line_start..].lines().next().unwrap_or_default();
        let code = line.split('#').next().unwrap_or_default();
        let remedy = match code.split_once('=') {
            _ if error.message().contains("duplicate") => "keep one of the two".to_owned(),
            _ if code.contains(['“', '”', '„', '‘', '’']) => {
                "use straight quotes: \"".to_owned()
            }
            Some((key, value)) if !value.contains(['"', '\'', '[', '{']) => match value.trim() {
                "" => format!("give `{}` a value", key.trim()),
                value if value.contains(char::is_alphabetic) => {
                    format!("text and units go in quotes: {} = \"{value}\"", key.trim())
                }
                _ => "write a number as plain digits, with no leading zero".to_owned(),
            },
            _ => {
                "lines read `[section]` or `key = value`, with text and units in quotes".to_owned()
            }
        };
        self.error(span, format!("not valid TOML: {}", error.message())).remedy(remedy)
    }
}

/// Takes apart serde's "unknown field `a`, expected one of `b`, `c`", and its like for variants.
fn unknown_word(message: &str) -> Option<(&str, &str, Vec<&str>)> {
    let (kind, rest) = message.strip_prefix("unknown ")?.split_once(" `")?;
    let (word, known) = rest.rsplit_once("`, expected ")?;
    Some((kind, word, known.split('`').skip(1).step_by(2).collect()))
}

fn explain(message: &str) -> InputError {
    if let Some((kind, word, known)) = unknown_word(message) {
        let kind = if kind == "field" { "key" } else { "value" };
        let remedy = match nearest(word, known.iter().copied()).first() {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the {kind}s here are {}", known.join(", ")),
        };
        return InputError::new(format!("unknown {kind} `{word}`")).remedy(remedy);
    }
    if let Some(key) = message.strip_prefix("missing field ") {
        return InputError::new(format!("the key {key} is missing"))
            .remedy(format!("add `{} = …` here", key.trim_matches('`')));
    }
    if let Some((found, expected)) = message.rsplit_once(", expected ") {
        let found = found.split_once(": ").map_or(found, |(_, found)| found);
        let expected = match expected {
            "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, 0 or more, without quotes",
            "i32" | "i64" => "a whole number without quotes",
            "f64" => "a number without quotes",
            "a string" => "text in quotes",
            "a boolean" => "true or false",
            "a sequence" => "a list in [brackets]",
            _ if expected.starts_with("struct ") => "a table: { key = value, … }",
            _ => expected,
        };
        return InputError::new(format!("unexpected {found}")).remedy(format!("write {expected}"));
    }
    match message.rsplit_once(ValueError::SEPARATOR) {
        Some((message, remedy)) => InputError::new(message).remedy(remedy),
        None => InputError::new(message).remedy("check this value's digits and its size"),
    }
}

/// Renames a key wherever that hides no other, and tells whether there was one.
fn rename(table: &mut DeTable<'_>, from: &str, to: &str) -> bool {
    fn within(value: &mut DeValue<'_>, from: &str, to: &str) -> bool {
        match value {
            DeValue::Table(table) => rename(table, from, to),
            DeValue::Array(items) => {
                items.iter_mut().fold(false, |any, item| any | within(item.get_mut(), from, to))
            }
            _ => false,
        }
    }
    let mut renamed = false;
    if !table.contains_key(to)
        && let Some((key, value)) = table.remove_entry(from)
    {
        table.insert(Spanned::new(key.span(), to.to_owned().into()), value);
        renamed = true;
    }
    table.iter_mut().fold(renamed, |any, (_, value)| any | within(value.get_mut(), from, to))
}
