//! Turns accesses to pixels into accesses to words, and the words that come back into pixels.
//!
//! Clock: system. A pixel is one word, RGB565, or two: red and green, then blue.

use rust_hdl::prelude::*;

use super::word::{Tag, WordRequester};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Access {
    pub read: Bit,
    pub write: Bit,
    pub tag: Tag,
    pub column: Bits<11>,
    pub row: Bits<11>,
    pub pixel: Bits<24>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Fetched {
    pub for_scan: Bit,
    pub ends_row: Bit,
    pub for_host: Bit,
    pub pixel: Bits<24>,
}

#[derive(LogicBlock)]
pub(super) struct PixelWords {
    pub clock: Signal<In, Clock>,
    /// Low to withdraw the request that stands.
    pub started: Signal<In, Bit>,
    pub access: Signal<In, Access>,
    /// `access`, or the lack of one, is taken at the next edge.
    pub takes: Signal<Out, Bit>,
    pub fetched: Signal<Out, Fetched>,
    pub memory: WordRequester,
    pixel: Signal<Local, Bits<24>>,
    word: Signal<Local, Bits<24>>,
    tag: Signal<Local, Tag>,
    current: DFF<Access>,
    second_word: DFF<Bit>,
    upper: DFF<Bits<16>>,
    joined: DFF<Fetched>,
    two_words: Constant<Bit>,
}

impl PixelWords {
    pub(super) fn new(two_words: bool) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            access: Signal::default(),
            takes: Signal::default(),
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
        self.fetched.next = self.joined.q.val();
    }
}
