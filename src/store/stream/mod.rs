//! The `stream` store: no frame memory, so the host sends every frame.

mod feeder;

use super::contract::{BuildStore, Geometry, Pace, StoreFacts, StoreParameters};
use crate::cells::Pads;
use crate::colour::Depth;
use crate::error::SpecError;
use crate::hdl::{BlockRam, ram_blocks};
use crate::panel::Panel;
use crate::units::Hertz;
use feeder::StreamStore;

/// What the `stream` store has in place of a RAM chip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoRam;

impl StoreFacts for NoRam {
    fn has_memory(&self) -> bool {
        false
    }

    fn system_clock(&self) -> Hertz {
        Hertz::from_mhz(100)
    }

    fn validate(&self, _: Geometry, _: Hertz) -> Result<(), SpecError> {
        Ok(())
    }

    fn rows(&self, _: Geometry) -> u32 {
        0
    }

    fn pace(&self, _: Depth, _: Hertz) -> Pace {
        Pace {
            least: 2.0,
            along_a_row: 2.0,
            at_worst: 2.0,
            turn_clocks: 0.0,
            longest_burst_clocks: 0.0,
            latency_clocks: 0,
        }
    }

    fn most_queue_address_bits(&self) -> u32 {
        BlockRam::<bool>::MAX_ADDRESS_BITS
    }

    /// A queued pixel has one more bit, which marks the start of a frame.
    fn ram_blocks(&self, geometry: Geometry, queue_address_bits: u32) -> u32 {
        ram_blocks(queue_address_bits, geometry.depth.bits() + 1)
    }
}

impl BuildStore for NoRam {
    type Block = StreamStore;

    fn typical(_: &Panel) -> Self {
        Self
    }

    fn build(&self, parameters: &StoreParameters, _: &mut Pads) -> Self::Block {
        StreamStore::new(parameters)
    }
}
