//! Decides the SDRAM's command for each clock.
//!
//! Clock: system. Latency: each command is decided in the clock before.
//!
//! There is no sequence of states to follow. Each [`Bank`] says what its timing allows, and the
//! first of these that is both needed and allowed is given:
//!
//! ```text
//! a refresh is due                                  PRECHARGE ALL, and then AUTO REFRESH
//! the mode is due                                   LOAD MODE REGISTER
//! the request's bank has another page open          PRECHARGE ALL
//! the request's bank is idle                        ACTIVATE
//! the request after it is in the other, idle bank   ACTIVATE of that one's page
//! otherwise                                         READ, WRITE or NOP, and advance
//! ```
//!
//! The last access to a page closes it by auto-precharge, and the next page is activated one access
//! early. So a change of page along a row or a column costs one clock:
//!
//! ```text
//! READ 0    ACTIVATE 1    READ 0, closing    READ 1    READ 1
//! ```
//!
//! Every wait runs out by itself and a refresh closes both banks, so no state can hold it.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::bank::{Allows, Bank};
use super::chip::Sdram;
use super::gaps::{Gaps, READ_TO_WRITE, wait};
use super::refresh::RefreshTimer;
use super::tiles::Need;
use crate::units::Hertz;

/// The command of this clock: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Commands {
    /// READ, WRITE or NOP, as the current request has it, and then the next request is taken.
    pub advance: Bit,
    /// ACTIVATE of the current request's page.
    pub activate: Bit,
    /// ACTIVATE of the next request's page.
    pub activate_next: Bit,
    /// PRECHARGE of all banks.
    pub precharge_all: Bit,
    /// AUTO REFRESH.
    pub refresh: Bit,
    /// LOAD MODE REGISTER.
    pub load_mode: Bit,
}

/// Chooses the SDRAM's commands.
#[derive(LogicBlock, Described)]
pub(super) struct Sequencer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The clock is steady. The chip is started afresh each time that this rises.
    pub started: Signal<In, Bit>,
    /// A refresh should wait if it can.
    pub hurried: Signal<In, Bit>,
    /// The current request.
    pub current: Signal<In, Need>,
    /// The next one.
    pub next_one: Signal<In, Need>,
    /// The one after that, whose `new_page` is not yet known.
    pub incoming: Signal<In, Need>,
    /// The current request's page is not wanted after it.
    pub leaves: Signal<In, Bit>,
    /// The command of this clock.
    pub commands: Signal<Out, Commands>,
    /// With READ or WRITE: it closes its page.
    pub auto_precharge: Signal<Out, Bit>,
    /// The chip has been started.
    pub running: Signal<Out, Bit>,
    /// This clock's command is ACTIVATE.
    activates: Signal<Local, Bit>,
    /// The bank that it is for.
    activated_bank: Signal<Local, Bit>,
    /// This clock's command is READ.
    reads: Signal<Local, Bit>,
    /// It is WRITE.
    writes: Signal<Local, Bit>,
    /// The request that is current in the next clock.
    head: Signal<Local, Need>,
    /// The one behind it.
    behind: Signal<Local, Need>,
    /// What the bank of `head` allows.
    own: Signal<Local, Allows>,
    /// What the other bank allows.
    other: Signal<Local, Allows>,
    /// A command may follow this clock's at once.
    free: Signal<Local, Bit>,
    /// It may be for a request.
    serves: Signal<Local, Bit>,
    /// `head` reads or writes.
    needs_page: Signal<Local, Bit>,
    /// Its page is open, or it needs none.
    has_page: Signal<Local, Bit>,
    /// Both banks are precharged, and their waits are over.
    rested: Signal<Local, Bit>,
    /// The page of `behind` is to be activated.
    looks_ahead: Signal<Local, Bit>,
    /// Times the start-up and the refreshes.
    timer: RefreshTimer,
    /// The bank of the even tiles.
    even: Bank,
    /// The bank of the odd tiles.
    odd: Bank,
    /// The command of this clock.
    now: DFF<Commands>,
    /// There has been no ACTIVATE or AUTO REFRESH since PRECHARGE ALL.
    precharged: DFF<Bit>,
    /// The wait before WRITE, while the chip has the data bus.
    write_wait: DFF<Bits<16>>,
    /// That wait as a READ starts it.
    read_to_write: Constant<Bits<16>>,
}

