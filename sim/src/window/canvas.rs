//! The window's pixels: the magnified picture, and a strip of text below it.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, ascii::FONT_9X15};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};

use super::status::Status;
use crate::panel::Frame;

/// A small panel is magnified as far as it then fits in this.
const LARGEST_MAGNIFIED: (u32, u32) = (960, 600);
const LARGEST_ZOOM: u32 = 4;
/// Wide enough for the longest line of text.
const LEAST_WIDTH: u32 = 480;
const FONT: MonoFont = FONT_9X15;
const MARGIN: u32 = 6;
const STRIP_HEIGHT: u32 = 3 * FONT.character_size.height + 2 * MARGIN;

const BACKGROUND: u32 = 0x20_2428;
const TEXT: Rgb888 = Rgb888::new(0xE0, 0xE0, 0xE0);
const ALARM: Rgb888 = Rgb888::new(0xFF, 0x60, 0x50);

pub(super) struct Canvas {
    width: u32,
    /// The strip starts at this row.
    picture_height: u32,
    zoom: u32,
    pixels: Vec<u32>,
}

impl Canvas {
    pub fn new(columns: u32, rows: u32) -> Self {
        let zoom = (LARGEST_MAGNIFIED.0 / columns.max(1))
            .min(LARGEST_MAGNIFIED.1 / rows.max(1))
            .clamp(1, LARGEST_ZOOM);
        let (width, picture_height) = ((columns * zoom).max(LEAST_WIDTH), rows * zoom);
        let pixels = vec![BACKGROUND; (width * (picture_height + STRIP_HEIGHT)) as usize];
        Self { width, picture_height, zoom, pixels }
    }

    pub fn size(&self) -> (usize, usize) {
        (self.width as usize, (self.picture_height + STRIP_HEIGHT) as usize)
    }

    /// Row by row, as 0xRRGGBB.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub fn draw_frame(&mut self, frame: &Frame) {
        let zoom = self.zoom as usize;
        let left = (self.width.saturating_sub(frame.width() * self.zoom) / 2) as usize;
        let rows = self.pixels.chunks_mut(self.width as usize).take(self.picture_height as usize);
        let sources = frame.pixels().chunks(frame.width() as usize);
        for (row, source) in rows.zip(sources.flat_map(|row| std::iter::repeat_n(row, zoom))) {
            row[left..].chunks_mut(zoom).zip(source).for_each(|(dot, &colour)| dot.fill(colour));
        }
    }

    pub fn draw_status(&mut self, status: &Status) {
        let (picture, strip) =
            self.pixels.split_at_mut((self.width * self.picture_height) as usize);
        if status.is_supply_off {
            picture.fill(BACKGROUND);
        }
        strip.fill(BACKGROUND);
        let mut strip = Strip { width: self.width, pixels: strip };
        for (line, index) in status.lines().iter().zip(0..) {
            let corner =
                Point::zero() + Size::new(MARGIN, MARGIN + index * FONT.character_size.height);
            let style = MonoTextStyle::new(&FONT, if line.is_alarm { ALARM } else { TEXT });
            let Ok(_) =
                Text::with_baseline(&line.text, corner, style, Baseline::Top).draw(&mut strip);
        }
    }
}

struct Strip<'a> {
    width: u32,
    pixels: &'a mut [u32],
}

impl OriginDimensions for Strip<'_> {
    fn size(&self) -> Size {
        Size::new(self.width, STRIP_HEIGHT)
    }
}

impl DrawTarget for Strip<'_> {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        dots: I,
    ) -> Result<(), Infallible> {
        let area = self.bounding_box();
        for Pixel(at, colour) in dots.into_iter().filter(|Pixel(at, _)| area.contains(*at)) {
            self.pixels[at.y as usize * self.width as usize + at.x as usize] =
                colour.into_storage();
        }
        Ok(())
    }
}
