//! A 320x240 dashboard of made-up readings, for any `embedded-graphics` target.

use dotclock_host::{Axis, Panel};
use embedded_graphics::framebuffer::{Framebuffer, buffer_size};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::iso_8859_1::{FONT_6X10, FONT_7X13_BOLD, FONT_10X20};
use embedded_graphics::mono_font::{MonoFont, MonoTextStyle};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::pixelcolor::raw::{BigEndian, RawU24};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle, RoundedRectangle};
use embedded_graphics::text::{Alignment, Text};

/// The panel's timing, as `dotclock show hda570c-g` prints it.
pub const HDA570C_G: Panel = Panel::new(
    6_400_000,
    Axis { active: 320, front: 20, sync: 30, back: 38 },
    Axis { active: 240, front: 4, sync: 3, back: 15 },
);

const NIGHT: Rgb888 = Rgb888::new(0x0B, 0x10, 0x20);
const CARD: Rgb888 = Rgb888::new(0x17, 0x20, 0x38);
const TRACK: Rgb888 = Rgb888::new(0x2A, 0x36, 0x56);
const DIM: Rgb888 = Rgb888::new(0x93, 0xA1, 0xC4);
const BRIGHT: Rgb888 = Rgb888::new(0xF2, 0xF5, 0xFC);
const TEAL: Rgb888 = Rgb888::new(0x2D, 0xD4, 0xBF);
const SKY: Rgb888 = Rgb888::new(0x38, 0xA8, 0xF8);
const AMBER: Rgb888 = Rgb888::new(0xFB, 0xBF, 0x24);
const ROSE: Rgb888 = Rgb888::new(0xFB, 0x71, 0x85);

/// The dashboard drawn in memory, row by row.
pub fn in_memory() -> impl Iterator<Item = Rgb888> {
    const BYTES: usize = buffer_size::<Rgb888>(320, 240);
    let mut canvas = Box::new(Framebuffer::<Rgb888, RawU24, BigEndian, 320, 240, BYTES>::new());
    let Ok(()) = draw(&mut *canvas);
    canvas.bounding_box().points().filter_map(move |point| canvas.pixel(point))
}

/// Draws the dashboard.
pub fn draw<D: DrawTarget<Color = Rgb888>>(target: &mut D) -> Result<(), D::Error> {
    target.clear(NIGHT)?;
    text(target, "Greenhouse", (10, 19), &FONT_7X13_BOLD, BRIGHT, Alignment::Left)?;
    text(target, "vents open  14:32", (310, 18), &FONT_6X10, DIM, Alignment::Right)?;
    Circle::new(Point::new(197, 12), 7)
        .into_styled(PrimitiveStyle::with_fill(TEAL))
        .draw(target)?;

    card(target, area(8, 28, 120, 132), "AIR")?;
    gauge(target, area(16, 50, 104, 104), 0.68)?;
    text(target, "24.6°", (70, 106), &FONT_10X20, BRIGHT, Alignment::Center)?;
    text(target, "aim 23°", (68, 148), &FONT_6X10, DIM, Alignment::Center)?;

    card(target, area(136, 28, 176, 132), "SOLAR POWER")?;
    text(target, "412 W", (303, 45), &FONT_7X13_BOLD, AMBER, Alignment::Right)?;
    chart(target, area(145, 54, 158, 86))?;
    for (hour, x) in [("06", 151), ("09", 199), ("12", 247), ("15", 296)] {
        text(target, hour, (x, 152), &FONT_6X10, DIM, Alignment::Center)?;
    }

    let tiles =
        [("HUMIDITY", "63 %", 63, SKY), ("SOIL", "41 %", 41, TEAL), ("TANK", "18 L", 18, ROSE)];
    for ((title, value, percent, colour), x) in tiles.into_iter().zip([8, 112, 216]) {
        card(target, area(x, 168, 96, 64), title)?;
        text(target, value, (x + 9, 207), &FONT_10X20, BRIGHT, Alignment::Left)?;
        rounded(target, area(x + 9, 217, 78, 6), 3, TRACK)?;
        rounded(target, area(x + 9, 217, 78 * percent / 100, 6), 3, colour)?;
    }
    Ok(())
}

fn area(x: i32, y: i32, width: u32, height: u32) -> Rectangle {
    Rectangle::new(Point::new(x, y), Size::new(width, height))
}

