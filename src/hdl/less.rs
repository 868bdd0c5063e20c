//! A comparison in plain logic. No clock.
//!
//! Yosys makes `<` a carry chain with an inverter for each bit, even against a constant. This takes
//! half the cells, and against a constant only a few.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

/// Compares two unsigned numbers.
#[derive(LogicBlock, Default, Described)]
pub(crate) struct Less<const N: usize> {
    /// The first number.
    pub left: Signal<In, Bits<N>>,
    /// The second number.
    pub right: Signal<In, Bits<N>>,
    /// `left` is less than `right`.
    pub holds: Signal<Out, Bit>,
}

impl<const N: usize> Logic for Less<N> {
    #[hdl_gen]
    fn update(&mut self) {
        // The highest bit in which they differ decides.
        self.holds.next = false;
        for bit in 0..N {
            if self.left.val().get_bit(bit) != self.right.val().get_bit(bit) {
                self.holds.next = self.right.val().get_bit(bit);
            }
        }
    }
}
