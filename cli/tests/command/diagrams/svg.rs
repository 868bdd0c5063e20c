//! Draws some pins over a stretch of time.

use std::ops::Range;

use super::waves::Wave;

const WIDTH: f64 = 860.0;
/// The labels are to the left of this.
const LEFT: f64 = 110.0;
const RIGHT: f64 = WIDTH - 10.0;
const ROW_PITCH: f64 = 32.0;
const SWING: f64 = 18.0;
const LETTER_WIDTH: f64 = 6.7;
/// Changes closer than this are drawn as a band.
const FINEST: f64 = 2.0;

pub struct Diagram {
    time: Range<u64>,
    /// The top of the next row.
    y: f64,
    body: String,
}

impl Diagram {
    pub fn new(time: Range<u64>) -> Self {
        Self { time, y: 12.0, body: String::new() }
    }

    fn x(&self, time: u64) -> f64 {
        let Range { start, end } = self.time;
        LEFT + (RIGHT - LEFT) * (time.clamp(start, end) - start) as f64 / (end - start) as f64
    }

    fn text(&mut self, x: f64, y: f64, anchor: &str, text: &str) {
        self.body += &format!("<text x='{x:.1}' y='{y}' text-anchor='{anchor}'>{text}</text>\n");
    }

    fn path(&mut self, class: &str, data: &str) {
        if !data.is_empty() {
            self.body += &format!("<path class='{class}' d='{data}'/>\n");
        }
    }

    /// The stretches of `wave` as left, right and value. One without a value changes too fast to draw.
    fn stretches(&self, wave: &Wave) -> Vec<(f64, f64, Option<Option<u64>>)> {
        let ends = wave.steps.iter().skip(1).map(|step| step.0).chain([u64::MAX]);
        let places = wave.steps.iter().zip(ends).map(|(it, end)| (self.x(it.0), self.x(end), it.1));
        let mut stretches: Vec<(f64, f64, _)> = Vec::new();
        for (left, right, value) in places.filter(|(left, right, _)| left < right) {
            let value = (right - left >= FINEST).then_some(value);
            match stretches.last_mut() {
                Some(last) if last.2 == value => last.1 = right,
                _ => stretches.push((left, right, value)),
            }
        }
        stretches
    }

    pub fn pin(mut self, label: &str, wave: &Wave) -> Self {
        let (top, middle, bottom) = (self.y, self.y + SWING / 2.0, self.y + SWING);
        let (mut line, mut bands) = (String::new(), String::new());
        for (left, right, value) in self.stretches(wave) {
            let outline = format!("M{left:.1} {top}H{right:.1}V{bottom}H{left:.1}Z");
            match value {
                None => bands += &outline,
                Some(None) => line += &format!("M{left:.1} {middle}H{right:.1}"),
                Some(Some(value)) if wave.bits > 1 => {
                    line += &outline;
                    let digits = format!("{value:00$X}", wave.bits.div_ceil(4));
                    if right - left > LETTER_WIDTH * digits.len() as f64 + 2.0 {
                        self.text((left + right) / 2.0, bottom - 5.0, "middle", &digits);
                    }
                }
                Some(Some(level)) => {
                    let y = if level == 0 { bottom } else { top };
                    let pen = if line.is_empty() { 'M' } else { 'L' };
                    line += &format!("{pen}{left:.1} {y}H{right:.1}");
                }
            }
        }
        self.path("pin", &line);
        self.path("band", &bands);
        self.text(LEFT - 8.0, bottom - 5.0, "end", label);
        self.y += ROW_PITCH;
        self
    }

    /// Names some stretches of time, in a row below the pins.
    pub fn spans(mut self, spans: &[(Range<u64>, String)]) -> Self {
        let y = self.y;
        for (time, name) in spans {
            let (left, right) = (self.x(time.start), self.x(time.end));
            self.path("guide", &format!("M{left:.1} 6V{y}M{right:.1} 6V{y}"));
            self.path("span", &format!("M{left:.1} {}v8m0 -4H{right:.1}m0 -4v8", y - 4.0));
            self.text((left + right) / 2.0, y + 16.0, "middle", name);
        }
        self.y += ROW_PITCH;
        self
    }

    pub fn finish(self) -> String {
        let Self { y: height, body, .. } = self;
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
             viewBox='0 0 {WIDTH} {height}' font-family='monospace' font-size='11'>\n\
             <style>path {{ fill: none }} .pin {{ stroke: #1F4E8C; stroke-width: 1.3 }} \
             .band {{ stroke: #1F4E8C; fill: #BCD0EA }} .span {{ stroke: #B3450C }} \
             .guide {{ stroke: #B3450C; stroke-dasharray: 2 3; opacity: 0.5 }}</style>\n\
             <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
        )
    }
}
