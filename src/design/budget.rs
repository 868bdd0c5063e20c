//! What a design needs of time, block RAM and frame memory, and whether it has it.

use super::{BusWidth, Controller, Depth, Design, Spec, SpecError, Store};
use crate::controller::{self, ControllerCore};
use crate::hdl::{BlockRam, ram_blocks};
use crate::panel::{Panel, Timing};
use crate::store::{FrameStore, MAX_SRAM_ADDRESS_BITS, SdramDriver, SramDriver, StreamStore};
use crate::units::{Hertz, Picoseconds};

/// The SSD1963's shortest write cycle.
const WRITE_CYCLE: Picoseconds = Picoseconds::from_ns(26);
/// The blocks of RAM in an iCE40 HX8K.
const RAM_BLOCKS: u32 = 32;
/// The widest picture that the line buffer holds.
const MAX_WIDTH: u32 = 2048;
/// Pixel clocks of each line that go to handing a row over between the clocks.
const HANDOVER_PIXEL_CLOCKS: u32 = 4;
/// System clocks for that, and for a pattern's pipeline.
const SOURCE_LATENCY: u64 = 12;
/// System clocks for that, the controller's pipeline, and a refresh.
const STORE_LATENCY: u64 = 38 + controller::ROW_LATENCY;
/// A write queue of 1024 outlasts the fetch of any row; a frame store has no use for more.
const FRAME_QUEUE_ADDRESS_BITS: u32 = 10;
const LEAST_QUEUE_ADDRESS_BITS: u32 = 8;

impl Controller {
    /// The options with the default depth: 24 bits if that fits and keeps up with the bus at the
    /// SSD1963's 26 ns write cycle, and otherwise 16.
    pub fn new(panel: &Panel, bus: BusWidth, store: Store) -> Self {
        let deep =
            Self { bus, store, depth: Depth::TwentyFour, lock_timing: true, backlight_on: false };
        let spec = Spec::new(panel.clone(), Design::Controller(deep));
        let serves = spec.validate().is_ok() && spec.shortest_write_cycle() <= WRITE_CYCLE;
        let depth = if serves { Depth::TwentyFour } else { Depth::Sixteen };
        Self { depth, lock_timing: false, ..deep }
    }

    /// The system clocks that a pixel takes when nothing is in the way.
    pub(crate) fn clocks_per_pixel(&self) -> u32 {
        match self.store {
            Store::Sram(_) => self.depth.words() * SramDriver::CLOCKS_PER_WORD,
            Store::Sdram(_) => self.depth.words(),
            Store::Stream => StreamStore::CLOCKS_PER_PIXEL,
        }
    }
}

impl Spec {
    fn controller(&self) -> Option<&Controller> {
        match &self.design {
            Design::Controller(options) => Some(options),
            _ => None,
        }
    }

    /// The slowest system clock on which a source of one pixel a clock fills each line in time.
    pub fn min_fill_clock(&self) -> Hertz {
        let timing = &self.panel.timing;
        let pixel_clocks = timing.h.total().saturating_sub(HANDOVER_PIXEL_CLOCKS).max(1);
        let clocks = u64::from(timing.h.active) + SOURCE_LATENCY;
        Hertz(timing.clock.0.saturating_mul(clocks).div_ceil(pixel_clocks.into()))
    }

    /// The pixels a second that the panel takes during its picture's lines: what a host must keep
    /// up to stream it.
    pub fn needed_pixel_rate(&self) -> Hertz {
        let timing = &self.panel.timing;
        let pixels = timing.clock.0.saturating_mul(timing.h.active.into());
        Hertz(pixels.div_ceil(timing.h.total().max(1).into()))
    }

