//! Measures a raster from the edges of HS, VS and DE, as the sampling edge of DCLK finds them.
//!
//! A count is only taken between two edges that were both seen, so a waveform may start anywhere.
//! Generators disagree on where in a line VS changes; here it belongs to the line whose picture has
//! its middle next after it.

use dotclock::panel::{AxisLimits, Limits, Range, Timing};
use dotclock::units::Picoseconds;

use super::gauge::{Gauge, PICOSECONDS_PER_SECOND, Place};
use super::setup::Controls;

/// A sampling edge: how many came before it, and when.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tick {
    pub count: i64,
    pub time: Picoseconds,
}

#[derive(Clone)]
pub(super) struct AxisGauges {
    pub total: Gauge,
    pub sync: Gauge,
    pub back: Gauge,
    pub start: Gauge,
    pub active: Gauge,
    pub front: Gauge,
}

impl AxisGauges {
    fn new(limits: &AxisLimits, active: u32) -> Self {
        let size = Some(active);
        Self {
            total: Gauge::of_counts(limits.total),
            sync: Gauge::of_counts(limits.sync),
            back: Gauge::of_counts(limits.back),
            start: Gauge::of_counts(limits.start),
            active: Gauge::of_counts(Range { min: size, typ: size, max: size }),
            front: Gauge::of_counts(limits.front),
        }
    }
}

#[derive(Clone)]
pub(super) struct Gauges {
    pub h: AxisGauges,
    pub v: AxisGauges,
    pub line_time: Gauge,
    pub refresh: Gauge,
    pub vs_to_hs: Gauge,
    pub vs_to_hs_end: Gauge,
}

impl Gauges {
    pub fn new(limits: &Limits, timing: &Timing) -> Self {
        Self {
            h: AxisGauges::new(&limits.h, timing.h.active),
            v: AxisGauges::new(&limits.v, timing.v.active),
            line_time: Gauge::of_times(limits.line_time),
            refresh: Gauge::new(limits.refresh_hz, f64::from),
            vs_to_hs: Gauge::new(limits.vs_to_hs_clocks, f64::from),
            vs_to_hs_end: Gauge::of_counts(limits.vs_to_hs_end_clocks),
        }
    }
}

/// What a panel takes for granted before it has measured anything.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub line_clocks: i64,
    pub rows: u32,
    /// DE does not pause between frames, so rows have to be counted.
    pub no_vertical_gap: bool,
}

/// What an edge means for the picture that DE marks out. One may end as the next begins.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Framing {
    pub picture_ends: bool,
    pub picture_begins: bool,
}

/// The latest sync pulse of an axis, and the distances from it that are known so far.
#[derive(Clone, Copy, Default)]
struct Pulse {
    lead: Option<Tick>,
    width: Option<i64>,
    to_picture: Option<i64>,
}

#[derive(Clone, Copy)]
struct Picture {
    first: Tick,
    rows: u32,
    /// Something marked the end of a frame before it, so its first row is the top one.
    from_the_top: bool,
    ended: bool,
}

/// The edges that later ones are measured from.
#[derive(Clone, Default)]
struct Marks {
    hs: Pulse,
    vs: Pulse,
    de_rise: Option<Tick>,
    /// The fall of DE that awaits the next HS.
    front_from: Option<i64>,
    /// The middle of the last row, while it awaits the next VS.
    row_middle: Option<i64>,
    picture: Option<Picture>,
    /// The lead of VS while it awaits a lead of HS, and its distance from the one before.
    offset_from: Option<(i64, i64)>,
    /// The lead of VS while it awaits the end of HS.
    end_from: Option<i64>,
    /// The length of a line: the first seen, or the last seen twice running.
    line: Option<i64>,
    last_line: Option<i64>,
    /// The last distance between two rises of DE, if it was taken for the gap between frames.
    last_gap: Option<i64>,
}

#[derive(Clone)]
pub(super) struct Meter {
    pub gauges: Gauges,
    shape: Shape,
    marks: Marks,
    levels: Option<Controls>,
    de_idle_since: i64,
    /// Which pins have had a leading edge.
    pub pulsed: Controls,
    frame: u64,
    line: u64,
    line_began: i64,
}

impl Meter {
    pub fn new(gauges: Gauges, shape: Shape) -> Self {
        Self {
            gauges,
            shape,
            marks: Marks::default(),
            levels: None,
            de_idle_since: 0,
            pulsed: Controls::default(),
            frame: 0,
            line: 0,
            line_began: 0,
        }
    }

