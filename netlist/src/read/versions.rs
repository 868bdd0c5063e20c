//! A local signal that is read before its last assignment has the value so far, in rust-hdl's
//! simulator as in its Verilog. Here each such value becomes a wire of its own, so that every
//! expression can see settled values.

use std::collections::BTreeMap;

use super::Reader;
use super::logic::Sorted;
use crate::expr::Expr;
use crate::model::{Driver, Signal, SignalId};
use crate::statement::{self, Action, Branch, Statement};

/// The value so far of each signal that is read early.
type SoFar = BTreeMap<SignalId, Expr>;

impl Reader {
    pub(super) fn split_versions(&mut self, sorted: &mut Sorted) {
        let all = statement::merge(sorted.values().map(Vec::as_slice));
        let (mut read, mut values) = (Vec::new(), SoFar::new());
        statement::walk(&all, &mut |statement| {
            statement.expression().visit_signals(&mut |id, _| read.push(id));
            if let Action::Assign(id, _) = statement.action
                && self.circuit.signal(id).port.is_none()
                && read.contains(&id)
            {
                values.insert(id, self.circuit.whole(id));
            }
        });
        if values.is_empty() {
            return;
        }
        let mut seen = BTreeMap::new();
        self.follow(&all, &mut values, &mut seen, false);
        for (id, statements) in sorted {
            match values.get(id) {
                Some(last) => *statements = vec![self.assignment(*id, last.clone())],
                None => self.read_versions(statements, &seen),
            }
        }
    }

    /// Runs `statements` on `values`, and notes in `seen` what they are at each place.
    fn follow(
        &mut self,
        statements: &[Statement],
        values: &mut SoFar,
        seen: &mut BTreeMap<u32, SoFar>,
        is_nested: bool,
    ) {
        for statement in statements {
            let value = self.with_values(
                statement.expression(),
                seen.entry(statement.place).or_insert_with(|| values.clone()),
            );
            match &statement.action {
                Action::Assign(id, _) if values.contains_key(id) => {
                    let value = if is_nested {
                        value
                    } else {
                        self.version(*id, |reader, new| reader.assignment(new, value))
                    };
                    values.insert(*id, value);
                }
                Action::Assign(..) => {}
                Action::Branch(branch) => {
                    let mut ends = vec![values.clone(); branch.arms.len() + 1];
                    branch
                        .bodies()
                        .zip(&mut ends)
                        .for_each(|(body, end)| self.follow(body, end, seen, true));
                    for (id, before) in values
                        .iter_mut()
                        .filter(|(id, before)| ends.iter().any(|end| end[id] != **before))
                    {
                        *before = self.version(*id, |reader, new| {
                            let (place, mut choice) = (
                                reader.next_place(),
                                Branch { subject: value.clone(), ..branch.clone() },
                            );
                            for (body, end) in choice.bodies_mut().zip(&ends) {
                                *body = vec![reader.assignment(new, end[id].clone())];
                            }
                            Statement { place, action: Action::Branch(choice) }
                        });
                    }
                }
            }
        }
    }

    /// A new wire like `original`, with the statement that `driver` makes for it.
    fn version(
        &mut self,
        original: SignalId,
        driver: impl FnOnce(&mut Self, SignalId) -> Statement,
    ) -> Expr {
        let driver = Driver::Logic(vec![driver(self, SignalId(self.circuit.signals.len()))]);
        let signal = &mut self.circuit.signals[original.0];
        let (name, states, note) =
            (signal.name.clone(), signal.states.clone(), std::mem::take(&mut signal.note));
        let version = Signal { name, states, note, driver, ..*signal };
        self.add(version)
    }

    fn assignment(&mut self, id: SignalId, value: Expr) -> Statement {
        Statement { place: self.next_place(), action: Action::Assign(id, value) }
    }

    fn with_values(&self, expr: &Expr, values: &SoFar) -> Expr {
        let mut replacements = vec![None; self.circuit.signals.len()];
        values.iter().for_each(|(id, value)| replacements[id.0] = Some(value.clone()));
        expr.substitute(&replacements)
    }

    fn read_versions(&self, statements: &mut [Statement], seen: &BTreeMap<u32, SoFar>) {
        for statement in statements {
            let new = self.with_values(statement.expression(), &seen[&statement.place]);
            match &mut statement.action {
                Action::Assign(_, value) => *value = new,
                Action::Branch(branch) => {
                    branch.subject = new;
                    branch.bodies_mut().for_each(|body| self.read_versions(body, seen));
                }
            }
        }
    }
}
