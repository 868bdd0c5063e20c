//! What computes a design's outputs from its inputs.

mod lock_step;
mod verilator;

pub use lock_step::LockStep;
pub use verilator::Verilated;

use std::str::FromStr;

use dotclock::design::{Gateware, Port};
use dotclock::input::{ValueError, choose};
use dotclock::pins::{Inputs, Outputs};

use crate::{Check, Error, Verdict};

/// A running design.
pub trait Engine {
    /// What the report calls it.
    fn name(&self) -> &str;

    /// The design's ports. The models leave out the checks of a pin that is not here.
    fn ports(&self) -> &[Port];

    /// Applies `inputs`, the clocks after the rest, lets them settle, and sets the fields of
    /// `outputs` that the design has ports for.
    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs);

    /// What it has to say about itself.
    fn checks(&self) -> Vec<Check> {
        Vec::new()
    }
}

/// rust-hdl's own simulator, which needs nothing installed.
pub struct Builtin {
    gateware: Gateware,
    ports: Vec<Port>,
    /// Why this is not Verilator, if that was wanted.
    fallback: Option<Error>,
}

impl Builtin {
    /// Runs `gateware`.
    pub fn new(gateware: Gateware) -> Self {
        Self { ports: gateware.ports(), gateware, fallback: None }
    }
}

impl Engine for Builtin {
    fn name(&self) -> &str {
        EngineChoice::Builtin.name()
    }

    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        *outputs = self.gateware.step(inputs);
    }

    fn checks(&self) -> Vec<Check> {
        let warning = |error: &Error| {
            let mut check = Check::undecided("Verilator", "", error.to_string());
            check.verdict = Verdict::Warning;
            check.at("the built-in engine ran in its place")
        };
        self.fallback.iter().map(warning).collect()
    }
}

/// Which engine to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineChoice {
    /// Verilator for a long run, if it is installed; otherwise the built-in one.
    #[default]
    Auto,
    /// [`Builtin`].
    Builtin,
    /// [`Verilated`], on the design's exported Verilog.
    Verilator,
    /// Both, in [`LockStep`].
    LockStep,
}

impl EngineChoice {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Auto, Self::Builtin, Self::Verilator, Self::LockStep];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Builtin => "builtin",
            Self::Verilator => "verilator",
            Self::LockStep => "both",
        }
    }

    /// Starts `gateware`. `clock_edges`, the expected length of the run, matters only to `Auto`.
    pub fn start(self, gateware: Gateware, clock_edges: u64) -> Result<Box<dyn Engine>, Error> {
        Ok(match self {
            Self::Auto if is_long(&gateware, clock_edges) && Verilated::is_installed() => {
                match Verilated::new(&gateware) {
                    Ok(engine) => Box::new(engine),
                    Err(error) => {
                        Box::new(Builtin { fallback: Some(error), ..Builtin::new(gateware) })
                    }
                }
            }
            Self::Auto | Self::Builtin => Box::new(Builtin::new(gateware)),
            Self::Verilator => Box::new(Verilated::new(&gateware)?),
            Self::LockStep => {
                let verilated = Box::new(Verilated::new(&gateware)?);
                Box::new(LockStep::new(Box::new(Builtin::new(gateware)), verilated))
            }
        })
    }
}

impl FromStr for EngineChoice {
    type Err = ValueError;

    fn from_str(name: &str) -> Result<Self, ValueError> {
        choose("engine", name, Self::ALL.iter().map(|&choice| (choice.name(), choice)))
    }
}

/// Whether the built-in engine would take about as long as compiling the design does.
fn is_long(gateware: &Gateware, clock_edges: u64) -> bool {
    let ports = gateware.ports();
    let has = |name: &str| ports.iter().any(|port| port.name == name);
    let break_even = match (has("i80_d"), has("clk_sys")) {
        (true, _) => 500_000,
        (false, true) => 2_000_000,
        (false, false) => 10_000_000,
    };
    clock_edges > break_even
}
