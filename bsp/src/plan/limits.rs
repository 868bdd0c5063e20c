//! Refuses a design that is too fast or too large for a board's FPGA, before any tool has run.

use dotclock::design::{Design, Spec};

use super::PlanError;
use crate::Board;

/// The smallest controller, which streams from an 8-bit bus, takes more logic cells than this.
const CONTROLLER_CELLS: u32 = 1280;

/// `spec` has the clocks that are wanted, which the board's may only come near.
pub(super) fn check(board: &Board, spec: &Spec) -> Result<(), PlanError> {
    let device = board.package.device;
    let (speed, die) = (device.speed, device.die);
    let (pixel, system, blocks) = (spec.panel.timing.clock, spec.system_clock, spec.ram_blocks());
    let is_controller = matches!(spec.design, Design::Controller(_));
    let other_design = "--design timing and --design pattern need less";
    let (reason, remedy) = if is_controller && system > speed.controller {
        let limit = speed.controller;
        (format!("runs the controller at up to {limit}, and it needs {system}"), other_design)
    } else if is_controller && die.logic_cells <= CONTROLLER_CELLS {
        (format!("has {} logic cells, too few for the controller", die.logic_cells), other_design)
    } else if pixel > speed.pixel {
        (
            format!("takes a pixel clock of up to {}, not {pixel}", speed.pixel),
            "give a lower --clock, if the panel allows one",
        )
    } else if !is_controller && blocks > die.ram_blocks {
        (
            format!("has {} blocks of RAM, and the design needs {blocks}", die.ram_blocks),
            "--design timing needs none",
        )
    } else {
        return Ok(());
    };
    Err(PlanError::BeyondFpga {
        board: board.name.clone(),
        reason: format!("its {} {reason}", device.marking),
        remedy: remedy.to_owned(),
    })
}
