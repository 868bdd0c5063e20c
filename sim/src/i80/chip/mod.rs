//! The simulated controller as a driver sees it, held at every step to the chip's model.

mod clamping;
mod frames;
mod reads;
mod report;
mod window;

use dotclock::design::{Controller, Design, Gateware, Spec};
use dotclock::panel::Edge;
use dotclock::units::{Hertz, Picoseconds};

use super::host::Host;
use super::monitor::Tally;
use super::{Handshake, ReadCycle, WriteCycle};
use crate::engine::EngineChoice;
use crate::ram::{PowerUp, Ram};
use crate::ssd1963::commands::op;
use crate::ssd1963::{Model, NotAController, Raster, Written};
use crate::trace::{Cycle, Item, Place, Trace};
use crate::{Bench, Error};
use reads::EarlyReads;

/// Longer than any store takes to start.
const START_UP: Picoseconds = Picoseconds::from_us(1500);
/// The first pixel can be read this long after 2E or 3E, once earlier writes are stored.
const FIRST_PIXEL: Picoseconds = Picoseconds::from_us(1);
/// No pin tells when the write queue is empty, so the host reckons with this much for each pixel
/// and for a full queue, or with more on a store whose worst window is slower.
const SLOWEST_PIXEL: Picoseconds = Picoseconds::from_ns(200);
const SLOWEST_QUEUE: Picoseconds = Picoseconds::from_us(400);
const QUEUE_PIXELS: u64 = 1024;

/// The controller on a bench, with its RAM, a panel and a host.
///
/// Every read and every frame that is waited for is compared with [`Model`], and
/// [`finish`](Self::finish) reports any difference.
///
/// ```no_run
/// use dotclock::design::{BusWidth, Controller, Design, Spec, StartUp, Store};
/// use dotclock::panel::Panel;
/// use dotclock_sim::{engine::EngineChoice, i80::LiveChip};
///
/// let panel = Panel::builtin("hda570c-g")?;
/// let controller = Controller::new(&panel, BusWidth::Sixteen, Store::sram_for(&panel));
/// let mut spec = Spec::new(panel, Design::Controller(controller));
/// spec.start_up = StartUp::Shortened;
///
/// let mut chip = LiveChip::new(&spec, EngineChoice::Auto)?;
/// chip.send(0xF0, &[0x03]);
/// chip.command(0x29);
/// chip.command(0x2C);
/// chip.data(0xF800);
/// assert_eq!(chip.frame().map(|frame| frame.pixel(0, 0)), Some(0xFF0000));
/// assert!(chip.finish()?.report.pass());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LiveChip {
    spec: Spec,
    streams: bool,
    host: Host,
    model: Model,
    handshake: Handshake,
    /// The raster that the panel model has been told to expect.
    raster: Raster,
    /// The same for DCLK, if the driver sets that.
    dclk: Option<(Hertz, Edge)>,
    /// The slowest pixel clock that may be on the pins while it changes.
    slowest_clock: Hertz,
    /// F5's bit for a clamped request, if it is certain.
    has_clamped: Option<bool>,
    /// The longest line that may be on the pins while the raster changes, in pixel clocks.
    longest_line: u32,
    /// The same for a frame.
    longest_frame: u32,
    /// When the write queue is certain to be empty.
    drained: Picoseconds,
    /// The time of a pixel in the store's worst window.
    worst_pixel: Picoseconds,
    last_change: Picoseconds,
    /// The last write that was not for the window or its pixels.
    last_setting: Picoseconds,
    /// Whether the last whole frame shows all that has been sent.
    is_shown: bool,
    /// The last write was 2E or 3E, and there has been no read since.
    first_read_due: bool,
    read_gap: Picoseconds,
    early_reads: EarlyReads,
    /// The streamed frames that are not known to have been shown, and when the last began to come.
    streamed: Option<(u32, Picoseconds)>,
    frames_seen: u64,
    wrong_reads: Tally,
    wrong_pixels: Tally,
}

impl LiveChip {
    /// Builds the controller of `spec`, and waits until it has started.
    pub fn new(spec: &Spec, engine: EngineChoice) -> Result<Self, Error> {
        Self::on(Self::new_bench(spec, engine)?, spec)
    }

    pub(crate) fn new_bench(spec: &Spec, engine: EngineChoice) -> Result<Bench, Error> {
        controller(spec)?;
        let clocks = (spec.system_clock.0 + spec.slot_clock().0) as f64;
        let edges_in_two_frames = 4.0 * clocks / spec.panel.timing.refresh_hz();
        Ok(Bench::new(spec, engine.start(Gateware::new(spec)?, edges_in_two_frames as u64)?))
    }

