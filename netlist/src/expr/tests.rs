//! Builds random expressions, and beside each its value in plain arithmetic. Whatever the folding
//! rules make of an expression must have that value.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{Binary, Expr, Known, Reduction, ones};
use crate::model::SignalId;

const SIGNALS: usize = 3;
const SIGNAL_BITS: u32 = 9;

struct Builder {
    random: StdRng,
    signals: [u128; SIGNALS],
}

impl Builder {
    /// Most rules are about zeros and ones, so these come often.
    fn number(&mut self, width: u32) -> u128 {
        let choices =
            [0, 1, u128::MAX, ones(self.random.gen_range(0..=width)), self.random.r#gen()];
        choices[self.random.gen_range(0..choices.len())] & ones(width)
    }

    fn expression(&mut self, width: u32, depth: u32) -> (Expr, u128) {
        let other_width = self.random.gen_range(1..=SIGNAL_BITS);
        let below = depth.saturating_sub(self.random.gen_range(1..3));
        let (expr, value) = match self.random.gen_range(0..if depth == 0 { 3 } else { 14 }) {
            0 => {
                let value = self.number(width);
                (Expr::constant(value, width), value)
            }
            1 | 2 => {
                let id = self.random.gen_range(0..SIGNALS);
                (Expr::signal(SignalId(id), SIGNAL_BITS), self.signals[id])
            }
            3 => {
                let ((expr, value), low) =
                    (self.expression(other_width, below), self.random.gen_range(0..4));
                (expr.slice(low, width), value >> low)
            }
            4 => {
                let [(low, a), (high, b)] =
                    [other_width, width].map(|width| self.expression(width, below));
                (Expr::concat([low, high]), a | b << other_width)
            }
            5 => {
                let (expr, value) = self.expression(width, below);
                (expr.not(), !value)
            }
            6 => {
                let [(condition, c), (then, a), (otherwise, b)] =
                    [1, width, width].map(|width| self.expression(width, below));
                (Expr::mux(condition, then, otherwise), if c == 1 { a } else { b })
            }
            7 => {
                let (expr, value) = self.expression(other_width, below);
                let (reduction, value) = [
                    (Reduction::Any, value != 0),
                    (Reduction::All, value == ones(other_width)),
                    (Reduction::Parity, value.count_ones() % 2 == 1),
                ][self.random.gen_range(0..3)];
                (expr.reduce(reduction), value.into())
            }
            8 => {
                let [(left, a), (right, b)] = [(); 2].map(|()| self.expression(other_width, below));
                let (operator, value) =
                    [(Binary::Equal, a == b), (Binary::Less, a < b)][self.random.gen_range(0..2)];
                (Expr::binary(operator, left, right), value.into())
            }
            9 => {
                let [(left, a), (right, b)] =
                    [width, other_width.min(4)].map(|width| self.expression(width, below));
                let (operator, value) = [(Binary::ShiftLeft, a << b), (Binary::ShiftRight, a >> b)]
                    [self.random.gen_range(0..2)];
                (Expr::binary(operator, left, right), value)
            }
            _ => {
                let [(left, a), (right, b)] = [(); 2].map(|()| self.expression(width, below));
                let (operator, value) = [
                    (Binary::And, a & b),
                    (Binary::Or, a | b),
                    (Binary::Xor, a ^ b),
                    (Binary::Add, a + b),
                    (Binary::Subtract, a.wrapping_sub(b)),
                    (Binary::Multiply, a * b),
                ][self.random.gen_range(0..6)];
                (Expr::binary(operator, left, right), value)
            }
        };
        (expr.resize(width), value & ones(width))
    }
}

fn evaluate(expr: &Expr, signals: [u128; SIGNALS]) -> Option<u128> {
    expr.known_given(&signals.map(|value| Known::exactly(value, SIGNAL_BITS))).value(expr.width())
}

#[test]
fn folding_keeps_the_value_and_needs_only_the_bits_that_it_says() {
    let mut builder = Builder { random: StdRng::seed_from_u64(1), signals: [0; SIGNALS] };
    for _ in 0..100_000 {
        builder.signals = [(); SIGNALS].map(|()| builder.number(SIGNAL_BITS));
        let width = builder.random.gen_range(1..=SIGNAL_BITS);
        let (expr, value) = builder.expression(width, 4);
        assert_eq!(
            evaluate(&expr, builder.signals),
            Some(value),
            "{expr:?} of {:?}",
            builder.signals
        );

        let (wanted, mut needed) = (builder.number(width), [0; SIGNALS]);
        expr.visit_needed(wanted, &mut |id, bits| needed[id.0] |= bits);
        let others_flipped =
            std::array::from_fn(|id| builder.signals[id] ^ !needed[id] & ones(SIGNAL_BITS));
        assert_eq!(
            evaluate(&expr, others_flipped).map(|value| value & wanted),
            Some(value & wanted),
            "{expr:?}"
        );
    }
}
