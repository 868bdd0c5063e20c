//! One GPIO pin on the pixel clock: the generators' logic for it (SSD1963 commands C8, CA, CC and
//! CE), or else the host's level.
//!
//! Clocks: system and pixel. Latency: one pixel clock from the generators, and two from the host.
//!
//! The command names three generators and a truth table. The first generator gives the top bit of
//! the table's index, so F0 is that one alone, CC the second and AA the third.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::controller::decoder::Write;
use crate::controller::register::Register;
use crate::controller::table::Layout;

/// The command's parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Operation {
    /// The generator that gives bit 2 of the index.
    first: Bits<2>,
    /// The one that gives bit 1.
    second: Bits<2>,
    /// The one that gives bit 0.
    third: Bits<2>,
    /// The pin's level for each index.
    truth_table: Bits<8>,
}

/// What the host has set for the pin.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct PinSettings {
    /// It is an output.
    is_output: Bit,
    /// It belongs to the generators.
    generated: Bit,
    /// Its level if it does not.
    level: Bit,
}

/// Chooses one pin's level.
#[derive(LogicBlock, Described)]
pub(super) struct GeneratedPin {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The command under way, and its latest parameter.
    pub write: Signal<In, Write>,
    /// High to copy the operation for the pixel side.
    pub copy: Signal<In, Bit>,
    /// Its command is under way.
    pub incomplete: Signal<Out, Bit>,
    /// The host has made the pin an output.
    pub is_output: Signal<In, Bit>,
    /// It has given the pin to the generators.
    pub generated: Signal<In, Bit>,
    /// The level that it has set.
    pub host_level: Signal<In, Bit>,
    /// `sampled`, on the system clock.
    pub sensed: Signal<Out, Bit>,
    /// The pixel clock.
    pub clk_pixel: Signal<In, Clock>,
    /// Take the operation on the next edge.
    pub loads: Signal<In, Bit>,
    /// The panel is powered, and its signals run.
    pub running: Signal<In, Bit>,
    /// The four generators' outputs.
    pub sources: Signal<In, Bits<4>>,
    /// The level on the pin.
    pub sampled: Signal<In, Bit>,
    /// The pin is an output.
    pub drive: Signal<Out, Bit>,
    /// The level to drive.
    pub level: Signal<Out, Bit>,
    /// The place in the truth table.
    index: Signal<Local, Bits<3>>,
    /// The command's bytes.
    register: Register,
    /// Their copy, which stands still while the pixel side loads it.
    #[verilog(held_clocks = 2)]
    copied: DFF<Operation>,
    /// The operation of this frame.
    loaded: DFF<Operation>,
    /// Its result.
    result: DFF<Bit>,
    /// What the host has set, free of glitches.
    steady: DFF<PinSettings>,
    /// Synchronises the direction.
    output_sync: BitSynchronizer,
    /// Synchronises the owner.
    generated_sync: BitSynchronizer,
    /// Synchronises the host's level.
    level_sync: BitSynchronizer,
    /// Synchronises `sampled`.
    sampled_sync: BitSynchronizer,
}

impl GeneratedPin {
    pub(super) fn new(layout: &Layout) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            copy: Signal::default(),
            incomplete: Signal::default(),
            is_output: Signal::default(),
            generated: Signal::default(),
            host_level: Signal::default(),
            sensed: Signal::default(),
            clk_pixel: Signal::default(),
            loads: Signal::default(),
            running: Signal::default(),
            sources: Signal::default(),
            sampled: Signal::default(),
            drive: Signal::default(),
            level: Signal::default(),
            index: Signal::default(),
            register: Register::new(layout),
            copied: DFF::default(),
            loaded: DFF::default(),
            result: DFF::default(),
            steady: DFF::default(),
            output_sync: BitSynchronizer::default(),
            generated_sync: BitSynchronizer::default(),
            level_sync: BitSynchronizer::default(),
            sampled_sync: BitSynchronizer::default(),
        }
    }
}

impl Logic for GeneratedPin {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, copied, steady);
        dff_setup!(self, clk_pixel, loaded, result);
        clock!(self, clock, register, sampled_sync);
        clock!(self, clk_pixel, output_sync, generated_sync, level_sync);
        self.register.write.next = self.write.val();
        self.incomplete.next = self.register.incomplete.val();
        if self.copy.val() {
            self.copied.d.next.first = bit_cast::<2, 8>(self.register.bytes.val().p1 >> 5);
            self.copied.d.next.second = bit_cast::<2, 8>(self.register.bytes.val().p1 >> 2);
            self.copied.d.next.third = bit_cast::<2, 8>(self.register.bytes.val().p1);
            self.copied.d.next.truth_table = self.register.bytes.val().p2;
        }
        if self.loads.val() {
            self.loaded.d.next = self.copied.q.val();
        }
        self.index.next = (bit_cast::<3, 4>((self.sources.val() >> self.loaded.q.val().first) & 1)
            << 2)
            | (bit_cast::<3, 4>((self.sources.val() >> self.loaded.q.val().second) & 1) << 1)
            | bit_cast::<3, 4>((self.sources.val() >> self.loaded.q.val().third) & 1);
        self.result.d.next =
            self.running.val() && ((self.loaded.q.val().truth_table >> self.index.val()) & 1).any();

        self.steady.d.next.is_output = self.is_output.val();
        self.steady.d.next.generated = self.generated.val();
        self.steady.d.next.level = self.host_level.val();
        self.output_sync.sig_in.next = self.steady.q.val().is_output;
        self.generated_sync.sig_in.next = self.steady.q.val().generated;
        self.level_sync.sig_in.next = self.steady.q.val().level;
        self.drive.next = self.output_sync.sig_out.val();
        self.level.next = self.level_sync.sig_out.val();
        if self.generated_sync.sig_out.val() {
            self.level.next = self.result.q.val();
        }
        self.sampled_sync.sig_in.next = self.sampled.val();
        self.sensed.next = self.sampled_sync.sig_out.val();
    }
}
