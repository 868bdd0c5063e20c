//! Ordered dithering, for a board that drives only the top bits of each colour.
//!
//! Clock: pixel. Latency: none.
//!
//! The panel's other pins are tied so that they repeat the driven bits, and the output here
//! repeats them in the same way. A colour that those bits can show exactly is left alone.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::colour::ColourPins;
use crate::hdl::constant;

/// Rounds each pixel up or down to the driven bits, by its place in a 4x4 Bayer matrix.
#[derive(LogicBlock, Described)]
pub(super) struct PinDither {
    /// The pixel clock.
    pub clock: Signal<In, Clock>,
    /// `colour` is part of the picture.
    pub de: Signal<In, Bit>,
    /// High in a frame's last clock.
    pub frame_ends: Signal<In, Bit>,
    /// The pixel, as 0xRRGGBB.
    pub colour: Signal<In, Bits<24>>,
    /// The pixel as the panel will get it.
    pub dithered: Signal<Out, Bits<24>>,
    /// The matrix's rows are 0 8 2 10, 12 4 14 6, 3 11 1 9 and 15 7 13 5.
    threshold: Signal<Local, Bits<4>>,
    /// Blue, green and red.
    channels: [Rounding; 3],
    /// The pixel's column in the matrix.
    column: DFF<Bits<2>>,
    /// Its row.
    row: DFF<Bits<2>>,
    /// `de` a clock ago.
    was_de: DFF<Bit>,
    /// Some colour bits are not driven.
    enabled: Constant<Bit>,
}

impl PinDither {
    /// Passes pixels through if there is no `pins`.
    pub(super) fn new(pins: Option<ColourPins>, panel_bits: u32) -> Self {
        let [red, green, blue] = pins.map_or([8; 3], ColourPins::channel_bits);
        Self {
            clock: Signal::default(),
            de: Signal::default(),
            frame_ends: Signal::default(),
            colour: Signal::default(),
            dithered: Signal::default(),
            threshold: Signal::default(),
            channels: [blue, green, red].map(|bits| Rounding::new(bits, panel_bits / 3)),
            column: DFF::default(),
            row: DFF::default(),
            was_de: DFF::default(),
            enabled: Constant::new(pins.is_some()),
        }
    }
}

impl Logic for PinDither {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, column, row, was_de);
        self.was_de.d.next = self.de.val();
        self.column.d.next = 0.into();
        if self.de.val() {
            self.column.d.next = self.column.q.val() + 1;
        } else if self.was_de.q.val() {
            self.row.d.next = self.row.q.val() + 1;
        }
        if self.frame_ends.val() {
            self.row.d.next = 0.into();
        }

        self.threshold.next = 0.into();
        if self.column.q.val().get_bit(0) != self.row.q.val().get_bit(0) {
            self.threshold.next = self.threshold.val() | 8;
        }
        if self.row.q.val().get_bit(0) {
            self.threshold.next = self.threshold.val() | 4;
        }
        if self.column.q.val().get_bit(1) != self.row.q.val().get_bit(1) {
            self.threshold.next = self.threshold.val() | 2;
        }
        if self.row.q.val().get_bit(1) {
            self.threshold.next = self.threshold.val() | 1;
        }

        for channel in 0..3 {
            self.channels[channel].level.next = self.colour.val().get_bits::<8>(8 * channel);
            self.channels[channel].threshold.next = self.threshold.val();
        }
        self.dithered.next = self.colour.val();
        if self.enabled.val() {
            self.dithered.next = (bit_cast::<24, 8>(self.channels[2].rounded.val()) << 16)
                | (bit_cast::<24, 8>(self.channels[1].rounded.val()) << 8)
                | bit_cast::<24, 8>(self.channels[0].rounded.val());
        }
    }
}

/// Rounds one channel to the driven bits.
#[derive(LogicBlock, Described)]
struct Rounding {
    /// The level. Only the bits that the panel has count.
    level: Signal<In, Bits<8>>,
    /// From 0 to 15: the higher, the sooner it rounds up.
    threshold: Signal<In, Bits<4>>,
    /// The driven bits, repeated down to bit 0.
    rounded: Signal<Out, Bits<8>>,
    /// The level, cut to those bits.
    given: Signal<Local, Bits<8>>,
    /// Its low bits, were it a level that the driven bits show exactly.
    repeats: Signal<Local, Bits<8>>,
    /// The threshold as a part of one step of the driven bits.
    offset: Signal<Local, Bits<8>>,
    /// The driven bits alone.
    top: Signal<Local, Bits<8>>,
    /// The driven bits, twice.
    twice: Signal<Local, Bits<8>>,
    /// The bits that the panel has.
    panel_mask: Constant<Bits<8>>,
    /// The bits that are driven.
    driven_mask: Constant<Bits<8>>,
    /// How many those are.
    driven: Constant<Bits<4>>,
}

impl Rounding {
    fn new(driven_bits: u32, panel_bits: u32) -> Self {
        let top = |bits: u32| (0xFF00_u32 >> bits) & 0xFF;
        Self {
            level: Signal::default(),
            threshold: Signal::default(),
            rounded: Signal::default(),
            given: Signal::default(),
            repeats: Signal::default(),
            offset: Signal::default(),
            top: Signal::default(),
            twice: Signal::default(),
            panel_mask: constant(top(panel_bits)),
            driven_mask: constant(top(driven_bits)),
            driven: constant(driven_bits),
        }
    }
}

impl Logic for Rounding {
    #[hdl_gen]
    fn update(&mut self) {
        self.given.next = self.level.val() & self.panel_mask.val();
        self.repeats.next = (self.given.val() >> self.driven.val()) & self.panel_mask.val();
        self.offset.next = ((bit_cast::<8, 4>(self.threshold.val()) << 4) | 8) >> self.driven.val();
        // The subtraction takes away the repeats: for four bits, 0x55 becomes 0x50 and 0xFF 0xF0.
        // So an exact level never rounds up, and the sum cannot overflow.
        self.top.next =
            (self.given.val() - self.repeats.val() + self.offset.val()) & self.driven_mask.val();
        self.twice.next = self.top.val() | (self.top.val() >> self.driven.val());
        self.rounded.next =
            self.twice.val() | ((self.twice.val() >> self.driven.val()) >> self.driven.val());
    }
}
