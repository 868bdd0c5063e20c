//! What computes a design's outputs from its inputs.

mod compiled;
mod lock_step;
mod verilator;

pub use compiled::Compiled;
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

/// rust-hdl's own simulator. It is slow, and the reference for the others.
pub struct Builtin {
    gateware: Gateware,
    ports: Vec<Port>,
    /// Why this is not a faster engine, if one was wanted.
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
            let mut check = Check::undecided("fast engine", "", error.to_string());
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
    /// The compiled engine. For a design that it does not support, Verilator if the run is long,
    /// and otherwise the built-in one.
    #[default]
    Auto,
    /// [`Builtin`].
    Builtin,
    /// [`Verilated`], on the design's exported Verilog.
    Verilator,
    /// Both fast engines, in [`LockStep`] with the built-in one.
    LockStep,
    /// [`Compiled`].
    Compiled,
}

impl EngineChoice {
    /// Every choice.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Compiled, Self::Builtin, Self::Verilator, Self::LockStep];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Compiled => "compiled",
            Self::Builtin => "builtin",
            Self::Verilator => "verilator",
            Self::LockStep => "both",
        }
    }

    /// Starts `gateware`. `clock_edges`, the expected length of the run, matters only to `Auto`.
    pub fn start(self, gateware: Gateware, clock_edges: u64) -> Result<Box<dyn Engine>, Error> {
        Ok(match self {
            Self::Auto => match Compiled::new(&gateware) {
                Ok(engine) => Box::new(engine),
                Err(reason) => fall_back(gateware, clock_edges, reason),
            },
            Self::Compiled => Box::new(Compiled::new(&gateware)?),
            Self::Builtin => Box::new(Builtin::new(gateware)),
            Self::Verilator => Box::new(Verilated::new(&gateware)?),
            Self::LockStep => {
                let (verilated, compiled) = (Verilated::new(&gateware)?, Compiled::new(&gateware));
                let pair = LockStep::new(Box::new(Builtin::new(gateware)), Box::new(verilated));
                Box::new(compiled.into_iter().fold(pair, |pair, third| pair.and(Box::new(third))))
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

/// The engine for a design that cannot be compiled, for `reason`.
fn fall_back(gateware: Gateware, clock_edges: u64, reason: Error) -> Box<dyn Engine> {
    // The built-in engine takes about as long for so many as Verilator takes to compile.
    const LONG_RUN_EDGES: u64 = 500_000;
    if clock_edges <= LONG_RUN_EDGES {
        return Box::new(Builtin::new(gateware));
    }
    match Verilated::new(&gateware) {
        Ok(engine) => Box::new(engine),
        Err(_) => Box::new(Builtin { fallback: Some(reason), ..Builtin::new(gateware) }),
    }
}
