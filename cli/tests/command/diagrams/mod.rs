//! The manual's timing diagrams are drawn from simulated pins, and must be up to date.
//!
//! With `UPDATE_DIAGRAMS=1` these tests write them again.

mod svg;
mod waves;

use std::ops::Range;

use dotclock::units::Picoseconds;
use dotclock_sim::picture::Recording;

use crate::desk::{Desk, repository};
use svg::Diagram;
use waves::Waves;

const NS: u64 = 1000;
/// A period of the tiny panel's pixel clock.
const CLOCK: u64 = 100 * NS;
const TINY_PANEL: &str = r#"
name = "tiny"
clock = "10 MHz"
h = { active = 8, front = 4, sync = 3, back = 5 }
v = { active = 6, front = 3, sync = 2, back = 4 }
"#;

fn simulate(options: &str) -> Waves {
    let desk = Desk::new();
    desk.write("tiny.toml", TINY_PANEL);
    desk.run(&format!("sim {options} --vcd pins.vcd")).exits(0);
    Waves::read(&desk.path("pins.vcd"))
}

fn diagram(waves: &Waves, time: Range<u64>, pins: &[&str]) -> Diagram {
    pins.iter().fold(Diagram::new(time), |diagram, pin| diagram.pin(pin, waves.of(pin)))
}

#[track_caller]
fn is_in_the_manual(name: &str, diagram: Diagram) {
    let (path, drawn) = (repository().join("docs/images").join(name), diagram.finish());
    if std::env::var_os("UPDATE_DIAGRAMS").is_some() {
        std::fs::write(&path, &drawn).unwrap();
    }
    let published = std::fs::read_to_string(path).unwrap_or_default();
    assert!(published == drawn, "{name} is out of date: run this again with UPDATE_DIAGRAMS=1");
}

/// Names each of `spans` with its length in `unit`, which is `picoseconds` long.
fn measured<const N: usize>(
    spans: [(&str, Range<u64>); N],
    (unit, picoseconds): (&str, u64),
) -> [(Range<u64>, String); N] {
    spans.map(|(name, time)| {
        let length = (time.end - time.start + picoseconds / 2) / picoseconds;
        (time, format!("{name} {length}{unit}"))
    })
}

