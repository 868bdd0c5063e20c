//! Decides the SDRAM's command for each clock: start-up, refresh, and changes of page.
//!
//! Clock: system. Latency: one clock from `coming` to the command that it calls for.
//!
//! The state is one token, which is either a command or on its way through the [`Pause`] that each
//! arrow stands for. One page is open at a time. A change to the other bank activates the new page
//! and then precharges the old one during tRCD, so it costs only two clocks.
//!
//! ```text
//!              no token        refresh due, another page of this bank, or a write after a read
//!                 |   +----------------------------------------------------------------+
//!                 v   v                                                                |
//!        +--> PRECHARGE ALL ------ no refresh due ------> ACTIVATE ---------------> advance <-+
//!        |        |                                        ^  ^                     ^  | |    |
//!  pause |        v          running                       |  |                     |  | +----+
//!  not   +---- REFRESH ------------------------------------+  |                     |  | same page
//!  over         | ^ |        the eighth                       |                     |  v
//!               +-+ +--------------------> LOAD MODE ---------+     PRECHARGE <-- ACTIVATE
//!           fewer than eight                                        previous      other bank
//! ```
//!
//! No state can hold it. If the token is lost, a new one starts with PRECHARGE ALL, and if there
//! are several, the next REFRESH removes the others.
//!
//! When `started` falls, it finishes the command in hand and then only precharges and refreshes.
//! Once `started` is back, the pause, the eight refreshes and LOAD MODE follow as they do at
//! power-up.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::chip::Sdram;
use super::gaps::Gaps;
use super::pause::Pause;
use super::tiles::Change;
use crate::hdl::{Ticker, constant, mask_for};
use crate::units::Hertz;

/// The command of this clock: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Commands {
    /// READ, WRITE or NOP, as the current request has it, and then the next request is taken.
    pub advance: Bit,
    /// ACTIVATE of the current request's page.
    pub activate: Bit,
    /// PRECHARGE of the bank that was in use before.
    pub precharge_previous: Bit,
    /// PRECHARGE of all banks.
    pub precharge_all: Bit,
    /// AUTO REFRESH.
    pub refresh: Bit,
    /// LOAD MODE REGISTER.
    pub load_mode: Bit,
}

/// What decides the token's way.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Flags {
    /// The power-up pause is over.
    awake: Bit,
    /// The mode has been loaded since.
    initialised: Bit,
    /// A refresh is owed.
    refresh_due: Bit,
    /// This ACTIVATE is for the other bank, and the page before is still open.
    overlapping: Bit,
    /// There was no token a clock ago, so this is the new one.
    new_token: Bit,
    /// The token, in the clock after REFRESH. It waits here while the pauses are flushed.
    refreshed: Bit,
}

/// The SDRAM's state machine.
#[derive(LogicBlock, Described)]
pub(super) struct Sequencer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The clock is steady. The chip is started afresh each time that this rises.
    pub started: Signal<In, Bit>,
    /// What the request after the current one needs.
    pub coming: Signal<In, Change>,
    /// The command of this clock.
    pub commands: Signal<Out, Commands>,
    /// The chip has been started.
    pub running: Signal<Out, Bit>,
    /// The next request cannot follow until all banks have been precharged.
    must_precharge: Signal<Local, Bit>,
    /// The next request is in the other bank, which can be activated at once.
    changes_bank: Signal<Local, Bit>,
    /// tRFC is over, and so is the power-up pause.
    refresh_ends: Signal<Local, Bit>,
    /// The start-up has had its eight refreshes.
    eight_refreshes: Signal<Local, Bit>,
    /// The token is somewhere.
    has_token: Signal<Local, Bit>,
    /// The command of this clock.
    now: DFF<Commands>,
    /// Waits for tWR, tRAS and tRC.
    before_precharge_all: Pause,
    /// Waits for tRP.
    after_precharge_all: Pause,
    /// Waits for the rest of tRFC.
    after_refresh: Pause,
    /// Waits for tMRD.
    after_load_mode: Pause,
    /// Waits for tRCD.
    after_activate: Pause,
    /// Waits for tWR of the bank before.
    after_activate_other: Pause,
    /// Waits for the rest of tRCD.
    after_precharge_previous: Pause,
    /// Ticks once in each refresh interval, tREFI.
    ticker: Ticker,
    /// Refresh intervals since `started` rose.
    intervals: DFF<Bits<16>>,
    /// The start-up's refreshes so far, up to the eight that it needs.
    refreshes: DFF<Bits<4>>,
    /// What decides the token's way.
    flags: DFF<Flags>,
    /// The power-up pause, in refresh intervals.
    power_up_intervals: Constant<Bits<16>>,
    /// The bits that `intervals` needs.
    interval_mask: Constant<Bits<16>>,
}

