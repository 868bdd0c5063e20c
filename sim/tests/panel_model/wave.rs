//! Waveforms made here, with no part of the gateware, and a small panel to show them to.

use dotclock::panel::{Axis, Mode, Panel, Range, Timing};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::panel::{PanelModel, Pins, Resolution, Setup, Subject};
use dotclock_sim::{Check, Report};

pub use crate::support::failures;

pub const PERIOD_PS: u64 = 40_000;
/// 40 clocks.
pub const LINE: Axis = Axis { sync: 4, back: 6, active: 24, front: 6 };
/// 15 lines.
pub const FRAME: Axis = Axis { sync: 2, back: 3, active: 6, front: 4 };
/// Idle clocks before the first frame.
pub const LEAD_IN: usize = 80;

pub type Events = Vec<(u64, Pins)>;

/// It has no limits but its size.
pub fn panel() -> Panel {
    Panel::from_timing("small", Timing::new(Hertz::from_mhz(25), LINE, FRAME))
}

pub fn exactly<T: Copy>(value: T) -> Range<T> {
    Range { min: Some(value), typ: None, max: Some(value) }
}

/// Never black, and unlike its neighbours in every channel.
pub fn colour(x: u32, y: u32) -> u32 {
    (x * 7 + 1) << 16 | (y * 31 + x + 1) << 8 | (255 - x - y)
}

/// One clock of a waveform, whose sampling edge is the rising one, `low_ps` after its start.
#[derive(Clone, Copy)]
pub struct Clock {
    pub pins: Pins,
    pub low_ps: u64,
    pub high_ps: u64,
    /// When colour, HS, VS and DE take their levels, from the clock's start.
    pub delays_ps: [i64; 4],
}

#[derive(Clone)]
pub struct Wave(pub Vec<Clock>);

/// The index of a clock in a wave of [`LINE`] and [`FRAME`]. Frames count from 1.
pub fn at(frame: usize, line: usize, clock: usize) -> usize {
    LEAD_IN + ((frame - 1) * 15 + line) * 40 + clock
}

impl Wave {
    pub fn clean() -> Self {
        Self::of(LINE, FRAME)
    }

    pub fn of(h: Axis, v: Axis) -> Self {
        Self::shaped(3, |_| v, |_, _| h)
    }

    /// Syncs are active low and DE high. It ends with the first line of one more frame.
    pub fn shaped(frames: u32, v: impl Fn(u32) -> Axis, h: impl Fn(u32, u32) -> Axis) -> Self {
        let parts = |axis: Axis| {
            let start = (axis.sync as i32 + axis.back) as u32;
            (0..start + axis.active + axis.front).map(move |count| {
                (count < axis.sync, count.checked_sub(start).filter(|&index| index < axis.active))
            })
        };
        let clock = |hs: bool, vs: bool, position: Option<(u32, u32)>| {
            let mut pins = Pins::default();
            (pins.hs, pins.vs, pins.de, pins.enable) = (!hs, !vs, position.is_some(), true);
            pins.rgb = position.map_or(0, |(x, y)| colour(x, y));
            Clock { pins, low_ps: PERIOD_PS / 2, high_ps: PERIOD_PS / 2, delays_ps: [0; 4] }
        };
        let mut clocks = vec![clock(false, false, None); LEAD_IN];
        for frame in 1..=frames + 1 {
            let lines = parts(v(frame)).take(if frame > frames { 1 } else { usize::MAX });
            for (line, (vs, y)) in lines.enumerate() {
                clocks.extend(parts(h(frame, line as u32)).map(|(hs, x)| clock(hs, vs, x.zip(y))));
            }
        }
        Self(clocks)
    }

    /// Only that line differs.
    pub fn with_line(frame: u32, line: u32, odd: Axis) -> Self {
        Self::shaped(3, |_| FRAME, |f, l| if (f, l) == (frame, line) { odd } else { LINE })
    }

