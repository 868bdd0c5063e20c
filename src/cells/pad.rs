//! Puts a vendor's Verilog in the place of a portable cell, at its port's real width.

use std::ops::{Deref, DerefMut, Not};

use rust_hdl::prelude::*;

use super::{Bidirectional, Cell, CellKind, Cells, DdrInput, DdrOutput, Domain, Output};
use crate::hdl::Narrowing;

/// Makes a design's cells, and lists them.
pub(crate) struct Pads<'a> {
    cells: &'a dyn Cells,
    made: Vec<Cell>,
}

impl<'a> Pads<'a> {
    pub(crate) fn new(cells: &'a dyn Cells) -> Self {
        Self { cells, made: Vec::new() }
    }

    pub(crate) fn into_cells(self) -> Vec<Cell> {
        self.made
    }

    pub(crate) fn output<T: Synth + Not<Output = T>>(
        &mut self,
        port: &'static str,
        width: u32,
        clock: Domain,
    ) -> Pad<Output<T>> {
        let kind = CellKind::Output { inverted: false };
        self.pad(Cell { port, width, kind, clock }, Output::new(false))
    }

    /// An active-low pin of the system clock's domain: `d` is active high.
    pub(crate) fn inverted_output(&mut self, port: &'static str) -> Pad<Output<Bit>> {
        let kind = CellKind::Output { inverted: true };
        self.pad(Cell { port, width: 1, kind, clock: Domain::System }, Output::new(true))
    }

    pub(crate) fn ddr_output(&mut self, port: &'static str, clock: Domain) -> Pad<DdrOutput> {
        self.pad(Cell { port, width: 1, kind: CellKind::DdrOutput, clock }, DdrOutput::default())
    }

    pub(crate) fn input(&mut self, port: &'static str) -> Pad<DdrInput<Bit>> {
        let kind = CellKind::DdrInput;
        self.pad(Cell { port, width: 1, kind, clock: Domain::System }, DdrInput::default())
    }

    pub(crate) fn bidirectional<const N: usize>(
        &mut self,
        port: &'static str,
        width: u32,
        registered_drive: bool,
        clock: Domain,
    ) -> Pad<Bidirectional<N>> {
        let kind = CellKind::Bidirectional { registered_drive };
        let portable = Bidirectional::new(width, registered_drive);
        self.pad(Cell { port, width, kind, clock }, portable)
    }

    fn pad<B>(&mut self, cell: Cell, portable: B) -> Pad<B> {
        self.made.push(cell);
        Pad { portable, width: cell.width as usize, vendor: self.cells.verilog(&cell) }
    }
}

/// An I/O cell. It always simulates as `portable`, whose ports it has.
pub(crate) struct Pad<B> {
    portable: B,
    width: usize,
    vendor: Option<String>,
}

impl<B> Deref for Pad<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.portable
    }
}

impl<B> DerefMut for Pad<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.portable
    }
}

impl<B> Logic for Pad<B> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let code = self.vendor.clone().unwrap_or_default();
        Verilog::Wrapper(Wrapper { code, cores: String::new() })
    }
}

impl<B: Block> Block for Pad<B> {
    fn connect_all(&mut self) {
        self.portable.connect_all();
    }

    fn update_all(&mut self) {
        self.portable.update_all();
    }

    fn has_changed(&self) -> bool {
        self.portable.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        let mut probe = Narrowing::new(probe, |_: &str, declared: usize| declared.min(self.width));
        if self.vendor.is_some() {
            probe.visit_start_scope(name, self);
            self.portable.accept(name, &mut PortsOnly { inner: &mut probe, depth: 0 });
            probe.visit_end_scope(name, self);
        } else {
            self.portable.accept(name, &mut probe);
        }
    }
}

/// Passes on a block's ports, and nothing that is inside it.
struct PortsOnly<'a> {
    inner: &'a mut dyn Probe,
    depth: usize,
}

impl Probe for PortsOnly<'_> {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        if self.depth == 1 && atom.kind().is_parameter() {
            self.inner.visit_atom(name, atom);
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }
}
