//! The gateware on the bench.

use dotclock::design::{Design, Gateware, Pattern, Spec, StartUp};
use dotclock::panel::{Axis, Edge, Level, Mode, Panel, Timing};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::engine::{Builtin, EngineChoice};
use dotclock_sim::picture::Picture;
use dotclock_sim::run::{Options, simulate, simulate_on};
use dotclock_sim::{Bench, Outcome, Report, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::wave::{check, counts, failures, steady};

pub const PATTERN: Design = Design::Pattern { first: Pattern::Card };

/// From the datasheets: the clock in MHz, then sync, back porch, active and front porch.
pub const PANELS: [(&str, f64, [i32; 4], [i32; 4]); 6] = [
    ("hda570c-g", 6.4, [30, 38, 320, 20], [3, 15, 240, 4]),
    ("hda570c-g-pal", 6.4, [30, 38, 320, 20], [3, 23, 240, 46]),
    ("ht5712l-t", 25.175, [30, 114, 640, 16], [3, 32, 480, 10]),
    ("umsh-8377md-1t", 25.175, [30, 114, 640, 16], [3, 32, 480, 10]),
    ("mi0560ft", 1e3 / 39.7, [10, 134, 640, 16], [2, 11, 480, 32]),
    ("hda1040s-g", 40.0, [20, 26, 800, 210], [10, 13, 600, 12]),
];

pub fn run(spec: &Spec, engine: EngineChoice, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    options.engine = engine;
    set(&mut options);
    simulate(spec, options).unwrap()
}

pub fn small_panel() -> Panel {
    let h = Axis { active: 24, front: 8, sync: 4, back: 6 };
    let v = Axis { active: 18, front: 2, sync: 2, back: 3 };
    Panel::from_timing("small", Timing::new(Hertz::from_mhz(9), h, v))
}

#[track_caller]
pub fn assert_all_pass(report: &Report) {
    assert!(report.checks.iter().all(|check| check.verdict == Verdict::Pass), "{report}");
}

#[test]
fn every_built_in_panel_gets_exactly_its_datasheets_counts() {
    for (name, megahertz, h, v) in PANELS {
        let spec = Spec::new(Panel::builtin(name).unwrap(), PATTERN);
        let report = run(&spec, EngineChoice::Verilator, |_| {}).report;
        assert_all_pass(&report);
        assert_eq!([counts(&report, "H"), counts(&report, "V")], [h, v], "{name}");
        assert!((steady(&report, "DCLK frequency") - megahertz).abs() < 1e-5, "{report}");
        assert_eq!(steady(&report, "VS to HS"), 0.0);
    }
}

#[test]
fn sync_mode_with_de_held_low_gives_the_same_counts() {
    let (name, _, h, v) = PANELS[0];
    let mut spec = Spec::new(Panel::builtin(name).unwrap(), PATTERN);
    spec.mode = Mode::Sync;
    let report = run(&spec, EngineChoice::Compiled, |_| {}).report;
    assert_all_pass(&report);
    assert_eq!([counts(&report, "H"), counts(&report, "V")], [h, v]);
    assert_eq!(steady(&report, "DE held low"), 0.0);
}

#[test]
fn the_real_start_up_delays_are_kept() {
    let spec = Spec::new(Panel::builtin("mi0560ft").unwrap(), PATTERN);
    let report = run(&spec, EngineChoice::Verilator, |options| options.real_delays = true).report;
    assert_all_pass(&report);
    assert!((16.0..16.1).contains(&steady(&report, "supply to signals")), "{report}");
    assert!(steady(&report, "frames before backlight") >= 2.0);
    assert!((100.0..=300.0).contains(&check(&report, "backlight PWM").measured.unwrap()));
}

#[test]
fn shortened_delays_fail_if_they_are_taken_for_real_ones() {
    let real = Spec::new(small_panel(), PATTERN);
    let mut shortened = real.clone();
    shortened.start_up = StartUp::Shortened;
    let bench = Bench::new(&real, Box::new(Builtin::new(Gateware::new(&shortened).unwrap())));
    let report = simulate_on(bench, &real, Options::default()).unwrap().report;
    assert_eq!(failures(&report), ["supply to signals", "frames before backlight"]);
}

#[test]
fn gateware_for_a_raster_one_clock_off_fails() {
    for design in [PATTERN, Design::Timing { reset: false }] {
        let mut spec = Spec::new(small_panel(), design);
        spec.start_up = StartUp::Shortened;
        let mut other = spec.clone();
        other.panel.timing.h.front += 1;
        let bench = Bench::new(&spec, Box::new(Builtin::new(Gateware::new(&other).unwrap())));
        let report = simulate_on(bench, &spec, Options::default()).unwrap().report;
        assert_eq!(failures(&report), ["raster as configured"]);
    }
}

#[test]
fn random_colours_come_out_bit_for_bit() {
    let mut random = StdRng::seed_from_u64(2);
    let image = Picture::from_fn(24, 18, |_, _| random.r#gen());
    for (bits, mask) in [(24, 0xFFFFFF), (18, 0xFCFCFC)] {
        let mut panel = small_panel();
        panel.bits = bits;
        let outcome = run(&Spec::new(panel, PATTERN), EngineChoice::Builtin, |options| {
            (options.image, options.frames) = (Some(image.clone()), 3);
        });
        assert_all_pass(&outcome.report);
        assert_eq!(steady(&outcome.report, "whole frames"), 3.0);
        let widened = |pixel: &u32| pixel & mask | pixel >> 6 & !mask & 0xFFFFFF;
        let expected: Vec<_> = image.pixels().iter().map(widened).collect();
        assert_eq!(outcome.frame.unwrap().pixels(), expected);
    }
}

#[test]
fn a_system_clock_too_slow_to_fill_a_line_fails() {
    let mut spec = Spec::new(small_panel(), Design::Scanout);
    spec.start_up = StartUp::Shortened;
    let engine = Box::new(Builtin::new(Gateware::new(&spec).unwrap()));
    spec.system_clock = Hertz::from_mhz(2);
    let mut options = Options::default();
    options.image = Some(Picture::from_fn(24, 18, |_, _| 0xFFFFFF));
    let report = simulate_on(Bench::new(&spec, engine), &spec, options).unwrap().report;
    assert_eq!(failures(&report), ["late lines", "wrong pixels"]);
}

#[test]
fn a_design_that_never_starts_ends_the_run_and_fails() {
    let mut spec = Spec::new(small_panel(), PATTERN);
    spec.start_up = StartUp::Shortened;
    let mut bench = Bench::new(&spec, Box::new(Builtin::new(Gateware::new(&spec).unwrap())));
    bench.drive(|pins| pins.locked = 0);
    assert!(!bench.run_frames(1));
    assert!(bench.now() < Picoseconds::from_ms(2));
    assert_eq!(failures(&bench.report()), ["whole frames"]);
}

#[test]
fn a_run_ends_with_its_first_whole_frame() {
    let mut spec = Spec::new(small_panel(), PATTERN);
    spec.start_up = StartUp::Shortened;
    let mut bench = Bench::new(&spec, Box::new(Builtin::new(Gateware::new(&spec).unwrap())));
    assert!(bench.run_frames(1));
    let lines = Hertz::from_mhz(9).clocks_within(bench.now()) / 42;
    assert!((25..29).contains(&lines), "{lines} lines for a frame of 25");
}

fn any_timing() -> impl Strategy<Value = Timing> {
    let axis = |least_front: u32| {
        (1..20_u32, least_front..least_front + 3, 0..3_u32, 0..3_i32)
            .prop_map(|(active, front, sync, back)| Axis { active, front, sync, back })
            .prop_filter("it has some blanking", |axis| axis.total() > axis.active)
    };
    let level = |high| if high { Level::High } else { Level::Low };
    (axis(0), axis(0), any::<[bool; 4]>()).prop_map(move |(h, v, [hs, vs, de, rising])| Timing {
        hsync_active: level(hs),
        vsync_active: level(vs),
        de_active: level(de),
        sample_edge: if rising { Edge::Rising } else { Edge::Falling },
        ..Timing::new(Hertz(3_333_333), h, v)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_timing_passes_the_gate(timing in any_timing()) {
        for design in [Design::Timing { reset: false }, PATTERN] {
            let spec = Spec::new(Panel::from_timing("any", timing), design);
            if Gateware::new(&spec).is_ok() {
                assert_all_pass(&run(&spec, EngineChoice::Builtin, |_| {}).report);
            } else {
                prop_assert_eq!(design, PATTERN, "only a line buffer can be too slow");
            }
        }
    }
}
