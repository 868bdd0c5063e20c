//! Whole frames for dotclock's `stream` store, which has no frame memory.

use display_interface::WriteOnlyDataCommand;
use embedded_graphics_core::geometry::Dimensions;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::format::Format;
use crate::pins::wait_for;
use crate::{Error, Rotation, Ssd1963};

impl<Bus: WriteOnlyDataCommand, F: Format> Ssd1963<Bus, F> {
    /// Sends one frame, row by row from the top left, pausing whenever `ready` is low.
    ///
    /// With no frame memory the frame is shown once, at the raster's next pass: call this in a loop,
    /// and READY paces the loop to the panel. `pixels` has to keep up with the rate that
    /// `dotclock show --store stream` states. Pixels beyond the frame are not taken.
    pub fn stream_frame(
        &mut self,
        ready: &mut impl InputPin,
        delay: &mut impl DelayNs,
        pixels: impl IntoIterator<Item = F::Color>,
    ) -> Result<(), Error> {
        Error::unless(self.rotation() == Rotation::Deg0, "a streamed frame cannot be rotated")?;
        let screen = self.bounding_box();
        let mut pixels = pixels.into_iter();

        // READY promises room for 16 writes. The window takes 11 at most, and a burst 12.
        wait_for(ready, "READY", true, delay)?;
        self.start_writing(&screen)?;
        let mut left = screen.size.width * screen.size.height;
        while left > 0 {
            let burst = left.min(F::PIXELS_IN_TWELVE_WRITES as u32);
            let after = left - burst;
            wait_for(ready, "READY", true, delay)?;
            F::send(&mut self.bus, pixels.by_ref().take(burst as usize).inspect(|_| left -= 1))?;
            if left != after {
                return Err(Error::ShortFrame);
            }
        }
        Ok(())
    }
}
