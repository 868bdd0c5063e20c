//! What a netlist is made of.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::Unsupported;
pub(crate) use crate::expr::SignalId;
use crate::expr::{Expr, Op};
use crate::statement::{self, Action, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(pub usize);

pub(crate) const TOP: BlockId = BlockId(0);

/// Who drives a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    In,
    Out,
    InOut,
}

/// One instance of a rust-hdl block.
#[derive(Debug)]
pub(crate) struct Block {
    /// The field that holds it.
    pub name: String,
    /// The fields from the top down, joined by dots.
    pub path: String,
    pub parent: Option<BlockId>,
    /// The Verilog module that it becomes. Without one it is flattened into its parent's.
    pub module: Option<&'static str>,
    pub summary: &'static str,
    /// It is rust-hdl's `BitSynchronizer`.
    pub is_synchroniser: bool,
}

/// The names of an enum's values.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct States {
    pub type_name: String,
    pub names: Vec<String>,
}

/// A rust-hdl signal, or one field of it if its type is a struct.
#[derive(Debug)]
pub(crate) struct Signal {
    pub block: BlockId,
    /// Its name in the block.
    pub name: String,
    pub note: &'static str,
    /// The bits of the source's signal that are left. They are moved together.
    pub bits: u128,
    pub states: Option<Rc<States>>,
    /// Set if it is a port of its block.
    pub port: Option<Direction>,
    /// Something outside the netlist sees it, so it keeps its name and all its bits.
    pub is_fixed: bool,
    /// See [`crate::Notes::held_clocks`].
    pub held_clocks: Option<u32>,
    pub driver: Driver,
}

impl Signal {
    pub fn width(&self) -> u32 {
        self.bits.count_ones()
    }
}

#[derive(Debug)]
pub(crate) enum Driver {
    /// A pin, or an output of a vendor cell.
    Outside,
    Logic(Vec<Statement>),
    Register(Register),
    /// The signal is the memory's read register.
    Memory(Box<Memory>),
}

#[derive(Debug)]
pub(crate) struct Register {
    /// It loads when this rises.
    pub clock: Expr,
    pub initial: u128,
    pub next: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Memory {
    pub attributes: String,
    /// Addresses and their words at power-up.
    pub contents: Vec<(usize, u128)>,
    pub read_clock: Expr,
    /// The memory has a word for each value of this.
    pub read_address: Expr,
    pub write: Option<WritePort>,
}

#[derive(Debug)]
pub(crate) struct WritePort {
    pub clock: Expr,
    pub enable: Expr,
    pub address: Expr,
    pub data: Expr,
}

impl Driver {
    pub fn statements(&self) -> &[Statement] {
        match self {
            Self::Logic(statements) | Self::Register(Register { next: statements, .. }) => {
                statements
            }
            Self::Outside | Self::Memory(_) => &[],
        }
    }

    pub fn memory(&self) -> Option<&Memory> {
        match self {
            Self::Memory(memory) => Some(memory),
            _ => None,
        }
    }

    /// The value, if it is logic with no branch.
    pub fn as_expression(&self) -> Option<&Expr> {
        match self {
            Self::Logic(statements) => sole_value(statements),
            _ => None,
        }
    }

    /// The expressions outside its statements.
    pub fn connections(&self) -> Vec<&Expr> {
        match self {
            Self::Outside | Self::Logic(_) => Vec::new(),
            Self::Register(register) => vec![&register.clock],
            Self::Memory(memory) => {
                let write = memory.write.iter();
                let write =
                    write.flat_map(|port| [&port.clock, &port.enable, &port.address, &port.data]);
                [&memory.read_clock, &memory.read_address].into_iter().chain(write).collect()
            }
        }
    }

    /// All that it reads.
    pub fn expressions(&self) -> Vec<&Expr> {
        [self.connections(), statement::expressions(self.statements())].concat()
    }

