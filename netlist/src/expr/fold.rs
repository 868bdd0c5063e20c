//! The operators, each with the rules that simplify it.

use super::{Binary, Expr, Op, Reduction, bit_length, ones, runs};

/// A mask with more runs than this reads better as a mask than as a list of slices.
const MAX_MASK_RUNS: usize = 2;

impl Expr {
    pub fn not(&self) -> Self {
        match self.op() {
            Op::Not(inner) => inner.clone(),
            Op::Concat(parts) if self.known().mask() != 0 => {
                Self::concat(parts.iter().map(Self::not))
            }
            _ => Self::new(Op::Not(self.clone()), self.width()),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::binary(Binary::And, self, other)
    }

    pub fn or(self, other: Self) -> Self {
        Self::binary(Binary::Or, self, other)
    }

    pub fn equals(self, other: Self) -> Self {
        Self::binary(Binary::Equal, self, other)
    }

    pub fn binary(operator: Binary, a: Self, b: Self) -> Self {
        let width = if matches!(operator, Binary::Equal | Binary::Less) { 1 } else { a.width() };
        let plain = Self::new(Op::Binary(operator, a.clone(), b.clone()), width);
        if plain.value().is_some() {
            return plain;
        }
        let simpler = match operator {
            Binary::And | Binary::Or | Binary::Xor => bitwise(operator, &a, &b),
            Binary::Add | Binary::Subtract | Binary::Multiply => arithmetic(operator, &a, &b),
            Binary::ShiftLeft | Binary::ShiftRight => shift(operator, &a, &b),
            Binary::Equal => equal(&a, &b),
            Binary::Less => less(&a, &b),
        };
        simpler.unwrap_or(plain)
    }

    pub fn reduce(&self, reduction: Reduction) -> Self {
        let plain = Self::new(Op::Reduce(reduction, self.clone()), 1);
        let neutral = match reduction {
            Reduction::Any | Reduction::Parity => self.known().zeros,
            Reduction::All => self.known().ones,
        };
        match (reduction, self.op()) {
            _ if plain.value().is_some() => plain,
            _ if self.width() == 1 => self.clone(),
            _ if neutral != 0 => self.select(!neutral).reduce(reduction),
            (Reduction::Any, Op::Binary(Binary::Xor, a, b)) => a.clone().equals(b.clone()).not(),
            (Reduction::Any, Op::Not(a)) => a.reduce(Reduction::All).not(),
            _ => plain,
        }
    }

    pub fn mux(condition: Self, then: Self, otherwise: Self) -> Self {
        if let Some(value) = condition.value() {
            return if value == 1 { then } else { otherwise };
        }
        if then == otherwise {
            return then;
        }
        if let Op::Not(inverse) = condition.op() {
            return Self::mux(inverse.clone(), otherwise, then);
        }
        let width = then.width();
        match (width, then.value(), otherwise.value(), then.op()) {
            (1, Some(1), ..) => condition.or(otherwise),
            (1, Some(_), ..) => condition.not().and(otherwise),
            (1, _, Some(1), _) => condition.not().or(then),
            (1, _, Some(_), _) => condition.and(then),
            (.., Op::Mux(inner, a, b)) if *b == otherwise => {
                Self::mux(condition.and(inner.clone()), a.clone(), otherwise)
            }
            _ => Self::new(Op::Mux(condition, then, otherwise), width),
        }
    }
}

/// Where one operand's bit is known, the result's is a constant, the other's bit or its inverse.
/// If that holds for every bit, the operator is only wiring.
fn bitwise(operator: Binary, a: &Expr, b: &Expr) -> Option<Expr> {
    let all = ones(a.width());
    if a == b {
        return Some(if operator == Binary::Xor {
            Expr::constant(0, a.width())
        } else {
            a.clone()
        });
    }
    if a.known().mask() | b.known().mask() != all {
        return None;
    }
    let neutral = |operand: &Expr| match operator {
        Binary::And => operand.known().ones,
        _ => operand.known().zeros,
    };
    let from_a = neutral(b) & !a.known().mask();
    let from_b = neutral(a) & !b.known().mask();
    let plain = Expr::new(Op::Binary(operator, a.clone(), b.clone()), a.width());
    if from_a | from_b | plain.known().mask() != all {
        // An exclusive or with ones.
        return [(a, b), (b, a)].iter().find(|(_, b)| b.value() == Some(all)).map(|(a, _)| a.not());
    }
    // A mask over no unknown bit does nothing.
    for (operand, taken) in [(a, from_a), (b, from_b)] {
        if operand.known() == plain.known() && taken | plain.known().mask() == all {
            return Some(operand.clone());
        }
    }
    let is_mask = a.value().is_some() || b.value().is_some();
    if is_mask && runs(from_a | from_b).count() > MAX_MASK_RUNS {
        return None;
    }
    let constant = Expr::constant(plain.known().ones, a.width());
    Some(a.select(from_a).spread(from_a, &b.select(from_b).spread(from_b, &constant)))
}

fn arithmetic(operator: Binary, a: &Expr, b: &Expr) -> Option<Expr> {
    let length = |operand: &Expr| bit_length(operand.known().largest(operand.width()));
    let needed = match (operator, a.value(), b.value()) {
        (Binary::Add, Some(0), _) | (Binary::Multiply, Some(1), _) => return Some(b.clone()),
        (Binary::Add | Binary::Subtract, _, Some(0)) | (Binary::Multiply, _, Some(1)) => {
            return Some(a.clone());
        }
        (Binary::Add, ..) => length(a).max(length(b)) + 1,
        (Binary::Multiply, ..) => length(a) + length(b),
        _ => return None,
    };
    (needed < a.width())
        .then(|| Expr::binary(operator, a.resize(needed), b.resize(needed)).resize(a.width()))
}

fn shift(operator: Binary, a: &Expr, distance: &Expr) -> Option<Expr> {
    let width = a.width();
    let length = |operand: &Expr| bit_length(operand.known().largest(operand.width()));
    match (operator, distance.value().map(|bits| bits.min(width.into()) as u32)) {
        (Binary::ShiftRight, Some(bits)) => Some(a.slice(bits, width)),
        (_, Some(bits)) => Some(Expr::concat([Expr::constant(0, bits), a.resize(width - bits)])),
        _ if a.value() == Some(0) => Some(a.clone()),
        _ if length(distance) < distance.width() => {
            Some(Expr::binary(operator, a.clone(), distance.resize(length(distance))))
        }
        (Binary::ShiftRight, None) if length(a) < width => {
            Some(Expr::binary(operator, a.resize(length(a)), distance.clone()).resize(width))
        }
        _ => None,
    }
}

fn equal(a: &Expr, b: &Expr) -> Option<Expr> {
    // They agree in these, or the result would be a constant.
    let settled = a.known().mask() & b.known().mask();
    match (a.width(), a.value(), b.value()) {
        _ if a == b => Some(Expr::constant(1, 1)),
        _ if settled != 0 => Some(a.select(!settled).equals(b.select(!settled))),
        (_, Some(_), _) => Some(b.clone().equals(a.clone())),
        (1, _, Some(value)) => Some(if value == 1 { a.clone() } else { a.not() }),
        (.., Some(_)) => match a.op() {
            Op::Not(inverse) => Some(inverse.clone().equals(b.not())),
            Op::Binary(Binary::Xor, left, right)
                if right.value().is_some() || b.value() == Some(0) =>
            {
                Some(left.clone().equals(Expr::binary(Binary::Xor, right.clone(), b.clone())))
            }
            _ => None,
        },
        _ => None,
    }
}

fn less(a: &Expr, b: &Expr) -> Option<Expr> {
    let same = a.known().zeros & b.known().zeros | a.known().ones & b.known().ones;
    (same != 0).then(|| Expr::binary(Binary::Less, a.select(!same), b.select(!same)))
}
