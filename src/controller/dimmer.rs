//! The backlight's period and duty (SSD1963 commands BE and D0).
//!
//! Clock: system. There is no dynamic backlight control: where BE selects it, it asks for full
//! light, which leaves the manual brightness and its minimum to act.

use rust_hdl::prelude::*;

use super::decoder::Write;
use super::register::Register;
use super::table::Table;
use crate::hdl::{Less, wakes_on};
use crate::scanout::{Dimming, PwmBase};

/// The chip's formula, f = f_sys / (65536 x (PWMF + 1)), at the 120 MHz that most drivers set.
pub(super) const PWM_BASE: PwmBase = PwmBase { frequency_hz: 120e6 / 65536.0, steps: 256 };

#[derive(LogicBlock)]
pub(super) struct Dimmer {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Write>,
    /// BE has been sent since the last reset.
    pub dimmed: Signal<In, Bit>,
    pub dimming: Signal<Out, Dimming>,
    pwm: Register,
    dynamic: Register,
    too_dim: Less<8>,
    below_minimum: DFF<Bit>,
    duty: DFF<Bits<8>>,
    on_until_dimmed: Constant<Bit>,
}

wakes_on!(Dimmer: clock, write, dimmed);

impl Dimmer {
    pub(super) fn new(table: &Table, on_until_dimmed: bool) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            dimmed: Signal::default(),
            dimming: Signal::default(),
            pwm: Register::new(table.layout(0xBE)),
            dynamic: Register::new(table.layout(0xD0)),
            too_dim: Less::default(),
            below_minimum: DFF::default(),
            duty: DFF::default(),
            on_until_dimmed: Constant::new(on_until_dimmed),
        }
    }
}

impl Logic for Dimmer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, below_minimum, duty);
        clock!(self, clock, pwm, dynamic);
        self.pwm.write.next = self.write.val();
        self.dynamic.write.next = self.write.val();
        self.too_dim.left.next = self.pwm.bytes.val().p4;
        self.too_dim.right.next = self.pwm.bytes.val().p5;
        self.below_minimum.d.next = self.too_dim.holds.val();
        if !(self.pwm.bytes.val().p3 & 0x01).any() {
            self.duty.d.next = 0.into();
        } else if !(self.pwm.bytes.val().p3 & 0x08).any() {
            self.duty.d.next = self.pwm.bytes.val().p2;
        } else if (self.dynamic.bytes.val().p1 & 0x40).any() {
            self.duty.d.next = 255.into();
        } else if self.below_minimum.q.val() {
            self.duty.d.next = self.pwm.bytes.val().p5;
        } else {
            self.duty.d.next = self.pwm.bytes.val().p4;
        }
        self.dimming.next.period = self.pwm.bytes.val().p1;
        self.dimming.next.duty = self.duty.q.val();
        self.dimming.next.steady = self.on_until_dimmed.val() && !self.dimmed.val();
    }
}
