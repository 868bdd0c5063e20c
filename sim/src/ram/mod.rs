//! The frame store's RAM chip, seen from its pins.
//!
//! A model starts black, returns garbage whenever its datasheet promises no data, and holds every
//! pin change against that datasheet. It knows nothing of the gateware.

mod rule;
mod sdram;
mod sram;

use dotclock::design::{Controller, Design, Spec, Store};
use dotclock::memory::{Sdram, Sram};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

use crate::Check;
use crate::bench::Device;
use sdram::SdramModel;
use sram::SramModel;

/// What read data loses on its way: 2.5 ns out of the FPGA and 2.5 ns back in (IceStorm's worst
/// case), and 0.5 ns of board. A simulation has no delays, so the models make the data that late.
const ROUND_TRIP: Time = 5_500;

/// Picoseconds, signed, as one event may come before or after another.
type Time = i64;

/// When an event that has not yet happened is taken to have been: too early to break any rule.
const NEVER: Time = Time::MIN / 4;

fn time(picoseconds: Picoseconds) -> Time {
    picoseconds.0 as Time
}

/// What the bus shows near `word` when it is not valid: wrong in every colour channel.
fn garbage(word: u16) -> u16 {
    word ^ 0xA5A5
}

/// A RAM chip on a design's `ram_*` pins.
pub struct Ram(Chip);

enum Chip {
    Sram(Box<SramModel>),
    Sdram(Box<SdramModel>),
}

impl Ram {
    /// The chip that holds the frames of `spec`'s design, if it has one.
    pub fn for_spec(spec: &Spec) -> Option<Self> {
        match spec.design {
            Design::Controller(Controller { store: Store::Sram(part), .. }) => {
                Some(Self::sram(part))
            }
            Design::Controller(Controller { store: Store::Sdram(part), .. }) => {
                Some(Self::sdram(part))
            }
            _ => None,
        }
    }

    /// An asynchronous SRAM.
    pub fn sram(part: Sram) -> Self {
        Self(Chip::Sram(Box::new(SramModel::new(part))))
    }

    /// An SDRAM that has just been given power.
    pub fn sdram(part: Sdram) -> Self {
        Self(Chip::Sdram(Box::new(SdramModel::new(part))))
    }
}

impl Device for Ram {
    fn drive(&mut self, now: Picoseconds, inputs: &mut Inputs) {
        inputs.ram_d = u32::from(match &self.0 {
            Chip::Sram(model) => model.drives(time(now)),
            Chip::Sdram(model) => model.drives(time(now)),
        });
    }

    fn observe(&mut self, now: Picoseconds, _: &Inputs, outputs: &Outputs) {
        match &mut self.0 {
            Chip::Sram(model) => model.observe(time(now), outputs),
            Chip::Sdram(model) => model.observe(time(now), outputs),
        }
    }

    /// The worst case of each rule. A timing that never arose is left out.
    fn checks(&self, now: Picoseconds) -> Vec<Check> {
        match &self.0 {
            Chip::Sram(model) => model.checks(),
            Chip::Sdram(model) => model.checks(time(now)),
        }
    }
}
