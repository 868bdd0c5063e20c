//! What is known about the bits of a value, and how each operator passes that on.

use super::{Binary, Reduction, ones};

/// The bits that are certainly 0, and those that are certainly 1. The rest may be either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Known {
    pub zeros: u128,
    pub ones: u128,
}

impl Known {
    pub const NOTHING: Self = Self { zeros: 0, ones: 0 };

    pub fn exactly(value: u128, width: u32) -> Self {
        Self { zeros: !value & ones(width), ones: value & ones(width) }
    }

    fn flag(is_true: bool, is_false: bool) -> Self {
        Self { zeros: is_false.into(), ones: is_true.into() }
    }

    pub fn mask(self) -> u128 {
        self.zeros | self.ones
    }

    pub fn value(self, width: u32) -> Option<u128> {
        (self.mask() == ones(width)).then_some(self.ones)
    }

    pub fn allows(self, value: u128) -> bool {
        value & self.zeros == 0 && value & self.ones == self.ones
    }

    pub fn largest(self, width: u32) -> u128 {
        !self.zeros & ones(width)
    }

    /// What holds for a value that is one or the other.
    pub fn or_else(self, other: Self) -> Self {
        Self { zeros: self.zeros & other.zeros, ones: self.ones & other.ones }
    }

    pub fn slice(self, low: u32, width: u32) -> Self {
        Self { zeros: self.zeros >> low & ones(width), ones: self.ones >> low & ones(width) }
    }

    /// With `upper` placed at bit `low`.
    pub fn below(self, upper: Self, low: u32) -> Self {
        Self { zeros: self.zeros | upper.zeros << low, ones: self.ones | upper.ones << low }
    }

    pub fn inverted(self) -> Self {
        Self { zeros: self.ones, ones: self.zeros }
    }

    pub fn mux(condition: Self, then: Self, otherwise: Self) -> Self {
        match condition.value(1) {
            Some(0) => otherwise,
            Some(_) => then,
            None => then.or_else(otherwise),
        }
    }

    pub fn reduce(self, reduction: Reduction, width: u32) -> Self {
        match (reduction, self.value(width)) {
            (Reduction::Any, _) => Self::flag(self.ones != 0, self.zeros == ones(width)),
            (Reduction::All, _) => Self::flag(self.ones == ones(width), self.zeros != 0),
            (Reduction::Parity, Some(value)) => Self::exactly(value.count_ones().into(), 1),
            (Reduction::Parity, None) => Self::NOTHING,
        }
    }

    /// `widths` are those of the operands.
    pub fn binary(operator: Binary, a: Self, b: Self, widths: [u32; 2]) -> Self {
        let width = widths[0];
        let values = a.value(width).zip(b.value(widths[1]));
        let exactly = |result: fn(u128, u128) -> u128| {
            values.map_or(Self::NOTHING, |(a, b)| Self::exactly(result(a, b), width))
        };
        match operator {
            Binary::And => Self { zeros: a.zeros | b.zeros, ones: a.ones & b.ones },
            Binary::Or => Self { zeros: a.zeros & b.zeros, ones: a.ones | b.ones },
            Binary::Xor => Self {
                zeros: a.zeros & b.zeros | a.ones & b.ones,
                ones: a.zeros & b.ones | a.ones & b.zeros,
            },
            Binary::Add => Self::sum(a, b, 0, width),
            Binary::Subtract => Self::sum(a, b.inverted(), 1, width),
            Binary::Multiply => exactly(u128::wrapping_mul),
            Binary::ShiftLeft => exactly(|a, b| if b < 128 { a << b } else { 0 }),
            Binary::ShiftRight => exactly(|a, b| if b < 128 { a >> b } else { 0 }),
            Binary::Equal => {
                let differ = a.zeros & b.ones | a.ones & b.zeros != 0;
                Self::flag(values.is_some() && !differ, differ)
            }
            Binary::Less => Self::flag(a.largest(width) < b.ones, a.ones >= b.largest(width)),
        }
    }

    /// A carry is known where it is the same for the smallest operands as for the largest.
    fn sum(a: Self, b: Self, carry: u128, width: u32) -> Self {
        let add = |a: u128, b: u128| {
            let sum = a.wrapping_add(b).wrapping_add(carry);
            (sum, sum ^ a ^ b)
        };
        let (sum, fewest_carries) = add(a.ones, b.ones);
        let (_, most_carries) = add(a.largest(width), b.largest(width));
        let known = a.mask() & b.mask() & !(fewest_carries ^ most_carries);
        Self { zeros: known & !sum, ones: known & sum }
    }
}
