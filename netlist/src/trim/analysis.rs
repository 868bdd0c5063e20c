//! Finds the bits that never change, and those that nothing needs.

use super::outer_expressions;
use crate::Unsupported;
use crate::expr::{Expr, Known, ones};
use crate::model::{Circuit, Driver, SignalId};
use crate::statement::{self, Action};

/// The bits of each signal that keep their power-up value, whatever the inputs do.
///
/// It starts by supposing that every register does, and gives up a bit when the logic could change
/// it. What is left when no more are given up holds by induction.
pub(super) fn constant_bits(circuit: &Circuit) -> Result<Vec<Known>, Unsupported> {
    let order = circuit.logic_order()?;
    let mut known = vec![Known::NOTHING; circuit.signals.len()];
    let mut registers = Vec::new();
    for (id, signal) in circuit.signals() {
        if let Driver::Register(register) = &signal.driver {
            known[id.0] = Known::exactly(register.initial, signal.width());
            registers.push((id, register));
        }
    }
    loop {
        for id in &order {
            let statements = circuit.signal(*id).driver.statements();
            known[id.0] = statement::known_after(statements, Known::NOTHING, &known);
        }
        let mut is_settled = true;
        for (id, register) in &registers {
            let now = known[id.0];
            known[id.0] = now.or_else(statement::known_after(&register.next, now, &known));
            is_settled &= known[id.0] == now;
        }
        if is_settled {
            return Ok(known);
        }
        registers.retain(|(id, _)| known[id.0] != Known::NOTHING);
    }
}

/// The bits of each signal on which some pin depends.
pub(super) fn needed_bits(circuit: &Circuit) -> Vec<u128> {
    let mut needs = Needs { bits: vec![0; circuit.signals.len()], grown: Vec::new() };
    for (id, signal) in circuit.signals().filter(|(_, signal)| signal.is_fixed) {
        needs.add(id, ones(signal.width()));
    }
    outer_expressions(circuit).for_each(|value| needs.of(value, u128::MAX));
    while let Some(id) = needs.grown.pop() {
        let (driver, wanted) = (&circuit.signal(id).driver, needs.bits[id.0]);
        statement::walk(driver.statements(), &mut |statement| match &statement.action {
            Action::Assign(_, value) => needs.of(value, wanted),
            Action::Branch(branch) => needs.of(&branch.subject, u128::MAX),
        });
        let written = match driver {
            Driver::Memory(memory) => memory.write.as_ref().map(|port| &port.data),
            _ => None,
        };
        for value in driver.connections() {
            let is_data = written.is_some_and(|data| std::ptr::eq(data, value));
            needs.of(value, if is_data { wanted } else { u128::MAX });
        }
    }
    needs.bits
}

struct Needs {
    bits: Vec<u128>,
    /// The signals whose drivers have yet to be told.
    grown: Vec<SignalId>,
}

impl Needs {
    fn add(&mut self, id: SignalId, bits: u128) {
        if bits & !self.bits[id.0] != 0 {
            self.bits[id.0] |= bits;
            self.grown.push(id);
        }
    }

    fn of(&mut self, value: &Expr, wanted: u128) {
        value.visit_needed(wanted, &mut |id, bits| self.add(id, bits));
    }
}
