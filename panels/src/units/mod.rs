//! Quantities that carry their unit, read and written as datasheets write them.
//!
//! ```
//! use dotclock_panels::units::{Hertz, Picoseconds};
//!
//! assert_eq!("25,175 MHz".parse(), Ok(Hertz(25_175_000)));
//! assert_eq!(Picoseconds(22_910_000).to_string(), "22.91 µs");
//! ```

mod text;

/// A frequency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hertz(pub u64);

/// A length of time, or a time since the start of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Picoseconds(pub u64);

const PICOSECONDS_PER_SECOND: u128 = 1_000_000_000_000;

impl Hertz {
    /// A whole number of megahertz.
    pub const fn from_mhz(megahertz: u64) -> Self {
        Self(megahertz * 1_000_000)
    }

    /// One period, to the nearest picosecond. That of 0 Hz is taken as one second.
    pub fn period(self) -> Picoseconds {
        let hertz = u128::from(self.0.max(1));
        Picoseconds(((PICOSECONDS_PER_SECOND + hertz / 2) / hertz) as u64)
    }

    /// The fewest whole clocks that last at least `time`.
    pub fn clocks_covering(self, time: Picoseconds) -> u64 {
        (u128::from(self.0) * u128::from(time.0)).div_ceil(PICOSECONDS_PER_SECOND) as u64
    }

    /// The most whole clocks that last at most `time`.
    pub fn clocks_within(self, time: Picoseconds) -> u64 {
        (u128::from(self.0) * u128::from(time.0) / PICOSECONDS_PER_SECOND) as u64
    }
}

impl Picoseconds {
    /// A whole number of nanoseconds.
    pub const fn from_ns(nanoseconds: u64) -> Self {
        Self(nanoseconds * 1_000)
    }

    /// A whole number of microseconds.
    pub const fn from_us(microseconds: u64) -> Self {
        Self(microseconds * 1_000_000)
    }

    /// A whole number of milliseconds.
    pub const fn from_ms(milliseconds: u64) -> Self {
        Self(milliseconds * 1_000_000_000)
    }
}

impl std::ops::Add for Picoseconds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl std::ops::Sub for Picoseconds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}
