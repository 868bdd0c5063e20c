//! Frequencies and times as text. The arithmetic is decimal, so what is written reads back exactly.

use std::fmt;
use std::str::FromStr;

use serde::de::{self, Deserialize, Deserializer};
use serde::{Serialize, Serializer};

use super::{Hertz, Picoseconds};
use crate::input::ValueError;

/// How one kind of quantity is spelt.
struct Quantity {
    kind: &'static str,
    example: &'static str,
    /// Each unit with its power of ten, smallest first.
    units: &'static [(&'static str, u32)],
    /// Further spellings, in lower case.
    aliases: &'static [(&'static str, u32)],
}

const FREQUENCY: Quantity = Quantity {
    kind: "frequency",
    example: "25.175 MHz",
    units: &[("Hz", 0), ("kHz", 3), ("MHz", 6), ("GHz", 9)],
    aliases: &[("k", 3), ("m", 6)],
};

const TIME: Quantity = Quantity {
    kind: "time",
    example: "12 ns",
    units: &[("ps", 0), ("ns", 3), ("µs", 6), ("ms", 9), ("s", 12)],
    // The second is Greek mu, where the unit above has the micro sign.
    aliases: &[("us", 6), ("μs", 6), ("nsec", 3), ("usec", 6), ("msec", 9), ("sec", 12)],
};

/// What people put between groups of digits, besides points and commas.
const GROUP_MARKS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '_', '\'', '’'];

impl Quantity {
    fn parse(&self, text: &str) -> Result<u64, ValueError> {
        let text = text.trim();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let number = number.trim();
        let invalid = || {
            let message = format!("`{text}` is not a {}", self.kind);
            ValueError::new(message, format!("write it like \"{}\"", self.example))
        };
        let (whole, fraction) = split_number(number).ok_or_else(invalid)?;
        let exponent = self.exponent(unit).ok_or_else(|| self.unknown_unit(number, unit))?;

        // No clock here runs at thousands of megahertz, so that comma can only be a decimal one.
        let megahertz = self.kind == FREQUENCY.kind && exponent >= 6;
        let could_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        if number.contains(',') && could_group && fraction.len() == 3 && !megahertz {
            return Err(ValueError::new(
                format!("`{text}` is ambiguous: its comma may mark decimals or thousands"),
                format!("write \"{whole}.{fraction} {unit}\" or \"{whole}{fraction} {unit}\""),
            ));
        }
        scale(&whole, fraction, exponent).ok_or_else(|| {
            ValueError::new(format!("`{text}` is too large"), "check the number and its unit")
        })
    }

    fn exponent(&self, unit: &str) -> Option<u32> {
        let unit = unit.to_lowercase();
        let mut spellings = self.units.iter().chain(self.aliases);
        spellings.find(|(name, _)| name.to_lowercase() == unit).map(|&(_, exponent)| exponent)
    }

    fn unknown_unit(&self, number: &str, unit: &str) -> ValueError {
        let units: Vec<_> = self.units.iter().map(|(name, _)| *name).collect();
        let message = match unit {
            "" => format!("`{number}` has no unit"),
            _ => format!("`{unit}` is not a unit of {}", self.kind),
        };
        ValueError::new(message, format!("use {}, as in \"{}\"", units.join(", "), self.example))
    }

    /// Writes every digit, or as many decimals as the format's precision asks for.
    fn write(&self, value: u64, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fits = |(_, exponent): &&(&str, u32)| value >= 10u64.pow(*exponent);
        let &(unit, exponent) = self.units.iter().rfind(fits).unwrap_or(&self.units[0]);
        let one = 10u64.pow(exponent);
        let number = match formatter.precision() {
            Some(decimals) => format!("{:.decimals$}", value as f64 / one as f64),
            None => {
                let digits = format!("{}.{:02$}", value / one, value % one, exponent as usize);
                digits.trim_end_matches('0').trim_end_matches('.').to_owned()
            }
        };
        formatter.pad_integral(true, "", &format!("{number} {unit}"))
    }
}

/// Splits a number into the digits before and after its decimal mark, which may be a comma.
fn split_number(number: &str) -> Option<(String, &str)> {
    let (whole, fraction) = match number.rfind(['.', ',']) {
        // A mark that comes twice groups thousands.
        Some(at) if !number[..at].contains(&number[at..=at]) => (&number[..at], &number[at + 1..]),
        _ => (number, ""),
    };
    let groups: Vec<_> =
        whole.split(|c| c == '.' || c == ',' || GROUP_MARKS.contains(&c)).collect();
    let grouped_by_three = groups[1..].iter().all(|group| group.len() == 3)
        && (groups.len() == 1 || (1..=3).contains(&groups[0].len()));
    let whole = groups.concat();
    let digits = || whole.bytes().chain(fraction.bytes());
    let valid = grouped_by_three && digits().count() > 0 && digits().all(|b| b.is_ascii_digit());
    valid.then_some((whole, fraction))
}

/// `whole.fraction` times ten to the `exponent`, to the nearest whole number.
fn scale(whole: &str, fraction: &str, exponent: u32) -> Option<u64> {
    let mut decimals = fraction.bytes().chain(std::iter::repeat(b'0'));
    let value = whole
        .bytes()
        .chain(decimals.by_ref().take(exponent as usize))
        .try_fold(0u64, |sum, digit| sum.checked_mul(10)?.checked_add(u64::from(digit - b'0')))?;
    value.checked_add(u64::from(decimals.next() >= Some(b'5')))
}

impl FromStr for Hertz {
    type Err = ValueError;

    /// Reads `25.175 MHz`, `25,175MHz`, `9000 khz` and the like. A bare number of a million or
    /// more can only be in hertz; any other needs its unit.
    fn from_str(text: &str) -> Result<Self, ValueError> {
        match text.trim().parse() {
            Ok(hertz @ 1_000_000..) => Ok(Self(hertz)),
            _ => FREQUENCY.parse(text).map(Self),
        }
    }
}

impl FromStr for Picoseconds {
    type Err = ValueError;

    /// Reads `12 ns`, `22,91 µs`, `16ms` and the like.
    fn from_str(text: &str) -> Result<Self, ValueError> {
        TIME.parse(text).map(Self)
    }
}

/// Takes a number as text too, so that it gets the message about its missing unit.
struct Text(&'static Quantity);

impl de::Visitor<'_> for Text {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a {} such as \"{}\"", self.0.kind, self.0.example)
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }
}

macro_rules! as_text {
    ($type:ty, $quantity:expr) => {
        /// Exact, in the largest unit that fits; `{:.3}` rounds to three decimals.
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                $quantity.write(self.0, formatter)
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(Text(&$quantity))?.parse().map_err(de::Error::custom)
            }
        }
    };
}

as_text!(Hertz, FREQUENCY);
as_text!(Picoseconds, TIME);
