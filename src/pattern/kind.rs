//! The test patterns that there are.

use dotclock_panels::named;

/// A test pattern. The button steps through them in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// A white border one pixel wide, around corners that are red, green, blue and yellow in
    /// reading order: it shows any shift or flip.
    #[default]
    Card,
    /// White, yellow, cyan, green, magenta, red, blue and black bars.
    Bars,
    /// Ramps of red, green, blue and grey.
    Ramps,
    /// A stripe for each colour pin, from red's top bit to blue's lowest, with only that pin high.
    Walk,
    /// Squares of 16 pixels above, and below of one pixel, which switches every pin on every clock.
    Checker,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: &[Self] = &[Self::Card, Self::Bars, Self::Ramps, Self::Walk, Self::Checker];
}

named!(
    Pattern,
    "pattern",
    Card = "card",
    Bars = "bars",
    Ramps = "ramps",
    Walk = "walk",
    Checker = "checker"
);
