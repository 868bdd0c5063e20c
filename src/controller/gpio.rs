//! The four GPIO pins (SSD1963 commands B8, BA and BB), and GPIO0's role as panel power.
//!
//! Clock: system. There are no signal generators: an output that is given to them is low.

use rust_hdl::prelude::*;

use super::decoder::Write;
use super::register::Register;
use super::table::Table;
use crate::cells::{Bidirectional, Pad, Pads};

#[derive(LogicBlock)]
pub(super) struct Gpio {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Write>,
    pub pin: Signal<InOut, Bits<4>>,
    /// An input's level, or the one set for an output.
    pub status: Signal<Out, Bits<4>>,
    outputs: Signal<Local, Bits<4>>,
    power_role: Signal<Local, Bit>,
    configuration: Register,
    pub pad: Pad<Bidirectional<4>>,
    sets_levels: DFF<Bit>,
    /// 10 or 11 has just come, and which.
    switches_power: DFF<Bits<2>>,
    levels: DFF<Bits<4>>,
    /// 10 or 11 has made GPIO0 an output.
    powers_panel: DFF<Bit>,
    sensed: DFF<Bits<4>>,
}

impl Gpio {
    pub(super) fn new(table: &Table, pads: &mut Pads) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            pin: Signal::default(),
            status: Signal::default(),
            outputs: Signal::default(),
            power_role: Signal::default(),
            configuration: Register::new(table.layout(0xB8)),
            pad: pads.bidirectional("gpio", 4, true),
            sets_levels: DFF::default(),
            switches_power: DFF::default(),
            levels: DFF::default(),
            powers_panel: DFF::default(),
            sensed: DFF::default(),
        }
    }
}

impl Logic for Gpio {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sets_levels, switches_power, levels, powers_panel, sensed);
        clock!(self, clock, configuration, pad);
        Signal::<InOut, Bits<4>>::link(&mut self.pin, &mut self.pad.pin);
        self.configuration.write.next = self.write.val();
        self.power_role.next = !self.configuration.bytes.val().p2.any();
        self.sets_levels.d.next = self.write.val().opcode == 0xBA;
        self.switches_power.d.next = bit_cast::<2, 8>(self.write.val().opcode & 1);
        if self.write.val().command && ((self.write.val().opcode >> 1) == 0x08) {
            self.switches_power.d.next = bit_cast::<2, 8>(self.write.val().opcode & 1) | 2;
        }
        if self.sets_levels.q.val() && (self.write.val().nth & 1).any() {
            self.levels.d.next = bit_cast::<4, 24>(self.write.val().word);
        }
        if self.switches_power.q.val().get_bit(1) && self.power_role.val() {
            self.levels.d.next =
                (self.levels.q.val() & 0b1110) | bit_cast::<4, 2>(self.switches_power.q.val() & 1);
            self.powers_panel.d.next = true;
        }
        if self.write.val().reset || !self.power_role.val() {
            self.powers_panel.d.next = false;
        }
        if self.write.val().reset {
            self.levels.d.next = 0.into();
        }

        self.outputs.next = bit_cast::<4, 8>(self.configuration.bytes.val().p1)
            | bit_cast::<4, 1>(self.powers_panel.q.val().into());
        self.pad.drive.next = self.outputs.val();
        self.pad.d.next =
            self.levels.q.val() & !bit_cast::<4, 8>(self.configuration.bytes.val().p1 >> 4);
        self.sensed.d.next = (self.levels.q.val() & self.outputs.val())
            | (self.pad.rise.val() & !self.outputs.val());
        self.status.next = self.sensed.q.val();
    }
}
