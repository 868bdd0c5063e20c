//! Copies rust-hdl's block tree out of its visitor.

use rust_hdl::core::ast::VerilogLiteral;
use rust_hdl::prelude::*;

/// A block, with what is in it.
pub(super) struct Scope {
    pub name: String,
    pub logic: Verilog,
    pub fields: Vec<Field>,
    pub children: Vec<Scope>,
}

/// A signal or a constant.
pub(super) struct Field {
    /// The interfaces that it is in, and then its own name.
    pub path: Vec<String>,
    pub kind: AtomKind,
    pub width: usize,
    pub descriptor: TypeDescriptor,
    pub value: VerilogLiteral,
}

impl Scope {
    pub fn of(visit: impl FnOnce(&mut dyn Probe)) -> Option<Self> {
        let mut copier = Copier::default();
        visit(&mut copier);
        copier.finished
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.path == [name])
    }
}

#[derive(Default)]
struct Copier {
    open: Vec<Scope>,
    interfaces: Vec<String>,
    finished: Option<Scope>,
}

impl Probe for Copier {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let (name, logic) = (name.to_owned(), node.hdl());
        self.open.push(Scope { name, logic, fields: Vec::new(), children: Vec::new() });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.interfaces.push(name.to_owned());
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        if let Some(scope) = self.open.last_mut() {
            scope.fields.push(Field {
                path: self.interfaces.iter().cloned().chain([name.to_owned()]).collect(),
                kind: atom.kind(),
                width: atom.bits(),
                descriptor: atom.descriptor(),
                value: atom.verilog(),
            });
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.interfaces.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(child), Some(parent)) => parent.children.push(child),
            (top, _) => self.finished = top,
        }
    }
}
