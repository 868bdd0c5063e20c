//! Cuts pixels into read cycles, in the seven formats of command F0.
//!
//! Clock: system. `word` is ready three clocks after a read ends.

use rust_hdl::prelude::*;

use crate::colour::Widen;
use crate::store::host::Transfer;

/// The part of the pixel that the next read returns: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Part {
    /// Red, as the low byte.
    red: Bit,
    green: Bit,
    twelve_high: Bit,
    twelve_low: Bit,
    red_green: Bit,
    /// The pixel before's blue, as the high byte.
    kept_blue: Bit,
    green_blue: Bit,
    blue: Bit,
    rgb565: Bit,
    rgb666: Bit,
    rgb888: Bit,
    nine_high: Bit,
    nine_low: Bit,
}

/// What the next read does.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Effect {
    moves: Bit,
    shows_next: Bit,
    completes: Bit,
    ends_group: Bit,
    early: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Unpacker {
    pub clock: Signal<In, Clock>,
    pub transfer: Signal<In, Transfer>,
    pub pixel: Signal<In, Bits<24>>,
    pub has_pixel: Signal<In, Bit>,
    pub finished: Signal<In, Bit>,
    pub show_next: Signal<Out, Bit>,
    pub pixel_read: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<24>>,
    /// A read now would come before its pixel.
    pub waiting: Signal<Out, Bit>,
    /// One did, and returned 0.
    pub read_early: Signal<Out, Bit>,
    format: Signal<Local, Bits<3>>,
    first: Signal<Local, Bit>,
    second: Signal<Local, Bit>,
    third: Signal<Local, Bit>,
    ends_group: Signal<Local, Bit>,
    full: Signal<Local, Bits<24>>,
    six_bit: Signal<Local, Bits<24>>,
    cut: Signal<Local, Bits<24>>,
    widen: Widen,
    /// The reads so far of this pixel, or pair of pixels.
    phase: DFF<Bits<2>>,
    part: DFF<Part>,
    effect: DFF<Effect>,
    kept_blue: DFF<Bits<8>>,
    answer: DFF<Bits<24>>,
    was_early: DFF<Bit>,
}

