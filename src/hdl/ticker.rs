//! A pulse of one clock at a fixed period.

use rust_hdl::prelude::*;

use super::{constant, mask_for};

#[derive(LogicBlock)]
pub(crate) struct Ticker {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<Out, Bit>,
    count: DFF<Bits<32>>,
    due: DFF<Bit>,
    mark: Constant<Bits<32>>,
    mask: Constant<Bits<32>>,
}

impl Ticker {
    /// A period below two clocks is taken as two.
    pub(crate) fn new(period_clocks: u64) -> Self {
        let mark = period_clocks.clamp(2, u32::MAX.into()) - 2;
        Self {
            clock: Signal::default(),
            tick: Signal::default(),
            count: DFF::default(),
            due: DFF::default(),
            mark: constant(mark),
            mask: mask_for(mark),
        }
    }
}

impl Logic for Ticker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, due);
        self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
        // Counting up, the first number that has all of a mark's ones is the mark.
        self.due.d.next = (self.count.q.val() & self.mark.val()) == self.mark.val();
        if self.due.q.val() {
            self.count.d.next = 0.into();
            self.due.d.next = false;
        }
        self.tick.next = self.due.q.val();
    }
}
