//! What each signal, instance and module is called. A block that has no module of its own lends its
//! name to its signals, as a prefix.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{BlockId, Circuit, Direction, Driver, SignalId, TOP};

/// The keywords of Verilog and SystemVerilog (IEEE 1800-2017, annex B), and the names that this
/// writer keeps for itself.
const RESERVED: &str = include_str!("reserved.txt");

#[derive(Debug, Default)]
pub(crate) struct Names {
    /// By module. A port has one name inside its module, and may have another outside.
    signals: BTreeMap<(BlockId, SignalId), String>,
    /// The wires that an instance drives directly, and so need no assignment.
    pub(super) joined: BTreeSet<SignalId>,
    pub(super) instances: BTreeMap<BlockId, String>,
    /// The arrays of the memories.
    pub(super) arrays: BTreeMap<SignalId, String>,
    taken: BTreeMap<BlockId, Taken>,
}

/// The names in use in one scope.
#[derive(Clone, Debug, Default)]
pub(super) struct Taken(BTreeSet<String>);

impl Taken {
    /// `wanted`, or that with a number if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let is_reserved = RESERVED.split_whitespace().any(|word| word == wanted);
        let first = if is_reserved { format!("{wanted}_") } else { wanted.to_owned() };
        let mut choices =
            [first].into_iter().chain((2..).map(|number| format!("{wanted}_{number}")));
        choices.find(|name| self.0.insert(name.clone())).expect("there is no end of numbers")
    }
}

/// `name` with those of the blocks from `block` up to its module before it.
pub(super) fn prefixed(circuit: &Circuit, block: BlockId, name: &str) -> String {
    match circuit.block(block).parent.filter(|_| circuit.module_of(block) != block) {
        Some(parent) => prefixed(circuit, parent, &format!("{}_{name}", circuit.block(block).name)),
        None => name.to_owned(),
    }
}

/// The blocks that are instances of a module. One that has been trimmed away is not.
fn instances(circuit: &Circuit) -> BTreeSet<BlockId> {
    let modules = circuit.signals().map(|(_, signal)| circuit.module_of(signal.block));
    modules
        .chain(circuit.cells.iter().map(|cell| cell.block))
        .filter(|block| *block != TOP)
        .collect()
}

impl Names {
    pub fn new(circuit: &Circuit) -> Self {
        let mut names = Self::default();
        for (id, _) in circuit.ports(TOP) {
            let name = &circuit.signal(id).name;
            names.taken.entry(TOP).or_default().0.insert(name.clone());
            names.signals.insert((TOP, id), name.clone());
        }
        for block in instances(circuit) {
            let (name, Some(parent)) = (&circuit.block(block).name, circuit.block(block).parent)
            else {
                continue;
            };
            let name = names.claim(circuit.module_of(parent), &prefixed(circuit, parent, name));
            // Verilator warns of a signal that has the name of the instance it is in.
            names.claim(block, &name);
            names.instances.insert(block, name);
        }
        let (ports, others): (Vec<_>, Vec<_>) =
            circuit.signals().partition(|(id, _)| circuit.module_port(*id).is_some());
        for (id, signal) in ports.iter().filter(|(_, signal)| signal.block != TOP).chain(&others) {
            let module = circuit.module_of(signal.block);
            let name = names.claim(module, &prefixed(circuit, signal.block, &signal.name));
            names.signals.insert((module, *id), name);
            if let Driver::Memory(_) = signal.driver {
                let array = names.claim(module, &prefixed(circuit, signal.block, "words"));
                names.arrays.insert(*id, array);
            }
        }
        names.name_connections(circuit);
        names
    }

    /// Gives each port of an instance a wire outside it, unless it needs none.
    fn name_connections(&mut self, circuit: &Circuit) {
        let reads = circuit.reads();
        let mut copies = BTreeMap::new();
        for (id, signal) in circuit.signals() {
            let is_input = circuit.driving_module(id) != circuit.module_of(signal.block);
            if let Some(source) =
                signal.driver.as_expression().and_then(|value| circuit.as_signal(value))
                && !is_input
                && signal.bits == circuit.signal(source).bits
            {
                copies.entry((circuit.driving_module(id), source)).or_insert(id);
            }
        }
        for (id, signal) in circuit.signals() {
            let (Some(direction), Some(outer)) =
                (circuit.module_port(id), circuit.outer_module(signal.block))
            else {
                continue;
            };
            let name = match (direction, copies.get(&(outer, id))) {
                (Direction::Out, Some(copy)) => {
                    self.joined.insert(*copy);
                    self.signals[&(outer, *copy)].clone()
                }
                (Direction::In | Direction::InOut, _)
                    if signal.driver.as_expression().is_some()
                        && !reads.contains_key(&(outer, id)) =>
                {
                    continue;
                }
                _ => {
                    self.claim(outer, &format!("{}_{}", self.instances[&signal.block], signal.name))
                }
            };
            self.signals.insert((outer, id), name);
        }
    }

    fn claim(&mut self, module: BlockId, wanted: &str) -> String {
        self.taken.entry(module).or_default().claim(wanted)
    }

    pub(super) fn taken_in(&self, module: BlockId) -> Taken {
        self.taken.get(&module).cloned().unwrap_or_default()
    }

    pub(super) fn get(&self, module: BlockId, id: SignalId) -> Option<&str> {
        self.signals.get(&(module, id)).map(String::as_str)
    }

    /// A signal's hierarchical name below the top module.
    pub fn path(&self, circuit: &Circuit, id: SignalId) -> String {
        let mut module = circuit.module_of(circuit.signal(id).block);
        let mut path = self.signals[&(module, id)].clone();
        while let Some(outer) = circuit.outer_module(module) {
            path = format!("{}.{path}", self.instances[&module]);
            module = outer;
        }
        path
    }
}
