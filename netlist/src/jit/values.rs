//! The code of expressions and statements. A wire is computed where it is first needed, so logic
//! behind a branch that is not taken costs nothing.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Switch};

use super::plan::{Plan, WORD_BITS};
use crate::expr::{Binary, Expr, Op, Reduction, ones};
use crate::model::{Circuit, SignalId};
use crate::statement::{self, Action, Branch, Statement};

/// Up to so many operations, computing both sides of a choice is faster than a branch.
const BRANCHLESS_COST: u32 = 10;

pub(super) fn mask(width: u32) -> i64 {
    ones(width) as i64
}

/// The place of a word in the state, in bytes.
pub(super) fn offset(word: usize) -> i32 {
    (word * size_of::<u64>()) as i32
}

/// What statements assign to.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Wire,
    /// The registers that are packed into one word.
    Word,
}

#[derive(Clone, Copy, PartialEq)]
enum Computed {
    Word(usize),
    Wire(SignalId),
}

pub(super) struct Emitter<'a, 'f> {
    pub builder: &'a mut FunctionBuilder<'f>,
    pub circuit: &'a Circuit,
    pub plan: &'a Plan,
    state: Value,
    /// What has been computed on every path to here.
    at_hand: Vec<(Computed, Value)>,
}

impl<'a, 'f> Emitter<'a, 'f> {
    pub fn new(
        builder: &'a mut FunctionBuilder<'f>,
        circuit: &'a Circuit,
        plan: &'a Plan,
        state: Value,
    ) -> Self {
        Self { builder, circuit, plan, state, at_hand: Vec::new() }
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    pub fn load(&mut self, word: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.state, offset(word))
    }

