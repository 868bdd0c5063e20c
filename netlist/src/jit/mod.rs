//! Compiles a circuit to machine code with Cranelift.
//!
//! Registers are packed into 64-bit words, a few neighbours to each. A word is computed at its clock
//! edge only if something that it reads has changed since the last time, which for most words on
//! most clocks is not so.

// Compiled code can only be called through `unsafe`.
#![allow(unsafe_code)]

mod plan;
mod step;
mod values;

use std::fmt::Display;

use cranelift_codegen::ir::AbiParam;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use crate::Unsupported;
use crate::model::Circuit;
use plan::Plan;

/// Takes the state, the inputs and the outputs.
type Step = unsafe extern "C" fn(*mut u64, *const u32, *mut u32);

/// A running design. It starts with every input low.
pub struct Simulator {
    step: Step,
    state: Vec<u64>,
    /// How many inputs and outputs the code expects.
    lengths: [usize; 2],
    /// Owns the code.
    module: Option<JITModule>,
}

impl Simulator {
    pub(crate) fn new(
        circuit: &Circuit,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Self, Unsupported> {
        let plan = Plan::new(circuit, inputs, outputs)?;
        let mut module = JITModule::new(host()?);
        let mut context = module.make_context();
        let pointer = AbiParam::new(module.target_config().pointer_type());
        context.func.signature.params = vec![pointer; 3];

        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        step::write(&mut builder, circuit, &plan);
        builder.seal_all_blocks();
        builder.finalize(module.target_config());

        let function =
            module.declare_anonymous_function(&context.func.signature).map_err(refused)?;
        module.define_function(function, &mut context).map_err(refused)?;
        module.finalize_definitions().map_err(refused)?;
        // SAFETY: the function has three pointer parameters and the host's calling convention.
        let step = unsafe {
            std::mem::transmute::<*const u8, Step>(module.get_finalized_function(function))
        };
        Ok(Self {
            step,
            state: plan.initial,
            lengths: [inputs.len(), outputs.len()],
            module: Some(module),
        })
    }

    /// Applies `inputs`, the clocks after the rest, and sets those `outputs` that the design has.
    ///
    /// # Panics
    ///
    /// If a slice's length is not that of its list of names in [`crate::Netlist::compile`].
    #[inline]
    pub fn step(&mut self, inputs: &[u32], outputs: &mut [u32]) {
        assert!(
            [inputs.len(), outputs.len()] == self.lengths,
            "there must be one value for each name"
        );
        // SAFETY: the code indexes the slices only by positions in the lists of names. It indexes
        // the state by the plan's positions, and by addresses that are cut to their memory's size.
        unsafe { (self.step)(self.state.as_mut_ptr(), inputs.as_ptr(), outputs.as_mut_ptr()) }
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: `self.step` is the only pointer into the code, and is not called again.
            unsafe { module.free_memory() }
        }
    }
}

fn host() -> Result<JITBuilder, Unsupported> {
    let mut flags = settings::builder();
    for (name, value) in [("opt_level", "speed"), ("enable_verifier", "false"), ("is_pic", "false")]
    {
        flags.set(name, value).map_err(refused)?;
    }
    let isa = cranelift_native::builder().map_err(refused)?;
    let isa = isa.finish(settings::Flags::new(flags)).map_err(refused)?;
    Ok(JITBuilder::with_isa(isa, default_libcall_names()))
}

fn refused(error: impl Display) -> Unsupported {
    Unsupported::new("top", format!("cannot be compiled on this machine: {error}"))
}
