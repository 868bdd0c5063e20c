//! What the SRAM and SDRAM stores share: the window walk, the write queue, the read prefetch, and
//! the choice of who gets the RAM.
//!
//! Clock: system. A row for the panel is fetched in one burst while the host's writes queue. A host
//! that reads cannot be made to wait, so it comes first, for as long as the row can spare the time.

mod prefetch;
mod scan;
mod unpacker;
mod walker;
mod word;
mod words;

pub(crate) use word::WordDemand;
pub(super) use word::{Request, Response, Tag, WordSupply};

use rust_hdl::prelude::*;

use super::HostSupply;
use super::fifo::Fifo;
use crate::design::{Controller, Depth, Spec};
use crate::hdl::{bits_for, mask_for, ram_blocks};
use crate::line::LineSupply;
use prefetch::Prefetch;
use scan::RowScan;
use unpacker::Unpacker;
use walker::{CoursePlotter, Position, Walker};
use words::PixelWords;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Queued {
    column: Bits<11>,
    row: Bits<11>,
    pixel: Bits<24>,
}

/// Who has the RAM: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Turn {
    scan: Bit,
    write: Bit,
    read: Bit,
}

#[derive(LogicBlock)]
pub(crate) struct FrameStore {
    pub clock: Signal<In, Clock>,
    pub host: HostSupply,
    pub line: LineSupply,
    pub memory: WordDemand,
    host_first: Signal<Local, Bit>,
    plotter: CoursePlotter,
    writer: Walker,
    queue: Fifo<Queued>,
    prefetch: Prefetch,
    unpacker: Unpacker,
    scan: RowScan,
    words: PixelWords,
    /// A reset, delayed until the course has followed it.
    reset: DFF<Bits<2>>,
    turn: DFF<Turn>,
    nowhere: Constant<Position>,
    column_mask: Constant<Bits<11>>,
    row_mask: Constant<Bits<11>>,
}

impl FrameStore {
    /// The most rows that a store has.
    pub(crate) const MAX_ROWS: u32 = 2048;

    /// The bits of a queued write.
    pub(crate) fn queued_bits(spec: &Spec, depth: Depth) -> u32 {
        let rows = spec.frame_memory_rows().max(1);
        bits_for(spec.panel.timing.h.active - 1) + bits_for(rows - 1) + depth.bits()
    }

    /// The blocks of RAM that it takes besides the queue's: the prefetch's positions and pixels.
    pub(crate) fn ram_blocks(depth: Depth) -> u32 {
        ram_blocks(5, 32) + ram_blocks(5, depth.bits())
    }

