//! What the frame store needs of a kind of RAM chip, and of its driver.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::ram_test::TestPlan;
use super::word::WordResponder;
use crate::cells::Pads;
use crate::error::SpecError;
use crate::panel::Panel;
use crate::pins::Outputs;
use crate::store::contract::{Geometry, RamPins};
use crate::units::Hertz;

/// What a RAM loses to changes of page, refresh and turns of its bus.
pub(crate) struct RamCosts {
    /// The factor by which they lengthen the fetch of a row.
    pub along_a_row: f64,
    /// The same for writes to the window that suits it least.
    pub at_worst: f64,
    /// The clocks lost in going from the panel's row to the host's writes and back.
    pub turn_clocks: f64,
    /// The clocks by which it may delay a row, beyond the few that any RAM does.
    pub latency_clocks: u64,
}

/// A kind of RAM chip that holds 16-bit words.
pub(crate) trait RamChip {
    type Driver: RamDriver;

    /// The system clock that its driver is designed for.
    const SYSTEM_CLOCK: Hertz;
    /// The clocks that a word takes when nothing is in the way.
    const CLOCKS_PER_WORD: u32;
    /// The longest that a burst of a row keeps the host's writes waiting.
    const LONGEST_BURST_CLOCKS: u32 = 128;
    /// The blocks of RAM that its driver takes.
    const RAM_BLOCKS: u32 = 0;
    /// The bits of red, green and blue that it keeps of an RGB565 word, if not all.
    const KEPT_BITS: Option<[u32; 3]> = None;
    /// It has the time to fetch the first pixels of each new window, in case the host reads them.
    const FETCHES_AHEAD: bool = true;
    /// How it is tested at start-up.
    const TEST: Option<TestPlan> =
        Some(TestPlan { data_lines: 16, pixels: 2, has_capture_points: false });

    /// The part to assume for `panel` when no board names one.
    fn typical_part(panel: &Panel) -> Self;

    /// Refuses a part that the driver cannot serve at `clock`, or a picture that it cannot take.
    fn validate_part(&self, geometry: Geometry, clock: Hertz) -> Result<(), SpecError>;

    /// The rows of `row_words` that it has room for.
    fn capacity_rows(&self, row_words: u32) -> u32;

    /// What it takes beyond `CLOCKS_PER_WORD`.
    fn costs(&self, clock: Hertz) -> RamCosts;

    fn driver(&self, row_words: u32, clock: Hertz, pads: &mut Pads) -> Self::Driver;

    /// The same for a width that the host sets. Unless it heeds the word port's stride, each row
    /// has room for the widest.
    fn driver_for_any_width(
        &self,
        widest: Geometry,
        clock: Hertz,
        pads: &mut Pads,
    ) -> Self::Driver {
        self.driver(widest.row_words(), clock, pads)
    }
}

/// The gateware between the word port and a chip's pins. Its ports are the fields that
/// [`DriverPorts`] names.
pub(crate) trait RamDriver: Block + Described + 'static {
    type Pins: RamPins;

    fn ports(&mut self) -> DriverPorts<'_, Self::Pins>;

    /// In simulation: gives what it drives on the chip's bidirectional pins.
    fn get_driven(&self, outputs: &mut Outputs);
}

/// The ports of a [`RamDriver`].
pub(crate) struct DriverPorts<'a, Pins> {
    pub clock: &'a mut Signal<In, Clock>,
    pub started: &'a mut Signal<In, Bit>,
    pub memory: &'a mut WordResponder,
    pub ram: &'a mut Pins,
}
