//! The order of power-up (supply, signals, whole frames, backlight) and its reverse, and the
//! backlight's PWM.

use dotclock::panel::{Level, Panel, Range};
use dotclock::units::Picoseconds;

use super::gauge::{
    Doubt, FRAMES, Faults, Gauge, HERTZ, MILLISECONDS, PERCENT, PICOSECONDS_PER_SECOND, Place,
    TOO_SHORT,
};
use super::levels::Levels;
use super::setup::{Pins, Setup, Subject};
use crate::Check;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Off,
    /// The supply is on, since then if that was seen, and the signals are still low.
    Supplied(Option<Picoseconds>),
    /// The signals run, and the panel had shown so many pictures when they began, if that was seen.
    Dark(Option<u64>),
    Lit,
}

pub(super) struct Power {
    setup: Setup,
    lit_level: bool,
    frames_wanted: u64,
    stage: Stage,
    /// The last times at which a signal was high, and at which the backlight was on.
    last_signal: Option<Picoseconds>,
    last_light: Option<Picoseconds>,
    order: Faults,
    rising_wait: Gauge,
    falling_wait: Gauge,
    dark_frames: Gauge,
    /// When the present PWM period began. The first is cut short by the switching on.
    period_began: Option<Picoseconds>,
    pwm: Gauge,
    duty: Gauge,
}

const SIGNALS: u32 = !(Levels::ENABLE | Levels::BACKLIGHT);

fn any_signal(pins: &Pins) -> bool {
    Levels::from(*pins).any(SIGNALS)
}

impl Power {
    pub fn new(panel: &Panel, setup: Setup) -> Self {
        let wait = Some(panel.power.supply_to_signals).filter(|_| setup.real_delays);
        let frames = Some(panel.power.frames_before_backlight).filter(|_| setup.real_delays);
        let wait = Gauge::of_times(Range { min: wait, typ: None, max: None });
        Self {
            setup,
            lit_level: panel.backlight.active == Level::High,
            frames_wanted: frames.unwrap_or(0).into(),
            stage: Stage::Off,
            last_signal: None,
            last_light: None,
            order: Faults::default(),
            rising_wait: wait.clone(),
            falling_wait: wait,
            dark_frames: Gauge::of_counts(Range { min: frames, typ: None, max: None }),
            period_began: None,
            pwm: Gauge::new(panel.backlight.pwm, |rate| rate.0 as f64),
            duty: Gauge::of_counts(Range::default()),
        }
    }

    fn supplied(&self, pins: &Pins) -> bool {
        pins.enable || !self.setup.connected.enable
    }

    /// An active-low input that is low along with the supply lights nothing.
    fn lit(&self, pins: &Pins) -> bool {
        self.setup.connected.backlight
            && pins.backlight == self.lit_level
            && (self.lit_level || pins.enable || self.stage != Stage::Off && self.supplied(pins))
    }

    /// Takes the first levels, which may be those of a panel that is long since running.
    pub fn start(&mut self, pins: &Pins, place: Place) {
        let running = any_signal(pins) || self.setup.subject == Subject::Capture;
        self.stage = match (self.supplied(pins), running) {
            (true, true) => Stage::Dark(None),
            (true, false) => Stage::Supplied(None),
            (false, _) => Stage::Off,
        };
        if self.stage == Stage::Off {
            self.update(&Pins::default(), pins, 0, place);
        } else if running && self.lit(pins) {
            self.stage = Stage::Lit;
        }
    }

    /// Takes the levels that the pins had until `time`. [`update`](Self::update) needs only the
    /// changes of the supply and the backlight, once the signals run.
    #[inline]
    pub fn note_signals(&mut self, was: Levels, time: Picoseconds) {
        if was.any(SIGNALS) {
            self.last_signal = Some(time);
        }
    }

    /// Returns whether the supply went off.
    pub fn update(&mut self, was: &Pins, now: &Pins, pictures: u64, place: Place) -> bool {
        let (time, was_lit) = (place.time, self.lit(was));
        if was_lit {
            self.last_light = Some(time);
        }
        if !self.supplied(now) {
            let went_off = self.stage != Stage::Off;
            if went_off {
                self.switch_off(place);
            }
            if any_signal(now) && (went_off || !any_signal(was)) {
                self.order.record(place, "a signal is high while the supply is off");
            }
            if self.lit(now) && (went_off || !was_lit) {
                self.order.record(place, "the backlight is on while the supply is off");
            }
            return went_off;
        }

        let supply_came = self.stage == Stage::Off;
        if supply_came {
            self.stage = Stage::Supplied(Some(time));
        }
        if let (Stage::Supplied(since), true) = (self.stage, any_signal(now)) {
            if let Some(since) = since {
                self.rising_wait.record((time - since).0 as f64, place);
            }
            if supply_came && !any_signal(was) {
                self.order.record(place, "the signals start together with the supply");
            }
            self.stage = Stage::Dark(Some(pictures));
        }
        if self.lit(now) && !was_lit {
            self.light_comes_on(pictures, place);
        }
        false
    }