    /// Measures nothing from an edge seen so far. `levels` are those that the next edge changes.
    pub fn break_off(&mut self, shape: Shape, levels: Option<Controls>) {
        (self.shape, self.levels, self.marks) = (shape, levels, Marks::default());
    }

    #[inline]
    pub fn place(&self, tick: Tick) -> Place {
        let clock = (tick.count - self.line_began) as u64;
        Place { time: tick.time, frame: self.frame, line: self.line, clock }
    }

    /// The column and row of the pixel at `count`, while DE is active in a picture.
    #[inline]
    pub fn pixel(&self, count: i64) -> Option<(u64, u64)> {
        let (rise, picture) = (self.marks.de_rise?, self.marks.picture?);
        Some(((count - rise.count) as u64, u64::from(picture.rows - 1)))
    }

    /// Whether a picture has all its rows, and only waits to be ended.
    pub fn picture_is_full(&self) -> bool {
        let between_rows = self.levels.is_some_and(|levels| !levels.de);
        between_rows && self.marks.picture.is_some_and(|p| !p.ended && p.rows >= self.shape.rows)
    }

    /// Takes the levels at a sampling edge. Those at which nothing changed may be left out.
    pub fn step(&mut self, tick: Tick, now: Controls) -> Framing {
        let mut framing = Framing::default();
        let Some(was) = self.levels.replace(now) else {
            self.de_idle_since = tick.count;
            return framing;
        };
        if was.de && !now.de {
            self.de_falls(tick);
        }
        if !was.hs && now.hs {
            self.hs_leads(tick);
        }
        if !was.vs && now.vs {
            framing.picture_ends = self.vs_leads(tick, was.de && now.de);
        }
        if was.hs && !now.hs {
            self.hs_trails(tick);
        }
        if was.vs && !now.vs {
            self.marks.vs.width = self.marks.vs.lead.map(|lead| tick.count - lead.count);
        }
        if !was.de && now.de {
            self.de_rises(tick, &mut framing);
        }
        self.measure_from_pulses(self.place(tick));
        framing
    }

    /// Ends the picture, if there is one, and tells whether it began at its top.
    pub fn end_picture(&mut self, tick: Tick) -> bool {
        let place = self.place(tick);
        let Some(picture) = &mut self.marks.picture else { return false };
        picture.from_the_top |= picture.rows == self.shape.rows;
        if picture.from_the_top {
            self.gauges.v.active.record(picture.rows.into(), place);
        }
        !std::mem::replace(&mut picture.ended, true) && picture.from_the_top
    }

    fn hs_leads(&mut self, tick: Tick) {
        let place = self.place(tick);
        if let Some(last) = self.marks.hs.lead {
            self.line_passed(last, tick);
        }
        if let Some(fall) = self.marks.front_from.take() {
            self.gauges.h.front.record((tick.count - fall) as f64, place);
        }
        if let Some((vs, after_last)) = self.marks.offset_from.take() {
            let before_next = tick.count - vs;
            let nearest = if after_last <= before_next { -after_last } else { before_next };
            self.gauges.vs_to_hs.record(nearest as f64, place);
        }
        self.marks.hs = Pulse { lead: Some(tick), ..Pulse::default() };
        self.pulsed.hs = true;
        (self.line, self.line_began) = (self.line + 1, tick.count);
    }

    fn hs_trails(&mut self, tick: Tick) {
        self.marks.hs.width = self.marks.hs.lead.map(|lead| tick.count - lead.count);
        if let Some(vs) = self.marks.end_from.take() {
            self.gauges.vs_to_hs_end.record((tick.count - vs) as f64, self.place(tick));
        }
    }

    fn vs_leads(&mut self, tick: Tick, inside_a_row: bool) -> bool {
        let place = self.place(tick);
        // A picture of one row may have ended on this very edge.
        self.measure_from_pulses(place);
        let full = self.marks.picture.is_some_and(|picture| picture.rows >= self.shape.rows);
        let picture_over = !inside_a_row && (full || self.in_vertical_gap(tick));
        let picture_ends = picture_over && self.end_picture(tick);
        if let Some(last) = self.marks.vs.lead {
            self.frame_passed(last, tick);
        }
        if let (Some(middle), Some(line), true) =
            (self.marks.row_middle.take(), self.marks.line, picture_over)
        {
            self.gauges.v.front.record(((tick.count - middle - 1) / line) as f64, place);
        }
        self.marks.offset_from = self.marks.hs.lead.map(|hs| (tick.count, tick.count - hs.count));
        self.marks.end_from = Some(tick.count);
        self.marks.vs = Pulse { lead: Some(tick), ..Pulse::default() };
        self.pulsed.vs = true;
        (self.frame, self.line) = (self.frame + 1, 0);
        picture_ends
    }

