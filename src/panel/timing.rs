//! The raster that a panel is driven with.

use crate::input::named;
use crate::units::Hertz;

/// A logic level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// 0.
    Low,
    /// 1.
    High,
}

/// A clock edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    /// Low to high.
    Rising,
    /// High to low.
    Falling,
}

/// How a panel finds the picture in the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// It follows DE and ignores HS and VS.
    #[default]
    De,
    /// It counts from HS and VS.
    Sync,
}

named!(Level, "level", Low = "low", High = "high");
named!(Edge, "clock edge", Rising = "rising", Falling = "falling");
named!(Mode, "mode", De = "de", Sync = "sync");

impl Level {
    /// The other level.
    pub fn opposite(self) -> Self {
        match self {
            Self::Low => Self::High,
            Self::High => Self::Low,
        }
    }
}

impl Edge {
    /// The other edge.
    pub fn opposite(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
        }
    }
}

/// A line in pixel clocks, or a frame in lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axis {
    /// The picture.
    pub active: u32,
    /// From the end of the picture to the start of the sync pulse.
    pub front: u32,
    /// The sync pulse. 0 means that there is none.
    pub sync: u32,
    /// From the end of the sync pulse to the picture; negative when the picture starts inside it.
    pub back: i32,
}

impl Axis {
    /// From the start of the sync pulse to the picture.
    pub fn start(&self) -> u32 {
        self.sync.saturating_add_signed(self.back)
    }

    /// The whole period.
    pub fn total(&self) -> u32 {
        self.start() + self.active + self.front
    }
}

/// One display mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timing {
    /// DCLK.
    pub clock: Hertz,
    /// The line.
    pub h: Axis,
    /// The frame.
    pub v: Axis,
    /// The level of HS during its pulse.
    pub hsync_active: Level,
    /// The level of VS during its pulse.
    pub vsync_active: Level,
    /// The level of DE during the picture.
    pub de_active: Level,
    /// The edge of DCLK on which the panel samples.
    pub sample_edge: Edge,
}

impl Timing {
    /// The longest line or frame that the raster's counters hold.
    pub const MAX_TOTAL: u32 = 4096;

    /// A mode with the usual levels: syncs low, DE high, sampled on the rising edge.
    pub fn new(clock: Hertz, h: Axis, v: Axis) -> Self {
        Self {
            clock,
            h,
            v,
            hsync_active: Level::Low,
            vsync_active: Level::Low,
            de_active: Level::High,
            sample_edge: Edge::Rising,
        }
    }

    /// Frames a second.
    pub fn refresh_hz(&self) -> f64 {
        self.clock.0 as f64 / (f64::from(self.h.total()) * f64::from(self.v.total()))
    }
}
