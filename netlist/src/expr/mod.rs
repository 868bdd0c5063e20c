//! Expressions over signals. Every operand has an explicit width, and nothing is signed.

mod fold;
mod known;
mod select;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub(crate) use known::Known;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SignalId(pub usize);

/// The widest value.
pub(crate) const MAX_WIDTH: u32 = u128::BITS;

/// A number whose low `count` bits are set.
pub(crate) fn ones(count: u32) -> u128 {
    u128::MAX.checked_shr(MAX_WIDTH - count).unwrap_or(0)
}

/// The bits needed to hold `value`.
pub(crate) fn bit_length(value: u128) -> u32 {
    MAX_WIDTH - value.leading_zeros()
}

/// The lowest bit and the length of each run of ones in `mask`, from the lowest up.
pub(crate) fn runs(mut mask: u128) -> impl Iterator<Item = (u32, u32)> {
    std::iter::from_fn(move || {
        let low = (mask != 0).then(|| mask.trailing_zeros())?;
        let length = (mask >> low).trailing_ones();
        mask &= !(ones(length) << low);
        Some((low, length))
    })
}

/// The bits of `value` that `mask` selects, moved together.
pub(crate) fn gather(value: u128, mask: u128) -> u128 {
    let add = |(result, at): (u128, u32), (low, length): (u32, u32)| {
        (result | (value >> low & ones(length)) << at, at + length)
    };
    runs(mask).fold((0, 0), add).0
}

/// The inverse of [`gather`]: the low bits of `value`, spread over the ones of `mask`.
pub(crate) fn scatter(value: u128, mask: u128) -> u128 {
    let add = |(result, at): (u128, u32), (low, length): (u32, u32)| {
        (result | (value >> at & ones(length)) << low, at + length)
    };
    runs(mask).fold((0, 0), add).0
}

/// An operator with two operands. They are equally wide, except for a shift's distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
}

/// An operator that makes one bit of many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    Any,
    All,
    Parity,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Constant(u128),
    /// Bits of a signal, from the given one up.
    Signal(SignalId, u32),
    /// Bits of a sum, product or shift, from the given one up. Other operators are sliced in their
    /// operands.
    Slice(Expr, u32),
    /// The lowest part comes first.
    Concat(Vec<Expr>),
    Not(Expr),
    Binary(Binary, Expr, Expr),
    Reduce(Reduction, Expr),
    /// A condition, the value if it is 1, and the value if it is 0.
    Mux(Expr, Expr, Expr),
}

impl Op {
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (fixed, parts): ([Option<&Expr>; 3], &[Expr]) = match self {
            Self::Constant(_) | Self::Signal(..) => ([None; 3], &[]),
            Self::Concat(parts) => ([None; 3], parts),
            Self::Slice(a, _) | Self::Not(a) | Self::Reduce(_, a) => ([Some(a), None, None], &[]),
            Self::Binary(_, a, b) => ([Some(a), Some(b), None], &[]),
            Self::Mux(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
        };
        fixed.into_iter().flatten().chain(parts)
    }

    /// What is known of the result, given what is known of each operand and signal.
    fn known(
        &self,
        width: u32,
        of: impl Fn(&Expr) -> Known,
        signal: impl Fn(SignalId) -> Known,
    ) -> Known {
        match self {
            Self::Constant(value) => Known::exactly(*value, width),
            Self::Signal(id, low) => signal(*id).slice(*low, width),
            Self::Slice(a, low) => of(a).slice(*low, width),
            Self::Concat(parts) => {
                let stack = |(known, at): (Known, u32), part: &Expr| {
                    (known.below(of(part), at), at + part.width())
                };
                parts.iter().fold((Known::NOTHING, 0), stack).0
            }
            Self::Not(a) => of(a).inverted(),
            Self::Binary(operator, a, b) => {
                Known::binary(*operator, of(a), of(b), [a.width(), b.width()])
            }
            Self::Reduce(reduction, a) => of(a).reduce(*reduction, a.width()),
            Self::Mux(condition, a, b) => Known::mux(of(condition), of(a), of(b)),
        }
    }
}