    pub fn substitute(&mut self, replacements: &[Option<Expr>]) {
        let replace = |expr: &mut Expr| *expr = expr.substitute(replacements);
        let edit = |action: &mut Action| match action {
            Action::Assign(_, value) => replace(value),
            Action::Branch(branch) => replace(&mut branch.subject),
        };
        match self {
            Self::Outside => {}
            Self::Logic(statements) => statement::rewrite(statements, &edit),
            Self::Register(register) => {
                replace(&mut register.clock);
                statement::rewrite(&mut register.next, &edit);
            }
            Self::Memory(memory) => {
                [&mut memory.read_clock, &mut memory.read_address].into_iter().for_each(replace);
                if let Some(port) = &mut memory.write {
                    [&mut port.clock, &mut port.enable, &mut port.address, &mut port.data]
                        .into_iter()
                        .for_each(replace);
                }
            }
        }
    }
}

/// The value, if `statements` are one assignment.
pub(crate) fn sole_value(statements: &[Statement]) -> Option<&Expr> {
    match statements {
        [Statement { action: Action::Assign(_, value), .. }] => Some(value),
        _ => None,
    }
}

/// Drives `level` onto each bit of `pin` whose bit of `drive` is set.
#[derive(Debug)]
pub(crate) struct TriState {
    pub pin: Expr,
    pub level: SignalId,
    pub drive: SignalId,
}

/// A block whose Verilog is passed on as it stands: the wrapper of a vendor's cell.
#[derive(Debug)]
pub(crate) struct VendorCell {
    pub block: BlockId,
    pub body: String,
    /// Declarations of the cells that the body uses.
    pub declarations: String,
    pub ports: Vec<(String, Direction, Expr)>,
}

/// An edge of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub clock: SignalId,
    pub is_rising: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Circuit {
    pub blocks: Vec<Block>,
    /// A signal that has been trimmed away stays here, with no bits.
    pub signals: Vec<Signal>,
    pub tri_states: Vec<TriState>,
    pub cells: Vec<VendorCell>,
}

impl Circuit {
    pub fn signal(&self, id: SignalId) -> &Signal {
        &self.signals[id.0]
    }

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }

    /// The signals that are left.
    pub fn signals(&self) -> impl Iterator<Item = (SignalId, &Signal)> + Clone {
        let numbered =
            self.signals.iter().enumerate().map(|(index, signal)| (SignalId(index), signal));
        numbered.filter(|(_, signal)| signal.bits != 0)
    }

    /// The ports of `block` that are left.
    pub fn ports(&self, block: BlockId) -> impl Iterator<Item = (SignalId, Direction)> {
        let own = self.signals().filter(move |(_, signal)| signal.block == block);
        own.filter_map(|(id, signal)| Some((id, signal.port?)))
    }

    /// All the bits of a signal.
    pub fn whole(&self, id: SignalId) -> Expr {
        Expr::signal(id, self.signal(id).width())
    }

    /// The signal, if `expr` is all of one.
    pub fn as_signal(&self, expr: &Expr) -> Option<SignalId> {
        match expr.op() {
            Op::Signal(id, 0) if expr.width() == self.signal(*id).width() => Some(*id),
            _ => None,
        }
    }

    /// The block whose Verilog module holds `block`, which may be that block itself.
    pub fn module_of(&self, block: BlockId) -> BlockId {
        match self.block(block) {
            Block { module: None, parent: Some(parent), .. } => self.module_of(*parent),
            _ => block,
        }
    }

    /// Its direction, if the signal is a port of a Verilog module.
    pub fn module_port(&self, id: SignalId) -> Option<Direction> {
        let signal = self.signal(id);
        signal.port.filter(|_| self.module_of(signal.block) == signal.block)
    }

    /// The module around the one that holds `block`.
    pub fn outer_module(&self, block: BlockId) -> Option<BlockId> {
        Some(self.module_of(self.block(self.module_of(block)).parent?))
    }

