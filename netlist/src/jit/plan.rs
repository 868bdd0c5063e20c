//! Where each value is kept, and what must be computed again when it changes.
//!
//! The state is, in 64-bit words: one for each task, then each task's next value, the flags of the
//! stale tasks, the inputs and the memories.

use std::collections::{BTreeMap, BTreeSet};

use crate::Unsupported;
use crate::expr::{Expr, ones};
use crate::model::{BlockId, Circuit, Direction, Driver, Edge, SignalId, TOP};
use crate::statement;

pub(super) const WORD_BITS: u32 = u64::BITS;
/// A block's registers share a word with the last block's only if that holds fewer bits than this.
const SHARED_BITS: u32 = 8;

/// Where a register or an input is in the state.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub word: usize,
    pub low: u32,
}

/// What is done at a clock edge, if anything that it reads has changed.
pub(super) struct Task {
    pub edge: Edge,
    pub work: Work,
}

pub(super) enum Work {
    Registers(Vec<SignalId>),
    Read(SignalId),
    Write(SignalId),
}

#[derive(Default)]
pub(super) struct Plan {
    /// The writes to memory come last, so that a read at the same edge gets the old word.
    pub tasks: Vec<Task>,
    pub places: BTreeMap<SignalId, Place>,
    /// The first word of each memory.
    pub memories: BTreeMap<SignalId, usize>,
    /// The tasks that read each register, memory or input.
    pub readers: BTreeMap<SignalId, BTreeSet<usize>>,
    /// Each input, and its position in the caller's slice.
    pub inputs: Vec<(SignalId, usize)>,
    pub outputs: Vec<(Expr, usize)>,
    /// The level and the enable that the design puts on each bidirectional port.
    pub driven: BTreeMap<SignalId, [Expr; 2]>,
    pub initial: Vec<u64>,
}

impl Plan {
    pub fn new(circuit: &Circuit, inputs: &[&str], outputs: &[&str]) -> Result<Self, Unsupported> {
        refuse_unsupported(circuit)?;
        let mut plan = Self::default();
        plan.divide(circuit)?;
        plan.connect(circuit, inputs, outputs)?;
        plan.lay_out(circuit);
        for (index, task) in plan.tasks.iter().enumerate() {
            for source in plan.sources(circuit, task.work.expressions(circuit)) {
                plan.readers.entry(source).or_default().insert(index);
            }
        }
        Ok(plan)
    }

    /// The word that holds a task's result until every task has run.
    pub fn next_word(&self, task: usize) -> usize {
        self.tasks.len() + task
    }

    /// The words that have a flag for each stale task.
    pub fn flag_words(&self) -> std::ops::Range<usize> {
        let first = 2 * self.tasks.len();
        first..first + self.tasks.len().div_ceil(WORD_BITS as usize)
    }

    /// Makes the tasks.
    fn divide(&mut self, circuit: &Circuit) -> Result<(), Unsupported> {
        let mut registers: BTreeMap<(Edge, BlockId), Vec<SignalId>> = BTreeMap::new();
        let mut writes = Vec::new();
        for (id, signal) in circuit.signals() {
            let edge = |clock| {
                let edge = circuit
                    .edge(clock)
                    .filter(|edge| matches!(circuit.signal(edge.clock).driver, Driver::Outside));
                edge.ok_or_else(|| {
                    circuit.fault(id, "has a clock that is not an input of the design")
                })
            };
            match &signal.driver {
                Driver::Outside | Driver::Logic(_) => {}
                Driver::Register(register) => {
                    registers.entry((edge(&register.clock)?, signal.block)).or_default().push(id)
                }
                Driver::Memory(memory) => {
                    self.tasks.push(Task { edge: edge(&memory.read_clock)?, work: Work::Read(id) });
                    if let Some(port) = &memory.write {
                        writes.push(Task { edge: edge(&port.clock)?, work: Work::Write(id) });
                    }
                }
            }
        }
        for ((edge, block), ids) in registers {
            ids.into_iter().for_each(|id| self.add_register(circuit, edge, block, id));
        }
        self.tasks.sort_by_key(|task| task.edge);
        self.tasks.extend(writes);
        Ok(())
    }

    fn add_register(&mut self, circuit: &Circuit, edge: Edge, block: BlockId, id: SignalId) {
        if let Some(Task { edge: last_edge, work: Work::Registers(ids) }) = self.tasks.last_mut() {
            let used: u32 = ids.iter().map(|id| circuit.signal(*id).width()).sum();
            let is_neighbour =
                used < SHARED_BITS || ids.iter().any(|id| circuit.signal(*id).block == block);
            if *last_edge == edge && is_neighbour && used + circuit.signal(id).width() <= WORD_BITS
            {
                return ids.push(id);
            }
        }
        self.tasks.push(Task { edge, work: Work::Registers(vec![id]) });
    }

