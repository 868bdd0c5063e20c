//! What a datasheet states about a panel's timing.

use super::Axis;
use crate::units::{Hertz, Picoseconds};

/// One row of a datasheet's table. Only `min` and `max` are limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range<T> {
    /// The least allowed.
    pub min: Option<T>,
    /// The typical value.
    pub typ: Option<T>,
    /// The most allowed.
    pub max: Option<T>,
}

impl<T> Default for Range<T> {
    fn default() -> Self {
        Self { min: None, typ: None, max: None }
    }
}

impl<T> Range<T> {
    /// The row with each of its values converted.
    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> Range<U> {
        let [min, typ, max] = [self.min, self.typ, self.max].map(|value| value.map(&convert));
        Range { min, typ, max }
    }
}

impl<T: PartialOrd + Copy> Range<T> {
    /// Whether `value` breaks neither limit.
    pub fn allows(&self, value: T) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }

    /// Whether the row has any value.
    pub fn is_stated(&self) -> bool {
        self.min.is_some() || self.typ.is_some() || self.max.is_some()
    }
}

/// Limits on a line, in pixel clocks, or on a frame, in lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AxisLimits {
    /// The whole period.
    pub total: Range<u32>,
    /// The sync pulse.
    pub sync: Range<u32>,
    /// From the end of the sync pulse to the picture.
    pub back: Range<u32>,
    /// From the start of the sync pulse to the picture.
    pub start: Range<u32>,
    /// From the end of the picture to the sync pulse.
    pub front: Range<u32>,
}

impl AxisLimits {
    pub(super) fn in_sync_mode(self, replacing: Self, driven: Axis) -> Self {
        let row = |new: Range<u32>, old| if new.is_stated() { new } else { old };
        let (sync, back) = (row(replacing.sync, self.sync), row(replacing.back, self.back));
        let from_parts = sync.typ.zip(back.typ).map(|(sync, back)| sync.saturating_add(back));
        let own_parts = replacing.sync.is_stated() || replacing.back.is_stated();
        let stated = replacing.start.typ.or(self.start.typ.filter(|_| !own_parts));
        let exact = stated.or(from_parts).or(Some(driven.start()));
        Self {
            total: row(replacing.total, self.total),
            sync,
            back,
            start: Range { min: exact, typ: exact, max: exact },
            front: row(replacing.front, self.front),
        }
    }
}

/// The least time for which a signal is steady around the sampling edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SetupHold {
    /// Before the edge.
    pub setup: Option<Picoseconds>,
    /// After the edge.
    pub hold: Option<Picoseconds>,
}

/// Every stated limit of a panel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// DCLK.
    pub clock: Range<Hertz>,
    /// The share of its period for which DCLK is high.
    pub duty_percent: Range<f64>,
    /// The colour lines.
    pub data: SetupHold,
    /// HS.
    pub hs: SetupHold,
    /// VS.
    pub vs: SetupHold,
    /// DE.
    pub de: SetupHold,
    /// The line.
    pub h: AxisLimits,
    /// The frame.
    pub v: AxisLimits,
    /// The line's period as a time.
    pub line_time: Range<Picoseconds>,
    /// From the leading edge of VS to the nearest leading edge of HS; positive when VS is first.
    pub vs_to_hs_clocks: Range<i32>,
    /// From the leading edge of VS to the next trailing edge of HS.
    pub vs_to_hs_end_clocks: Range<u32>,
    /// Frames a second.
    pub refresh_hz: Range<f64>,
}
