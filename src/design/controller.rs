//! The `controller` design on each store. These blocks only join the core to its store and pins.

use rust_hdl::prelude::*;

use super::top::{Top, level, panel_outputs, two_clocks};
use super::{Controller, Spec};
use crate::cells::Pads;
use crate::controller::{ControllerCore, I80Pins};
use crate::hdl::{Dozing, low_bits};
use crate::line::LineDemand;
use crate::memory::{Sdram, Sram};
use crate::pins::{Inputs, Outputs};
use crate::scanout::LcdPins;
use crate::store::{
    FrameStore, HostDemand, SdramDriver, SdramPins, SramDriver, SramPins, StreamStore, WordDemand,
};

/// The instance, below the top module, of a bidirectional port's cell.
pub(super) fn cell_path(port: &str) -> &'static str {
    match port {
        "i80_d" => "core.bus.data",
        "gpio" => "core.pins.pad",
        _ => "driver.data",
    }
}

fn set_host(i80: &mut I80Pins, gpio: &mut Signal<InOut, Bits<4>>, inputs: &Inputs) {
    i80.cs_n.next = level(inputs.i80_cs_n);
    i80.dc.next = level(inputs.i80_dc);
    i80.wr_n.next = level(inputs.i80_wr_n);
    i80.rd_n.next = level(inputs.i80_rd_n);
    i80.reset_n.next = level(inputs.i80_reset_n);
    i80.d.next = low_bits(inputs.i80_d);
    gpio.next = low_bits(inputs.gpio);
}

fn core_outputs(core: &ControllerCore) -> Outputs {
    let (i80_d, i80_d_drive) = core.bus_driven();
    let (gpio, gpio_drive) = core.gpio_driven();
    Outputs {
        i80_d,
        i80_d_drive,
        i80_te: core.i80.te.val().into(),
        i80_ready: core.i80.ready.val().into(),
        gpio,
        gpio_drive,
        ..panel_outputs(&core.lcd, core.led.val())
    }
}

#[derive(LogicBlock)]
pub(super) struct SramDesign {
    clk_sys: Signal<In, Clock>,
    clk_pixel: Signal<In, Clock>,
    locked: Signal<In, Bit>,
    i80: I80Pins,
    gpio: Signal<InOut, Bits<4>>,
    lcd: LcdPins,
    led: Signal<Out, Bits<3>>,
    ram: SramPins,
    core: ControllerCore,
    store: Dozing<FrameStore>,
    driver: SramDriver,
}

impl SramDesign {
    pub(super) fn new(spec: &Spec, options: &Controller, chip: &Sram, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            i80: I80Pins::default(),
            gpio: Signal::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            ram: SramPins::default(),
            core: ControllerCore::new(spec, options, pads),
            store: FrameStore::new(spec, options).into(),
            driver: SramDriver::new(chip, spec.row_words(options), pads),
        }
    }
}

impl Logic for SramDesign {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk_sys, store, driver);
        self.core.clk_sys.next = self.clk_sys.val();
        self.core.clk_pixel.next = self.clk_pixel.val();
        self.core.locked.next = self.locked.val();
        self.led.next = self.core.led.val();
        I80Pins::link(&mut self.i80, &mut self.core.i80);
        Signal::<InOut, Bits<4>>::link(&mut self.gpio, &mut self.core.gpio);
        LcdPins::link(&mut self.lcd, &mut self.core.lcd);
        HostDemand::join(&mut self.core.host, &mut self.store.host);
        LineDemand::join(&mut self.core.line, &mut self.store.line);
        self.driver.started.next = self.core.started.val();
        WordDemand::join(&mut self.store.memory, &mut self.driver.memory);
        SramPins::link(&mut self.ram, &mut self.driver.ram);
    }
}

impl Top for SramDesign {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        set_host(&mut self.i80, &mut self.gpio, inputs);
        self.ram.d.next = low_bits(inputs.ram_d);
    }

    fn outputs(&self) -> Outputs {
        let (ram_d, ram_d_drive) = self.driver.driven();
        Outputs {
            ram_d,
            ram_d_drive,
            ram_a: self.ram.a.val().to_u32(),
            ram_cs_n: self.ram.cs_n.val().into(),
            ram_oe_n: self.ram.oe_n.val().into(),
            ram_we_n: self.ram.we_n.val().into(),
            ..core_outputs(&self.core)
        }
    }
}

