//! Row times a constant stride, plus column. Clock: system. Latency: three clocks.
//!
//! Rows are not padded to a power of two, or 480x272 would not fit at 24 bits. A table for each
//! four bits of the row is one LUT a bit, where a multiplier would not reach 100 MHz.

use rust_hdl::prelude::*;

use crate::hdl::{constant, low_bits, ones};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Sums {
    low: Bits<22>,
    middle: Bits<22>,
    high: Bits<22>,
    column: Bits<22>,
    lower: Bits<22>,
    upper: Bits<22>,
    total: Bits<22>,
}

#[derive(LogicBlock)]
pub(super) struct LinearAddress {
    pub clock: Signal<In, Clock>,
    pub row: Signal<In, Bits<11>>,
    pub column: Signal<In, Bits<12>>,
    pub address: Signal<Out, Bits<22>>,
    low: ROM<Bits<22>, 4>,
    middle: ROM<Bits<22>, 4>,
    high: ROM<Bits<22>, 4>,
    sums: DFF<Sums>,
    mask: Constant<Bits<22>>,
}

impl LinearAddress {
    pub(super) fn new(stride: u32, address_bits: u32) -> Self {
        let table = |shift: u32| {
            ROM::from((0..16).map(|digit: u64| low_bits((digit << shift) * u64::from(stride))))
        };
        Self {
            clock: Signal::default(),
            row: Signal::default(),
            column: Signal::default(),
            address: Signal::default(),
            low: table(0),
            middle: table(4),
            high: table(8),
            sums: DFF::default(),
            mask: constant(ones(address_bits)),
        }
    }
}

impl Logic for LinearAddress {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sums);
        self.low.address.next = bit_cast::<4, 11>(self.row.val());
        self.middle.address.next = bit_cast::<4, 11>(self.row.val() >> 4);
        self.high.address.next = bit_cast::<4, 11>(self.row.val() >> 8);
        self.sums.d.next.low = self.low.data.val();
        self.sums.d.next.middle = self.middle.data.val();
        self.sums.d.next.high = self.high.data.val();
        self.sums.d.next.column = bit_cast::<22, 12>(self.column.val());
        self.sums.d.next.lower = self.sums.q.val().low + self.sums.q.val().column;
        self.sums.d.next.upper = self.sums.q.val().middle + self.sums.q.val().high;
        self.sums.d.next.total =
            (self.sums.q.val().lower + self.sums.q.val().upper) & self.mask.val();
        self.address.next = self.sums.q.val().total;
    }
}
