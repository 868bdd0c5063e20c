//! The patterns as their documentation describes them, the button, and the way down.

use dotclock::design::{Design, Gateware, Pattern, Spec, StartUp};
use dotclock::pins::Outputs;
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::Bench;
use dotclock_sim::engine::Compiled;

use crate::{bench, next_picture, tiny_panel};

const WHITE: u32 = 0xFFFFFF;
const BARS: [u32; 8] = [WHITE, 0xFFFF00, 0x00FFFF, 0x00FF00, 0xFF00FF, 0xFF0000, 0x0000FF, 0];

fn expected_pixel(pattern: Pattern, (x, y): (u32, u32), (width, height): (u32, u32)) -> u32 {
    let bar = BARS[(x * 8 / width) as usize];
    let level = x * 256 / width;
    let lit = |on: bool| if on { WHITE } else { 0 };
    match pattern {
        Pattern::Bars => bar,
        Pattern::Ramps => {
            level * [0x010000, 0x000100, 0x000001, 0x010101][(y * 4 / height) as usize]
        }
        Pattern::Walk => 0x800000 >> (x / (width / 24)),
        Pattern::Checker if y < height / 2 => lit((x / 16 + y / 16) % 2 == 1),
        Pattern::Checker => lit((x + y) % 2 == 1),
        _ => {
            let margin = (width.min(height) / 10).max(2);
            let side = |at: u32, size: u32| (at < margin, at >= size - margin);
            match (side(x, width), side(y, height)) {
                _ if x == 0 || y == 0 || x == width - 1 || y == height - 1 => WHITE,
                ((true, _), (true, _)) => 0xFF0000,
                ((_, true), (true, _)) => 0x00FF00,
                ((true, _), (_, true)) => 0x0000FF,
                ((_, true), (_, true)) => 0xFFFF00,
                ((false, false), (false, false)) if y < height * 3 / 4 => bar,
                ((false, false), (false, false)) => level * 0x010101,
                _ => 0,
            }
        }
    }
}

fn expected(pattern: Pattern, width: u32, height: u32) -> Vec<u32> {
    (0..width * height)
        .map(|at| expected_pixel(pattern, (at % width, at / width), (width, height)))
        .collect()
}

#[test]
fn each_pattern_is_as_described() {
    for &first in Pattern::ALL {
        let panel = tiny_panel(75, 40, Hertz::from_mhz(9));
        let mut bench = bench(panel, Design::Pattern { first }, StartUp::Shortened);
        assert_eq!(next_picture(&mut bench), expected(first, 75, 40), "{first}");
        assert!(bench.report().pass(), "{}", bench.report());
    }
}

#[test]
fn the_walking_one_visits_each_of_eighteen_pins() {
    let mut panel = tiny_panel(36, 2, Hertz::from_mhz(9));
    panel.bits = 18;
    let mut bench = bench(panel, Design::Pattern { first: Pattern::Walk }, StartUp::Shortened);
    let picture = next_picture(&mut bench);
    let pins = |pixel: u32| (pixel >> 18) << 12 | (pixel >> 10 & 63) << 6 | (pixel >> 2 & 63);
    let walked: Vec<u32> = picture[..36].iter().map(|&pixel| pins(pixel)).collect();
    assert_eq!(walked, (0..36).map(|x| 1 << (17 - x / 2)).collect::<Vec<_>>());
}

/// The real waits last for seconds, so they get a slow clock and the fast engine.
fn slow_bench() -> Bench {
    let panel = tiny_panel(24, 8, Hertz(100_000));
    let mut spec = Spec::new(panel, Design::Pattern { first: Pattern::Card });
    spec.start_up = StartUp::Real;
    Bench::new(&spec, Box::new(Compiled::new(&Gateware::new(&spec).unwrap()).unwrap()))
}

/// Presses the button with a bounce at each end.
fn press(bench: &mut Bench, time: Picoseconds) {
    let bounce = Picoseconds::from_ms(1);
    for (level, time) in [(1, bounce), (0, bounce), (1, time), (0, bounce), (1, bounce)] {
        bench.drive(|pins| pins.button = level);
        bench.run_for(time);
    }
    bench.drive(|pins| pins.button = 0);
    bench.run_for(Picoseconds::from_ms(20));
}

#[test]
fn the_button_steps_through_every_pattern_and_round() {
    let mut bench = slow_bench();
    for &pattern in Pattern::ALL.iter().chain(&[Pattern::Card]) {
        bench.run_frames(1);
        assert_eq!(next_picture(&mut bench), expected(pattern, 24, 8), "{pattern}");
        press(&mut bench, Picoseconds::from_ms(43));
    }
    assert!(bench.report().pass(), "{}", bench.report());
}

/// Runs until `condition` stops holding, and gives the time then.
fn end_of(bench: &mut Bench, condition: fn(&Outputs) -> bool) -> Picoseconds {
    assert!(bench.run_while(bench.now() + Picoseconds::from_ms(2000), condition));
    bench.now()
}

#[test]
fn a_long_press_powers_down_in_reverse_order_and_a_short_one_wakes() {
    let frame = Picoseconds::from_us(38 * 13 * 10);
    let mut bench = slow_bench();
    end_of(&mut bench, |pins| pins.lcd_backlight == 0);
    bench.drive(|pins| pins.button = 1);
    let dark = end_of(&mut bench, |pins| pins.lcd_backlight == 1);
    // The syncs are active low, and are low together for only three clocks of a frame.
    let quiet = loop {
        let since = end_of(&mut bench, |pins| pins.lcd_hs == 1 || pins.lcd_vs == 1);
        if !bench.run_while(since + Picoseconds::from_ms(1), |pins| pins.lcd_hs == 0) {
            break since;
        }
    };
    let off = end_of(&mut bench, |pins| {
        assert_eq!(pins.lcd_dclk | pins.lcd_hs | pins.lcd_vs | pins.lcd_de | pins.lcd_r, 0);
        pins.lcd_enable == 1
    });
    assert!(quiet - dark >= frame + frame, "two whole frames follow the backlight");
    assert!(off - quiet >= Picoseconds::from_ms(16));

    bench.drive(|pins| pins.button = 0);
    assert!(!bench.run_while(off + Picoseconds::from_ms(100), |pins| pins.lcd_enable == 0));
    press(&mut bench, Picoseconds::from_ms(43));
    end_of(&mut bench, |pins| pins.lcd_backlight == 0);
    assert_eq!(next_picture(&mut bench), expected(Pattern::Card, 24, 8), "waking is not a step");
}

#[test]
fn the_leds_show_lock_and_frames_and_nothing_starts_before_lock() {
    let mut bench = slow_bench();
    bench.drive(|pins| pins.locked = 0);
    bench.run_for(Picoseconds::from_us(20));
    assert!(!bench.run_while(Picoseconds::from_ms(50), |pins| *pins == Outputs::default()));
    bench.drive(|pins| pins.locked = 1);
    end_of(&mut bench, |pins| pins.led == 0);
    end_of(&mut bench, |pins| pins.led == 0b001);
    let (lit, first) = (bench.outputs().led, bench.panel().whole_frames());
    end_of(&mut bench, |pins| pins.led == 0b011);
    assert_eq!(
        (lit, bench.outputs().led, bench.panel().whole_frames() - first),
        (0b011, 0b001, 32)
    );
}
