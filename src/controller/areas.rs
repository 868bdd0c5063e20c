//! This frame's scroll and partial areas, and where a line lies in them (SSD1963 commands 30, 33
//! and 37).
//!
//! Clock: system. The line's number passes at one bit a clock, 13 in all.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::register::Fields;
use super::serial::{SerialNumber, SerialSum};

/// Where a line lies. It is valid in the clock after the line's last bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct LineInAreas {
    /// The line is in the scroll area.
    pub scrolled: Bit,
    /// Its row would be beyond that area. A VSP that is itself beyond selects another page, which
    /// does not come round.
    pub wraps: Bit,
    /// The line is in the partial area.
    pub shown: Bit,
}

/// Compares a line with the scroll and partial areas, and scrolls it.
#[derive(LogicBlock, Described)]
pub(super) struct Areas {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Takes the three registers over.
    pub copy: Signal<In, Bit>,
    /// The parameters of command 30.
    pub partial: Signal<In, Fields>,
    /// Those of command 33.
    pub scroll: Signal<In, Fields>,
    /// Those of command 37.
    pub scroll_start: Signal<In, Fields>,
    /// The line's bits are passing.
    pub running: Signal<In, Bit>,
    /// The line's next bit, the lowest first.
    pub line: Signal<In, Bit>,
    /// Where the line lies.
    pub found: Signal<Out, LineInAreas>,
    /// What `found.wraps` was for this line.
    pub wraps: Signal<In, Bit>,
    /// The next bit of the row that scrolling puts on the line.
    pub row: Signal<Out, Bit>,
    /// SR, the partial area's first line.
    first_shown: SerialNumber,
    /// ER, its last.
    last_shown: SerialNumber,
    /// TFA, the lines above the scroll area.
    top: SerialNumber,
    /// VSA, the lines in it.
    height: SerialNumber,
    /// VSP, the row at its top.
    start: SerialNumber,
    /// The line less SR.
    before_first: SerialSum,
    /// ER less the line.
    after_last: SerialSum,
    /// ER less SR, which is negative if the partial area wraps round the picture.
    band_wraps: SerialSum,
    /// The line less TFA. A line above the area is a large number here, and so outside it.
    from_top: SerialSum,
    /// That, less VSA.
    within_height: SerialSum,
    /// TFA plus VSA, the first line below the scroll area.
    bottom: SerialSum,
    /// VSP less `bottom`.
    start_within: SerialSum,
    /// VSP plus `from_top`, the row unless it wraps.
    shifted: SerialSum,
    /// That, less `bottom`.
    shifted_within: SerialSum,
    /// `shifted`, less VSA if it wraps.
    wrapped: SerialSum,
}

impl Areas {
    pub(super) fn new() -> Self {
        Self {
            clock: Signal::default(),
            copy: Signal::default(),
            partial: Signal::default(),
            scroll: Signal::default(),
            scroll_start: Signal::default(),
            running: Signal::default(),
            line: Signal::default(),
            found: Signal::default(),
            wraps: Signal::default(),
            row: Signal::default(),
            first_shown: SerialNumber::default(),
            last_shown: SerialNumber::default(),
            top: SerialNumber::default(),
            height: SerialNumber::default(),
            start: SerialNumber::default(),
            before_first: SerialSum::subtracting(),
            after_last: SerialSum::subtracting(),
            band_wraps: SerialSum::subtracting(),
            from_top: SerialSum::subtracting(),
            within_height: SerialSum::subtracting(),
            bottom: SerialSum::adding(),
            start_within: SerialSum::subtracting(),
            shifted: SerialSum::adding(),
            shifted_within: SerialSum::subtracting(),
            wrapped: SerialSum::subtracting(),
        }
    }
}

impl Logic for Areas {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first_shown, last_shown, top, height, start);
        clock!(self, clock, before_first, after_last, band_wraps, from_top, within_height);
        clock!(self, clock, bottom, start_within, shifted, shifted_within, wrapped);
        self.first_shown.load.next = self.copy.val();
        self.first_shown.running.next = self.running.val();
        self.first_shown.value.next = bit_cast::<13, 16>(self.partial.val().p12);
        self.last_shown.load.next = self.copy.val();
        self.last_shown.running.next = self.running.val();
        self.last_shown.value.next = bit_cast::<13, 16>(self.partial.val().p34);
        self.top.load.next = self.copy.val();
        self.top.running.next = self.running.val();
        self.top.value.next = bit_cast::<13, 16>(self.scroll.val().p12);
        self.height.load.next = self.copy.val();
        self.height.running.next = self.running.val();
        self.height.value.next = bit_cast::<13, 16>(self.scroll.val().p34);
        self.start.load.next = self.copy.val();
        self.start.running.next = self.running.val();
        self.start.value.next = bit_cast::<13, 16>(self.scroll_start.val().p12);

        self.before_first.running.next = self.running.val();
        self.before_first.left.next = self.line.val();
        self.before_first.right.next = self.first_shown.lowest.val();
        self.after_last.running.next = self.running.val();
        self.after_last.left.next = self.last_shown.lowest.val();
        self.after_last.right.next = self.line.val();
        self.band_wraps.running.next = self.running.val();
        self.band_wraps.left.next = self.last_shown.lowest.val();
        self.band_wraps.right.next = self.first_shown.lowest.val();
        self.found.next.shown = !self.before_first.less.val() && !self.after_last.less.val();
        if self.band_wraps.less.val() {
            self.found.next.shown = !self.before_first.less.val() || !self.after_last.less.val();
        }

        self.from_top.running.next = self.running.val();
        self.from_top.left.next = self.line.val();
        self.from_top.right.next = self.top.lowest.val();
        self.within_height.running.next = self.running.val();
        self.within_height.left.next = self.from_top.result.val();
        self.within_height.right.next = self.height.lowest.val();
        self.found.next.scrolled = self.within_height.less.val();

        self.bottom.running.next = self.running.val();
        self.bottom.left.next = self.top.lowest.val();
        self.bottom.right.next = self.height.lowest.val();
        self.start_within.running.next = self.running.val();
        self.start_within.left.next = self.start.lowest.val();
        self.start_within.right.next = self.bottom.result.val();
        self.shifted.running.next = self.running.val();
        self.shifted.left.next = self.start.lowest.val();
        self.shifted.right.next = self.from_top.result.val();
        self.shifted_within.running.next = self.running.val();
        self.shifted_within.left.next = self.shifted.result.val();
        self.shifted_within.right.next = self.bottom.result.val();
        self.found.next.wraps = self.start_within.less.val() && !self.shifted_within.less.val();

        self.wrapped.running.next = self.running.val();
        self.wrapped.left.next = self.shifted.result.val();
        self.wrapped.right.next = self.wraps.val() && self.height.lowest.val();
        self.row.next = self.wrapped.result.val();
    }
}
