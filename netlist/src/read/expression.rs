//! Translates rust-hdl's expressions, with the widths that Verilog gives them (IEEE 1364-2005,
//! section 5.4), so that the netlist does what rust-hdl's own Verilog does.

use evalexpr::{ContextWithMutableVariables, HashMapContext};
use rust_hdl::core::ast::{VerilogExpression, VerilogLiteral, VerilogOp, VerilogOpUnary};

use super::{Reason, Symbol, Symbols};
use crate::expr::{Binary, Expr, MAX_WIDTH, Reduction, ones};

/// A number written without a width.
pub(super) fn integer(value: u128) -> Expr {
    Expr::constant(value, 32)
}

pub(super) fn literal(literal: &VerilogLiteral) -> Result<Expr, Reason> {
    parse_literal(&format!("{literal:x}"))
}

/// Reads a literal such as `12'h3ff` or `3'b101`.
pub(super) fn parse_literal(text: &str) -> Result<Expr, Reason> {
    let width = text.split_once('\'').and_then(|(width, _)| width.parse().ok());
    let width = width.filter(|width| *width <= MAX_WIDTH);
    let width =
        width.ok_or_else(|| format!("has the constant {text}, which is negative or too wide"))?;
    Ok(Expr::constant(literal_bits(text, 0, width)?, width))
}

/// `width` bits from `low` up of a literal of any width.
pub(super) fn literal_bits(text: &str, low: u32, width: u32) -> Result<u128, Reason> {
    let parsed = text.split_once('\'').and_then(|(_, digits)| {
        let (base, digits) = digits.split_at_checked(1)?;
        let digit_bits = if base == "h" { 4 } else { 1 };
        let digits: Vec<_> = digits
            .chars()
            .rev()
            .map(|digit| digit.to_digit(1 << digit_bits))
            .collect::<Option<_>>()?;
        let bit = |at: u32| {
            digits.get((at / digit_bits) as usize).map_or(0, |digit| digit >> (at % digit_bits) & 1)
        };
        Some((0..width).map(|at| u128::from(bit(low + at)) << at).sum())
    });
    parsed.ok_or_else(|| format!("has the constant {text}, which is not a plain number"))
}

/// The parts that make up exactly `width` bits from `low` up.
fn parts_within(parts: &[Expr], low: u128, width: usize) -> Option<&[Expr]> {
    let count_below = |bit: u128| {
        (0..=parts.len()).find(|count| {
            parts[..*count].iter().map(|part| u128::from(part.width())).sum::<u128>() == bit
        })
    };
    Some(&parts[count_below(low)?..count_below(low + width as u128)?])
}

/// The names in one block's logic, at one turn of its loops.
pub(super) struct Names<'a> {
    pub symbols: &'a Symbols,
    pub loops: Vec<(&'a str, usize)>,
}

