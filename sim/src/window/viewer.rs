//! The window's side of the bench: it follows the status pins, and works the button.

use dotclock::design::{Design, Port, Spec};
use dotclock::panel::Level;
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

use super::Window;
use super::button::Button;
use super::status::Status;
use crate::bench::{Device, shows_fault};

/// Asking for the time of day takes longer than simulating an edge.
const EDGES_BETWEEN_LOOKS: u32 = 1024;
/// F5's bit for a late line, which is the only fault of the designs without a bus.
const LATE_LINE: u8 = 2;

pub(crate) struct Viewer {
    window: Window,
    button: Option<Button>,
    backlight: Option<Backlight>,
    has_supply_switch: bool,
    has_bus: bool,
    now: Picoseconds,
    is_supply_off: bool,
    is_fault_led_lit: bool,
    /// F5's answer, if it has been asked for since the LED came on.
    fault_bits: Option<u8>,
    edges: u32,
}

impl Viewer {
    pub(super) fn new(window: Window, spec: &Spec, ports: &[Port]) -> Self {
        let has = |name| ports.iter().any(|port| port.name == name);
        Self {
            window,
            button: has("button").then(Button::default),
            backlight: has("lcd_backlight").then(|| Backlight::new(spec.panel.backlight.active)),
            has_supply_switch: has("lcd_enable"),
            has_bus: matches!(spec.design, Design::Controller(_)),
            now: Picoseconds(0),
            is_supply_off: false,
            is_fault_led_lit: false,
            fault_bits: None,
            edges: 0,
        }
    }

    /// Whether the fault LED is lit for a reason that only command F5 can tell.
    pub fn lacks_fault_bits(&self) -> bool {
        self.is_fault_led_lit && self.fault_bits.is_none()
    }

    pub fn set_fault_bits(&mut self, bits: u8) {
        self.fault_bits = Some(bits);
        self.report();
    }

    fn report(&self) {
        self.window.change_status(|status| {
            *status = Status {
                time: self.now,
                backlight: self.backlight.as_ref().map(|backlight| backlight.share(self.now)),
                is_supply_off: self.is_supply_off,
                is_fault_led_lit: self.is_fault_led_lit,
                fault_bits: if self.has_bus { self.fault_bits.unwrap_or(0) } else { LATE_LINE },
                has_button: self.button.is_some(),
                ..*status
            }
        });
    }
}

impl Device for Viewer {
    fn drive(&mut self, now: Picoseconds, inputs: &mut Inputs) {
        if let Some(button) = &mut self.button {
            inputs.button = button.is_down(now).into();
        }
    }

    fn observe(&mut self, now: Picoseconds, _: &Inputs, outputs: &Outputs) {
        self.now = now;
        self.is_supply_off = self.has_supply_switch && outputs.lcd_enable == 0;
        self.is_fault_led_lit = shows_fault(outputs);
        self.fault_bits = self.fault_bits.filter(|_| self.is_fault_led_lit);
        if let Some(backlight) = &mut self.backlight {
            backlight.follow(now, outputs.lcd_backlight != 0);
        }
        self.edges = (self.edges + 1) % EDGES_BETWEEN_LOOKS;
        if self.edges == 0 {
            self.report();
            let presses = self.window.redraw();
            if let Some(button) = &mut self.button {
                button.waiting.extend(presses);
            }
        }
    }
}

/// Measures the duty cycle of the backlight's pin.
struct Backlight {
    is_active_high: bool,
    is_lit: bool,
    /// When it last came on, and when it last went off.
    came_on: Option<Picoseconds>,
    went_off: Picoseconds,
    /// The last whole period, and for how much of it the light was on.
    cycle: Option<(Picoseconds, Picoseconds)>,
}

impl Backlight {
    fn new(active: Level) -> Self {
        let is_active_high = active == Level::High;
        Self { is_active_high, is_lit: false, came_on: None, went_off: Picoseconds(0), cycle: None }
    }

    fn follow(&mut self, now: Picoseconds, is_high: bool) {
        let is_lit = is_high == self.is_active_high;
        match (std::mem::replace(&mut self.is_lit, is_lit), is_lit) {
            (true, false) => self.went_off = now,
            (false, true) => {
                let began = self.came_on.replace(now);
                self.cycle = began.map(|began| (now - began, self.went_off - began));
            }
            _ => {}
        }
    }

    /// The share of the time for which it is lit. A pin that has missed a period is steady.
    fn share(&self, now: Picoseconds) -> f64 {
        match (self.cycle, self.came_on) {
            (Some((period, lit)), Some(began)) if now - began < period + period => {
                lit.0 as f64 / period.0 as f64
            }
            _ => u8::from(self.is_lit).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_backlight_shows_its_duty_cycle_until_the_pin_is_steady() {
        let at = Picoseconds::from_us;
        let mut backlight = Backlight::new(Level::Low);
        for (time, is_high) in [(0, true), (100, false), (125, true), (200, false), (225, true)] {
            backlight.follow(at(time), is_high);
        }
        assert_eq!([250, 400].map(|time| backlight.share(at(time))), [0.25, 0.0]);
    }
}
