//! Each limit passes a waveform that is exactly on it, and fails one that is the least step beyond.

use dotclock::panel::{Axis, Edge, Level, Limits, Mode, Panel, Range, SetupHold, Timing};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::Verdict;
use dotclock_sim::panel::{PanelModel, Pins, Subject};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::wave::*;

/// With `limit` alone set, the clean waveform passes with no margin, and each of `broken` fails
/// `name` and nothing else, at a place that includes the given text.
#[track_caller]
fn can_fail(name: &str, limit: impl Fn(&mut Limits), broken: &[(Wave, &str)]) {
    let mut panel = panel();
    limit(&mut panel.limits);
    let clean = judge(&panel, Mode::De, Subject::Capture, &Wave::clean());
    assert!(clean.checks.iter().all(|check| check.verdict == Verdict::Pass), "{clean}");
    assert!(check(&clean, name).margin().unwrap().abs() < 1e-9, "{clean}");

    for (wave, place) in broken {
        let report = judge(&panel, Mode::De, Subject::Capture, wave);
        assert_eq!(failures(&report), [name], "{report}");
        let failure = check(&report, name);
        assert!(failure.place.as_deref().unwrap_or_default().contains(place), "{place}: {failure}");
        assert!(failure.margin().unwrap() < 0.0 && failure.advice.is_some(), "{failure}");
    }
}

/// An axis with these parts added: sync, back porch, active, front porch.
fn plus(axis: Axis, [sync, back, active, front]: [i32; 4]) -> Axis {
    Axis {
        sync: axis.sync.saturating_add_signed(sync),
        back: axis.back + back,
        active: axis.active.saturating_add_signed(active),
        front: axis.front.saturating_add_signed(front),
    }
}

fn both_ways(step: [i32; 4], wave: impl Fn([i32; 4]) -> Wave, place: &str) -> [(Wave, &str); 2] {
    [(wave(step), place), (wave(step.map(|part| -part)), place)]
}

#[test]
fn each_count_of_a_line_fails_by_one_clock_in_one_line() {
    let line = |step, place| both_ways(step, |step| Wave::with_line(2, 7, plus(LINE, step)), place);
    let here = "frame 2, line 7,";
    can_fail("H total", |l| l.h.total = exactly(40), &line([0, 0, 0, 1], here));
    can_fail("H sync", |l| l.h.sync = exactly(4), &line([1, -1, 0, 0], here));
    can_fail("H back porch", |l| l.h.back = exactly(6), &line([0, 1, 0, -1], here));
    can_fail("H sync to picture", |l| l.h.start = exactly(10), &line([1, 0, 0, -1], here));
    can_fail("H active", |_| {}, &line([0, 0, 1, -1], here));
    can_fail("H front porch", |l| l.h.front = exactly(6), &line([0, -1, 0, 1], here));
}

#[test]
fn a_line_in_the_vertical_blanking_is_measured_too() {
    let short = Wave::with_line(3, 13, plus(LINE, [0, 0, 0, -1]));
    can_fail("H total", |l| l.h.total = exactly(40), &[(short, "frame 3, line 13,")]);
}

#[test]
fn each_count_of_a_frame_fails_by_one_line_in_one_frame() {
    let frame = |step| both_ways(step, |step| Wave::with_frame(2, plus(FRAME, step)), "frame 2,");
    can_fail("V total", |l| l.v.total = exactly(15), &frame([0, 0, 0, 1]));
    can_fail("V sync", |l| l.v.sync = exactly(2), &frame([1, -1, 0, 0]));
    can_fail("V back porch", |l| l.v.back = exactly(3), &frame([0, 1, 0, -1]));
    can_fail("V sync to picture", |l| l.v.start = exactly(5), &frame([1, 0, 0, -1]));
    can_fail("V active", |_| {}, &frame([0, 0, 1, -1]));
    can_fail("V front porch", |l| l.v.front = exactly(4), &frame([0, -1, 0, 1]));
}

#[test]
fn a_vertical_sync_fails_by_one_clock() {
    let short = Wave::clean().edit(at(2, 1, 39), |clock| clock.pins.vs = true);
    can_fail("V sync", |l| l.v.sync.min = Some(2), &[(short, "frame 2, line 1, clock 39")]);
}

#[test]
fn the_offset_of_vs_fails_by_one_clock() {
    let early = Wave::clean().edit(at(1, 14, 39), |clock| clock.pins.vs = false);
    let late = Wave::clean().edit(at(2, 0, 0), |clock| clock.pins.vs = true);
    let offsets = [(early.clone(), "frame 2"), (late.clone(), "frame 2")];
    can_fail("VS to HS", |l| l.vs_to_hs_clocks = exactly(0), &offsets);
    can_fail("VS to HS end", |l| l.vs_to_hs_end_clocks.min = Some(4), &[(late, "frame 2, line 0")]);

    let report = judge(&panel(), Mode::De, Subject::Capture, &early);
    assert_eq!(check(&report, "VS to HS").spread, Some((0.0, 1.0)), "positive when VS is first");
}