    /// An estimate of the shortest write cycle that the controller keeps up with, for pixels in row
    /// order in the bus's quickest format. It is never below the SSD1963's 26 ns.
    pub fn shortest_write_cycle(&self) -> Picoseconds {
        let Some(options) = self.controller().filter(|options| options.store != Store::Stream)
        else {
            return WRITE_CYCLE;
        };
        let store_rate = self.system_clock.0 as f64 / self.mean_clocks_per_pixel(options);
        let spare_rate = (store_rate - self.needed_pixel_rate().0 as f64).max(1.0);
        let writes = spare_rate * f64::from(options.bus.writes_per_pixel());
        Hertz(writes as u64).period().max(WRITE_CYCLE)
    }

    /// The rows of the picture's width that the controller's store holds, off-screen ones included.
    pub fn frame_memory_rows(&self) -> u32 {
        let rows = self.controller().map(|options| match &options.store {
            Store::Sram(chip) => SramDriver::rows(chip, self.row_words(options)),
            Store::Sdram(chip) => SdramDriver::rows(chip, self.row_words(options)),
            Store::Stream => 0,
        });
        rows.unwrap_or(0).min(FrameStore::MAX_ROWS)
    }

    pub(crate) fn row_words(&self, options: &Controller) -> u32 {
        self.panel.timing.h.active.clamp(1, MAX_WIDTH) * options.depth.words()
    }

    fn mean_clocks_per_pixel(&self, options: &Controller) -> f64 {
        let stretch = match &options.store {
            Store::Sdram(chip) => SdramDriver::clocks_per_word(chip, self.system_clock),
            _ => 1.0,
        };
        f64::from(options.clocks_per_pixel()) * stretch
    }

    /// The system clocks in which a row must be fetched, and those that the controller takes.
    fn line_budget(&self, options: &Controller) -> (u64, u64) {
        let timing = &self.panel.timing;
        let pixel_clocks = u64::from(timing.h.total().saturating_sub(HANDOVER_PIXEL_CLOCKS));
        let available = self.system_clock.0.saturating_mul(pixel_clocks) / timing.clock.0;
        let fetch = f64::from(timing.h.active) * self.mean_clocks_per_pixel(options);
        (available, fetch.ceil() as u64 + STORE_LATENCY)
    }

    /// The clocks of a line that a host's reads may take from the fetch of its row. An eighth is
    /// held back for a host that programs a shorter line than the panel's.
    pub(crate) fn spare_clocks_per_line(&self) -> u64 {
        let (available, needed) =
            self.controller().map_or((0, 0), |options| self.line_budget(options));
        available.saturating_sub(needed) * 7 / 8
    }

    /// The controller's blocks of RAM with a write queue of the given depth.
    fn controller_ram_blocks(&self, options: &Controller, queue_address_bits: u32) -> u32 {
        let store = match options.store {
            Store::Stream => ram_blocks(queue_address_bits, options.depth.bits() + 1),
            _ => {
                FrameStore::ram_blocks(options.depth)
                    + ram_blocks(queue_address_bits, FrameStore::queued_bits(self, options.depth))
            }
        };
        ControllerCore::ram_blocks(self) + store
    }

    /// The depth of the write queue: as much as is of use and fits in block RAM.
    pub(crate) fn queue_address_bits(&self) -> u32 {
        let deepest = self.controller().and_then(|options| {
            let most = match options.store {
                Store::Stream => BlockRam::<bool>::MAX_ADDRESS_BITS,
                _ => FRAME_QUEUE_ADDRESS_BITS,
            };
            (LEAST_QUEUE_ADDRESS_BITS..=most)
                .rfind(|&bits| self.controller_ram_blocks(options, bits) <= RAM_BLOCKS)
        });
        deepest.unwrap_or(LEAST_QUEUE_ADDRESS_BITS)
    }