    fn de_rises(&mut self, tick: Tick, framing: &mut Framing) {
        if !self.pulsed.hs {
            (self.line, self.line_began) = (self.line + 1, tick.count);
        }
        self.pulsed.de = true;
        let last_rise = self.marks.de_rise.replace(tick);
        self.marks.hs.to_picture = self.marks.hs.lead.map(|lead| tick.count - lead.count);

        let distance = last_rise.map(|last| tick.count - last.count);
        let mut new_frame = self.in_vertical_gap(tick);
        let last_gap = std::mem::replace(&mut self.marks.last_gap, distance.filter(|_| new_frame));
        if new_frame && self.shape.rows > 1 && last_gap.is_some() && last_gap == distance {
            // Two such gaps running are lines, far longer than the panel's own.
            (self.marks.line, self.marks.picture, new_frame) = (distance, None, false);
        }
        new_frame |= self.shape.no_vertical_gap
            && self.marks.picture.is_some_and(|picture| picture.rows == self.shape.rows);

        if new_frame {
            framing.picture_ends |= self.end_picture(tick);
            framing.picture_begins = true;
            self.begin_picture(tick, last_rise.is_some() || self.marks.vs.lead.is_some());
            return;
        }
        if let Some(last) = last_rise {
            self.line_passed(last, tick);
        }
        if let Some(picture) = &mut self.marks.picture {
            picture.rows = picture.rows.saturating_add(1);
        }
    }

    fn begin_picture(&mut self, tick: Tick, from_the_top: bool) {
        if let Some(last) = self.marks.picture.filter(|last| last.from_the_top) {
            self.frame_passed(last.first, tick);
        }
        self.marks.picture = Some(Picture { first: tick, rows: 1, from_the_top, ended: false });
        if !self.pulsed.vs {
            (self.frame, self.line) = (self.frame + 1, 0);
        }
    }

    fn de_falls(&mut self, tick: Tick) {
        self.de_idle_since = tick.count;
        self.marks.front_from = Some(tick.count);
        let Some(rise) = self.marks.de_rise else { return };
        self.gauges.h.active.record((tick.count - rise.count) as f64, self.place(tick));
        let middle = rise.count.midpoint(tick.count);
        self.marks.row_middle = Some(middle);
        if let (Some(Picture { rows: 1, .. }), Some(vs)) = (self.marks.picture, self.marks.vs.lead)
        {
            self.marks.vs.to_picture = Some(middle - vs.count).filter(|&clocks| clocks >= 0);
        }
    }

    /// Records widths and starts once they are known; a back porch is their difference, since the
    /// picture may start inside the pulse.
    fn measure_from_pulses(&mut self, place: Place) {
        let record = |gauges: &mut AxisGauges, width: Option<f64>, start: Option<f64>| {
            if let Some(width) = width {
                gauges.sync.record(width, place);
            }
            if let Some(start) = start {
                gauges.start.record(start, place);
            }
            if let (Some(width), Some(start)) = (width, start) {
                gauges.back.record(start - width, place);
            }
        };
        let Marks { hs, vs, line, .. } = self.marks;
        record(&mut self.gauges.h, hs.width.map(|n| n as f64), hs.to_picture.map(|n| n as f64));
        if let Some(line) = line {
            let width = vs.width.map(|clocks| clocks as f64 / line as f64);
            record(&mut self.gauges.v, width, vs.to_picture.map(|clocks| (clocks / line) as f64));
        }
    }

    fn in_vertical_gap(&self, tick: Tick) -> bool {
        tick.count - self.de_idle_since >= self.line_clocks()
    }

    fn line_clocks(&self) -> i64 {
        self.marks.line.unwrap_or(self.shape.line_clocks)
    }

    fn line_passed(&mut self, from: Tick, to: Tick) {
        let (clocks, place) = ((to.count - from.count).max(1), self.place(to));
        self.gauges.h.total.record(clocks as f64, place);
        self.gauges.line_time.record((to.time - from.time).0 as f64, place);
        if self.marks.last_line.replace(clocks) == Some(clocks) || self.marks.line.is_none() {
            self.marks.line = Some(clocks);
        }
    }

    fn frame_passed(&mut self, from: Tick, to: Tick) {
        let (lines, place) =
            ((to.count - from.count) as f64 / self.line_clocks() as f64, self.place(to));
        self.gauges.v.total.record(lines.round(), place);
        let period = (to.time - from.time).0.max(1) as f64;
        self.gauges.refresh.record(PICOSECONDS_PER_SECOND / period, place);
    }
}
