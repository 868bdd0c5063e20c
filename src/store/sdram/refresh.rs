//! Says when the SDRAM is owed a refresh, and how far its start-up has come.
//!
//! Clock: system. Latency: one clock.
//!
//! ```text
//!          the power-up pause             eight refreshes               LOAD MODE
//! asleep ----------------------> awake -------------------> mode due -------------> running
//!   ^                                                                                  |
//!   +------------------------- `started` falls, in any state --------------------------+
//! ```
//!
//! At power-up the chip gets no command while this is asleep. Once it has been awake, it gets one
//! refresh after another then, since the clock is not steady enough to time them.
//!
//! A refresh would add ten clocks to the host's read, so it waits for that, but only until the next
//! one is owed. The chip asks no more than that each row is refreshed in every 64 ms.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::chip::Sdram;
use crate::hdl::{Ticker, constant, mask_for};
use crate::units::Hertz;

/// What the chip needs besides the requests: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Due {
    /// AUTO REFRESH.
    pub refresh: Bit,
    /// LOAD MODE REGISTER.
    pub load_mode: Bit,
    /// Nothing, so requests may be served.
    pub nothing: Bit,
}

/// The start-up's progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Progress {
    /// The power-up pause is over.
    awake: Bit,
    /// It has been over at some time.
    has_woken: Bit,
    /// The mode has been loaded since.
    initialised: Bit,
    /// A refresh interval has passed, and its refresh is not yet due.
    postponed: Bit,
    /// That refresh is due.
    interval_over: Bit,
}

/// Times the start-up and the refreshes.
#[derive(LogicBlock, Described)]
pub(super) struct RefreshTimer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The clock is steady. The chip is started afresh each time that this rises.
    pub started: Signal<In, Bit>,
    /// A refresh should wait if it can.
    pub hurried: Signal<In, Bit>,
    /// This clock's command is AUTO REFRESH.
    pub refreshes: Signal<In, Bit>,
    /// It is LOAD MODE REGISTER.
    pub loads_mode: Signal<In, Bit>,
    /// What the chip needs.
    pub due: Signal<Out, Due>,
    /// The chip has been started.
    pub running: Signal<Out, Bit>,
    /// The start-up has had its eight refreshes.
    had_eight: Signal<Local, Bit>,
    /// Ticks once in each refresh interval, tREFI.
    ticker: Ticker,
    /// Refresh intervals since `started` rose.
    intervals: DFF<Bits<16>>,
    /// The start-up's refreshes so far, up to the eight that it needs.
    count: DFF<Bits<4>>,
    /// The start-up's progress.
    progress: DFF<Progress>,
    /// The power-up pause, in refresh intervals.
    power_up_intervals: Constant<Bits<16>>,
    /// The bits that `intervals` needs.
    interval_mask: Constant<Bits<16>>,
}

impl RefreshTimer {
    pub(super) fn new(chip: &Sdram, clock: Hertz) -> Self {
        // A little early, as a refresh may have to wait for a change of page.
        let interval = clock.clocks_within(chip.refresh_interval) * 63 / 64;
        // One more, as the first tick may come at once.
        let power_up_intervals = clock.clocks_covering(chip.power_up).div_ceil(interval.max(1)) + 1;
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            hurried: Signal::default(),
            refreshes: Signal::default(),
            loads_mode: Signal::default(),
            due: Signal::default(),
            running: Signal::default(),
            had_eight: Signal::default(),
            ticker: Ticker::new(interval),
            intervals: DFF::default(),
            count: DFF::default(),
            progress: DFF::default(),
            power_up_intervals: constant(power_up_intervals),
            interval_mask: mask_for(power_up_intervals),
        }
    }
}

impl Logic for RefreshTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, intervals, count, progress);
        clock!(self, clock, ticker);
        self.intervals.d.next = (self.intervals.q.val()
            + bit_cast::<16, 1>(self.ticker.tick.val().into()))
            & self.interval_mask.val();
        // Counting up, the first number that has all of another's ones is that number.
        self.progress.d.next.awake = self.progress.q.val().awake
            || ((self.intervals.q.val() & self.power_up_intervals.val())
                == self.power_up_intervals.val());
        if !self.started.val() {
            self.intervals.d.next = 0.into();
            self.progress.d.next.awake = false;
        }
        self.progress.d.next.has_woken =
            self.progress.q.val().has_woken || self.progress.q.val().awake;
        self.had_eight.next = self.count.q.val().get_bit(3);
        if !self.had_eight.val() {
            self.count.d.next = self.count.q.val() + bit_cast::<4, 1>(self.refreshes.val().into());
        }
        self.progress.d.next.initialised =
            self.progress.q.val().initialised || self.loads_mode.val();
        self.progress.d.next.postponed = self.ticker.tick.val()
            || (self.progress.q.val().postponed
                && (self.hurried.val() || self.progress.q.val().interval_over));
        self.progress.d.next.interval_over =
            self.progress.q.val().postponed && (self.ticker.tick.val() || !self.hurried.val());
        if self.progress.q.val().interval_over {
            self.progress.d.next.interval_over = !self.refreshes.val();
        }
        if !self.progress.q.val().awake {
            self.count.d.next = 0.into();
            self.progress.d.next.initialised = false;
        }

        self.due.next.refresh = self.progress.q.val().has_woken
            && (self.progress.q.val().interval_over
                || !(self.had_eight.val() || self.progress.q.val().initialised));
        self.due.next.load_mode = self.had_eight.val()
            && !self.progress.q.val().initialised
            && !self.progress.q.val().interval_over;
        self.due.next.nothing =
            self.progress.q.val().initialised && !self.progress.q.val().interval_over;
        self.running.next = self.progress.q.val().initialised;
    }
}
