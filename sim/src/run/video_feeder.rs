//! Streams a picture into the video port, over and over.

use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

use crate::bench::Device;
use crate::picture::Picture;

/// A source that always has a pixel to offer.
pub(super) struct VideoFeeder {
    picture: Picture,
    /// The index of the pixel on offer.
    next: usize,
    clock: u32,
    /// `tready` as it stood before the present edge. It is high from power-up.
    was_ready: bool,
}

impl VideoFeeder {
    pub fn new(picture: Picture) -> Self {
        Self { picture, next: 0, clock: 0, was_ready: true }
    }
}

impl Device for VideoFeeder {
    fn observe(&mut self, _: Picoseconds, inputs: &Inputs, outputs: &Outputs) {
        let rose = std::mem::replace(&mut self.clock, inputs.clk_sys) < inputs.clk_sys;
        if rose && self.was_ready {
            self.next = (self.next + 1) % self.picture.pixels().len();
        }
        self.was_ready = outputs.video_tready != 0;
    }

    fn drive(&mut self, _: Picoseconds, inputs: &mut Inputs) {
        inputs.video_tvalid = 1;
        inputs.video_tdata = self.picture.pixels()[self.next];
        inputs.video_tuser = (self.next == 0).into();
        inputs.video_tlast = (self.next + 1).is_multiple_of(self.picture.size().0 as usize).into();
    }
}