    /// Finds each port in the caller's lists.
    fn connect(
        &mut self,
        circuit: &Circuit,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<(), Unsupported> {
        for buffer in &circuit.tri_states {
            let port = circuit
                .origin(&buffer.pin)
                .map(|(id, _)| id)
                .filter(|id| circuit.signal(*id).block == TOP);
            let port = port.ok_or_else(|| {
                circuit.fault(buffer.drive, "enables a buffer that is not on a port")
            })?;
            if self
                .driven
                .insert(port, [buffer.level, buffer.drive].map(|id| circuit.whole(id)))
                .is_some()
            {
                return Err(circuit.fault(port, "has two buffers"));
            }
        }
        for (id, direction) in circuit.ports(TOP) {
            let signal = circuit.signal(id);
            let position = |names: &[&str], suffix: &str| {
                let found =
                    names.iter().position(|name| name.strip_suffix(suffix) == Some(&signal.name));
                let found = found.filter(|_| signal.width() <= u32::BITS);
                found.ok_or_else(|| {
                    circuit
                        .fault(id, "is a port that the caller does not name, or has over 32 bits")
                })
            };
            match direction {
                Direction::Out => self.outputs.push((circuit.whole(id), position(outputs, "")?)),
                Direction::In | Direction::InOut => self.inputs.push((id, position(inputs, "")?)),
            }
            if let Some([level, drive]) = self.driven.get(&id).cloned() {
                if self
                    .sources(circuit, vec![&level, &drive])
                    .iter()
                    .any(|id| self.driven.contains_key(id))
                {
                    return Err(circuit.fault(
                        id,
                        "is driven from a bidirectional port with no register between",
                    ));
                }
                self.outputs.extend([
                    (level, position(outputs, "")?),
                    (drive, position(outputs, "_drive")?),
                ]);
            }
        }
        Ok(())
    }

    /// Gives everything its place, and its value at power-up.
    fn lay_out(&mut self, circuit: &Circuit) {
        let mut state = vec![0; self.flag_words().start];
        for (word, task) in self.tasks.iter().enumerate() {
            let mut low = 0;
            for id in task.work.results() {
                self.places.insert(*id, Place { word, low });
                if let Driver::Register(register) = &circuit.signal(*id).driver {
                    state[word] |= (register.initial as u64) << low;
                }
                low += circuit.signal(*id).width();
            }
        }
        state.resize(self.flag_words().end, u64::MAX);
        let mut low = WORD_BITS;
        for (id, _) in &self.inputs {
            if low + circuit.signal(*id).width() > WORD_BITS {
                state.push(0);
                low = 0;
            }
            self.places.insert(*id, Place { word: state.len() - 1, low });
            low += circuit.signal(*id).width();
        }
        for (id, signal) in circuit.signals() {
            if let Driver::Memory(memory) = &signal.driver {
                let first = state.len();
                state.resize(first + (1 << memory.read_address.width()), 0);
                for (address, word) in &memory.contents {
                    state[first + address] = (word & ones(signal.width())) as u64;
                }
                self.memories.insert(id, first);
            }
        }
        self.initial = state;
    }

    /// The registers, memories and inputs on which `values` depend.
    fn sources(&self, circuit: &Circuit, values: Vec<&Expr>) -> BTreeSet<SignalId> {
        let (mut seen, mut sources) = (vec![false; circuit.signals.len()], BTreeSet::new());
        let mut pending = values;
        while let Some(value) = pending.pop() {
            circuit.visit_sources(value, &mut seen, &mut |id| {
                sources.insert(id);
                pending.extend(self.driven.get(&id).into_iter().flatten());
            });
        }
        sources
    }
}

impl Work {
    /// The signals that its word holds.
    pub fn results(&self) -> &[SignalId] {
        match self {
            Self::Registers(ids) => ids,
            Self::Read(id) => std::slice::from_ref(id),
            Self::Write(_) => &[],
        }
    }

    /// What it reads, apart from its clock.
    fn expressions<'a>(&self, circuit: &'a Circuit) -> Vec<&'a Expr> {
        let mut all = Vec::new();
        match self {
            Self::Registers(ids) => {
                all.extend(ids.iter().flat_map(|id| {
                    statement::expressions(circuit.signal(*id).driver.statements())
                }));
            }
            Self::Read(id) => {
                all.extend(circuit.signal(*id).driver.memory().map(|memory| &memory.read_address))
            }
            Self::Write(id) => {
                let port =
                    circuit.signal(*id).driver.memory().and_then(|memory| memory.write.as_ref());
                all.extend(
                    port.into_iter().flat_map(|port| [&port.enable, &port.address, &port.data]),
                );
            }
        }
        all
    }
}

fn refuse_unsupported(circuit: &Circuit) -> Result<(), Unsupported> {
    fn is_too_wide(value: &Expr) -> bool {
        value.width() > WORD_BITS || value.op().operands().any(is_too_wide)
    }
    if let Some(cell) = circuit.cells.first() {
        return Err(Unsupported::new(
            &circuit.block(cell.block).path,
            "is a vendor's cell, whose behaviour is not known",
        ));
    }
    for (id, signal) in circuit.signals() {
        if signal.width() > WORD_BITS || signal.driver.expressions().into_iter().any(is_too_wide) {
            return Err(circuit.fault(id, "needs values of more than 64 bits"));
        }
    }
    Ok(())
}
