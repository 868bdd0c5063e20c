//! The designs: describe one with a [`Spec`], and then simulate or export its [`Gateware`].

mod budget;
mod controller;
mod follow;
mod parameters;
mod ports;
mod raw;
mod released;
mod serial;
mod sourced;
mod spec;
mod storage;
mod timing;
mod top;
mod video;

pub use crate::colour::{ColourPins, Depth};
pub use crate::error::SpecError;
pub use crate::pattern::Pattern;
pub use dotclock_netlist::{Crossing, CrossingKind};
pub use ports::{Direction, Port};
pub use released::Store;
pub use spec::{BusWidth, Controller, Design, FollowDriver, PixelPort, Spec, StartUp};
pub use storage::{Storage, StoreKind};

use std::cell::OnceCell;

use dotclock_netlist::{Netlist, Unsupported};
use rust_hdl::prelude::{Probe, check_all};

use crate::cells::{Cell, Cells, Pads, Portable};
use crate::hdl::{Narrowing, ones};
use crate::line::LineSource;
use crate::pins::{Inputs, Outputs};
use crate::scanout::Screen;

use sourced::{PatternDesign, UserDesign};
use timing::TimingCore;
use top::AnyTop;
use video::VideoDesign;

/// A design, ready to be simulated or written as Verilog.
pub struct Gateware {
    top: Box<dyn AnyTop>,
    cells: Vec<Cell>,
    /// The bits of each output that have a pin. A signal in rust-hdl may be wider than its cell.
    output_pins: Vec<u32>,
    netlist: OnceCell<Result<Netlist, Unsupported>>,
    /// The inputs of the last step, if there has been one.
    applied: Option<Inputs>,
}

impl Gateware {
    /// The design with portable I/O cells.
    pub fn new(spec: &Spec) -> Result<Self, SpecError> {
        Self::with_cells(spec, &Portable)
    }

    /// The design with a vendor's I/O cells.
    pub fn with_cells(spec: &Spec, cells: &dyn Cells) -> Result<Self, SpecError> {
        spec.validate()?;
        let mut pads = Pads::new(cells);
        let top: Box<dyn AnyTop> = match &spec.design {
            Design::Timing { reset } => Box::new(TimingCore::new(&spec.panel.timing, *reset)),
            Design::Pattern { first } => Box::new(PatternDesign::new(spec, *first, &mut pads)),
            Design::Scanout => match spec.pixel_port {
                PixelPort::Line => Box::new(Screen::new(&spec.scanout_parameters(), &mut pads)),
                PixelPort::Video => Box::new(VideoDesign::new(spec, &mut pads)),
            },
            Design::Controller(options) => {
                let built = spec.as_built();
                options.storage().facts().controller(
                    &built.controller_parameters(options),
                    &built.store_parameters(options),
                    &mut pads,
                )
            }
        };
        Ok(Self::connected(top, pads))
    }

    /// The raster, line buffer and panel pins of [`Design::Scanout`], fed by `source`.
    ///
    /// The ports are those of the `pattern` design, without `button`. `spec.system_clock` must
    /// suit a source that takes more than one clock a pixel.
    pub fn with_source(
        spec: &Spec,
        cells: &dyn Cells,
        source: impl LineSource,
    ) -> Result<Self, SpecError> {
        let spec = Spec { design: Design::Scanout, ..spec.clone() };
        spec.validate()?;
        let mut pads = Pads::new(cells);
        let top = Box::new(UserDesign::new(&spec, source, &mut pads));
        let gateware = Self::connected(top, pads);
        check_all(&*gateware.top).map_err(|fault| SpecError::Source(format!("{fault:?}")))?;
        Ok(gateware)
    }

    fn connected(mut top: Box<dyn AnyTop>, pads: Pads) -> Self {
        top.connect_all();
        let cells = pads.into_cells();
        let pins_of = |port: &&str| ones(cell_width(&cells, port).unwrap_or(u32::BITS)) as u32;
        let output_pins = Outputs::NAMES.iter().map(pins_of).collect();
        Self { top, cells, output_pins, netlist: OnceCell::new(), applied: None }
    }

    /// Shows `probe` the design, with each port as wide as its cell.
    fn visit(&self, name: &str, probe: &mut dyn Probe) {
        let width_of = |port: &str, declared: usize| {
            cell_width(&self.cells, port).map_or(declared, |width| width as usize)
        };
        self.top.accept(name, &mut Narrowing::new(probe, width_of));
    }

