//! What a panel may be shown in place of a colour, when only its top bits are driven.

use dotclock::design::Spec;

/// The panel's other pins repeat the driven bits, and a level in between may be rounded either way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dithering {
    driven_bits: [u32; 3],
    panel_bits: u32,
}

/// The level, from 0 to 255, of `code` when its `bits` are repeated.
fn level_of(code: u32, bits: u32) -> u32 {
    (0..8).step_by(bits as usize).fold(0, |level, shift| level | code << (8 - bits) >> shift)
}

impl Dithering {
    pub fn of(spec: &Spec) -> Option<Self> {
        Some(Self { driven_bits: spec.dither_to?.channel_bits(), panel_bits: spec.panel.bits / 3 })
    }

    /// Whether `seen` is the nearest level at or below `wanted`, or at or above it. `channel` is 0
    /// for red.
    pub fn allows(self, channel: usize, wanted: u8, seen: u8) -> bool {
        let (bits, lacking) = (self.driven_bits[channel], 8 - self.panel_bits);
        let shown = |code| level_of(code, bits) >> lacking;
        let (code, wanted) = (u32::from(wanted) >> (8 - bits), u32::from(wanted) >> lacking);
        let below = code - u32::from(shown(code) > wanted);
        let above = code + u32::from(shown(code) < wanted);
        (below..=above).any(|code| shown(code) == u32::from(seen) >> lacking)
    }

    /// The same for a pixel, as 0xRRGGBB.
    pub fn allows_pixel(self, wanted: u32, seen: u32) -> bool {
        let ([_, wanted @ ..], [_, seen @ ..]) = (wanted.to_be_bytes(), seen.to_be_bytes());
        (0..3).all(|channel| self.allows(channel, wanted[channel], seen[channel]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_two_nearest_levels_are_allowed() {
        let dithering = Dithering { driven_bits: [2; 3], panel_bits: 8 };
        let allowed = |wanted| {
            (0..=255).filter(|&seen| dithering.allows(0, wanted, seen)).collect::<Vec<_>>()
        };
        assert_eq!(allowed(0x41), [0x00, 0x55]);
        assert_eq!(allowed(0x55), [0x55]);
        assert_eq!(allowed(0x56), [0x55, 0xAA]);
        assert_eq!(allowed(0xFF), [0xFF]);
    }
}
