//! The four GPIO pins (SSD1963 commands B8, BA and BB), and GPIO0's role as panel power.
//!
//! Clock: system. Latency: two clocks from a parameter to the pin, and from the pin to `status`.
//!
//! If the build has the signal generators, the pins' cells are on the pixel clock, which adds three
//! of its periods. If not, an output that is given to them is low.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::decoder::Write;
use super::generators::Generators;
use super::opcode::{self, opcodes};
use super::register::Register;
use super::table::Table;
use crate::cells::{Bidirectional, Domain, Pad, Pads};
use crate::hdl::optional;
use crate::scanout::{Progress, RasterEvents};

opcodes!(ENTER_SLEEP_MODE, EXIT_SLEEP_MODE, SET_GPIO_VALUE);

/// The four general-purpose pins.
#[derive(LogicBlock, Described)]
#[verilog(module = "gpio")]
pub(super) struct Gpio {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The command under way, and its latest parameter.
    pub write: Signal<In, Write>,
    /// High for one clock when the generators' settings should be copied.
    pub copy_due: Signal<In, Bit>,
    /// The pixel clock.
    pub clk_pixel: Signal<In, Clock>,
    /// Where the raster is, on the pixel clock.
    pub events: Signal<In, RasterEvents>,
    /// What the panel's pins show in three pixel clocks.
    pub shown: Signal<In, Progress>,
    /// The pins.
    pub pin: Signal<InOut, Bits<4>>,
    /// An input's level, or the one set for an output.
    pub status: Signal<Out, Bits<4>>,
    /// A 1 for each pin that is an output.
    outputs: Signal<Local, Bits<4>>,
    /// A 1 for each pin that belongs to the generators.
    generated: Signal<Local, Bits<4>>,
    /// The levels on the pins.
    inputs: Signal<Local, Bits<4>>,
    /// GPIO0 switches the panel's power as the chip sleeps and wakes.
    power_role: Signal<Local, Bit>,
    /// Command B8: the pins' directions and roles.
    configuration: Register,
    /// The signal generators, unless they are left out.
    generators: Vec<Generators>,
    /// The pins' cells.
    pub pad: Pad<Bidirectional<4>>,
    /// The command is BA.
    sets_levels: DFF<Bit>,
    /// The command that enters or leaves sleep has just come.
    switches_power: DFF<Bit>,
    /// It was the one that leaves.
    power_on: DFF<Bit>,
    /// The outputs' levels.
    levels: DFF<Bits<4>>,
    /// Entering or leaving sleep has made GPIO0 an output.
    powers_panel: DFF<Bit>,
    /// The register of `status`.
    sensed: DFF<Bits<4>>,
    /// The opcodes that it acts on.
    op: Constant<Opcodes>,
}

impl Gpio {
    pub(super) fn new(table: &Table, has_generators: bool, pads: &mut Pads) -> Self {
        let pad_clock = if has_generators { Domain::Pixel } else { Domain::System };
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            copy_due: Signal::default(),
            clk_pixel: Signal::default(),
            events: Signal::default(),
            shown: Signal::default(),
            pin: Signal::default(),
            status: Signal::default(),
            outputs: Signal::default(),
            generated: Signal::default(),
            inputs: Signal::default(),
            power_role: Signal::default(),
            configuration: Register::new(table.layout(opcode::SET_GPIO_CONF)),
            generators: optional(has_generators, || Generators::new(table)),
            pad: pads.bidirectional("gpio", 4, true, pad_clock),
            sets_levels: DFF::default(),
            switches_power: DFF::default(),
            power_on: DFF::default(),
            levels: DFF::default(),
            powers_panel: DFF::default(),
            sensed: DFF::default(),
            op: Opcodes::constant(),
        }
    }
}

impl Logic for Gpio {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            sets_levels,
            switches_power,
            power_on,
            levels,
            powers_panel,
            sensed
        );
        clock!(self, clock, configuration, pad);
        Signal::<InOut, Bits<4>>::link(&mut self.pin, &mut self.pad.pin);
        self.configuration.write.next = self.write.val();
        self.power_role.next = !self.configuration.bytes.val().p2.any();
        self.sets_levels.d.next = self.write.val().opcode == self.op.val().SET_GPIO_VALUE;
        self.switches_power.d.next = self.write.val().command
            && ((self.write.val().opcode == self.op.val().ENTER_SLEEP_MODE)
                || (self.write.val().opcode == self.op.val().EXIT_SLEEP_MODE));
        // Of those two, the one that wakes is odd.
        self.power_on.d.next = (self.write.val().opcode & 1).any();
        if self.sets_levels.q.val() && (self.write.val().nth & 1).any() {
            self.levels.d.next = bit_cast::<4, 24>(self.write.val().word);
        }
        if self.switches_power.q.val() && self.power_role.val() {
            self.levels.d.next =
                (self.levels.q.val() & 0b1110) | bit_cast::<4, 1>(self.power_on.q.val().into());
            self.powers_panel.d.next = true;
        }
        if self.write.val().reset || !self.power_role.val() {
            self.powers_panel.d.next = false;
        }
        if self.write.val().reset {
            self.levels.d.next = 0.into();
        }

        // The low half of the first byte makes pins outputs, and the high half gives them away.
        self.outputs.next = bit_cast::<4, 8>(self.configuration.bytes.val().p1)
            | bit_cast::<4, 1>(self.powers_panel.q.val().into());
        self.generated.next = bit_cast::<4, 8>(self.configuration.bytes.val().p1 >> 4);
        self.pad.drive.next = self.outputs.val();
        self.pad.d.next = self.levels.q.val() & !self.generated.val();
        self.inputs.next = self.pad.rise.val();
        for only in 0..self.generators.len() {
            self.generators[only].clock.next = self.clock.val();
            self.generators[only].write.next = self.write.val();
            self.generators[only].copy_due.next = self.copy_due.val();
            self.generators[only].outputs.next = self.outputs.val();
            self.generators[only].generated.next = self.generated.val();
            self.generators[only].host_levels.next = self.levels.q.val();
            self.generators[only].clk_pixel.next = self.clk_pixel.val();
            self.generators[only].events.next = self.events.val();
            self.generators[only].shown.next = self.shown.val();
            self.generators[only].sampled.next = self.pad.rise.val();
            self.pad.clock.next = self.clk_pixel.val();
            self.pad.drive.next = self.generators[only].drive.val();
            self.pad.d.next = self.generators[only].levels.val();
            self.inputs.next = self.generators[only].sensed.val();
        }
        self.sensed.d.next =
            (self.levels.q.val() & self.outputs.val()) | (self.inputs.val() & !self.outputs.val());
        self.status.next = self.sensed.q.val();
    }
}
