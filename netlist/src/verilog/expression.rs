//! Writes expressions. Every operand is as wide as its operator, so Verilog extends nothing.

use std::collections::BTreeMap;

use super::names::{Names, Taken};
use super::text::Text;
use crate::expr::{Binary, Expr, Op, Reduction, ones, runs};
use crate::model::{BlockId, Circuit, Signal, SignalId, States};

/// How tightly an operator binds, as far as a reader can be expected to know.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Or,
    And,
    Comparison,
    /// Arithmetic and bitwise operators, which are bracketed wherever two different ones meet.
    Operator,
    Unary,
    Atom,
}

/// The state of writing one module.
pub(super) struct Writer<'a> {
    pub circuit: &'a Circuit,
    pub names: &'a Names,
    pub module: BlockId,
    pub taken: Taken,
    /// The names of the states that have been used, by type and value, with their widths.
    pub states: BTreeMap<(&'a str, u128), (String, u32)>,
    /// Sums that needed a name, with the bits of each that have been read.
    pub temporaries: Vec<(Expr, String, u128)>,
    /// Declarations of temporaries that have yet to be written.
    pub pending: Text,
}

/// The number that the signal's lowest bit has in Verilog. That is its number in the source, unless
/// bits between its ends have been dropped.
fn first_bit(signal: &Signal) -> u32 {
    if runs(signal.bits).count() == 1 { signal.bits.trailing_zeros() } else { 0 }
}

/// The range of a declaration, and a space.
pub(super) fn range(first: u32, width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:{first}] ", first + width - 1) }
}

pub(super) fn range_of(signal: &Signal) -> String {
    range(first_bit(signal), signal.width())
}

/// `name`, or a part of it. Its `total` bits are numbered from `first`.
pub(super) fn part(name: &str, (first, total): (u32, u32), (low, width): (u32, u32)) -> String {
    match width {
        _ if width == total => name.to_owned(),
        1 => format!("{name}[{}]", first + low),
        _ => format!("{name}[{}:{}]", first + low + width - 1, first + low),
    }
}

pub(super) fn hexadecimal(value: u128, width: u32) -> String {
    if width <= 4 {
        format!("{width}'b{value:00$b}", width as usize)
    } else {
        format!("{width}'h{value:x}")
    }
}

