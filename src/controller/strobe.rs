//! Tells a strobe from the ringing on its wire.
//!
//! Clock: system, with two samples in each. Latency: one clock, and the filter adds half of one.
//!
//! The samples are 5 ns or more apart. So a runt of 4 ns can spoil only one, while a strobe of 13 ns
//! has at least two, and the majority of the last three samples is the strobe without its runts.
//! The data is taken at each sample that follows another of its strobe, and so never from a runt
//! after the strobe's end, by when the host may have changed it.
//!
//! ```text
//!            a runt      a strobe that rings    a runt inside a strobe
//! sample     0 1 0 0     1 1 1 0 1 0 0          1 0 1 0 0
//! filtered   0 0 0 0     0 1 1 1 1 0 0          0 0 1 0 0
//! valid      0 0 0 0     0 1 1 0 0 0 0          0 0 1 0 0
//! ```

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

/// One thing about each of a clock's two samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Pair {
    /// At the rising edge.
    pub early: Bit,
    /// At the falling edge after it.
    pub late: Bit,
}

/// Filters the runts from one strobe.
#[derive(LogicBlock, Described)]
pub(super) struct StrobeFilter {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The strobe is active, straight from the I/O cells.
    pub pins: Signal<In, Pair>,
    /// The same a register later, where a sample that was caught as it moved has settled.
    pub sampled: Signal<Out, Pair>,
    /// The strobe without its runts.
    pub filtered: Signal<Out, Pair>,
    /// The data lines are valid at this sample.
    pub valid: Signal<Out, Pair>,
    /// A sample differs from both of its neighbours.
    pub runt: Signal<Out, Bit>,
    /// The register of `sampled`.
    now: DFF<Pair>,
    /// The two samples before.
    before: DFF<Pair>,
    /// The one before those.
    oldest: DFF<Bit>,
    /// The filter is on. Otherwise every sample counts.
    enabled: Constant<Bit>,
}

impl StrobeFilter {
    pub(super) fn new(enabled: bool) -> Self {
        Self {
            clock: Signal::default(),
            pins: Signal::default(),
            sampled: Signal::default(),
            filtered: Signal::default(),
            valid: Signal::default(),
            runt: Signal::default(),
            now: DFF::default(),
            before: DFF::default(),
            oldest: DFF::default(),
            enabled: Constant::new(enabled),
        }
    }
}

impl Logic for StrobeFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, before, oldest);
        self.now.d.next = self.pins.val();
        self.before.d.next = self.now.q.val();
        self.oldest.d.next = self.before.q.val().late;
        self.sampled.next = self.now.q.val();
        self.filtered.next = self.now.q.val();
        self.valid.next = self.now.q.val();
        self.runt.next = false;
        if self.enabled.val() {
            // Where the two samples before agree, they are the majority.
            if self.before.q.val().early == self.before.q.val().late {
                self.filtered.next.early = self.before.q.val().late;
            }
            if self.before.q.val().late == self.now.q.val().early {
                self.filtered.next.late = self.now.q.val().early;
            }
            self.valid.next.early = self.now.q.val().early
                && (self.before.q.val().late
                    || (self.before.q.val().early && !self.oldest.q.val()));
            self.valid.next.late = self.now.q.val().late
                && (self.now.q.val().early
                    || (self.before.q.val().late && !self.before.q.val().early));
            self.runt.next = (self.before.q.val().late != self.now.q.val().early)
                && ((self.before.q.val().early == self.now.q.val().early)
                    || (self.before.q.val().late == self.now.q.val().late));
        }
    }
}
