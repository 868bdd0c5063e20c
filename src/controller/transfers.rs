//! The commands that move pixels: the window, its walk, the format, and write and read.
//!
//! Clock: system. Latency: one clock.

use rust_hdl::prelude::*;

use super::bus::Cycle;
use super::decoder::Write;
use super::packer::Packer;
use super::register::Register;
use super::table::Table;
use crate::hdl::wakes_on;
use crate::store::{Span, Transfer};

#[derive(LogicBlock)]
pub(super) struct Transfers {
    pub clock: Signal<In, Clock>,
    pub cycle: Signal<In, Cycle>,
    pub write: Signal<In, Write>,
    pub transfer: Signal<Out, Transfer>,
    pub column_span: Signal<Out, Span>,
    pub page_span: Signal<Out, Span>,
    /// The byte of command 36.
    pub address_mode: Signal<Out, Bits<8>>,
    columns: Register,
    pages: Register,
    mode: Register,
    format: Register,
    packer: Packer,
    writing: DFF<Bit>,
    now: DFF<Transfer>,
}

wakes_on!(Transfers: clock, cycle, write);

impl Transfers {
    pub(super) fn new(table: &Table, colour_mask: u32) -> Self {
        Self {
            clock: Signal::default(),
            cycle: Signal::default(),
            write: Signal::default(),
            transfer: Signal::default(),
            column_span: Signal::default(),
            page_span: Signal::default(),
            address_mode: Signal::default(),
            columns: Register::new(table.layout(0x2A)),
            pages: Register::new(table.layout(0x2B)),
            mode: Register::new(table.layout(0x36)),
            format: Register::new(table.layout(0xF0)),
            packer: Packer::new(colour_mask),
            writing: DFF::default(),
            now: DFF::default(),
        }
    }
}

impl Logic for Transfers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, writing, now);
        clock!(self, clock, columns, pages, mode, format, packer);
        self.columns.write.next = self.write.val();
        self.pages.write.next = self.write.val();
        self.mode.write.next = self.write.val();
        self.format.write.next = self.write.val();
        self.address_mode.next = self.mode.bytes.val().p1;
        self.column_span.next.first = self.columns.fields.val().p12;
        self.column_span.next.last = self.columns.fields.val().p34;
        self.column_span.next.down = self.address_mode.val().get_bit(6);
        self.page_span.next.first = self.pages.fields.val().p12;
        self.page_span.next.last = self.pages.fields.val().p34;
        self.page_span.next.down = self.address_mode.val().get_bit(7);

        // 2C and 3C write, and 2E and 3E read. A register may be read within 30 ns of its command,
        // so the pixels must make way at once.
        self.writing.d.next = (self.write.val().opcode & 0xEF) == 0x2C;
        self.now.d.next.reading =
            ((self.write.val().opcode & 0xEF) == 0x2E) && !self.cycle.val().command;
        self.now.d.next.starts =
            self.write.val().command && ((self.write.val().opcode & 0xFD) == 0x2C);
        self.now.d.next.resumes =
            self.write.val().command && ((self.write.val().opcode & 0xFD) == 0x3C);
        self.packer.write.next = self.write.val();
        self.packer.writing.next = self.writing.q.val();
        self.packer.format.next = bit_cast::<3, 8>(self.format.bytes.val().p1);

        self.transfer.next = self.now.q.val();
        self.transfer.next.will_read = (self.write.val().opcode & 0x02).any();
        self.transfer.next.reset = self.write.val().reset;
        self.transfer.next.format = bit_cast::<3, 8>(self.format.bytes.val().p1);
        self.transfer.next.pixel = self.packer.pixel.val();
        self.transfer.next.pixel_valid = self.packer.valid.val();
        self.transfer.next.read_ends = self.cycle.val().read;
    }
}
