//! How F0 lays pixels out on the bus.
//!
//! Every format is one bit stream, red first and top bit first, cut into bus words.

use std::fmt;

use dotclock::design::BusWidth;

/// A colour as red, green and blue.
pub(crate) type Colour = [u8; 3];

/// One of the seven layouts of F0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    /// The data lines that carry pixels, from D0 up.
    pub lanes: u32,
    channel_bits: [u32; 3],
}

pub(crate) const RGB565: [u32; 3] = [5, 6, 5];

impl Format {
    /// The layout that this value of F0 selects. 7 is reserved.
    pub fn from_code(code: u8) -> Option<Self> {
        let (lanes, channel_bits) = match code {
            0 => (8, [8; 3]),
            1 => (12, [8; 3]),
            2 => (16, [8; 3]),
            3 => (16, RGB565),
            4 => (18, [6; 3]),
            5 => (24, [8; 3]),
            6 => (9, [6; 3]),
            _ => return None,
        };
        Some(Self { lanes, channel_bits })
    }

    /// The layout with the fewest writes a pixel on a bus, and the value of F0 that selects it.
    pub fn quickest(bus: BusWidth) -> (u8, Self) {
        let (code, channel_bits) = match bus {
            BusWidth::Eight => (0, [8; 3]),
            BusWidth::Sixteen => (3, RGB565),
            BusWidth::TwentyFour => (5, [8; 3]),
        };
        (code, Self { lanes: bus.bits(), channel_bits })
    }

    pub fn pixel_bits(self) -> u32 {
        self.channel_bits.iter().sum()
    }

    fn encode(self, colour: Colour) -> u64 {
        let channels = colour.into_iter().zip(self.channel_bits);
        channels.fold(0, |word, (value, bits)| word << bits | u64::from(value >> (8 - bits)))
    }

    fn decode(self, word: u64) -> Colour {
        let [red, green, blue] = self.channel_bits;
        let channel = |shift: u32, bits: u32| widen(((word >> shift) << (8 - bits)) as u8, bits);
        [channel(green + blue, red), channel(blue, green), channel(0, blue)]
    }

    /// Whether one word may carry parts of two pixels.
    pub fn is_packed(self) -> bool {
        !self.channel_bits.iter().sum::<u32>().is_multiple_of(self.lanes)
    }

    /// The bus words that carry `pixels`, the last one padded with zeros.
    pub fn words(self, pixels: impl IntoIterator<Item = Colour>) -> Vec<u32> {
        let mut stream = BitStream::default();
        let mut words = Vec::new();
        for colour in pixels {
            stream.push(self.encode(colour), self.pixel_bits());
            words.extend(std::iter::from_fn(|| stream.pop(self.lanes)).map(|word| word as u32));
        }
        if stream.length > 0 {
            words.push((stream.bits << (self.lanes - stream.length)) as u32);
        }
        words
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.channel_bits;
        let writes = match (self.pixel_bits() / self.lanes, self.pixel_bits() % self.lanes) {
            (1, 0) => "one write a pixel",
            (2, 0) => "two writes a pixel",
            (3, 0) => "three writes a pixel",
            _ => "three writes for two pixels",
        };
        write!(f, "RGB{red}{green}{blue} on {} lines, {writes}", self.lanes)
    }
}

/// Keeps the top `bits` of `value` and repeats them below, so that white stays white.
pub(crate) fn widen(value: u8, bits: u32) -> u8 {
    let top = value >> (8 - bits) << (8 - bits);
    top | top.checked_shr(bits).unwrap_or(0)
}

/// The bits that are on their way between pixels and bus words.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BitStream {
    bits: u64,
    length: u32,
}

impl BitStream {
    fn push(&mut self, value: u64, length: u32) {
        self.bits = self.bits << length | value & ((1 << length) - 1);
        self.length += length;
    }

    fn pop(&mut self, length: u32) -> Option<u64> {
        self.length = self.length.checked_sub(length)?;
        let value = self.bits >> self.length;
        self.bits &= (1 << self.length) - 1;
        Some(value)
    }

    /// Takes a written word, and gives the pixel that it completes.
    pub fn write(&mut self, format: Format, word: u32) -> Option<Colour> {
        self.push(word.into(), format.lanes);
        self.pop(format.pixel_bits()).map(|pixel| format.decode(pixel))
    }

    /// Gives the next word of a read, and whether it completes a pixel.
    ///
    /// The stream holds what is left of the pixel at the read pointer. `peek(n)` is the pixel `n`
    /// places after the pointer.
    pub fn read(&mut self, format: Format, peek: impl Fn(usize) -> Colour) -> (u32, bool) {
        if self.length == 0 {
            self.push(format.encode(peek(0)), format.pixel_bits());
        }
        let completes = self.length <= format.lanes;
        if self.length < format.lanes {
            self.push(format.encode(peek(1)), format.pixel_bits());
        }
        (self.pop(format.lanes).unwrap_or(0) as u32, completes)
    }

    /// Whether a whole word of an unfinished pixel is waiting. Less is the padding that follows an
    /// odd number of packed pixels.
    pub fn is_mid_pixel(&self, format: Format) -> bool {
        self.length >= format.lanes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PIXELS: [Colour; 2] = [[0x12, 0x34, 0x56], [0xAB, 0xCD, 0xEF]];

    #[test]
    fn each_format_uses_the_lanes_of_the_datasheets_table() {
        let table: [&[u32]; 7] = [
            &[0x12, 0x34, 0x56, 0xAB, 0xCD, 0xEF],
            &[0x123, 0x456, 0xABC, 0xDEF],
            &[0x1234, 0x56AB, 0xCDEF],
            &[0x11AA, 0xAE7D],
            &[0x04355, 0x2ACFB],
            &[0x12_3456, 0xAB_CDEF],
            &[0x021, 0x155, 0x156, 0x0FB],
        ];
        for (code, words) in (0..).zip(table) {
            let format = Format::from_code(code).unwrap();
            assert_eq!(format.words(PIXELS), words, "F0 = {code}");

            let mut stream = BitStream::default();
            let written: Vec<_> = words.iter().filter_map(|&w| stream.write(format, w)).collect();
            assert_eq!(format.words(written), words, "F0 = {code}");
        }
    }

    #[test]
    fn narrow_channels_repeat_their_top_bits() {
        assert_eq!(widen(0b1011_0111, 5), 0b1011_0101);
        assert_eq!(widen(0b1011_0111, 6), 0b1011_0110);
        assert_eq!(widen(0b1011_0111, 8), 0b1011_0111);
    }
}
