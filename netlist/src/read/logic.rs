//! Translates what `#[hdl_gen]` makes of a block's `update`, and sorts it by the signal assigned.

use std::collections::BTreeMap;

use rust_hdl::core::ast::{
    VerilogBlockOrConditional, VerilogExpression, VerilogLink, VerilogMatch, VerilogStatement,
};

use super::expression::Names;
use super::{Reader, Reason, Symbol, Symbols};
use crate::expr::{Expr, Op};
use crate::model::{Driver, SignalId};
use crate::statement::{Action, Branch, Statement};

/// The statements of each signal.
pub(super) type Sorted = BTreeMap<SignalId, Vec<Statement>>;

impl Reader {
    pub(super) fn logic(
        &mut self,
        source: &[VerilogStatement],
        symbols: &Symbols,
    ) -> Result<(), Reason> {
        let mut sorted = self.body(source, &mut Names { symbols, loops: Vec::new() })?;
        self.split_versions(&mut sorted);
        for (id, statements) in sorted {
            self.circuit.signals[id.0].driver = Driver::Logic(statements);
        }
        Ok(())
    }

    fn body<'a>(
        &mut self,
        source: &'a [VerilogStatement],
        names: &mut Names<'a>,
    ) -> Result<Sorted, Reason> {
        let mut sorted = Sorted::new();
        for statement in source {
            append(&mut sorted, self.statement(statement, names)?);
        }
        Ok(sorted)
    }

    fn statement<'a>(
        &mut self,
        source: &'a VerilogStatement,
        names: &mut Names<'a>,
    ) -> Result<Sorted, Reason> {
        let mut sorted = Sorted::new();
        match source {
            VerilogStatement::Assignment(target, value) => {
                let parts = &assignable(target, names)?.parts;
                // A struct is copied field by field, so it may be of any width.
                if let VerilogExpression::Signal(name) = value
                    && let Ok(Symbol { parts: fields, .. }) = names.symbol(name)
                    && fields.iter().map(Expr::width).eq(parts.iter().map(Expr::width))
                {
                    for (part, field) in parts.chunks(1).zip(fields) {
                        append(&mut sorted, self.assign(part, field));
                    }
                    return Ok(sorted);
                }
                let width = parts.iter().map(Expr::width).sum();
                return Ok(self.assign(parts, &names.translate(value, width)?));
            }
            VerilogStatement::SliceAssignment { base, width, offset, replacement } => {
                assignable(base, names)?;
                let parts = names
                    .fields(base, *width, offset)
                    .ok_or("assigns to bits that are not a field of a struct")?;
                return Ok(self.assign(parts, &names.translate(replacement, *width as u32)?));
            }
            VerilogStatement::If(conditional) => {
                let place = self.next_place();
                let then = self.body(&conditional.then, names)?;
                let otherwise = match &conditional.otherwise {
                    VerilogBlockOrConditional::Block(body) => self.body(body, names)?,
                    VerilogBlockOrConditional::Conditional(next) => self.statement(next, names)?,
                    VerilogBlockOrConditional::None => Sorted::new(),
                };
                return Ok(branch(
                    place,
                    &names.condition(&conditional.test)?,
                    vec![(1, then)],
                    otherwise,
                ));
            }
            VerilogStatement::Match(source) => return self.arms(source, names),
            VerilogStatement::Macro(body) => return self.body(body, names),
            VerilogStatement::Loop(repeated) => {
                for turn in repeated.from.as_usize()..repeated.to.as_usize() {
                    names.loops.push((&repeated.index, turn));
                    append(&mut sorted, self.body(&repeated.block, names)?);
                    names.loops.pop();
                }
            }
            VerilogStatement::Link(links) => {
                for link in links {
                    append(&mut sorted, self.link(link, names)?);
                }
            }
            VerilogStatement::Comment(_) => {}
        }
        Ok(sorted)
    }

    /// Gives each of `targets` its bits of `value`.
    pub(super) fn assign(&mut self, targets: &[Expr], value: &Expr) -> Sorted {
        let (place, mut low, mut sorted) = (self.next_place(), 0, Sorted::new());
        for target in targets {
            if let Op::Signal(id, _) = target.op() {
                let action = Action::Assign(*id, value.slice(low, target.width()));
                sorted.insert(*id, vec![Statement { place, action }]);
            }
            low += target.width();
        }
        sorted
    }

    fn arms<'a>(
        &mut self,
        source: &'a VerilogMatch,
        names: &mut Names<'a>,
    ) -> Result<Sorted, Reason> {
        let (place, subject) = (self.next_place(), names.translate(&source.test, 0)?);
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for case in &source.cases {
            let body = self.body(&case.block, names)?;
            let value = match case.condition.replace('_', "").parse() {
                Ok(number) => number,
                Err(_) if case.condition == "default" => {
                    otherwise.get_or_insert(body);
                    continue;
                }
                Err(_) => {
                    names.value(&case.condition)?.value().ok_or("matches against a signal")?
                }
            };
            if arms.iter().all(|(earlier, _)| *earlier != value) {
                arms.push((value, body));
            }
        }
        Ok(branch(place, &subject, arms, otherwise.unwrap_or_default()))
    }

    /// A link has no direction of its own: it drives the end that this block may assign.
    fn link(&mut self, link: &VerilogLink, names: &Names) -> Result<Sorted, Reason> {
        let (VerilogLink::Forward(ends)
        | VerilogLink::Backward(ends)
        | VerilogLink::Bidirectional(ends)) = link;
        let end = |owner: &str| match ends.my_name.trim_start_matches('.') {
            "" => owner.to_owned(),
            signal => format!("{owner}${signal}"),
        };
        let (own, other) = (end(&ends.owner_name), end(&ends.other_name));
        let (target, source) = match (names.symbol(&own)?, names.symbol(&other)?) {
            (target @ Symbol { is_assignable: true, .. }, Symbol { is_assignable: false, .. }) => {
                (target, other)
            }
            (Symbol { is_assignable: false, .. }, target @ Symbol { is_assignable: true, .. }) => {
                (target, own)
            }
            _ => {
                return Err(format!(
                    "joins `{own}` and `{other}`, of which neither drives the other"
                ));
            }
        };
        Ok(self.assign(&target.parts, &names.value(&source)?))
    }
}