    pub(crate) fn new(spec: &Spec, options: &Controller) -> Self {
        let (columns, rows) = (spec.panel.timing.h.active, spec.frame_memory_rows());
        Self {
            clock: Signal::default(),
            host: HostSupply::default(),
            line: LineSupply::default(),
            memory: WordDemand::default(),
            host_first: Signal::default(),
            plotter: CoursePlotter::default(),
            writer: Walker::new(columns, rows),
            queue: Fifo::new(spec.queue_address_bits()),
            prefetch: Prefetch::new(columns, rows),
            unpacker: Unpacker::new(options.depth == Depth::Sixteen),
            scan: RowScan::new(columns, options.clocks_per_pixel(), spec.spare_clocks_per_line()),
            words: PixelWords::new(options.depth == Depth::TwentyFour),
            reset: DFF::default(),
            turn: DFF::default(),
            nowhere: Constant::new(Position::default()),
            column_mask: mask_for(columns - 1),
            row_mask: mask_for(rows - 1),
        }
    }
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reset, turn);
        clock!(self, clock, plotter, writer, queue, prefetch, unpacker, scan, words);
        WordDemand::link(&mut self.memory, &mut self.words.memory);
        self.plotter.window.next = self.host.window.val();

        self.reset.d.next =
            (self.reset.q.val() << 1) | bit_cast::<2, 1>(self.host.transfer.val().reset.into());
        self.writer.course.next = self.plotter.course.val();
        self.writer.restart.next =
            self.host.transfer.val().write_starts || self.reset.q.val().get_bit(1);
        self.writer.load.next = false;
        self.writer.earlier.next = self.nowhere.val();
        self.writer.step.next = self.host.transfer.val().pixel_valid && self.writer.open.val();
        self.queue.push.next = self.host.transfer.val().pixel_valid
            && self.writer.open.val()
            && self.writer.stored.val();
        self.queue.tail.next.column =
            bit_cast::<11, 16>(self.writer.position.val().column) & self.column_mask.val();
        self.queue.tail.next.row =
            bit_cast::<11, 16>(self.writer.position.val().page) & self.row_mask.val();
        self.queue.tail.next.pixel = self.host.transfer.val().pixel;

        self.prefetch.transfer.next = self.host.transfer.val();
        self.prefetch.course.next = self.plotter.course.val();
        self.prefetch.arrives.next = self.words.fetched.val().for_host;
        self.prefetch.fetched.next = self.words.fetched.val().pixel;
        self.prefetch.show_next.next = self.unpacker.show_next.val();
        self.prefetch.pixel_read.next = self.unpacker.pixel_read.val();
        self.unpacker.transfer.next = self.host.transfer.val();
        self.unpacker.pixel.next = self.prefetch.pixel.val();
        self.unpacker.has_pixel.next = self.prefetch.has_pixel.val();
        self.unpacker.finished.next = self.prefetch.finished.val();
        self.host.answer.next.running = self.memory.running.val();
        self.host.answer.next.busy =
            self.queue.fill.val().nearly_full || self.unpacker.waiting.val();
        self.host.answer.next.word = self.unpacker.word.val();
        self.host.answer.next.write_lost = self.queue.fill.val().lost;
        self.host.answer.next.read_early = self.unpacker.read_early.val();

        self.scan.request.next = self.line.request.val();
        self.scan.row.next = self.line.row.val();
        self.line.write.next = self.words.fetched.val().for_scan;
        self.line.pixel.next = self.words.fetched.val().pixel;
        self.line.done.next = self.words.fetched.val().ends_row;
        self.line.blank.next = false;

        // A read waits for the writes before it, so a few of those come first with it.
        self.host_first.next = self.prefetch.wants.val()
            && self.queue.fill.val().short
            && !self.scan.state.val().urgent;
        self.turn.d.next.read = self.host_first.val() && !self.queue.fill.val().valid;
        self.turn.d.next.write = (self.host_first.val() && self.queue.fill.val().valid)
            || (!self.host_first.val() && !self.scan.state.val().busy);
        self.turn.d.next.scan = !self.host_first.val()
            && self.scan.state.val().busy
            && !(self.words.takes.val() && self.turn.q.val().scan && self.scan.state.val().last);
        self.scan.taken.next = self.words.takes.val() && self.turn.q.val().scan;
        self.prefetch.granted.next = self.words.takes.val() && self.turn.q.val().read;
        self.queue.pop.next =
            self.words.takes.val() && self.turn.q.val().write && self.queue.fill.val().valid;

        self.words.access.next.write = self.turn.q.val().write && self.queue.fill.val().valid;
        self.words.access.next.read =
            self.turn.q.val().scan || (self.turn.q.val().read && self.prefetch.asks.val());
        self.words.access.next.pixel = self.queue.head.val().pixel;
        self.words.access.next.column = self.scan.state.val().column;
        self.words.access.next.row = self.scan.state.val().row & self.row_mask.val();
        self.words.access.next.tag = Tag::Scan;
        if self.scan.state.val().last {
            self.words.access.next.tag = Tag::ScanLast;
        }
        if self.turn.q.val().read {
            self.words.access.next.column =
                bit_cast::<11, 16>(self.prefetch.position.val().column) & self.column_mask.val();
            self.words.access.next.row =
                bit_cast::<11, 16>(self.prefetch.position.val().page) & self.row_mask.val();
            self.words.access.next.tag = Tag::HostOutside;
            if self.prefetch.stored.val() {
                self.words.access.next.tag = Tag::Host;
            }
        }
        if self.turn.q.val().write {
            self.words.access.next.column = self.queue.head.val().column & self.column_mask.val();
            self.words.access.next.row = self.queue.head.val().row & self.row_mask.val();
        }
    }
}
