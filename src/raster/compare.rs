//! The counts at which an axis acts, and for a fixed raster the fewest bits that tell each apart.
//!
//! A comparison of up to four bits is one LUT between registers, which sets the clock rate. A fixed
//! counter takes only some values, so most of its bits need not be compared. Finding the fewest is
//! a minimum hitting set: for each count that must not match, take the bits in which it differs
//! from the one that must, and choose a set of bits that has one from each. The search is
//! depth-first with iterative deepening, and branches on the first difference that is not yet hit.
//!
//! For example, a counter that runs from 0 to 5 is to match 4, or `100`:
//!
//! ```text
//! count        000  001  010  011  101
//! difference   100  101  110  111  001
//! ```
//!
//! `100` needs bit 2 and `001` needs bit 0, and those two hit the rest. So the match is `1x0`.
//!
//! If four bits will not do, the search also takes bits of the count before. Those are compared a
//! step early and registered, so together they use one input of the LUT.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::{bits_for, low_bits, ones};
use crate::panel::Axis;

/// The counts that an axis watches for.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(crate) struct CompareValues {
    /// The period less two.
    pub wrap: Bits<12>,
    /// The sync pulse's first count.
    pub sync_on: Bits<12>,
    /// The first count after the pulse.
    pub sync_off: Bits<12>,
    /// The picture's first count.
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
    /// In the order of [`CompareValues`], or `None` if the compare values come from registers.
    pub fixed: Option<[Match; 5]>,
    /// The bits that the counter has.
    pub mask: Bits<12>,
}

impl Plan {
    pub(super) fn programmable() -> Self {
        Self { fixed: None, mask: Bits::mask() }
    }

    /// `sync_on` is also when the vertical axis steps, so it is set even if there is no pulse.
    pub(super) fn fixed(axis: Axis, origin: Origin) -> Self {
        let total = axis.total();
        let (sync_on, active_on) = match origin {
            Origin::Sync => (0, axis.start()),
            // Windows follow their compare values by two steps.
            Origin::Picture => (total - 2 + axis.active + axis.front, total - 2),
        };
        let only = |at: u32| Match::sparsest(at, at + 1..at + total, total);
        // Closing a shut window does no harm, so such a compare value need only differ from the window.
        let closing =
            |on: u32, length: u32| Match::sparsest(on + length, on + 1..on + length, total);
        let matches = [
            only(total - 2),
            only(sync_on),
            closing(sync_on, axis.sync),
            only(active_on),
            closing(active_on, axis.active),
        ];
        Self { fixed: Some(matches), mask: low_bits(ones(bits_for(total - 1))) }
    }
}

const COUNT_BITS: u32 = 12;
const COUNT: u32 = (1 << COUNT_BITS) - 1;
const LUT_INPUTS: u32 = 4;

/// True of a count whose `care` bits equal `value`.
#[derive(Clone, Copy, Default)]
pub(super) struct Pattern {
    pub care: u32,
    pub value: u32,
}

/// What a compare value asks of the count, and of the count before. That part is registered, and so takes
/// only one input of the LUT.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub now: Pattern,
    pub earlier: Pattern,
}

impl Match {
    /// The match with the fewest bits that is true of `hit` and of no count in `misses`. Counts are
    /// taken modulo `total`.
    fn sparsest(hit: u32, misses: std::ops::Range<u32>, total: u32) -> Self {
        // Both counts are searched as one number, the earlier above the present.
        let with_before =
            |count: u32| ((count + total - 1) % total) << COUNT_BITS | (count % total);
        let mut differences: Vec<u32> =
            misses.map(|miss| with_before(miss) ^ with_before(hit)).collect();
        // The nearest misses leave the least choice, which keeps the search small.
        differences.sort_by_key(|difference| difference.count_ones());
        let fewest = |most_now: u32, most_before: u32| {
            (0..=most_now + most_before)
                .find_map(|bits| tell_apart(&differences, 0, bits, most_now, most_before))
        };
        // A count of 0 may be the first since a restart, with none before it.
        let has_before = !hit.is_multiple_of(total);
        let care = fewest(LUT_INPUTS, 0)
            .or_else(|| has_before.then(|| fewest(LUT_INPUTS - 1, COUNT_BITS)).flatten())
            .unwrap_or(COUNT);
        let part = |shift: u32| Pattern {
            care: care >> shift & COUNT,
            value: (with_before(hit) & care) >> shift & COUNT,
        };
        Self { now: part(0), earlier: part(COUNT_BITS) }
    }
}

/// `care` with at most `bits` more, such that every difference has one of them.
fn tell_apart(
    differences: &[u32],
    care: u32,
    bits: u32,
    most_now: u32,
    most_before: u32,
) -> Option<u32> {
    if (care & COUNT).count_ones() > most_now || (care >> COUNT_BITS).count_ones() > most_before {
        return None;
    }
    let Some(first) = differences.iter().position(|difference| difference & care == 0) else {
        return Some(care);
    };
    let bits = bits.checked_sub(1)?;
    (0..2 * COUNT_BITS).filter(|bit| differences[first] >> bit & 1 != 0).find_map(|bit| {
        tell_apart(&differences[first..], care | 1 << bit, bits, most_now, most_before)
    })
}
