//! Reads back the configuration registers, and the ID, from block RAM.
//!
//! Clock: system. `answer_byte` is ready two clocks after a command or a read ends.
//!
//! A reset must restore every register at once, and a RAM cannot be cleared at once. So each byte
//! is stored as its difference from the reset value, with a count of the resets so far, and a byte
//! with another count is ignored. Each reset also clears one address, so no byte lives to see its
//! count come round again.

use rust_hdl::prelude::*;

use super::bus::Cycle;
use super::decoder::Write;
use super::table::Table;
use crate::hdl::{BlockRam, low_bits, wakes_on};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Entry {
    difference: Bits<8>,
    resets: Bits<8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Fixed {
    reset: Bits<8>,
    mask: Bits<8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Found {
    reset: Bits<8>,
    difference: Bits<8>,
    current: Bit,
}

#[derive(LogicBlock)]
pub(super) struct StoredRegisters {
    pub clock: Signal<In, Clock>,
    pub cycle: Signal<In, Cycle>,
    pub write: Signal<In, Write>,
    /// The command reads one of these registers.
    pub answering: Signal<Out, Bit>,
    pub answer_byte: Signal<Out, Bits<8>>,
    opcode: Signal<Local, Bits<8>>,
    /// Opcode bits 5 to 1, then the index. D4's ninth byte lands where D6 would be.
    address: Signal<Local, Bits<12>>,
    lookup: Signal<Local, Bits<12>>,
    entries: BlockRam<Entry>,
    fixed: BlockRam<Fixed>,
    reads: DFF<Bit>,
    writes: DFF<Bit>,
    resets: DFF<Bits<8>>,
    found: DFF<Found>,
    nothing: Constant<Fixed>,
}

wakes_on!(StoredRegisters: clock, cycle, write);

impl StoredRegisters {
    pub(super) const RAM_BLOCKS: u32 = 2;

    pub(super) fn new(table: &Table) -> Self {
        let mut fixed = vec![Fixed::default(); 256];
        for layout in table.stored() {
            let first = usize::from(layout.opcode & 0x3E) << 2;
            for (index, (&reset, &mask)) in layout.reset.iter().zip(&layout.mask).enumerate() {
                fixed[first | index] = Fixed { reset: low_bits(reset), mask: low_bits(mask) };
            }
        }
        Self {
            clock: Signal::default(),
            cycle: Signal::default(),
            write: Signal::default(),
            answering: Signal::default(),
            answer_byte: Signal::default(),
            opcode: Signal::default(),
            address: Signal::default(),
            lookup: Signal::default(),
            entries: BlockRam::preset(8, vec![Entry::default(); 256]),
            fixed: BlockRam::preset(8, fixed),
            reads: DFF::default(),
            writes: DFF::default(),
            resets: DFF::default(),
            found: DFF::default(),
            nothing: Constant::new(Fixed::default()),
        }
    }
}

impl Logic for StoredRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reads, writes, resets, found);
        self.address.next = (bit_cast::<12, 8>(self.write.val().opcode & 0x3E) << 2)
            | bit_cast::<12, 4>(self.write.val().index);
        self.lookup.next = self.address.val();
        // The first byte is looked up straight from the bus: a read may follow within 30 ns.
        self.opcode.next = bit_cast::<8, 24>(self.cycle.val().word);
        if self.cycle.val().command {
            self.lookup.next = bit_cast::<12, 8>(self.opcode.val() & 0x3E) << 2;
            self.reads.d.next = ((self.opcode.val() & 0xF1) == 0xB1)
                || ((self.opcode.val() & 0xF1) == 0xC1)
                || ((self.opcode.val() & 0xFB) == 0xD1)
                || (self.opcode.val() == 0xE7)
                || (self.opcode.val() == 0xA1);
        }
        self.opcode.next = self.write.val().opcode;
        self.writes.d.next = ((self.opcode.val() & 0xF1) == 0xB0)
            || ((self.opcode.val() & 0xF1) == 0xC0)
            || ((self.opcode.val() & 0xFB) == 0xD0)
            || (self.opcode.val() == 0xE6);
        if self.write.val().hard_reset {
            self.reads.d.next = false;
        }
        self.answering.next = self.reads.q.val();

        self.fixed.read_clock.next = self.clock.val();
        self.fixed.read_address.next = self.lookup.val();
        self.fixed.write_clock.next = self.clock.val();
        self.fixed.write_address.next = 0.into();
        self.fixed.write_data.next = self.nothing.val();
        self.fixed.write_enable.next = false;
        self.entries.read_clock.next = self.clock.val();
        self.entries.read_address.next = self.lookup.val();
        self.entries.write_clock.next = self.clock.val();
        self.entries.write_address.next = self.address.val();
        self.entries.write_data.next.resets = self.resets.q.val();
        self.entries.write_data.next.difference =
            bit_cast::<8, 24>(self.write.val().word) ^ self.fixed.read_data.val().reset;
        self.entries.write_enable.next =
            self.write.val().parameter && self.writes.q.val() && !self.write.val().beyond;
        if self.write.val().reset {
            self.resets.d.next = self.resets.q.val() + 1;
            self.entries.write_address.next = bit_cast::<12, 8>(self.resets.q.val());
            self.entries.write_data.next.difference = 0.into();
            self.entries.write_enable.next = true;
        }

        self.found.d.next.current = self.entries.read_data.val().resets == self.resets.q.val();
        self.found.d.next.reset = 0.into();
        self.found.d.next.difference = 0.into();
        if self.reads.q.val() && !self.write.val().beyond {
            self.found.d.next.reset = self.fixed.read_data.val().reset;
            self.found.d.next.difference =
                self.entries.read_data.val().difference & self.fixed.read_data.val().mask;
        }
        self.answer_byte.next = self.found.q.val().reset;
        if self.found.q.val().current {
            self.answer_byte.next = self.found.q.val().reset ^ self.found.q.val().difference;
        }
    }
}
