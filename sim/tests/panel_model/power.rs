//! The order of power-up and power-down, and the backlight.

use dotclock::panel::{Mode, Panel};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::panel::{PanelModel, Pins, Subject};
use dotclock_sim::{Report, Verdict};

use crate::wave::*;

const WAIT_PS: u64 = 5_000_000;
const SUPPLY_ON_PS: u64 = 1_000_000;
const PWM_CLOCKS: usize = 100;

/// A whole life of the panel. The default is exactly on every limit.
#[derive(Clone, Copy)]
struct Life {
    wait_up_ps: u64,
    wait_down_ps: u64,
    /// The clock at which the backlight comes on, and its period.
    light_from: usize,
    pwm_clocks: usize,
}

const RIGHT: Life = Life {
    wait_up_ps: WAIT_PS,
    wait_down_ps: WAIT_PS,
    // Just after the last pixel of the second frame has been sampled.
    light_from: LEAD_IN + (15 + 10) * 40 + 35,
    pwm_clocks: PWM_CLOCKS,
};

fn lit_panel() -> Panel {
    let mut panel = panel();
    panel.power.supply_to_signals = Picoseconds(WAIT_PS);
    panel.power.frames_before_backlight = 2;
    panel.backlight.pwm = exactly(Hertz(250_000));
    panel
}

impl Life {
    fn events(self) -> Events {
        let mut wave = Wave::clean();
        let last = wave.0.len() - PWM_CLOCKS;
        for (index, clock) in wave.0.iter_mut().enumerate().take(last).skip(self.light_from) {
            clock.pins.backlight = (index - self.light_from) % self.pwm_clocks < 75;
        }
        let (off, mut supplied) = (Pins::default(), Pins::default());
        supplied.enable = true;
        let start = SUPPLY_ON_PS + self.wait_up_ps;
        let stop = start + wave.0.len() as u64 * PERIOD_PS;
        let mut events = vec![(0, off), (SUPPLY_ON_PS, supplied)];
        events.extend(wave.events().into_iter().map(|(time, pins)| (start + time, pins)));
        events.extend([(stop, supplied), (stop + self.wait_down_ps, off)]);
        events
    }
}

fn judged(events: &Events, real_delays: bool) -> Report {
    let mut setup = setup(Subject::Design);
    (setup.connected.backlight, setup.real_delays) = (true, real_delays);
    play(&mut PanelModel::new(&lit_panel(), Mode::De, setup), events)
}

#[test]
fn a_life_on_every_limit_passes() {
    let report = judged(&RIGHT.events(), true);
    assert!(report.checks.iter().all(|check| check.verdict == Verdict::Pass), "{report}");
    for name in ["supply to signals", "frames before backlight", "signals off to supply off"] {
        assert_eq!(check(&report, name).margin(), Some(0.0), "{name}");
    }
    assert_eq!(
        [steady(&report, "backlight PWM"), steady(&report, "backlight duty")],
        [250e3, 75.0]
    );
}

#[test]
fn each_wait_fails_by_its_least_step_unless_delays_are_shortened() {
    // A wait may be a picosecond short, as the bench rounds its edges to that.
    let lives = [
        (Life { wait_up_ps: WAIT_PS - 2, ..RIGHT }, "supply to signals"),
        (Life { wait_down_ps: WAIT_PS - 2, ..RIGHT }, "signals off to supply off"),
        (Life { light_from: RIGHT.light_from - 1, ..RIGHT }, "frames before backlight"),
    ];
    for (life, name) in lives {
        assert_eq!(failures(&judged(&life.events(), true)), [name]);
        assert!(judged(&life.events(), false).pass());
    }
}

#[test]
fn a_pwm_period_fails_by_one_clock() {
    for pwm_clocks in [PWM_CLOCKS - 1, PWM_CLOCKS + 1] {
        assert_eq!(
            failures(&judged(&Life { pwm_clocks, ..RIGHT }.events(), true)),
            ["backlight PWM"]
        );
    }
}

#[test]
fn a_backlight_that_never_lights_fails() {
    let dark = Life { light_from: usize::MAX, ..RIGHT };
    assert_eq!(failures(&judged(&dark.events(), false)), ["backlight lit"]);
}

#[test]
fn any_pin_that_is_high_for_a_picosecond_without_the_supply_fails() {
    let pins: [fn(&mut Pins); 8] = [
        |p| p.dclk = true,
        |p| p.hs = true,
        |p| p.vs = true,
        |p| p.de = true,
        |p| p.rgb = 1,
        |p| p.lr = true,
        |p| p.ud = true,
        |p| p.backlight = true,
    ];
    for raise in pins {
        let (mut events, mut glitch) = (RIGHT.events(), Pins::default());
        raise(&mut glitch);
        events.splice(1..1, [(500, glitch), (501, Pins::default())]);
        let report = judged(&events, false);
        assert!(check(&report, "power order").failed(), "{glitch:?}");
        assert!(check(&report, "power order").to_string().contains("500 ps"));
    }
}

#[test]
fn a_backlight_that_comes_first_or_goes_last_fails() {
    let stop = RIGHT.events().len() - 2;
    for (index, what) in [(1, "before the signals"), (stop, "after the signals")] {
        let mut events = RIGHT.events();
        events[index].1.backlight = true;
        let order = check(&judged(&events, false), "power order").clone();
        assert!(order.failed() && order.to_string().contains(what), "{order}");
    }
}

#[test]
fn the_pause_of_a_power_cycle_is_no_long_clock_or_line() {
    let mut events = RIGHT.events();
    let end = events.last().unwrap().0 + 1;
    events.extend(RIGHT.events().into_iter().map(|(time, pins)| (end + time, pins)));
    let report = judged(&events, true);
    assert!(report.pass(), "{report}");
    assert_eq!([steady(&report, "V total"), steady(&report, "whole frames")], [15.0, 6.0]);
}