    /// Only that frame differs.
    pub fn with_frame(frame: u32, odd: Axis) -> Self {
        Self::shaped(3, |f| if f == frame { odd } else { FRAME }, |_, _| LINE)
    }

    pub fn edit(mut self, index: usize, change: impl FnOnce(&mut Clock)) -> Self {
        change(&mut self.0[index]);
        self
    }

    pub fn each(mut self, change: impl FnMut(&mut Clock)) -> Self {
        self.0.iter_mut().for_each(change);
        self
    }

    /// Makes one pin later by `clocks`, or earlier.
    pub fn shift(mut self, clocks: isize, copy: impl Fn(&mut Pins, &Pins)) -> Self {
        let before = self.0.clone();
        for (index, clock) in self.0.iter_mut().enumerate() {
            let from = index.saturating_add_signed(-clocks).min(before.len() - 1);
            copy(&mut clock.pins, &before[from].pins);
        }
        self
    }

    pub fn events(&self) -> Events {
        let mut changes = Vec::new();
        let mut start = 0;
        for clock in &self.0 {
            for (pin, delay) in clock.delays_ps.into_iter().enumerate() {
                changes.push((u64::saturating_add_signed(start, delay), pin, clock.pins));
            }
            changes.extend([(start, 4, clock.pins), (start + clock.low_ps, 5, clock.pins)]);
            start += clock.low_ps + clock.high_ps;
        }
        changes.sort_by_key(|&(time, ..)| time);

        let (mut events, mut pins) = (Events::new(), self.0[0].pins);
        for (time, pin, to) in changes {
            match pin {
                0 => pins.rgb = to.rgb,
                1 => pins.hs = to.hs,
                2 => pins.vs = to.vs,
                3 => pins.de = to.de,
                4 => pins = with(to, pins),
                _ => pins.dclk = true,
            }
            events.pop_if(|(last, _)| *last == time);
            events.push((time, pins));
        }
        events
    }
}

/// At a clock's start DCLK falls, and the slow pins of `clock` apply.
fn with(mut clock: Pins, now: Pins) -> Pins {
    (clock.rgb, clock.hs, clock.vs, clock.de, clock.dclk) =
        (now.rgb, now.hs, now.vs, now.de, false);
    clock
}

/// With no skew allowance and no backlight.
pub fn setup(subject: Subject) -> Setup {
    let mut setup = Setup::new(subject);
    setup.skew = Picoseconds(0);
    setup.connected.backlight = false;
    setup
}

pub fn play(model: &mut PanelModel, events: &[(u64, Pins)]) -> Report {
    for &(time, pins) in events {
        model.update(Picoseconds(time), pins);
    }
    let mut report = Report::new("");
    report.checks = model.checks(Resolution::Exact);
    report
}

pub fn judge(panel: &Panel, mode: Mode, subject: Subject, wave: &Wave) -> Report {
    play(&mut PanelModel::new(panel, mode, setup(subject)), &wave.events())
}

#[track_caller]
pub fn check<'a>(report: &'a Report, name: &str) -> &'a Check {
    report.check(name).unwrap_or_else(|| panic!("no check `{name}` in\n{report}"))
}

/// A quantity that had one value throughout.
#[track_caller]
pub fn steady(report: &Report, name: &str) -> f64 {
    let check = check(report, name);
    assert_eq!(check.spread, None, "{name} varies in\n{report}");
    check.measured.unwrap_or_else(|| panic!("{name} is not measured in\n{report}"))
}

/// Sync, back porch, active and front porch of `H` or `V`.
#[track_caller]
pub fn counts(report: &Report, axis: &str) -> [i32; 4] {
    ["sync", "back porch", "active", "front porch"].map(|part| {
        let count = steady(report, &format!("{axis} {part}"));
        assert_eq!(count.fract(), 0.0, "{axis} {part}");
        count as i32
    })
}

pub fn picture(width: u32, height: u32) -> Vec<u32> {
    (0..height).flat_map(|y| (0..width).map(move |x| colour(x, y))).collect()
}
