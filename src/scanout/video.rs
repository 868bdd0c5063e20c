//! Answers the line port from a stream of pixels with AXI4-Stream video's handshake and marks.
//!
//! Clock: system. Latency: one clock. No output depends on an input within a clock.
//!
//! ```text
//!              row 0 is asked for, and its first pixel has `tuser`
//!   searching  -------------------------------------------------->  in step
//!              <--------------------------------------------------
//!              the last row ends, a row is late, or a mark is out of place
//! ```
//!
//! While searching it drops pixels until one has `tuser`, and answers rows after the first in black.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::constant;
use crate::line::LineResponder;
use crate::panel::Timing;

/// The receiving side of the video port.
#[derive(LogicInterface, Default, Described)]
pub(crate) struct VideoPins {
    /// A pixel, as 0xRRGGBB.
    pub tdata: Signal<In, Bits<24>>,
    /// The source offers a pixel.
    pub tvalid: Signal<In, Bit>,
    /// The pixel is taken if `tvalid` is high too.
    pub tready: Signal<Out, Bit>,
    /// The pixel is a frame's first.
    pub tuser: Signal<In, Bit>,
    /// The pixel is a line's last.
    pub tlast: Signal<In, Bit>,
}

/// A pixel that has been taken from the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Transfer {
    /// There is one.
    valid: Bit,
    /// It starts a frame.
    first: Bit,
    /// It ends a line.
    last: Bit,
    /// Its colour.
    pixel: Bits<24>,
}

/// How far the frame has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Progress {
    /// The frame's first pixel has been seen, and no mark since was out of place.
    in_step: Bit,
    /// A row has been asked for and is not done.
    filling: Bit,
    /// That row is the frame's last.
    last_row: Bit,
    /// A pixel was dropped or a row given up.
    fault: Bit,
}

/// Gives the line buffer its rows from the video port.
#[derive(LogicBlock, Described)]
#[verilog(module = "video_input")]
pub(crate) struct VideoInput {
    /// The source's clock.
    pub clock: Signal<In, Clock>,
    /// Low to show black, wait for a frame's start, and clear `fault`.
    pub enable: Signal<In, Bit>,
    /// The video port.
    pub video: VideoPins,
    /// The line port.
    pub line: LineResponder,
    /// A pixel has been dropped or a row given up.
    pub fault: Signal<Out, Bit>,
    /// The held pixel comes before a frame's start.
    drops: Signal<Local, Bit>,
    /// The held pixel goes into the row.
    writes: Signal<Local, Bit>,
    /// The row cannot be finished.
    gives_up: Signal<Local, Bit>,
    /// The row is asked for, and there are pixels for it.
    serves: Signal<Local, Bit>,
    /// The pixel in hand.
    held: DFF<Transfer>,
    /// How far the frame has come.
    now: DFF<Progress>,
    /// The column of the next pixel.
    column: DFF<Bits<11>>,
    /// The picture's width less one.
    last_column: Constant<Bits<11>>,
    /// Its height less one.
    last_row: Constant<Bits<12>>,
}

impl VideoInput {
    pub(crate) fn new(timing: &Timing) -> Self {
        Self {
            clock: Signal::default(),
            enable: Signal::default(),
            video: VideoPins::default(),
            line: LineResponder::default(),
            fault: Signal::default(),
            drops: Signal::default(),
            writes: Signal::default(),
            gives_up: Signal::default(),
            serves: Signal::default(),
            held: DFF::default(),
            now: DFF::default(),
            column: DFF::default(),
            last_column: constant(timing.h.active - 1),
            last_row: constant(timing.v.active - 1),
        }
    }
}

impl Logic for VideoInput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, now, column);
        self.drops.next =
            self.held.q.val().valid && !self.held.q.val().first && !self.now.q.val().in_step;
        self.writes.next = self.now.q.val().filling
            && self.held.q.val().valid
            && self.held.q.val().first != self.now.q.val().in_step;
        self.video.tready.next = false;
        if !self.held.q.val().valid || self.drops.val() || self.writes.val() {
            self.video.tready.next = true;
            self.held.d.next.valid = self.video.tvalid.val();
            self.held.d.next.first = self.video.tuser.val();
            self.held.d.next.last = self.video.tlast.val();
            self.held.d.next.pixel = self.video.tdata.val();
        }

        // A late row also costs the next its turn, so the frame is lost even if the row was done.
        self.gives_up.next = self.line.late.val()
            || !self.enable.val()
            || (self.now.q.val().in_step && self.held.q.val().valid && self.held.q.val().first)
            || (self.writes.val()
                && self.held.q.val().last != (self.column.q.val() == self.last_column.val()));
        self.serves.next =
            self.line.request.val() && (self.now.q.val().in_step || !self.line.row.val().any());
        self.line.write.next = self.writes.val();
        self.line.pixel.next = self.held.q.val().pixel;
        self.line.blank.next = self.gives_up.val() || !self.now.q.val().filling;
        self.line.done.next = self.line.request.val() && !self.serves.val();

        if self.writes.val() {
            self.column.d.next = self.column.q.val() + 1;
            self.now.d.next.in_step = !(self.held.q.val().last && self.now.q.val().last_row);
        }
        if self.gives_up.val() {
            self.now.d.next.in_step = false;
        }
        if self.now.q.val().filling
            && (self.gives_up.val() || (self.writes.val() && self.held.q.val().last))
        {
            self.line.done.next = true;
            self.now.d.next.filling = false;
        }
        if self.serves.val() {
            self.now.d.next.filling = true;
            self.now.d.next.last_row = self.line.row.val() == self.last_row.val();
            self.column.d.next = 0.into();
        }
        self.now.d.next.fault = self.enable.val()
            && (self.now.q.val().fault || self.drops.val() || self.gives_up.val());
        self.fault.next = self.now.q.val().fault;
    }
}
