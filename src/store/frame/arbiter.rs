//! What the stores with a RAM share: the window walk, the write queue, the read prefetch, and
//! the choice of who gets the RAM.
//!
//! Clock: system. Latency: one clock to change from one user of the RAM to the other.
//!
//! The host comes first, so that its queue stays short and a read has few writes to wait for. The
//! panel's row is fetched in bursts in between, and takes the RAM for good once its line has no
//! more time to spare.
//!
//! ```text
//!         a row is due, and either the host has nothing to do or the row is urgent
//! queue ---------------------------------------------------------------------------> scan
//!   ^                                                                                 |
//!   +-- the row is done; or it is not urgent, and a read waits, or a write has waited -+
//!       for a whole burst
//! ```

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::chip::RamChip;
use super::fault_card::FaultCard;
use super::line_timer::LineTimer;
use super::pointers::Pointers;
use super::prefetch::Prefetch;
use super::ram_test::RamTest;
use super::ring::Ring;
use super::scan::RowScan;
use super::unpacker::Unpacker;
use super::walker::{Position, Walker};
use super::word::{Tag, WordRequester};
use super::words::{Fetched, PixelWords};
use crate::colour::Depth;
use crate::hdl::{bits_for, constant, low_bits, mask_for, ram_blocks};
use crate::line::LineResponder;
use crate::store::contract::{Geometry, StoreParameters};
use crate::store::fifo::Fifo;
use crate::store::host::HostResponder;

/// The width that the fault card is drawn for, if the host sets the picture's.
const NARROWEST_USUAL_PANEL: u32 = 320;

/// One of the host's accesses, as it waits in the queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Queued {
    /// It is a read for the prefetch, which thus comes after all earlier writes.
    reads: Bit,
    /// The memory has a place for this pixel.
    stored: Bit,
    /// The pixel's column.
    column: Bits<11>,
    /// Its row.
    row: Bits<11>,
    /// The colour to write.
    pixel: Bits<24>,
}

/// Who has the RAM: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Turn {
    /// The row for the panel has it.
    scan: Bit,
    /// The host's queue has it.
    queue: Bit,
}

/// Shares one RAM between the host and the panel.
#[derive(LogicBlock, Described)]
#[verilog(module = "frame_store")]
pub(super) struct FrameStore {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to drop all the work in hand.
    pub started: Signal<In, Bit>,
    /// The host's pixel traffic.
    pub host: HostResponder,
    /// The line port, on which it is asked for rows. The row must stay there until it is done.
    pub line: LineResponder,
    /// The word port, to the RAM's driver.
    pub memory: WordRequester,
    /// The host has work, and the row can wait.
    host_first: Signal<Local, Bit>,
    /// The host writes a pixel inside its window.
    pixel_written: Signal<Local, Bit>,
    /// The prefetch's next read joins the queue.
    pixel_asked: Signal<Local, Bit>,
    /// It is the queue's turn, and it has an access.
    queue_offers: Signal<Local, Bit>,
    /// The RAM has started, and its test is over.
    tested: Signal<Local, Bit>,
    /// It has failed that test.
    failed: Signal<Local, Bit>,
    /// Steps through the window.
    walker: Walker,
    /// Swaps the write and read pointers in the walker.
    pointers: Pointers,
    /// The host's accesses, in order.
    queue: Fifo<Queued>,
    /// Fetches pixels ahead of the host's reads.
    prefetch: Prefetch,
    /// Holds them.
    ring: Ring,
    /// Cuts those pixels into read cycles.
    unpacker: Unpacker,
    /// Measures what a line can spare.
    line_timer: LineTimer,
    /// Counts off the row for the panel.
    scan: RowScan,
    /// Turns pixels into words of RAM, and back.
    words: PixelWords,
    /// Tests the RAM before anyone else gets it, if it has wires.
    test: Vec<RamTest>,
    /// Shows which of them failed.
    card: Vec<FaultCard>,
    /// Who has the RAM.
    turn: DFF<Turn>,
    /// No pixel.
    nothing: Constant<Fetched>,
    /// The host sets the memory's size, and the next three do not count.
    sized_by_host: Constant<Bit>,
    /// The memory's size.
    size: Constant<Position>,
    /// The picture is one pixel wide.
    one_column: Constant<Bit>,
    /// Its last column but one.
    before_last: Constant<Bits<11>>,
    /// The bits that a column needs.
    column_mask: Constant<Bits<11>>,
    /// The bits that a row needs.
    row_mask: Constant<Bits<11>>,
}

impl FrameStore {
    /// The blocks of RAM that the queue, the pointers and the prefetched pixels take.
    pub(super) fn ram_blocks(geometry: Geometry, rows: u32, queue_address_bits: u32) -> u32 {
        let pixel_bits = geometry.depth.bits();
        let position_bits = bits_for(geometry.width - 1) + bits_for(rows.max(1) - 1);
        ram_blocks(queue_address_bits, position_bits + pixel_bits + 2)
            + ram_blocks(Pointers::ADDRESS_BITS, 32)
            + Ring::ram_blocks(pixel_bits)
    }

