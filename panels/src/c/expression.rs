//! C's constant expressions, after their macros have been expanded.
//!
//! Parsing goes on past a part that has no value, because the whole may have one: `1 || UNKNOWN`.

use super::fault::Fault;
use super::token::is_name;

const MAX_DEPTH: usize = 100;

/// The binary operators, the loosest first.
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// Clocks are often written like `33.3 * 1000 * 1000`.
    Float(f64),
}

use Number::{Float, Integer};

pub type Value = Result<Number, Fault>;

impl Number {
    /// Cut towards zero, as C does.
    pub fn integer(self) -> i64 {
        match self {
            Integer(integer) => integer,
            Float(float) => float as i64,
        }
    }

    fn float(self) -> f64 {
        match self {
            Integer(integer) => integer as f64,
            Float(float) => float,
        }
    }

    pub fn is_true(self) -> bool {
        self.float() != 0.0
    }

    /// As the type whose last word is `name`, or `None` if that is not a type of numbers.
    pub fn cast(self, name: &str) -> Option<Self> {
        let integer = self.integer();
        Some(Integer(match name {
            "uint8_t" | "u8" | "byte" | "BYTE" | "uchar" | "char" => integer & 0xFF,
            "uint16_t" | "u16" | "WORD" => integer & 0xFFFF,
            "int8_t" => (integer as i8).into(),
            "int16_t" => (integer as i16).into(),
            "bool" => self.is_true().into(),
            "float" | "double" => return Some(Float(self.float())),
            "const" => return Some(self),
            "int" | "long" | "short" | "signed" | "unsigned" | "uint" | "u32" | "u64" => integer,
            _ if name.ends_with("_t") => integer,
            _ => return None,
        }))
    }
}

fn is_type(name: &str) -> bool {
    Integer(0).cast(name).is_some()
}

pub struct Parser<'a> {
    tokens: &'a [&'a str],
    /// Gives the value of a name that is not a macro.
    names: &'a dyn Fn(&str) -> Value,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [&'a str], names: &'a dyn Fn(&str) -> Value) -> Self {
        Self { tokens, names, depth: 0 }
    }

    /// The value of all the tokens.
    pub fn whole(mut self) -> Value {
        let value = self.expression()?;
        if self.is_finished() { Ok(value) } else { Err(unexpected(self.next())) }
    }

    pub fn is_finished(&self) -> bool {
        self.tokens.is_empty()
    }

    fn next(&mut self) -> Option<&'a str> {
        self.tokens.split_off_first().copied()
    }

    pub fn take(&mut self, token: &str) -> bool {
        self.tokens.first() == Some(&token) && self.next().is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.take(token) { Ok(()) } else { Err(unexpected(self.next())) }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Value) -> Value {
        if self.depth == MAX_DEPTH {
            self.tokens = &[];
            return Err(Fault::too_long());
        }
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn expression(&mut self) -> Value {
        let condition = self.binary(0);
        if !self.take("?") {
            return condition;
        }
        let if_true = self.nested(Self::expression);
        let colon = self.expect(":");
        let if_false = self.nested(Self::expression);
        if condition?.is_true() { colon.and(if_true) } else { colon.and(if_false) }
    }

    /// An expression with no operator looser than those of `PRECEDENCE[loosest]`.
    fn binary(&mut self, loosest: usize) -> Value {
        let mut left = self.operand();
        while let Some(&operator) = self.tokens.first()
            && let Some(level) = PRECEDENCE.iter().position(|level| level.contains(&operator))
            && level >= loosest
        {
            self.next();
            left = apply(left, operator, self.binary(level + 1));
        }
        left
    }

    /// A number, a name or a bracket, with any signs and casts before it.
    pub fn operand(&mut self) -> Value {
        self.nested(Self::unary)
    }

    fn unary(&mut self) -> Value {
        let token = self.next().ok_or_else(|| unexpected(None))?;
        let type_words = self.tokens.iter().take_while(|word| is_type(word)).count();
        match (token, self.tokens) {
            ("(", rest) if type_words > 0 && rest.get(type_words) == Some(&")") => {
                self.cast(rest[type_words - 1], type_words + 1)
            }
            ("(", _) => {
                let value = self.expression();
                let closed = self.expect(")");
                value.and_then(|value| closed.map(|()| value))
            }
            ("+", _) => self.operand(),
            ("-", _) => apply(Ok(Integer(0)), "-", self.operand()),
            ("~", _) => apply(Ok(Integer(-1)), "^", self.operand()),
            ("!", _) => apply(Ok(Integer(0)), "==", self.operand()),
            ("static_cast", ["<", name, ">", ..]) if is_type(name) => self.cast(name, 3),
            (_, ["(", ..]) if is_type(token) => self.cast(token, 0),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => literal(token),
            _ if is_name(token) => self.named(token),
            _ => Err(unexpected(Some(token))),
        }
    }

    fn cast(&mut self, type_name: &str, tokens_to_skip: usize) -> Value {
        self.tokens = &self.tokens[tokens_to_skip..];
        self.operand().map(|number| number.cast(type_name).unwrap_or(number))
    }

    /// A variable, such as `lcd->width` or `Board::WIDTH`, or a call, which has no value here.
    fn named(&mut self, first: &str) -> Value {
        let mut path = first.to_owned();
        while let [joint @ ("." | "->" | "::"), member, rest @ ..] = self.tokens {
            let is_scope = *joint == "::" || path == "this";
            path = if is_scope { (*member).to_owned() } else { format!("{path}.{member}") };
            self.tokens = rest;
        }
        if !self.take("(") {
            return (self.names)(&path);
        }
        let mut depth = 1;
        while depth > 0
            && let Some(token) = self.next()
        {
            depth += i32::from(token == "(") - i32::from(token == ")");
        }
        Err(Fault::new(
            format!("`{path}(…)` is a function, or a macro from another file"),
            format!("write its value, or give the macro as `--define '{path}(x)=…'`"),
        ))
    }
}