impl<'a> Names<'a> {
    pub fn symbol(&self, name: &str) -> Result<&'a Symbol, Reason> {
        let unknown = || format!("uses `{name}`, which is neither a signal nor a `Constant`");
        let mut plain = name.trim_start_matches('.').replace("::", "$").replace('.', "$");
        while let Some((before, rest)) = plain.split_once('[') {
            let (index, after) = rest.split_once(']').ok_or_else(unknown)?;
            let mut variables = HashMapContext::new();
            for (variable, value) in &self.loops {
                let value = (*value as i64).into();
                variables.set_value((*variable).to_owned(), value).map_err(|_| unknown())?;
            }
            let index =
                evalexpr::eval_int_with_context(index, &variables).map_err(|_| unknown())?;
            plain = format!("{before}${index}{after}");
        }
        self.symbols.get(plain.trim_end_matches("$next")).ok_or_else(unknown)
    }

    /// The value of a signal, a constant or a loop's variable.
    pub fn value(&self, name: &str) -> Result<Expr, Reason> {
        if let Some((_, value)) = self.loops.iter().rfind(|(variable, _)| *variable == name) {
            return Ok(integer(*value as u128));
        }
        let parts = &self.symbol(name)?.parts;
        if parts.iter().map(Expr::width).sum::<u32>() > MAX_WIDTH {
            return Err(format!("uses `{name}`, which has more than {MAX_WIDTH} bits"));
        }
        Ok(Expr::concat(parts.iter().cloned()))
    }

    /// The width that `source` has by itself.
    fn width(&self, source: &VerilogExpression) -> Result<u32, Reason> {
        use {VerilogExpression as E, VerilogOp as O};
        let width = match source {
            E::Signal(name) => self.value(name)?.width(),
            E::Literal(value) => literal(value)?.width(),
            E::Cast(inner, bits) => self.width(inner)?.max(*bits as u32),
            E::Slice(_, bits, _) => *bits as u32,
            E::IndexReplace(base, ..) => self.width(base)?.max(integer(0).width()),
            E::Paren(inner)
            | E::Unary(VerilogOpUnary::Not | VerilogOpUnary::Neg, inner)
            | E::Binary(inner, O::Shl | O::Shr, _) => self.width(inner)?,
            E::Binary(a, O::Add | O::Sub | O::Mul | O::BitAnd | O::BitOr | O::BitXor, b) => {
                self.width(a)?.max(self.width(b)?)
            }
            E::Binary(..) | E::Unary(..) | E::Index(..) => 1,
            E::Signed(_) | E::Unsigned(_) => return Err("uses signed arithmetic".into()),
        };
        if width > MAX_WIDTH {
            return Err(format!("has an expression of more than {MAX_WIDTH} bits"));
        }
        Ok(width)
    }

    /// `source` where it is assigned to `width` bits, or at its own width if that is greater.
    pub fn translate(&self, source: &VerilogExpression, width: u32) -> Result<Expr, Reason> {
        self.at_width(source, self.width(source)?.max(width))
    }

    /// Whether `source` is not zero.
    pub fn condition(&self, source: &VerilogExpression) -> Result<Expr, Reason> {
        Ok(self.translate(source, 0)?.reduce(Reduction::Any))
    }

    fn at_width(&self, source: &VerilogExpression, width: u32) -> Result<Expr, Reason> {
        use VerilogExpression as E;
        let wide = |operand| self.at_width(operand, width);
        let own = |operand| self.translate(operand, 0);
        let from = |base, offset| {
            Ok::<_, Reason>(Expr::binary(Binary::ShiftRight, own(base)?, own(offset)?))
        };
        let result = match source {
            E::Signal(name) => self.value(name)?,
            E::Literal(value) => literal(value)?,
            E::Paren(inner) | E::Signed(inner) | E::Unsigned(inner) => wide(inner)?,
            E::Cast(inner, bits) => wide(inner)?.and(Expr::constant(ones(*bits as u32), width)),
            E::Index(base, index) => from(base, index)?.resize(1),
            E::Slice(base, bits, offset) => match self.fields(base, *bits, offset) {
                Some(fields) => Expr::concat(fields.iter().cloned()),
                None => from(base, offset)?.resize(*bits as u32),
            },
            E::IndexReplace(base, index, bit) => {
                let index = own(index)?;
                let place = |bit| Expr::binary(Binary::ShiftLeft, bit, index.clone());
                wide(base)?.and(place(Expr::constant(1, width)).not()).or(place(wide(bit)?))
            }
            E::Unary(operator, inner) => match operator {
                VerilogOpUnary::Not => wide(inner)?.not(),
                VerilogOpUnary::Neg => {
                    Expr::binary(Binary::Subtract, Expr::constant(0, width), wide(inner)?)
                }
                VerilogOpUnary::All => own(inner)?.reduce(Reduction::All),
                VerilogOpUnary::Any => own(inner)?.reduce(Reduction::Any),
                VerilogOpUnary::Xor => own(inner)?.reduce(Reduction::Parity),
            },
            E::Binary(a, operator, b) => self.binary(a, operator, b, width)?,
        };
        Ok(result.resize(width))
    }

    /// The fields of a struct that a slice selects, if it selects whole ones.
    pub fn fields(
        &self,
        base: &VerilogExpression,
        bits: usize,
        offset: &VerilogExpression,
    ) -> Option<&'a [Expr]> {
        let VerilogExpression::Signal(name) = base else { return None };
        parts_within(&self.symbol(name).ok()?.parts, self.translate(offset, 0).ok()?.value()?, bits)
    }

    fn binary(
        &self,
        a: &VerilogExpression,
        operator: &VerilogOp,
        b: &VerilogExpression,
        width: u32,
    ) -> Result<Expr, Reason> {
        let apply = |operator, a, b, width| {
            Ok::<_, Reason>(Expr::binary(
                operator,
                self.at_width(a, width)?,
                self.at_width(b, width)?,
            ))
        };
        let compare = |operator, a, b| apply(operator, a, b, self.width(a)?.max(self.width(b)?));
        let shift =
            |operator| Ok(Expr::binary(operator, self.at_width(a, width)?, self.translate(b, 0)?));
        match operator {
            VerilogOp::Add => apply(Binary::Add, a, b, width),
            VerilogOp::Sub => apply(Binary::Subtract, a, b, width),
            VerilogOp::Mul => apply(Binary::Multiply, a, b, width),
            VerilogOp::BitAnd => apply(Binary::And, a, b, width),
            VerilogOp::BitOr => apply(Binary::Or, a, b, width),
            VerilogOp::BitXor => apply(Binary::Xor, a, b, width),
            VerilogOp::Shl => shift(Binary::ShiftLeft),
            VerilogOp::Shr => shift(Binary::ShiftRight),
            VerilogOp::LogicalAnd => Ok(self.condition(a)?.and(self.condition(b)?)),
            VerilogOp::LogicalOr => Ok(self.condition(a)?.or(self.condition(b)?)),
            VerilogOp::Eq => compare(Binary::Equal, a, b),
            VerilogOp::Ne => Ok(compare(Binary::Equal, a, b)?.not()),
            VerilogOp::Lt => compare(Binary::Less, a, b),
            VerilogOp::Gt => compare(Binary::Less, b, a),
            VerilogOp::Le => Ok(compare(Binary::Less, b, a)?.not()),
            VerilogOp::Ge => Ok(compare(Binary::Less, a, b)?.not()),
        }
    }
}
