//! Sync mode: the panel counts from HS and VS to find the picture, whatever DE does.

use dotclock::panel::{Limits, Timing};

use super::gauge::{Gauge, Place};
use super::meter::{AxisGauges, Gauges};
use super::setup::Controls;

/// One axis of the picture's place, and of the box around all colour seen in this frame.
#[derive(Clone, Copy)]
struct Span {
    start: i64,
    size: i64,
    lit: Option<(i64, i64)>,
}

impl Span {
    #[inline]
    fn inside(&self, count: i64) -> Option<u64> {
        (self.start..self.start + self.size).contains(&count).then(|| (count - self.start) as u64)
    }

    #[inline]
    fn light(&mut self, count: i64) {
        let (first, last) = self.lit.unwrap_or((count, count));
        self.lit = Some((first.min(count), last.max(count)));
    }

    /// Colour gives the picture's place only where it reaches both edges, or spills over one. If
    /// it is wider than the picture, the generator does not blank it, and it tells nothing.
    fn measure(&mut self, gauges: &mut AxisGauges, place: Place) {
        let Some((first, last)) = self.lit.take() else { return };
        let (lit, spill) = (last - first + 1, last + 1 - (self.start + self.size));
        if lit == self.size {
            let steady = |gauge: &Gauge| gauge.extremes().filter(|(a, b)| a == b).map(|(a, _)| a);
            gauges.start.record(first as f64, place);
            gauges.active.record(lit as f64, place);
            if let Some(sync) = steady(&gauges.sync) {
                gauges.back.record(first as f64 - sync, place);
            }
            if let Some(total) = steady(&gauges.total) {
                gauges.front.record(total - (last + 1) as f64, place);
            }
        } else if lit < self.size && first < self.start {
            gauges.start.record(first as f64, place);
        } else if lit < self.size && spill > 0 {
            gauges.start.record((self.start + spill) as f64, place);
        }
    }
}

pub(super) struct SyncCounter {
    h: Span,
    v: Span,
    column: Option<i64>,
    line: Option<i64>,
}

impl SyncCounter {
    /// `limits` are those of sync mode, in which the distances to the picture are exact.
    pub fn new(limits: &Limits, timing: &Timing) -> Self {
        let span = |start: Option<u32>, size: u32| Span {
            start: start.unwrap_or(0).into(),
            size: size.into(),
            lit: None,
        };
        Self {
            h: span(limits.h.start.typ, timing.h.active),
            v: span(limits.v.start.typ, timing.v.active),
            column: None,
            line: None,
        }
    }

    pub fn break_off(&mut self) {
        (self.column, self.line, self.h.lit, self.v.lit) = (None, None, None, None);
    }

    /// Whether the count has passed the picture's last row.
    pub fn picture_is_full(&self) -> bool {
        self.line.is_some_and(|line| line >= self.v.start + self.v.size)
    }

    /// Takes every sample, and returns its column and row if it is in the picture.
    #[inline]
    pub fn step(&mut self, was: Controls, now: Controls, rgb: u32) -> Option<(u64, u64)> {
        if now.hs && !was.hs {
            (self.column, self.line) = (Some(0), self.line.map(|line| line + 1));
        } else {
            self.column = self.column.map(|column| column + 1);
        }
        if now.vs && !was.vs {
            let middle = self.h.start + self.h.size / 2;
            self.line =
                Some(if self.column.is_some_and(|column| column <= middle) { 0 } else { -1 });
        }
        let (column, line) = (self.column?, self.line?);
        if rgb != 0 {
            self.h.light(column);
            self.v.light(line);
        }
        Some((self.h.inside(column)?, self.v.inside(line)?))
    }

    /// With no DE to go by, measures the frame that has ended by where it had colour.
    pub fn measure_by_colour(&mut self, gauges: &mut Gauges, place: Place) {
        self.h.measure(&mut gauges.h, place);
        self.v.measure(&mut gauges.v, place);
    }
}
