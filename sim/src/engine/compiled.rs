//! The compiled engine: the design's netlist, as machine code.

// The compiled code takes the pins as two arrays.
#![allow(unsafe_code)]

use dotclock::design::{Gateware, Port};
use dotclock::pins::{Inputs, Outputs};
use dotclock_netlist::Simulator;

use super::{Engine, EngineChoice};
use crate::Error;

type InputArray = [u32; Inputs::NAMES.len()];
type OutputArray = [u32; Outputs::NAMES.len()];
const _: () = assert!(size_of::<InputArray>() == size_of::<Inputs>());
const _: () = assert!(size_of::<OutputArray>() == size_of::<Outputs>());

/// A design compiled to machine code in this process. It needs no other program.
pub struct Compiled {
    simulator: Simulator,
    ports: Vec<Port>,
}

impl Compiled {
    /// Runs the netlist of `gateware`, which must have portable cells.
    pub fn new(gateware: &Gateware) -> Result<Self, Error> {
        let simulator =
            gateware.netlist().and_then(|netlist| netlist.compile(Inputs::NAMES, Outputs::NAMES));
        let simulator = simulator.map_err(|reason| {
            Error::Usage(format!("the compiled engine cannot run this design: {reason}; use the engine `builtin` or `verilator`"))
        })?;
        Ok(Self { simulator, ports: gateware.ports() })
    }
}

impl Engine for Compiled {
    fn name(&self) -> &str {
        EngineChoice::Compiled.name()
    }

    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        // SAFETY: both structs are `repr(C)`, with a `u32` for each of their `NAMES`.
        let (inputs, outputs) = unsafe {
            (
                &*std::ptr::from_ref(inputs).cast::<InputArray>(),
                &mut *std::ptr::from_mut(outputs).cast::<OutputArray>(),
            )
        };
        self.simulator.step(inputs, outputs);
    }
}
