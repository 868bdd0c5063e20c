//! Models that hang on a design's pins.

use std::any::Any;

use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

use crate::Check;

/// Something wired to the design's pins, such as a RAM chip, that acts on every clock edge.
pub trait Device: Any {
    /// Sets the inputs that it drives at `now`. Called just before each edge of either clock;
    /// `inputs` already holds the clocks' new levels.
    fn drive(&mut self, _now: Picoseconds, _inputs: &mut Inputs) {}

    /// Sees the pins as they are just after that edge.
    fn observe(&mut self, now: Picoseconds, inputs: &Inputs, outputs: &Outputs);

    /// Its part of the report, for the run up to `now`.
    fn checks(&self, _now: Picoseconds) -> Vec<Check> {
        Vec::new()
    }
}
