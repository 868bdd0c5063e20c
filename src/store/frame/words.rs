//! Turns accesses to pixels into accesses to words, and the words that come back into pixels.
//!
//! Clock: system. Latency: one clock each way.
//!
//! A pixel is one word, RGB565, or two: red and green, then blue.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::word::{Tag, WordRequester};

/// An access to one pixel, or none.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Access {
    /// It is a read.
    pub read: Bit,
    /// It is a write.
    pub write: Bit,
    /// Where a pixel that is read goes.
    pub tag: Tag,
    /// The pixel's column.
    pub column: Bits<11>,
    /// Its row.
    pub row: Bits<11>,
    /// The colour to write.
    pub pixel: Bits<24>,
}

/// A pixel that was read, or none.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Fetched {
    /// It is for the panel.
    pub for_scan: Bit,
    /// It is the last of that row.
    pub ends_row: Bit,
    /// It is for the host.
    pub for_host: Bit,
    /// The pixel.
    pub pixel: Bits<24>,
}

/// Stores a pixel as one word or as two.
#[derive(LogicBlock, Described)]
pub(super) struct PixelWords {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to withdraw the request that stands.
    pub started: Signal<In, Bit>,
    /// The next access.
    pub access: Signal<In, Access>,
    /// `access`, or the lack of one, is taken at the next edge.
    pub takes: Signal<Out, Bit>,
    /// The RAM has failed, so the panel gets `stand_in`.
    pub failed: Signal<In, Bit>,
    /// The pixels that take the place of the RAM's.
    pub stand_in: Signal<In, Fetched>,
    /// A read for the host is on its way.
    pub hurried: Signal<In, Bit>,
    /// The capture point for the RAM's driver.
    pub capture_point: Signal<In, Bits<2>>,
    /// The stride for it.
    pub stride: Signal<In, Bits<5>>,
    /// The pixels that were read, in order.
    pub fetched: Signal<Out, Fetched>,
    /// The word port, to the RAM's driver.
    pub memory: WordRequester,
    /// The colour that is being written.
    pixel: Signal<Local, Bits<24>>,
    /// The word that has come back.
    word: Signal<Local, Bits<24>>,
    /// Where that goes.
    tag: Signal<Local, Tag>,
    /// The access under way.
    current: DFF<Access>,
    /// It is at its second word.
    second_word: DFF<Bit>,
    /// Red and green, while blue is on its way.
    upper: DFF<Bits<16>>,
    /// The register of `fetched`.
    joined: DFF<Fetched>,
    /// A pixel takes two words.
    two_words: Constant<Bit>,
}

impl PixelWords {
    pub(super) fn new(two_words: bool) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            access: Signal::default(),
            takes: Signal::default(),
            failed: Signal::default(),
            stand_in: Signal::default(),
            hurried: Signal::default(),
            capture_point: Signal::default(),
            stride: Signal::default(),
            fetched: Signal::default(),
            memory: WordRequester::default(),
            pixel: Signal::default(),
            word: Signal::default(),
            tag: Signal::default(),
            current: DFF::default(),
            second_word: DFF::default(),
            upper: DFF::default(),
            joined: DFF::default(),
            two_words: Constant::new(two_words),
        }
    }
}

impl Logic for PixelWords {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, current, second_word, upper, joined);
        self.takes.next =
            self.memory.advance.val() && (self.second_word.q.val() || !self.two_words.val());
        if self.memory.advance.val() {
            self.second_word.d.next = !self.second_word.q.val();
        }
        if self.takes.val() {
            self.current.d.next = self.access.val();
        }
        if !self.started.val() {
            self.current.d.next.read = false;
            self.current.d.next.write = false;
        }

        self.memory.hurried.next = self.hurried.val();
        self.memory.capture_point.next = self.capture_point.val();
        self.memory.stride.next = self.stride.val();
        self.pixel.next = self.current.q.val().pixel;
        self.memory.request.next.read = self.current.q.val().read;
        self.memory.request.next.write = self.current.q.val().write;
        self.memory.request.next.tag = self.current.q.val().tag;
        self.memory.request.next.row = self.current.q.val().row;
        if !self.two_words.val() {
            self.memory.request.next.column = bit_cast::<12, 11>(self.current.q.val().column);
            self.memory.request.next.data = bit_cast::<16, 24>(
                ((self.pixel.val() >> 8) & 0xF800)
                    | ((self.pixel.val() >> 5) & 0x07E0)
                    | ((self.pixel.val() >> 3) & 0x001F),
            );
        } else if self.second_word.q.val() {
            self.memory.request.next.column =
                (bit_cast::<12, 11>(self.current.q.val().column) << 1) | 1;
            self.memory.request.next.data = bit_cast::<16, 24>(self.pixel.val() & 0xFF);
        } else {
            self.memory.request.next.column = bit_cast::<12, 11>(self.current.q.val().column) << 1;
            self.memory.request.next.data = bit_cast::<16, 24>(self.pixel.val() >> 8);
            self.memory.request.next.tag = Tag::Upper;
        }

        self.tag.next = self.memory.response.val().tag;
        self.word.next = bit_cast::<24, 16>(self.memory.response.val().data);
        if self.tag.val() == Tag::Upper {
            self.upper.d.next = self.memory.response.val().data;
        }
        self.joined.d.next.ends_row = self.tag.val() == Tag::ScanLast;
        self.joined.d.next.for_scan =
            (self.tag.val() == Tag::Scan) || (self.tag.val() == Tag::ScanLast);
        self.joined.d.next.for_host =
            (self.tag.val() == Tag::Host) || (self.tag.val() == Tag::HostOutside);
        if self.tag.val() == Tag::HostOutside {
            self.joined.d.next.pixel = 0.into();
        } else if self.two_words.val() {
            self.joined.d.next.pixel =
                (bit_cast::<24, 16>(self.upper.q.val()) << 8) | (self.word.val() & 0xFF);
        } else {
            self.joined.d.next.pixel = ((self.word.val() << 8) & 0xF80000)
                | ((self.word.val() << 5) & 0x00FC00)
                | ((self.word.val() << 3) & 0x0000F8);
        }
        if self.failed.val() {
            self.joined.d.next.for_scan = self.stand_in.val().for_scan;
            self.joined.d.next.ends_row = self.stand_in.val().ends_row;
            self.joined.d.next.pixel = self.stand_in.val().pixel;
        }
        self.fetched.next = self.joined.q.val();
    }
}
