//! Answers the line port from a picture.

use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

use crate::bench::Device;
use crate::picture::Picture;

/// A source of one pixel a clock, as a registered one in the gateware would be.
pub(super) struct LineFeeder {
    picture: Picture,
    /// The indices of the pixels still to be sent.
    row: std::ops::Range<usize>,
    clock: u32,
    /// The request as it stood before the present edge.
    request: Option<u32>,
}

impl LineFeeder {
    pub fn new(picture: Picture) -> Self {
        Self { picture, row: 0..0, clock: 0, request: None }
    }
}

impl Device for LineFeeder {
    fn drive(&mut self, _: Picoseconds, inputs: &mut Inputs) {
        if std::mem::replace(&mut self.clock, inputs.clk_sys) >= inputs.clk_sys {
            return;
        }
        let pixel = self.row.next().map(|index| self.picture.pixels().get(index).unwrap_or(&0));
        inputs.line_write = pixel.is_some().into();
        inputs.line_pixel = pixel.copied().unwrap_or(0);
        inputs.line_done = (pixel.is_some() && self.row.is_empty()).into();
        if let Some(row) = self.request {
            let width = self.picture.size().0 as usize;
            self.row = row as usize * width..(row as usize + 1) * width;
        }
    }

    fn observe(&mut self, _: Picoseconds, _: &Inputs, outputs: &Outputs) {
        self.request = (outputs.line_request != 0).then_some(outputs.line_row);
    }
}
