//! The Verilator engine: Verilog and a generated harness, compiled once to a shared library.

// A shared library can only be called through `unsafe`.
#![allow(unsafe_code)]

mod cache;
mod compile;
mod harness;

use std::ffi::c_void;
use std::path::Path;

use dotclock::design::{Gateware, Port};
use dotclock::pins::{Inputs, Outputs};
use libloading::Library;

use super::{Engine, EngineChoice};
use crate::Error;
use harness::Sources;

type Create = unsafe extern "C" fn() -> *mut c_void;
type Step = unsafe extern "C" fn(*mut c_void, *const Inputs, *mut Outputs);
type Destroy = unsafe extern "C" fn(*mut c_void);

/// A design compiled by Verilator.
///
/// Models are kept by the hash of their source, in `$DOTCLOCK_CACHE` or else in `dotclock` in the
/// user's cache folder. `$VERILATOR` and `$CXX` name the tools.
pub struct Verilated {
    model: *mut c_void,
    step: Step,
    destroy: Destroy,
    ports: Vec<Port>,
    /// Keeps the functions above loaded.
    _library: Library,
}

impl Verilated {
    /// Whether Verilator and a C++ compiler can be found.
    pub fn is_installed() -> bool {
        compile::Tools::find().is_ok()
    }

    /// Runs the Verilog that `gateware` exports.
    pub fn new(gateware: &Gateware) -> Result<Self, Error> {
        const TOP: &str = "dotclock_design";
        Self::compile(&gateware.verilog(TOP), TOP, gateware.ports())
    }

    /// Runs the module `top` of any Verilog whose ports are named as in [`dotclock::pins`].
    ///
    /// An `inout` needs its [`Port::drive_path`]. In place of an `inout` `p`, the module may have an
    /// input `p_in` and outputs `p_out` and `p_drive`.
    pub fn compile(verilog: &str, top: &str, ports: Vec<Port>) -> Result<Self, Error> {
        let sources = Sources::new(verilog, top, &ports)?;
        // Even a model that is already compiled is not used without the tools, so that whether a
        // command works does not depend on what ran before it.
        let tools = compile::Tools::find()?;
        let cache = cache::Cache::open()?;
        let library = tools.model(&cache, &sources)?;
        Self::load(&library, ports).map_err(|error| {
            Error::Verilator(format!("{error}; delete {} to compile it anew", library.display()))
        })
    }

    fn load(path: &Path, ports: Vec<Port>) -> Result<Self, libloading::Error> {
        // SAFETY: the library's name is the hash of the bridge in `harness`, which defines these
        // three functions with these signatures.
        unsafe {
            let library = Library::new(path)?;
            let create = *library.get::<Create>(b"dotclock_create")?;
            let step = *library.get::<Step>(b"dotclock_step")?;
            let destroy = *library.get::<Destroy>(b"dotclock_destroy")?;
            Ok(Self { model: create(), step, destroy, ports, _library: library })
        }
    }
}

impl Engine for Verilated {
    fn name(&self) -> &str {
        EngineChoice::Verilator.name()
    }

    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        // SAFETY: the model lives until `drop`. Both structs are `repr(C)` and all `u32`, and the
        // bridge indexes them only by positions in their `NAMES`.
        unsafe { (self.step)(self.model, inputs, outputs) };
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the model came from this library, which is unloaded only after this.
        unsafe { (self.destroy)(self.model) }
    }
}
