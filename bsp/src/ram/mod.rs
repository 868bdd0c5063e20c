//! The kinds of RAM that a board may have. Each has a file here, with its section of the board
//! file and the margins of its pins, and a line in the table below.

pub(crate) mod sdram;
mod section;
pub(crate) mod sram;

use dotclock::design::Storage;
use dotclock::input::InputError;
use dotclock::units::Picoseconds;
use dotclock_sim::report::Check;

use crate::Signal;
use crate::board::reader::Reader;
use crate::ice40::package::Ball;
use crate::signoff::margins::{Margins, SKEW_ADVICE, ns};

/// Gives the table to a macro. A line is a section's name, which is also its module's, and its
/// variant of [`Storage`].
macro_rules! with_ram_kinds {
    ($then:ident) => {
        $then! {
            sram => Sram,
            sdram => Sdram,
        }
    };
}
pub(crate) use with_ram_kinds;

/// The RAM of a board.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ram {
    pub part: String,
    pub storage: Storage,
    pub bytes: u64,
    pub pins: Vec<RamPin>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RamPin {
    pub signal: Signal,
    pub ball: Ball,
    /// For RAM on a module of its own: the board's header pin.
    pub header: Option<String>,
    /// The module's pin that it leads to.
    pub module: Option<String>,
}

/// A section of a board file that describes a RAM.
pub(crate) trait RamSection {
    fn read(&self, reader: &mut Reader<'_>) -> Result<Ram, InputError>;
}

/// A time that the pins offer, unless there are no such pins, and the least that the RAM needs.
type Figure = (Option<Check>, Picoseconds);

/// The routed pins' timing against the RAM's limits.
pub(crate) fn margins(storage: &Storage, margins: &Margins<'_>) -> Vec<Check> {
    macro_rules! figures {
        ($($section:ident => $variant:ident,)+) => {
            match storage {
                $(Storage::$variant(chip) => $section::figures(chip, margins),)+
                _ => Vec::new(),
            }
        };
    }
    let advice = format!("the board needs a faster RAM or, {SKEW_ADVICE}");
    let judge = |(check, least): Figure| Some(check?.min(ns(least)).advice(&advice));
    with_ram_kinds!(figures).into_iter().filter_map(judge).collect()
}
