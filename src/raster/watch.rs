//! Watches a count for one mark.
//!
//! Clock: pixel, enabled by `step`. `reached` follows `count` within the clock.

use rust_hdl::prelude::*;

use super::marks::Match;
use crate::hdl::constant;

#[derive(LogicBlock)]
pub(super) struct Watch {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    pub count: Signal<In, Bits<12>>,
    /// Used only if the mark is not fixed.
    pub programmed: Signal<In, Bits<12>>,
    pub reached: Signal<Out, Bit>,
    differing: Signal<Local, Bits<12>>,
    /// The count before this one had what the mark asks of it.
    near: DFF<Bit>,
    programmable: Constant<Bit>,
    value: Constant<Bits<12>>,
    care: Constant<Bits<12>>,
    earlier_value: Constant<Bits<12>>,
    earlier_care: Constant<Bits<12>>,
}

impl Watch {
    pub(super) fn new(fixed: Option<Match>) -> Self {
        let Match { now, earlier } = fixed.unwrap_or_default();
        Self {
            clock: Signal::default(),
            step: Signal::default(),
            restart: Signal::default(),
            count: Signal::default(),
            programmed: Signal::default(),
            reached: Signal::default(),
            differing: Signal::default(),
            near: DFF::default(),
            programmable: Constant::new(fixed.is_none()),
            value: constant(now.value),
            care: constant(now.care),
            earlier_value: constant(earlier.value),
            earlier_care: constant(earlier.care),
        }
    }
}

impl Logic for Watch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near);
        if self.step.val() || self.restart.val() {
            self.near.d.next = !self.restart.val()
                && ((self.count.val() & self.earlier_care.val()) == self.earlier_value.val());
        }
        if self.programmable.val() {
            // Four bits and eight fill their LUTs better than twelve at once.
            self.differing.next = self.count.val() ^ self.programmed.val();
            self.reached.next =
                !(self.differing.val() & 0xF00).any() && !(self.differing.val() & 0x0FF).any();
        } else {
            self.differing.next = (self.count.val() & self.care.val()) ^ self.value.val();
            self.reached.next = !self.differing.val().any()
                && (self.near.q.val() || !self.earlier_care.val().any());
        }
    }
}
