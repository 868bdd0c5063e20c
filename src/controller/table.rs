//! The registers' layouts and reset values (SSD1963 Rev 1.5, command descriptions).

use crate::panel::{Axis, Edge, Level, Panel};

/// The bytes of the command that sets a register.
#[derive(Clone)]
pub(super) struct Layout {
    pub opcode: u8,
    /// The bits of each byte that the host can set.
    pub mask: Vec<u8>,
    pub reset: Vec<u8>,
}

pub(super) struct Table(Vec<Layout>);

/// The widest sync pulse that HPW and VPW can describe.
pub(crate) const MAX_SYNC: u32 = 128;
/// The longest line or frame that HT and VT can describe.
pub(crate) const MAX_TOTAL: u32 = 2048;

fn field(value: u32) -> [u8; 2] {
    (value.min(MAX_TOTAL - 1) as u16).to_be_bytes()
}

/// B4's or B6's first seven bytes, with the sync pulse at the origin.
fn period(axis: Axis) -> Vec<u8> {
    let width = (axis.sync.clamp(1, MAX_SYNC) - 1) as u8;
    [&field(axis.total() - 1)[..], &field(axis.start()), &[width, 0, 0]].concat()
}

/// B0's bytes.
fn lcd_mode(panel: &Panel) -> Vec<u8> {
    let timing = &panel.timing;
    let flags = u8::from(panel.bits == 24) << 5
        | u8::from(timing.sample_edge == Edge::Rising) << 2
        | u8::from(timing.hsync_active == Level::High) << 1
        | u8::from(timing.vsync_active == Level::High);
    [&[flags, 0x20][..], &field(timing.h.active - 1), &field(timing.v.active - 1), &[0]].concat()
}

impl Table {
    /// The chip's reset values, except that B0, B4 and B6 describe `panel`.
    pub(super) fn new(panel: &Panel) -> Self {
        let mut table = Vec::new();
        let mut add = |opcode: u8, mask: &[u8], reset: &[u8]| {
            let mut reset = reset.to_vec();
            reset.resize(mask.len(), 0);
            table.push(Layout { opcode, mask: mask.to_vec(), reset });
        };
        add(0x2A, &[0xFF; 4], &[]);
        add(0x2B, &[0xFF; 4], &[]);
        add(0x30, &[0xFF; 4], &[]);
        add(0x33, &[0xFF; 6], &[]);
        add(0x35, &[0x01], &[]);
        add(0x36, &[0xFF], &[]);
        add(0x37, &[0xFF; 2], &[]);
        add(0x3A, &[0x70], &[]);
        add(0x44, &[0xFF; 2], &[]);
        // The ID, which A1 reads as if it were this register.
        add(0xA0, &[0; 5], &[0x01, 0x57, 0x61, 0x01, 0xFF]);
        add(0xB0, &[0x3F, 0x60, 0x07, 0xFF, 0x07, 0xFF, 0x3F], &lcd_mode(panel));
        add(0xB4, &[0x07, 0xFF, 0x07, 0xFF, 0x7F, 0x07, 0xFF, 0x03], &period(panel.timing.h));
        add(0xB6, &[0x07, 0xFF, 0x07, 0xFF, 0x7F, 0x07, 0xFF], &period(panel.timing.v));
        add(0xB8, &[0xFF, 0x01], &[]);
        add(0xBC, &[0xFF, 0xFF, 0xFF, 0x01], &[0x40, 0x80, 0x40]);
        add(0xBE, &[0xFF, 0xFF, 0x09, 0xFF, 0xFF, 0x0F], &[]);
        for generator in [0xC0, 0xC2, 0xC4, 0xC6] {
            add(generator, &[0x80, 0x07, 0xFF, 0x07, 0xFF, 0xFF, 0xFF], &[0, 0, 1, 0, 0, 4]);
        }
        for gpio_rop in [0xC8, 0xCA, 0xCC, 0xCE] {
            add(gpio_rop, &[0x6F, 0xFF], &[]);
        }
        add(0xD0, &[0x6D], &[0x42]);
        add(0xD4, &[0x01, 0xFF, 0xFF].repeat(3), &[]);
        add(0xE2, &[0xFF, 0x1F, 0x04], &[0x2D, 0x23]);
        add(0xE6, &[0x0F, 0xFF, 0xFF], &[0x07, 0xFF, 0xFF]);
        add(0xF0, &[0x07], &[0x05]);
        Self(table)
    }

    pub(super) fn layout(&self, opcode: u8) -> &Layout {
        let found = self.0.iter().find(|layout| layout.opcode == opcode);
        found.expect("the table has every register that the gateware names")
    }

    /// The registers that read back from block RAM. E2 is not one, as it outlives a soft reset.
    pub(super) fn stored(&self) -> impl Iterator<Item = &Layout> {
        self.0
            .iter()
            .filter(|layout| (0xA0..0xF0).contains(&layout.opcode) && layout.opcode != 0xE2)
    }
}