    /// Checks that the design can be built. [`Gateware::new`](super::Gateware::new) does so too.
    pub fn validate(&self) -> Result<(), SpecError> {
        let timing = &self.panel.timing;
        timing.validate().map_err(SpecError::Timing)?;
        for (what, axis) in [("the width of HS", timing.h), ("the width of VS", timing.v)] {
            within(what, axis.sync, 0, axis.total() - 1, "shorten the pulse")?;
        }
        if matches!(self.design, Design::Timing { .. }) {
            return Ok(());
        }
        within("the picture's width", timing.h.active, 1, MAX_WIDTH, "use --design timing")?;
        for width in self.colour_pins {
            within(
                "the number of pins for a colour",
                width,
                2,
                8,
                "use an 18-bit or 24-bit panel",
            )?;
        }
        within("the system clock in Hz", self.system_clock.0, 1_000, u32::MAX, CHECK_CLOCK)?;
        match self.controller() {
            Some(options) => self.validate_controller(options),
            None => {
                let least = HANDOVER_PIXEL_CLOCKS + 1;
                within("the line's length", timing.h.total(), least, Timing::MAX_TOTAL, LENGTHEN)
            }
        }
    }

    fn validate_controller(&self, options: &Controller) -> Result<(), SpecError> {
        let timing = &self.panel.timing;
        let most_rows = FrameStore::MAX_ROWS;
        within("the picture's height", timing.v.active, 1, most_rows, "use --design pattern")?;
        if !options.lock_timing {
            let remedy = "the SSD1963's registers cannot hold that: add --lock-timing";
            within("the line's length", timing.h.total(), 2, controller::MAX_TOTAL, remedy)?;
            within("the frame's length", timing.v.total(), 2, controller::MAX_TOTAL, remedy)?;
            within("the width of HS", timing.h.sync, 1, controller::MAX_SYNC, remedy)?;
            within("the width of VS", timing.v.sync, 1, controller::MAX_SYNC, remedy)?;
        }
        self.validate_store(options)?;
        let blocks = self.controller_ram_blocks(options, self.queue_address_bits());
        within("the number of RAM blocks needed", blocks, 0_u32, RAM_BLOCKS, "use --depth 16")?;
        let (available, needed) = self.line_budget(options);
        if needed > available {
            return Err(SpecError::TooSlow { clock: self.system_clock, available, needed });
        }
        Ok(())
    }

    fn validate_store(&self, options: &Controller) -> Result<(), SpecError> {
        let remedy = "correct the RAM in the board file";
        match &options.store {
            Store::Stream => {
                let writes = self.needed_pixel_rate().0 * u64::from(options.bus.writes_per_pixel());
                let cycle = Hertz(writes).period();
                let too_narrow = SpecError::BusTooNarrow { bus: options.bus.bits(), cycle };
                return if cycle < WRITE_CYCLE { Err(too_narrow) } else { Ok(()) };
            }
            Store::Sram(chip) => {
                within(
                    "the SRAM's address width",
                    chip.address_bits,
                    8,
                    MAX_SRAM_ADDRESS_BITS,
                    remedy,
                )?;
            }
            Store::Sdram(chip) => {
                within("the SDRAM's bank address width", chip.bank_bits, 1, 2, remedy)?;
                within("the SDRAM's row address width", chip.row_bits, 11, 13, remedy)?;
                within("the SDRAM's column address width", chip.column_bits, 8, 10, remedy)?;
                if !SdramDriver::can_time(chip, self.system_clock) {
                    return Err(SpecError::SdramClock(self.system_clock));
                }
            }
        }
        let (rows, timing) = (self.frame_memory_rows(), &self.panel.timing);
        if rows < timing.v.active {
            return Err(SpecError::DoesNotFit {
                width: timing.h.active,
                height: timing.v.active,
                depth: options.depth.bits(),
                store: options.store.name(),
                row_bytes: 2 * self.row_words(options),
                rows,
            });
        }
        Ok(())
    }
}

const CHECK_CLOCK: &str = "give the pixel clock with its unit, as in --clock 9MHz";
const LENGTHEN: &str = "lengthen a porch";

fn within(
    what: &'static str,
    value: impl Into<u64>,
    least: u32,
    most: u32,
    remedy: &'static str,
) -> Result<(), SpecError> {
    let (value, least, most) = (value.into(), least.into(), most.into());
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(SpecError::OutOfRange { what, value, least, most, remedy })
    }
}
