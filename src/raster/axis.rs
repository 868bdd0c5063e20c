//! One axis of the raster: a counter, with a sync window and an active window on it.
//!
//! Clock: pixel, enabled by `step`. Each match is registered, so nothing is compared by magnitude
//! and a window opens two steps after the count that marks it.

use rust_hdl::prelude::*;

use super::marks::{Marks, Plan};

/// The state of an axis, apart from its count.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct AxisFlags {
    /// The count is the period's last.
    pub last: Bit,
    /// The count is 0.
    pub first: Bit,
    /// The count is 1, so the windows are about to show position 0.
    pub second: Bit,
    pub sync_opens: Bit,
    pub sync_closes: Bit,
    pub active_opens: Bit,
    pub active_closes: Bit,
    pub sync: Bit,
    pub active: Bit,
}

/// For each mark: the count before this one had what the mark asks of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Near {
    wrap: Bit,
    sync_on: Bit,
    sync_off: Bit,
    active_on: Bit,
    active_off: Bit,
}

#[derive(LogicBlock)]
pub(super) struct AxisCounter {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    /// Holds the count at 0, with both windows shut.
    pub restart: Signal<In, Bit>,
    /// The active window opens only while this is high.
    pub allow: Signal<In, Bit>,
    /// Used only by a programmable axis.
    pub programmed: Signal<In, Marks>,
    pub count: Signal<Out, Bits<12>>,
    pub flags: Signal<Out, AxisFlags>,
    /// What `flags.active` will be after the next step.
    pub active_next: Signal<Out, Bit>,
    marks: Signal<Local, Marks>,
    cut: Signal<Local, Bit>,
    low_bit: Signal<Local, Bits<12>>,
    counter: DFF<Bits<12>>,
    near: DFF<Near>,
    state: DFF<AxisFlags>,
    programmable: Constant<Bit>,
    fixed: Constant<Marks>,
    care: Constant<Marks>,
    earlier: Constant<Marks>,
    care_earlier: Constant<Marks>,
    far: Constant<Near>,
    mask: Constant<Bits<12>>,
}

impl AxisCounter {
    pub(super) fn new(plan: &Plan) -> Self {
        Self {
            clock: Signal::default(),
            step: Signal::default(),
            restart: Signal::default(),
            allow: Signal::default(),
            programmed: Signal::default(),
            count: Signal::default(),
            flags: Signal::default(),
            active_next: Signal::default(),
            marks: Signal::default(),
            cut: Signal::default(),
            low_bit: Signal::default(),
            counter: DFF::default(),
            near: DFF::default(),
            state: DFF::default(),
            programmable: Constant::new(plan.fixed.is_none()),
            fixed: Constant::new(plan.fixed.unwrap_or_default()),
            care: Constant::new(plan.care),
            earlier: Constant::new(plan.earlier),
            care_earlier: Constant::new(plan.care_earlier),
            far: Constant::new(Near::default()),
            mask: Constant::new(plan.mask),
        }
    }
}

impl Logic for AxisCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, near, state);
        self.marks.next = self.fixed.val();
        self.cut.next = false;
        if self.programmable.val() {
            self.marks.next = self.programmed.val();
            // A host may program a window that overruns the period: it ends with the period.
            self.cut.next = self.state.q.val().second;
        }
        self.active_next.next = (self.state.q.val().active_opens && self.allow.val())
            || (self.state.q.val().active && !self.state.q.val().active_closes && !self.cut.val());

        self.low_bit.next = self.counter.q.val() & 1;
        if self.step.val() || self.restart.val() {
            // Plus one, written so that the carry chain needs no cell to feed it.
            self.counter.d.next = ((((self.counter.q.val() >> 1) + self.low_bit.val()) << 1)
                | (self.low_bit.val() ^ 1))
                & self.mask.val();
            if self.state.q.val().last || self.restart.val() {
                self.counter.d.next = 0.into();
            }
            self.near.d.next.wrap =
                (self.counter.q.val() & self.care_earlier.val().wrap) == self.earlier.val().wrap;
            self.near.d.next.sync_on = (self.counter.q.val() & self.care_earlier.val().sync_on)
                == self.earlier.val().sync_on;
            self.near.d.next.sync_off = (self.counter.q.val() & self.care_earlier.val().sync_off)
                == self.earlier.val().sync_off;
            self.near.d.next.active_on = (self.counter.q.val() & self.care_earlier.val().active_on)
                == self.earlier.val().active_on;
            self.near.d.next.active_off = (self.counter.q.val()
                & self.care_earlier.val().active_off)
                == self.earlier.val().active_off;
            self.state.d.next.last = (self.near.q.val().wrap
                || (self.care_earlier.val().wrap == 0))
                && ((self.counter.q.val() & self.care.val().wrap) == self.marks.val().wrap);
            self.state.d.next.sync_opens = (self.near.q.val().sync_on
                || (self.care_earlier.val().sync_on == 0))
                && ((self.counter.q.val() & self.care.val().sync_on) == self.marks.val().sync_on);
            self.state.d.next.sync_closes = (self.near.q.val().sync_off
                || (self.care_earlier.val().sync_off == 0))
                && ((self.counter.q.val() & self.care.val().sync_off) == self.marks.val().sync_off);
            self.state.d.next.active_opens = (self.near.q.val().active_on
                || (self.care_earlier.val().active_on == 0))
                && ((self.counter.q.val() & self.care.val().active_on)
                    == self.marks.val().active_on);
            self.state.d.next.active_closes = (self.near.q.val().active_off
                || (self.care_earlier.val().active_off == 0))
                && ((self.counter.q.val() & self.care.val().active_off)
                    == self.marks.val().active_off);
            if self.programmable.val() && self.state.q.val().last {
                // Or a period of two could rest for ever on a count of 0 that is also the last.
                self.state.d.next.last = false;
            }
            self.state.d.next.first = self.state.q.val().last;
            self.state.d.next.second = self.state.q.val().first;
            self.state.d.next.sync = self.state.q.val().sync_opens
                || (self.state.q.val().sync && !self.state.q.val().sync_closes && !self.cut.val());
            self.state.d.next.active = self.active_next.val();
            if self.restart.val() {
                self.near.d.next = self.far.val();
                self.state.d.next.last = false;
                self.state.d.next.first = true;
                self.state.d.next.second = false;
                self.state.d.next.sync_opens = false;
                self.state.d.next.active_opens = false;
                self.state.d.next.sync = false;
                self.state.d.next.active = false;
            }
        }
        self.count.next = self.counter.q.val();
        self.flags.next = self.state.q.val();
    }
}
