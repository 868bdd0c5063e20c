//! Folds a circuit: drops constant and unread bits, and the wires that only pass a value on.

mod analysis;
mod wires;

use crate::Unsupported;
use crate::expr::{Expr, gather, ones, scatter};
use crate::model::{Circuit, Direction, Driver, SignalId};
use crate::statement::{self, Action};

pub(crate) fn trim(circuit: &mut Circuit) -> Result<(), Unsupported> {
    for index in 0..circuit.signals.len() {
        circuit.signals[index].is_fixed |=
            circuit.module_port(SignalId(index)) == Some(Direction::InOut);
    }
    // Each step can give the others more to do.
    let mut size = usize::MAX;
    while weight(circuit) < size {
        size = weight(circuit);
        wires::simplify(circuit)?;
        let known = analysis::constant_bits(circuit)?;
        narrow(circuit, |id| (!known[id.0].mask(), known[id.0].ones));
        let needed = analysis::needed_bits(circuit);
        narrow(circuit, |id| (needed[id.0], 0));
    }
    let is_latch = |driver: &Driver| matches!(driver, Driver::Logic(logic) if !statement::always_assign(logic));
    match circuit.signals().find(|(_, signal)| is_latch(&signal.driver)) {
        Some((id, _)) => Err(circuit.fault(id, "is not always assigned, and so would be a latch")),
        None => Ok(()),
    }
}

/// The bits and statements that are left.
fn weight(circuit: &Circuit) -> usize {
    let mut weight = 0;
    for (_, signal) in circuit.signals() {
        weight += signal.width() as usize;
        statement::walk(signal.driver.statements(), &mut |_| weight += 1);
    }
    weight
}

/// `plan` gives the bits of a signal to keep, and the value that its readers see in the others.
fn narrow(circuit: &mut Circuit, plan: impl Fn(SignalId) -> (u128, u128)) {
    let mut replacements = vec![None; circuit.signals.len()];
    for (index, signal) in circuit.signals.iter_mut().enumerate() {
        let (id, width) = (SignalId(index), signal.width());
        let (kept, rest) = plan(id);
        let kept = kept & ones(width);
        if signal.is_fixed || kept == ones(width) {
            continue;
        }
        let narrowed = Expr::signal(id, kept.count_ones());
        replacements[index] = Some(narrowed.spread(kept, &Expr::constant(rest, width)));
        (signal.bits, signal.states) = (scatter(kept, signal.bits), None);
        let select = |action: &mut Action| {
            if let Action::Assign(_, value) = action {
                *value = value.select(kept);
            }
        };
        match &mut signal.driver {
            _ if kept == 0 => signal.driver = Driver::Outside,
            Driver::Outside => {}
            Driver::Logic(statements) => statement::rewrite(statements, &select),
            Driver::Register(register) => {
                register.initial = gather(register.initial, kept);
                statement::rewrite(&mut register.next, &select);
            }
            Driver::Memory(memory) => {
                memory.contents.iter_mut().for_each(|(_, word)| *word = gather(*word, kept));
                memory.write.iter_mut().for_each(|port| port.data = port.data.select(kept));
            }
        }
    }
    substitute(circuit, &replacements);
}

/// Replaces signals wherever they are read.
fn substitute(circuit: &mut Circuit, replacements: &[Option<Expr>]) {
    circuit.signals.iter_mut().for_each(|signal| signal.driver.substitute(replacements));
    let pins = circuit.tri_states.iter_mut().map(|buffer| &mut buffer.pin);
    let ports = circuit.cells.iter_mut().flat_map(|cell| &mut cell.ports).map(|(.., value)| value);
    pins.chain(ports).for_each(|value| *value = value.substitute(replacements));
}

/// The expressions that belong to no signal: those at tri-state pins and vendor cells.
fn outer_expressions(circuit: &Circuit) -> impl Iterator<Item = &Expr> {
    let ports = circuit.cells.iter().flat_map(|cell| &cell.ports).map(|(.., value)| value);
    circuit.tri_states.iter().map(|buffer| &buffer.pin).chain(ports)
}
