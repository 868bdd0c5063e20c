//! The code of one step: take the inputs, run the stale tasks of each clock edge that came, keep
//! their results, and set the outputs.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::plan::{Plan, WORD_BITS, Work};
use super::values::{Emitter, Target, mask, offset};
use crate::model::{Circuit, Edge, SignalId};
use crate::statement;

/// So many tasks are skipped by one test, when none of them is due.
const TASKS_IN_A_RUN: usize = 8;

pub(super) fn write(builder: &mut FunctionBuilder, circuit: &Circuit, plan: &Plan) {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let [state, inputs, outputs] = [0, 1, 2].map(|index| builder.block_params(entry)[index]);
    let stale = plan.flag_words().map(|_| builder.declare_var(I64)).collect();
    let mut step = Step { code: Emitter::new(builder, circuit, plan, state), stale };

    for (flags, word) in step.stale.clone().into_iter().zip(plan.flag_words()) {
        let value = step.code.load(word);
        step.code.builder.def_var(flags, value);
    }
    let edges = step.take_inputs(inputs);
    let due: Vec<_> = (0..step.stale.len()).map(|index| step.take_due(index, &edges)).collect();
    for (index, due) in due.iter().enumerate() {
        step.run_tasks(index, *due);
    }
    for (index, word) in plan.flag_words().enumerate() {
        let flags = step.code.builder.use_var(step.stale[index]);
        step.code.store(word, flags);
        step.keep_results(index, due[index]);
    }
    for (value, position) in &plan.outputs {
        let value = step.code.exact(value);
        step.code.ins().istore32(MemFlagsData::trusted(), value, outputs, 4 * *position as i32);
    }
    step.code.ins().return_(&[]);
}

struct Step<'a, 'f> {
    code: Emitter<'a, 'f>,
    /// A flag for each task that reads something which has changed since it last ran.
    stale: Vec<Variable>,
}

/// The flags that `tasks` have in the word of flags `index`.
fn flags(tasks: impl IntoIterator<Item = usize>, index: usize) -> i64 {
    let own = tasks.into_iter().filter(|task| task / WORD_BITS as usize == index);
    own.fold(0, |flags, task| flags | 1 << (task % WORD_BITS as usize))
}

impl Step<'_, '_> {
    /// Returns, for each clock edge, a value that is not 0 if it came.
    fn take_inputs(&mut self, inputs: Value) -> BTreeMap<Edge, Value> {
        let (plan, circuit) = (self.code.plan, self.code.circuit);
        let used: BTreeSet<_> = plan.tasks.iter().map(|task| task.edge).collect();
        let mut edges = BTreeMap::new();
        for packed in plan.inputs.chunk_by(|a, b| plan.places[&a.0].word == plan.places[&b.0].word)
        {
            let mut new = self.code.ins().iconst(I64, 0);
            for (id, position) in packed {
                let value =
                    self.code.ins().uload32(MemFlagsData::trusted(), inputs, 4 * *position as i32);
                let value = self.code.ins().band_imm_u(value, mask(circuit.signal(*id).width()));
                let value = self.code.ins().ishl_imm_u(value, i64::from(plan.places[id].low));
                new = self.code.ins().bor(new, value);
            }
            let word = plan.places[&packed[0].0].word;
            let old = self.code.load(word);
            self.code.store(word, new);
            self.mark_readers(packed.iter().map(|(id, _)| *id), old, new);
            for edge in used.iter().filter(|edge| plan.places[&edge.clock].word == word) {
                let (high, low) = if edge.is_rising { (new, old) } else { (old, new) };
                let came = self.code.ins().band_not(high, low);
                edges.insert(
                    *edge,
                    self.code.ins().band_imm_u(came, 1 << plan.places[&edge.clock].low),
                );
            }
        }
        edges
    }

    /// Flags the readers of each of `ids` that differs between two values of their word.
    fn mark_readers(&mut self, ids: impl Iterator<Item = SignalId>, old: Value, new: Value) {
        let (plan, circuit) = (self.code.plan, self.code.circuit);
        let changed = self.code.ins().bxor(old, new);
        let mut watched: BTreeMap<(usize, i64), i64> = BTreeMap::new();
        for id in ids {
            for index in 0..self.stale.len() {
                let readers = flags(plan.readers.get(&id).into_iter().flatten().copied(), index);
                *watched.entry((index, readers)).or_default() |=
                    mask(circuit.signal(id).width()) << plan.places[&id].low;
            }
        }
        for ((index, readers), bits) in
            watched.into_iter().filter(|((_, readers), _)| *readers != 0)
        {
            let changed = self.code.ins().band_imm_u(changed, bits);
            let readers = self.code.flags_if(changed, readers);
            self.mark(index, readers);
        }
    }

