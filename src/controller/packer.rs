//! Gathers the data writes after 2C and 3C into pixels, in the seven formats of command F0.
//!
//! Clock: system. Latency: two clocks from the bus. Any command drops an unfinished pixel.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::bus::Cycle;
use super::decoder::Write;
use crate::hdl::constant;
use crate::store::PixelFormat;

/// The write that completes a pixel: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Completes {
    /// The third of three bytes.
    bytes: Bit,
    /// The second half of 12 bits.
    twelve: Bit,
    /// The second word of a packed pair.
    first_of_pair: Bit,
    /// The third word of a packed pair.
    second_of_pair: Bit,
    /// A whole pixel in 16 bits.
    rgb565: Bit,
    /// A whole pixel in 18 bits.
    rgb666: Bit,
    /// A whole pixel in 24 bits.
    rgb888: Bit,
    /// The second half of 9 bits.
    nine: Bit,
}

/// Gathers the host's writes into pixels.
#[derive(LogicBlock, Described)]
pub(super) struct Packer {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// What the host did in this clock.
    pub cycle: Signal<In, Cycle>,
    /// The command under way. When `cycle` brings a word, this still has the one before.
    pub write: Signal<In, Write>,
    /// The command is 2C or 3C.
    pub writing: Signal<In, Bit>,
    /// The format that F0 has set.
    pub format: Signal<In, PixelFormat>,
    /// The latest pixel.
    pub pixel: Signal<Out, Bits<24>>,
    /// High for one clock with each pixel.
    pub valid: Signal<Out, Bit>,
    /// The latest word on the bus.
    word: Signal<Local, Bits<24>>,
    /// The two writes before `word`: the low byte of the older, and the low 16 bits of the newer.
    earlier: Signal<Local, Bits<24>>,
    /// The pixel that `word` would complete.
    joined: Signal<Local, Bits<24>>,
    /// The same for the formats with six bits a colour.
    six_bit: Signal<Local, Bits<24>>,
    /// The writes so far of this pixel, or pair of pixels.
    phase: DFF<Bits<2>>,
    /// How the next write completes a pixel, if it does.
    last: DFF<Completes>,
    /// The low byte of the older of those.
    older: DFF<Bits<8>>,
    /// The register of `pixel`.
    gathered: DFF<Bits<24>>,
    /// The word of a clock ago completed a pixel.
    completed: DFF<Bit>,
    /// The register of `valid`.
    complete: DFF<Bit>,
    /// The bits of a pixel that are stored.
    colour_mask: Constant<Bits<24>>,
    /// The value of `last` for a write that completes nothing.
    none: Constant<Completes>,
}

impl Packer {
    pub(super) fn new(colour_mask: u32) -> Self {
        Self {
            clock: Signal::default(),
            cycle: Signal::default(),
            write: Signal::default(),
            writing: Signal::default(),
            format: Signal::default(),
            pixel: Signal::default(),
            valid: Signal::default(),
            word: Signal::default(),
            earlier: Signal::default(),
            joined: Signal::default(),
            six_bit: Signal::default(),
            phase: DFF::default(),
            last: DFF::default(),
            older: DFF::default(),
            gathered: DFF::default(),
            completed: DFF::default(),
            complete: DFF::default(),
            colour_mask: constant(colour_mask),
            none: Constant::new(Completes::default()),
        }
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, last, older, gathered, completed, complete);
        self.word.next = self.cycle.val().word;
        self.earlier.next =
            (bit_cast::<24, 8>(self.older.q.val()) << 16) | (self.write.val().word & 0xFFFF);
        self.last.d.next.bytes =
            (self.format.val() == PixelFormat::Bus8) && self.phase.q.val().get_bit(1);
        self.last.d.next.twelve =
            (self.format.val() == PixelFormat::Bus12) && self.phase.q.val().get_bit(0);
        self.last.d.next.first_of_pair =
            (self.format.val() == PixelFormat::Bus16Packed) && self.phase.q.val().get_bit(0);
        self.last.d.next.second_of_pair =
            (self.format.val() == PixelFormat::Bus16Packed) && self.phase.q.val().get_bit(1);
        self.last.d.next.rgb565 = self.format.val() == PixelFormat::Bus16Rgb565;
        self.last.d.next.rgb666 = self.format.val() == PixelFormat::Bus18;
        self.last.d.next.rgb888 = self.format.val() == PixelFormat::Bus24;
        self.last.d.next.nine =
            (self.format.val() == PixelFormat::Bus9) && self.phase.q.val().get_bit(0);

        if self.cycle.val().command {
            self.phase.d.next = 0.into();
        } else if self.cycle.val().data {
            self.phase.d.next = self.phase.q.val() + 1;
            if self.phase.q.val().get_bit(1) || self.last.q.val().twelve || self.last.q.val().nine {
                self.phase.d.next = 0.into();
            }
        }
        self.completed.d.next = self.cycle.val().data && (self.last.q.val() != self.none.val());
        self.complete.d.next = self.completed.q.val() && self.writing.val();

        // Channels of five or six bits are widened with copies of their top bits.
        self.joined.next = 0.into();
        if self.last.q.val().rgb565 {
            self.joined.next = ((self.word.val() << 8) & 0xF80000)
                | ((self.word.val() << 5) & 0x00FC00)
                | ((self.word.val() << 3) & 0x0700F8)
                | ((self.word.val() >> 1) & 0x000300)
                | ((self.word.val() >> 2) & 0x000007);
        }
        self.six_bit.next = 0.into();
        if self.last.q.val().rgb666 {
            self.six_bit.next = self.word.val();
        }
        if self.last.q.val().nine {
            self.six_bit.next =
                self.six_bit.val() | (self.earlier.val() << 9) | (self.word.val() & 0x1FF);
        }
        self.six_bit.next = ((self.six_bit.val() << 6) & 0xFC0000)
            | ((self.six_bit.val() << 4) & 0x00FC00)
            | ((self.six_bit.val() << 2) & 0x0000FC);
        self.joined.next =
            self.joined.val() | self.six_bit.val() | ((self.six_bit.val() >> 6) & 0x030303);
        if self.last.q.val().bytes {
            self.joined.next = self.joined.val()
                | (self.earlier.val() & 0xFF0000)
                | ((self.earlier.val() << 8) & 0x00FF00)
                | (self.word.val() & 0xFF);
        }
        if self.last.q.val().twelve {
            self.joined.next =
                self.joined.val() | (self.earlier.val() << 12) | (self.word.val() & 0xFFF);
        }
        if self.last.q.val().first_of_pair {
            self.joined.next =
                self.joined.val() | (self.earlier.val() << 8) | ((self.word.val() >> 8) & 0xFF);
        }
        if self.last.q.val().second_of_pair {
            self.joined.next =
                self.joined.val() | (self.earlier.val() << 16) | (self.word.val() & 0xFFFF);
        }
        if self.last.q.val().rgb888 {
            self.joined.next = self.joined.val() | self.word.val();
        }
        if self.cycle.val().data {
            self.older.d.next = bit_cast::<8, 24>(self.write.val().word);
            self.gathered.d.next = self.joined.val() & self.colour_mask.val();
        }
        self.pixel.next = self.gathered.q.val();
        self.valid.next = self.complete.q.val();
    }
}