    /// The same on a bench that is already set up, as for a routed bitstream. It attaches the RAM.
    pub fn on(bench: Bench, spec: &Spec) -> Result<Self, Error> {
        Self::powered_up(bench, spec, PowerUp::Black)
    }

    /// [`on`](Self::on), with what the RAM holds at first.
    pub fn powered_up(mut bench: Bench, spec: &Spec, power_up: PowerUp) -> Result<Self, Error> {
        let controller = controller(spec)?;
        let (mut model, streams) = (Model::new(spec)?, !controller.storage().has_memory());
        if let Some(ram) = Ram::for_spec(spec) {
            bench.attach(Box::new(ram.holding(power_up)));
            model.starts_with_noise = power_up != PowerUp::Black;
        }
        let raster = Raster::of_panel(&spec.panel);
        let mut chip = Self {
            spec: spec.clone(),
            streams,
            host: Host::new(bench, controller.bus, spec.system_clock),
            model,
            handshake: if streams { Handshake::Always } else { Handshake::Never },
            raster,
            dclk: None,
            slowest_clock: spec.panel.timing.clock,
            has_clamped: Some(false),
            longest_line: raster.h.total,
            longest_frame: raster.h.total * raster.v.total,
            drained: Picoseconds(0),
            worst_pixel: Picoseconds(
                spec.safe_write_cycle().0 * u64::from(controller.bus.writes_per_pixel()),
            ),
            last_change: Picoseconds(0),
            last_setting: Picoseconds(0),
            is_shown: false,
            first_read_due: false,
            read_gap: ReadCycle::GAP,
            early_reads: EarlyReads::default(),
            streamed: None,
            frames_seen: 0,
            wrong_reads: Tally::default(),
            wrong_pixels: Tally::default(),
        };
        if controller.follow_driver.is_some() {
            // Such a build does not start with the panel's raster.
            chip.follow_raster();
        }
        if !chip.host.has_ready {
            chip.host.run_for(START_UP);
        }
        chip.await_ready();
        chip.follow_raster();
        Ok(chip)
    }

    /// Gives a build that follows its driver the panel's clock and raster, which any other has from
    /// its reset. This sends a soft reset too, and leaves the picture off.
    pub fn set_up_panel(&mut self) -> Result<(), Error> {
        let controller = controller(&self.spec)?;
        let Some(follow) = controller.follow_driver else { return Ok(()) };
        let init = Trace::init_with_crystal(&self.spec.panel, controller.bus, follow.crystal)?;
        for step in init.steps() {
            match &step.item {
                Item::Command(opcode, _) if *opcode == u32::from(op::DISPLAY_ON) => break,
                Item::Command(opcode, words) => {
                    self.write_command(*opcode);
                    words.iter().for_each(|&word| self.data(word));
                }
                _ => {}
            }
        }
        self.frame();
        Ok(())
    }

    /// Sets the shape of the writes that follow. At first it is [`WriteCycle::default`].
    pub fn set_write_cycle(&mut self, cycle: WriteCycle) {
        self.host.set_write_cycle(cycle);
    }

    /// Sets the shape of the reads that follow. At first it is [`ReadCycle::at_clock`].
    pub fn set_read_cycle(&mut self, cycle: ReadCycle) {
        self.host.read_cycle = cycle;
    }

    /// Sets the time from the end of 2E or 3E to the fall of RD#, for a host that does not wait for
    /// `i80_ready`. At first it is [`ReadCycle::GAP`].
    pub fn set_read_gap(&mut self, gap: Picoseconds) {
        self.read_gap = gap;
    }

    /// Sets when to wait for `i80_ready`. At first that is never, but on `stream` always.
    pub fn set_handshake(&mut self, handshake: Handshake) {
        self.handshake = handshake;
    }

    /// Sets the levels that the outside puts on GPIO3 to GPIO0.
    pub fn set_gpio_inputs(&mut self, levels: u8) {
        self.host.bench.drive(|pins| pins.gpio = u32::from(levels & 0x0F));
        self.model.set_gpio_inputs(levels);
    }

    /// The bench, for its time and its pins.
    pub fn bench_mut(&mut self) -> &mut Bench {
        &mut self.host.bench
    }

    /// What the controller drives now: `i80_te`, `i80_ready`, `gpio` and the rest.
    pub fn outputs(&self) -> &dotclock::pins::Outputs {
        self.host.bench.outputs()
    }

    /// The time since power-on.
    pub fn now(&self) -> Picoseconds {
        self.host.bench.now()
    }