    pub(super) fn new<Chip: RamChip>(
        parameters: &StoreParameters,
        rows: u32,
        channel_bits: [u32; 3],
    ) -> Self {
        let Geometry { width: columns, depth, most_rows, .. } = parameters.geometry;
        let card_columns = if most_rows.is_some() { NARROWEST_USUAL_PANEL } else { columns };
        let two_words = depth == Depth::TwentyFour;
        let clocks_per_pixel = depth.words() * Chip::CLOCKS_PER_WORD;
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            host: HostResponder::default(),
            line: LineResponder::default(),
            memory: WordRequester::default(),
            host_first: Signal::default(),
            pixel_written: Signal::default(),
            pixel_asked: Signal::default(),
            queue_offers: Signal::default(),
            tested: Signal::default(),
            failed: Signal::default(),
            walker: Walker::new(),
            pointers: Pointers::new(Chip::KEPT_BITS.is_none()),
            queue: Fifo::new(parameters.queue_address_bits),
            prefetch: Prefetch::new(Chip::FETCHES_AHEAD),
            ring: Ring::new(),
            unpacker: Unpacker::new(channel_bits),
            line_timer: LineTimer::new(
                parameters.needed_clocks_per_line,
                parameters.spare_clocks_per_line,
            ),
            scan: RowScan::new(columns, clocks_per_pixel, parameters.burst_pixels),
            words: PixelWords::new(two_words),
            test: Vec::from_iter(Chip::TEST.map(|plan| RamTest::new(plan, two_words))),
            card: Vec::from_iter(
                Chip::TEST.map(|plan| FaultCard::new(card_columns, plan.data_lines)),
            ),
            turn: DFF::default(),
            nothing: Constant::new(Fetched::default()),
            sized_by_host: Constant::new(most_rows.is_some()),
            size: Constant::new(Position { column: low_bits(columns), page: low_bits(rows) }),
            one_column: Constant::new(columns == 1),
            before_last: constant(columns.saturating_sub(2)),
            column_mask: mask_for(columns - 1),
            row_mask: mask_for(rows - 1),
        }
    }
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn);
        clock!(self, clock, walker, pointers, queue, prefetch, unpacker, line_timer, scan, words);
        clock!(self, clock, ring);
        WordRequester::link(&mut self.memory, &mut self.words.memory);
        self.queue.started.next = self.started.val();
        self.prefetch.started.next = self.started.val();
        self.scan.started.next = self.started.val();
        self.words.started.next = self.started.val();
        self.pointers.transfer.next = self.host.transfer.val();
        self.pointers.slots.next = self.prefetch.slots.val();
        self.pointers.position.next = self.walker.position.val();
        self.pointers.exhausted.next = self.walker.exhausted.val();
        self.walker.columns.next = self.host.columns.val();
        self.walker.pages.next = self.host.pages.val();
        self.walker.page_first.next = self.host.page_first.val();
        self.walker.memory_size.next = self.size.val();
        self.scan.one_column.next = self.one_column.val();
        self.scan.before_last.next = self.before_last.val();
        if self.sized_by_host.val() {
            self.walker.memory_size.next.column =
                bit_cast::<16, 10>(self.host.extent.val().columns);
            self.walker.memory_size.next.page = bit_cast::<16, 12>(self.host.extent.val().rows);
            self.scan.one_column.next = self.host.extent.val().fetches_one;
            self.scan.before_last.next =
                bit_cast::<11, 10>(self.host.extent.val().before_last_fetched);
        }
        self.words.stride.next = self.host.extent.val().stride;
        self.walker.jump.next = self.pointers.jump.val();
        self.walker.earlier.next = self.pointers.earlier.val();

        self.pixel_written.next = self.host.transfer.val().pixel_valid && self.walker.open.val();
        self.pixel_asked.next = self.prefetch.asks.val() && !self.queue.fill.val().nearly_full;
        self.walker.step.next = self.pixel_written.val() || self.prefetch.slots.val().steps;
        self.pointers.written.next = self.pixel_written.val();
        self.pointers.stored.next = self.walker.stored.val();
        self.queue.push.next =
            (self.pixel_written.val() && self.walker.stored.val()) || self.pixel_asked.val();
        self.queue.tail.next.reads = self.prefetch.wants.val();
        self.queue.tail.next.stored = self.walker.stored_now.val();
        self.queue.tail.next.column =
            bit_cast::<11, 16>(self.walker.position.val().column) & self.column_mask.val();
        self.queue.tail.next.row =
            bit_cast::<11, 16>(self.walker.position.val().page) & self.row_mask.val();
        self.queue.tail.next.pixel = self.host.transfer.val().pixel;

        self.prefetch.transfer.next = self.host.transfer.val();
        self.prefetch.course.next = self.pointers.course.val();
        self.prefetch.open.next = self.walker.open_now.val();
        self.prefetch.taken.next = self.pixel_asked.val();
        self.prefetch.arrives.next = self.words.fetched.val().for_host;
        self.prefetch.show_next.next = self.unpacker.show_next.val();
        self.prefetch.pixel_read.next = self.unpacker.pixel_read.val();
        self.ring.slots.next = self.prefetch.slots.val();
        self.ring.course.next = self.pointers.course.val();
        self.ring.written.next = self.host.transfer.val().pixel;
        self.ring.fetched.next = self.words.fetched.val();
        self.unpacker.transfer.next = self.host.transfer.val();
        self.unpacker.pixel.next = self.ring.pixel.val();
        self.unpacker.has_pixel.next = self.prefetch.has_pixel.val();
        self.unpacker.finished.next = self.prefetch.finished.val();
        self.host.answer.next.busy =
            self.queue.fill.val().nearly_full || self.unpacker.waiting.val();
        self.host.answer.next.word = self.unpacker.word.val();
        self.host.answer.next.write_lost = self.queue.fill.val().lost;
        self.host.answer.next.read_early = self.unpacker.read_early.val();

        self.line_timer.line_starts.next = self.host.line_starts.val();
        self.scan.line_starts.next = self.host.line_starts.val();
        self.scan.spare_clocks.next = self.line_timer.spare_clocks.val();
        self.scan.one_clock.next = self.line_timer.one_clock.val();
        self.scan.interrupted.next = self.turn.q.val().queue;
        self.scan.request.next = self.line.request.val();
        self.line.write.next = self.words.fetched.val().for_scan;
        self.line.pixel.next = self.words.fetched.val().pixel;
        self.line.done.next = self.words.fetched.val().ends_row;
        self.line.blank.next = false;

        self.host_first.next = !self.scan.state.val().urgent
            && (self.prefetch.wants.val()
                || (self.queue.fill.val().valid
                    && (self.turn.q.val().queue
                        || self.scan.state.val().had_burst
                        || self.prefetch.awaits.val())));
        self.words.hurried.next = self.prefetch.wants.val() || self.prefetch.awaits.val();
        self.queue_offers.next = self.turn.q.val().queue && self.queue.fill.val().valid;
        self.scan.taken.next = self.words.takes.val() && self.turn.q.val().scan;
        self.queue.pop.next = self.words.takes.val() && self.queue_offers.val();

        self.words.access.next.write = self.queue_offers.val() && !self.queue.head.val().reads;
        self.words.access.next.read =
            self.turn.q.val().scan || (self.queue_offers.val() && self.queue.head.val().reads);
        self.words.access.next.pixel = self.queue.head.val().pixel;
        if self.turn.q.val().queue {
            self.words.access.next.column = self.queue.head.val().column & self.column_mask.val();
            self.words.access.next.row = self.queue.head.val().row & self.row_mask.val();
            self.words.access.next.tag = Tag::HostOutside;
            if self.queue.head.val().stored {
                self.words.access.next.tag = Tag::Host;
            }
        } else {
            self.words.access.next.column = self.scan.state.val().column;
            self.words.access.next.row =
                bit_cast::<11, 12>(self.line.row.val()) & self.row_mask.val();
            self.words.access.next.tag = Tag::Scan;
            if self.scan.state.val().last {
                self.words.access.next.tag = Tag::ScanLast;
            }
        }

        self.tested.next = self.memory.running.val();
        self.failed.next = false;
        self.words.capture_point.next = 0.into();
        self.words.stand_in.next = self.nothing.val();
        for only in 0..self.test.len() {
            self.test[only].clock.next = self.clock.val();
            self.test[only].ram_runs.next = self.started.val() && self.memory.running.val();
            self.test[only].takes.next = self.words.takes.val();
            self.test[only].fetched.next = self.words.fetched.val();
            self.tested.next = self.test[only].done.val();
            self.failed.next = self.test[only].failed.val();
            self.words.capture_point.next = self.test[only].capture_point.val();
            if !self.tested.val() {
                self.words.access.next = self.test[only].access.val();
            }
            self.card[only].clock.next = self.clock.val();
            self.card[only].bad_lines.next = self.test[only].bad_lines.val();
            self.card[only].scan.next = self.scan.state.val();
            self.card[only].row.next = self.line.row.val();
            self.card[only].taken.next = self.words.takes.val() && self.turn.q.val().scan;
            self.words.stand_in.next = self.card[only].drawn.val();
        }
        self.words.failed.next = self.failed.val();
        self.host.answer.next.running = self.tested.val();
        self.host.answer.next.ram_failed = self.failed.val();

        self.turn.d.next.queue =
            self.tested.val() && (self.host_first.val() || !self.scan.state.val().busy);
        self.turn.d.next.scan = !self.host_first.val()
            && self.scan.state.val().busy
            && !(self.words.takes.val() && self.turn.q.val().scan && self.scan.state.val().last);
    }
}
