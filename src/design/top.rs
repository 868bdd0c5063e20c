//! Connects a top-level block's ports to [`Inputs`] and [`Outputs`], and runs rust-hdl's simulator.

use dotclock_netlist::{Described, Notes};
use rust_hdl::prelude::*;

use crate::pins::{Inputs, Outputs};
use crate::scanout::LcdPins;

/// Far more passes than the deepest design needs to settle.
const MAX_PASSES: usize = 200;

pub(super) trait Top: Block {
    /// Sets every input but the clocks.
    fn set_data(&mut self, inputs: &Inputs);

    fn set_clocks(&mut self, inputs: &Inputs);

    fn outputs(&self) -> Outputs;
}

/// A [`Top`] of any type.
pub(super) trait AnyTop: Top {
    fn settle(&mut self);

    fn notes(&self) -> Notes;
}

impl<T: Top + Described> AnyTop for T {
    fn notes(&self) -> Notes {
        T::notes()
    }

    fn settle(&mut self) {
        assert!(
            simulate(self, MAX_PASSES),
            "the design has a loop of logic with no register in it"
        );
    }
}

pub(super) fn level(pin: u32) -> bool {
    pin & 1 != 0
}

pub(super) fn clock(pin: u32) -> Clock {
    level(pin).into()
}

/// The outputs that every design with a panel has.
pub(super) fn panel_outputs(lcd: &LcdPins, led: Bits<3>) -> Outputs {
    Outputs {
        lcd_dclk: lcd.dclk.val().into(),
        lcd_hs: lcd.hs.val().into(),
        lcd_vs: lcd.vs.val().into(),
        lcd_de: lcd.de.val().into(),
        lcd_r: lcd.r.val().to_u32(),
        lcd_g: lcd.g.val().to_u32(),
        lcd_b: lcd.b.val().to_u32(),
        lcd_backlight: lcd.backlight.val().into(),
        lcd_enable: lcd.enable.val().into(),
        lcd_lr: lcd.lr.val().into(),
        lcd_ud: lcd.ud.val().into(),
        led: led.to_u32(),
        ..Outputs::default()
    }
}

/// The `set_clocks` of a design with `clk_sys` and `clk_pixel`.
macro_rules! two_clocks {
    () => {
        fn set_clocks(&mut self, inputs: &Inputs) {
            self.clk_sys.next = super::top::clock(inputs.clk_sys);
            self.clk_pixel.next = super::top::clock(inputs.clk_pixel);
        }
    };
}
pub(super) use two_clocks;
