//! Arithmetic at one bit a clock, the lowest first, where there is more time than room.
//!
//! Clock: system. Latency: none from a bit to its result.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

/// Adds or subtracts two numbers as their bits pass.
#[derive(LogicBlock, Described)]
pub(super) struct SerialSum {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The bits are passing. A clock without it starts a new sum.
    pub running: Signal<In, Bit>,
    /// The next bit of the first number.
    pub left: Signal<In, Bit>,
    /// The next bit of the second.
    pub right: Signal<In, Bit>,
    /// The next bit of the sum or difference.
    pub result: Signal<Out, Bit>,
    /// In the clock after a difference's last bit: `left` was less than `right`.
    pub less: Signal<Out, Bit>,
    /// The carry, or the borrow.
    carry: DFF<Bit>,
    /// It takes `right` from `left`.
    subtracts: Constant<Bit>,
}

impl SerialSum {
    pub(super) fn adding() -> Self {
        Self::new(false)
    }

    pub(super) fn subtracting() -> Self {
        Self::new(true)
    }

    fn new(subtracts: bool) -> Self {
        let (clock, running, left, right, result, less, carry) = Default::default();
        Self {
            clock,
            running,
            left,
            right,
            result,
            less,
            carry,
            subtracts: Constant::new(subtracts),
        }
    }
}

impl Logic for SerialSum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, carry);
        self.result.next = self.left.val() ^ self.right.val() ^ self.carry.q.val();
        self.less.next = self.carry.q.val();
        if !self.running.val() {
            self.carry.d.next = false;
        } else if (self.left.val() ^ self.subtracts.val()) == self.right.val() {
            self.carry.d.next = self.right.val();
        }
    }
}

/// Holds a number, and turns it round so that its bits pass. After 13 turns it is whole again.
#[derive(LogicBlock, Default, Described)]
pub(super) struct SerialNumber {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// High to take `value`, unless its bits are passing.
    pub load: Signal<In, Bit>,
    /// The number to hold.
    pub value: Signal<In, Bits<13>>,
    /// High to rotate by one bit.
    pub running: Signal<In, Bit>,
    /// The bit that is passing.
    pub lowest: Signal<Out, Bit>,
    /// The number.
    number: DFF<Bits<13>>,
}

impl Logic for SerialNumber {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number);
        self.lowest.next = self.number.q.val().get_bit(0);
        if self.running.val() {
            self.number.d.next = (self.number.q.val() >> 1) | (self.number.q.val() << 12);
        } else if self.load.val() {
            self.number.d.next = self.value.val();
        }
    }
}
