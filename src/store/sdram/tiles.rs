//! Lays the picture out in SDRAM, and sees a change of page coming.
//!
//! Clock: system, enabled by `advance`. Latency: two advances. A page holds a tile 16 rows high,
//! and the tiles alternate between two banks like a chessboard. So along a row or down a column,
//! the next page is 16 or more words away and in the other bank, where it can be opened early.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::chip::Sdram;
use crate::hdl::{bits_for, constant, ones};
use crate::store::frame::{Request, Tag};

const TILE_ROW_BITS: u32 = 4;
/// A11 and A12 stay low, because some modules also use them as the byte masks.
const PAGE_ADDRESS_BITS: u32 = 11;

/// How many bits of the picture's column choose a word in a tile, and then a pair of tiles.
pub(super) struct Layout {
    pub tile_bits: u32,
    pair_bits: u32,
    /// The address pins, and the second bank pin where there is one.
    page_bits: u32,
}

impl Layout {
    pub(super) fn new(chip: &Sdram, row_words: u32) -> Self {
        let tile_bits = chip.column_bits - TILE_ROW_BITS;
        let pair_bits = bits_for(row_words - 1).saturating_sub(tile_bits + 1);
        Self { tile_bits, pair_bits, page_bits: PAGE_ADDRESS_BITS + chip.bank_bits - 1 }
    }

    pub(super) fn rows(&self) -> u32 {
        1 << (self.page_bits - self.pair_bits + TILE_ROW_BITS)
    }
}

/// A request in the chip's terms. Without a read or a write, bank and page are the last ones used.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Placed {
    /// It is a READ.
    pub read: Bit,
    /// It is a WRITE.
    pub write: Bit,
    /// Where a word that is read goes.
    pub tag: Tag,
    /// The first bank pin.
    pub bank: Bit,
    /// The chip's row address. Bit 11 is the second bank pin.
    pub page: Bits<12>,
    /// The chip's column address.
    pub column: Bits<10>,
    /// The word to write.
    pub data: Bits<16>,
}

/// What must be done before the next request.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Change {
    /// It is in the other bank.
    pub other_bank: Bit,
    /// It has another row address.
    pub other_page: Bit,
    /// It writes after a read, so the bus must be left free.
    pub turns_bus: Bit,
}

/// Maps the picture to banks and pages, and looks one request ahead.
#[derive(LogicBlock, Described)]
pub(super) struct Tiles {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to drop the two accesses that it holds.
    pub started: Signal<In, Bit>,
    /// High to take the next request.
    pub advance: Signal<In, Bit>,
    /// The next request.
    pub request: Signal<In, Request>,
    /// The request to carry out now.
    pub current: Signal<Out, Placed>,
    /// What the one after it needs.
    pub coming: Signal<Out, Change>,
    /// The tile's number along the picture's row.
    tile: Signal<Local, Bits<12>>,
    /// The next request's bank.
    bank: Signal<Local, Bit>,
    /// Its page.
    page: Signal<Local, Bits<12>>,
    /// It reads or writes.
    valid: Signal<Local, Bit>,
    /// The request after the current one.
    first: DFF<Placed>,
    /// The register of `coming`.
    change: DFF<Change>,
    /// The latest access was a read.
    last_was_read: DFF<Bit>,
    /// The register of `current`.
    second: DFF<Placed>,
    /// The column bits that choose a word in a tile.
    tile_bits: Constant<Bits<4>>,
    /// Those bits, as a mask.
    tile_mask: Constant<Bits<12>>,
    /// The column bits that choose a pair of tiles.
    pair_bits: Constant<Bits<4>>,
    /// The bits that a page has.
    page_mask: Constant<Bits<12>>,
}

impl Tiles {
    pub(super) fn new(layout: &Layout) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            advance: Signal::default(),
            request: Signal::default(),
            current: Signal::default(),
            coming: Signal::default(),
            tile: Signal::default(),
            bank: Signal::default(),
            page: Signal::default(),
            valid: Signal::default(),
            first: DFF::default(),
            change: DFF::default(),
            last_was_read: DFF::default(),
            second: DFF::default(),
            tile_bits: constant(layout.tile_bits),
            tile_mask: constant(ones(layout.tile_bits)),
            pair_bits: constant(layout.pair_bits),
            page_mask: constant(ones(layout.page_bits)),
        }
    }
}

impl Logic for Tiles {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, change, last_was_read, second);
        self.valid.next = self.request.val().read || self.request.val().write;
        self.tile.next = self.request.val().column >> self.tile_bits.val();
        self.bank.next = self.tile.val().get_bit(0) ^ (self.request.val().row & 16).any();
        self.page.next = ((bit_cast::<12, 11>(self.request.val().row >> 4)
            << self.pair_bits.val())
            | (self.tile.val() >> 1))
            & self.page_mask.val();
        if self.advance.val() {
            self.first.d.next.read = self.request.val().read;
            self.first.d.next.write = self.request.val().write;
            self.first.d.next.tag = self.request.val().tag;
            self.first.d.next.data = self.request.val().data;
            self.first.d.next.column = bit_cast::<10, 12>(
                (bit_cast::<12, 11>(self.request.val().row & 15) << self.tile_bits.val())
                    | (self.request.val().column & self.tile_mask.val()),
            );
            self.change.d.next.other_bank =
                self.valid.val() && (self.bank.val() != self.first.q.val().bank);
            self.change.d.next.other_page =
                self.valid.val() && (self.page.val() != self.first.q.val().page);
            self.change.d.next.turns_bus = self.request.val().write && self.last_was_read.q.val();
            if self.valid.val() {
                self.first.d.next.bank = self.bank.val();
                self.first.d.next.page = self.page.val();
                self.last_was_read.d.next = self.request.val().read;
            }
            self.second.d.next = self.first.q.val();
        }
        if !self.started.val() {
            self.first.d.next.read = false;
            self.first.d.next.write = false;
            self.second.d.next.read = false;
            self.second.d.next.write = false;
        }
        self.current.next = self.second.q.val();
        self.coming.next = self.change.q.val();
    }
}
