//! The raster that a panel is driven with.

use crate::input::ValueError;
use crate::named;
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

    /// An axis from numbers of any size, if a raster can be made of them. `span` is what messages
    /// call it: `line` or `frame`.
    pub(super) fn checked(span: &str, parts: [i64; 4]) -> Result<Self, ValueError> {
        let [active, front, sync, back] = parts;
        let unit = if span == "line" { "clock" } else { "line" };
        let total: i128 = parts.into_iter().map(i128::from).sum();
        let most = Timing::MAX_TOTAL;
        let (fault, remedy) = if active < 1 {
            ("has no picture".to_owned(), "give an active size of 1 or more".to_owned())
        } else if front < 0 || sync < 0 {
            ("has a negative front porch or sync".to_owned(), "give 0 or more".to_owned())
        } else if back < -sync {
            (
                "has its picture before its sync pulse".to_owned(),
                format!("give a back porch of {} or more", -sync),
            )
        } else if total > most.into() {
            (
                format!("is {total} {unit}s long, and the limit is {most}"),
                format!("check that its sizes and porches are in {unit}s"),
            )
        } else if total == active.into() {
            (
                "has no blanking".to_owned(),
                format!("give at least one {unit} of porch or sync, as the panel's datasheet asks"),
            )
        } else if i128::from(sync) >= total {
            ("is all sync pulse".to_owned(), format!("give a sync of less than {total}"))
        } else {
            let (active, front, sync) = (active as u32, front as u32, sync as u32);
            return Ok(Self { active, front, sync, back: back as i32 });
        };
        Err(ValueError::new(format!("the {span} {fault}"), remedy))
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

    /// The pixel clocks that are accepted from a file or an option.
    pub const CLOCKS: std::ops::RangeInclusive<Hertz> = Hertz(100_000)..=Hertz::from_mhz(1_000);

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

    /// Whether a raster can be made of it: a clock in [`Self::CLOCKS`], a picture, at least one
    /// clock and one line of blanking, and totals up to [`Self::MAX_TOTAL`].
    pub fn validate(&self) -> Result<(), ValueError> {
        for (span, axis) in [("line", self.h), ("frame", self.v)] {
            let Axis { active, front, sync, back } = axis;
            Axis::checked(span, [active.into(), front.into(), sync.into(), back.into()])?;
        }
        Self::checked_clock(self.clock).map(drop)
    }

    pub(super) fn checked_clock(clock: Hertz) -> Result<Hertz, ValueError> {
        if Self::CLOCKS.contains(&clock) {
            return Ok(clock);
        }
        Err(ValueError::new(
            format!("{clock} is not a pixel clock"),
            format!("give one from {} to {}", Self::CLOCKS.start(), Self::CLOCKS.end()),
        ))
    }

    /// Frames a second.
    pub fn refresh_hz(&self) -> f64 {
        self.clock.0 as f64 / (f64::from(self.h.total()) * f64::from(self.v.total()))
    }
}

pub(super) fn checked_bits(bits: u32) -> Result<u32, ValueError> {
    match bits {
        18 | 24 => Ok(bits),
        _ => Err(ValueError::new(
            format!("a panel cannot have {bits} colour bits"),
            "give 18 or 24 (18 for a 16-bit panel, leaving out the lowest red and blue)",
        )),
    }
}