fn apply(left: Value, operator: &str, right: Value) -> Value {
    if let "&&" | "||" = operator {
        let decisive = operator == "||";
        let decides = |side: &Value| side.as_ref().is_ok_and(|side| side.is_true() == decisive);
        if decides(&left) || decides(&right) {
            return Ok(Integer(decisive.into()));
        }
        return left.and(right).map(|_| Integer((!decisive).into()));
    }
    let result = match (left?, right?) {
        (Integer(left), Integer(right)) => {
            compare(left, operator, right).or_else(|| with_integers(left, operator, right))
        }
        (left, right) => compare(left.float(), operator, right.float())
            .or_else(|| with_floats(left.float(), operator, right.float())),
    };
    result.ok_or_else(|| Fault::new("this overflows or divides by zero", "write it as a number"))
}

fn compare<T: PartialOrd>(left: T, operator: &str, right: T) -> Option<Number> {
    let holds = match operator {
        "<" => left < right,
        ">" => left > right,
        "<=" => left <= right,
        ">=" => left >= right,
        "==" => left == right,
        "!=" => left != right,
        _ => return None,
    };
    Some(Integer(holds.into()))
}

fn with_integers(left: i64, operator: &str, right: i64) -> Option<Number> {
    Some(Integer(match operator {
        "+" => left.checked_add(right)?,
        "-" => left.checked_sub(right)?,
        "*" => left.checked_mul(right)?,
        "/" => left.checked_div(right)?,
        "%" => left.checked_rem(right)?,
        "<<" => left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?)?,
        ">>" => left.checked_shr(right.try_into().ok()?)?,
        "&" => left & right,
        "^" => left ^ right,
        _ => left | right,
    }))
}

fn with_floats(left: f64, operator: &str, right: f64) -> Option<Number> {
    let result = match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        _ => return None,
    };
    result.is_finite().then_some(Float(result))
}

fn literal(token: &str) -> Value {
    let plain = token.to_ascii_lowercase().replace(['\'', '_'], "");
    let digits = plain.trim_end_matches(['u', 'l']);
    let integer = |digits, radix| i64::from_str_radix(digits, radix).ok().map(Integer);
    let number = match digits.as_bytes() {
        [b'0', b'x', ..] => integer(&digits[2..], 16),
        [b'0', b'b', ..] => integer(&digits[2..], 2),
        _ if digits.contains(['.', 'e']) => digits.trim_end_matches('f').parse().ok().map(Float),
        [b'0', ..] => integer(digits, 8),
        _ => integer(digits, 10),
    };
    number.ok_or_else(|| {
        let remedy = "write plain digits, with no unit and no leading zero, or 0x and hex";
        Fault::new(format!("`{token}` is not a whole number"), remedy)
    })
}

fn unexpected(token: Option<&str>) -> Fault {
    let message =
        token.map_or("this value is cut short".to_owned(), |token| format!("unexpected `{token}`"));
    Fault::new(message, "write a number or a constant expression, and check its punctuation")
}
