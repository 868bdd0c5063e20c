//! Selecting and joining bits, which is wiring and takes no logic.

use super::{Binary, Expr, Op, bit_length, gather, ones, runs};

impl Expr {
    /// The bits that `mask` selects, moved together. Logic for the other bits is dropped.
    pub fn select(&self, mask: u128) -> Self {
        let mask = mask & ones(self.width());
        if mask == ones(self.width()) {
            return self.clone();
        }
        if mask & !self.known().mask() == 0 {
            return Self::constant(gather(self.known().ones, mask), mask.count_ones());
        }
        let pieces = |piece: &dyn Fn(u32) -> Op| {
            Self::concat(runs(mask).map(|(low, length)| Self::new(piece(low), length)))
        };
        let needed = ones(bit_length(mask));
        match self.op() {
            Op::Signal(id, base) => pieces(&|low| Op::Signal(*id, base + low)),
            Op::Slice(a, low) => a.select(mask << low),
            Op::Concat(parts) => {
                let mut at = 0;
                Self::concat(parts.iter().map(|part| {
                    at += part.width();
                    part.select(mask >> (at - part.width()))
                }))
            }
            Op::Not(a) => a.select(mask).not(),
            Op::Mux(condition, a, b) => {
                Self::mux(condition.clone(), a.select(mask), b.select(mask))
            }
            Op::Binary(operator @ (Binary::And | Binary::Or | Binary::Xor), a, b) => {
                Self::binary(*operator, a.select(mask), b.select(mask))
            }
            // The low bits of these depend on no higher ones.
            Op::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Multiply), a, b)
                if needed != ones(self.width()) =>
            {
                Self::binary(*operator, a.select(needed), b.select(needed)).select(mask)
            }
            Op::Binary(Binary::ShiftLeft, a, distance) if needed != ones(self.width()) => {
                Self::binary(Binary::ShiftLeft, a.select(needed), distance.clone()).select(mask)
            }
            _ => pieces(&|low| Op::Slice(self.clone(), low)),
        }
    }

    /// `width` bits from `low` up. Those beyond the top are 0.
    pub fn slice(&self, low: u32, width: u32) -> Self {
        let present = self.select(ones(width).checked_shl(low).unwrap_or(0));
        let padding = Self::constant(0, width - present.width());
        Self::concat([present, padding])
    }

    /// Cut, or extended with zeros.
    pub fn resize(&self, width: u32) -> Self {
        self.slice(0, width)
    }

    /// The inverse of [`Self::select`]: its bits at the ones of `mask`, and `rest` elsewhere.
    pub fn spread(&self, mask: u128, rest: &Self) -> Self {
        let (mut parts, mut at, mut used) = (Vec::new(), 0, 0);
        for (low, length) in runs(mask) {
            parts.extend([rest.slice(at, low - at), self.slice(used, length)]);
            (at, used) = (low + length, used + length);
        }
        parts.push(rest.slice(at, rest.width() - at));
        Self::concat(parts)
    }

    /// Joins `parts`, of which the first is the lowest.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined: Vec<Self> = Vec::new();
        let mut add = |part: &Self| match joined.last().and_then(|last| last.merged(part)) {
            Some(merged) => *joined.last_mut().expect("it has just been merged") = merged,
            None => joined.push(part.clone()),
        };
        for part in parts.into_iter().filter(|part| part.width() > 0) {
            match part.op() {
                Op::Concat(inner) => inner.iter().for_each(&mut add),
                _ => add(&part),
            }
        }
        let width = joined.iter().map(Self::width).sum();
        match joined.as_slice() {
            [only] => only.clone(),
            _ => Self::new(Op::Concat(joined), width),
        }
    }

    /// One expression for this and the part above it, if they are neighbouring bits of one value.
    fn merged(&self, upper: &Self) -> Option<Self> {
        let width = self.width() + upper.width();
        let adjoin = |low: &u32, next: &u32| low + self.width() == *next;
        match (self.op(), upper.op()) {
            (Op::Constant(a), Op::Constant(b)) => {
                Some(Self::constant(a | b << self.width(), width))
            }
            (Op::Signal(a, low), Op::Signal(b, next)) if a == b && adjoin(low, next) => {
                Some(Self::new(Op::Signal(*a, *low), width))
            }
            (Op::Slice(a, low), Op::Slice(b, next)) if a == b && adjoin(low, next) => {
                Some(a.slice(*low, width))
            }
            _ => None,
        }
    }
}
