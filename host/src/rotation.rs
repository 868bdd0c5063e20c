//! Turning the picture.
//!
//! Unlike other controllers the SSD1963 never turns coordinates. Command 36 only sets the order in
//! which a window is filled, so the driver turns the window itself.

use embedded_graphics_core::geometry::Size;
use embedded_graphics_core::primitives::Rectangle;

/// How far the picture is turned clockwise on the panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    /// As the panel scans.
    #[default]
    Deg0,
    /// The picture's top is at the panel's right.
    Deg90,
    /// Upside down.
    Deg180,
    /// The picture's top is at the panel's left.
    Deg270,
}

/// The first and the last of some columns or rows.
pub(crate) type Span = [u16; 2];

const ROWS_UPWARDS: u8 = 0x80;
const COLUMNS_LEFTWARDS: u8 = 0x40;
const ROWS_FIRST: u8 = 0x20;

impl Rotation {
    /// The top three bits of command 36.
    pub(crate) fn walk(self) -> u8 {
        match self {
            Self::Deg0 => 0,
            Self::Deg90 => ROWS_FIRST | COLUMNS_LEFTWARDS,
            Self::Deg180 => ROWS_UPWARDS | COLUMNS_LEFTWARDS,
            Self::Deg270 => ROWS_FIRST | ROWS_UPWARDS,
        }
    }

    pub(crate) fn size(self, panel: Size) -> Size {
        if self.walk() & ROWS_FIRST == 0 { panel } else { Size::new(panel.height, panel.width) }
    }

    /// The panel's columns and rows under `area`, which is on screen and not empty.
    pub(crate) fn window(self, area: &Rectangle, panel: Size) -> [Span; 2] {
        let span = |start: i32, length: u32| [start as u16, (start as u32 + length - 1) as u16];
        let x = span(area.top_left.x, area.size.width);
        let y = span(area.top_left.y, area.size.height);
        let (columns, rows) = if self.walk() & ROWS_FIRST == 0 { (x, y) } else { (y, x) };
        let mirror = |[first, last]: Span, bit: u8, length: u32| {
            let end = length as u16 - 1;
            if self.walk() & bit == 0 { [first, last] } else { [end - last, end - first] }
        };
        [mirror(columns, COLUMNS_LEFTWARDS, panel.width), mirror(rows, ROWS_UPWARDS, panel.height)]
    }
}
