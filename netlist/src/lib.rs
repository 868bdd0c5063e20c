//! One folded netlist from a rust-hdl block, to simulate at native speed or to write as Verilog
//! that people can read.
//!
//! The netlist is read from what `#[hdl_gen]` makes of each block. Constants are folded, logic that
//! no pin depends on is dropped, and each signal is cut to the bits that it needs.
//!
//! ```
//! use dotclock_netlist::{Described, Netlist};
//! use rust_hdl::prelude::*;
//!
//! /// Halves a clock.
//! #[derive(LogicBlock, Default, Described)]
//! struct Divider {
//!     /// The clock to halve.
//!     clock: Signal<In, Clock>,
//!     /// Changes at each rising edge.
//!     half: Signal<Out, Bit>,
//!     count: DFF<Bits<8>>,
//! }
//!
//! impl Logic for Divider {
//!     #[hdl_gen]
//!     fn update(&mut self) {
//!         dff_setup!(self, clock, count);
//!         self.count.d.next = self.count.q.val() + 1;
//!         self.half.next = self.count.q.val().get_bit(0);
//!     }
//! }
//!
//! let netlist = Netlist::new(&Divider::default())?;
//! assert!(netlist.verilog("divider").contains("reg count = 1'b0;"));
//!
//! let (mut simulator, mut half) = (netlist.compile(&["clock"], &["half"])?, [0]);
//! simulator.step(&[1], &mut half);
//! assert_eq!(half, [1]);
//! # Ok::<(), dotclock_netlist::Unsupported>(())
//! ```

mod crossings;
mod error;
mod expr;
mod jit;
mod model;
mod notes;
mod read;
mod statement;
mod trim;
mod verilog;

pub use crossings::{Crossing, CrossingKind};
pub use dotclock_netlist_derive::Described;
pub use error::Unsupported;
pub use jit::Simulator;
#[doc(hidden)]
pub use notes::lookup;
pub use notes::{Described, Notes};
pub use read::pin_buffer_verilog;

use rust_hdl::prelude::{Block, Probe};

use model::{Circuit, SignalId};
use verilog::Names;

/// A design as registers, memories and the logic between them.
#[derive(Debug)]
pub struct Netlist {
    circuit: Circuit,
    /// The logic signals, each after those that it reads.
    order: Vec<SignalId>,
    names: Names,
}

impl Netlist {
    /// The netlist of `top` and all the blocks in it.
    pub fn new<B: Block + Described>(top: &B) -> Result<Self, Unsupported> {
        Self::from_visit(|probe| top.accept("top", probe), &B::notes())
    }

    /// The netlist of the block that `visit` shows to a probe.
    pub fn from_visit(
        visit: impl FnOnce(&mut dyn Probe),
        notes: &Notes,
    ) -> Result<Self, Unsupported> {
        let mut circuit = read::read(visit, notes)?;
        trim::trim(&mut circuit)?;
        Ok(Self { order: circuit.logic_order()?, names: Names::new(&circuit), circuit })
    }

    /// Compiles it to machine code. `inputs` and `outputs` name the places in the two slices of
    /// [`Simulator::step`], and may name ports that the design lacks.
    ///
    /// A bidirectional port `p` is the input `p` and the outputs `p` and `p_drive`, which has a 1
    /// for each bit that the design drives.
    pub fn compile(&self, inputs: &[&str], outputs: &[&str]) -> Result<Simulator, Unsupported> {
        Simulator::new(&self.circuit, inputs, outputs)
    }

    /// The design in Verilog-2005. The top module is `top`, and the others' names start with `top_`.
    pub fn verilog(&self, top: &str) -> String {
        verilog::write(&self.circuit, &self.order, &self.names, &self.crossings(), top)
    }

    /// Every path from a register on one clock to a register on another.
    pub fn crossings(&self) -> Vec<Crossing> {
        crossings::find(&self.circuit, &|id| self.names.path(&self.circuit, id))
    }

    /// The hierarchical name, below the top module, of the vector that has a 1 for each bit that
    /// the design drives on a bidirectional port.
    pub fn drive_path(&self, port: &str) -> Option<String> {
        let is_on_port = |pin| {
            self.circuit.origin(pin).is_some_and(|(id, _)| self.circuit.signal(id).name == port)
        };
        let buffer = self.circuit.tri_states.iter().find(|buffer| is_on_port(&buffer.pin))?;
        Some(self.names.path(&self.circuit, buffer.drive))
    }
}
