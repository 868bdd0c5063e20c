//! Several engines on the same inputs, compared on every clock edge.

use dotclock::design::Port;
use dotclock::pins::{Inputs, Outputs};

use super::{Engine, EngineChoice};
use crate::Check;

/// Gives the first engine's outputs, and fails the check `engines agree` if another's ever differ.
pub struct LockStep {
    engines: Vec<Box<dyn Engine>>,
    steps: u64,
    disagreements: u64,
    first: Option<String>,
}

impl LockStep {
    /// Runs both.
    pub fn new(first: Box<dyn Engine>, second: Box<dyn Engine>) -> Self {
        Self { engines: vec![first, second], steps: 0, disagreements: 0, first: None }
    }

    /// Runs `another` too.
    pub fn and(mut self, another: Box<dyn Engine>) -> Self {
        self.engines.push(another);
        self
    }

    fn describe(&self, other: usize, ours: &Outputs, theirs: &Outputs) -> Option<String> {
        let pins = Outputs::NAMES.iter().zip(ours.values().zip(theirs.values()));
        let (pin, (ours, theirs)) = pins.into_iter().find(|(_, (ours, theirs))| ours != theirs)?;
        let [first, second] = [0, other].map(|index| self.engines[index].name());
        let edge = self.steps;
        Some(format!(
            "first at clock edge {edge}: {pin} is {ours:#x} in {first}, {theirs:#x} in {second}"
        ))
    }
}

/// What a design would drive on a pin that it has released is not on that pin.
fn on_the_pins(outputs: &Outputs) -> Outputs {
    let mut pins = *outputs;
    pins.i80_d &= pins.i80_d_drive;
    pins.gpio &= pins.gpio_drive;
    pins.ram_d &= pins.ram_d_drive;
    pins
}

impl Engine for LockStep {
    fn name(&self) -> &str {
        EngineChoice::LockStep.name()
    }

    fn ports(&self) -> &[Port] {
        self.engines[0].ports()
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        self.engines[0].step(inputs, outputs);
        for other in 1..self.engines.len() {
            let mut others = Outputs::default();
            self.engines[other].step(inputs, &mut others);
            let (ours, theirs) = (on_the_pins(outputs), on_the_pins(&others));
            if ours != theirs {
                self.disagreements += 1;
                if self.first.is_none() {
                    self.first = self.describe(other, &ours, &theirs);
                }
            }
        }
        self.steps += 1;
    }

    fn checks(&self) -> Vec<Check> {
        let mut agreement = Check::count("engines agree", self.disagreements)
            .advice("the netlist or its Verilog does not do what the Rust source does");
        agreement.place.clone_from(&self.first);
        self.engines.iter().flat_map(|engine| engine.checks()).chain([agreement]).collect()
    }
}
