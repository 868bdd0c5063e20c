//! Writes frames to an animated GIF as they come.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use dotclock::input::PendingFile;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, ImageError, Rgba, RgbaImage};

use super::channels;
use crate::Error;
use crate::panel::Frame;

/// Viewers slow down anything shorter.
const SHORTEST_MS: u64 = 20;
/// The last picture stays this long before the animation starts again.
const LAST_MS: u64 = 1000;
/// The colour quantiser's trade of care for time, from 1 to 30. Up to 256 colours are kept exactly.
const QUANTISER_SPEED: i32 = 10;

/// The encoder keeps its writer, so its bytes are fetched through a second handle.
#[derive(Clone, Default)]
struct Encoded(Rc<RefCell<Vec<u8>>>);

impl Write for Encoded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Animation {
    file: PendingFile,
    encoder: GifEncoder<Encoded>,
    encoded: Encoded,
    /// Is written once a different picture tells how long it lasted.
    showing: Option<Frame>,
}

impl Animation {
    pub fn new(path: &Path) -> Result<Self, Error> {
        let encoded = Encoded::default();
        let mut encoder = GifEncoder::new_with_speed(encoded.clone(), QUANTISER_SPEED);
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        Ok(Self { file: PendingFile::new(path)?, encoder, encoded, showing: None })
    }

    pub fn add(&mut self, frame: &Frame) -> Result<(), Error> {
        if self.showing.as_ref().is_some_and(|showing| showing.pixels() == frame.pixels()) {
            return Ok(());
        }
        let Some(shown) = self.showing.replace(frame.clone()) else { return Ok(()) };
        self.write(&shown, (frame.began() - shown.began()).0 / 1_000_000_000)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        if let Some(last) = self.showing.take() {
            self.write(&last, LAST_MS)?;
        }
        // This writes the trailer.
        drop(self.encoder);
        self.file.append(&self.encoded.0.take())?;
        Ok(self.file.commit()?)
    }

    fn write(&mut self, frame: &Frame, milliseconds: u64) -> Result<(), Error> {
        let image = RgbaImage::from_fn(frame.width(), frame.height(), |x, y| {
            let [red, green, blue] = channels(frame.pixel(x, y));
            Rgba([red, green, blue, u8::MAX])
        });
        let milliseconds = milliseconds.max(SHORTEST_MS).try_into().unwrap_or(u32::MAX);
        let delay = Delay::from_numer_denom_ms(milliseconds, 1);
        self.encoder.encode_frame(image::Frame::from_parts(image, 0, 0, delay)).map_err(failed)?;
        Ok(self.file.append(&self.encoded.0.take())?)
    }
}

fn failed(error: ImageError) -> Error {
    Error::Encode(error.to_string())
}