    pub fn store(&mut self, word: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.state, offset(word));
    }

    /// The address of the state's word number `index`.
    pub fn indexed(&mut self, index: Value) -> Value {
        let bytes = self.ins().imul_imm_u(index, i64::from(offset(1)));
        self.builder.ins().iadd(self.state, bytes)
    }

    /// `flags` if `condition` is not 0, and otherwise 0.
    pub fn flags_if(&mut self, condition: Value, flags: i64) -> Value {
        let [flags, none] = [flags, 0].map(|value| self.ins().iconst(I64, value));
        self.ins().select(condition, flags, none)
    }

    pub fn scope(&self) -> usize {
        self.at_hand.len()
    }

    pub fn forget_since(&mut self, scope: usize) {
        self.at_hand.truncate(scope);
    }

    fn found(&self, wanted: Computed) -> Option<Value> {
        self.at_hand.iter().rfind(|(what, _)| *what == wanted).map(|(_, value)| *value)
    }

    fn once(&mut self, what: Computed, compute: impl FnOnce(&mut Self) -> Value) -> Value {
        self.found(what).unwrap_or_else(|| {
            let value = compute(self);
            self.at_hand.push((what, value));
            value
        })
    }

    pub fn word(&mut self, word: usize) -> Value {
        self.once(Computed::Word(word), |code| code.load(word))
    }

    /// The value, with zeros above its width.
    pub fn exact(&mut self, expr: &Expr) -> Value {
        let value = self.loose(expr);
        match expr.op() {
            Op::Constant(_)
            | Op::Concat(_)
            | Op::Binary(Binary::Equal | Binary::Less, ..)
            | Op::Reduce(..) => value,
            _ => self.ins().band_imm_u(value, mask(expr.width())),
        }
    }

    /// A value that is not 0 if the bit `expr` is 1.
    fn condition(&mut self, expr: &Expr) -> Value {
        match expr.op() {
            Op::Signal(id, low) => {
                let (value, base) = self.signal(*id);
                self.ins().band_imm_u(value, 1 << (base + low))
            }
            _ => self.exact(expr),
        }
    }

    /// A value that holds the signal, and the bit at which it starts there.
    fn signal(&mut self, id: SignalId) -> (Value, u32) {
        let (plan, circuit) = (self.plan, self.circuit);
        let wire = match (plan.places.get(&id), plan.driven.get(&id)) {
            (Some(place), None) => return (self.word(place.word), place.low),
            (Some(place), Some([level, drive])) => self.once(Computed::Wire(id), |code| {
                let outside = code.word(place.word);
                let outside = code.ins().ushr_imm_u(outside, i64::from(place.low));
                let (level, drive) = (code.loose(level), code.loose(drive));
                code.ins().bitselect(drive, level, outside)
            }),
            (None, _) => self.once(Computed::Wire(id), |code| {
                let unassigned = code.ins().iconst(I64, 0);
                code.apply(circuit.signal(id).driver.statements(), Target::Wire, unassigned)
            }),
        };
        (wire, 0)
    }

    /// The value, with any bits above its width. Most operators do not mind them.
    fn loose(&mut self, expr: &Expr) -> Value {
        match expr.op() {
            Op::Constant(value) => self.ins().iconst(I64, *value as i64),
            Op::Signal(id, low) => {
                let (value, base) = self.signal(*id);
                self.ins().ushr_imm_u(value, i64::from(base + low))
            }
            Op::Slice(whole, low) => {
                let whole = self.loose(whole);
                self.ins().ushr_imm_u(whole, i64::from(*low))
            }
            Op::Concat(parts) => {
                let (mut joined, mut low) = (self.ins().iconst(I64, 0), 0);
                for part in parts {
                    let value = self.placed(part, low);
                    joined = self.ins().bor(joined, value);
                    low += part.width();
                }
                joined
            }
            Op::Not(inverse) => {
                let inverse = self.loose(inverse);
                self.ins().bnot(inverse)
            }
            Op::Binary(operator, a, b) => self.binary(*operator, a, b),
            Op::Reduce(reduction, bits) => self.reduce(*reduction, bits),
            Op::Mux(condition, then, otherwise) => {
                let condition = self.condition(condition);
                let cost = self.prepare(&[vec![then], vec![otherwise]]);
                self.choose(condition, cost, [then, otherwise], |code, side| code.loose(side))
            }
        }
    }

    /// The value, moved up to bit `low`, with zeros around it.
    fn placed(&mut self, expr: &Expr, low: u32) -> Value {
        if let Op::Signal(id, from) = expr.op() {
            let (value, base) = self.signal(*id);
            let moved = self
                .ins()
                .rotl_imm_u(value, i64::from((WORD_BITS + low - base - from) % WORD_BITS));
            return self.ins().band_imm_u(moved, mask(expr.width()) << low);
        }
        let value = self.exact(expr);
        self.ins().ishl_imm_u(value, i64::from(low))
    }

    fn binary(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Value {
        let [a, b] = match operator {
            Binary::Equal | Binary::Less | Binary::ShiftLeft | Binary::ShiftRight => {
                [left, right].map(|operand| self.exact(operand))
            }
            _ => [left, right].map(|operand| self.loose(operand)),
        };
        let shifted = match operator {
            Binary::And => return self.ins().band(a, b),
            Binary::Or => return self.ins().bor(a, b),
            Binary::Xor => return self.ins().bxor(a, b),
            Binary::Add => return self.ins().iadd(a, b),
            Binary::Subtract => return self.ins().isub(a, b),
            Binary::Multiply => return self.ins().imul(a, b),
            Binary::Equal => return self.compare(IntCC::Equal, a, b),
            Binary::Less => return self.compare(IntCC::UnsignedLessThan, a, b),
            Binary::ShiftLeft => self.ins().ishl(a, b),
            Binary::ShiftRight => self.ins().ushr(a, b),
        };
        // The processor takes the distance modulo 64.
        if right.known().largest(right.width()) < WORD_BITS.into() {
            return shifted;
        }
        let is_near = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, b, i64::from(WORD_BITS));
        let zero = self.ins().iconst(I64, 0);
        self.ins().select(is_near, shifted, zero)
    }

    fn compare(&mut self, relation: IntCC, a: Value, b: Value) -> Value {
        let holds = self.ins().icmp(relation, a, b);
        self.ins().uextend(I64, holds)
    }

    fn reduce(&mut self, reduction: Reduction, bits: &Expr) -> Value {
        let value = self.exact(bits);
        let (relation, other) = match reduction {
            Reduction::Any => (IntCC::NotEqual, 0),
            Reduction::All => (IntCC::Equal, mask(bits.width())),
            Reduction::Parity => {
                let count = self.ins().popcnt(value);
                return self.ins().band_imm_u(count, 1);
            }
        };
        let other = self.ins().iconst(I64, other);
        self.compare(relation, value, other)
    }

    /// What `value` is after `statements`.
    pub fn apply(&mut self, statements: &[Statement], target: Target, value: Value) -> Value {
        statements.iter().fold(value, |value, statement| match (&statement.action, target) {
            (Action::Assign(_, new), Target::Wire) => self.loose(new),
            (Action::Assign(id, new), Target::Word) => {
                let low = self.plan.places[id].low;
                let others = self.ins().band_imm_u(value, !(mask(new.width()) << low));
                let new = self.placed(new, low);
                self.ins().bor(others, new)
            }
            (Action::Branch(branch), _) => self.branch(branch, target, value),
        })
    }

    fn branch(&mut self, branch: &Branch, target: Target, value: Value) -> Value {
        let subject = match &branch.arms[..] {
            [(wanted, _)] => self.condition(&branch.condition(*wanted)),
            _ => self.exact(&branch.subject),
        };
        let cost = self
            .prepare(&branch.bodies().map(|body| statement::expressions(body)).collect::<Vec<_>>());
        if let [(_, then)] = &branch.arms[..] {
            return self.choose(subject, cost, [then, &branch.otherwise], |code, body| {
                code.apply(body, target, value)
            });
        }
        let blocks: Vec<_> = branch.bodies().map(|_| self.builder.create_block()).collect();
        let mut switch = Switch::new();
        branch
            .arms
            .iter()
            .zip(&blocks)
            .for_each(|((wanted, _), block)| switch.set_entry(*wanted, *block));
        switch.emit(self.builder, subject, blocks[branch.arms.len()]);
        self.join(blocks.into_iter().zip(branch.bodies()), |code, body| {
            code.apply(body, target, value)
        })
    }

    /// The wires that `values` need and that are not at hand, but none behind those that `stop`.
    fn cone(&self, values: &[&Expr], stop: impl Fn(SignalId) -> bool) -> BTreeSet<SignalId> {
        let (mut wires, mut pending) = (BTreeSet::new(), values.to_vec());
        while let Some(value) = pending.pop() {
            value.visit_signals(&mut |id, _| {
                let is_missing =
                    !self.plan.places.contains_key(&id) && self.found(Computed::Wire(id)).is_none();
                if is_missing && wires.insert(id) && !stop(id) {
                    pending.extend(self.circuit.signal(id).driver.expressions());
                }
            });
        }
        wires
    }

    /// Computes the wires that more than one side of a choice needs, which would otherwise double
    /// the code at each link of a chain. Returns about how many operations the sides then take.
    fn prepare(&mut self, sides: &[Vec<&Expr>]) -> u32 {
        let mut users: BTreeMap<SignalId, usize> = BTreeMap::new();
        for id in sides.iter().flat_map(|side| self.cone(side, |_| false)) {
            *users.entry(id).or_default() += 1;
        }
        let (all, is_shared) = (sides.concat(), |id| users[&id] > 1);
        for id in self.cone(&all, is_shared).into_iter().filter(|id| is_shared(*id)) {
            self.signal(id);
        }
        let wires = self
            .cone(&all, |_| false)
            .into_iter()
            .flat_map(|id| self.circuit.signal(id).driver.expressions());
        wires.chain(all).map(|value| value.size() + 1).sum()
    }

    /// The first of `sides` if `condition` is not 0, and otherwise the second.
    fn choose<S>(
        &mut self,
        condition: Value,
        cost: u32,
        sides: [S; 2],
        compute: impl Fn(&mut Self, S) -> Value,
    ) -> Value {
        if cost <= BRANCHLESS_COST {
            let [then, otherwise] = sides.map(|side| compute(self, side));
            return self.ins().select(condition, then, otherwise);
        }
        let blocks = [(); 2].map(|()| self.builder.create_block());
        self.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        self.join(blocks.into_iter().zip(sides), compute)
    }

    /// Fills the blocks of a branch, and returns the value of whichever ran.
    fn join<S>(
        &mut self,
        sides: impl Iterator<Item = (Block, S)>,
        compute: impl Fn(&mut Self, S) -> Value,
    ) -> Value {
        let (after, scope) = (self.builder.create_block(), self.scope());
        for (block, side) in sides {
            self.builder.switch_to_block(block);
            let value = compute(self, side);
            self.ins().jump(after, &[value.into()]);
            self.forget_since(scope);
        }
        let result = self.builder.append_block_param(after, I64);
        self.builder.switch_to_block(after);
        result
    }
}
