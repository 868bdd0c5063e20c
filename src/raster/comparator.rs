//! Watches a count for one compare value.
//!
//! Clock: pixel, enabled by `step`. `reached` follows `count` within the clock.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::compare::Match;
use crate::hdl::constant;

/// Compares a count with one value.
#[derive(LogicBlock, Described)]
pub(super) struct Comparator {
    /// The pixel clock.
    pub clock: Signal<In, Clock>,
    /// The count moves at the next edge.
    pub step: Signal<In, Bit>,
    /// The count is held at 0.
    pub restart: Signal<In, Bit>,
    /// The count.
    pub count: Signal<In, Bits<12>>,
    /// The value, unless it is fixed.
    pub programmed: Signal<In, Bits<12>>,
    /// The count has the value.
    pub reached: Signal<Out, Bit>,
    /// Where the count and the value differ.
    differing: Signal<Local, Bits<12>>,
    /// The previous count matched its part of the value.
    near: DFF<Bit>,
    /// The value comes from a register.
    programmable: Constant<Bit>,
    /// What the bits in `care` must be.
    value: Constant<Bits<12>>,
    /// The bits of the count that are compared.
    care: Constant<Bits<12>>,
    /// What the bits in `earlier_care` must have been.
    earlier_value: Constant<Bits<12>>,
    /// The bits of the count before that are compared.
    earlier_care: Constant<Bits<12>>,
}

impl Comparator {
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

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near);
        if self.step.val() || self.restart.val() {
            self.near.d.next = !self.restart.val()
                && ((self.count.val() & self.earlier_care.val()) == self.earlier_value.val());
        }
        if self.programmable.val() {
            // Three groups of four bits fill their LUTs better than twelve at once.
            self.differing.next = self.count.val() ^ self.programmed.val();
            self.reached.next = !(self.differing.val() & 0xF00).any()
                && !(self.differing.val() & 0x0F0).any()
                && !(self.differing.val() & 0x00F).any();
        } else {
            self.differing.next = (self.count.val() & self.care.val()) ^ self.value.val();
            self.reached.next = !self.differing.val().any()
                && (self.near.q.val() || !self.earlier_care.val().any());
        }
    }
}
