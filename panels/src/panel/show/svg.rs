//! The timing diagram.

use super::{parts, text};
use crate::input::printable;
use crate::panel::{Axis, AxisLimits, Level, Panel, Range};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 60.0;
/// The width of one period. A little of the one before and the one after is drawn too.
const PERIOD: f64 = 780.0;
const LEAD: f64 = 14.0;
const HEADING_HEIGHT: f64 = 96.0;
const CHART_HEIGHT: f64 = 190.0;
const WAVE_HEIGHT: f64 = 22.0;
const COLOURS: [&str; 4] = ["#d55e00", "#e6c44a", "#56b4e9", "#4fb894"];

/// One period of a sync signal and of DE.
struct Chart {
    title: String,
    axis: Axis,
    limits: AxisLimits,
    sync: (&'static str, Level),
    de_active: Level,
}

impl Panel {
    /// The timing diagram as SVG: the line and the frame to scale, with their limits.
    pub fn to_svg(&self) -> String {
        let (timing, limits) = (&self.timing, self.limits_in(self.default_mode()));
        let microseconds = f64::from(timing.h.total()) * 1e6 / timing.clock.0 as f64;
        let (line, frame) = (timing.h.total(), timing.v.total());
        let milliseconds = 1e3 / timing.refresh_hz();
        let charts = [
            Chart {
                title: format!(
                    "Line: {line} clocks{}, {microseconds:.2} µs",
                    range(limits.h.total)
                ),
                axis: timing.h,
                limits: limits.h,
                sync: ("HS", timing.hsync_active),
                de_active: timing.de_active,
            },
            Chart {
                title: format!(
                    "Frame: {frame} lines{}, {milliseconds:.2} ms",
                    range(limits.v.total)
                ),
                axis: timing.v,
                limits: limits.v,
                sync: ("VS", timing.vsync_active),
                de_active: timing.de_active,
            },
        ];
        let height = HEADING_HEIGHT + 2.0 * CHART_HEIGHT;
        let [kind, levels] = text::summary(self);
        let mut elements = vec![
            format!(
                r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"##
            ),
            format!("<title>{}</title>", escaped(&self.name)),
            rectangle(0.0, 0.0, WIDTH, height, "#ffffff"),
            label(LEFT, 30.0, r#" font-size="18" font-weight="bold""#, &self.name),
            label(LEFT, 52.0, "", &kind),
            label(LEFT, 70.0, "", &levels),
        ];
        elements.extend(charts[0].elements(HEADING_HEIGHT));
        elements.extend(charts[1].elements(HEADING_HEIGHT + CHART_HEIGHT));
        elements.join("\n") + "\n</svg>\n"
    }
}

impl Chart {
    fn x(&self, count: u32) -> f64 {
        LEFT + LEAD + PERIOD * f64::from(count) / f64::from(self.axis.total())
    }

    fn elements(&self, top: f64) -> Vec<String> {
        let (axis, limits) = (self.axis, self.limits);
        let mut elements = vec![label(LEFT, top + 14.0, r#" font-weight="bold""#, &self.title)];
        let parts = parts(axis);
        let stated = [limits.sync, limits.back, Range::default(), limits.front];
        for (index, (name, length, start)) in parts.into_iter().enumerate() {
            let end = parts.get(index + 1).map_or(axis.total(), |next| next.2);
            let (left, colour) = (self.x(start), COLOURS[index]);
            elements.push(rectangle(left, top + 104.0, self.x(end) - left, 16.0, colour));
            let key_left = LEFT + LEAD + PERIOD / 4.0 * index as f64;
            elements.push(rectangle(key_left, top + 133.0, 12.0, 12.0, colour));
            let text = format!("{name} {length}{}", range(stated[index]));
            elements.push(label(key_left + 18.0, top + 144.0, "", &text));
        }
        let start = format!("sync to picture {}{}", axis.start(), range(limits.start));
        elements.push(label(LEFT + LEAD + 18.0, top + 163.0, "", &start));
        elements.extend(self.wave(top + 30.0, self.sync, 0..axis.sync));
        let picture = axis.start()..axis.start() + axis.active;
        elements.extend(self.wave(top + 68.0, ("DE", self.de_active), picture));
        elements
    }

    fn wave(
        &self,
        top: f64,
        (name, level): (&str, Level),
        on: std::ops::Range<u32>,
    ) -> [String; 2] {
        let y = |level| if level == Level::High { top } else { top + WAVE_HEIGHT };
        let (active, idle) = (y(level), y(level.opposite()));
        let (first, last) = (LEFT, LEFT + PERIOD + 2.0 * LEAD);
        // The pulse of this period and of its neighbours, as far as each is in view.
        let pulses = [-PERIOD, 0.0, PERIOD].map(|by| (self.x(on.start) + by, self.x(on.end) + by));
        let mut path = format!("M{first} {idle}");
        for (from, to) in
            pulses.into_iter().filter(|&(from, to)| from < to && to > first && from < last)
        {
            if from <= first {
                path = format!("M{first} {active}");
            } else {
                path += &format!(" H{from:.2} V{active}");
            }
            if to < last {
                path += &format!(" H{to:.2} V{idle}");
            }
        }
        [
            label(LEFT - 34.0, top + 16.0, "", name),
            format!(
                r##"<path d="{path} H{last}" fill="none" stroke="#1a1a1a" stroke-width="1.5"/>"##
            ),
        ]
    }
}

fn range(stated: Range<u32>) -> String {
    match (stated.min, stated.max) {
        (Some(min), Some(max)) if min == max => format!(" (exactly {min})"),
        (Some(min), Some(max)) => format!(" ({min} to {max})"),
        (Some(min), None) => format!(" (at least {min})"),
        (None, Some(max)) => format!(" (at most {max})"),
        (None, None) => String::new(),
    }
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!(r#"<rect x="{x:.2}" y="{y}" width="{width:.2}" height="{height}" fill="{colour}"/>"#)
}

fn label(x: f64, y: f64, style: &str, text: &str) -> String {
    format!(r#"<text x="{x}" y="{y}"{style}>{}</text>"#, escaped(text))
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