/// An expression. Its constructors fold it as far as they can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr(Rc<Node>);

#[derive(Debug, PartialEq, Eq)]
struct Node {
    width: u32,
    size: u32,
    known: Known,
    op: Op,
}

impl Expr {
    /// `op` as it stands, or a constant if all its bits are known.
    fn new(op: Op, width: u32) -> Self {
        let known = op.known(width, Self::known, |_| Known::NOTHING);
        let op = known.value(width).map_or(op, Op::Constant);
        let size = op.operands().map(Self::size).fold(1, u32::saturating_add);
        Self(Rc::new(Node { width, size, known, op }))
    }

    pub fn constant(value: u128, width: u32) -> Self {
        Self::new(Op::Constant(value), width)
    }

    pub fn signal(id: SignalId, width: u32) -> Self {
        Self::new(Op::Signal(id, 0), width)
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// The operators and operands that it takes to write it out.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// What is known whatever the signals hold.
    pub fn known(&self) -> Known {
        self.0.known
    }

    pub fn value(&self) -> Option<u128> {
        self.known().value(self.width())
    }

    /// What is known, given what is known of each signal.
    pub fn known_given(&self, signals: &[Known]) -> Known {
        self.op().known(self.width(), |operand| operand.known_given(signals), |id| signals[id.0])
    }

    /// Calls `found` with each signal that it names, and the bits named.
    pub fn visit_signals(&self, found: &mut impl FnMut(SignalId, u128)) {
        match self.op() {
            Op::Signal(id, low) => found(*id, ones(self.width()) << low),
            op => op.operands().for_each(|operand| operand.visit_signals(found)),
        }
    }

    /// Calls `found` with the bits of each signal on which the bits `wanted` of the result depend.
    pub fn visit_needed(&self, wanted: u128, found: &mut impl FnMut(SignalId, u128)) {
        let wanted = wanted & ones(self.width()) & !self.known().mask();
        if wanted == 0 {
            return;
        }
        let mut need = |operand: &Expr, bits| operand.visit_needed(bits, found);
        let up_to_highest = ones(bit_length(wanted));
        match self.op() {
            Op::Signal(id, low) => found(*id, wanted << low),
            Op::Slice(a, low) => need(a, wanted << low),
            Op::Concat(parts) => {
                let mut at = 0;
                for part in parts {
                    need(part, wanted >> at);
                    at += part.width();
                }
            }
            Op::Not(a) => need(a, wanted),
            Op::Binary(Binary::And | Binary::Or | Binary::Xor, a, b) => {
                need(a, wanted);
                need(b, wanted);
            }
            Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, a, b) => {
                need(a, up_to_highest);
                need(b, up_to_highest);
            }
            Op::Binary(Binary::ShiftLeft, a, distance) => {
                need(a, up_to_highest);
                need(distance, u128::MAX);
            }
            Op::Mux(condition, a, b) => {
                need(condition, 1);
                need(a, wanted);
                need(b, wanted);
            }
            op => op.operands().for_each(|operand| need(operand, u128::MAX)),
        }
    }

    /// With each signal that has a replacement replaced, and folded again.
    pub fn substitute(&self, replacements: &[Option<Expr>]) -> Self {
        let new = |operand: &Expr| operand.substitute(replacements);
        match self.op() {
            Op::Constant(_) => self.clone(),
            Op::Signal(id, low) => match &replacements[id.0] {
                Some(replacement) => replacement.slice(*low, self.width()),
                None => self.clone(),
            },
            Op::Slice(a, low) => new(a).slice(*low, self.width()),
            Op::Concat(parts) => Self::concat(parts.iter().map(new)),
            Op::Not(a) => new(a).not(),
            Op::Binary(operator, a, b) => Self::binary(*operator, new(a), new(b)),
            Op::Reduce(reduction, a) => new(a).reduce(*reduction),
            Op::Mux(condition, a, b) => Self::mux(new(condition), new(a), new(b)),
        }
    }
}