fn append(sorted: &mut Sorted, later: Sorted) {
    for (id, statements) in later {
        sorted.entry(id).or_default().extend(statements);
    }
}

fn assignable<'a>(target: &VerilogExpression, names: &Names<'a>) -> Result<&'a Symbol, Reason> {
    let VerilogExpression::Signal(name) = target else {
        return Err("assigns to an expression".into());
    };
    let symbol = names.symbol(name)?;
    symbol
        .is_assignable
        .then_some(symbol)
        .ok_or_else(|| format!("assigns to `{name}`, which it does not drive"))
}

/// A copy of the branch for each signal that it assigns.
fn branch(
    place: u32,
    subject: &Expr,
    mut arms: Vec<(u128, Sorted)>,
    mut otherwise: Sorted,
) -> Sorted {
    if let Some(value) = subject.value() {
        return arms.into_iter().find(|arm| arm.0 == value).map_or(otherwise, |(_, body)| body);
    }
    let bodies = arms.iter().map(|(_, body)| body).chain([&otherwise]);
    let mut sorted: Sorted = bodies.flat_map(Sorted::keys).map(|id| (*id, Vec::new())).collect();
    for (id, statements) in &mut sorted {
        let take = |body: &mut Sorted| body.remove(id).unwrap_or_default();
        let arms = arms.iter_mut().map(|(value, body)| (*value, take(body))).collect();
        let branch = Branch { subject: subject.clone(), arms, otherwise: take(&mut otherwise) };
        statements.push(Statement { place, action: Action::Branch(branch) });
    }
    sorted
}
