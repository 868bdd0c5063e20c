//! How pixels travel on the bus: choose the one that fits your wiring.
//!
//! Commands and parameters go out as [`DataFormat::U8`] and must take one bus cycle a byte. On a
//! 16-bit bus pixels go out as [`DataFormat::U16BEIter`] and must take one cycle a word.

use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use embedded_graphics_core::pixelcolor::{IntoStorage, Rgb565, Rgb888, RgbColor};

/// One of the pixel formats of command F0.
pub trait Format: sealed::Encode<Self::Color> {
    /// The colour type to draw with.
    type Color: RgbColor;
}

pub(crate) mod sealed {
    use super::{DisplayError, WriteOnlyDataCommand};

    pub trait Encode<Color> {
        /// The parameter of F0.
        const CODE: u8;
        /// The pixels in twelve bus cycles.
        const PIXELS_IN_TWELVE_WRITES: usize;

        fn send(
            bus: &mut impl WriteOnlyDataCommand,
            pixels: impl Iterator<Item = Color>,
        ) -> Result<(), DisplayError>;
    }
}

/// An 8-bit bus: 24-bit colour in three writes a pixel. The chip has no RGB565 on this bus.
#[derive(Clone, Copy, Debug)]
pub struct Bus8;

/// A 16-bit bus: RGB565 in one write a pixel.
#[derive(Clone, Copy, Debug)]
pub struct Bus16;

/// A 16-bit bus: 24-bit colour in three writes for two pixels.
#[derive(Clone, Copy, Debug)]
pub struct Bus16Packed;

impl Format for Bus8 {
    type Color = Rgb888;
}

impl Format for Bus16 {
    type Color = Rgb565;
}

impl Format for Bus16Packed {
    type Color = Rgb888;
}

fn bytes(pixels: impl Iterator<Item = Rgb888>) -> impl Iterator<Item = u8> {
    pixels.flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()])
}

impl sealed::Encode<Rgb888> for Bus8 {
    const CODE: u8 = 0;
    const PIXELS_IN_TWELVE_WRITES: usize = 4;

    fn send(
        bus: &mut impl WriteOnlyDataCommand,
        pixels: impl Iterator<Item = Rgb888>,
    ) -> Result<(), DisplayError> {
        bus.send_data(DataFormat::U8Iter(&mut bytes(pixels)))
    }
}

impl sealed::Encode<Rgb565> for Bus16 {
    const CODE: u8 = 3;
    const PIXELS_IN_TWELVE_WRITES: usize = 12;

    fn send(
        bus: &mut impl WriteOnlyDataCommand,
        pixels: impl Iterator<Item = Rgb565>,
    ) -> Result<(), DisplayError> {
        bus.send_data(DataFormat::U16BEIter(&mut pixels.map(IntoStorage::into_storage)))
    }
}

impl sealed::Encode<Rgb888> for Bus16Packed {
    const CODE: u8 = 2;
    const PIXELS_IN_TWELVE_WRITES: usize = 8;

    fn send(
        bus: &mut impl WriteOnlyDataCommand,
        pixels: impl Iterator<Item = Rgb888>,
    ) -> Result<(), DisplayError> {
        let mut bytes = bytes(pixels);
        // An odd pixel is stored at its second write, whose spare half is then ignored.
        let mut words = core::iter::from_fn(|| {
            Some(u16::from_be_bytes([bytes.next()?, bytes.next().unwrap_or(0)]))
        });
        bus.send_data(DataFormat::U16BEIter(&mut words))
    }
}