#[derive(LogicBlock)]
pub(super) struct SdramDesign {
    clk_sys: Signal<In, Clock>,
    clk_pixel: Signal<In, Clock>,
    locked: Signal<In, Bit>,
    i80: I80Pins,
    gpio: Signal<InOut, Bits<4>>,
    lcd: LcdPins,
    led: Signal<Out, Bits<3>>,
    ram: SdramPins,
    core: ControllerCore,
    store: Dozing<FrameStore>,
    driver: SdramDriver,
}

impl SdramDesign {
    pub(super) fn new(spec: &Spec, options: &Controller, chip: &Sdram, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            i80: I80Pins::default(),
            gpio: Signal::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            ram: SdramPins::default(),
            core: ControllerCore::new(spec, options, pads),
            store: FrameStore::new(spec, options).into(),
            driver: SdramDriver::new(chip, spec.row_words(options), spec.system_clock, pads),
        }
    }
}

impl Logic for SdramDesign {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk_sys, store, driver);
        self.core.clk_sys.next = self.clk_sys.val();
        self.core.clk_pixel.next = self.clk_pixel.val();
        self.core.locked.next = self.locked.val();
        self.led.next = self.core.led.val();
        I80Pins::link(&mut self.i80, &mut self.core.i80);
        Signal::<InOut, Bits<4>>::link(&mut self.gpio, &mut self.core.gpio);
        LcdPins::link(&mut self.lcd, &mut self.core.lcd);
        HostDemand::join(&mut self.core.host, &mut self.store.host);
        LineDemand::join(&mut self.core.line, &mut self.store.line);
        self.driver.started.next = self.core.started.val();
        WordDemand::join(&mut self.store.memory, &mut self.driver.memory);
        SdramPins::link(&mut self.ram, &mut self.driver.ram);
    }
}

impl Top for SdramDesign {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        set_host(&mut self.i80, &mut self.gpio, inputs);
        self.ram.d.next = low_bits(inputs.ram_d);
    }

    fn outputs(&self) -> Outputs {
        let (ram_d, ram_d_drive) = self.driver.driven();
        Outputs {
            ram_d,
            ram_d_drive,
            ram_clk: self.ram.clk.val().into(),
            ram_cke: self.ram.cke.val().into(),
            ram_cs_n: self.ram.cs_n.val().into(),
            ram_ras_n: self.ram.ras_n.val().into(),
            ram_cas_n: self.ram.cas_n.val().into(),
            ram_we_n: self.ram.we_n.val().into(),
            ram_ba: self.ram.ba.val().to_u32(),
            ram_a: self.ram.a.val().to_u32(),
            ram_dqm: self.ram.dqm.val().to_u32(),
            ..core_outputs(&self.core)
        }
    }
}

#[derive(LogicBlock)]
pub(super) struct StreamDesign {
    clk_sys: Signal<In, Clock>,
    clk_pixel: Signal<In, Clock>,
    locked: Signal<In, Bit>,
    i80: I80Pins,
    gpio: Signal<InOut, Bits<4>>,
    lcd: LcdPins,
    led: Signal<Out, Bits<3>>,
    core: ControllerCore,
    store: Dozing<StreamStore>,
}

impl StreamDesign {
    pub(super) fn new(spec: &Spec, options: &Controller, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            i80: I80Pins::default(),
            gpio: Signal::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            core: ControllerCore::new(spec, options, pads),
            store: StreamStore::new(spec).into(),
        }
    }
}

impl Logic for StreamDesign {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk_sys, store);
        self.core.clk_sys.next = self.clk_sys.val();
        self.core.clk_pixel.next = self.clk_pixel.val();
        self.core.locked.next = self.locked.val();
        self.led.next = self.core.led.val();
        I80Pins::link(&mut self.i80, &mut self.core.i80);
        Signal::<InOut, Bits<4>>::link(&mut self.gpio, &mut self.core.gpio);
        LcdPins::link(&mut self.lcd, &mut self.core.lcd);
        HostDemand::join(&mut self.core.host, &mut self.store.host);
        LineDemand::join(&mut self.core.line, &mut self.store.line);
    }
}

impl Top for StreamDesign {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        set_host(&mut self.i80, &mut self.gpio, inputs);
    }

    fn outputs(&self) -> Outputs {
        core_outputs(&self.core)
    }
}
