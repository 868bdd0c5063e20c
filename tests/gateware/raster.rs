//! Every clock of the `timing` design against arithmetic on the clock's number.

use dotclock::design::{Design, Gateware, Spec};
use dotclock::panel::{Axis, Level, Panel, Timing};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Hertz;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

fn tick(gateware: &mut Gateware, reset: u32) -> Outputs {
    let mut inputs = Inputs::idle();
    inputs.reset = reset;
    gateware.step(&inputs);
    inputs.clk = 1;
    gateware.step(&inputs)
}

/// Checks two frames, after one that may be incomplete. Clock 0 is at x = y = 0.
fn assert_exact(gateware: &mut Gateware, timing: &Timing) {
    let (h, v) = (timing.h, timing.v);
    let frame = h.total() * v.total();
    let pin = |active: bool, level: Level| u32::from(active == (level == Level::High));
    let in_sync = |at: u32, axis: Axis| (at + axis.start()) % axis.total() < axis.sync;
    // A line starts with its HS pulse, or where that would be.
    let line_starts = h.active + h.front;
    // Nothing happens in the first two clocks, so such a raster's first line comes twice.
    let lag = if line_starts < 2 { h.total() } else { 0 };
    for clock in 1..3 * frame {
        let pins = tick(gateware, 0);
        if clock < frame + lag {
            continue;
        }
        let (x, y) = (clock % h.total(), (clock - lag) % frame / h.total());
        let de = x < h.active && y < v.active;
        let line = (y + u32::from(x >= line_starts)) % v.total();
        let expected = (
            pin(in_sync(x, h), timing.hsync_active),
            pin(in_sync(line, v), timing.vsync_active),
            pin(de, timing.de_active),
        );
        assert_eq!((pins.hs, pins.vs, pins.de), expected, "at {x}, {y} of {timing:?}");
        assert!(!de || (pins.x, pins.y) == (x, y), "at {x}, {y} of {timing:?}");
    }
}

fn core(timing: Timing, reset: bool) -> Gateware {
    Gateware::new(&Spec::new(Panel::from_timing("tiny", timing), Design::Timing { reset })).unwrap()
}

/// DE starts inside the sync pulse in some of them.
fn random_axis(rng: &mut StdRng, longest: u32) -> Axis {
    let (active, front, sync) =
        (rng.gen_range(1..longest), rng.gen_range(1..longest), rng.gen_range(0..4));
    Axis { active, front, sync, back: rng.gen_range(-(sync.min(active) as i32)..4) }
}

fn random_timing(rng: &mut StdRng) -> Timing {
    let (long, short) = (random_axis(rng, 120), random_axis(rng, 3));
    let (h, v) = if rng.r#gen() { (long, short) } else { (short, long) };
    let mut timing = Timing::new(Hertz::from_mhz(9), h, v);
    for level in [&mut timing.hsync_active, &mut timing.vsync_active, &mut timing.de_active] {
        *level = if rng.r#gen() { Level::High } else { Level::Low };
    }
    timing
}

#[test]
fn every_clock_of_a_random_raster_is_right() {
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..150 {
        let timing = random_timing(&mut rng);
        assert_exact(&mut core(timing, false), &timing);
    }
}

#[test]
fn a_reset_of_one_clock_restarts_the_raster_from_anywhere() {
    let mut rng = StdRng::seed_from_u64(2);
    for _ in 0..60 {
        let timing = random_timing(&mut rng);
        let mut gateware = core(timing, true);
        for _ in 0..rng.gen_range(0..2 * timing.h.total() * timing.v.total()) {
            tick(&mut gateware, 0);
        }
        let held = tick(&mut gateware, 1);
        assert_eq!(held.de, u32::from(timing.de_active == Level::Low));
        assert_exact(&mut gateware, &timing);
    }
}

#[test]
fn the_reset_port_is_there_only_when_asked_for() {
    let timing = random_timing(&mut StdRng::seed_from_u64(3));
    let names = |reset| -> Vec<String> {
        core(timing, reset).ports().into_iter().map(|port| port.name).collect()
    };
    assert_eq!(names(false), ["clk", "hs", "vs", "de", "x", "y"]);
    assert_eq!(names(true), ["clk", "reset", "hs", "vs", "de", "x", "y"]);
}
