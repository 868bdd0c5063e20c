//! Turns an SDRAM's data sheet into the clocks between one command and the next.

use rust_hdl::prelude::*;

use super::chip::Sdram;
use crate::hdl::{constant, ones};
use crate::units::{Hertz, Picoseconds};

/// The longest gap that a wait of 16 bits can hold, in clocks.
const LONGEST_GAP: u64 = 18;

/// From READ to WRITE: the CAS latency, the word itself, and a clock in which nobody drives.
pub(super) const READ_TO_WRITE: u64 = 4;

/// A gap as a wait: a 1 for each clock that the next command is put off beyond the second. A wait
/// is shifted right on every clock, and holds its command back while its lowest bit is set.
pub(super) fn wait(gap_clocks: u64) -> Constant<Bits<16>> {
    constant(ones(gap_clocks.saturating_sub(2) as u32))
}

/// The data sheet's times in whole clocks. None is less than two.
pub(super) struct Gaps {
    pub t_rcd: u64,
    pub t_rp: u64,
    pub t_ras: u64,
    pub t_rc: u64,
    pub t_rrd: u64,
    pub t_wr: u64,
    pub t_rfc: u64,
}

impl Gaps {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let clocks = |time: Picoseconds| clock.clocks_covering(time).max(2);
        Self {
            t_rcd: clocks(chip.active_to_access),
            t_rp: clocks(chip.precharge),
            t_ras: clocks(chip.active_to_precharge),
            t_rc: clocks(chip.row_cycle),
            t_rrd: clocks(chip.bank_to_bank),
            t_wr: clocks(chip.write_recovery),
            t_rfc: clocks(chip.refresh_cycle),
        }
    }

    /// The longest gap between any two commands.
    pub(super) fn longest(&self) -> u64 {
        [self.t_rcd, self.t_ras, self.t_rc, self.t_rrd, self.t_rfc]
            .into_iter()
            .fold(self.t_wr + self.t_rp, u64::max)
    }

    /// Whether the sequencer can wait that long.
    pub(super) fn fit(&self) -> bool {
        self.longest() <= LONGEST_GAP
    }

    /// The clocks that a change to the other bank costs. One access hides in its tRCD.
    pub(super) fn other_bank_cost(&self) -> u64 {
        self.t_rcd - 1
    }

    /// The clocks that a change to another page of the same bank costs, after a single write.
    pub(super) fn same_bank_cost(&self) -> u64 {
        let precharge_begins = (self.t_rcd + self.t_wr).max(self.t_ras);
        (precharge_begins + self.t_rp).max(self.t_rc) - 1
    }

    /// The clocks that a refresh costs.
    pub(super) fn refresh_cost(&self) -> u64 {
        self.t_wr + self.t_rp + self.t_rfc + self.t_rcd
    }
}
