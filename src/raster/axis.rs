//! One axis of the raster: a counter, with a sync window and an active window on it.
//!
//! Clock: pixel, enabled by `step`. Each match is registered, so nothing is compared by magnitude
//! and a window opens two steps after the count that matches.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::comparator::Comparator;
use super::compare::{CompareValues, Plan};

/// The state of an axis, apart from its count.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(crate) struct AxisFlags {
    /// The count is the period's last.
    pub last: Bit,
    /// The count is 0.
    pub first: Bit,
    /// The count is 1, so the windows are about to show position 0.
    pub second: Bit,
    /// The sync pulse starts at the next step.
    pub sync_opens: Bit,
    /// The sync pulse ends at the next step.
    pub sync_closes: Bit,
    /// The picture starts at the next step.
    pub active_opens: Bit,
    /// The picture ends at the next step.
    pub active_closes: Bit,
    /// The axis is in its sync pulse.
    pub sync: Bit,
    /// The axis is in the picture.
    pub active: Bit,
}

/// A counter with a sync window and an active window.
#[derive(LogicBlock, Described)]
pub(super) struct AxisCounter {
    /// The pixel clock.
    pub clock: Signal<In, Clock>,
    /// High to count.
    pub step: Signal<In, Bit>,
    /// Holds the count at 0, with both windows shut.
    pub restart: Signal<In, Bit>,
    /// The active window opens only while this is high.
    pub allow: Signal<In, Bit>,
    /// The counts at which a programmable axis acts.
    pub programmed: Signal<In, CompareValues>,
    /// The count.
    pub count: Signal<Out, Bits<12>>,
    /// The windows, and what is about to happen.
    pub flags: Signal<Out, AxisFlags>,
    /// What `flags.active` will be after the next step.
    pub active_next: Signal<Out, Bit>,
    /// A new period starts, which shuts any window that overran the last.
    cut: Signal<Local, Bit>,
    /// The count's lowest bit.
    low_bit: Signal<Local, Bits<12>>,
    /// The position in the period.
    counter: DFF<Bits<12>>,
    /// The register of `flags`.
    state: DFF<AxisFlags>,
    /// Finds the period's end.
    wrap: Comparator,
    /// Finds the sync pulse's start.
    sync_on: Comparator,
    /// Finds its end.
    sync_off: Comparator,
    /// Finds the picture's start.
    active_on: Comparator,
    /// Finds its end.
    active_off: Comparator,
    /// The compare values come from registers.
    programmable: Constant<Bit>,
    /// The bits that the count needs.
    mask: Constant<Bits<12>>,
}

impl AxisCounter {
    pub(super) fn new(plan: &Plan) -> Self {
        let [wrap, sync_on, sync_off, active_on, active_off] =
            std::array::from_fn(|index| Comparator::new(plan.fixed.map(|matches| matches[index])));
        Self {
            clock: Signal::default(),
            step: Signal::default(),
            restart: Signal::default(),
            allow: Signal::default(),
            programmed: Signal::default(),
            count: Signal::default(),
            flags: Signal::default(),
            active_next: Signal::default(),
            cut: Signal::default(),
            low_bit: Signal::default(),
            counter: DFF::default(),
            state: DFF::default(),
            wrap,
            sync_on,
            sync_off,
            active_on,
            active_off,
            programmable: Constant::new(plan.fixed.is_none()),
            mask: Constant::new(plan.mask),
        }
    }
}

impl Logic for AxisCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, state);
        clock!(self, clock, wrap, sync_on, sync_off, active_on, active_off);
        self.wrap.step.next = self.step.val();
        self.wrap.restart.next = self.restart.val();
        self.wrap.count.next = self.counter.q.val();
        self.wrap.programmed.next = self.programmed.val().wrap;
        self.sync_on.step.next = self.step.val();
        self.sync_on.restart.next = self.restart.val();
        self.sync_on.count.next = self.counter.q.val();
        self.sync_on.programmed.next = self.programmed.val().sync_on;
        self.sync_off.step.next = self.step.val();
        self.sync_off.restart.next = self.restart.val();
        self.sync_off.count.next = self.counter.q.val();
        self.sync_off.programmed.next = self.programmed.val().sync_off;
        self.active_on.step.next = self.step.val();
        self.active_on.restart.next = self.restart.val();
        self.active_on.count.next = self.counter.q.val();
        self.active_on.programmed.next = self.programmed.val().active_on;
        self.active_off.step.next = self.step.val();
        self.active_off.restart.next = self.restart.val();
        self.active_off.count.next = self.counter.q.val();
        self.active_off.programmed.next = self.programmed.val().active_off;

        // A host may program a window that overruns the period: it ends with the period.
        self.cut.next = self.programmable.val() && self.state.q.val().second;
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
            self.state.d.next.last = self.wrap.reached.val();
            self.state.d.next.sync_opens = self.sync_on.reached.val();
            self.state.d.next.sync_closes = self.sync_off.reached.val();
            self.state.d.next.active_opens = self.active_on.reached.val();
            self.state.d.next.active_closes = self.active_off.reached.val();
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
