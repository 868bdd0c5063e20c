//! The `sdram` store: the picture in 16-bit SDR SDRAM, in tiles that alternate between two banks.

mod bank;
mod chip;
mod driver;
mod gaps;
mod refresh;
mod sequencer;
mod tiles;

pub use chip::Sdram;

use super::frame::{RamChip, RamCosts};
use crate::cells::Pads;
use crate::error::{CORRECT_THE_RAM, SpecError, within};
use crate::panel::Panel;
use crate::store::Geometry;
use crate::units::Hertz;
use driver::SdramDriver;
use gaps::Gaps;
use tiles::{Layout, TILE_ROWS, Tiles};

impl RamChip for Sdram {
    type Driver = SdramDriver;

    const SYSTEM_CLOCK: Hertz = Hertz::from_mhz(80);
    const CLOCKS_PER_WORD: u32 = 1;
    /// At 800x600, shorter bursts lose so much to turns of the bus that the row becomes urgent, and
    /// longer ones leave more writes ahead of a read. Either lengthens the read gap.
    const LONGEST_BURST_CLOCKS: u32 = 150;
    const RAM_BLOCKS: u32 = Tiles::RAM_BLOCKS;

    fn typical_part(_: &Panel) -> Self {
        Self::mt48lc16m16a2()
    }

    fn validate_part(&self, _: Geometry, clock: Hertz) -> Result<(), SpecError> {
        within("the SDRAM's bank address width", self.bank_bits, 1, 2, CORRECT_THE_RAM)?;
        within("the SDRAM's row address width", self.row_bits, 11, 13, CORRECT_THE_RAM)?;
        within("the SDRAM's column address width", self.column_bits, 8, 10, CORRECT_THE_RAM)?;
        let gaps = Gaps::new(self, clock);
        let has_time_to_work = clock.clocks_within(self.refresh_interval) > 4 * gaps.refresh_cost();
        if gaps.fit() && has_time_to_work { Ok(()) } else { Err(SpecError::SdramClock(clock)) }
    }

    fn capacity_rows(&self, row_words: u32) -> u32 {
        Layout::new(self, row_words).rows()
    }

    fn costs(&self, clock: Hertz) -> RamCosts {
        let gaps = Gaps::new(self, clock);
        let (other_bank, same_bank) = (gaps.other_bank_cost() as f64, gaps.same_bank_cost() as f64);
        let tile_words = f64::from(1 << Layout::new(self, 1).tile_bits);
        let share_working = 1.0
            - gaps.refresh_cost() as f64 / clock.clocks_within(self.refresh_interval).max(1) as f64;
        // The worst walk overlaps a tile by one word at each end. Its ends are in one bank, so each
        // pass has a change of page of each kind, and now and then it moves on to the next tiles.
        let worst_walk = f64::from(TILE_ROWS + 2);
        RamCosts {
            along_a_row: (1.0 + other_bank / tile_words) / share_working,
            at_worst: (1.0 + (same_bank + 2.0 * other_bank) / worst_walk) / share_working,
            turn_clocks: 2.0 * same_bank,
            // A refresh that has waited for the host's read may fall in the same row as the next.
            latency_clocks: gaps.refresh_cost(),
        }
    }

    fn driver(&self, row_words: u32, clock: Hertz, pads: &mut Pads) -> SdramDriver {
        SdramDriver::new(self, row_words, clock, pads)
    }
}
