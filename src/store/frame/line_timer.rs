//! Measures how many clocks a line can spare for the host.
//!
//! Clock: system. Latency: none from the start of a line to the figure for the one before.
//!
//! The host may program a shorter line than the panel's, so this cannot be a constant. The count
//! starts as far below zero as the fetch of a row takes, and stops at what the panel's line spares.
//! It is kept at the top of its 15 bits, so that the sign is always bit 14 and unused bits drop out.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::{bits_for, constant};

/// Times each line of the raster.
#[derive(LogicBlock, Described)]
pub(super) struct LineTimer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// High for one clock as a line starts.
    pub line_starts: Signal<In, Bit>,
    /// With `line_starts`: what the last line had to spare, as a signed number.
    pub spare_clocks: Signal<Out, Bits<15>>,
    /// One clock, on the scale of that number.
    pub one_clock: Signal<Out, Bits<15>>,
    /// What this line has to spare so far.
    count: DFF<Bits<15>>,
    /// The count is about to pass `most`.
    at_most: DFF<Bit>,
    /// Minus the clocks that a row needs.
    least: Constant<Bits<15>>,
    /// Where the count stops.
    most: Constant<Bits<15>>,
    /// The value of `one_clock`.
    unit: Constant<Bits<15>>,
}

impl LineTimer {
    pub(super) fn new(needed_clocks: u64, spare_clocks: u64) -> Self {
        // A little less than 15 signed bits hold.
        const LIMIT: u64 = 16_000;
        // A row's slack falls a little further before anyone acts on it.
        const OVERSHOOT: u32 = 8;
        let [needed, spare] = [needed_clocks, spare_clocks].map(|it| it.min(LIMIT) as u32);
        let unit = 1_u32 << (14 - bits_for(needed.max(spare) + OVERSHOOT));
        Self {
            clock: Signal::default(),
            line_starts: Signal::default(),
            spare_clocks: Signal::default(),
            one_clock: Signal::default(),
            count: DFF::default(),
            at_most: DFF::default(),
            least: constant((needed * unit).wrapping_neg()),
            most: constant(spare * unit),
            unit: constant(unit),
        }
    }
}

impl Logic for LineTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, at_most);
        if !self.at_most.q.val() {
            self.count.d.next = self.count.q.val() + self.unit.val();
            // Counting up, the first number that has all of another's ones is that number.
            self.at_most.d.next = !self.count.q.val().get_bit(14)
                && ((self.count.q.val() & self.most.val()) == self.most.val());
        }
        if self.line_starts.val() {
            self.count.d.next = self.least.val();
            self.at_most.d.next = false;
        }
        self.one_clock.next = self.unit.val();
        self.spare_clocks.next = self.count.q.val();
    }
}
