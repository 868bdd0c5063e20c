//! What a design needs of time, block RAM and frame memory, and whether it has it.

use super::released::Store;
use super::spec::{BusWidth, Controller, Design, PixelPort, Spec, StartUp};
use super::storage::Storage;
use crate::colour::Depth;
use crate::controller::{self, ControllerCore};
use crate::error::{SpecError, within};
use crate::panel::{Panel, Timing};
use crate::scanout::Scanout;
use crate::store::{Geometry, MAX_ROWS, Pace};
use crate::units::{Hertz, Picoseconds};

/// The SSD1963's shortest write cycle.
const WRITE_CYCLE: Picoseconds = Picoseconds::from_ns(26);
/// The blocks of RAM in an iCE40 HX8K.
const RAM_BLOCKS: u32 = 32;
/// Those in an UP5K.
const ULTRA_PLUS_RAM_BLOCKS: u32 = 30;
/// The widest picture that the line buffer holds.
const MAX_WIDTH: u32 = 2048;
/// Pixel clocks of each line that go to handing a row over between the clocks.
const HANDOVER_PIXEL_CLOCKS: u32 = 4;
/// System clocks for that, and for a pattern's pipeline.
const SOURCE_LATENCY: u64 = 12;
/// System clocks for that, the controller's pipeline, and a refresh.
const STORE_LATENCY: u64 = 38 + controller::ROW_LATENCY;
/// System clocks for the host's accesses that are already on their way when a row becomes urgent.
const HOST_IN_FLIGHT: u64 = 24;
/// The shallowest write queue, which fills one block of RAM.
const LEAST_QUEUE_ADDRESS_BITS: u32 = 8;

impl Controller {
    /// The options with the default depth: 24 bits if that fits and keeps up with the bus at the
    /// SSD1963's 26 ns write cycle, or in the worst window at twice that. Otherwise it is 16.
    pub fn with_storage(panel: &Panel, bus: BusWidth, storage: Storage) -> Self {
        let mut deep = Self::plain(bus, storage, Depth::TwentyFour);
        // A raster that the SSD1963's registers cannot hold is no reason for fewer bits.
        deep.lock_timing = true;
        let spec = Spec::new(panel.clone(), Design::Controller(deep));
        let serves = spec.validate().is_ok()
            && spec.shortest_write_cycle() <= WRITE_CYCLE
            && spec.safe_write_cycle() <= WRITE_CYCLE + WRITE_CYCLE;
        Self::plain(bus, storage, if serves { Depth::TwentyFour } else { Depth::Sixteen })
    }

    /// [`Self::with_storage`], for one of the stores that [`Store`] names.
    pub fn new(panel: &Panel, bus: BusWidth, store: Store) -> Self {
        Self::with_storage(panel, bus, store.into())
    }
}

