//! The I/O cells of a routed design: whether each is as planned, and when its pin changes and is
//! sampled.

use dotclock::cells::CellKind;
use dotclock_sim::report::Check;

use super::cells::{drives, pin_type, reads};
use super::delays::{Delay, Delays, PAD_ENABLE, PAD_IN, PAD_OUT, through};
use super::routed::Routed;
use crate::plan::Chip;
use crate::signoff::pads::{CORNERS, PadTimes, Pads, Window};
use crate::{Error, Pin, Signal};

/// Counts the pins that do not leave from, or arrive at, a register in their own I/O cell.
pub(crate) fn check_cells(chip: &Chip, routed: &Routed) -> Check {
    let is_right = |pin: &Pin| {
        let (kind, signal) = (pin.wire.kind, pin.signal());
        let clock = chip.clocks.net(pin.wire.domain);
        routed.io_cell(pin.ball.pad).is_some_and(|cell| {
            cell.serves(signal.port())
                && cell.parameter("PIN_TYPE") == pin_type(kind)
                && cell.parameter("NEG_TRIGGER") == 0
                && cell.parameter("PULLUP") == u32::from(signal.is_pulled_up())
                && (!reads(kind) || cell.is_on_global("INPUT_CLK", clock))
                && (!drives(kind) || cell.is_on_global("OUTPUT_CLK", clock))
        })
    };
    let pins = chip.pinout.pins.iter();
    let wrong: Vec<_> = pins.filter(|pin| !is_right(pin)).map(Pin::signal).collect();
    Check::count("pins not registered in their I/O cells", wrong.len() as u64)
        .at(Signal::list(wrong))
        .advice("each must be an SB_IO of the planned type, on its ball and its global clock")
}

/// The times of every pin. They hold only if [`check_cells`] passes.
pub(crate) fn pads(chip: &Chip, routed: &Routed) -> Result<Pads, Error> {
    let delays = chip.board.package.device.delays;
    let timed = |pin: &Pin| {
        let times = times(routed, pin, delays).ok_or_else(|| {
            Routed::unusable(format!("its SDF has no delay to the I/O cell of {}", pin.signal()))
        })?;
        Ok((pin.signal(), times))
    };
    chip.pinout.pins.iter().map(timed).collect::<Result<_, _>>().map(Pads)
}

fn times(routed: &Routed, pin: &Pin, delays: &Delays) -> Option<[PadTimes; CORNERS]> {
    let (cell, kind) = (routed.io_cell(pin.ball.pad)?, pin.wire.kind);
    let output_clock = cell.arrival(if drives(kind) { "OUTPUT_CLK" } else { "INPUT_CLK" })?;
    let input_clock = cell.arrival(if reads(kind) { "INPUT_CLK" } else { "OUTPUT_CLK" })?;
    let (enable_start, enable_path) = match kind {
        CellKind::Bidirectional { registered_drive: false } => {
            (cell.arrival("OUTPUT_ENABLE")?, delays.unregistered_enable)
        }
        _ => (output_clock, delays.clock_to_out),
    };
    let second_edge = match kind {
        CellKind::DdrOutput => delays.falling_clock_to_out,
        _ => delays.clock_to_out,
    };
    Some(std::array::from_fn(|corner| {
        let scale = delays.fabric_scale(corner);
        let through = |path: &[Delay]| through(path, corner);
        let out = through(&[delays.clock_to_out, PAD_OUT]).or(through(&[second_edge, PAD_OUT]));
        let enable = Window {
            early: through(&[enable_path, PAD_ENABLE]).early,
            late: through(&[enable_path, PAD_OUT]).late,
        };
        PadTimes {
            out: out.after(output_clock * scale),
            enable: enable.after(enable_start * scale),
            sample: through(&[PAD_IN, delays.input_setup]).before(input_clock * scale),
            hold: through(&[PAD_IN]).before(input_clock * scale).late,
            distortion: delays.duty_distortion(corner),
        }
    }))
}
