//! Picture files, in and out.

mod album;
mod gif;

pub(crate) use album::Album;
pub use album::Recording;

use std::path::Path;

use dotclock::input::{InputError, save};
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ExtendedColorType, ImageEncoder, ImageError, ImageReader, imageops};

use crate::Error;
use crate::panel::Frame;

/// A picture to show on a panel.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    pixels: Vec<u32>,
}

impl Picture {
    /// `colour(x, y)` gives each pixel as 0xRRGGBB.
    pub fn from_fn(width: u32, height: u32, mut colour: impl FnMut(u32, u32) -> u32) -> Self {
        let positions = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        Self { width, height, pixels: positions.map(|(x, y)| colour(x, y) & 0xFF_FFFF).collect() }
    }

    /// Reads a PNG, JPEG, BMP or GIF, told by its content. What is transparent becomes black.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let decode = || -> Result<DynamicImage, ImageError> {
            ImageReader::open(path)?.with_guessed_format()?.decode()
        };
        let image = decode().map_err(|error| {
            InputError::new(format!("cannot read the picture {}: {error}", path.display()))
                .remedy("give a PNG, JPEG, BMP or GIF file")
        })?;
        let image = image.into_rgba8();
        Ok(Self::from_fn(image.width(), image.height(), |x, y| {
            let [red, green, blue, alpha] = image.get_pixel(x, y).0.map(u32::from);
            [red, green, blue]
                .iter()
                .fold(0, |rgb, level| (rgb << 8) | ((level * alpha + 127) / 255))
        }))
    }

    /// Columns and rows.
    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    /// Every pixel as 0xRRGGBB, row by row.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    /// The picture in the middle of a black one of this size. It is shrunk only if it must be.
    #[must_use]
    pub fn fitted(&self, width: u32, height: u32) -> Self {
        let mut image = image::RgbImage::from_fn(self.width, self.height, |x, y| {
            image::Rgb(channels(self.pixels[y as usize * self.width as usize + x as usize]))
        });
        if self.width > width || self.height > height {
            image = DynamicImage::from(image).resize(width, height, imageops::Triangle).into_rgb8();
        }
        let left = width.saturating_sub(image.width()) / 2;
        let top = height.saturating_sub(image.height()) / 2;
        Self::from_fn(width, height, |x, y| {
            let pixel = image.get_pixel_checked(x.wrapping_sub(left), y.wrapping_sub(top));
            pixel.map_or(0, |&image::Rgb([red, green, blue])| {
                u32::from_be_bytes([0, red, green, blue])
            })
        })
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "picture of {}x{}", self.width, self.height)
    }
}

impl Frame {
    /// Writes the picture as a PNG, whatever the file is called.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(save(path, self.png()?)?)
    }

    fn png(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; 3 * self.pixels().len()];
        for (bytes, &pixel) in bytes.chunks_exact_mut(3).zip(self.pixels()) {
            bytes.copy_from_slice(&channels(pixel));
        }
        let mut png = Vec::new();
        PngEncoder::new(&mut png)
            .write_image(&bytes, self.width(), self.height(), ExtendedColorType::Rgb8)
            .map_err(|error| Error::Encode(error.to_string()))?;
        Ok(png)
    }
}

fn channels(pixel: u32) -> [u8; 3] {
    let [_, red, green, blue] = pixel.to_be_bytes();
    [red, green, blue]
}