impl<'a> Writer<'a> {
    pub fn name(&self, id: SignalId) -> &'a str {
        self.names
            .get(self.module, id)
            .expect("a module reads only its own signals and its instances' ports")
    }

    pub fn bits(&self, id: SignalId, run: (u32, u32)) -> String {
        let signal = self.circuit.signal(id);
        part(self.name(id), (first_bit(signal), signal.width()), run)
    }

    /// The names of the values that `expr` can have, if it has an enum's type.
    pub fn states_of(&self, expr: &Expr) -> Option<&'a States> {
        self.circuit.signal(self.circuit.as_signal(expr)?).states.as_deref()
    }

    pub fn constant(&mut self, value: u128, width: u32, states: Option<&'a States>) -> String {
        if let Some(states) = states
            && let Some(name) = states.names.get(value as usize)
        {
            let fresh =
                || (self.taken.claim(&capitals(&format!("{}{name}", states.type_name))), width);
            return self.states.entry((&states.type_name, value)).or_insert_with(fresh).0.clone();
        }
        match width {
            1 => hexadecimal(value, width),
            8.. if value == ones(width) => hexadecimal(value, width),
            _ => format!("{width}'d{value}"),
        }
    }

    /// `states` names the constants that it can be.
    pub fn value(&mut self, expr: &Expr, states: Option<&'a States>) -> String {
        self.bound(expr, states).0
    }

    /// In brackets, unless it binds at least as tightly as `needed`.
    fn operand(&mut self, expr: &Expr, needed: Binding, states: Option<&'a States>) -> String {
        let (text, binding) = self.bound(expr, states);
        if binding >= needed { text } else { format!("({text})") }
    }

    fn bound(&mut self, expr: &Expr, states: Option<&'a States>) -> (String, Binding) {
        match expr.op() {
            Op::Constant(value) => (self.constant(*value, expr.width(), states), Binding::Atom),
            Op::Signal(id, low) => (self.bits(*id, (*low, expr.width())), Binding::Atom),
            Op::Slice(whole, low) => (self.slice(whole, *low, expr.width()), Binding::Atom),
            Op::Concat(parts) => (self.concat(parts), Binding::Atom),
            Op::Not(inverse) => match inverse.op() {
                Op::Binary(operator @ (Binary::Equal | Binary::Less), a, b) => {
                    self.comparison(*operator, false, a, b)
                }
                Op::Reduce(Reduction::Any, bits) => {
                    self.bound(&bits.clone().equals(Expr::constant(0, bits.width())), None)
                }
                _ => self.unary(if expr.width() == 1 { "!" } else { "~" }, inverse),
            },
            Op::Reduce(Reduction::Any, bits) => self.unary("|", bits),
            Op::Reduce(Reduction::All, bits) => self.unary("&", bits),
            Op::Reduce(Reduction::Parity, bits) => self.unary("^", bits),
            Op::Binary(operator, a, b) => self.binary(*operator, a, b),
            Op::Mux(condition, then, otherwise) => {
                let condition = self.operand(condition, Binding::Or, None);
                let (then, otherwise) =
                    (self.operand(then, Binding::Or, states), self.value(otherwise, states));
                (format!("{condition} ? {then} : {otherwise}"), Binding::Choice)
            }
        }
    }

    fn unary(&mut self, symbol: &str, operand: &Expr) -> (String, Binding) {
        // `a & &b` is legal, and hard to read.
        let binding = if matches!(symbol, "!" | "~") { Binding::Unary } else { Binding::Or };
        (format!("{symbol}{}", self.operand(operand, Binding::Atom, None)), binding)
    }

    fn binary(&mut self, operator: Binary, a: &Expr, b: &Expr) -> (String, Binding) {
        let (symbol, binding) = match (operator, a.width()) {
            (Binary::Equal | Binary::Less, _) => return self.comparison(operator, true, a, b),
            (Binary::And, 1) => ("&&", Binding::And),
            (Binary::Or, 1) => ("||", Binding::Or),
            (Binary::And, _) => ("&", Binding::Operator),
            (Binary::Or, _) => ("|", Binding::Operator),
            (Binary::Xor, _) => ("^", Binding::Operator),
            (Binary::Add, _) => ("+", Binding::Operator),
            (Binary::Subtract, _) => ("-", Binding::Operator),
            (Binary::Multiply, _) => ("*", Binding::Operator),
            (Binary::ShiftLeft, _) => ("<<", Binding::Operator),
            (Binary::ShiftRight, _) => (">>", Binding::Operator),
        };
        let is_bitwise = matches!(operator, Binary::And | Binary::Or | Binary::Xor);
        let [a, b] = [a, b].map(|operand| match operand.op() {
            Op::Constant(mask) if is_bitwise => hexadecimal(*mask, operand.width()),
            Op::Binary(inner, ..)
                if *inner == operator && (is_bitwise || operator == Binary::Add) =>
            {
                self.value(operand, None)
            }
            Op::Binary(Binary::And | Binary::Or | Binary::Xor, ..) => {
                self.operand(operand, Binding::Unary, None)
            }
            _ if binding == Binding::Operator => self.operand(operand, Binding::Unary, None),
            _ => self.operand(operand, Binding::Comparison, None),
        });
        (format!("{a} {symbol} {b}"), binding)
    }

    fn comparison(
        &mut self,
        operator: Binary,
        holds: bool,
        a: &Expr,
        b: &Expr,
    ) -> (String, Binding) {
        if operator == Binary::Equal
            && holds
            && matches!(a.op(), Op::Concat(_))
            && b.value() == Some(ones(a.width()))
        {
            return self.unary("&", a);
        }
        let is_turned = a.value().is_some();
        let symbol = match (operator, holds, is_turned) {
            (Binary::Equal, true, _) => "==",
            (Binary::Equal, false, _) => "!=",
            (_, true, false) => "<",
            (_, true, true) => ">",
            (_, false, false) => ">=",
            (_, false, true) => "<=",
        };
        let (a, b) = if is_turned { (b, a) } else { (a, b) };
        let states = self.states_of(a);
        let [a, b] = [a, b].map(|operand| self.operand(operand, Binding::Unary, states));
        (format!("{a} {symbol} {b}"), Binding::Comparison)
    }

    fn concat(&mut self, parts: &[Expr]) -> String {
        let repeats: Vec<_> = parts.chunk_by(|a, b| a == b).rev().collect();
        let texts = repeats.iter().map(|same| {
            let text = match same[0].value() {
                Some(value) => hexadecimal(value, same[0].width()),
                None => self.value(&same[0], None),
            };
            if same.len() == 1 { text } else { format!("{{{}{{{text}}}}}", same.len()) }
        });
        let joined = texts.collect::<Vec<_>>().join(", ");
        if repeats.len() == 1 { joined } else { format!("{{{joined}}}") }
    }

    /// Verilog can select bits only of something that has a name.
    fn slice(&mut self, whole: &Expr, low: u32, width: u32) -> String {
        let index =
            self.temporaries.iter().position(|(value, ..)| value == whole).unwrap_or_else(|| {
                let (value, is_shift) = (
                    self.value(whole, None),
                    matches!(whole.op(), Op::Binary(Binary::ShiftLeft | Binary::ShiftRight, ..)),
                );
                let name = self.taken.claim(if is_shift { "shifted" } else { "sum" });
                self.pending.line(&format!("wire {}{name} = {value};", range(0, whole.width())));
                self.temporaries.push((whole.clone(), name, 0));
                self.temporaries.len() - 1
            });
        let (_, name, read) = &mut self.temporaries[index];
        *read |= ones(width) << low;
        part(name, (0, whole.width()), (low, width))
    }
}

/// `PowerStep` as `POWER_STEP`.
fn capitals(camel_case: &str) -> String {
    let mut name = String::new();
    for letter in camel_case.chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}
