//! Measures how many clocks a line can spare for the host.
//!
//! Clock: system. Latency: one line.
//!
//! The host may program a shorter line than the panel's, so this cannot be a constant. The count
//! starts as far below zero as the fetch of a row takes, and stops at what the panel's line spares.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::constant;

/// Times each line of the raster.
#[derive(LogicBlock, Described)]
pub(super) struct LineTimer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// High for one clock as a line starts.
    pub line_starts: Signal<In, Bit>,
    /// What the last line had to spare, as a signed number.
    pub spare_clocks: Signal<Out, Bits<15>>,
    /// What this line has to spare so far.
    count: DFF<Bits<15>>,
    /// The count is about to pass `most`.
    at_most: DFF<Bit>,
    /// The register of `spare_clocks`.
    measured: DFF<Bits<15>>,
    /// Minus the clocks that a row needs.
    least: Constant<Bits<15>>,
    /// Where the count stops.
    most: Constant<Bits<15>>,
}

impl LineTimer {
    pub(super) fn new(needed_clocks: u64, spare_clocks: u64) -> Self {
        // A little less than 15 signed bits hold.
        const LIMIT: u64 = 16_000;
        Self {
            clock: Signal::default(),
            line_starts: Signal::default(),
            spare_clocks: Signal::default(),
            count: DFF::default(),
            at_most: DFF::default(),
            measured: DFF::default(),
            least: constant(needed_clocks.min(LIMIT).wrapping_neg()),
            most: constant(spare_clocks.min(LIMIT)),
        }
    }
}

impl Logic for LineTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, at_most, measured);
        if !self.at_most.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            // Counting up, the first number that has all of another's ones is that number.
            self.at_most.d.next = !self.count.q.val().get_bit(14)
                && ((self.count.q.val() & self.most.val()) == self.most.val());
        }
        if self.line_starts.val() {
            self.measured.d.next = self.count.q.val();
            self.count.d.next = self.least.val();
            self.at_most.d.next = false;
        }
        self.spare_clocks.next = self.measured.q.val();
    }
}
