//! The test patterns, behind the line port. [`Pattern`] describes them.
//!
//! Clock: system. One pixel a clock, the first four clocks after the request.

mod button;
mod kind;
mod sweep;

pub(crate) use button::Button;
pub use kind::Pattern;

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::line::LineResponder;
use crate::panel::Timing;
use sweep::{Place, Sweep};

/// A [`Pattern`], as the gateware holds it.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Picture {
    /// The test card.
    Card,
    /// Colour bars.
    Bars,
    /// Ramps.
    Ramps,
    /// One pin at a time.
    Walk,
    /// Squares.
    Checker,
}

/// A pixel, as a level shown in some of the channels. Only the walking one is not of this form.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Paint {
    /// Red, green and blue, from the top bit down.
    channels: Bits<3>,
    /// The level in those channels.
    level: Bits<8>,
    /// The walking one's pixel.
    walking: Bits<24>,
    /// This is a pixel of the row.
    valid: Bit,
    /// It is the row's last.
    last: Bit,
}

/// A pixel for the line port.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Painted {
    /// Its colour.
    pixel: Bits<24>,
    /// This is a pixel of the row.
    valid: Bit,
    /// It is the row's last.
    last: Bit,
}

/// Draws the test patterns.
#[derive(LogicBlock, Described)]
#[verilog(module = "pattern_source")]
pub(crate) struct PatternSource {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to go back to the first pattern.
    pub started: Signal<In, Bit>,
    /// High for one clock to go to the next pattern, from the next frame on.
    pub step: Signal<In, Bit>,
    /// The line port, on which it is asked for rows.
    pub line: LineResponder,
    /// Where the pixel lies.
    at: Signal<Local, Place>,
    /// The channels of the colour bar there.
    bar: Signal<Local, Bits<3>>,
    /// `paint` as 0xRRGGBB.
    mixed: Signal<Local, Bits<24>>,
    /// Walks along the row.
    sweep: Sweep,
    /// The pattern for the next frame.
    chosen: DFF<Picture>,
    /// The pattern of this frame.
    shown: DFF<Picture>,
    /// The first stage: what to show.
    paint: DFF<Paint>,
    /// The second stage: the pixel.
    painted: DFF<Painted>,
    /// The pattern at power-up.
    first: Constant<Picture>,
    /// The panel has six pins for each colour.
    eighteen_pins: Constant<Bit>,
}

impl PatternSource {
    pub(crate) fn new(timing: &Timing, colour_pins: [u32; 3], first: Pattern) -> Self {
        let eighteen_pins = colour_pins == [6; 3];
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            step: Signal::default(),
            line: LineResponder::default(),
            at: Signal::default(),
            bar: Signal::default(),
            mixed: Signal::default(),
            sweep: Sweep::new(
                timing.h.active,
                timing.v.active,
                if eighteen_pins { 18 } else { 24 },
            ),
            chosen: DFF::default(),
            shown: DFF::default(),
            paint: DFF::default(),
            painted: DFF::default(),
            first: Constant::new(match first {
                Pattern::Card => Picture::Card,
                Pattern::Bars => Picture::Bars,
                Pattern::Ramps => Picture::Ramps,
                Pattern::Walk => Picture::Walk,
                Pattern::Checker => Picture::Checker,
            }),
            eighteen_pins: Constant::new(eighteen_pins),
        }
    }
}

