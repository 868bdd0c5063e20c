//! The panel's pins, each from a register in its I/O cell.
//!
//! Clock: pixel. Latency: one clock. DCLK is the pixel clock or its inverse, so that every other
//! pin changes half a period away from the panel's sampling edge.

// rust-hdl derives undocumented items for an interface.
#![allow(missing_docs)]

use rust_hdl::prelude::*;

use crate::cells::{DdrOutput, Domain, Output, Pad, Pads};

use crate::hdl::{constant, wakes_on};
use crate::panel::{Edge, Level, Mode, Panel};

/// The panel's pins. [`Outputs`](crate::pins::Outputs) describes them, as `lcd_*`.
#[derive(LogicInterface, Default)]
pub struct LcdPins {
    pub dclk: Signal<Out, Bit>,
    pub hs: Signal<Out, Bit>,
    pub vs: Signal<Out, Bit>,
    pub de: Signal<Out, Bit>,
    pub r: Signal<Out, Bits<8>>,
    pub g: Signal<Out, Bits<8>>,
    pub b: Signal<Out, Bits<8>>,
    pub backlight: Signal<Out, Bit>,
    pub enable: Signal<Out, Bit>,
    pub lr: Signal<Out, Bit>,
    pub ud: Signal<Out, Bit>,
}

/// HS, VS and DE.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Syncs {
    pub hs: Bit,
    pub vs: Bit,
    pub de: Bit,
}

/// What the panel and the mode fix.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Straps {
    samples_rising: Bit,
    de_used: Bit,
    de_low: Bit,
    lr: Bit,
    ud: Bit,
    red_shift: Bits<5>,
    green_shift: Bits<5>,
    blue_shift: Bits<5>,
}

#[derive(LogicBlock)]
pub(super) struct PanelOutput {
    pub clock: Signal<In, Clock>,
    pub supply: Signal<In, Bit>,
    /// While this is low, so are DCLK, the syncs and the scan pins.
    pub signals: Signal<In, Bit>,
    /// Active high.
    pub syncs: Signal<In, Syncs>,
    pub hs_low: Signal<In, Bit>,
    pub vs_low: Signal<In, Bit>,
    pub colour: Signal<In, Bits<24>>,
    /// Already registered, on the system clock.
    pub backlight: Signal<In, Bit>,
    pub lcd: LcdPins,
    on_pins: Signal<Local, Bits<24>>,
    /// DCLK starts a clock after the other pins, so that its first edge finds them settled.
    settled: DFF<Bit>,
    dclk: Pad<DdrOutput>,
    hs: Pad<Output<Bit>>,
    vs: Pad<Output<Bit>>,
    de: Pad<Output<Bit>>,
    r: Pad<Output<Bits<8>>>,
    g: Pad<Output<Bits<8>>>,
    b: Pad<Output<Bits<8>>>,
    enable: Pad<Output<Bit>>,
    lr: Pad<Output<Bit>>,
    ud: Pad<Output<Bit>>,
    straps: Constant<Straps>,
    pins_mask: Constant<Bits<24>>,
}

wakes_on!(PanelOutput: clock, supply, signals, syncs, hs_low, vs_low, colour, backlight);

impl PanelOutput {
    pub(super) fn new(panel: &Panel, mode: Mode, colour_pins: [u32; 3], pads: &mut Pads) -> Self {
        let [red, green, blue] = colour_pins;
        let straps = Straps {
            samples_rising: panel.timing.sample_edge == Edge::Rising,
            de_used: !(mode == Mode::Sync && panel.sync_holds_de_low),
            de_low: panel.timing.de_active == Level::Low,
            lr: panel.scan_lr == Some(Level::High),
            ud: panel.scan_ud == Some(Level::High),
            red_shift: (24 - red).to_bits(),
            green_shift: (16 - green).to_bits(),
            blue_shift: (8 - blue).to_bits(),
        };
        Self {
            clock: Signal::default(),
            supply: Signal::default(),
            signals: Signal::default(),
            syncs: Signal::default(),
            hs_low: Signal::default(),
            vs_low: Signal::default(),
            colour: Signal::default(),
            backlight: Signal::default(),
            lcd: LcdPins::default(),
            on_pins: Signal::default(),
            settled: DFF::default(),
            dclk: pads.ddr_output("lcd_dclk", Domain::Pixel),
            hs: pads.output("lcd_hs", 1, Domain::Pixel),
            vs: pads.output("lcd_vs", 1, Domain::Pixel),
            de: pads.output("lcd_de", 1, Domain::Pixel),
            r: pads.output("lcd_r", red, Domain::Pixel),
            g: pads.output("lcd_g", green, Domain::Pixel),
            b: pads.output("lcd_b", blue, Domain::Pixel),
            enable: pads.output("lcd_enable", 1, Domain::Pixel),
            lr: pads.output("lcd_lr", 1, Domain::Pixel),
            ud: pads.output("lcd_ud", 1, Domain::Pixel),
            straps: Constant::new(straps),
            pins_mask: constant(crate::colour::colour_mask(colour_pins)),
        }
    }
}

impl Logic for PanelOutput {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, settled, dclk, hs, vs, de, r, g, b, enable, lr, ud);
        self.settled.d.next = self.signals.val();
        self.dclk.rise.next = self.settled.q.val() && !self.straps.val().samples_rising;
        self.dclk.fall.next = self.settled.q.val() && self.straps.val().samples_rising;
        if !self.signals.val() {
            // Lets the last pixel be sampled, and then stops short of the pins' fall to zero.
            self.dclk.rise.next = false;
        }
        self.hs.d.next = self.signals.val() && (self.syncs.val().hs ^ self.hs_low.val());
        self.vs.d.next = self.signals.val() && (self.syncs.val().vs ^ self.vs_low.val());
        self.de.d.next = self.signals.val()
            && self.straps.val().de_used
            && (self.syncs.val().de ^ self.straps.val().de_low);
        self.on_pins.next = self.colour.val() & self.pins_mask.val();
        self.r.d.next = bit_cast::<8, 24>(self.on_pins.val() >> self.straps.val().red_shift);
        self.g.d.next =
            bit_cast::<8, 24>((self.on_pins.val() & 0xFF00) >> self.straps.val().green_shift);
        self.b.d.next =
            bit_cast::<8, 24>((self.on_pins.val() & 0xFF) >> self.straps.val().blue_shift);
        self.enable.d.next = self.supply.val();
        self.lr.d.next = self.signals.val() && self.straps.val().lr;
        self.ud.d.next = self.signals.val() && self.straps.val().ud;

        self.lcd.dclk.next = self.dclk.pin.val();
        self.lcd.hs.next = self.hs.pin.val();
        self.lcd.vs.next = self.vs.pin.val();
        self.lcd.de.next = self.de.pin.val();
        self.lcd.r.next = self.r.pin.val();
        self.lcd.g.next = self.g.pin.val();
        self.lcd.b.next = self.b.pin.val();
        self.lcd.backlight.next = self.backlight.val();
        self.lcd.enable.next = self.enable.pin.val();
        self.lcd.lr.next = self.lr.pin.val();
        self.lcd.ud.next = self.ud.pin.val();
    }
}