/// The parts of the line or the frame whose sync pulse starts at `start`.
fn parts(
    waves: &Waves,
    sync: &str,
    start: u64,
    picture: Range<u64>,
) -> [(&'static str, Range<u64>); 4] {
    let pulse_end = waves.rise(sync, start);
    [
        ("sync", start..pulse_end),
        ("back porch", pulse_end..picture.start),
        ("active", picture.clone()),
        ("front porch", picture.end..waves.fall(sync, picture.end)),
    ]
}

#[test]
fn a_line_and_a_frame() {
    const LINE: u64 = 20 * CLOCK;
    let waves = simulate("tiny.toml --design scanout --frames 3");
    let frame = waves.fall("lcd_vs", waves.rise("lcd_de", 0));
    let first_pixel = waves.rise("lcd_de", frame);
    let line = waves.fall("lcd_hs", first_pixel - LINE);

    let picture = first_pixel..waves.fall("lcd_de", first_pixel);
    let spans = measured(parts(&waves, "lcd_hs", line, picture), ("", CLOCK));
    let pins = ["lcd_dclk", "lcd_hs", "lcd_de", "lcd_r"];
    let time = line - CLOCK..line + LINE + CLOCK;
    is_in_the_manual("line.svg", diagram(&waves, time, &pins).spans(&spans));

    let next_frame = waves.fall("lcd_vs", line);
    let pulses = waves.of("lcd_de").steps.iter();
    let rows = pulses.filter(|(at, level)| (line..next_frame).contains(at) && *level == Some(1));
    let picture = line..line + rows.count() as u64 * LINE;
    let spans = measured(parts(&waves, "lcd_vs", frame, picture), ("", LINE));
    let time = frame - LINE..next_frame + LINE;
    is_in_the_manual(
        "frame.svg",
        diagram(&waves, time, &["lcd_vs", "lcd_hs", "lcd_de"]).spans(&spans),
    );
}

#[test]
fn the_video_port() {
    let waves = simulate("tiny.toml --design scanout --source-clock 20MHz --frames 3");
    let first = waves.fall("video_tuser", waves.rise("video_tuser", waves.rise("lcd_de", 0)));
    let pins =
        ["clk_sys", "video_tvalid", "video_tready", "video_tuser", "video_tlast", "video_tdata"];
    is_in_the_manual("video-port.svg", diagram(&waves, first - 5 * CLOCK..first + CLOCK, &pins));
}

/// A host with a write cycle of 100 ns writes a pixel, and reads it back 300 ns after asking.
fn bus_traffic() -> Waves {
    let desk = Desk::new();
    desk.write("tiny.toml", TINY_PANEL);
    let module = desk.module("tiny.toml");
    let mut chip = module.chip();
    chip.send(0xF0, &[0x00]);
    chip.send(0x2A, &[0, 0, 0, 0]);
    let mut recording = Recording::default();
    recording.vcd = Some(desk.path("pins.vcd"));
    let bench = chip.bench_mut();
    bench.record(&recording).unwrap();
    // The simulator's own host scrambles its lines between strobes, which would hide the point.
    let mut hold = |nanoseconds, [cs, dc, wr, rd, d]: [u32; 5]| {
        bench.drive(|it| {
            [it.i80_cs_n, it.i80_dc, it.i80_wr_n, it.i80_rd_n, it.i80_d] = [cs, dc, wr, rd, d]
        });
        bench.run_for(Picoseconds(nanoseconds * NS));
    };
    hold(100, [1, 1, 1, 1, 0]);
    for (dc, byte) in [(0, 0x2C), (1, 0x12), (1, 0x34), (1, 0x56), (0, 0x2E)] {
        [(20, 1), (50, 0), (30, 1)]
            .into_iter()
            .for_each(|(time, wr)| hold(time, [0, dc, wr, 1, byte]));
    }
    hold(300, [0, 1, 1, 1, 0]);
    [(80, 0), (30, 1)].repeat(3).into_iter().for_each(|(time, rd)| hold(time, [0, 1, 1, rd, 0]));
    hold(100, [1, 1, 1, 1, 0]);
    drop(chip);
    module.finish().unwrap();
    Waves::read(&desk.path("pins.vcd"))
}

#[test]
fn a_write_and_a_read_on_the_bus() {
    let waves = bus_traffic();
    // The simulation has no third level, so a bus that nothing drives is 0 there.
    let mut data = waves.of("i80_d").clone();
    data.steps.iter_mut().for_each(|(_, value)| *value = value.filter(|&value| value != 0));
    let start = waves.next("i80_d", 0, |value| value == Some(0x2C));
    let at = |nanoseconds: u64| start + nanoseconds * NS;
    let read = waves.fall("i80_rd_n", start);
    let spans = [
        (at(0)..at(100), "2C: write"),
        (at(100)..at(400), "red, green and blue"),
        (at(400)..at(500), "2E: read"),
        (at(500)..read, "the read gap"),
        (read..waves.rise("i80_cs_n", read), "the controller drives the bus"),
    ];
    let pins = ["i80_cs_n", "i80_dc", "i80_wr_n", "i80_rd_n"];
    let drawn = diagram(&waves, start - 30 * NS..at(1170), &pins).pin("i80_d", &data);
    is_in_the_manual("i80.svg", drawn.spans(&spans.map(|(time, name)| (time, name.to_owned()))));
}

#[test]
fn power_up() {
    let waves = simulate("hda570c-g --real-delays --frames 3");
    let supply = waves.rise("lcd_enable", 0);
    let (signals, light) = (waves.rise("lcd_dclk", 0), waves.rise("lcd_backlight", 0));
    let waits = [("supply to signals", supply..signals), ("signals to backlight", signals..light)];
    let end = waves.of("lcd_dclk").steps.last().unwrap().0;
    let pins = ["lcd_enable", "lcd_dclk", "lcd_vs", "lcd_de", "lcd_backlight"];
    let spans = measured(waits, (" ms", 1_000_000 * NS));
    is_in_the_manual("power-up.svg", diagram(&waves, 0..end, &pins).spans(&spans));
}
