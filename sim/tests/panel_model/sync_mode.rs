//! In sync mode the panel counts from HS and VS.

use dotclock::panel::{Axis, Mode, Panel};
use dotclock_sim::Verdict;
use dotclock_sim::panel::{PanelModel, Subject};

use crate::wave::*;

fn holding_de_low() -> Panel {
    let mut panel = panel();
    panel.sync_holds_de_low = true;
    panel
}

fn without_de(wave: Wave) -> Wave {
    wave.each(|clock| clock.pins.de = false)
}

#[test]
fn with_de_held_low_the_counts_come_from_the_colour() {
    let mut model = PanelModel::new(&holding_de_low(), Mode::Sync, setup(Subject::Design));
    let report = play(&mut model, &without_de(Wave::clean()).events());
    assert!(report.checks.iter().all(|check| check.verdict == Verdict::Pass), "{report}");
    assert_eq!([counts(&report, "H"), counts(&report, "V")], [[4, 6, 24, 6], [2, 3, 6, 4]]);
    assert_eq!(model.last_frame().unwrap().pixels(), picture(24, 6));
}

#[test]
fn a_picture_one_step_off_fails_and_is_shown_shifted() {
    let right = Wave::of(Axis { back: 7, front: 5, ..LINE }, FRAME);
    let up = Wave::of(LINE, Axis { back: 2, front: 5, ..FRAME });
    for (wave, name, pixel) in
        [(right, "H sync to picture", (0, 1)), (up, "V sync to picture", (1, 2))]
    {
        assert!(judge(&panel(), Mode::De, Subject::Capture, &wave).pass());
        for (panel, wave) in [(panel(), wave.clone()), (holding_de_low(), without_de(wave))] {
            let mut model = PanelModel::new(&panel, Mode::Sync, setup(Subject::Capture));
            assert_eq!(failures(&play(&mut model, &wave.events())), [name]);
            assert_eq!(model.last_frame().unwrap().pixel(1, 1), colour(pixel.0, pixel.1));
        }
    }
}

#[test]
fn one_clock_of_de_fails_where_it_must_stay_low() {
    let wave = without_de(Wave::clean()).edit(at(2, 7, 20), |clock| clock.pins.de = true);
    let report = judge(&holding_de_low(), Mode::Sync, Subject::Design, &wave);
    assert_eq!(failures(&report), ["DE held low"]);
}

#[test]
fn colour_that_marks_no_edges_decides_nothing() {
    for rgb in [0, 0x123456] {
        let wave = without_de(Wave::clean()).each(|clock| clock.pins.rgb = rgb);
        let report = judge(&holding_de_low(), Mode::Sync, Subject::Capture, &wave);
        assert!(report.pass(), "{report}");
        assert_eq!(check(&report, "H sync to picture").verdict, Verdict::Undecided);
    }
}
