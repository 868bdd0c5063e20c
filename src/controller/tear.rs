//! The tearing-effect output and the line being scanned (SSD1963 commands 34, 35, 44 and 45).
//!
//! Clocks: system, and two flags on the pixel clock. The lines are counted again on the system
//! side, so that no number has to cross.

use rust_hdl::prelude::*;

use super::decoder::Write;
use super::modes::Modes;
use super::register::Register;
use super::table::Table;
use crate::hdl::{Less, wakes_on};
use crate::scanout::Beat;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Scan {
    line_parity: Bit,
    line_starts: Bit,
    line: Bits<12>,
    /// Command 44's N for this frame.
    tear_row: Bits<12>,
    has_tear_row: Bit,
    tear_row_beyond: Bit,
    tear_row_next: Bit,
    on_tear_row: Bit,
    te: Bit,
}

#[derive(LogicBlock)]
pub(super) struct TearingEffect {
    pub clock: Signal<In, Clock>,
    pub clk_pixel: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub write: Signal<In, Write>,
    pub modes: Signal<In, Modes>,
    pub last_row: Signal<In, Bits<12>>,
    /// The line buffer asks for `row`, which is shown on the next line.
    pub request: Signal<In, Bit>,
    pub row: Signal<In, Bits<12>>,
    pub te: Signal<Out, Bit>,
    /// From 0 at the frame's origin.
    pub scanline: Signal<Out, Bits<12>>,
    tear_mode: Register,
    tear_line: Register,
    beyond: Less<12>,
    line_parity: DFF<Bit>,
    first_line: DFF<Bit>,
    parity_sync: BitSynchronizer,
    first_sync: BitSynchronizer,
    picture_sync: BitSynchronizer,
    de_sync: BitSynchronizer,
    scan: DFF<Scan>,
}

wakes_on!(TearingEffect: clock, clk_pixel, beat, write, modes, last_row, request, row);

impl TearingEffect {
    pub(super) fn new(table: &Table) -> Self {
        Self {
            clock: Signal::default(),
            clk_pixel: Signal::default(),
            beat: Signal::default(),
            write: Signal::default(),
            modes: Signal::default(),
            last_row: Signal::default(),
            request: Signal::default(),
            row: Signal::default(),
            te: Signal::default(),
            scanline: Signal::default(),
            tear_mode: Register::new(table.layout(0x35)),
            tear_line: Register::of_rows(table.layout(0x44)),
            beyond: Less::default(),
            line_parity: DFF::default(),
            first_line: DFF::default(),
            parity_sync: BitSynchronizer::default(),
            first_sync: BitSynchronizer::default(),
            picture_sync: BitSynchronizer::default(),
            de_sync: BitSynchronizer::default(),
            scan: DFF::default(),
        }
    }
}

impl Logic for TearingEffect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk_pixel, line_parity, first_line);
        dff_setup!(self, clock, scan);
        clock!(self, clock, tear_mode, tear_line, parity_sync, first_sync, picture_sync, de_sync);
        self.tear_mode.write.next = self.write.val();
        self.tear_line.write.next = self.write.val();
        if self.beat.val().line_ends {
            self.line_parity.d.next = !self.line_parity.q.val();
            self.first_line.d.next = self.beat.val().frame_ends;
        }
        self.parity_sync.sig_in.next = self.line_parity.q.val();
        self.first_sync.sig_in.next = self.first_line.q.val();
        self.picture_sync.sig_in.next = self.beat.val().picture_line;
        self.de_sync.sig_in.next = self.beat.val().de;

        self.scan.d.next.line_parity = self.parity_sync.sig_out.val();
        self.scan.d.next.line_starts =
            self.scan.q.val().line_parity != self.parity_sync.sig_out.val();
        if self.scan.q.val().line_starts {
            self.scan.d.next.line = self.scan.q.val().line + 1;
            self.scan.d.next.on_tear_row = self.scan.q.val().tear_row_next;
            self.scan.d.next.tear_row_next = false;
            if self.first_sync.sig_out.val() {
                self.scan.d.next.line = 0.into();
                self.scan.d.next.tear_row = bit_cast::<12, 16>(self.tear_line.fields.val().p12);
            }
        }
        if self.request.val() {
            self.scan.d.next.tear_row_next = self.row.val() == self.scan.q.val().tear_row;
        }
        self.scan.d.next.has_tear_row = self.scan.q.val().tear_row.any();
        self.beyond.left.next = self.last_row.val();
        self.beyond.right.next = self.scan.q.val().tear_row;
        self.scan.d.next.tear_row_beyond = self.beyond.holds.val();

        if !self.modes.val().tear_on || !self.modes.val().display_on {
            self.scan.d.next.te = false;
        } else if self.modes.val().tear_at_line && self.scan.q.val().has_tear_row {
            self.scan.d.next.te =
                self.scan.q.val().on_tear_row || self.scan.q.val().tear_row_beyond;
        } else if self.tear_mode.bytes.val().p1.any() && !self.modes.val().tear_at_line {
            self.scan.d.next.te = !self.de_sync.sig_out.val();
        } else {
            self.scan.d.next.te = !self.picture_sync.sig_out.val();
        }
        self.te.next = self.scan.q.val().te;
        self.scanline.next = self.scan.q.val().line;
    }
}
