//! The settings that decide how the stored picture is shown.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::low_bits;
use crate::panel::{Level, Timing};

/// How the picture is shown. It may change only on the edge that `RasterEvents::h_reloads` announces.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(crate) struct Style {
    /// The picture is shown, and not black.
    pub on: Bit,
    /// Only the top bit of each colour is shown.
    pub idle: Bit,
    /// The colours are inverted.
    pub invert: Bit,
    /// Red and blue change places.
    pub swap_red_blue: Bit,
    /// 24 bits are dithered down to 18.
    pub dither: Bit,
    /// The dither pattern changes with each frame.
    pub rotate_dither: Bit,
    /// Each line is shown from right to left.
    pub mirror: Bit,
    /// HS is active low.
    pub hs_low: Bit,
    /// VS is active low.
    pub vs_low: Bit,
    /// The picture's width less one.
    pub last_column: Bits<11>,
}

impl Style {
    /// The picture as it is stored, at the panel's polarities.
    pub(crate) fn plain(timing: &Timing) -> Self {
        Self {
            on: true,
            hs_low: timing.hsync_active == Level::Low,
            vs_low: timing.vsync_active == Level::Low,
            last_column: low_bits(timing.h.active - 1),
            ..Self::default()
        }
    }
}
