//! The walk through the window of 2A and 2B, in the order that bits 7 to 5 of 36 choose.

/// The first and last position in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub low: u16,
    pub high: u16,
    backwards: bool,
}

impl Span {
    fn start(self) -> u16 {
        if self.backwards { self.high } else { self.low }
    }

    /// Moves `position` on, and tells whether it had to go back to the start.
    fn step(self, position: &mut u16) -> bool {
        let (end, step) = if self.backwards { (self.low, -1) } else { (self.high, 1) };
        let wraps = *position == end;
        *position = if wraps { self.start() } else { position.wrapping_add_signed(step) };
        wraps
    }

    pub fn length(self) -> u64 {
        (u64::from(self.high) + 1).saturating_sub(self.low.into())
    }
}

/// The place of the next pixel. `None` in its stead means that the window is used up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pointer {
    pub column: u16,
    pub row: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub columns: Span,
    pub rows: Span,
    rows_first: bool,
}

impl Window {
    pub fn new(columns: [u16; 2], rows: [u16; 2], address_mode: u8) -> Self {
        let span =
            |[low, high]: [u16; 2], bit: u8| Span { low, high, backwards: address_mode & bit != 0 };
        Self {
            columns: span(columns, 0x40),
            rows: span(rows, 0x80),
            rows_first: address_mode & 0x20 != 0,
        }
    }

    /// How many pixels it holds: none if a start lies after its end.
    pub fn area(&self) -> u64 {
        self.columns.length() * self.rows.length()
    }

    pub fn start(&self) -> Pointer {
        Pointer { column: self.columns.start(), row: self.rows.start() }
    }

    pub fn after(&self, mut at: Pointer) -> Option<Pointer> {
        let (across, down) = ((self.columns, &mut at.column), (self.rows, &mut at.row));
        let (fast, slow) = if self.rows_first { (down, across) } else { (across, down) };
        let used_up = fast.0.step(fast.1) && slow.0.step(slow.1);
        (!used_up).then_some(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_pixels_land_as_the_bit_descriptions_say() {
        for (mode, expected) in [
            (0x00, [[0, 1, 2], [3, 4, 5]]),
            (0x40, [[2, 1, 0], [5, 4, 3]]),
            (0x80, [[3, 4, 5], [0, 1, 2]]),
            (0xC0, [[5, 4, 3], [2, 1, 0]]),
            (0x20, [[0, 2, 4], [1, 3, 5]]),
            (0x60, [[4, 2, 0], [5, 3, 1]]),
            (0xA0, [[1, 3, 5], [0, 2, 4]]),
            (0xE0, [[5, 3, 1], [4, 2, 0]]),
        ] {
            let window = Window::new([10, 12], [20, 21], mode);
            let mut landed = [[usize::MAX; 3]; 2];
            let walk = std::iter::successors(Some(window.start()), |&at| window.after(at));
            for (pixel, at) in walk.enumerate() {
                landed[usize::from(at.row - 20)][usize::from(at.column - 10)] = pixel;
            }
            assert_eq!(landed, expected, "36 = {mode:02X}");
        }
    }
}
