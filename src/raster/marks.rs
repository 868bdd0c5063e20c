//! The counts at which an axis acts, and for a fixed raster the fewest bits that tell each apart.

use rust_hdl::prelude::*;

use crate::hdl::{bits_for, low_bits, ones};
use crate::panel::Axis;

/// The counts that an axis watches for.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Marks {
    /// The period less two.
    pub wrap: Bits<12>,
    pub sync_on: Bits<12>,
    /// The first count after the pulse.
    pub sync_off: Bits<12>,
    pub active_on: Bits<12>,
    /// The first count after the picture.
    pub active_off: Bits<12>,
}

/// Where a fixed raster's counts begin.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// The counts are the pixel's position while DE is active.
    Picture,
    /// A frame starts as soon as the raster does, with its sync pulse.
    Sync,
}

/// How to build an axis.
pub(super) struct Plan {
    /// `None` if the marks come from registers.
    pub fixed: Option<Marks>,
    /// The bits of the count that each mark is compared with.
    pub care: Marks,
    /// The bits that the counter has.
    pub mask: Bits<12>,
}

impl Plan {
    pub(super) fn programmable() -> Self {
        let all = Bits::mask();
        let care =
            Marks { wrap: all, sync_on: all, sync_off: all, active_on: all, active_off: all };
        Self { fixed: None, care, mask: all }
    }

    /// `sync_on` is also when the vertical axis steps, so it is set even if there is no pulse.
    pub(super) fn fixed(axis: Axis, origin: Origin) -> Self {
        let total = axis.total();
        let (sync_on, active_on) = match origin {
            Origin::Sync => (0, axis.start()),
            // Windows follow their marks by two steps.
            Origin::Picture if axis.sync == 0 => (total - 2 + axis.active, total - 2),
            Origin::Picture => (total - 2 + axis.active + axis.front, total - 2),
        };
        let only = |at: u32| Match::sparsest(at, at + 1..at + total, total);
        // Closing a shut window does no harm, so such a mark need only differ from the window.
        let closing =
            |on: u32, length: u32| Match::sparsest(on + length, on + 1..on + length, total);
        let matches = [
            only(total - 2),
            only(sync_on),
            closing(sync_on, axis.sync),
            only(active_on),
            closing(active_on, axis.active),
        ];
        let marks = |field: fn(Match) -> u32| {
            let [wrap, sync_on, sync_off, active_on, active_off] = matches.map(field).map(low_bits);
            Marks { wrap, sync_on, sync_off, active_on, active_off }
        };
        Self {
            fixed: Some(marks(|found| found.value)),
            care: marks(|found| found.care),
            mask: low_bits(ones(bits_for(total - 1))),
        }
    }
}

/// True of the counts whose `care` bits equal `value`.
#[derive(Clone, Copy)]
struct Match {
    care: u32,
    value: u32,
}

impl Match {
    /// The match with the fewest bits that is true of `hit` and of no count in `misses`. Counts are
    /// taken modulo `total`.
    fn sparsest(hit: u32, misses: std::ops::Range<u32>, total: u32) -> Self {
        let hit = hit % total;
        let all = ones(bits_for(total - 1)) as u32;
        let mut candidates: Vec<u32> = (0..=all).collect();
        candidates.sort_by_key(|care| care.count_ones());
        let tells_apart =
            |care: &u32| misses.clone().all(|miss| ((miss % total) ^ hit) & care != 0);
        let care = candidates.into_iter().find(tells_apart).unwrap_or(all);
        Self { care, value: hit & care }
    }
}