impl Logic for PatternSource {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chosen, shown, paint, painted);
        clock!(self, clock, sweep);
        if !self.started.val() {
            self.chosen.d.next = self.first.val();
        } else if self.step.val() {
            match self.chosen.q.val() {
                Picture::Card => self.chosen.d.next = Picture::Bars,
                Picture::Bars => self.chosen.d.next = Picture::Ramps,
                Picture::Ramps => self.chosen.d.next = Picture::Walk,
                Picture::Walk => self.chosen.d.next = Picture::Checker,
                _ => self.chosen.d.next = Picture::Card,
            }
        }
        if self.line.request.val() && !self.line.row.val().any() {
            self.shown.d.next = self.chosen.q.val();
        }
        self.sweep.request.next = self.line.request.val();
        self.sweep.row.next = self.line.row.val();
        self.at.next = self.sweep.place.val();

        // White, yellow, cyan, green, magenta, red, blue, black.
        self.bar.next = bit_cast::<3, 8>(
            ((self.at.val().across >> 4) & 0b100)
                | ((self.at.val().across >> 6) & 0b010)
                | ((self.at.val().across >> 5) & 0b001),
        ) ^ 0b111;
        self.paint.d.next.valid = self.at.val().valid;
        self.paint.d.next.last = self.at.val().valid && self.at.val().last_column;
        self.paint.d.next.channels = 0.into();
        self.paint.d.next.level = 255.into();
        self.paint.d.next.walking = 0.into();
        match self.shown.q.val() {
            Picture::Bars => self.paint.d.next.channels = self.bar.val(),
            Picture::Ramps => {
                self.paint.d.next.level = self.at.val().across;
                if self.at.val().below_three_quarters {
                    self.paint.d.next.channels = 0b111.into();
                } else if self.at.val().below_half {
                    self.paint.d.next.channels = 0b001.into();
                } else if self.at.val().below_quarter {
                    self.paint.d.next.channels = 0b010.into();
                } else {
                    self.paint.d.next.channels = 0b100.into();
                }
            }
            Picture::Walk => {
                self.paint.d.next.walking = self.sweep.stripe.val();
                if self.eighteen_pins.val() {
                    self.paint.d.next.walking = ((self.sweep.stripe.val() << 6) & 0xFC0000)
                        | ((self.sweep.stripe.val() << 4) & 0x00FC00)
                        | ((self.sweep.stripe.val() << 2) & 0x0000FC);
                }
            }
            Picture::Checker => {
                if (self.at.val().below_half && self.at.val().odd_pixel)
                    || (!self.at.val().below_half && self.at.val().odd_square)
                {
                    self.paint.d.next.channels = 0b111.into();
                }
            }
            _ => {
                if self.at.val().first_column
                    || self.at.val().last_column
                    || self.at.val().first_row
                    || self.at.val().last_row
                {
                    self.paint.d.next.channels = 0b111.into();
                } else if self.at.val().top_margin {
                    if self.at.val().left_margin {
                        self.paint.d.next.channels = 0b100.into();
                    } else if self.at.val().right_margin {
                        self.paint.d.next.channels = 0b010.into();
                    }
                } else if self.at.val().bottom_margin {
                    if self.at.val().left_margin {
                        self.paint.d.next.channels = 0b001.into();
                    } else if self.at.val().right_margin {
                        self.paint.d.next.channels = 0b110.into();
                    }
                } else if !self.at.val().left_margin && !self.at.val().right_margin {
                    self.paint.d.next.channels = self.bar.val();
                    if self.at.val().below_three_quarters {
                        self.paint.d.next.channels = 0b111.into();
                        self.paint.d.next.level = self.at.val().across;
                    }
                }
            }
        }

        self.mixed.next = self.paint.q.val().walking;
        if (self.paint.q.val().channels & 0b100).any() {
            self.mixed.next =
                self.mixed.val() | (bit_cast::<24, 8>(self.paint.q.val().level) << 16);
        }
        if (self.paint.q.val().channels & 0b010).any() {
            self.mixed.next = self.mixed.val() | (bit_cast::<24, 8>(self.paint.q.val().level) << 8);
        }
        if (self.paint.q.val().channels & 0b001).any() {
            self.mixed.next = self.mixed.val() | bit_cast::<24, 8>(self.paint.q.val().level);
        }
        self.painted.d.next.pixel = self.mixed.val();
        self.painted.d.next.valid = self.paint.q.val().valid;
        self.painted.d.next.last = self.paint.q.val().last;
        self.line.pixel.next = self.painted.q.val().pixel;
        self.line.write.next = self.painted.q.val().valid;
        self.line.done.next = self.painted.q.val().last;
        self.line.blank.next = false;
    }
}
