//! What to build.

use dotclock_panels::named;

use crate::memory::{Sdram, Sram};
use crate::panel::{Mode, Panel};
use crate::units::Hertz;

/// Everything that decides a design's gateware.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// The panel. Its `timing.clock` is the pixel clock that the design will really get.
    pub panel: Panel,
    /// How the panel finds the picture.
    pub mode: Mode,
    /// Which design.
    pub design: Design,
    /// The frequency of `clk_sys`.
    pub system_clock: Hertz,
    /// Whether the power-up waits are real.
    pub start_up: StartUp,
    /// The widths of `lcd_r`, `lcd_g` and `lcd_b`, which carry each channel's top bits.
    pub colour_pins: [u32; 3],
}

/// The length of the power-up waits: the only way in which a simulation may differ from an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartUp {
    /// As the panel file has them.
    Real,
    /// A few clocks each, in the same order.
    Shortened,
}

/// A design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Design {
    /// The raster alone: HS, VS, DE and the pixel's position.
    Timing {
        /// It has a synchronous, active-high `reset`.
        reset: bool,
    },
    /// Test patterns on the panel's pins.
    Pattern {
        /// The pattern at power-up.
        first: Pattern,
    },
    /// The panel's pins, fed from a line port that is itself on the design's ports.
    Scanout,
    /// The SSD1963-compatible controller.
    Controller(Controller),
}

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

/// The controller's options.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Controller {
    /// The host's data bus.
    pub bus: BusWidth,
    /// Where the picture is kept.
    pub store: Store,
    /// The bits of a stored pixel.
    pub depth: Depth,
    /// The pins keep the panel's timing, whatever the host writes to B0, B4 and B6.
    pub lock_timing: bool,
    /// The backlight is on until the host sends BE.
    pub backlight_on: bool,
}

/// The width of the i80 data bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BusWidth {
    /// D0 to D7.
    Eight,
    /// D0 to D15.
    Sixteen,
    /// D0 to D23.
    TwentyFour,
}

impl BusWidth {
    /// The number of data lines.
    pub fn bits(self) -> u32 {
        match self {
            Self::Eight => 8,
            Self::Sixteen => 16,
            Self::TwentyFour => 24,
        }
    }

    /// The writes that a pixel takes in the bus's quickest format.
    pub fn writes_per_pixel(self) -> u32 {
        if self == Self::Eight { 3 } else { 1 }
    }
}

/// The bits of a stored pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Depth {
    /// RGB565, in one word of RAM.
    Sixteen,
    /// RGB888, in two.
    TwentyFour,
}

impl Depth {
    /// 16 or 24.
    pub fn bits(self) -> u32 {
        self.channel_bits().iter().sum()
    }

    /// The bits of red, green and blue.
    pub fn channel_bits(self) -> [u32; 3] {
        match self {
            Self::Sixteen => [5, 6, 5],
            Self::TwentyFour => [8; 3],
        }
    }

    pub(crate) fn words(self) -> u32 {
        self.bits().div_ceil(16)
    }
}

/// Where the controller keeps the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Store {
    /// In asynchronous SRAM.
    Sram(Sram),
    /// In SDRAM.
    Sdram(Sdram),
    /// Nowhere: the host sends every frame.
    Stream,
}

impl Store {
    /// A 10 ns SRAM that holds the panel's picture twice over at either depth, and no smaller
    /// than the common 256K x 16.
    pub fn sram_for(panel: &Panel) -> Self {
        let words = 4 * u64::from(panel.timing.h.active) * u64::from(panel.timing.v.active);
        let address_bits = words.next_power_of_two().ilog2();
        Self::Sram(Sram::ten_nanosecond(
            address_bits.clamp(18, crate::store::MAX_SRAM_ADDRESS_BITS),
        ))
    }

    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sram(_) => "sram",
            Self::Sdram(_) => "sdram",
            Self::Stream => "stream",
        }
    }
}

impl Spec {
    /// The design with the panel's default mode and all its colour pins, real power-up waits, and
    /// the system clock that a board with a 100 MHz oscillator would give it.
    pub fn new(panel: Panel, design: Design) -> Self {
        const OSCILLATOR: Hertz = Hertz::from_mhz(100);
        let mut spec = Self {
            mode: panel.default_mode(),
            colour_pins: [panel.bits / 3; 3],
            panel,
            design,
            system_clock: OSCILLATOR,
            start_up: StartUp::Real,
        };
        spec.system_clock = match design {
            Design::Timing { .. } => spec.panel.timing.clock,
            Design::Controller(Controller { store: Store::Sdram(_), .. }) => Hertz::from_mhz(80),
            Design::Controller(_) => OSCILLATOR,
            Design::Pattern { .. } | Design::Scanout => {
                let least = spec.min_fill_clock();
                OSCILLATOR.0.checked_div(OSCILLATOR.0 / least.0.max(1)).map_or(least, Hertz)
            }
        };
        spec
    }

    /// The bits of red, green and blue that the line buffer holds.
    pub(crate) fn stored_bits(&self) -> [u32; 3] {
        match self.design {
            Design::Controller(controller) => controller.depth.channel_bits(),
            _ => self.colour_pins,
        }
    }
}
