//! As much of the C preprocessor as device trees use: comments, plain macros and conditions.

use std::collections::HashMap;

use super::cells;

/// The text of each plain `#define`.
pub type Macros = HashMap<String, String>;

pub struct Preprocessed {
    /// The text with spaces for all that is not code, so that its offsets are the file's.
    pub code: String,
    pub macros: Macros,
    /// Whether a condition hid part of a timing.
    pub hid_timing: bool,
}

/// One `#if` that is still open.
struct Condition {
    live: bool,
    /// Whether an earlier branch was taken, or none may be.
    settled: bool,
}

pub fn preprocess(text: &str) -> Preprocessed {
    let text = without_comments(text);
    let mut code = String::with_capacity(text.len());
    let mut macros = Macros::new();
    let mut conditions: Vec<Condition> = Vec::new();
    let mut hid_timing = false;
    let mut lines = text.split_inclusive('\n');
    while let Some(line) = lines.next() {
        let live = conditions.last().is_none_or(|condition| condition.live);
        let Some(directive) = directive(line) else {
            hid_timing |= !live && (line.contains("-porch") || line.contains("clock-frequency"));
            if live {
                code.push_str(line)
            } else {
                blank(&mut code, line)
            }
            continue;
        };
        blank(&mut code, line);
        let mut directive = directive.to_owned();
        while directive.ends_with('\\') {
            directive.pop();
            let line = lines.next().unwrap_or_default();
            blank(&mut code, line);
            directive.push_str(line.trim_end());
        }
        let (keyword, rest) = split_name(&directive);
        let (name, definition) = split_name(rest.trim_start());
        let holds = || match keyword {
            "ifdef" => macros.contains_key(name),
            "ifndef" => !macros.contains_key(name),
            "else" => true,
            _ => cells::condition(rest, &macros),
        };
        match keyword {
            "if" | "ifdef" | "ifndef" => {
                let taken = live && holds();
                conditions.push(Condition { live: taken, settled: taken || !live });
            }
            "elif" | "else" => {
                if let Some(condition) = conditions.last_mut() {
                    condition.live = !condition.settled && holds();
                    condition.settled |= condition.live;
                }
            }
            "endif" => drop(conditions.pop()),
            "define" if live && !definition.starts_with('(') => {
                macros.insert(name.to_owned(), definition.trim().to_owned());
            }
            "undef" if live => drop(macros.remove(name)),
            _ => {}
        }
    }
    Preprocessed { code, macros, hid_timing }
}

/// What follows the `#` of a line, unless that starts a property such as `#address-cells`.
fn directive(line: &str) -> Option<&str> {
    let rest = line.trim().strip_prefix('#')?;
    let (name, after_name) = split_name(rest);
    let is_property = !name.is_empty() && after_name.starts_with('-');
    (!is_property).then_some(rest.trim_start())
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()))
}

fn blank(code: &mut String, text: &str) {
    code.extend(text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
}

/// The length of the string that `text` starts with. One that is not closed ends with its line.
pub fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    while let Some(at) = text.find(['/', '"']) {
        code.push_str(&text[..at]);
        text = &text[at..];
        let (length, is_comment) = match text.as_bytes() {
            [b'/', b'/', ..] => (text.find('\n').unwrap_or(text.len()), true),
            [b'/', b'*', ..] => (text[2..].find("*/").map_or(text.len(), |end| end + 4), true),
            [b'"', ..] => (string_length(text), false),
            _ => (1, false),
        };
        let (piece, rest) = text.split_at(length);
        if is_comment {
            blank(&mut code, piece)
        } else {
            code.push_str(piece)
        }
        text = rest;
    }
    code + text
}
