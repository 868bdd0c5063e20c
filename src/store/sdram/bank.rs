//! One bank of the SDRAM: whether a page is open in it, and which commands its timing allows.
//!
//! Clock: system. Latency: one clock. `allows` holds for the next clock's command, and knows
//! nothing yet of this clock's, so the sequencer itself keeps every gap of two clocks.
//!
//! ```text
//!                         ACTIVATE
//! idle ------------------------------------------------> open
//!   ^                                                      |
//!   +--- PRECHARGE ALL, or an access with auto-precharge --+
//! ```

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::gaps::{Gaps, wait};
use crate::hdl::constant;

/// This clock's command, as it concerns one bank.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct BankCommand {
    /// ACTIVATE of this bank.
    pub activate: Bit,
    /// ACTIVATE of the other bank.
    pub activate_other: Bit,
    /// READ from this bank.
    pub read: Bit,
    /// WRITE to this bank.
    pub write: Bit,
    /// With either: its page is not wanted again.
    pub leaves: Bit,
    /// PRECHARGE of all banks.
    pub precharge_all: Bit,
    /// AUTO REFRESH.
    pub refresh: Bit,
}

/// What a bank allows in the next clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Allows {
    /// A page is open.
    pub open: Bit,
    /// tRP, tRC, tRRD and tRFC are over, so that ACTIVATE or AUTO REFRESH may follow.
    pub activate: Bit,
    /// tRCD is over.
    pub access: Bit,
    /// tRAS and tWR are over, and so is any auto-precharge.
    pub precharge: Bit,
}

/// Keeps one bank's state and timing.
#[derive(LogicBlock, Described)]
pub(super) struct Bank {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// This clock's command.
    pub command: Signal<In, BankCommand>,
    /// What may follow it.
    pub allows: Signal<Out, Allows>,
    /// This clock's access closes its page, which it may do only once tRAS allows.
    pub auto_precharge: Signal<Out, Bit>,
    /// The wait before ACTIVATE that this clock's command starts.
    holds_activate: Signal<Local, Bits<16>>,
    /// The wait before PRECHARGE that it starts.
    holds_precharge: Signal<Local, Bits<16>>,
    /// A page is open.
    open: DFF<Bit>,
    /// The wait before ACTIVATE.
    activate_wait: DFF<Bits<16>>,
    /// The wait before READ or WRITE.
    access_wait: DFF<Bits<16>>,
    /// The wait before PRECHARGE.
    precharge_wait: DFF<Bits<16>>,
    /// tRCD, as a wait.
    t_rcd: Constant<Bits<16>>,
    /// tRP, as a wait.
    t_rp: Constant<Bits<16>>,
    /// tRAS, as a wait.
    t_ras: Constant<Bits<16>>,
    /// tRC, as a wait.
    t_rc: Constant<Bits<16>>,
    /// tRRD, as a wait.
    t_rrd: Constant<Bits<16>>,
    /// tWR, as a wait.
    t_wr: Constant<Bits<16>>,
    /// tRFC, as a wait.
    t_rfc: Constant<Bits<16>>,
    /// From READ to the end of its auto-precharge.
    read_and_precharge: Constant<Bits<16>>,
    /// tDAL, from WRITE to the end of its auto-precharge.
    t_dal: Constant<Bits<16>>,
    /// The bit of `precharge_wait` for the clock in which a WRITE's auto-precharge would begin.
    after_t_wr: Constant<Bits<16>>,
    /// The bits of a wait that are ever set.
    longest: Constant<Bits<16>>,
}

impl Bank {
    pub(super) fn new(gaps: &Gaps) -> Self {
        Self {
            clock: Signal::default(),
            command: Signal::default(),
            allows: Signal::default(),
            auto_precharge: Signal::default(),
            holds_activate: Signal::default(),
            holds_precharge: Signal::default(),
            open: DFF::default(),
            activate_wait: DFF::default(),
            access_wait: DFF::default(),
            precharge_wait: DFF::default(),
            t_rcd: wait(gaps.t_rcd),
            t_rp: wait(gaps.t_rp),
            t_ras: wait(gaps.t_ras),
            t_rc: wait(gaps.t_rc),
            t_rrd: wait(gaps.t_rrd),
            t_wr: wait(gaps.t_wr),
            t_rfc: wait(gaps.t_rfc),
            read_and_precharge: wait(1 + gaps.t_rp),
            t_dal: wait(gaps.t_wr + gaps.t_rp),
            after_t_wr: constant(1_u64 << (gaps.t_wr - 1)),
            longest: wait(gaps.longest()),
        }
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, activate_wait, access_wait, precharge_wait);
        self.allows.next.open = self.open.q.val();
        self.allows.next.activate = !self.activate_wait.q.val().get_bit(0);
        self.allows.next.access = !self.access_wait.q.val().get_bit(0);
        self.allows.next.precharge = !self.precharge_wait.q.val().get_bit(0);
        self.auto_precharge.next = self.command.val().leaves
            && ((self.command.val().read && !self.precharge_wait.q.val().get_bit(0))
                || (self.command.val().write
                    && !(self.precharge_wait.q.val() & self.after_t_wr.val()).any()));

        self.holds_activate.next = 0.into();
        self.holds_precharge.next = 0.into();
        self.access_wait.d.next = (self.access_wait.q.val() >> 1) & self.t_rcd.val();
        if self.command.val().activate {
            self.open.d.next = true;
            self.holds_activate.next = self.t_rc.val();
            self.holds_precharge.next = self.t_ras.val();
            self.access_wait.d.next = self.t_rcd.val();
        } else if self.command.val().activate_other {
            self.holds_activate.next = self.t_rrd.val();
        } else if self.command.val().precharge_all {
            self.open.d.next = false;
            self.holds_activate.next = self.t_rp.val();
        } else if self.command.val().refresh {
            self.open.d.next = false;
            self.holds_activate.next = self.t_rfc.val();
            self.holds_precharge.next = self.t_rfc.val();
        } else if self.auto_precharge.val() {
            self.open.d.next = false;
            self.holds_activate.next = self.read_and_precharge.val();
            if self.command.val().write {
                self.holds_activate.next = self.t_dal.val();
            }
            self.holds_precharge.next = self.holds_activate.val();
        } else if self.command.val().write {
            self.holds_precharge.next = self.t_wr.val();
        }
        self.activate_wait.d.next =
            ((self.activate_wait.q.val() >> 1) | self.holds_activate.val()) & self.longest.val();
        self.precharge_wait.d.next =
            ((self.precharge_wait.q.val() >> 1) | self.holds_precharge.val()) & self.longest.val();
    }
}
