//! Turns taps on a key into presses of the board's button.
//!
//! A simulation is slower than life, so a press has its own length in simulated time.

use std::collections::VecDeque;

use dotclock::units::Picoseconds;

/// The gateware samples the button every 10 ms, so it sees any level that lasts this long.
const SHORT: Picoseconds = Picoseconds::from_ms(15);
/// It takes 1.28 s to be a long press.
const LONG: Picoseconds = Picoseconds::from_ms(1300);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Press {
    /// Steps to the next pattern, or wakes the panel.
    Short,
    /// Powers the panel down.
    Long,
}

#[derive(Default)]
pub(super) struct Button {
    pub waiting: VecDeque<Press>,
    released_at: Picoseconds,
}

impl Button {
    pub fn is_down(&mut self, now: Picoseconds) -> bool {
        if now >= self.released_at + SHORT
            && let Some(press) = self.waiting.pop_front()
        {
            self.released_at = now + if press == Press::Long { LONG } else { SHORT };
        }
        now < self.released_at
    }
}