impl Sequencer {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let gaps = Gaps::new(chip, clock);
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            hurried: Signal::default(),
            current: Signal::default(),
            next_one: Signal::default(),
            incoming: Signal::default(),
            leaves: Signal::default(),
            commands: Signal::default(),
            auto_precharge: Signal::default(),
            running: Signal::default(),
            activates: Signal::default(),
            activated_bank: Signal::default(),
            reads: Signal::default(),
            writes: Signal::default(),
            head: Signal::default(),
            behind: Signal::default(),
            own: Signal::default(),
            other: Signal::default(),
            free: Signal::default(),
            serves: Signal::default(),
            needs_page: Signal::default(),
            has_page: Signal::default(),
            rested: Signal::default(),
            looks_ahead: Signal::default(),
            timer: RefreshTimer::new(chip, clock),
            even: Bank::new(&gaps),
            odd: Bank::new(&gaps),
            now: DFF::default(),
            precharged: DFF::default(),
            write_wait: DFF::default(),
            read_to_write: wait(READ_TO_WRITE),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, precharged, write_wait);
        clock!(self, clock, timer, even, odd);

        // What this clock's command does.
        self.activates.next = self.now.q.val().activate || self.now.q.val().activate_next;
        self.activated_bank.next = self.current.val().bank ^ self.now.q.val().activate_next;
        self.reads.next = self.now.q.val().advance && self.current.val().read;
        self.writes.next = self.now.q.val().advance && self.current.val().write;
        self.even.command.next.activate = self.activates.val() && !self.activated_bank.val();
        self.even.command.next.activate_other = self.activates.val() && self.activated_bank.val();
        self.even.command.next.read = self.reads.val() && !self.current.val().bank;
        self.even.command.next.write = self.writes.val() && !self.current.val().bank;
        self.even.command.next.leaves = self.leaves.val();
        self.even.command.next.precharge_all = self.now.q.val().precharge_all;
        self.even.command.next.refresh = self.now.q.val().refresh;
        self.odd.command.next.activate = self.activates.val() && self.activated_bank.val();
        self.odd.command.next.activate_other = self.activates.val() && !self.activated_bank.val();
        self.odd.command.next.read = self.reads.val() && self.current.val().bank;
        self.odd.command.next.write = self.writes.val() && self.current.val().bank;
        self.odd.command.next.leaves = self.leaves.val();
        self.odd.command.next.precharge_all = self.now.q.val().precharge_all;
        self.odd.command.next.refresh = self.now.q.val().refresh;
        self.timer.started.next = self.started.val();
        self.timer.hurried.next = self.hurried.val();
        self.timer.refreshes.next = self.now.q.val().refresh;
        self.timer.loads_mode.next = self.now.q.val().load_mode;
        self.precharged.d.next = self.now.q.val().precharge_all
            || (self.precharged.q.val() && !self.activates.val() && !self.now.q.val().refresh);
        self.write_wait.d.next = (self.write_wait.q.val() >> 1) & self.read_to_write.val();
        if self.reads.val() {
            self.write_wait.d.next = self.read_to_write.val();
        }
        self.commands.next = self.now.q.val();
        self.auto_precharge.next = self.even.auto_precharge.val() || self.odd.auto_precharge.val();
        self.running.next = self.timer.running.val();

        // What the next clock will find.
        self.head.next = self.current.val();
        self.behind.next = self.next_one.val();
        if self.now.q.val().advance {
            self.head.next = self.next_one.val();
            self.behind.next = self.incoming.val();
        }
        self.own.next = self.even.allows.val();
        self.other.next = self.odd.allows.val();
        if self.head.val().bank {
            self.own.next = self.odd.allows.val();
            self.other.next = self.even.allows.val();
        }
        self.free.next = !(self.now.q.val().activate
            || self.now.q.val().precharge_all
            || self.now.q.val().refresh
            || self.now.q.val().load_mode);
        self.serves.next = self.free.val() && self.timer.due.val().nothing;
        self.needs_page.next = self.head.val().read || self.head.val().write;
        self.has_page.next =
            !self.needs_page.val() || (self.own.val().open && !self.head.val().new_page);
        self.rested.next = self.free.val()
            && !self.now.q.val().activate_next
            && self.even.allows.val().activate
            && self.odd.allows.val().activate;

        // Its command.
        self.now.d.next.refresh =
            self.timer.due.val().refresh && self.rested.val() && self.precharged.q.val();
        self.now.d.next.load_mode = self.timer.due.val().load_mode && self.rested.val();
        self.now.d.next.precharge_all = self.free.val()
            && !self.now.q.val().advance
            && !self.now.q.val().activate_next
            && self.even.allows.val().precharge
            && self.odd.allows.val().precharge
            && ((self.timer.due.val().refresh && !self.precharged.q.val())
                || (self.timer.due.val().nothing && self.own.val().open && !self.has_page.val()));
        self.now.d.next.activate = self.serves.val()
            && !self.now.q.val().activate_next
            && self.needs_page.val()
            && !self.own.val().open
            && self.own.val().activate;
        self.looks_ahead.next = !self.now.q.val().activate_next
            && (self.behind.val().read || self.behind.val().write)
            && (self.behind.val().bank != self.head.val().bank)
            && !self.other.val().open
            && self.other.val().activate;
        self.now.d.next.activate_next =
            self.serves.val() && self.has_page.val() && self.looks_ahead.val();
        self.now.d.next.advance = self.serves.val()
            && self.has_page.val()
            && !self.looks_ahead.val()
            && (self.own.val().access || !self.needs_page.val())
            && !(self.head.val().write && (self.reads.val() || self.write_wait.q.val().get_bit(0)));
    }
}
