//! The line port, through which every source of pixels fills the line buffer.
//!
//! It runs on the system clock. The buffer asks for a row one line before it is shown. The source
//! answers with the row's pixels from left to right, at any pace, and then says that it is done.
//! No other row is asked for until it has. The raster never waits: a late row shows black.
//! While `locked` is low the buffer stops waiting, so a source may drop its row then.

// rust-hdl derives an undocumented `join` for each interface.
#![allow(missing_docs)]

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

// The names that version 0.1 gave to the two sides.
pub use self::{LineRequester as LineDemand, LineResponder as LineSupply};

/// The source's side of the line port.
#[derive(LogicInterface, Default, Described)]
#[join = "LineRequester"]
pub struct LineResponder {
    /// High for one clock to ask for `row`.
    pub request: Signal<In, Bit>,
    /// The row, from 0 at the top. Valid only with `request`.
    pub row: Signal<In, Bits<12>>,
    /// The row asked for has missed its turn. The source may give it up, with `done`.
    pub late: Signal<In, Bit>,
    /// `pixel` is the row's next pixel.
    pub write: Signal<Out, Bit>,
    /// A pixel, as 0xRRGGBB.
    pub pixel: Signal<Out, Bits<24>>,
    /// High for one clock, with or after the row's last pixel.
    pub done: Signal<Out, Bit>,
    /// With `done`: show the row black.
    pub blank: Signal<Out, Bit>,
}

/// The line buffer's side of the line port. [`LineResponder`] describes the signals.
#[derive(LogicInterface, Default, Described)]
#[join = "LineResponder"]
pub struct LineRequester {
    /// High for one clock to ask for `row`.
    pub request: Signal<Out, Bit>,
    /// The row, from 0 at the top.
    pub row: Signal<Out, Bits<12>>,
    /// The row asked for has missed its turn.
    pub late: Signal<Out, Bit>,
    /// `pixel` is the row's next pixel.
    pub write: Signal<In, Bit>,
    /// A pixel, as 0xRRGGBB.
    pub pixel: Signal<In, Bits<24>>,
    /// High for one clock, with or after the row's last pixel.
    pub done: Signal<In, Bit>,
    /// With `done`: show the row black.
    pub blank: Signal<In, Bit>,
}

/// A rust-hdl block that supplies pixels, for [`Gateware::with_source`](crate::design::Gateware::with_source).
pub trait LineSource: Block + 'static {
    /// Its only ports: the fields named `clock` and `line`.
    fn ports(&mut self) -> (&mut Signal<In, Clock>, &mut LineResponder);
}
