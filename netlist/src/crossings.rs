//! Finds the paths between clocks.

use crate::expr::Expr;
use crate::model::{Circuit, Driver, SignalId};

/// A path from a register on one clock to a register, or a memory's port, on another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossing {
    /// The hierarchical name in the Verilog, below the top module, of the register that is read.
    pub from: String,
    /// That of the register that reads it. A memory goes by the name of its read register.
    pub to: String,
    /// The port that clocks `from`.
    pub from_clock: String,
    /// The port that clocks `to`.
    pub to_clock: String,
    /// What makes it safe.
    pub kind: CrossingKind,
}

/// What makes a crossing safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CrossingKind {
    /// It ends in the first of a synchroniser's two registers.
    Synchroniser,
    /// After the value changes, some of the reader's clocks pass before it is used.
    Held {
        /// The fewest that do, and so the longest that the path may take.
        clocks: u32,
    },
    /// Nothing that the source declares.
    Unguarded,
}

/// A clock, and all that is sampled on it.
type Sampling<'a> = (&'a Expr, Vec<&'a Expr>);

/// First for the signal's own value, and then for a memory's write port.
fn samplings(driver: &Driver) -> Vec<Sampling<'_>> {
    match driver {
        Driver::Outside | Driver::Logic(_) => Vec::new(),
        Driver::Register(register) => vec![(&register.clock, driver.expressions())],
        Driver::Memory(memory) => {
            let write = memory
                .write
                .iter()
                .map(|port| (&port.clock, vec![&port.enable, &port.address, &port.data]));
            [(&memory.read_clock, vec![&memory.read_address])].into_iter().chain(write).collect()
        }
    }
}

pub(crate) fn find(circuit: &Circuit, path: &dyn Fn(SignalId) -> String) -> Vec<Crossing> {
    let pin = |clock: &Expr| circuit.edge(clock).map(|edge| edge.clock);
    let own_clock = |id| pin(samplings(&circuit.signal(id).driver).first()?.0);
    let mut crossings = Vec::new();
    for (to, reader) in circuit.signals() {
        for (clock, values) in samplings(&reader.driver) {
            let Some(to_clock) = pin(clock) else { continue };
            let mut add = |from| {
                let Some(from_clock) = own_clock(from).filter(|clock| *clock != to_clock) else {
                    return;
                };
                let kind = match circuit.signal(from).held_clocks {
                    _ if circuit.block(reader.block).is_synchroniser => CrossingKind::Synchroniser,
                    Some(clocks) => CrossingKind::Held { clocks },
                    None => CrossingKind::Unguarded,
                };
                let [from, to, from_clock, to_clock] = [from, to, from_clock, to_clock].map(path);
                crossings.push(Crossing { from, to, from_clock, to_clock, kind });
            };
            let mut seen = vec![false; circuit.signals.len()];
            values.into_iter().for_each(|value| circuit.visit_sources(value, &mut seen, &mut add));
        }
    }
    crossings.sort_by(|a, b| (&a.from_clock, &a.from, &a.to).cmp(&(&b.from_clock, &b.from, &b.to)));
    crossings
}
