//! Which row each bank has open, and the waits between ACTIVATE, READ, WRITE and PRECHARGE.

use dotclock::memory::Sdram;

use super::{A10, Command, Edge, Pins};
use crate::Check;
use crate::ram::model::{NEVER, Time, time};
use crate::ram::rule::{Forbidden, Rule};

/// tRAS's maximum: the shorter of ISSI's 100 µs and Micron's 120 µs.
const T_RAS_MAX: Time = 100_000_000;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// As after power-up: only a PRECHARGE is safe.
    Unknown,
    Idle,
    Open {
        row: u32,
    },
}

#[derive(Clone, Copy)]
struct Bank {
    state: State,
    activated: Time,
    written: Time,
    /// In the future while an auto-precharge is still to begin.
    precharged: Time,
}

pub(super) struct Banks {
    part: Sdram,
    banks: Vec<Bank>,
    t_rcd: Rule,
    t_rp: Rule,
    t_ras_min: Rule,
    t_ras_max: Rule,
    t_rc: Rule,
    t_rrd: Rule,
    t_wr: Rule,
    wrong_state: Forbidden,
}

impl Banks {
    pub fn new(part: Sdram) -> Self {
        let bank =
            Bank { state: State::Unknown, activated: NEVER, written: NEVER, precharged: NEVER };
        let at_least = |name, limit| Rule::at_least(name, time(limit));
        Self {
            part,
            banks: vec![bank; 1 << part.bank_bits],
            t_rcd: at_least("SDRAM ACTIVE to access (tRCD)", part.active_to_access),
            t_rp: at_least("SDRAM precharge (tRP)", part.precharge),
            t_ras_min: at_least("SDRAM shortest open row (tRAS)", part.active_to_precharge),
            t_ras_max: Rule::at_most("SDRAM longest open row (tRAS)", T_RAS_MAX),
            t_rc: at_least("SDRAM row cycle (tRC)", part.row_cycle),
            t_rrd: at_least("SDRAM bank to bank (tRRD)", part.bank_to_bank),
            t_wr: at_least("SDRAM write recovery (tWR)", part.write_recovery),
            wrong_state: Forbidden::new("SDRAM commands to a bank in the wrong state"),
        }
    }

    fn addressed(&self, pins: &Pins) -> usize {
        pins.bank as usize & (self.banks.len() - 1)
    }

    pub fn activate(&mut self, edge: Edge, pins: &Pins) {
        let (now, index) = (edge.time, self.addressed(pins));
        self.require_idle(now, index, pins);
        for (other, bank) in self.banks.iter().enumerate() {
            let rule = if other == index { &mut self.t_rc } else { &mut self.t_rrd };
            rule.measure(now, now - bank.activated, || pins.place());
        }
        let row = pins.address & ((1 << self.part.row_bits) - 1);
        self.banks[index] =
            Bank { state: State::Open { row }, activated: now, ..self.banks[index] };
    }

    /// The index of the word that a READ or WRITE names, if its bank is open.
    pub fn access(&mut self, edge: Edge, pins: &Pins) -> Option<usize> {
        let (now, index) = (edge.time, self.addressed(pins));
        let bank = &mut self.banks[index];
        let State::Open { row } = bank.state else {
            self.wrong_state.happened(now, || pins.place());
            return None;
        };
        self.t_rcd.measure(now, now - bank.activated, || pins.place());
        let write = pins.command == Command::Write;
        if write {
            bank.written = now;
        }
        if pins.address & A10 != 0 {
            // It begins where the earliest PRECHARGE could have come.
            let recovery = time(self.part.write_recovery).max(2 * edge.period);
            self.begin_precharge(
                edge,
                now + if write { recovery } else { edge.period },
                index,
                pins,
            );
        }
        let column = pins.address & ((1 << self.part.column_bits) - 1);
        let row = (index as u32) << self.part.row_bits | row;
        Some((row << self.part.column_bits | column) as usize)
    }

    pub fn precharge(&mut self, edge: Edge, pins: &Pins) {
        let one = self.addressed(pins);
        for index in if pins.address & A10 == 0 { one..one + 1 } else { 0..self.banks.len() } {
            if self.banks[index].state != State::Idle {
                self.begin_precharge(edge, edge.time, index, pins);
            } else if self.banks[index].precharged > edge.time {
                self.wrong_state.happened(edge.time, || pins.place());
            }
        }
    }

    pub fn require_all_idle(&mut self, edge: Edge, pins: &Pins) {
        for index in 0..self.banks.len() {
            self.require_idle(edge.time, index, pins);
        }
    }

    fn require_idle(&mut self, now: Time, index: usize, pins: &Pins) {
        let bank = self.banks[index];
        if bank.state == State::Idle {
            self.t_rp.measure(now, now - bank.precharged, || pins.place());
        } else {
            self.wrong_state.happened(now, || pins.place());
        }
    }

    fn begin_precharge(&mut self, edge: Edge, begins: Time, index: usize, pins: &Pins) {
        let (bank, at) = (&mut self.banks[index], || pins.place());
        if bank.state != State::Unknown {
            self.t_ras_min.measure(edge.time, begins - bank.activated, at);
            self.t_ras_max.measure(edge.time, begins - bank.activated, at);
            self.t_wr.and_two_clocks(edge.period);
            self.t_wr.measure(edge.time, begins - bank.written, at);
        }
        (bank.state, bank.precharged) = (State::Idle, begins);
    }

    pub fn checks(&self, now: Time) -> Vec<Check> {
        let mut t_ras_max = self.t_ras_max.clone();
        for (index, bank) in self.banks.iter().enumerate() {
            if matches!(bank.state, State::Open { .. }) {
                t_ras_max
                    .measure(now, now - bank.activated, || format!("bank {index}, still open"));
            }
        }
        let timings = [
            &self.t_rcd,
            &self.t_rp,
            &self.t_ras_min,
            &t_ras_max,
            &self.t_rc,
            &self.t_rrd,
            &self.t_wr,
        ];
        timings.into_iter().filter_map(Rule::check).chain([self.wrong_state.check()]).collect()
    }
}
