//! A panel's timing, and the register values that give it.

use crate::Error;

/// The chip's rated system clock.
const FASTEST_SYSTEM_HZ: u64 = 110_000_000;
/// The PLL's oscillator must lie strictly between these.
const OSCILLATOR_HZ: (u64, u64) = (250_000_000, 800_000_000);

/// A line in pixel clocks, or a frame in lines, as `dotclock show` prints it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    /// The picture.
    pub active: u16,
    /// From the end of the picture to the start of the sync pulse.
    pub front: u16,
    /// The sync pulse. The chip always makes one, so 0 gives a pulse of 1.
    pub sync: u16,
    /// From the end of the sync pulse to the picture; negative when the picture starts inside it.
    pub back: i16,
}

impl Axis {
    /// The parameters of B4; those of B6 are the first seven. Sync starts at the count of 0.
    fn period(self) -> Result<[u8; 8], Error> {
        let start = i32::from(self.sync) + i32::from(self.back);
        let total = start + i32::from(self.active) + i32::from(self.front);
        Error::unless(self.active > 0, "the picture needs at least one pixel and one line")?;
        Error::unless(start >= 0, "the picture cannot start before the sync pulse")?;
        Error::unless(self.sync <= 128, "a sync pulse is at most 128 clocks or lines")?;
        Error::unless(total <= 2048, "a line is at most 2048 clocks, and a frame 2048 lines")?;
        let ([total_high, total_low], [start_high, start_low]) =
            (((total - 1) as u16).to_be_bytes(), (start as u16).to_be_bytes());
        let pulse = self.sync.saturating_sub(1) as u8;
        Ok([total_high, total_low, start_high, start_low, pulse, 0, 0, 0])
    }
}

/// A panel, and how it is wired to the controller.
///
/// [`Panel::new`] sets the usual values; change the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Panel {
    /// DCLK. On dotclock the build fixes it, whatever stands here.
    pub pixel_clock_hz: u32,
    /// The line.
    pub h: Axis,
    /// The frame.
    pub v: Axis,
    /// Whether HS is high during its pulse. Default: no.
    pub hsync_active_high: bool,
    /// Whether VS is high during its pulse. Default: no.
    pub vsync_active_high: bool,
    /// Whether the panel samples as DCLK falls. Default: no. On dotclock the build fixes it.
    pub samples_on_falling_edge: bool,
    /// Whether the panel has 18 colour pins and not 24. Default: no.
    pub eighteen_bit: bool,
    /// Whether to dither the two bits that an 18-bit panel lacks. Default: no.
    pub dither: bool,
    /// Whether red and blue change places. Default: no.
    pub bgr: bool,
    /// The backlight's PWM, from 7 Hz to 1.7 kHz; the nearest rate is taken. Default: 200 Hz.
    pub backlight_hz: u32,
    /// The real chip's crystal or clock input, 2.5 to 50 MHz. Default: 10 MHz.
    pub reference_hz: u32,
}

/// The parameters that set a panel up, by command.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Registers {
    pub pll: [u8; 3],
    pub pixel_clock: [u8; 3],
    pub lcd_mode: [u8; 7],
    pub horizontal: [u8; 8],
    pub vertical: [u8; 8],
    pub pwm_divider: u8,
}

impl Panel {
    /// A 24-bit panel with low syncs that samples as DCLK rises.
    pub const fn new(pixel_clock_hz: u32, h: Axis, v: Axis) -> Self {
        Self {
            pixel_clock_hz,
            h,
            v,
            hsync_active_high: false,
            vsync_active_high: false,
            samples_on_falling_edge: false,
            eighteen_bit: false,
            dither: false,
            bgr: false,
            backlight_hz: 200,
            reference_hz: 10_000_000,
        }
    }

    pub(crate) fn registers(&self) -> Result<Registers, Error> {
        let (horizontal, vertical) = (self.h.period()?, self.v.period()?);
        let pll = Pll::fastest(self.reference_hz)?;

        // DCLK = system clock x (FPR + 1) / 2^20.
        let steps = nearest(u64::from(self.pixel_clock_hz) << 20, pll.hz);
        Error::unless((1..=1 << 20).contains(&steps), "the pixel clock is 100 Hz to 110 MHz")?;
        let [_, fpr @ ..] = (steps as u32 - 1).to_be_bytes();

        // PWM = system clock / (65536 x (PWMF + 1)).
        let divider = nearest(pll.hz, u64::from(self.backlight_hz.max(1)) << 16).clamp(1, 256);

        let flags = u8::from(!self.eighteen_bit) << 5
            | u8::from(self.dither) << 4
            | u8::from(!self.samples_on_falling_edge) << 2
            | u8::from(self.hsync_active_high) << 1
            | u8::from(self.vsync_active_high);
        let (width, height) =
            ((self.h.active - 1).to_be_bytes(), (self.v.active - 1).to_be_bytes());
        Ok(Registers {
            // Bit 5 of N is a fixed 1, and bit 2 of the last byte applies the other two.
            pll: [pll.m, 0x20 | pll.n, 0x04],
            pixel_clock: fpr,
            lcd_mode: [flags, 0, width[0], width[1], height[0], height[1], 0],
            horizontal,
            vertical,
            pwm_divider: (divider - 1) as u8,
        })
    }
}

/// System clock = reference x (M + 1) / (N + 1).
struct Pll {
    m: u8,
    n: u8,
    hz: u64,
}

impl Pll {
    fn fastest(reference_hz: u32) -> Result<Self, Error> {
        let usable = (2_500_000..=50_000_000).contains(&reference_hz);
        let setting =
            |m: u8| {
                let oscillator = u64::from(reference_hz) * (u64::from(m) + 1);
                let divider = oscillator.div_ceil(FASTEST_SYSTEM_HZ);
                (usable && OSCILLATOR_HZ.0 < oscillator && oscillator < OSCILLATOR_HZ.1)
                    .then(|| Self { m, n: divider as u8 - 1, hz: oscillator / divider })
            };
        // Of equals the last wins, which is the slowest oscillator.
        let best = (0..=u8::MAX).rev().filter_map(setting).max_by_key(|pll| pll.hz);
        best.ok_or(Error::OutOfRange("the reference clock is 2.5 to 50 MHz"))
    }
}

fn nearest(dividend: u64, divisor: u64) -> u64 {
    (dividend + divisor / 2) / divisor
}
