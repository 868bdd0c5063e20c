//! Rasters that a host has programmed.

use dotclock::panel::{Axis, Level, Mode, Panel, Timing};
use dotclock::units::Picoseconds;
use dotclock_sim::panel::{PanelModel, Raster, Subject};
use dotclock_sim::{Report, Verdict};

use crate::wave::*;

const NEW_LINE: Axis = Axis { sync: 9, back: -2, front: 12, ..LINE };

fn raster(h: Axis, v: Axis) -> Raster {
    Raster::from(&Timing { h, v, ..panel().timing })
}

/// The host asks for `raster` in the middle of the first frame, and it is due by the fourth.
fn judged(panel: &Panel, mode: Mode, raster: Raster, wave: &Wave) -> (Report, PanelModel) {
    let mut model = PanelModel::new(panel, mode, setup(Subject::Controller));
    let events = wave.events();
    let (before, after) = events.split_at(2 * at(1, 7, 20));
    play(&mut model, before);
    model.reprogram(raster, Picoseconds(at(4, 0, 0) as u64 * PERIOD_PS));
    (play(&mut model, after), model)
}

/// The new line begins with that frame.
fn changing_at(first: u32, h: Axis) -> Wave {
    Wave::shaped(6, |_| FRAME, |frame, _| if frame < first { LINE } else { h })
}

#[test]
fn only_frames_of_the_new_raster_are_judged_and_counted() {
    for first in [2, 3, 4] {
        let (report, model) =
            judged(&panel(), Mode::De, raster(NEW_LINE, FRAME), &changing_at(first, NEW_LINE));
        assert!(report.checks.iter().all(|check| check.verdict == Verdict::Pass), "{report}");
        assert_eq!(counts(&report, "H"), [9, -2, 24, 12]);
        assert_eq!(model.whole_frames(), u64::from(7 - first));
        assert_eq!(model.last_frame().unwrap().pixels(), picture(24, 6));
    }
}

#[test]
fn a_raster_that_comes_late_or_one_clock_off_fails() {
    let off = Axis { front: 13, ..NEW_LINE };
    for wave in [changing_at(5, NEW_LINE), changing_at(2, off)] {
        let (report, _) = judged(&panel(), Mode::De, raster(NEW_LINE, FRAME), &wave);
        assert!(check(&report, "raster as programmed").failed(), "{report}");
    }
}

#[test]
fn a_fault_from_before_the_change_is_not_forgotten() {
    let wave = changing_at(2, NEW_LINE).edit(at(1, 3, 20), |clock| clock.pins.hs = false);
    let (report, _) = judged(&panel(), Mode::De, raster(NEW_LINE, FRAME), &wave);
    assert_eq!(failures(&report), ["raster as programmed"]);
}

#[test]
fn sync_only_warns_in_de_mode_but_the_total_still_fails() {
    let mut panel = panel();
    (panel.limits.h.sync.max, panel.limits.h.total.max) = (Some(8), Some(42));
    let mut inverted = raster(NEW_LINE, FRAME);
    inverted.vsync_active = Level::High;
    let mut wave = changing_at(2, NEW_LINE);
    wave.0[at(2, 0, 0)..].iter_mut().for_each(|clock| clock.pins.vs ^= true);

    let (report, _) = judged(&panel, Mode::De, inverted, &wave);
    assert_eq!(failures(&report), ["H total"]);
    let warnings: Vec<_> = report.with_verdict(Verdict::Warning).map(|check| &check.name).collect();
    assert_eq!(warnings, ["VS polarity", "H sync"]);

    let (report, _) = judged(&panel, Mode::Sync, inverted, &wave);
    assert_eq!(failures(&report), ["VS polarity", "H total", "H sync", "H sync to picture"]);
}

#[test]
fn a_size_that_is_not_the_panels_fails_and_the_rest_is_black() {
    let narrow = Axis { active: 23, front: 7, ..LINE };
    let (report, model) =
        judged(&panel(), Mode::De, raster(narrow, FRAME), &changing_at(2, narrow));
    assert_eq!(failures(&report), ["H active"]);
    let frame = model.last_frame().unwrap();
    assert_eq!([frame.pixel(22, 5), frame.pixel(23, 5)], [colour(22, 5), 0]);
}

#[test]
fn syncs_may_start_anywhere_even_inside_the_picture() {
    for (clocks, lines) in [(3, 1), (15, 0), (3, 7)] {
        let mut programmed = raster(LINE, FRAME);
        (programmed.h.sync_start, programmed.v.sync_start) = (clocks, lines);
        let moved = Wave::shaped(6, |_| FRAME, |_, _| LINE)
            .shift(clocks as isize, |to, from| to.hs = from.hs)
            .shift(40 * lines as isize, |to, from| to.vs = from.vs);
        let mut wave = changing_at(9, LINE);
        wave.0[at(2, 0, 0)..].copy_from_slice(&moved.0[at(2, 0, 0)..]);

        let (report, model) = judged(&panel(), Mode::De, programmed, &wave);
        assert!(report.pass(), "{clocks}, {lines}: {report}");
        assert_eq!([steady(&report, "H total"), steady(&report, "V total")], [40.0, 15.0]);
        assert_eq!(model.last_frame().unwrap().pixels(), picture(24, 6));
    }
}
