//! A panel's pins in one word, as the model handles them on every clock edge.

use super::setup::Pins;

/// The colour in the low 24 bits, and a bit for each other pin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels(u32);

impl Levels {
    pub const RGB: u32 = 0xFF_FFFF;
    pub const DCLK: u32 = 1 << 24;
    pub const HS: u32 = 1 << 25;
    pub const VS: u32 = 1 << 26;
    pub const DE: u32 = 1 << 27;
    pub const LR: u32 = 1 << 28;
    pub const UD: u32 = 1 << 29;
    pub const BACKLIGHT: u32 = 1 << 30;
    pub const ENABLE: u32 = 1 << 31;

    /// `others` has a 0 or a 1 for each pin, in the order of the constants.
    #[inline]
    pub fn new(rgb: u32, others: [u32; 8]) -> Self {
        // As bytes, or the compiler loads several levels at once. The processor then stalls, as an
        // engine has only just stored them one by one.
        let others = others.into_iter().rfold(0_u8, |byte, level| byte << 1 | level as u8);
        Self(u32::from(others) << 24 | rgb & Self::RGB)
    }

    /// Whether any of `pins` is high.
    #[inline]
    pub fn any(self, pins: u32) -> bool {
        self.0 & pins != 0
    }

    #[inline]
    pub fn rgb(self) -> u32 {
        self.0 & Self::RGB
    }

    /// High for each pin that differs.
    #[inline]
    pub fn changes_to(self, next: Self) -> Self {
        Self(self.0 ^ next.0)
    }
}

impl From<Pins> for Levels {
    fn from(pins: Pins) -> Self {
        let Pins { rgb, dclk, hs, vs, de, lr, ud, backlight, enable } = pins;
        Self::new(rgb, [dclk, hs, vs, de, lr, ud, backlight, enable].map(u32::from))
    }
}

impl From<Levels> for Pins {
    #[inline]
    fn from(levels: Levels) -> Self {
        Self {
            rgb: levels.rgb(),
            dclk: levels.any(Levels::DCLK),
            hs: levels.any(Levels::HS),
            vs: levels.any(Levels::VS),
            de: levels.any(Levels::DE),
            lr: levels.any(Levels::LR),
            ud: levels.any(Levels::UD),
            backlight: levels.any(Levels::BACKLIGHT),
            enable: levels.any(Levels::ENABLE),
        }
    }
}
