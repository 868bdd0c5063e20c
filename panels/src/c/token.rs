//! C's comments and tokens.

/// The longest first, so that `<<=` is not taken for `<<`.
const OPERATORS: [&str; 20] = [
    "<<=", ">>=", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>", "->", "::", "+=", "-=", "*=",
    "/=", "%=", "|=", "&=", "^=",
];

/// The tokens of `text`, which has no comments, as slices of it.
pub fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?;
        let length = match text.as_bytes() {
            [b'0'..=b'9', ..] => number_length(text),
            [b'"', ..] => string_length(text),
            _ if is_name(text) => split_name(text).0.len(),
            _ => (OPERATORS.iter().find(|operator| text.starts_with(**operator)))
                .map_or(character_length(text).unwrap_or(first.len_utf8()), |found| found.len()),
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The name that `text` starts with, and the rest.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// A number takes in its suffix and its digit separators, as in `16'000'000UL`.
fn number_length(text: &str) -> usize {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '\'');
    let length = text.find(|c| !is_part(c)).unwrap_or(text.len());
    let (number, rest) = text.split_at(length);
    let is_hex = number.contains(['x', 'X']);
    match rest.strip_prefix(['+', '-']) {
        Some(exponent) if number.ends_with(['e', 'E']) && !is_hex => {
            length + 1 + split_name(exponent).0.len()
        }
        _ => length,
    }
}

/// The length of a constant such as `'"'`. Any other apostrophe is prose around pasted code.
fn character_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\'', b'\\', _, b'\'', ..] => Some(4),
        [b'\'', _, b'\'', ..] => Some(3),
        _ => None,
    }
}

/// The length of the string that `text` starts with. One that is not closed ends with its line.
pub fn string_length(text: &str) -> usize {
    let quote = text.bytes().next();
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            _ if Some(byte) == quote && !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}

pub fn push_spaces(code: &mut String, length: usize) {
    code.extend(std::iter::repeat_n(' ', length));
}

/// `text` with spaces for its comments and for each escaped line end, so that offsets are kept.
pub fn without_comments(mut text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    while let Some(at) = text.find(['/', '"', '\'', '\\']) {
        code.push_str(&text[..at]);
        text = &text[at..];
        let (length, is_blank) = match text.as_bytes() {
            [b'/', b'/', ..] => (text.find('\n').unwrap_or(text.len()), true),
            [b'/', b'*', ..] => (text[2..].find("*/").map_or(text.len(), |end| end + 4), true),
            [b'"', ..] => (string_length(text), false),
            [b'\\', ..] => match text[1..].trim_start_matches([' ', '\t']).strip_prefix('\n') {
                Some(next_line) => (text.len() - next_line.len(), true),
                None => (1, false),
            },
            _ => (character_length(text).unwrap_or(1), false),
        };
        let (piece, rest) = text.split_at(length);
        if is_blank {
            push_spaces(&mut code, length);
        } else {
            code.push_str(piece);
        }
        text = rest;
    }
    code + text
}
