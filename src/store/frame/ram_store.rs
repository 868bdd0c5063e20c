//! Makes a store of any RAM chip, by joining the frame store to the chip's driver.
//!
//! Clock: system. It has no logic of its own.

use dotclock_netlist::Described;
use rust_hdl::core::ast::VerilogStatement::Link;
use rust_hdl::prelude::*;

use super::arbiter::FrameStore;
use super::chip::{RamChip, RamDriver};
use super::word::WordRequester;
use crate::cells::Pads;
use crate::colour::Depth;
use crate::error::SpecError;
use crate::hdl::assign;
use crate::line::LineResponder;
use crate::panel::Panel;
use crate::pins::Outputs;
use crate::store::contract::{
    BuildStore, Geometry, MAX_ROWS, Pace, StoreBlock, StoreFacts, StoreParameters, StorePorts,
};
use crate::store::host::HostResponder;
use crate::units::Hertz;

/// A write queue of 1024 outlasts the fetch of any row, so more would be of no use.
const MOST_QUEUE_ADDRESS_BITS: u32 = 10;

impl<Chip: RamChip> StoreFacts for Chip {
    fn has_memory(&self) -> bool {
        true
    }

    fn system_clock(&self) -> Hertz {
        Chip::SYSTEM_CLOCK
    }

    fn validate(&self, geometry: Geometry, clock: Hertz) -> Result<(), SpecError> {
        self.validate_part(geometry, clock)
    }

    fn channel_bits(&self, depth: Depth) -> [u32; 3] {
        Chip::KEPT_BITS.unwrap_or(depth.channel_bits())
    }

    fn rows(&self, geometry: Geometry) -> u32 {
        self.capacity_rows(geometry.row_words()).min(MAX_ROWS)
    }

    fn pace(&self, depth: Depth, clock: Hertz) -> Pace {
        let (costs, least) = (self.costs(clock), f64::from(depth.words() * Chip::CLOCKS_PER_WORD));
        Pace {
            least,
            along_a_row: least * costs.along_a_row,
            at_worst: least * costs.at_worst,
            turn_clocks: costs.turn_clocks,
            longest_burst_clocks: f64::from(Chip::LONGEST_BURST_CLOCKS),
            latency_clocks: costs.latency_clocks,
        }
    }

    fn most_queue_address_bits(&self) -> u32 {
        MOST_QUEUE_ADDRESS_BITS
    }

    fn ram_blocks(&self, geometry: Geometry, queue_address_bits: u32) -> u32 {
        let rows = geometry.most_rows.unwrap_or(self.rows(geometry));
        FrameStore::ram_blocks(geometry, rows, queue_address_bits) + Chip::RAM_BLOCKS
    }
}

impl<Chip: RamChip> BuildStore for Chip {
    type Block = RamStore<Chip::Driver>;

    fn typical(panel: &Panel) -> Self {
        Chip::typical_part(panel)
    }

    fn build(&self, parameters: &StoreParameters, pads: &mut Pads) -> Self::Block {
        let geometry = parameters.geometry;
        RamStore {
            clock: Signal::default(),
            started: Signal::default(),
            host: HostResponder::default(),
            line: LineResponder::default(),
            ram: Default::default(),
            frame: FrameStore::new::<Chip>(
                parameters,
                geometry.most_rows.unwrap_or(self.rows(geometry)),
                self.channel_bits(geometry.depth),
            ),
            driver: match geometry.most_rows {
                Some(_) => self.driver_for_any_width(geometry, parameters.clock, pads),
                None => self.driver(geometry.row_words(), parameters.clock, pads),
            },
        }
    }
}

/// Keeps the picture in a RAM chip.
#[derive(LogicBlock, Described)]
pub(crate) struct RamStore<D: RamDriver> {
    /// The system clock.
    clock: Signal<In, Clock>,
    /// High once the clocks are steady.
    started: Signal<In, Bit>,
    /// The host's pixel traffic.
    host: HostResponder,
    /// The rows that the panel asks for.
    line: LineResponder,
    /// The chip's pins.
    ram: D::Pins,
    /// Shares the RAM between the host and the panel.
    frame: FrameStore,
    /// Drives the chip's pins.
    driver: D,
}

impl<D: RamDriver> StoreBlock for RamStore<D> {
    type Pins = D::Pins;

    fn ports(&mut self) -> StorePorts<'_, D::Pins> {
        let Self { clock, started, host, line, ram, .. } = self;
        StorePorts { clock, started, host, line, ram }
    }

    fn get_driven(&self, outputs: &mut Outputs) {
        self.driver.get_driven(outputs);
    }
}

// `hdl_gen` cannot reach the ports of a generic block, so this is what it would write.
impl<D: RamDriver> Logic for RamStore<D> {
    fn update(&mut self) {
        let driver = self.driver.ports();
        self.frame.clock.next = self.clock.val();
        self.frame.started.next = self.started.val();
        driver.clock.next = self.clock.val();
        driver.started.next = self.started.val();
        self.host.link(&mut self.frame.host);
        self.line.link(&mut self.frame.line);
        self.frame.memory.join(driver.memory);
        self.ram.link(driver.ram);
    }

    fn connect(&mut self) {
        let driver = self.driver.ports();
        self.frame.clock.connect();
        self.frame.started.connect();
        driver.clock.connect();
        driver.started.connect();
        logic::logic_connect_link_fn(&mut self.host, &mut self.frame.host);
        logic::logic_connect_link_fn(&mut self.line, &mut self.frame.line);
        logic::logic_connect_join_fn(&mut self.frame.memory, driver.memory);
        logic::logic_connect_link_fn(&mut self.ram, driver.ram);
    }

    fn hdl(&self) -> Verilog {
        Verilog::Combinatorial(vec![
            assign("frame$clock", "clock"),
            assign("frame$started", "started"),
            assign("driver$clock", "clock"),
            assign("driver$started", "started"),
            Link(HostResponder::link_hdl("", "host", "frame$host")),
            Link(LineResponder::link_hdl("", "line", "frame$line")),
            Link(WordRequester::join_hdl("", "frame$memory", "driver$memory")),
            Link(D::Pins::link_hdl("", "ram", "driver$ram")),
        ])
    }
}
