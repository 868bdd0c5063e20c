//! The frame memory.

use super::format::{Colour, RGB565, widen};
use super::window::Pointer;

/// Pixels by row and column, black until written.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    columns: u32,
    rows: u32,
    keeps_565: bool,
    /// Grows as it is written: a store may hold thousands of rows that nothing uses.
    pixels: Vec<Option<Colour>>,
}

impl Memory {
    pub fn new(columns: u32, rows: u32, keeps_565: bool) -> Self {
        Self { columns, rows, keeps_565, pixels: Vec::new() }
    }

    fn index(&self, column: u32, row: u32) -> Option<usize> {
        (column < self.columns && row < self.rows).then(|| (row * self.columns + column) as usize)
    }

    /// Stores a pixel, and tells whether there is memory at that place.
    pub fn store(&mut self, at: Pointer, colour: Colour) -> bool {
        let Some(index) = self.index(at.column.into(), at.row.into()) else { return false };
        if index >= self.pixels.len() {
            self.pixels.resize(index + 1, None);
        }
        self.pixels[index] = Some(match self.keeps_565 {
            true => std::array::from_fn(|channel| widen(colour[channel], RGB565[channel])),
            false => colour,
        });
        true
    }

    /// The pixel at a place, if there is memory there.
    pub fn fetch(&self, column: u32, row: u32) -> Option<Colour> {
        Some(self.pixels.get(self.index(column, row)?).copied().flatten().unwrap_or_default())
    }

    /// Whether there is memory at a place, and nothing has been written to it.
    pub fn is_unwritten(&self, column: u32, row: u32) -> bool {
        self.index(column, row)
            .is_some_and(|index| self.pixels.get(index).copied().flatten().is_none())
    }

    /// Whether a stream of pixels, which comes in order, has reached this place.
    pub fn has_reached(&self, column: u32, row: u32) -> bool {
        self.index(column, row).is_some_and(|index| index < self.pixels.len())
    }

    pub fn clear(&mut self) {
        self.pixels.clear();
    }
}
