//! Removes the wires that say nothing: in rust-hdl every port of every flip-flop is one.

use std::collections::BTreeSet;

use super::{outer_expressions, substitute};
use crate::Unsupported;
use crate::expr::{Expr, Op, runs};
use crate::model::{Circuit, Direction, Driver, SignalId, sole_value};
use crate::statement::{self, Action, Statement};

/// An expression up to this size reads better in its one place of use than under a name.
const SHORT: u32 = 8;

pub(super) fn simplify(circuit: &mut Circuit) -> Result<(), Unsupported> {
    demote_ports(circuit);
    inline(circuit, |_, _, value| is_wiring(value))?;
    merge_sole_sources(circuit);
    flatten_branches(circuit);
    let uses = use_counts(circuit);
    inline(circuit, |circuit, id, value| {
        // A name that the source gave to a step is worth keeping, unless it has lost its meaning.
        let signal = circuit.signal(id);
        let is_incidental = signal.port.is_some() || runs(signal.bits).count() > 1;
        uses[id.0] == 1 && is_incidental && value.size() <= SHORT && !is_sum(value)
    })
}

/// A port that only its driver's side reads is a wire of that side.
fn demote_ports(circuit: &mut Circuit) {
    let reads = circuit.reads();
    for id in (0..circuit.signals.len()).map(SignalId) {
        let block = circuit.signal(id).block;
        let (Some(outer), Some(parent)) =
            (circuit.outer_module(block), circuit.block(block).parent)
        else {
            continue;
        };
        match circuit.module_port(id) {
            Some(Direction::Out) if !reads.contains_key(&(outer, id)) => {
                circuit.signals[id.0].port = None
            }
            Some(Direction::In) if !reads.contains_key(&(block, id)) => {
                let signal = &mut circuit.signals[id.0];
                signal.name = format!("{}_{}", circuit.blocks[block.0].name, signal.name);
                (signal.block, signal.port) = (parent, None);
            }
            _ => {}
        }
    }
}

/// A constant, or bits of one signal, perhaps inverted or among constant bits.
fn is_wiring(value: &Expr) -> bool {
    match value.op() {
        Op::Constant(_) | Op::Signal(..) => true,
        Op::Not(inner) => is_wiring(inner),
        Op::Concat(parts) => {
            parts.iter().all(is_wiring)
                && parts.iter().filter(|part| part.value().is_none()).count() == 1
        }
        _ => false,
    }
}

/// Verilog cannot select bits of a sum that has no name.
fn is_sum(value: &Expr) -> bool {
    use crate::expr::Binary::{Add, Multiply, Subtract};
    matches!(value.op(), Op::Binary(Add | Subtract | Multiply, ..))
}

fn is_removable(circuit: &Circuit, id: SignalId) -> bool {
    let signal = circuit.signal(id);
    matches!(signal.driver, Driver::Logic(_))
        && !signal.is_fixed
        && circuit.module_port(id).is_none()
}

fn remove(circuit: &mut Circuit, id: SignalId) -> Driver {
    circuit.signals[id.0].bits = 0;
    std::mem::replace(&mut circuit.signals[id.0].driver, Driver::Outside)
}

/// Puts the value of each wire that is `chosen` in the place of its name.
fn inline(
    circuit: &mut Circuit,
    chosen: impl Fn(&Circuit, SignalId, &Expr) -> bool,
) -> Result<(), Unsupported> {
    let mut replacements = vec![None; circuit.signals.len()];
    for id in circuit.logic_order()? {
        circuit.signals[id.0].driver.substitute(&replacements);
        let Some(value) = circuit.signal(id).driver.as_expression() else { continue };
        if is_removable(circuit, id) && chosen(circuit, id, value) {
            replacements[id.0] = Some(value.clone());
            remove(circuit, id);
        }
    }
    substitute(circuit, &replacements);
    Ok(())
}

/// In how many places each signal is read.
fn use_counts(circuit: &Circuit) -> Vec<usize> {
    let mut counts = vec![0; circuit.signals.len()];
    let mut count = |value: &Expr| value.visit_signals(&mut |id, _| counts[id.0] += 1);
    let mut branches = BTreeSet::new();
    for (_, signal) in circuit.signals() {
        signal.driver.connections().into_iter().for_each(&mut count);
        statement::walk(signal.driver.statements(), &mut |statement| {
            if matches!(statement.action, Action::Assign(..)) || branches.insert(statement.place) {
                count(statement.expression());
            }
        });
    }
    outer_expressions(circuit).for_each(count);
    counts
}

/// Where a signal only copies a port that nothing else reads, it takes over that port's statements.
/// So a register gets the `if`s that its block wrote for its `d`.
fn merge_sole_sources(circuit: &mut Circuit) {
    let mut readers = vec![0; circuit.signals.len()];
    for (_, signal) in circuit.signals() {
        signal
            .driver
            .expressions()
            .into_iter()
            .for_each(|value| value.visit_signals(&mut |id, _| readers[id.0] += 1));
    }
    outer_expressions(circuit)
        .for_each(|value| value.visit_signals(&mut |id, _| readers[id.0] += 1));

    for index in 0..circuit.signals.len() {
        let id = SignalId(index);
        while let Some(source) = sole_value(circuit.signal(id).driver.statements())
            .and_then(|value| circuit.as_signal(value))
            && readers[source.0] == 1
            && is_removable(circuit, source)
            && circuit.signal(source).port == Some(Direction::In)
            && statement::always_assign(circuit.signal(source).driver.statements())
            && let Driver::Logic(mut statements) = remove(circuit, source)
        {
            statement::rewrite(&mut statements, &|action| {
                if let Action::Assign(target, _) = action {
                    *target = id;
                }
            });
            match &mut circuit.signals[index].driver {
                Driver::Register(register) => register.next = statements,
                driver => *driver = Driver::Logic(statements),
            }
        }
        let held = circuit.whole(id);
        if let Driver::Register(register) = &mut circuit.signals[index].driver {
            statement::drop_holds(&mut register.next, &held);
        }
    }
}

/// Makes a wire's `if`s one expression, unless that would repeat much. A `match` stays.
fn flatten_branches(circuit: &mut Circuit) {
    for (index, signal) in circuit.signals.iter_mut().enumerate() {
        let width = signal.width();
        let Driver::Logic(statements) = &mut signal.driver else { continue };
        let (mut size, mut has_match) = (0, false);
        statement::walk(statements, &mut |statement| {
            size += statement.expression().size() + 1;
            has_match |=
                matches!(&statement.action, Action::Branch(branch) if branch.arms.len() > 1);
        });
        if has_match || !statement::always_assign(statements) {
            continue;
        }
        let value = statement::as_expression(statements, &Expr::constant(0, width));
        if value.size() <= size + size / 2 {
            let action = Action::Assign(SignalId(index), value);
            *statements = vec![Statement { place: statements[0].place, action }];
        }
    }
}