impl Sequencer {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let gaps = Gaps::new(chip, clock);
        // A little early, as a refresh may have to wait for a change of page.
        let interval = clock.clocks_within(chip.refresh_interval) * 63 / 64;
        // One more, as the first tick may come at once.
        let power_up_intervals = clock.clocks_covering(chip.power_up).div_ceil(interval.max(1)) + 1;
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            coming: Signal::default(),
            commands: Signal::default(),
            running: Signal::default(),
            must_precharge: Signal::default(),
            changes_bank: Signal::default(),
            refresh_ends: Signal::default(),
            eight_refreshes: Signal::default(),
            has_token: Signal::default(),
            now: DFF::default(),
            before_precharge_all: Pause::new(gaps.access_to_precharge_all),
            after_precharge_all: Pause::new(gaps.precharge),
            after_refresh: Pause::new(gaps.refresh - 1),
            after_load_mode: Pause::new(gaps.load_mode),
            after_activate: Pause::new(gaps.activate_to_access),
            after_activate_other: Pause::new(gaps.activate_to_precharge),
            after_precharge_previous: Pause::new(
                gaps.activate_to_access - gaps.activate_to_precharge,
            ),
            ticker: Ticker::new(interval),
            intervals: DFF::default(),
            refreshes: DFF::default(),
            flags: DFF::default(),
            power_up_intervals: constant(power_up_intervals),
            interval_mask: mask_for(power_up_intervals),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, intervals, refreshes, flags);
        clock!(self, clock, ticker, before_precharge_all, after_precharge_all, after_refresh);
        clock!(self, clock, after_load_mode, after_activate, after_activate_other);
        clock!(self, clock, after_precharge_previous);

        // The start-up's progress. Counting up, the first number with all of another's ones is that one.
        if self.ticker.tick.val() {
            self.intervals.d.next = (self.intervals.q.val() + 1) & self.interval_mask.val();
        }
        self.flags.d.next.awake = self.flags.q.val().awake
            || ((self.intervals.q.val() & self.power_up_intervals.val())
                == self.power_up_intervals.val());
        if !self.started.val() {
            self.intervals.d.next = 0.into();
            self.flags.d.next.awake = false;
        }
        self.eight_refreshes.next = self.refreshes.q.val().get_bit(3);
        if self.now.q.val().refresh && !self.eight_refreshes.val() {
            self.refreshes.d.next = self.refreshes.q.val() + 1;
        }
        self.flags.d.next.initialised =
            self.flags.q.val().initialised || self.now.q.val().load_mode;
        self.flags.d.next.refresh_due =
            self.ticker.tick.val() || (self.flags.q.val().refresh_due && !self.now.q.val().refresh);
        if !self.flags.q.val().awake {
            self.refreshes.d.next = 0.into();
            self.flags.d.next.initialised = false;
            self.flags.d.next.refresh_due = true;
        }

        // Each command starts a pause.
        self.must_precharge.next = self.flags.q.val().refresh_due
            || self.coming.val().turns_bus
            || (self.coming.val().other_page && !self.coming.val().other_bank);
        self.changes_bank.next =
            self.now.q.val().advance && !self.must_precharge.val() && self.coming.val().other_bank;
        self.flags.d.next.overlapping = self.changes_bank.val();
        self.flags.d.next.refreshed = self.now.q.val().refresh;
        self.after_refresh.start.next = self.flags.q.val().refreshed;
        self.before_precharge_all.start.next = self.flags.q.val().new_token
            || (self.now.q.val().advance && self.must_precharge.val())
            || (self.after_refresh.ends.val() && !self.flags.q.val().awake);
        self.after_precharge_all.start.next = self.now.q.val().precharge_all;
        self.after_load_mode.start.next = self.now.q.val().load_mode;
        self.after_activate.start.next =
            self.now.q.val().activate && !self.flags.q.val().overlapping;
        self.after_activate_other.start.next =
            self.now.q.val().activate && self.flags.q.val().overlapping;
        self.after_precharge_previous.start.next = self.now.q.val().precharge_previous;

        // The end of each pause is the next command.
        self.refresh_ends.next = self.after_refresh.ends.val() && self.flags.q.val().awake;
        self.now.d.next.precharge_all = self.before_precharge_all.ends.val();
        self.now.d.next.refresh = (self.after_precharge_all.ends.val()
            && self.flags.q.val().refresh_due)
            || (self.refresh_ends.val() && !self.eight_refreshes.val());
        self.now.d.next.load_mode = self.refresh_ends.val()
            && self.eight_refreshes.val()
            && !self.flags.q.val().initialised;
        self.now.d.next.activate = (self.after_precharge_all.ends.val()
            && !self.flags.q.val().refresh_due)
            || (self.refresh_ends.val()
                && self.eight_refreshes.val()
                && self.flags.q.val().initialised)
            || self.after_load_mode.ends.val()
            || self.changes_bank.val();
        self.now.d.next.precharge_previous = self.after_activate_other.ends.val();
        self.now.d.next.advance = self.after_activate.ends.val()
            || self.after_precharge_previous.ends.val()
            || (self.now.q.val().advance
                && !self.must_precharge.val()
                && !self.coming.val().other_bank);

        // There is to be exactly one token.
        self.has_token.next = self.flags.q.val().new_token
            || self.flags.q.val().refreshed
            || self.now.q.val().advance
            || self.now.q.val().activate
            || self.now.q.val().precharge_previous
            || self.now.q.val().precharge_all
            || self.now.q.val().refresh
            || self.now.q.val().load_mode
            || self.before_precharge_all.busy.val()
            || self.after_precharge_all.busy.val()
            || self.after_refresh.busy.val()
            || self.after_load_mode.busy.val()
            || self.after_activate.busy.val()
            || self.after_activate_other.busy.val()
            || self.after_precharge_previous.busy.val();
        self.flags.d.next.new_token = self.flags.q.val().awake && !self.has_token.val();
        self.before_precharge_all.flush.next = self.now.q.val().refresh;
        self.after_precharge_all.flush.next = self.now.q.val().refresh;
        self.after_refresh.flush.next = self.now.q.val().refresh;
        self.after_load_mode.flush.next = self.now.q.val().refresh;
        self.after_activate.flush.next = self.now.q.val().refresh;
        self.after_activate_other.flush.next = self.now.q.val().refresh;
        self.after_precharge_previous.flush.next = self.now.q.val().refresh;
        if self.now.q.val().refresh {
            self.now.d.next.advance = false;
            self.now.d.next.activate = false;
            self.now.d.next.precharge_previous = false;
            self.now.d.next.precharge_all = false;
            self.now.d.next.refresh = false;
            self.now.d.next.load_mode = false;
        }
        self.commands.next = self.now.q.val();
        self.running.next = self.flags.q.val().initialised;
    }
}