impl Spec {
    /// The design with the panel's default mode and all its colour pins, real power-up waits, and
    /// the system clock that a board with a 100 MHz oscillator would give it.
    pub fn new(panel: Panel, design: Design) -> Self {
        const OSCILLATOR: Hertz = Hertz::from_mhz(100);
        let mut spec = Self {
            mode: panel.default_mode(),
            colour_pins: [panel.bits / 3; 3],
            dither_to: None,
            panel,
            design,
            system_clock: OSCILLATOR,
            start_up: StartUp::Real,
            pixel_port: PixelPort::Line,
        };
        spec.system_clock = match design {
            Design::Timing { .. } => spec.panel.timing.clock,
            Design::Controller(options) => options.storage().facts().system_clock(),
            Design::Pattern { .. } | Design::Scanout => {
                let least = spec.min_fill_clock();
                OSCILLATOR.0.checked_div(OSCILLATOR.0 / least.0.max(1)).map_or(least, Hertz)
            }
        };
        spec
    }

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
        self.write_cycle_at(|pace| pace.along_a_row)
    }

    /// The same for any sequence of windows in either order, rounded up to a nanosecond.
    pub fn safe_write_cycle(&self) -> Picoseconds {
        Picoseconds::from_ns(self.write_cycle_at(|pace| pace.at_worst).0.div_ceil(1_000))
    }

    /// The write cycle that fills what a line's row leaves, if a pixel takes `clocks_per_pixel`.
    fn write_cycle_at(&self, clocks_per_pixel: fn(&Pace) -> f64) -> Picoseconds {
        let Some(options) = self.controller().filter(|options| options.storage().has_memory())
        else {
            return WRITE_CYCLE;
        };
        let (pace, timing) = (self.pace(options), &self.panel.timing);
        let lines_a_second = timing.clock.0 as f64 / f64::from(timing.h.total().max(1));
        let row_clocks = f64::from(timing.h.active) * pace.along_a_row + pace.turn_clocks;
        let spare_clocks = self.system_clock.0 as f64 - row_clocks * lines_a_second;
        let pixels = (spare_clocks / clocks_per_pixel(&pace)).max(1.0);
        let writes = Hertz((pixels * f64::from(options.bus.writes_per_pixel())) as u64);
        // The bus takes one write in two clocks.
        writes.period().max(Hertz((self.system_clock.0 / 2).max(1)).period()).max(WRITE_CYCLE)
    }

    /// The rows of the picture's width that the controller's store holds, off-screen ones included.
    pub fn frame_memory_rows(&self) -> u32 {
        self.controller()
            .map_or(0, |options| options.storage().facts().rows(self.geometry(options)))
    }

    pub(super) fn geometry(&self, options: &Controller) -> Geometry {
        let timing = &self.panel.timing;
        // The public figures may be asked of a spec that is not valid.
        let width = options.stored_width(timing.h.active.clamp(1, MAX_WIDTH));
        let most_rows = options.follow_driver.map(|_| options.rows_at_width(1));
        Geometry { width, height: timing.v.active, depth: options.depth, most_rows }
    }

    fn pace(&self, options: &Controller) -> Pace {
        options.storage().facts().pace(options.depth, self.system_clock)
    }

    /// The system clocks in which a row must be fetched, and those that the controller takes.
    fn line_budget(&self, options: &Controller) -> (u64, u64) {
        let timing = &self.panel.timing;
        let pixel_clocks = u64::from(timing.h.total().saturating_sub(HANDOVER_PIXEL_CLOCKS));
        let available = self.system_clock.0.saturating_mul(pixel_clocks) / timing.clock.0;
        let pace = self.pace(options);
        let fetch = f64::from(timing.h.active) * pace.along_a_row;
        (available, fetch.ceil() as u64 + STORE_LATENCY + pace.latency_clocks)
    }

    /// The clocks of a line that its row needs, and those that are left for the host.
    pub(super) fn line_shares(&self, options: &Controller) -> (u64, u64) {
        let (timing, (available, needed)) = (&self.panel.timing, self.line_budget(options));
        let line = self.system_clock.0.saturating_mul(timing.h.total().into()) / timing.clock.0;
        let needed = needed + (line - available) + HOST_IN_FLIGHT;
        (needed, line.saturating_sub(needed))
    }

    /// The same for the slowest clock and the longest line that a driver may set, if it can.
    pub(super) fn shares_of_any_line(&self, options: &Controller) -> (u64, u64) {
        let (needed, spare) = self.line_shares(options);
        let Some((follow, divisors)) = self.following() else { return (needed, spare) };
        let slowest = follow.pixel_clock(*divisors.end()).period();
        let handover =
            self.system_clock.clocks_covering(slowest) * u64::from(HANDOVER_PIXEL_CLOCKS);
        (needed + handover, u64::MAX)
    }

    /// The shortest burst with which a row keeps pace beside the fastest host, in its worst window.
    /// A longer one leaves more writes for a read to wait for, and a shorter one more turns of the bus.
    pub(super) fn burst_pixels(&self, options: &Controller) -> u32 {
        let (pace, width) = (self.pace(options), f64::from(self.panel.timing.h.active));
        let write_clocks = self.safe_write_cycle().0 as f64 * 1e-12 * self.system_clock.0 as f64;
        let host_share = pace.at_worst / (write_clocks * f64::from(options.bus.writes_per_pixel()));
        let row_time = self.line_shares(options).1 as f64 + width * pace.least;
        let for_turns = row_time * (1.0 - host_share) - width * pace.along_a_row;
        // The last burst is followed by no turn.
        let pixels = width * pace.turn_clocks / (for_turns + pace.turn_clocks).max(1.0);
        pixels.min(pace.longest_burst_clocks / pace.along_a_row).max(2.0).ceil() as u32
    }

    /// The controller's blocks of RAM with a write queue of the given depth.
    fn controller_ram_blocks(&self, options: &Controller, queue_address_bits: u32) -> u32 {
        let geometry = self.geometry(options);
        ControllerCore::ram_blocks(geometry.width, options.channel_bits().iter().sum())
            + options.storage().facts().ram_blocks(geometry, queue_address_bits)
    }

    /// The blocks of RAM that the design needs, at 4 kbit each. A pixel source's own are not counted,
    /// nor are the spare ones in which the controller keeps its settings.
    pub fn ram_blocks(&self) -> u32 {
        let width = self.panel.timing.h.active.clamp(1, MAX_WIDTH);
        match &self.design {
            Design::Timing { .. } => 0,
            Design::Controller(options) => {
                let built = self.as_built();
                built.controller_ram_blocks(options, built.queue_address_bits(options))
            }
            _ => Scanout::ram_blocks(width, self.colour_pins.iter().sum()),
        }
    }

    /// The blocks that the controller leaves, in the smallest FPGA that can hold it.
    pub(super) fn spare_ram_blocks(&self, options: &Controller) -> u32 {
        let needed = self.controller_ram_blocks(options, self.queue_address_bits(options));
        let is_ultra_plus = matches!(options.storage(), Storage::Spram(_));
        if is_ultra_plus { ULTRA_PLUS_RAM_BLOCKS } else { RAM_BLOCKS }.saturating_sub(needed)
    }

    /// The depth of the write queue: as much as is of use and fits in block RAM.
    pub(super) fn queue_address_bits(&self, options: &Controller) -> u32 {
        (LEAST_QUEUE_ADDRESS_BITS..=options.storage().facts().most_queue_address_bits())
            .rfind(|&bits| self.controller_ram_blocks(options, bits) <= RAM_BLOCKS)
            .unwrap_or(LEAST_QUEUE_ADDRESS_BITS)
    }

    /// Checks that the design can be built. [`Gateware::new`](super::Gateware::new) does so too.
    pub fn validate(&self) -> Result<(), SpecError> {
        let timing = &self.panel.timing;
        timing.validate().map_err(SpecError::Timing)?;
        for (what, axis) in [("the width of HS", timing.h), ("the width of VS", timing.v)] {
            within(what, axis.sync, 0, axis.total() - 1, "shorten the pulse")?;
        }
        self.validate_serial()?;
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
                within("the line's length", timing.h.total(), least, Timing::MAX_TOTAL, LENGTHEN)?;
                let (clock, least) = (self.system_clock, self.min_fill_clock());
                let is_streamed =
                    self.design == Design::Scanout && self.pixel_port == PixelPort::Video;
                if is_streamed && clock < least {
                    return Err(SpecError::SourceTooSlow { clock, least });
                }
                Ok(())
            }
        }
    }

    fn validate_controller(&self, options: &Controller) -> Result<(), SpecError> {
        let timing = &self.panel.timing;

        self.validate_following(options)?;
        within("the picture's height", timing.v.active, 1, MAX_ROWS, "use --design pattern")?;
        if !options.lock_timing {
            let remedy = "the SSD1963's registers cannot hold that: add --lock-timing";
            within("the line's length", timing.h.total(), 2, controller::MAX_TOTAL, remedy)?;
            within("the frame's length", timing.v.total(), 2, controller::MAX_TOTAL, remedy)?;
            within("the width of HS", timing.h.sync, 1, controller::MAX_SYNC, remedy)?;
            within("the width of VS", timing.v.sync, 1, controller::MAX_SYNC, remedy)?;
        }
        self.validate_store(options)?;
        let blocks = self.ram_blocks();
        within("the number of RAM blocks needed", blocks, 0_u32, RAM_BLOCKS, "use --depth 16")?;
        let (available, needed) = self.line_budget(options);
        if needed > available {
            return Err(SpecError::TooSlow { clock: self.system_clock, available, needed });
        }
        Ok(())
    }

    fn validate_store(&self, options: &Controller) -> Result<(), SpecError> {
        let storage = options.storage();
        storage.facts().validate(self.geometry(options), self.system_clock)?;
        if !storage.has_memory() {
            let writes = self.needed_pixel_rate().0 * u64::from(options.bus.writes_per_pixel());
            let cycle = Hertz(writes).period();
            let too_narrow = SpecError::BusTooNarrow { bus: options.bus.bits(), cycle };
            return if cycle < WRITE_CYCLE { Err(too_narrow) } else { Ok(()) };
        }
        let (rows, timing) = (self.frame_memory_rows(), &self.panel.timing);
        if rows < timing.v.active {
            return Err(SpecError::DoesNotFit {
                width: timing.h.active,
                height: timing.v.active,
                depth: options.depth.bits(),
                store: storage.kind().name(),
                row_bytes: 2 * self.geometry(options).row_words(),
                rows,
            });
        }
        Ok(())
    }
}

const CHECK_CLOCK: &str = "give the pixel clock with its unit, as in --clock 9MHz";
const LENGTHEN: &str = "lengthen a porch";