    /// The model, which has had every cycle so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Writes a command.
    pub fn command(&mut self, opcode: u8) {
        self.write_command(opcode.into());
    }

    /// Writes a command with whatever the host has on the upper lines.
    pub(crate) fn write_command(&mut self, word: u32) {
        self.name_faults_in_window();
        if self.streams && self.handshake == Handshake::Always && word as u8 == op::WRITE_START {
            // A streamed frame is shown only once.
            self.await_settings();
        }
        self.write(false, word);
        self.model.command(word as u8);
        self.first_read_due = matches!(word as u8, op::READ_START | op::READ_CONTINUE);
        if word as u8 == op::SOFT_RESET {
            self.has_clamped = Some(false);
            self.follow_raster();
        }
        self.may_have_clamped();
    }

    /// Writes a parameter, or pixel data.
    pub fn data(&mut self, word: u32) {
        self.write(true, word);
        let now = self.now();
        match self.model.follow(Cycle::Write(word)) {
            Some(Written::Parameter) => {
                self.follow_raster();
                self.may_have_clamped();
            }
            Some(Written::Pixel(at)) if self.streams && (at.column, at.row) == (0, 0) => {
                self.streamed = Some((self.streamed.map_or(0, |(frames, _)| frames) + 1, now));
            }
            Some(Written::Pixel(_)) if !self.streams => {
                let pixel = SLOWEST_PIXEL.max(self.worst_pixel);
                let queue = SLOWEST_QUEUE.max(Picoseconds(self.worst_pixel.0 * QUEUE_PIXELS));
                self.drained = (self.drained.max(now) + pixel).min(now + queue);
            }
            _ => {}
        }
    }

    /// Writes a command and its parameters.
    pub fn send(&mut self, opcode: u8, parameters: &[u8]) {
        self.command(opcode);
        parameters.iter().for_each(|&byte| self.data(byte.into()));
    }

    fn write(&mut self, is_data: bool, word: u32) {
        if self.handshake == Handshake::Always {
            self.await_ready();
        }
        self.host.write(is_data, word);
        let opcode = if is_data { self.model.opcode() } else { word as u8 };
        if ![op::COLUMNS, op::PAGES, op::WRITE_START, op::WRITE_CONTINUE].contains(&opcode) {
            self.last_setting = self.now();
        }
        self.notice_streamed_frame();
        (self.last_change, self.is_shown) = (self.now(), false);
    }

    /// Reads command F5's sticky faults: 1 for a lost write, 2 for a late line, 4 for an early read,
    /// 16 for a bad RAM. 8 is no fault, but says that the strobe filter has dropped a runt, and 32
    /// that a clock or a size was clamped.
    pub fn faults(&mut self) -> u8 {
        self.command(op::GET_FAULTS);
        self.read() as u8
    }

    /// Pulses RESET#.
    pub fn reset(&mut self) {
        if self.host.reset() {
            self.model.reset();
            self.has_clamped = Some(false);
            (self.last_change, self.is_shown) = (self.now(), false);
            self.follow_raster();
        }
    }

    /// Does nothing for `time`.
    pub fn wait(&mut self, time: Picoseconds) {
        let end = Picoseconds(self.now().0.saturating_add(time.0));
        while self.streamed.is_some() && self.now() < end {
            self.host.run_until(end.min(self.now() + self.pixel_clocks(self.raster.h.total)));
            self.notice_streamed_frame();
        }
        self.host.run_until(end);
    }

    /// Waits for `time`, or only for as long as the controller can have work left.
    pub(crate) fn wait_briefly(&mut self, time: Picoseconds) {
        self.wait(time.min(self.drained.max(self.now()) - self.now() + FIRST_PIXEL));
    }

    fn await_ready(&mut self) {
        if self.outputs().i80_ready == 0 {
            let start_up = START_UP + self.spec.panel.power.supply_to_signals;
            self.host.await_ready(start_up + self.pixel_clocks(4 * self.longest_frame));
        }
    }

    pub(crate) fn write_cycle(&self) -> WriteCycle {
        self.host.write_cycle()
    }

    /// The writes so far.
    pub(crate) fn writes(&self) -> u64 {
        self.host.writes
    }

    pub(crate) fn set_place(&mut self, place: Option<Place>) {
        self.host.place = place;
    }

    /// Waits for a frame, unless the last one already shows all that has been sent.
    pub(crate) fn settle(&mut self) {
        if !self.is_shown {
            self.frame();
        }
    }
}

fn controller(spec: &Spec) -> Result<Controller, NotAController> {
    match spec.design {
        Design::Controller(controller) => Ok(controller),
        _ => Err(NotAController),
    }
}
