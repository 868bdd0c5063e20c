//! The numbers between `<` and `>`: C's integers and expressions, with macros.

use super::preprocess::Macros;
use crate::input::ValueError;

/// Bounds the work on one value, and with it the depth of its brackets.
const MAX_TOKENS: usize = 200;

/// Bounds the text that macros add to one value, which could otherwise double at every level.
const MAX_MACRO_BYTES: usize = 1_000;

/// C's binary operators, the loosest first.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// The cells of a property's value, such as `<1 (2 * 3)>, <0x10>`.
pub fn read(value: &str, macros: &Macros) -> Result<Vec<u32>, ValueError> {
    if let Some(cell) = mistaken_for_text(value) {
        return Ok(vec![cell]);
    }
    let mut parser = Parser::new(value, macros, false)?;
    let mut cells = Vec::new();
    loop {
        parser.expect("<")?;
        while !parser.take(">") {
            let cell = parser.operand()?;
            cells.push(u32::try_from(cell).map_err(|_| {
                ValueError::new(format!("{cell} is out of range"), "write from 0 to 4294967295")
            })?);
        }
        if parser.tokens.is_empty() {
            return Ok(cells);
        }
        parser.expect(",")?;
    }
}

/// A decompiler has to guess at types, and prints 7680000, which is 00 75 30 00, as `"\0u0"`.
fn mistaken_for_text(value: &str) -> Option<u32> {
    let text =
        value.strip_prefix(r#""\0"#).or(value.strip_prefix(r#""", ""#))?.strip_suffix('"')?;
    let mut written = text.bytes();
    let mut next_byte = || match written.next()? {
        b'\\' => match written.next()? {
            quoted @ (b'\\' | b'"') => Some(quoted),
            letter => (7..).zip(*b"abtnvfr").find_map(|(byte, l)| (l == letter).then_some(byte)),
        },
        byte => Some(byte),
    };
    let bytes = [0, next_byte()?, next_byte()?, 0];
    written.next().is_none().then_some(u32::from_be_bytes(bytes))
}

/// Whether the condition of an `#if` holds. As in C, a name that is not defined is 0.
pub fn condition(text: &str, macros: &Macros) -> bool {
    Parser::new(text, macros, true).and_then(|mut parser| parser.expression()).is_ok_and(|n| n != 0)
}

fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let first = text.chars().next()?;
        let pair =
            PRECEDENCE.iter().copied().flatten().find(|o| o.len() == 2 && text.starts_with(*o));
        let length = match pair {
            _ if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            Some(_) => 2,
            None => first.len_utf8(),
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}

struct Parser<'a> {
    /// In reverse, so that the next is the last.
    tokens: Vec<&'a str>,
    in_condition: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, macros: &'a Macros, in_condition: bool) -> Result<Self, ValueError> {
        let too_long = || {
            let message = "this value is too long, or has a macro that refers to itself";
            ValueError::new(message, "write it as a number")
        };
        let mut expanded: Vec<&str> = Vec::new();
        let mut pending = vec![tokens(text)];
        let mut macro_bytes = 0;
        while let Some(innermost) = pending.last_mut() {
            let Some(token) = innermost.next() else {
                pending.pop();
                continue;
            };
            if expanded.len() == MAX_TOKENS {
                return Err(too_long());
            }
            let is_tested = matches!(expanded[..], [.., "defined"] | [.., "defined", "("]);
            match macros.get(token) {
                definition if is_tested && token != "(" => {
                    expanded.push(if definition.is_some() { "1" } else { "0" });
                }
                Some(definition) => {
                    macro_bytes += definition.len() + 1;
                    if macro_bytes > MAX_MACRO_BYTES {
                        return Err(too_long());
                    }
                    pending.push(tokens(definition));
                }
                None => expanded.push(token),
            }
        }
        expanded.reverse();
        Ok(Self { tokens: expanded, in_condition })
    }

    fn take(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), ValueError> {
        if self.take(token) { Ok(()) } else { Err(unexpected(self.tokens.pop())) }
    }

    fn expression(&mut self) -> Result<i64, ValueError> {
        let value = self.binary(0)?;
        if !self.take("?") {
            return Ok(value);
        }
        let if_true = self.expression()?;
        self.expect(":")?;
        let if_false = self.expression()?;
        Ok(if value != 0 { if_true } else { if_false })
    }

    /// An expression with no operator looser than those of `PRECEDENCE[loosest]`.
    fn binary(&mut self, loosest: usize) -> Result<i64, ValueError> {
        let mut left = self.operand()?;
        while let Some(&operator) = self.tokens.last()
            && let Some(level) = PRECEDENCE.iter().position(|level| level.contains(&operator))
            && level >= loosest
        {
            self.tokens.pop();
            left = apply(left, operator, self.binary(level + 1)?).ok_or_else(no_result)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<i64, ValueError> {
        let token = self.tokens.pop().ok_or_else(|| unexpected(None))?;
        match token {
            "(" => self.expression().and_then(|value| self.expect(")").map(|()| value)),
            "-" => self.operand()?.checked_neg().ok_or_else(no_result),
            "~" => Ok(!self.operand()?),
            "!" => Ok((self.operand()? == 0).into()),
            "defined" => self.operand(),
            // Zephyr's macros for clocks.
            "DT_FREQ_K" => self.operand()?.checked_mul(1_000).ok_or_else(no_result),
            "DT_FREQ_M" => self.operand()?.checked_mul(1_000_000).ok_or_else(no_result),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => integer(token),
            _ if !token.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                Err(unexpected(Some(token)))
            }
            _ if self.in_condition => Ok(0),
            _ => Err(ValueError::new(
                format!("`{token}` is not a number, or a plain macro that this file defines"),
                "write its value, or run the file through `cpp` first",
            )),
        }
    }
}

fn apply(left: i64, operator: &str, right: i64) -> Option<i64> {
    Some(match operator {
        "+" => left.checked_add(right)?,
        "-" => left.checked_sub(right)?,
        "*" => left.checked_mul(right)?,
        "/" => left.checked_div(right)?,
        "%" => left.checked_rem(right)?,
        "<<" => left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?)?,
        ">>" => left.checked_shr(right.try_into().ok()?)?,
        "&" => left & right,
        "^" => left ^ right,
        "|" => left | right,
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "&&" => (left != 0 && right != 0).into(),
        _ => (left != 0 || right != 0).into(),
    })
}

fn integer(token: &str) -> Result<i64, ValueError> {
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    let parsed = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16),
        [b'0', ..] => i64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    parsed.map_err(|_| {
        let remedy = "write plain digits, with no unit and no leading zero, or 0x and hex";
        ValueError::new(format!("`{token}` is not a whole number"), remedy)
    })
}

fn unexpected(token: Option<&str>) -> ValueError {
    let message =
        token.map_or("this value is cut short".to_owned(), |t| format!("unexpected `{t}`"));
    ValueError::new(message, "write `<800>`, or `<min typ max>`")
}

fn no_result() -> ValueError {
    ValueError::new("this overflows or divides by zero", "write it as a number")
}
