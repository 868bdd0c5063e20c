//! The modes that a command byte alone switches, and the two registers that are not plain bytes.
//!
//! Clock: system. Latency: one clock.

use rust_hdl::prelude::*;

use super::decoder::Write;
use crate::hdl::wakes_on;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Modes {
    pub display_on: Bit,
    pub awake: Bit,
    pub idle: Bit,
    pub invert: Bit,
    pub partial: Bit,
    pub scrolling: Bit,
    pub tear_on: Bit,
    /// The last of 35 and 44 was 44.
    pub tear_at_line: Bit,
    /// BE has been sent.
    pub dimmed: Bit,
    pub gamma: Bits<2>,
    pub pll_runs: Bit,
}

#[derive(LogicBlock, Default)]
pub(super) struct ModeSwitches {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Write>,
    pub modes: Signal<Out, Modes>,
    opcode: Signal<Local, Bits<8>>,
    now: DFF<Modes>,
    sets_gamma: DFF<Bit>,
    sets_pll: DFF<Bit>,
}

wakes_on!(ModeSwitches: clock, write);

impl Logic for ModeSwitches {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, sets_gamma, sets_pll);
        // Each of these is idempotent, so it may act for as long as its opcode stands.
        self.opcode.next = self.write.val().opcode;
        if (self.opcode.val() >> 1) == 0x08 {
            // 10 and 11.
            self.now.d.next.awake = self.opcode.val().get_bit(0);
            self.now.d.next.display_on = self.opcode.val().get_bit(0);
        }
        if (self.opcode.val() >> 1) == 0x14 {
            // 28 and 29.
            self.now.d.next.display_on = self.opcode.val().get_bit(0);
        }
        if self.opcode.val() == 0xE5 {
            self.now.d.next.display_on = false;
        }
        if (self.opcode.val() >> 1) == 0x09 {
            // 12 and 13.
            self.now.d.next.partial = !self.opcode.val().get_bit(0);
        }
        if (self.opcode.val() == 0x13) || (self.opcode.val() == 0x37) {
            self.now.d.next.scrolling = self.opcode.val().get_bit(5);
        }
        if (self.opcode.val() >> 1) == 0x10 {
            // 20 and 21.
            self.now.d.next.invert = self.opcode.val().get_bit(0);
        }
        if (self.opcode.val() >> 1) == 0x1C {
            // 38 and 39.
            self.now.d.next.idle = self.opcode.val().get_bit(0);
        }
        if (self.opcode.val() == 0x34) || (self.opcode.val() == 0x35) || (self.opcode.val() == 0x44)
        {
            self.now.d.next.tear_on = self.opcode.val().get_bit(0) || self.opcode.val().get_bit(6);
            self.now.d.next.tear_at_line = self.opcode.val().get_bit(6);
        }
        if self.opcode.val() == 0xBE {
            self.now.d.next.dimmed = true;
        }

        self.sets_gamma.d.next = self.opcode.val() == 0x26;
        if self.sets_gamma.q.val() && (self.write.val().nth & 1).any() {
            match bit_cast::<4, 24>(self.write.val().word).index() {
                0 => self.now.d.next.gamma = 0.into(),
                1 => self.now.d.next.gamma = 0.into(),
                2 => self.now.d.next.gamma = 1.into(),
                4 => self.now.d.next.gamma = 2.into(),
                8 => self.now.d.next.gamma = 3.into(),
                _ => self.now.d.next.gamma = self.now.q.val().gamma,
            }
        }
        if self.write.val().reset {
            self.now.d.next.display_on = false;
            self.now.d.next.awake = false;
            self.now.d.next.idle = false;
            self.now.d.next.invert = false;
            self.now.d.next.partial = false;
            self.now.d.next.scrolling = false;
            self.now.d.next.tear_on = false;
            self.now.d.next.dimmed = false;
            self.now.d.next.gamma = 3.into();
        }

        // E0 takes each further byte as a new value, and outlives a soft reset.
        self.sets_pll.d.next = self.opcode.val() == 0xE0;
        if self.sets_pll.q.val() && self.write.val().parameter {
            self.now.d.next.pll_runs = (self.write.val().word & 1).any();
        }
        if self.write.val().hard_reset {
            self.now.d.next.pll_runs = false;
        }
        self.modes.next = self.now.q.val();
    }
}
