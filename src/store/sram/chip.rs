//! An SRAM chip, 16 bits wide, as its data sheet describes it.

use crate::units::Picoseconds;

/// Asynchronous SRAM. The symbols are Samsung's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sram {
    /// Address pins.
    pub address_bits: u32,
    /// tRC and tWC: the shortest cycle.
    pub cycle: Picoseconds,
    /// tAA and tCO: from address or CS# to data.
    pub access: Picoseconds,
    /// tOE: from OE# to data.
    pub output_enable: Picoseconds,
    /// tOH: data stays this long after the address changes.
    pub output_hold: Picoseconds,
    /// tOHZ, tHZ and tWHZ: the longest time to release the bus.
    pub output_release: Picoseconds,
    /// tWP: WE# low, with OE# high.
    pub write_pulse: Picoseconds,
    /// tAW and tCW: from address or CS# to the end of a write.
    pub address_to_write_end: Picoseconds,
    /// tDW: from data to the end of a write.
    pub data_setup: Picoseconds,
}

impl Sram {
    /// A 10 ns part, timed as Samsung's K6R4016V1D-10 (data sheet 4.0).
    pub fn ten_nanosecond(address_bits: u32) -> Self {
        let ns = Picoseconds::from_ns;
        Self {
            address_bits,
            cycle: ns(10),
            access: ns(10),
            output_enable: ns(5),
            output_hold: ns(3),
            output_release: ns(5),
            write_pulse: ns(7),
            address_to_write_end: ns(7),
            data_setup: ns(5),
        }
    }
}
