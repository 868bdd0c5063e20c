//! What every store states about itself, and the ports that it has.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::host::HostResponder;
use crate::cells::Pads;
use crate::colour::Depth;
use crate::error::SpecError;
use crate::line::LineResponder;
use crate::panel::Panel;
use crate::pins::{Inputs, Outputs};
use crate::units::Hertz;

/// The most rows that any store holds.
pub(crate) const MAX_ROWS: u32 = 2048;

/// The picture that a store holds.
#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    pub width: u32,
    pub height: u32,
    pub depth: Depth,
    /// If the host sets the size: the most rows that it gets at any width. `width` is then the widest.
    pub most_rows: Option<u32>,
}

impl Geometry {
    /// The 16-bit words in a row.
    pub(crate) fn row_words(self) -> u32 {
        self.width * self.depth.words()
    }
}

/// What a store is built from, besides its chip.
pub(crate) struct StoreParameters {
    pub geometry: Geometry,
    pub clock: Hertz,
    /// The write queue's depth.
    pub queue_address_bits: u32,
    /// The clocks that each line must keep for the fetch of its row.
    pub needed_clocks_per_line: u64,
    /// The clocks that the panel's own line has beyond those, which the host may take.
    pub spare_clocks_per_line: u64,
    /// The pixels of a row that are fetched before the host's writes get another turn.
    pub burst_pixels: u32,
}

/// The clocks that a store takes for a pixel, on average.
pub(crate) struct Pace {
    /// With nothing in the way.
    pub least: f64,
    /// Along a row, with any pauses that the RAM needs.
    pub along_a_row: f64,
    /// In the window that suits the RAM least.
    pub at_worst: f64,
    /// The clocks lost in going from the panel's row to the host's writes and back.
    pub turn_clocks: f64,
    /// The longest that a burst of a row keeps the host's writes waiting.
    pub longest_burst_clocks: f64,
    /// The clocks by which the RAM may delay a row, beyond the few that any does.
    pub latency_clocks: u64,
}

/// All that a design needs to know of a store in order to plan for it.
pub(crate) trait StoreFacts {
    /// Whether it keeps the picture. If not, the host sends every frame.
    fn has_memory(&self) -> bool;

    /// The system clock that it is designed for.
    fn system_clock(&self) -> Hertz;

    /// Refuses a chip that the gateware cannot drive at `clock`, or a picture that it cannot take.
    fn validate(&self, geometry: Geometry, clock: Hertz) -> Result<(), SpecError>;

    /// The bits of red, green and blue that it keeps.
    fn channel_bits(&self, depth: Depth) -> [u32; 3] {
        depth.channel_bits()
    }

    /// The rows that it holds, off-screen ones included.
    fn rows(&self, geometry: Geometry) -> u32;

    /// How fast it moves pixels.
    fn pace(&self, depth: Depth, clock: Hertz) -> Pace;

    /// The deepest write queue that it has a use for, in address bits.
    fn most_queue_address_bits(&self) -> u32;

    /// The blocks of RAM that it takes with a write queue of the given depth.
    fn ram_blocks(&self, geometry: Geometry, queue_address_bits: u32) -> u32;
}

/// How to make a store's gateware.
pub(crate) trait BuildStore: StoreFacts {
    type Block: StoreBlock;

    /// The part to assume for `panel` when no board names one.
    fn typical(panel: &Panel) -> Self;

    fn build(&self, parameters: &StoreParameters, pads: &mut Pads) -> Self::Block;
}

/// A store's gateware. Its ports are the fields that [`StorePorts`] names.
pub(crate) trait StoreBlock: Block + Described + 'static {
    type Pins: RamPins;

    fn ports(&mut self) -> StorePorts<'_, Self::Pins>;

    /// In simulation: gives what it drives on the RAM's bidirectional pins.
    fn get_driven(&self, outputs: &mut Outputs);
}

/// The ports of a [`StoreBlock`].
pub(crate) struct StorePorts<'a, Pins> {
    pub clock: &'a mut Signal<In, Clock>,
    pub started: &'a mut Signal<In, Bit>,
    pub host: &'a mut HostResponder,
    pub line: &'a mut LineResponder,
    pub ram: &'a mut Pins,
}

/// The pins between a store and its RAM, which become the design's `ram_*` ports.
pub(crate) trait RamPins: Block + Described + LogicLink + Default {
    /// In simulation: takes the levels that the RAM drives.
    fn set_inputs(&mut self, inputs: &Inputs);

    /// In simulation: gives the levels of the pins that are only outputs.
    fn get_outputs(&self, outputs: &mut Outputs);
}