    fn switch_off(&mut self, place: Place) {
        if let (Some(last_signal), Stage::Dark(_) | Stage::Lit) = (self.last_signal, self.stage) {
            self.falling_wait.record((place.time - last_signal).0 as f64, place);
            if self.last_light.is_some_and(|light| light > last_signal) {
                self.order.record(place, "the backlight stayed on after the signals had stopped");
            }
        }
        (self.stage, self.period_began, self.last_light) = (Stage::Off, None, None);
    }

    fn light_comes_on(&mut self, pictures: u64, place: Place) {
        match self.stage {
            Stage::Off | Stage::Supplied(_) => {
                self.order.record(place, "the backlight is on before the signals");
            }
            Stage::Dark(before) => {
                if let Some(before) = before {
                    self.dark_frames.record(pictures.saturating_sub(before) as f64, place);
                }
                self.stage = Stage::Lit;
            }
            Stage::Lit => {
                if let (Some(began), Some(dimmed)) =
                    (self.period_began.replace(place.time), self.last_light)
                {
                    let period = (place.time - began).0.max(1) as f64;
                    self.pwm.record(PICOSECONDS_PER_SECOND / period, place);
                    self.duty.record(100.0 * (dimmed - began).0 as f64 / period, place);
                }
            }
        }
    }

    /// Pictures can no longer be counted from the start of the signals.
    pub fn lose_count(&mut self) {
        if let Stage::Dark(before) = &mut self.stage {
            *before = None;
        }
    }

    pub fn signals_run(&self) -> bool {
        matches!(self.stage, Stage::Dark(_) | Stage::Lit)
    }

    fn has_lit(&self) -> bool {
        self.stage == Stage::Lit || self.dark_frames.extremes().is_some()
    }

    /// Whether a design has yet to light the backlight, or to show a period of its PWM.
    pub fn awaits_backlight(&self) -> bool {
        let measured = self.has_lit() && (!self.pwm.has_limit() || self.pwm.extremes().is_some());
        self.setup.subject == Subject::Design && self.setup.connected.backlight && !measured
    }

    pub fn checks(&self, pictures: u64, time: Doubt) -> Vec<Check> {
        let Setup { subject, connected, real_delays, .. } = self.setup;
        let mut checks = Vec::new();
        if connected.enable || (connected.backlight && subject != Subject::Capture) {
            let advice =
                "switch on the supply, then the signals, then the backlight; and off in reverse";
            checks.push(self.order.check("power order", advice));
        }
        if real_delays {
            let advice = "wait longer: the panel file's [power] table has the least waits";
            let waits = [
                self.rising_wait.check("supply to signals", MILLISECONDS, time, advice),
                self.dark_frames.check("frames before backlight", FRAMES, Doubt::NONE, advice),
                self.falling_wait.check("signals off to supply off", MILLISECONDS, time, advice),
            ];
            checks.extend(waits.into_iter().flatten());
        }
        if connected.backlight && subject == Subject::Design {
            checks.push(if self.has_lit() || pictures > self.frames_wanted + 1 {
                Check::count("backlight lit", (!self.has_lit()).into())
                    .advice("the backlight never came on: look at lcd_backlight")
            } else {
                Check::undecided("backlight lit", "faults", TOO_SHORT)
            });
        }
        // A host starts and stops the PWM as it likes, so its commands are judged in its place.
        if connected.backlight && subject != Subject::Controller {
            checks.extend(self.pwm_checks(time));
        }
        checks
    }

    fn pwm_checks(&self, time: Doubt) -> impl Iterator<Item = Check> {
        const NAME: &str = "backlight PWM";
        let fastest = self.pwm.extremes().map_or(0.0, |(_, most)| most);
        let doubt = time.times(fastest * fastest / PICOSECONDS_PER_SECOND);
        let why = "the backlight shows no whole period of PWM: it is steady, or the waveform is too short";
        let rate = self
            .pwm
            .check(NAME, HERTZ, doubt, "choose a PWM rate within the panel's range")
            .or_else(|| self.pwm.has_limit().then(|| self.pwm.undecided(NAME, HERTZ, why)));
        rate.into_iter().chain(self.duty.check("backlight duty", PERCENT, Doubt::NONE, ""))
    }
}
