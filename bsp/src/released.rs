//! What is kept only for callers of version 0.1.

use dotclock::design::{Storage, Store};

use crate::Board;

impl Board {
    /// [`Self::storage`], as far as [`Store`] can say: a kind that it lacks reads as `Stream`.
    pub fn store(&self) -> Store {
        match self.storage() {
            Storage::Sram(chip) => Store::Sram(chip),
            Storage::Sdram(chip) => Store::Sdram(chip),
            _ => Store::Stream,
        }
    }
}