    /// The module that has the signal's driver. For an input, that is the one outside.
    pub fn driving_module(&self, id: SignalId) -> BlockId {
        let block = self.signal(id).block;
        let is_input = matches!(self.module_port(id), Some(Direction::In | Direction::InOut));
        self.outer_module(block).filter(|_| is_input).unwrap_or(self.module_of(block))
    }

    /// The bits of each signal that each module reads.
    pub fn reads(&self) -> BTreeMap<(BlockId, SignalId), u128> {
        let mut reads = BTreeMap::new();
        let mut add = |module, value: &Expr| {
            value.visit_signals(&mut |id, bits| *reads.entry((module, id)).or_default() |= bits);
        };
        for (id, signal) in self.signals() {
            signal
                .driver
                .expressions()
                .into_iter()
                .for_each(|value| add(self.driving_module(id), value));
        }
        for buffer in &self.tri_states {
            let module = self.driving_module(buffer.drive);
            [&buffer.pin, &self.whole(buffer.level), &self.whole(buffer.drive)]
                .into_iter()
                .for_each(|value| add(module, value));
        }
        for cell in &self.cells {
            let inputs = cell.ports.iter().filter(|(_, direction, _)| *direction != Direction::Out);
            inputs.for_each(|(.., value)| add(self.module_of(cell.block), value));
        }
        reads
    }

    /// Follows wires that only pass a signal on or invert it. Returns where they start, and
    /// whether the level is the same there.
    pub fn origin(&self, expr: &Expr) -> Option<(SignalId, bool)> {
        if let Op::Not(inverse) = expr.op() {
            return self.origin(inverse).map(|(id, is_same)| (id, !is_same));
        }
        let id = self.as_signal(expr)?;
        let further = self.signal(id).driver.as_expression().and_then(|value| self.origin(value));
        further.or(Some((id, true)))
    }

    /// The edge on which `clock` rises.
    pub fn edge(&self, clock: &Expr) -> Option<Edge> {
        self.origin(clock).map(|(clock, is_rising)| Edge { clock, is_rising })
    }

    /// Calls `found` with each register, memory and pin on which `expr` depends through logic.
    /// `seen` has a flag for each signal, and none is visited twice.
    pub fn visit_sources(&self, expr: &Expr, seen: &mut [bool], found: &mut dyn FnMut(SignalId)) {
        expr.visit_signals(&mut |id, _| {
            if std::mem::replace(&mut seen[id.0], true) {
                return;
            }
            match &self.signal(id).driver {
                Driver::Logic(statements) => statement::walk(statements, &mut |statement| {
                    self.visit_sources(statement.expression(), seen, found);
                }),
                _ => found(id),
            }
        });
    }

    /// The logic signals, each after those that it reads.
    pub fn logic_order(&self) -> Result<Vec<SignalId>, Unsupported> {
        let (mut order, mut finished) = (Vec::new(), vec![None; self.signals.len()]);
        self.signals().try_for_each(|(id, _)| self.place(id, &mut finished, &mut order))?;
        Ok(order)
    }

    fn place(
        &self,
        id: SignalId,
        finished: &mut [Option<bool>],
        order: &mut Vec<SignalId>,
    ) -> Result<(), Unsupported> {
        let signal = self.signal(id);
        let Driver::Logic(statements) = &signal.driver else { return Ok(()) };
        match finished[id.0] {
            Some(true) => return Ok(()),
            Some(false) => return Err(self.fault(id, "depends on itself with no register between")),
            None => finished[id.0] = Some(false),
        }
        let mut read = Vec::new();
        statement::walk(statements, &mut |statement| {
            statement.expression().visit_signals(&mut |id, _| read.push(id));
        });
        read.into_iter().try_for_each(|id| self.place(id, finished, order))?;
        finished[id.0] = Some(true);
        order.push(id);
        Ok(())
    }

    /// An error about one signal.
    pub fn fault(&self, id: SignalId, what: &str) -> Unsupported {
        let signal = self.signal(id);
        let reason = format!("has the signal `{}`, which {what}", signal.name);
        Unsupported::new(&self.block(signal.block).path, reason)
    }
}
