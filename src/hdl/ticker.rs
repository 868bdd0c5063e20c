//! A pulse of one clock at a fixed period.
//!
//! Clock: its parent's. The first pulse is in the first period's last clock.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::{constant, mask_for};

/// Divides the clock down to a pulse.
#[derive(LogicBlock, Described)]
pub(crate) struct Ticker {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// High for one clock in each period.
    pub tick: Signal<Out, Bit>,
    /// The clocks since the last pulse.
    count: DFF<Bits<32>>,
    /// The pulse.
    due: DFF<Bit>,
    /// The period less two, at which the pulse is registered.
    last_count: Constant<Bits<32>>,
    /// The bits that `count` needs.
    mask: Constant<Bits<32>>,
}

impl Ticker {
    /// A period below two clocks is taken as two.
    pub(crate) fn new(period_clocks: u64) -> Self {
        let last_count = period_clocks.clamp(2, u32::MAX.into()) - 2;
        Self {
            clock: Signal::default(),
            tick: Signal::default(),
            count: DFF::default(),
            due: DFF::default(),
            last_count: constant(last_count),
            mask: mask_for(last_count),
        }
    }
}

impl Logic for Ticker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, due);
        self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
        // Counting up, the first number that has all of another's ones is that number.
        self.due.d.next = (self.count.q.val() & self.last_count.val()) == self.last_count.val();
        if self.due.q.val() {
            self.count.d.next = 0.into();
            self.due.d.next = false;
        }
        self.tick.next = self.due.q.val();
    }
}