    /// The folded netlist. Only a source given to [`Self::with_source`] can be unsupported.
    pub fn netlist(&self) -> Result<&Netlist, Unsupported> {
        let build = || Netlist::from_visit(|probe| self.visit("top", probe), &self.top.notes());
        self.netlist.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    /// Every module of the design. The top one is `name`, which must be a Verilog identifier, and
    /// the others' names start with `name`.
    ///
    /// A design that has no [netlist](Self::netlist) is written as [`Self::raw_verilog`] does.
    pub fn verilog(&self, name: &str) -> String {
        self.netlist().map_or_else(|_| self.raw_verilog(name), |netlist| netlist.verilog(name))
    }

    /// The same design as rust-hdl itself writes it, with a module for each flip-flop.
    pub fn raw_verilog(&self, name: &str) -> String {
        raw::verilog(self, name)
    }

    /// The top module's ports.
    pub fn ports(&self) -> Vec<Port> {
        let mut ports: Vec<_> = ports::of(self).into_iter().map(|(port, _)| port).collect();
        for port in ports.iter_mut().filter(|port| port.direction == Direction::Bidirectional) {
            port.drive_path =
                self.netlist().ok().and_then(|netlist| netlist.drive_path(&port.name));
        }
        ports
    }

    /// Every path between the design's clocks, by the names in [`Self::verilog`]. The list is empty
    /// if the design has no [netlist](Self::netlist).
    pub fn crossings(&self) -> Vec<Crossing> {
        self.netlist().map(Netlist::crossings).unwrap_or_default()
    }

    /// The I/O cells.
    pub fn cells(&self) -> Vec<Cell> {
        self.cells.clone()
    }

    /// Applies `inputs` in rust-hdl's simulator, the clocks after the rest, and lets them settle.
    pub fn step(&mut self, inputs: &Inputs) -> Outputs {
        let data = |inputs: &Inputs| Inputs { clk: 0, clk_sys: 0, clk_pixel: 0, ..*inputs };
        if self.applied.is_none_or(|applied| data(&applied) != data(inputs)) {
            self.top.set_data(inputs);
            self.top.settle();
        }
        self.top.set_clocks(inputs);
        self.top.settle();
        self.applied = Some(*inputs);
        self.top.outputs().masked(&self.output_pins)
    }
}

fn cell_width(cells: &[Cell], port: &str) -> Option<u32> {
    cells.iter().find(|cell| cell.port == port).map(|cell| cell.width)
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::panel::{Axis, Panel, SerialRgb, Timing};
    use crate::store::sdram::Sdram;
    use crate::units::Hertz;

    #[test]
    fn a_bit_without_a_pin_is_no_output() {
        let axis = Axis { active: 24, front: 20, sync: 2, back: 3 };
        let panel = Panel::from_timing("tiny", Timing::new(Hertz::from_mhz(4), axis, axis));
        // A12 and A11 are high until an SDRAM has started.
        for (row_bits, address) in [(13, 0x1800), (12, 0x800), (11, 0)] {
            let mut part = Sdram::mt48lc16m16a2();
            part.row_bits = row_bits;
            let controller = Controller::new(&panel, BusWidth::Sixteen, Store::Sdram(part));
            let spec = Spec::new(panel.clone(), Design::Controller(controller));
            let mut gateware = Gateware::new(&spec).unwrap();
            gateware.step(&Inputs::default());
            assert_eq!(gateware.step(&Inputs { clk_sys: 1, ..Inputs::default() }).ram_a, address);
        }
    }

    #[test]
    fn rust_hdl_finds_no_open_signal_or_loop_in_any_design() {
        let axis = Axis { active: 24, front: 20, sync: 2, back: 3 };
        let panel = Panel::from_timing("tiny", Timing::new(Hertz::from_mhz(4), axis, axis));
        let mut serial = panel.clone();
        serial.serial = Some(SerialRgb::default());
        let controllers = StoreKind::ALL.iter().map(|kind| {
            Design::Controller(Controller::with_storage(
                &panel,
                BusWidth::Sixteen,
                kind.typical(&panel),
            ))
        });
        let others = [
            Design::Timing { reset: false },
            Design::Timing { reset: true },
            Design::Pattern { first: Pattern::Card },
            Design::Scanout,
        ];
        for kind in [StoreKind::Sram, StoreKind::Sdram, StoreKind::HyperRam] {
            let mut options =
                Controller::with_storage(&panel, BusWidth::Sixteen, kind.typical(&panel));
            options.follow_driver = Some(FollowDriver::default());
            let spec = Spec::new(panel.clone(), Design::Controller(options));
            assert_eq!(check_all(&*Gateware::new(&spec).unwrap().top), Ok(()), "following {kind}");
        }
        for design in others.into_iter().chain(controllers) {
            for pixel_port in [PixelPort::Line, PixelPort::Video] {
                let spec = Spec { pixel_port, ..Spec::new(panel.clone(), design) };
                assert_eq!(check_all(&*Gateware::new(&spec).unwrap().top), Ok(()), "{design:?}");
            }
            if !matches!(design, Design::Timing { .. }) {
                let gateware = Gateware::new(&Spec::new(serial.clone(), design)).unwrap();
                assert_eq!(check_all(&*gateware.top), Ok(()), "serial {design:?}");
            }
        }
    }
}
