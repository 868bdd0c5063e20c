//! The `embedded-graphics` target. A fill, an image or a run of pixels costs one window.

use core::iter;

use display_interface::WriteOnlyDataCommand;
use embedded_graphics_core::prelude::*;
use embedded_graphics_core::primitives::Rectangle;

use crate::format::Format;
use crate::{Error, Ssd1963};

impl<Bus: WriteOnlyDataCommand, F: Format> Ssd1963<Bus, F> {
    fn write(
        &mut self,
        area: &Rectangle,
        pixels: impl Iterator<Item = F::Color>,
    ) -> Result<(), Error> {
        if area.is_zero_sized() {
            return Ok(());
        }
        self.start_writing(area)?;
        // Counted in 32 bits: `take` would overflow where `usize` has 16.
        let room = 0..area.size.width * area.size.height;
        Ok(F::send(&mut self.bus, room.zip(pixels).map(|(_, pixel)| pixel))?)
    }
}

impl<Bus: WriteOnlyDataCommand, F: Format> OriginDimensions for Ssd1963<Bus, F> {
    fn size(&self) -> Size {
        self.rotation().size(self.panel_size())
    }
}

impl<Bus: WriteOnlyDataCommand, F: Format> DrawTarget for Ssd1963<Bus, F> {
    type Color = F::Color;
    type Error = Error;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Error>
    where
        I: IntoIterator<Item = Pixel<F::Color>>,
    {
        let screen = self.bounding_box();
        let mut pixels = pixels.into_iter().filter(|pixel| screen.contains(pixel.0)).peekable();
        while let Some(Pixel(start, first)) = pixels.next() {
            // The window runs to the screen's edge, as the run's length is not known yet.
            let row = Rectangle::new(start, Size::new(screen.size.width - start.x as u32, 1));
            let rest = (1..).map_while(|step| {
                pixels.next_if(|pixel| pixel.0 == start + Point::new(step, 0)).map(|pixel| pixel.1)
            });
            self.write(&row, iter::once(first).chain(rest).fuse())?;
        }
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Error>
    where
        I: IntoIterator<Item = F::Color>,
    {
        let visible = area.intersection(&self.bounding_box());
        if visible == *area {
            return self.write(area, colors.into_iter());
        }
        let on_screen = area.points().zip(colors).filter(|(point, _)| visible.contains(*point));
        self.write(&visible, on_screen.map(|(_, color)| color))
    }

    fn fill_solid(&mut self, area: &Rectangle, color: F::Color) -> Result<(), Error> {
        self.write(&area.intersection(&self.bounding_box()), iter::repeat(color))
    }
}
