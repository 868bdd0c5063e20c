//! The rows of a datasheet's table, each with the value that is driven.

use serde_json::{Value, json};

use crate::panel::{Axis, AxisLimits, Panel, Range};
use crate::units::Picoseconds;

pub struct Row {
    pub name: String,
    pub unit: &'static str,
    /// `None` for what only a waveform has.
    pub value: Option<f64>,
    pub stated: Range<f64>,
}

/// A number with up to three decimals.
pub fn figure(value: f64) -> String {
    format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Row {
    fn new<T>(
        name: &str,
        unit: &'static str,
        value: Option<f64>,
        stated: Range<T>,
        in_unit: impl Fn(T) -> f64,
    ) -> Self {
        Self { name: name.to_owned(), unit, value, stated: stated.map(in_unit) }
    }

    /// Which limit the value breaks, and that limit.
    pub fn broken(&self) -> Option<(&'static str, f64)> {
        let value = self.value?;
        let below =
            self.stated.min.filter(|&min| value < min).map(|min| ("below the minimum", min));
        below.or(self.stated.max.filter(|&max| value > max).map(|max| ("above the maximum", max)))
    }

    pub fn breach(&self) -> Option<String> {
        let (Self { name, unit, .. }, (side, limit)) = (self, self.broken()?);
        Some(format!("{name} is {} {unit}, {side} of {}", figure(self.value?), figure(limit)))
    }

    pub fn to_json(&self) -> Value {
        let Range { min, typ, max } = self.stated;
        let pass = self.value.map(|_| self.broken().is_none());
        json!({
            "name": self.name, "unit": self.unit, "value": self.value,
            "min": min, "typ": typ, "max": max, "pass": pass,
        })
    }
}

fn axis_rows(letter: char, unit: &'static str, axis: Axis, limits: AxisLimits) -> [Row; 6] {
    [
        ("total", axis.total().into(), limits.total),
        ("sync", axis.sync.into(), limits.sync),
        ("back porch", axis.back.into(), limits.back),
        ("sync to picture", axis.start().into(), limits.start),
        ("active", axis.active.into(), Range::default()),
        ("front porch", axis.front.into(), limits.front),
    ]
    .map(|(part, n, stated)| {
        Row::new(&format!("{letter} {part}"), unit, Some(n), stated, f64::from)
    })
}

pub fn of(panel: &Panel) -> Vec<Row> {
    let (timing, limits) = (&panel.timing, panel.limits_in(panel.default_mode()));
    let hertz = timing.clock.0 as f64;
    let line_time = Some(f64::from(timing.h.total()) * 1e6 / hertz);
    let mut rows = vec![
        Row::new("pixel clock", "MHz", Some(hertz / 1e6), limits.clock, |c| c.0 as f64 / 1e6),
        Row::new("line time", "µs", line_time, limits.line_time, |time| time.0 as f64 / 1e6),
        Row::new("refresh rate", "Hz", Some(timing.refresh_hz()), limits.refresh_hz, f64::from),
    ];
    rows.extend(axis_rows('H', "clocks", timing.h, limits.h));
    rows.extend(axis_rows('V', "lines", timing.v, limits.v));

    let hs_end = Some(timing.h.sync.into());
    let mut if_stated = vec![
        Row::new("VS to HS", "clocks", Some(0.0), limits.vs_to_hs_clocks, f64::from),
        Row::new("VS to end of HS", "clocks", hs_end, limits.vs_to_hs_end_clocks, f64::from),
        Row::new("clock duty", "%", None, limits.duty_percent, f64::from),
    ];
    let signals = [("data", limits.data), ("HS", limits.hs), ("VS", limits.vs), ("DE", limits.de)];
    for (signal, times) in signals {
        for (side, min) in [("setup", times.setup), ("hold", times.hold)] {
            let (name, stated) = (format!("{signal} {side}"), Range { min, ..Range::default() });
            if_stated.push(Row::new(&name, "ns", None, stated, |t: Picoseconds| t.0 as f64 / 1e3));
        }
    }
    if_stated.push(Row::new("backlight PWM", "Hz", None, panel.backlight.pwm, |f| f.0 as f64));
    rows.extend(if_stated.into_iter().filter(|row| row.stated.is_stated()));
    rows
}
