//! Turns an SDRAM's data sheet into the clocks between one command and the next.

use super::chip::Sdram;
use super::pause::Pause;
use crate::units::{Hertz, Picoseconds};

/// The clocks from one command to the next.
pub(super) struct Gaps {
    /// From ACTIVATE to the PRECHARGE of the other bank, whose last write needs tWR.
    pub activate_to_precharge: u64,
    /// From ACTIVATE to READ or WRITE: tRCD, or more if the next ACTIVATE would come too soon.
    pub activate_to_access: u64,
    /// From READ or WRITE to PRECHARGE ALL: tWR, and what is left of tRAS and tRC.
    pub access_to_precharge_all: u64,
    /// tRP.
    pub precharge: u64,
    /// tRFC.
    pub refresh: u64,
    /// tMRD.
    pub load_mode: u64,
}

impl Gaps {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let clocks = |time: Picoseconds| clock.clocks_covering(time).max(1);
        let (t_rcd, t_rp) = (clocks(chip.active_to_access), clocks(chip.precharge));
        let (t_ras, t_rc) = (clocks(chip.active_to_precharge), clocks(chip.row_cycle));
        let (t_rrd, t_wr) = (clocks(chip.bank_to_bank), clocks(chip.write_recovery).max(2));

        // The worst case is one access a page, with the two banks in turn:
        // ACTIVATE 0, PRECHARGE 1, access 0, ACTIVATE 1, PRECHARGE 0, access 1, ACTIVATE 0.
        let activate_to_precharge = t_wr - 1;
        let activate_to_activate = (t_rcd + 1)
            .max(activate_to_precharge + t_rp.max(2))
            .max(t_rc.div_ceil(2))
            .max(t_rrd)
            .max(t_ras.saturating_sub(activate_to_precharge));
        let activate_to_access = activate_to_activate - 1;
        Self {
            activate_to_precharge,
            activate_to_access,
            access_to_precharge_all: t_wr
                .max(t_ras.saturating_sub(activate_to_access))
                .max(t_rc.saturating_sub(activate_to_access + t_rp)),
            precharge: t_rp,
            refresh: clocks(chip.refresh_cycle).max(2),
            load_mode: 2,
        }
    }

    /// Whether the sequencer can wait that long.
    pub(super) fn fit(&self) -> bool {
        [self.activate_to_access, self.access_to_precharge_all, self.precharge, self.refresh]
            .iter()
            .all(|gap| *gap <= Pause::LONGEST_GAP)
    }

    /// The clocks that a change to the other bank costs.
    pub(super) fn page_change(&self) -> u64 {
        self.activate_to_access
    }

    /// The clocks that a refresh costs.
    pub(super) fn refresh_cost(&self) -> u64 {
        self.access_to_precharge_all + self.precharge + self.refresh + self.activate_to_access
    }
}
