//! The I/O cells in plain rust-hdl. [`super::CellKind`] says what each does.
//!
//! Clock: that of the port's domain. Latency: one register each way.

use std::ops::Not;

use dotclock_netlist::{Described, pin_buffer_verilog};
use rust_hdl::prelude::*;

use crate::hdl::{low_bits, ones};

/// An output pin with a register.
#[derive(LogicBlock, Described)]
pub(crate) struct Output<T: Synth + Not<Output = T>> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The level for the next clock.
    pub d: Signal<In, T>,
    /// The pin.
    pub pin: Signal<Out, T>,
    /// The register.
    level: DFF<T>,
    /// The pin is the register's inverse.
    inverted: Constant<Bit>,
}

impl<T: Synth + Not<Output = T>> Output<T> {
    pub(super) fn new(inverted: bool) -> Self {
        Self {
            clock: Signal::default(),
            d: Signal::default(),
            pin: Signal::default(),
            level: DFF::default(),
            inverted: Constant::new(inverted),
        }
    }
}

impl<T: Synth + Not<Output = T>> Logic for Output<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.level.clock.next = self.clock.val();
        self.level.d.next = self.d.val();
        if self.inverted.val() {
            self.pin.next = !self.level.q.val();
        } else {
            self.pin.next = self.level.q.val();
        }
    }
}

/// An output pin that can change on both clock edges. It is the XOR of two registers, of which one
/// changes at a time, so it cannot glitch.
#[derive(LogicBlock, Default, Described)]
pub(crate) struct DdrOutput {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The level while the clock is high.
    pub rise: Signal<In, Bit>,
    /// The level while the clock is low.
    pub fall: Signal<In, Bit>,
    /// The pin.
    pub pin: Signal<Out, Bit>,
    /// The register of the rising edge.
    at_rise: DFF<Bit>,
    /// The register of the falling edge.
    at_fall: DFF<Bit>,
}

impl Logic for DdrOutput {
    #[hdl_gen]
    fn update(&mut self) {
        self.at_rise.clock.next = self.clock.val();
        self.at_fall.clock.next = !self.clock.val();
        self.at_rise.d.next = self.rise.val() ^ self.at_fall.q.val();
        self.at_fall.d.next = self.fall.val() ^ self.at_rise.q.val();
        self.pin.next = self.at_rise.q.val() ^ self.at_fall.q.val();
    }
}

/// An input pin that is sampled on both clock edges.
#[derive(LogicBlock, Default, Described)]
pub(crate) struct DdrInput<T: Synth> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The pin.
    pub pin: Signal<In, T>,
    /// Its level at the last rising edge.
    pub rise: Signal<Out, T>,
    /// Its level at the last falling edge.
    pub fall: Signal<Out, T>,
    /// The register of the rising edge.
    at_rise: DFF<T>,
    /// The register of the falling edge.
    at_fall: DFF<T>,
}

impl<T: Synth> Logic for DdrInput<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.at_rise.clock.next = self.clock.val();
        self.at_fall.clock.next = !self.clock.val();
        self.at_rise.d.next = self.pin.val();
        self.at_fall.d.next = self.pin.val();
        self.rise.next = self.at_rise.q.val();
        self.fall.next = self.at_fall.q.val();
    }
}

/// Tri-state pins with registered outputs, which are sampled on both clock edges.
#[derive(LogicBlock, Described)]
pub(crate) struct Bidirectional<const N: usize> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The levels for the next clock.
    pub d: Signal<In, Bits<N>>,
    /// A 1 for each pin to drive.
    pub drive: Signal<In, Bits<N>>,
    /// The pins.
    pub pin: Signal<InOut, Bits<N>>,
    /// Their levels at the last rising edge.
    pub rise: Signal<Out, Bits<N>>,
    /// Their levels at the last falling edge.
    pub fall: Signal<Out, Bits<N>>,
    /// The output register.
    level: DFF<Bits<N>>,
    /// The enable register.
    driving: DFF<Bits<N>>,
    /// The input register of the rising edge.
    at_rise: DFF<Bits<N>>,
    /// The input register of the falling edge.
    at_fall: DFF<Bits<N>>,
    /// The tri-state buffers.
    buffer: PinBuffer<N>,
    /// The enables come from their register.
    registered_drive: Constant<Bit>,
}

impl<const N: usize> Bidirectional<N> {
    pub(super) fn new(width: u32, registered_drive: bool) -> Self {
        Self {
            clock: Signal::default(),
            d: Signal::default(),
            drive: Signal::default(),
            pin: Signal::default(),
            rise: Signal::default(),
            fall: Signal::default(),
            level: DFF::default(),
            driving: DFF::default(),
            at_rise: DFF::default(),
            at_fall: DFF::default(),
            buffer: PinBuffer { _width: width, ..PinBuffer::default() },
            registered_drive: Constant::new(registered_drive),
        }
    }

    /// In simulation: the levels that the cell would drive, and the pins on which it does.
    pub(crate) fn driven(&self) -> (u32, u32) {
        let pins = self.buffer.pins();
        ((self.buffer.level.val() & pins).to_u32(), (self.buffer.drive.val() & pins).to_u32())
    }
}

impl<const N: usize> Logic for Bidirectional<N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, level, driving, at_rise);
        self.at_fall.clock.next = !self.clock.val();
        Signal::<InOut, Bits<N>>::link(&mut self.pin, &mut self.buffer.pin);
        self.level.d.next = self.d.val();
        self.driving.d.next = self.drive.val();
        self.buffer.level.next = self.level.q.val();
        if self.registered_drive.val() {
            self.buffer.drive.next = self.driving.q.val();
        } else {
            self.buffer.drive.next = self.drive.val();
        }
        self.at_rise.d.next = self.buffer.sensed.val();
        self.at_fall.d.next = self.buffer.sensed.val();
        self.rise.next = self.at_rise.q.val();
        self.fall.next = self.at_fall.q.val();
    }
}

/// A tri-state buffer with an enable for each pin, which rust-hdl's lacks and GPIO needs.
///
/// In simulation `pin` carries only what the outside drives.
#[derive(LogicBlock, Default, Described)]
struct PinBuffer<const N: usize> {
    /// The pins.
    pin: Signal<InOut, Bits<N>>,
    /// The levels to drive.
    level: Signal<In, Bits<N>>,
    /// A 1 for each pin to drive.
    drive: Signal<In, Bits<N>>,
    /// The levels on the pins.
    sensed: Signal<Out, Bits<N>>,
    /// The number of pins.
    _width: u32,
}

impl<const N: usize> PinBuffer<N> {
    fn pins(&self) -> Bits<N> {
        low_bits(ones(self._width))
    }
}

impl<const N: usize> Logic for PinBuffer<N> {
    fn update(&mut self) {
        let drive = self.drive.val();
        self.sensed.next = ((self.level.val() & drive) | (self.pin.val() & !drive)) & self.pins();
    }

    fn connect(&mut self) {
        self.pin.connect();
        self.sensed.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(pin_buffer_verilog(self._width))
    }
}
