//! What is kept only for callers of version 0.1.
//!
//! [`Store`] was released exhaustive, so a new variant would break a caller's `match`. New kinds of
//! store go into [`Storage`], which is not, and reach a design through a private field of
//! `Controller`. `Design`, `BusWidth`, `Depth` and `StartUp` are closed in the same way, and grow
//! by the same means: a non-exhaustive type beside them, and a field in `Spec` or `Controller`.

use super::storage::{Storage, StoreKind};
use crate::memory::{NoRam, Sdram, Sram};
use crate::panel::Panel;

/// Where the controller keeps the picture: the first three kinds of [`Storage`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Store {
    /// In asynchronous SRAM.
    Sram(Sram),
    /// In SDRAM.
    Sdram(Sdram),
    /// Nowhere: the host sends every frame.
    Stream,
}

impl Store {
    /// A 10 ns SRAM that holds the panel's picture twice over at either depth, and no smaller
    /// than the common 256K x 16.
    pub fn sram_for(panel: &Panel) -> Self {
        Self::nearest(StoreKind::Sram.typical(panel))
    }

    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        StoreKind::of(self).name()
    }

    /// A kind that has no variant here reads as `Stream`: it has no RAM that the caller knows.
    pub(super) fn nearest(storage: Storage) -> Self {
        match storage {
            Storage::Sram(chip) => Self::Sram(chip),
            Storage::Sdram(chip) => Self::Sdram(chip),
            _ => Self::Stream,
        }
    }
}

impl From<Store> for Storage {
    fn from(store: Store) -> Self {
        match store {
            Store::Sram(chip) => Self::Sram(chip),
            Store::Sdram(chip) => Self::Sdram(chip),
            Store::Stream => Self::Stream(NoRam),
        }
    }
}

impl StoreKind {
    /// The kind of a store.
    pub fn of(store: &Store) -> Self {
        Storage::from(*store).kind()
    }
}
