//! Walks along the row that the line buffer asks for, and says where each pixel lies.
//!
//! Clock: system. One pixel a clock, the first two clocks after the request.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::{constant, low_bits};

/// Where a pixel lies, in the terms that the patterns are drawn in.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Place {
    /// This is a pixel of the row.
    pub valid: Bit,
    /// It is on the left edge.
    pub first_column: Bit,
    /// It is on the right edge.
    pub last_column: Bit,
    /// It is on the top edge.
    pub first_row: Bit,
    /// It is on the bottom edge.
    pub last_row: Bit,
    /// It is in the left margin.
    pub left_margin: Bit,
    /// It is in the right margin.
    pub right_margin: Bit,
    /// It is in the top margin.
    pub top_margin: Bit,
    /// It is in the bottom margin.
    pub bottom_margin: Bit,
    /// It is below the top quarter.
    pub below_quarter: Bit,
    /// It is in the lower half.
    pub below_half: Bit,
    /// It is in the bottom quarter.
    pub below_three_quarters: Bit,
    /// Column plus row is odd.
    pub odd_pixel: Bit,
    /// The same in squares of 16 pixels.
    pub odd_square: Bit,
    /// The way across the picture, in 256ths.
    pub across: Bits<8>,
}

/// The picture's landmarks.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Size {
    /// The width less one.
    last_column: Bits<12>,
    /// The height less one.
    last_row: Bits<12>,
    /// The margins' width.
    margin: Bits<12>,
    /// The right margin's first column.
    right_margin: Bits<12>,
    /// The bottom margin's first row.
    bottom_margin: Bits<12>,
    /// A quarter of the height.
    quarter: Bits<12>,
    /// Half of it.
    half: Bits<12>,
    /// Three quarters of it.
    three_quarters: Bits<12>,
    /// A stripe's width less one.
    last_of_stripe: Bits<12>,
}

/// Walks along a row.
#[derive(LogicBlock, Described)]
pub(super) struct Sweep {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// High for one clock to start `row`.
    pub request: Signal<In, Bit>,
    /// The row.
    pub row: Signal<In, Bits<12>>,
    /// Where the pixel lies.
    pub place: Signal<Out, Place>,
    /// One bit for each of the row's `stripes` stripes, from the highest down.
    pub stripe: Signal<Out, Bits<24>>,
    /// A row is under way.
    running: DFF<Bit>,
    /// The column.
    x: DFF<Bits<12>>,
    /// The row under way.
    y: DFF<Bits<12>>,
    /// `x` as a fraction of the width.
    fraction: DFF<Bits<24>>,
    /// The column within its stripe.
    x_in_stripe: DFF<Bits<12>>,
    /// The pixel in `found` is its stripe's last.
    stripe_ends: DFF<Bit>,
    /// The register of `stripe`.
    stripes: DFF<Bits<24>>,
    /// The register of `place`.
    found: DFF<Place>,
    /// The picture's landmarks.
    size: Constant<Size>,
    /// What a column adds to `fraction`.
    fraction_step: Constant<Bits<24>>,
    /// The first stripe's bit.
    first_stripe: Constant<Bits<24>>,
}

impl Sweep {
    pub(super) fn new(width: u32, height: u32, stripes: u32) -> Self {
        let margin = (width.min(height) / 10).max(2);
        let size = Size {
            last_column: low_bits(width - 1),
            last_row: low_bits(height - 1),
            margin: low_bits(margin),
            right_margin: low_bits(width.saturating_sub(margin)),
            bottom_margin: low_bits(height.saturating_sub(margin)),
            quarter: low_bits(height / 4),
            half: low_bits(height / 2),
            three_quarters: low_bits(height * 3 / 4),
            last_of_stripe: low_bits((width / stripes).max(1) - 1),
        };
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            row: Signal::default(),
            place: Signal::default(),
            stripe: Signal::default(),
            running: DFF::default(),
            x: DFF::default(),
            y: DFF::default(),
            fraction: DFF::default(),
            x_in_stripe: DFF::default(),
            stripe_ends: DFF::default(),
            stripes: DFF::default(),
            found: DFF::default(),
            size: Constant::new(size),
            fraction_step: constant((1_u32 << 24).div_ceil(width)),
            first_stripe: constant(1_u32 << (stripes - 1)),
        }
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, x, y, fraction, x_in_stripe, stripe_ends, stripes, found);
        if self.request.val() {
            self.running.d.next = true;
            self.y.d.next = self.row.val();
        } else if self.x.q.val() == self.size.val().last_column {
            self.running.d.next = false;
        }
        self.x.d.next = 0.into();
        self.fraction.d.next = 0.into();
        self.x_in_stripe.d.next = 0.into();
        self.stripe_ends.d.next = self.x_in_stripe.q.val() == self.size.val().last_of_stripe;
        if self.running.q.val() {
            self.x.d.next = self.x.q.val() + 1;
            self.fraction.d.next = self.fraction.q.val() + self.fraction_step.val();
            if self.x_in_stripe.q.val() != self.size.val().last_of_stripe {
                self.x_in_stripe.d.next = self.x_in_stripe.q.val() + 1;
            }
        }
        if !self.found.q.val().valid {
            self.stripes.d.next = self.first_stripe.val();
        } else if self.stripe_ends.q.val() {
            self.stripes.d.next = self.stripes.q.val() >> 1;
        }

        self.found.d.next.valid = self.running.q.val();
        self.found.d.next.first_column = !self.x.q.val().any();
        self.found.d.next.last_column = self.x.q.val() == self.size.val().last_column;
        self.found.d.next.first_row = !self.y.q.val().any();
        self.found.d.next.last_row = self.y.q.val() == self.size.val().last_row;
        self.found.d.next.left_margin = self.x.q.val() < self.size.val().margin;
        self.found.d.next.right_margin = self.x.q.val() >= self.size.val().right_margin;
        self.found.d.next.top_margin = self.y.q.val() < self.size.val().margin;
        self.found.d.next.bottom_margin = self.y.q.val() >= self.size.val().bottom_margin;
        self.found.d.next.below_quarter = self.y.q.val() >= self.size.val().quarter;
        self.found.d.next.below_half = self.y.q.val() >= self.size.val().half;
        self.found.d.next.below_three_quarters = self.y.q.val() >= self.size.val().three_quarters;
        self.found.d.next.odd_pixel = self.x.q.val().get_bit(0) ^ self.y.q.val().get_bit(0);
        self.found.d.next.odd_square = self.x.q.val().get_bit(4) ^ self.y.q.val().get_bit(4);
        self.found.d.next.across = self.fraction.q.val().get_bits::<8>(16);
        self.place.next = self.found.q.val();
        self.stripe.next = self.stripes.q.val();
    }
}