    fn mark(&mut self, index: usize, tasks: Value) {
        let flags = self.code.builder.use_var(self.stale[index]);
        let flags = self.code.ins().bor(flags, tasks);
        self.code.builder.def_var(self.stale[index], flags);
    }

    /// Clears and returns the flags of the stale tasks whose edge came.
    fn take_due(&mut self, index: usize, edges: &BTreeMap<Edge, Value>) -> Value {
        let tasks = &self.code.plan.tasks;
        let mut clocked = self.code.ins().iconst(I64, 0);
        for (edge, came) in edges {
            let own = flags((0..tasks.len()).filter(|task| tasks[*task].edge == *edge), index);
            let own = self.code.flags_if(*came, own);
            clocked = self.code.ins().bor(clocked, own);
        }
        let stale = self.code.builder.use_var(self.stale[index]);
        let waiting = self.code.ins().band_not(stale, clocked);
        self.code.builder.def_var(self.stale[index], waiting);
        self.code.ins().band(stale, clocked)
    }

    fn run_tasks(&mut self, index: usize, due: Value) {
        let all = &self.code.plan.tasks;
        let tasks: Vec<_> = (0..all.len()).filter(|task| flags([*task], index) != 0).collect();
        for of_edge in tasks.chunk_by(|a, b| all[*a].edge == all[*b].edge) {
            for run in of_edge.chunks(TASKS_IN_A_RUN) {
                let any = self.code.ins().band_imm_u(due, flags(run.iter().copied(), index));
                self.only_if(any, |step| {
                    for task in run {
                        let own = step.code.ins().band_imm_u(due, flags([*task], index));
                        step.only_if(own, |step| step.run(*task));
                    }
                });
            }
        }
    }

    fn only_if(&mut self, condition: Value, body: impl FnOnce(&mut Self)) {
        let [then, after] = [(); 2].map(|()| self.code.builder.create_block());
        self.code.ins().brif(condition, then, &[], after, &[]);
        self.code.builder.switch_to_block(then);
        let scope = self.code.scope();
        body(self);
        self.code.forget_since(scope);
        self.code.ins().jump(after, &[]);
        self.code.builder.switch_to_block(after);
    }

    fn run(&mut self, task: usize) {
        let (plan, circuit) = (self.code.plan, self.code.circuit);
        let (work, old) = (&plan.tasks[task].work, self.code.word(task));
        let memory =
            |id: &SignalId| circuit.signal(*id).driver.memory().expect("the plan found it");
        let new = match work {
            Work::Registers(ids) => {
                let statements =
                    statement::merge(ids.iter().map(|id| circuit.signal(*id).driver.statements()));
                self.code.apply(&statements, Target::Word, old)
            }
            Work::Read(id) => {
                let address = self.code.exact(&memory(id).read_address);
                let at = self.code.indexed(address);
                self.code.ins().load(I64, MemFlagsData::trusted(), at, offset(plan.memories[id]))
            }
            Work::Write(id) => {
                let port = memory(id).write.as_ref().expect("the plan found it");
                let enable = self.code.exact(&port.enable);
                return self.only_if(enable, |step| {
                    let (address, data) =
                        (step.code.exact(&port.address), step.code.exact(&port.data));
                    let at = step.code.indexed(address);
                    step.code.ins().store(
                        MemFlagsData::trusted(),
                        data,
                        at,
                        offset(plan.memories[id]),
                    );
                    // A read register is the only thing in its word, which has its task's number.
                    let read = plan.places[id].word;
                    let index = read / WORD_BITS as usize;
                    let flag = step.code.ins().iconst(I64, flags([read], index));
                    step.mark(index, flag);
                });
            }
        };
        self.code.store(plan.next_word(task), new);
        self.mark_readers(work.results().iter().copied(), old, new);
    }

    /// Copies the next value of each task that ran to its word.
    fn keep_results(&mut self, index: usize, ran: Value) {
        let [copy, after] = [(); 2].map(|()| self.code.builder.create_block());
        let left = self.code.builder.append_block_param(copy, I64);
        self.code.ins().brif(ran, copy, &[ran.into()], after, &[]);
        self.code.builder.switch_to_block(copy);
        let (first, task) = (index * WORD_BITS as usize, self.code.ins().ctz(left));
        let (at, next_word) = (self.code.indexed(task), self.code.plan.next_word(first));
        let next = self.code.ins().load(I64, MemFlagsData::trusted(), at, offset(next_word));
        self.code.ins().store(MemFlagsData::trusted(), next, at, offset(first));
        let below = self.code.ins().iadd_imm_s(left, -1);
        let left = self.code.ins().band(left, below);
        self.code.ins().brif(left, copy, &[left.into()], after, &[]);
        self.code.builder.switch_to_block(after);
    }
}