impl Unpacker {
    pub(super) fn new(from_565: bool) -> Self {
        Self {
            clock: Signal::default(),
            transfer: Signal::default(),
            pixel: Signal::default(),
            has_pixel: Signal::default(),
            finished: Signal::default(),
            show_next: Signal::default(),
            pixel_read: Signal::default(),
            word: Signal::default(),
            waiting: Signal::default(),
            read_early: Signal::default(),
            format: Signal::default(),
            first: Signal::default(),
            second: Signal::default(),
            third: Signal::default(),
            ends_group: Signal::default(),
            full: Signal::default(),
            six_bit: Signal::default(),
            cut: Signal::default(),
            widen: Widen::new(from_565),
            phase: DFF::default(),
            part: DFF::default(),
            effect: DFF::default(),
            kept_blue: DFF::default(),
            answer: DFF::default(),
            was_early: DFF::default(),
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, part, effect, kept_blue, answer, was_early);
        self.format.next = self.transfer.val().format;
        self.first.next = !self.phase.q.val().any();
        self.second.next = self.phase.q.val().get_bit(0);
        self.third.next = self.phase.q.val().get_bit(1);
        self.part.d.next.red = ((self.format.val() == 0) && self.first.val())
            || ((self.format.val() == 2) && self.second.val());
        self.part.d.next.green = (self.format.val() == 0) && self.second.val();
        self.part.d.next.blue = (self.format.val() == 0) && self.third.val();
        self.part.d.next.twelve_high = (self.format.val() == 1) && self.first.val();
        self.part.d.next.twelve_low = (self.format.val() == 1) && self.second.val();
        self.part.d.next.red_green = (self.format.val() == 2) && self.first.val();
        self.part.d.next.kept_blue =
            (self.format.val() == 2) && self.second.val() && self.transfer.val().reading;
        self.part.d.next.green_blue = (self.format.val() == 2) && self.third.val();
        self.part.d.next.rgb565 = self.format.val() == 3;
        self.part.d.next.rgb666 = self.format.val() == 4;
        self.part.d.next.rgb888 = self.format.val() == 5;
        self.part.d.next.nine_high = (self.format.val() == 6) && self.first.val();
        self.part.d.next.nine_low = (self.format.val() == 6) && self.second.val();

        // The middle read of a packed pair finishes one pixel, even if no other follows it.
        self.ends_group.next = self.third.val()
            || self.part.q.val().twelve_low
            || self.part.q.val().nine_low
            || self.part.q.val().rgb565
            || self.part.q.val().rgb666
            || self.part.q.val().rgb888;
        self.effect.d.next.ends_group = self.ends_group.val();
        self.effect.d.next.moves =
            self.has_pixel.val() || (self.part.q.val().kept_blue && self.finished.val());
        self.effect.d.next.shows_next =
            self.has_pixel.val() && (self.ends_group.val() || self.part.q.val().red_green);
        self.effect.d.next.completes = (self.has_pixel.val() && self.ends_group.val())
            || (self.part.q.val().kept_blue && (self.has_pixel.val() || self.finished.val()));
        self.effect.d.next.early =
            self.transfer.val().reading && !self.has_pixel.val() && !self.finished.val();
        self.show_next.next = self.transfer.val().read_ends && self.effect.q.val().shows_next;
        self.pixel_read.next = self.transfer.val().read_ends && self.effect.q.val().completes;
        self.was_early.d.next = self.transfer.val().read_ends && self.effect.q.val().early;
        if !self.transfer.val().reading {
            self.phase.d.next = 0.into();
        } else if self.transfer.val().read_ends && self.effect.q.val().moves {
            self.phase.d.next = self.phase.q.val() + 1;
            if self.effect.q.val().ends_group || (self.format.val() == 7) {
                self.phase.d.next = 0.into();
            }
        }

        self.widen.stored.next = self.pixel.val();
        self.full.next = self.widen.full.val();
        self.six_bit.next = ((self.full.val() >> 6) & 0x3F000)
            | ((self.full.val() >> 4) & 0x00FC0)
            | ((self.full.val() >> 2) & 0x0003F);
        if self.first.val() {
            self.kept_blue.d.next = bit_cast::<8, 24>(self.full.val());
        }
        // An OR of all choices is shallower than a chain of them.
        self.cut.next = 0.into();
        if self.part.q.val().red {
            self.cut.next = self.full.val() >> 16;
        }
        if self.part.q.val().green {
            self.cut.next = self.cut.val() | ((self.full.val() >> 8) & 0xFF);
        }
        if self.part.q.val().blue {
            self.cut.next = self.cut.val() | (self.full.val() & 0xFF);
        }
        if self.part.q.val().twelve_high {
            self.cut.next = self.cut.val() | (self.full.val() >> 12);
        }
        if self.part.q.val().twelve_low {
            self.cut.next = self.cut.val() | (self.full.val() & 0xFFF);
        }
        if self.part.q.val().red_green {
            self.cut.next = self.cut.val() | (self.full.val() >> 8);
        }
        if self.part.q.val().green_blue {
            self.cut.next = self.cut.val() | (self.full.val() & 0xFFFF);
        }
        if self.part.q.val().rgb565 {
            self.cut.next = self.cut.val()
                | ((self.full.val() >> 8) & 0xF800)
                | ((self.full.val() >> 5) & 0x07E0)
                | ((self.full.val() >> 3) & 0x001F);
        }
        if self.part.q.val().rgb666 {
            self.cut.next = self.cut.val() | self.six_bit.val();
        }
        if self.part.q.val().rgb888 {
            self.cut.next = self.cut.val() | self.full.val();
        }
        if self.part.q.val().nine_high {
            self.cut.next = self.cut.val() | (self.six_bit.val() >> 9);
        }
        if self.part.q.val().nine_low {
            self.cut.next = self.cut.val() | (self.six_bit.val() & 0x1FF);
        }
        self.answer.d.next = 0.into();
        if self.has_pixel.val() && self.transfer.val().reading {
            self.answer.d.next = self.cut.val();
        }
        self.word.next = self.answer.q.val();
        if self.part.q.val().kept_blue {
            self.word.next = self.answer.q.val() | (bit_cast::<24, 8>(self.kept_blue.q.val()) << 8);
        }
        self.waiting.next = self.effect.q.val().early;
        self.read_early.next = self.was_early.q.val();
    }
}
