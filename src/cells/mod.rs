//! The I/O cells between a design and its pins.
//!
//! Each kind is a portable rust-hdl block. A board layer may put a vendor's cell in its place in
//! the Verilog; the portable block stays as that cell's behaviour in simulation.

mod pad;
mod portable;

pub(crate) use pad::{Pad, Pads};
pub(crate) use portable::{Bidirectional, DdrInput, DdrOutput, Output};

/// A supplier of vendor I/O cells.
pub trait Cells {
    /// The body of the Verilog module for `cell`, or `None` to keep the portable one.
    ///
    /// The module's ports are `clock`, `pin` and those that [`CellKind`] names.
    fn verilog(&self, cell: &Cell) -> Option<String>;
}

/// Keeps every cell portable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Portable;

impl Cells for Portable {
    fn verilog(&self, _: &Cell) -> Option<String> {
        None
    }
}

/// The I/O cell of one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The port's name.
    pub port: &'static str,
    /// Its pins.
    pub width: u32,
    /// What the cell does.
    pub kind: CellKind,
    /// The clock of its registers.
    pub clock: Domain,
}

/// What an I/O cell does. Every register starts at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    /// `pin` is `d`, registered on the rising edge.
    Output {
        /// The pin is the register's inverse, so it is high from configuration on.
        inverted: bool,
    },
    /// `pin` is `rise`, taken at the rising edge, while the clock is high, and `fall`, taken at
    /// the falling edge, while it is low.
    DdrOutput,
    /// `rise` is `pin` at the last rising edge, and `fall` at the last falling edge.
    DdrInput,
    /// A registered output of `d` for each bit of `drive` that is set, and a DDR input.
    Bidirectional {
        /// `drive` is registered like `d`.
        registered_drive: bool,
    },
}

/// One of a design's two clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// `clk_sys`.
    System,
    /// `clk_pixel`.
    Pixel,
}
