//! The wait between two SDRAM commands, as a shift register that the sequencer's token goes down.
//!
//! Clock: system. Latency: one clock less than the gap, so that a command that is registered from
//! `ends` comes the whole gap after `start`.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::constant;

/// Delays a pulse by a fixed number of clocks.
#[derive(LogicBlock, Described)]
pub(super) struct Pause {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The pulse to delay.
    pub start: Signal<In, Bit>,
    /// Drops any pulse that is on its way.
    pub flush: Signal<In, Bit>,
    /// The delayed pulse.
    pub ends: Signal<Out, Bit>,
    /// A pulse is on its way.
    pub busy: Signal<Out, Bit>,
    /// Bit n is `start` as it was n clocks ago.
    history: Signal<Local, Bits<17>>,
    /// The shift register.
    delayed: DFF<Bits<16>>,
    /// The bit of `history` that ends the pause.
    tap: Constant<Bits<17>>,
    /// The bits of `delayed` that are in use.
    stages: Constant<Bits<16>>,
}

impl Pause {
    /// The longest gap that a pause can hold, in clocks.
    pub(super) const LONGEST_GAP: u64 = 17;

    pub(super) fn new(gap_clocks: u64) -> Self {
        let tap = 1_u64 << (gap_clocks - 1);
        Self {
            clock: Signal::default(),
            start: Signal::default(),
            flush: Signal::default(),
            ends: Signal::default(),
            busy: Signal::default(),
            history: Signal::default(),
            delayed: DFF::default(),
            tap: constant(tap),
            stages: constant(tap - 1),
        }
    }
}

impl Logic for Pause {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, delayed);
        self.history.next = (bit_cast::<17, 16>(self.delayed.q.val()) << 1)
            | bit_cast::<17, 1>(self.start.val().into());
        self.delayed.d.next = bit_cast::<16, 17>(self.history.val());
        if self.flush.val() {
            self.delayed.d.next = 0.into();
        }
        self.ends.next = (self.history.val() & self.tap.val()).any();
        self.busy.next = (self.delayed.q.val() & self.stages.val()).any();
    }
}
