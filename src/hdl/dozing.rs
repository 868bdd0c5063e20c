//! Lets rust-hdl's simulator skip a block that has nothing to do. The Verilog is not affected.
//!
//! The simulator updates every block on every pass until no signal changes anywhere. A block in
//! which nothing changed on the last pass, and whose inputs are as they were, would only compute
//! the same again. That is most blocks on most passes, and all those of the other clock.

use std::ops::{Deref, DerefMut};

use rust_hdl::prelude::*;

/// A block that can tell whether its parent has changed an input. [`wakes_on`] implements it.
pub(crate) trait Wakes: Block {
    /// How many inputs it watches.
    const INPUTS: usize;

    fn has_new_input(&self) -> bool;
}

/// Lists every input of a block, those of its interfaces too.
macro_rules! wakes_on {
    ($block:ty: $($($input:ident).+),+) => {
        impl $crate::hdl::Wakes for $block {
            const INPUTS: usize = [$(stringify!($($input).+)),+].len();

            #[inline]
            fn has_new_input(&self) -> bool {
                $(self.$($input).+.next != self.$($input).+.val())||+
            }
        }
    };
}
pub(crate) use wakes_on;

pub(crate) struct Dozing<B> {
    block: B,
    busy: bool,
}

impl<B: Wakes> From<B> for Dozing<B> {
    fn from(block: B) -> Self {
        let mut count = InputCount::default();
        block.accept("", &mut count);
        assert_eq!(count.inputs, B::INPUTS, "list every input of {}", std::any::type_name::<B>());
        Self { block, busy: true }
    }
}

impl<B: Wakes + Default> Default for Dozing<B> {
    fn default() -> Self {
        B::default().into()
    }
}

impl<B> Deref for Dozing<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.block
    }
}

impl<B> DerefMut for Dozing<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.block
    }
}

impl<B> Logic for Dozing<B> {
    fn update(&mut self) {}
}

impl<B: Wakes> Block for Dozing<B> {
    fn connect_all(&mut self) {
        self.block.connect_all();
    }

    #[inline]
    fn update_all(&mut self) {
        if self.busy || self.block.has_new_input() {
            self.block.update_all();
            self.busy = self.block.has_changed();
        }
    }

    fn has_changed(&self) -> bool {
        self.busy
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.accept(name, probe);
    }
}

#[derive(Default)]
struct InputCount {
    depth: usize,
    inputs: usize,
}

impl Probe for InputCount {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_atom(&mut self, _: &str, atom: &dyn Atom) {
        let is_input = matches!(atom.kind(), AtomKind::InputParameter | AtomKind::InOutParameter);
        self.inputs += usize::from(self.depth == 1 && is_input);
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }
}
