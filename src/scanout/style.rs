//! The settings that decide how the stored picture is shown.

use rust_hdl::prelude::*;

use crate::hdl::low_bits;
use crate::panel::{Level, Timing};

/// How the picture is shown. It may change only on the edge that `Beat::h_turns` announces.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Style {
    pub on: Bit,
    pub idle: Bit,
    pub invert: Bit,
    pub swap_red_blue: Bit,
    pub dither: Bit,
    pub rotate_dither: Bit,
    pub mirror: Bit,
    pub hs_low: Bit,
    pub vs_low: Bit,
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
