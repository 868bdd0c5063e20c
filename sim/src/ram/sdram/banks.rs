//! Which row each bank has open, and the waits between the commands that open, use and close it.

use dotclock::memory::Sdram;

use super::{A10, Command, Edge, Pins};
use crate::Check;
use crate::ram::model::{NEVER, Time, time};
use crate::ram::rule::{Forbidden, Rule};

/// tRAS's maximum: the shorter of ISSI's 100 µs and Micron's 120 µs.
const LONGEST_OPEN: Time = 100_000_000;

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
    active_to_access: Rule,
    precharge: Rule,
    shortest_open: Rule,
    longest_open: Rule,
    row_cycle: Rule,
    bank_to_bank: Rule,
    write_recovery: Rule,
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
            active_to_access: at_least("SDRAM ACTIVE to access (tRCD)", part.active_to_access),
            precharge: at_least("SDRAM precharge (tRP)", part.precharge),
            shortest_open: at_least("SDRAM shortest open row (tRAS)", part.active_to_precharge),
            longest_open: Rule::at_most("SDRAM longest open row (tRAS)", LONGEST_OPEN),
            row_cycle: at_least("SDRAM row cycle (tRC)", part.row_cycle),
            bank_to_bank: at_least("SDRAM bank to bank (tRRD)", part.bank_to_bank),
            write_recovery: at_least("SDRAM write recovery (tWR)", part.write_recovery),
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
            let rule = if other == index { &mut self.row_cycle } else { &mut self.bank_to_bank };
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
        self.active_to_access.measure(now, now - bank.activated, || pins.place());
        let write = pins.command == Command::Write;
        if write {
            bank.written = now;
        }
        if pins.address & A10 != 0 {
            // It begins where the earliest PRECHARGE could have come.
            let recovery = time(self.part.write_recovery).max(2 * edge.period);
            self.close(edge, now + if write { recovery } else { edge.period }, index, pins);
        }
        let column = pins.address & ((1 << self.part.column_bits) - 1);
        let row = (index as u32) << self.part.row_bits | row;
        Some((row << self.part.column_bits | column) as usize)
    }

    pub fn precharge(&mut self, edge: Edge, pins: &Pins) {
        let one = self.addressed(pins);
        for index in if pins.address & A10 == 0 { one..one + 1 } else { 0..self.banks.len() } {
            if self.banks[index].state != State::Idle {
                self.close(edge, edge.time, index, pins);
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
            self.precharge.measure(now, now - bank.precharged, || pins.place());
        } else {
            self.wrong_state.happened(now, || pins.place());
        }
    }

    fn close(&mut self, edge: Edge, begins: Time, index: usize, pins: &Pins) {
        let (bank, at) = (&mut self.banks[index], || pins.place());
        if bank.state != State::Unknown {
            self.shortest_open.measure(edge.time, begins - bank.activated, at);
            self.longest_open.measure(edge.time, begins - bank.activated, at);
            self.write_recovery.and_two_clocks(edge.period);
            self.write_recovery.measure(edge.time, begins - bank.written, at);
        }
        (bank.state, bank.precharged) = (State::Idle, begins);
    }

    pub fn checks(&self, now: Time) -> Vec<Check> {
        let mut longest_open = self.longest_open.clone();
        for (index, bank) in self.banks.iter().enumerate() {
            if matches!(bank.state, State::Open { .. }) {
                longest_open
                    .measure(now, now - bank.activated, || format!("bank {index}, still open"));
            }
        }
        let timings = [
            &self.active_to_access,
            &self.precharge,
            &self.shortest_open,
            &longest_open,
            &self.row_cycle,
            &self.bank_to_bank,
            &self.write_recovery,
        ];
        timings.into_iter().filter_map(Rule::check).chain([self.wrong_state.check()]).collect()
    }
}
