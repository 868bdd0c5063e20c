//! The delays of an I/O cell, from Project IceStorm's `timings_*.txt` (ISC licence).
//!
//! nextpnr times a design up to its I/O registers and no further. These figures go on to the pins.

use crate::signoff::pads::{CORNERS, Window};

/// A delay in picoseconds at each corner, for a rising and for a falling signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delay {
    pub rising: [f64; CORNERS],
    pub falling: [f64; CORNERS],
}

pub(super) const fn delay(rising: [f64; CORNERS], falling: [f64; CORNERS]) -> Delay {
    Delay { rising, falling }
}

/// Through the pad's driver. The pads are alike on every device.
pub(super) const PAD_OUT: Delay = delay([2291.5; 3], [2353.2; 3]);
/// The quickest that the driver turns on or off on any device. Its slowest is [`PAD_OUT`].
pub(super) const PAD_ENABLE: Delay = delay([1902.0; 3], [1990.0; 3]);
/// Through the pad's receiver.
pub(super) const PAD_IN: Delay = delay([590.0; 3], [540.0; 3]);

/// The delays that differ between devices.
#[derive(Debug, PartialEq)]
pub(crate) struct Delays {
    /// They are from `timings_<file>.txt`.
    pub file: &'static str,
    /// From the output register's clock to the pad's driver; the same for the enable's register.
    pub clock_to_out: Delay,
    /// The same from the falling edge, for a DDR output.
    pub falling_clock_to_out: Delay,
    /// Through the cell, for an enable that has no register there.
    pub unregistered_enable: Delay,
    /// The input register's setup time. Its hold time is taken as 0, and is never more.
    pub input_setup: Delay,
    /// The longest way from a clock's source to a register: LocalMux, IoInMux, ICE_GB, GlobalMux
    /// and ClkMux.
    pub clock_path: [Delay; 5],
}

/// The time that a signal takes through `path`, whether it rises or falls.
pub(super) fn through(path: &[Delay], corner: usize) -> Window {
    let rising: f64 = path.iter().map(|delay| delay.rising[corner]).sum();
    let falling: f64 = path.iter().map(|delay| delay.falling[corner]).sum();
    Window { early: rising.min(falling), late: rising.max(falling) }
}

impl Delays {
    /// Scales one of nextpnr's delays, which are the slow corner's. All the fabric scales alike.
    pub fn fabric_scale(&self, corner: usize) -> f64 {
        let reference = self.clock_path[0].rising;
        reference[corner] / reference[CORNERS - 1]
    }

    /// By how much half a clock period may be off, as falling edges travel faster than rising ones.
    pub fn duty_distortion(&self, corner: usize) -> f64 {
        let arrival = through(&self.clock_path, corner);
        arrival.late - arrival.early
    }
}

/// A file of IceStorm's database.
#[cfg(test)]
pub(super) fn icestorm_file(name: &str) -> String {
    let program = which::which("icepack").expect("IceStorm is installed");
    let share = program.canonicalize().unwrap().with_file_name("../share");
    let read = |folder| std::fs::read_to_string(share.join(folder).join(name)).ok();
    ["fpga-icestorm/chipdb", "icebox"].into_iter().find_map(read).expect(name)
}
