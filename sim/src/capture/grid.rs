//! Finds the sample period of an analyser that does not state it.
//!
//! Its clock is not DCLK's, so DCLK's period hops between two neighbouring multiples of it, and no
//! two changes are closer than it.

use dotclock::units::Picoseconds;

const PERIODS_KEPT: usize = 16;
/// Fewer odd periods than this are glitches in DCLK, not the beat of two clocks.
const LEAST_HOPS: u64 = 8;

#[derive(Default)]
pub(super) struct Grid {
    last_change: Option<u64>,
    shortest_gap: Option<u64>,
    last_rise: Option<u64>,
    /// Periods, and how often each was seen.
    periods: Vec<(u64, u64)>,
}

impl Grid {
    #[inline]
    pub fn change(&mut self, Picoseconds(now): Picoseconds, dclk_rises: bool) {
        if let Some(last) = self.last_change.replace(now) {
            self.shortest_gap =
                Some(self.shortest_gap.map_or(now - last, |gap| gap.min(now - last)));
        }
        if dclk_rises && let Some(last) = self.last_rise.replace(now) {
            let has_room = self.periods.len() < PERIODS_KEPT;
            match self.periods.iter_mut().find(|(period, _)| *period == now - last) {
                Some((_, count)) => *count += 1,
                None if has_room => self.periods.push((now - last, 1)),
                None => {}
            }
        }
    }

    /// `tick` is the timescale, to which the sample times were rounded in turn.
    pub fn sample_period(&self, Picoseconds(tick): Picoseconds) -> Option<Picoseconds> {
        let commonest = |keep: &dyn Fn(u64) -> bool| {
            let often =
                self.periods.iter().filter(|&&(period, count)| count >= LEAST_HOPS && keep(period));
            often.max_by_key(|(_, count)| *count).map(|&(period, _)| period)
        };
        let usual = commonest(&|_| true)?;
        let Some(other) = commonest(&|period| period.abs_diff(usual) > 2 * tick) else {
            // A timescale this coarse is no simulator's.
            let hops = commonest(&|period| period != usual).is_some();
            return (hops && usual < 8 * tick).then_some(Picoseconds(tick));
        };
        let hop = usual.abs_diff(other);
        let samples = (usual + hop / 2) / hop;
        let on_the_grid = usual.abs_diff(samples * hop) <= (2 * samples + 1) * tick;
        (on_the_grid && self.shortest_gap? + 2 * tick >= hop).then_some(Picoseconds(hop))
    }
}
