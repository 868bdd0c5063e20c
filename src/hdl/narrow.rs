//! Declares signals in Verilog with fewer bits than their Rust type has.

use rust_hdl::prelude::*;

/// A probe that passes a design on to `inner`, with the widths that `width_of` gives.
///
/// `width_of` gets a signal's name, such as `lcd_r` for `r` in the interface `lcd`, and its
/// declared width. Verilog cuts or zero-extends wherever the two widths meet.
pub(crate) struct Narrowing<'a, F> {
    inner: &'a mut dyn Probe,
    width_of: F,
    interface: String,
}

impl<'a, F: Fn(&str, usize) -> usize> Narrowing<'a, F> {
    pub(crate) fn new(inner: &'a mut dyn Probe, width_of: F) -> Self {
        Self { inner, width_of, interface: String::new() }
    }
}

impl<F: Fn(&str, usize) -> usize> Probe for Narrowing<'_, F> {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.inner.visit_start_scope(name, node);
    }

    fn visit_start_namespace(&mut self, name: &str, node: &dyn Block) {
        self.interface = format!("{name}_");
        self.inner.visit_start_namespace(name, node);
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let width = (self.width_of)(&format!("{}{name}", self.interface), atom.bits());
        self.inner.visit_atom(name, &NarrowAtom { atom, width });
    }

    fn visit_end_namespace(&mut self, name: &str, node: &dyn Block) {
        self.interface.clear();
        self.inner.visit_end_namespace(name, node);
    }

    fn visit_end_scope(&mut self, name: &str, node: &dyn Block) {
        self.inner.visit_end_scope(name, node);
    }
}

struct NarrowAtom<'a> {
    atom: &'a dyn Atom,
    width: usize,
}

impl Atom for NarrowAtom<'_> {
    fn bits(&self) -> usize {
        self.width
    }

    fn connected(&self) -> bool {
        self.atom.connected()
    }

    fn changed(&self) -> bool {
        self.atom.changed()
    }

    fn kind(&self) -> AtomKind {
        self.atom.kind()
    }

    fn descriptor(&self) -> TypeDescriptor {
        self.atom.descriptor()
    }

    fn vcd(&self) -> VCDValue {
        self.atom.vcd()
    }

    fn id(&self) -> usize {
        self.atom.id()
    }

    fn verilog(&self) -> VerilogLiteral {
        self.atom.verilog()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        self.atom.constraints()
    }
}