/// Edges are rounded to a picosecond, so two is the least step that rounding cannot explain. The
/// limits of a period are rounded outwards instead, and 40 ns needs none.
#[test]
fn each_time_fails_by_a_picosecond_or_two() {
    let moved = |low: i64, high: i64| {
        let wave = Wave::clean().edit(at(2, 7, 20), |clock| {
            clock.low_ps = clock.low_ps.saturating_add_signed(low);
            clock.high_ps = clock.high_ps.saturating_add_signed(high);
        });
        (wave, "frame 2, line 7,")
    };
    can_fail("DCLK period", |l| l.clock = exactly(Hertz(25_000_000)), &[moved(1, 0), moved(-1, 0)]);
    can_fail("DCLK duty", |l| l.duty_percent = exactly(50.0), &[moved(2, -2), moved(-2, 2)]);
    let line = exactly(Picoseconds::from_ns(1600));
    can_fail("line time", |l| l.line_time = line, &[moved(2, 0), moved(-2, 0)]);
    let frames = [(moved(2, 0).0, "frame 2"), (moved(-2, 0).0, "frame 2")];
    can_fail("refresh rate", |l| l.refresh_hz = exactly(1e12 / 24e6), &frames);
}

#[test]
fn a_clock_one_picosecond_fast_fails_its_frequency() {
    let mut panel = panel();
    panel.limits.clock.max = Some(Hertz::from_mhz(25));
    let fast = Wave::clean().each(|clock| clock.low_ps -= 1);
    let report = judge(&panel, Mode::De, Subject::Capture, &fast);
    assert_eq!(failures(&report), ["DCLK frequency", "DCLK period"]);
}

#[test]
fn each_setup_and_hold_fails_by_one_picosecond_on_one_edge() {
    type Pin = fn(&mut Limits) -> &mut SetupHold;
    let pins: [(&str, Pin, usize); 4] = [
        ("data", |l| &mut l.data, at(2, 7, 15)),
        ("HS", |l| &mut l.hs, at(2, 7, 4)),
        ("VS", |l| &mut l.vs, at(2, 2, 0)),
        ("DE", |l| &mut l.de, at(2, 7, 34)),
    ];
    let half = Some(Picoseconds(PERIOD_PS / 2));
    for (index, (name, pin, clock)) in pins.into_iter().enumerate() {
        let moved =
            |by| [(Wave::clean().edit(clock, |clock| clock.delays_ps[index] = by), "frame 2")];
        can_fail(&format!("{name} setup"), |l| pin(l).setup = half, &moved(1));
        can_fail(&format!("{name} hold"), |l| pin(l).hold = half, &moved(-1));
    }
}

#[test]
fn the_skew_allowance_comes_off_both_sides() {
    let mut panel = panel();
    let twelve = Some(Picoseconds::from_ns(12));
    panel.limits.data = SetupHold { setup: twelve, hold: twelve };
    for (skew_ps, failed) in [(8000, &[][..]), (8001, &["data setup", "data hold"])] {
        let mut setup = setup(Subject::Design);
        setup.skew = Picoseconds(skew_ps);
        let report = play(&mut PanelModel::new(&panel, Mode::De, setup), &Wave::clean().events());
        assert_eq!(failures(&report), failed);
    }
}

#[test]
fn sampling_on_the_edge_that_changes_the_pins_fails_and_says_so() {
    let mut panel = panel();
    panel.timing.sample_edge = Edge::Falling;
    panel.limits.data.hold = Some(Picoseconds(1));
    let report = judge(&panel, Mode::De, Subject::Design, &Wave::clean());
    assert_eq!(failures(&report), ["data hold"]);
    assert!(check(&report, "data hold").to_string().contains("--sample-edge"));
}

#[test]
fn the_first_failing_place_is_named_and_the_worst_value_is_given() {
    let mut panel = panel();
    panel.limits.h.front.min = Some(6);
    let shorter = |frame, line| match (frame, line) {
        (1, 8) => plus(LINE, [0, 0, 0, -1]),
        (3, 6) => plus(LINE, [0, 0, 0, -3]),
        _ => LINE,
    };
    let report = judge(&panel, Mode::De, Subject::Capture, &Wave::shaped(3, |_| FRAME, shorter));
    let failure = check(&report, "H front porch");
    assert_eq!((failure.measured, failure.spread), (Some(3.0), Some((3.0, 6.0))));
    // 80 + 8 * 40 + 39 clocks of 40 ns, and half of one.
    assert!(failure.to_string().contains("17.58 µs: frame 1, line 8, clock 39"), "{failure}");
}

