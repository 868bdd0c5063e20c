//! Decides the SDRAM's command for each clock: start-up, refresh, and changes of page.
//!
//! Clock: system. One page is open at a time. A change to the other bank opens the new page and
//! then closes the old one, which fills tRCD, and costs two clocks. Anything else closes all banks.

use rust_hdl::prelude::*;

use super::chip::Sdram;
use super::tiles::Change;
use crate::hdl::{Ticker, constant, mask_for};
use crate::units::{Hertz, Picoseconds};

/// tMRD.
const LOAD_MODE_CLOCKS: u64 = 2;

/// The command of this clock: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Commands {
    /// Takes the current request's read or write.
    pub advance: Bit,
    pub open: Bit,
    pub close_previous: Bit,
    pub close_all: Bit,
    pub refresh: Bit,
    pub load_mode: Bit,
}

/// The clocks from one command to the next.
pub(super) struct Gaps {
    /// From opening a page to closing the one before, and to the first access.
    open_to_close: u64,
    open_to_access: u64,
    access_to_close_all: u64,
    precharge: u64,
    refresh: u64,
}

impl Gaps {
    /// The longest gap that a pause can hold.
    const LONGEST: u64 = 17;

    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let clocks = |time: Picoseconds| clock.clocks_covering(time).max(1);
        let (precharge, row_cycle) = (clocks(chip.precharge), clocks(chip.row_cycle));
        let (open_time, recovery) =
            (clocks(chip.active_to_precharge), clocks(chip.write_recovery).max(2));
        // The worst case is one access a page: open, close the other, access, open the other again.
        let open_to_close = recovery - 1;
        let open_to_open = (clocks(chip.active_to_access) + 1)
            .max(open_to_close + precharge.max(2))
            .max(row_cycle.div_ceil(2))
            .max(clocks(chip.bank_to_bank))
            .max(open_time.saturating_sub(open_to_close));
        let open_to_access = open_to_open - 1;
        let access_to_close_all = recovery
            .max(open_time.saturating_sub(open_to_access))
            .max(row_cycle.saturating_sub(open_to_access + precharge));
        let refresh = clocks(chip.refresh_cycle).max(2);
        Self { open_to_close, open_to_access, access_to_close_all, precharge, refresh }
    }

    /// Whether the sequencer can wait that long.
    pub(super) fn fit(&self) -> bool {
        [self.open_to_access, self.access_to_close_all, self.precharge, self.refresh]
            .iter()
            .all(|gap| *gap <= Self::LONGEST)
    }

    /// The clocks that a change to the other bank costs.
    pub(super) fn page_change(&self) -> u64 {
        self.open_to_access
    }

    /// The clocks that a refresh costs.
    pub(super) fn refresh_cost(&self) -> u64 {
        self.access_to_close_all + self.precharge + self.refresh + self.open_to_access
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Flags {
    /// The power-up pause is over.
    awake: Bit,
    initialised: Bit,
    refresh_due: Bit,
    /// The page being opened is in the other bank, and the one before is still open.
    overlapping: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// The clock is steady.
    pub started: Signal<In, Bit>,
    /// What the request after the current one needs.
    pub coming: Signal<In, Change>,
    pub commands: Signal<Out, Commands>,
    pub running: Signal<Out, Bit>,
    must_close: Signal<Local, Bit>,
    wakes: Signal<Local, Bit>,
    now: DFF<Commands>,
    before_close_all: Pause,
    after_close_all: Pause,
    after_refresh: Pause,
    after_load_mode: Pause,
    after_open: Pause,
    after_open_other: Pause,
    after_close_previous: Pause,
    ticker: Ticker,
    /// Refresh intervals since the clock started.
    intervals: DFF<Bits<16>>,
    /// The start-up's refreshes so far, up to the eight that it needs.
    refreshes: DFF<Bits<4>>,
    flags: DFF<Flags>,
    power_up_intervals: Constant<Bits<16>>,
    interval_mask: Constant<Bits<16>>,
}

impl Sequencer {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        let gaps = Gaps::new(chip, clock);
        // A little early, as a refresh may have to wait for a change of page.
        let interval = clock.clocks_within(chip.refresh_interval) * 63 / 64;
        let power_up_intervals = clock.clocks_covering(chip.power_up).div_ceil(interval.max(1)) + 1;
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            coming: Signal::default(),
            commands: Signal::default(),
            running: Signal::default(),
            must_close: Signal::default(),
            wakes: Signal::default(),
            now: DFF::default(),
            before_close_all: Pause::new(gaps.access_to_close_all),
            after_close_all: Pause::new(gaps.precharge),
            after_refresh: Pause::new(gaps.refresh),
            after_load_mode: Pause::new(LOAD_MODE_CLOCKS),
            after_open: Pause::new(gaps.open_to_access),
            after_open_other: Pause::new(gaps.open_to_close),
            after_close_previous: Pause::new(gaps.open_to_access - gaps.open_to_close),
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
        clock!(self, clock, ticker, before_close_all, after_close_all, after_refresh);
        clock!(self, clock, after_load_mode, after_open, after_open_other, after_close_previous);
        if self.ticker.tick.val() && self.started.val() {
            self.intervals.d.next = (self.intervals.q.val() + 1) & self.interval_mask.val();
        }
        self.wakes.next = !self.flags.q.val().awake
            && ((self.intervals.q.val() & self.power_up_intervals.val())
                == self.power_up_intervals.val());
        self.flags.d.next.awake = self.flags.q.val().awake || self.wakes.val();
        if self.now.q.val().refresh && !self.refreshes.q.val().get_bit(3) {
            self.refreshes.d.next = self.refreshes.q.val() + 1;
        }
        self.flags.d.next.initialised =
            self.flags.q.val().initialised || self.now.q.val().load_mode;
        self.flags.d.next.refresh_due =
            self.ticker.tick.val() || (self.flags.q.val().refresh_due && !self.now.q.val().refresh);

        // One token goes round: each command starts a pause, whose end is the next command.
        self.must_close.next = self.flags.q.val().refresh_due
            || self.coming.val().turns_bus
            || (self.coming.val().other_page && !self.coming.val().other_bank);
        self.flags.d.next.overlapping =
            self.now.q.val().advance && !self.must_close.val() && self.coming.val().other_bank;
        self.before_close_all.start.next =
            self.wakes.val() || (self.now.q.val().advance && self.must_close.val());
        self.after_close_all.start.next = self.now.q.val().close_all;
        self.after_refresh.start.next = self.now.q.val().refresh;
        self.after_load_mode.start.next = self.now.q.val().load_mode;
        self.after_open.start.next = self.now.q.val().open && !self.flags.q.val().overlapping;
        self.after_open_other.start.next = self.flags.q.val().overlapping;
        self.after_close_previous.start.next = self.now.q.val().close_previous;

        self.now.d.next.close_all = self.before_close_all.ends.val();
        self.now.d.next.refresh = (self.after_close_all.ends.val()
            && self.flags.q.val().refresh_due)
            || (self.after_refresh.ends.val() && !self.refreshes.q.val().get_bit(3));
        self.now.d.next.load_mode = self.after_refresh.ends.val()
            && self.refreshes.q.val().get_bit(3)
            && !self.flags.q.val().initialised;
        self.now.d.next.open = (self.after_close_all.ends.val() && !self.flags.q.val().refresh_due)
            || (self.after_refresh.ends.val() && self.flags.q.val().initialised)
            || self.after_load_mode.ends.val()
            || (self.now.q.val().advance && !self.must_close.val() && self.coming.val().other_bank);
        self.now.d.next.close_previous = self.after_open_other.ends.val();
        self.now.d.next.advance = self.after_open.ends.val()
            || self.after_close_previous.ends.val()
            || (self.now.q.val().advance
                && !self.must_close.val()
                && !self.coming.val().other_bank);
        self.commands.next = self.now.q.val();
        self.running.next = self.flags.q.val().initialised;
    }
}

/// Delays a pulse, so that a command registered from `ends` comes a given gap after `start`.
#[derive(LogicBlock)]
struct Pause {
    clock: Signal<In, Clock>,
    start: Signal<In, Bit>,
    ends: Signal<Out, Bit>,
    line: Signal<Local, Bits<17>>,
    delayed: DFF<Bits<16>>,
    tap: Constant<Bits<17>>,
}

impl Pause {
    fn new(gap_clocks: u64) -> Self {
        Self {
            clock: Signal::default(),
            start: Signal::default(),
            ends: Signal::default(),
            line: Signal::default(),
            delayed: DFF::default(),
            tap: constant(1_u64 << (gap_clocks - 1)),
        }
    }
}

impl Logic for Pause {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, delayed);
        self.line.next = (bit_cast::<17, 16>(self.delayed.q.val()) << 1)
            | bit_cast::<17, 1>(self.start.val().into());
        self.delayed.d.next = bit_cast::<16, 17>(self.line.val());
        self.ends.next = (self.line.val() & self.tap.val()).any();
    }
}