fn text<D: DrawTarget<Color = Rgb888>>(
    target: &mut D,
    words: &str,
    at: (i32, i32),
    font: &MonoFont,
    colour: Rgb888,
    alignment: Alignment,
) -> Result<(), D::Error> {
    let style = MonoTextStyle::new(font, colour);
    Text::with_alignment(words, at.into(), style, alignment).draw(target).map(drop)
}

fn rounded<D: DrawTarget<Color = Rgb888>>(
    target: &mut D,
    area: Rectangle,
    radius: u32,
    colour: Rgb888,
) -> Result<(), D::Error> {
    let shape = RoundedRectangle::with_equal_corners(area, Size::new_equal(radius));
    shape.into_styled(PrimitiveStyle::with_fill(colour)).draw(target)
}

fn card<D: DrawTarget<Color = Rgb888>>(
    target: &mut D,
    area: Rectangle,
    title: &str,
) -> Result<(), D::Error> {
    rounded(target, area, 6, CARD)?;
    let at = area.top_left + Point::new(9, 16);
    text(target, title, at.into(), &FONT_6X10, DIM, Alignment::Left)
}

fn mix(from: Rgb888, to: Rgb888, share: f32) -> Rgb888 {
    let channel = |of: fn(&Rgb888) -> u8| {
        let (from, to) = (f32::from(of(&from)), f32::from(of(&to)));
        (from + (to - from) * share.clamp(0.0, 1.0)).round() as u8
    };
    Rgb888::new(channel(Rgb888::r), channel(Rgb888::g), channel(Rgb888::b))
}

/// Fills `area` from a function of each pixel's centre.
fn shade<D: DrawTarget<Color = Rgb888>>(
    target: &mut D,
    area: Rectangle,
    colour_at: impl Fn(f32, f32) -> Rgb888,
) -> Result<(), D::Error> {
    let points = area.points().map(|point| point - area.top_left);
    target.fill_contiguous(&area, points.map(|at| colour_at(at.x as f32 + 0.5, at.y as f32 + 0.5)))
}

/// Three quarters of a ring, with smooth edges, lit up to `level`.
fn gauge<D: DrawTarget<Color = Rgb888>>(
    target: &mut D,
    area: Rectangle,
    level: f32,
) -> Result<(), D::Error> {
    const HALF_WIDTH: f32 = 5.0;
    let (centre, sweep) = (area.size.width as f32 / 2.0, 270_f32.to_radians());
    let radius = centre - HALF_WIDTH - 1.0;
    shade(target, area, |x, y| {
        let (x, y) = (x - centre, centre - y);
        let along = x.atan2(y) / sweep + 0.5;
        let distance_to_arc = |from: f32, to: f32| {
            let (sin, cos) = ((along.clamp(from, to) - 0.5) * sweep).sin_cos();
            (x - radius * sin).hypot(y - radius * cos)
        };
        let track = mix(CARD, TRACK, HALF_WIDTH + 0.5 - distance_to_arc(0.0, 1.0));
        let colour = mix(mix(SKY, TEAL, along * 3.0), AMBER, along * 3.0 - 1.0);
        let lit = mix(track, colour, HALF_WIDTH + 0.5 - distance_to_arc(0.0, level));
        mix(lit, CARD, 3.0 - distance_to_arc(level, level))
    })
}

/// A day's sunshine with passing clouds, over a glow that fades downwards.
fn chart<D: DrawTarget<Color = Rgb888>>(target: &mut D, area: Rectangle) -> Result<(), D::Error> {
    let (width, height) = (area.size.width as f32, area.size.height as f32);
    let curve = |x: f32| {
        let day = x / width;
        let clouds = 0.86 + 0.08 * (day * 21.0).sin() + 0.05 * (day * 37.0 + 1.0).sin();
        height * (0.95 - 0.92 * (day * 2.2).sin().powi(2) * clouds)
    };
    shade(target, area, |x, y| {
        let below = y - curve(x);
        let slope = curve(x + 0.5) - curve(x - 0.5);
        let ground = if y as u32 % 21 == 1 { TRACK } else { CARD };
        let glow = mix(ground, AMBER, below.clamp(0.0, 1.0) * 0.42 * (1.0 - y / height));
        mix(glow, AMBER, 1.5 - below.abs() / slope.hypot(1.0))
    })
}
