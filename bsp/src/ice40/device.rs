//! The iCE40 devices that nextpnr knows. The dies' figures are from IceStorm's chip database.

use dotclock::units::Hertz;

use super::delays::{self, Delays};

/// One of the two pads of an I/O tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pad {
    pub x: u32,
    pub y: u32,
    pub index: u32,
}

impl Pad {
    /// The other pad of the tile. The two share their input clock and their output clock.
    pub fn mate(self) -> Self {
        Self { index: 1 - self.index, ..self }
    }
}

/// The silicon, which several devices may share.
#[derive(Debug, PartialEq)]
pub(crate) struct Die {
    /// IceStorm's name for it.
    pub name: &'static str,
    pub logic_cells: u32,
    pub ram_blocks: u32,
    pub plls: &'static [PllSite],
    /// The pads of the LED driver, which can only pull low.
    pub open_drain: &'static [Pad],
    /// The width and the height, in bits, of the first bank of its configuration memory.
    pub bank_bits: (usize, usize),
}

#[derive(Debug, PartialEq)]
pub(crate) struct PllSite {
    /// The pad whose input path the PLL takes over. It still works as an output.
    pub pad: Pad,
    /// The packages that leave the PLL without its supply.
    pub absent_in: &'static [&'static str],
}

const fn pll(x: u32, y: u32, absent_in: &'static [&'static str]) -> PllSite {
    PllSite { pad: Pad { x, y, index: 1 }, absent_in }
}

const fn led_pads(y: u32) -> [Pad; 3] {
    [Pad { x: 4, y, index: 0 }, Pad { x: 5, y, index: 0 }, Pad { x: 6, y, index: 0 }]
}

const DIE_384: Die = Die {
    name: "384",
    logic_cells: 384,
    ram_blocks: 0,
    plls: &[],
    open_drain: &[],
    bank_bits: (182, 80),
};
const DIE_1K: Die = Die {
    name: "1k",
    logic_cells: 1280,
    ram_blocks: 16,
    plls: &[pll(6, 0, &["cb81", "cm36", "cm49", "swg16tr", "vq100"])],
    open_drain: &[],
    bank_bits: (332, 144),
};
const DIE_8K: Die = Die {
    name: "8k",
    logic_cells: 7680,
    ram_blocks: 32,
    plls: &[pll(16, 0, &[]), pll(16, 33, &["cm81", "cm81:4k"])],
    open_drain: &[],
    bank_bits: (872, 272),
};
const DIE_5K: Die = Die {
    name: "5k",
    logic_cells: 5280,
    ram_blocks: 30,
    plls: &[pll(12, 31, &[])],
    open_drain: &led_pads(31),
    bank_bits: (692, 336),
};
const DIE_U4K: Die = Die {
    name: "u4k",
    logic_cells: 3520,
    ram_blocks: 20,
    plls: &[pll(12, 21, &[])],
    open_drain: &led_pads(21),
    bank_bits: (692, 176),
};

/// The clocks that dotclock's own logic meets on a series, found by routing it.
#[derive(Debug, PartialEq)]
pub(crate) struct Speed {
    /// The fastest clock that a divider is given.
    pub divider: Hertz,
    /// The fastest pixel clock.
    pub pixel: Hertz,
    /// The fastest system clock of the controller.
    pub controller: Hertz,
}

const fn speed(divider_mhz: u64, pixel_mhz: u64, controller_mhz: u64) -> Speed {
    Speed {
        divider: Hertz::from_mhz(divider_mhz),
        pixel: Hertz::from_mhz(pixel_mhz),
        controller: Hertz::from_mhz(controller_mhz),
    }
}

const HX: Speed = speed(200, 66, 100);
const LP: Speed = speed(135, 66, 70);
const ULTRA: Speed = speed(90, 42, 40);

/// A device as it is sold.
#[derive(Debug, PartialEq)]
pub(crate) struct Device {
    /// What board files and nextpnr call it.
    pub name: &'static str,
    /// What the chip's marking calls it.
    pub marking: &'static str,
    pub die: &'static Die,
    pub speed: &'static Speed,
    pub delays: &'static Delays,
}

const fn device(
    name: &'static str,
    marking: &'static str,
    die: &'static Die,
    speed: &'static Speed,
    delays: &'static Delays,
) -> Device {
    Device { name, marking, die, speed, delays }
}

pub(crate) const DEVICES: &[Device] = &[
    device("hx1k", "HX1K", &DIE_1K, &HX, &delays::HX1K),
    device("hx4k", "HX4K", &DIE_8K, &HX, &delays::HX8K),
    device("hx8k", "HX8K", &DIE_8K, &HX, &delays::HX8K),
    device("lp384", "LP384", &DIE_384, &LP, &delays::LP384),
    device("lp1k", "LP1K", &DIE_1K, &LP, &delays::LP1K),
    device("lp4k", "LP4K", &DIE_8K, &LP, &delays::LP8K),
    device("lp8k", "LP8K", &DIE_8K, &LP, &delays::LP8K),
    device("up3k", "UP3K", &DIE_5K, &ULTRA, &delays::UP5K),
    device("up5k", "UP5K", &DIE_5K, &ULTRA, &delays::UP5K),
    device("u1k", "iCE5LP1K", &DIE_U4K, &ULTRA, &delays::UP5K),
    device("u2k", "iCE5LP2K", &DIE_U4K, &ULTRA, &delays::UP5K),
    device("u4k", "iCE5LP4K", &DIE_U4K, &ULTRA, &delays::UP5K),
];
