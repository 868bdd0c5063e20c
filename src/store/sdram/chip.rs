//! An SDRAM chip, 16 bits wide, as its data sheet describes it.

use crate::units::Picoseconds;

/// Single-data-rate SDRAM, run at a CAS latency of 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sdram {
    /// Bank address pins: 1 or 2.
    pub bank_bits: u32,
    /// Row address bits, which is also the number of address pins: 11 to 13.
    pub row_bits: u32,
    /// Column address bits: 8 to 10.
    pub column_bits: u32,
    /// tCK: the shortest clock period at CAS latency 2.
    pub clock_period: Picoseconds,
    /// tRCD: ACTIVE to READ or WRITE.
    pub active_to_access: Picoseconds,
    /// tRP: PRECHARGE to the next command for that bank.
    pub precharge: Picoseconds,
    /// tRAS: ACTIVE to PRECHARGE.
    pub active_to_precharge: Picoseconds,
    /// tRC: ACTIVE to ACTIVE in one bank.
    pub row_cycle: Picoseconds,
    /// tRRD: ACTIVE to ACTIVE in different banks.
    pub bank_to_bank: Picoseconds,
    /// tRFC: REFRESH to the next command.
    pub refresh_cycle: Picoseconds,
    /// tWR: WRITE to PRECHARGE. Never less than two clocks.
    pub write_recovery: Picoseconds,
    /// tREFI: the mean time between refreshes.
    pub refresh_interval: Picoseconds,
    /// The pause between a stable clock and the first command.
    pub power_up: Picoseconds,
    /// tAC: clock to data.
    pub access: Picoseconds,
    /// tOH: data stays this long after the next clock.
    pub output_hold: Picoseconds,
    /// tIS: setup of every input.
    pub input_setup: Picoseconds,
    /// tIH: hold of every input.
    pub input_hold: Picoseconds,
}

impl Sdram {
    /// Micron's MT48LC16M16A2-75, with the figures of Micron's simulation model.
    pub fn mt48lc16m16a2() -> Self {
        let ns = Picoseconds::from_ns;
        Self {
            bank_bits: 2,
            row_bits: 13,
            column_bits: 9,
            clock_period: ns(10),
            active_to_access: ns(20),
            precharge: ns(20),
            active_to_precharge: ns(44),
            row_cycle: ns(66),
            bank_to_bank: ns(15),
            refresh_cycle: ns(66),
            write_recovery: ns(15),
            refresh_interval: Picoseconds(7_812_500),
            power_up: Picoseconds::from_us(200),
            access: ns(6),
            output_hold: Picoseconds(2_700),
            input_setup: Picoseconds(1_500),
            input_hold: Picoseconds(800),
        }
    }
}