#[test]
fn a_typical_value_is_no_limit_but_a_far_clock_warns() {
    let mut panel = panel();
    panel.limits.h.front.typ = Some(99);
    for (typical_hz, verdict) in [(27_777_777, Verdict::Pass), (27_777_778, Verdict::Warning)] {
        panel.limits.clock = Range { typ: Some(Hertz(typical_hz)), ..Range::default() };
        let report = judge(&panel, Mode::De, Subject::Design, &Wave::clean());
        assert!(report.pass(), "{report}");
        assert_eq!(check(&report, "DCLK frequency").verdict, verdict);
    }
}

#[test]
fn a_design_fails_if_any_one_pin_is_wrong_on_any_one_clock() {
    let flips: [fn(&mut Pins); 4] =
        [|p| p.hs ^= true, |p| p.vs ^= true, |p| p.de ^= true, |p| p.rgb = 1];
    for index in at(2, 0, 0)..at(3, 0, 0) {
        let pins = if Wave::clean().0[index].pins.de { 3 } else { 4 };
        for flip in &flips[..pins] {
            let wave = Wave::clean().edit(index, |clock| flip(&mut clock.pins));
            let report = judge(&panel(), Mode::De, Subject::Design, &wave);
            assert!(check(&report, "raster as configured").failed(), "clock {index}");
        }
    }
}

#[test]
fn a_design_fails_if_its_clock_is_not_the_configured_one() {
    let slow = Wave::clean().edit(at(2, 7, 20), |clock| clock.low_ps += 2);
    assert_eq!(
        failures(&judge(&panel(), Mode::De, Subject::Design, &slow)),
        ["DCLK as configured"]
    );
}

#[test]
fn a_wrong_scan_pin_fails() {
    let mut panel = panel();
    (panel.scan_lr, panel.scan_ud) = (Some(Level::Low), Some(Level::High));
    let judged = |wave| judge(&panel, Mode::De, Subject::Design, &wave);
    assert!(judged(Wave::clean().each(|clock| clock.pins.ud = true)).pass());
    assert_eq!(failures(&judged(Wave::clean())), ["scan direction"]);
}

#[test]
fn silence_fails() {
    let no_de = Wave::clean().each(|clock| clock.pins.de = false);
    for subject in [Subject::Design, Subject::Capture] {
        assert!(check(&judge(&panel(), Mode::De, subject, &no_de), "whole frames").failed());
        assert!(!play(&mut PanelModel::new(&panel(), Mode::De, setup(subject)), &[]).pass());
    }
}

#[test]
fn vertical_counts_do_not_depend_on_where_in_the_line_vs_changes() {
    // At the start of the front porch, with HS, and at the first column.
    for clocks in [-6, -1, 0, 1, 10] {
        let wave = Wave::clean().shift(clocks, |to, from| to.vs = from.vs);
        for mode in [Mode::De, Mode::Sync] {
            let mut model = PanelModel::new(&panel(), mode, setup(Subject::Capture));
            let report = play(&mut model, &wave.events());
            assert_eq!(counts(&report, "V"), [2, 3, 6, 4], "{clocks}");
            assert_eq!(steady(&report, "VS to HS"), -clocks as f64);
            assert_eq!(model.last_frame().unwrap().pixels(), picture(24, 6));
        }
    }
}

fn any_axis() -> impl Strategy<Value = Axis> {
    let parts = (1..6_u32, 0..3_u32, 0..4_u32, -3..3_i32);
    parts.prop_map(|(active, front, sync, back)| Axis { active, front, sync, back }).prop_filter(
        "sync ends within the period",
        |axis| {
            axis.sync as i32 + axis.back >= 0 && axis.back + (axis.active + axis.front) as i32 > 0
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    /// Zero syncs and porches, no blanking at all, and a picture that starts inside sync.
    #[test]
    fn any_raster_is_measured_as_it_was_made(h in any_axis(), v in any_axis()) {
        let panel = Panel::from_timing("any", Timing::new(Hertz::from_mhz(25), h, v));
        let mut model = PanelModel::new(&panel, Mode::De, setup(Subject::Design));
        let report = play(&mut model, &Wave::of(h, v).events());
        prop_assert!(report.checks.iter().all(|check| check.verdict == Verdict::Pass), "{}", report);
        prop_assert_eq!(model.last_frame().unwrap().pixels(), picture(h.active, v.active));
        for (name, axis) in [("H", h), ("V", v)] {
            let parts = [axis.sync as i32, axis.back, axis.active as i32, axis.front as i32];
            // With one row and no HS, nothing marks the length of a line.
            if axis.sync > 0 && (h.sync > 0 || v.active > 1) {
                prop_assert_eq!(counts(&report, name), parts, "{}", report);
            }
            if axis.sync > 0 || v.active > 1 || name == "V" {
                prop_assert_eq!(steady(&report, &format!("{name} total")), parts.iter().sum::<i32>() as f64);
            }
        }
    }
}
