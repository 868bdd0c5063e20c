//! Contrast, brightness and saturation (SSD1963 command BC).
//!
//! Clock: pixel. Latency: three clocks.
//!
//! The chip's arithmetic is unpublished. Here contrast scales a pixel's luma `Y`, saturation scales
//! each channel's distance from it, and brightness is added. Regrouped, that takes four
//! multiplications and no subtraction from a pixel. Each division rounds down.
//!
//! ```text
//! Y   = (2 R + 5 G + B) / 8
//! out = channel x saturation / 64  +  Y x (contrast - saturation) / 64  +  brightness - 128
//! ```

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::multiplier::Multiplier;
use super::style::{Progress, Style};

/// Applies contrast, brightness and saturation to each pixel.
#[derive(LogicBlock, Default, Described)]
#[verilog(module = "post_processor")]
pub(super) struct PostProcessor {
    /// The pixel clock.
    pub clock: Signal<In, Clock>,
    /// The settings.
    pub style: Signal<In, Style>,
    /// The pixel, as 0xRRGGBB.
    pub pixel: Signal<In, Bits<24>>,
    /// Where the raster is.
    pub progress: Signal<In, Progress>,
    /// The pixel of three clocks ago, adjusted.
    pub adjusted: Signal<Out, Bits<24>>,
    /// Where the raster was then.
    pub delayed: Signal<Out, Progress>,
    /// The pixel's green.
    green: Signal<Local, Bits<11>>,
    /// Its red and twice its green.
    red_and_green: Signal<Local, Bits<11>>,
    /// Its green and its blue.
    green_and_blue: Signal<Local, Bits<11>>,
    /// What is added to every channel, as a signed number.
    common: Signal<Local, Bits<12>>,
    /// Scales the luma.
    luma: Multiplier,
    /// One for each of blue, green and red.
    channels: [Channel; 3],
    /// `progress` on its way.
    stages: [DFF<Progress>; 3],
}

impl Logic for PostProcessor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, luma);
        self.green.next = bit_cast::<11, 8>(self.pixel.val().get_bits::<8>(8));
        self.red_and_green.next =
            bit_cast::<11, 8>(self.pixel.val().get_bits::<8>(16)) + (self.green.val() << 1);
        self.green_and_blue.next =
            self.green.val() + bit_cast::<11, 8>(self.pixel.val().get_bits::<8>(0));
        self.luma.level.next =
            bit_cast::<8, 11>(((self.red_and_green.val() << 1) + self.green_and_blue.val()) >> 3);
        self.luma.gain.next = bit_cast::<10, 9>(self.style.val().luma_gain);
        if (self.style.val().luma_gain & 0x100).any() {
            self.luma.gain.next = bit_cast::<10, 9>(self.style.val().luma_gain) | 0x200;
        }
        self.common.next = bit_cast::<12, 8>(self.style.val().offset);
        if (self.style.val().offset & 0x80).any() {
            self.common.next = self.common.val() | 0xF00;
        }
        self.common.next = self.common.val() + self.luma.product.val();

        for channel in 0..3 {
            self.channels[channel].clock.next = self.clock.val();
            self.channels[channel].level.next = self.pixel.val().get_bits::<8>(8 * channel);
            self.channels[channel].saturation.next = self.style.val().saturation;
            self.channels[channel].common.next = self.common.val();
        }
        self.adjusted.next = (bit_cast::<24, 8>(self.channels[2].adjusted.val()) << 16)
            | (bit_cast::<24, 8>(self.channels[1].adjusted.val()) << 8)
            | bit_cast::<24, 8>(self.channels[0].adjusted.val());

        for stage in 0..3 {
            self.stages[stage].clock.next = self.clock.val();
        }
        self.stages[0].d.next = self.progress.val();
        for stage in 1..3 {
            self.stages[stage].d.next = self.stages[stage - 1].q.val();
        }
        self.delayed.next = self.stages[2].q.val();
    }
}

/// Scales one channel, adds what all three share, and keeps the sum within 0 to 255.
#[derive(LogicBlock, Default, Described)]
struct Channel {
    /// The pixel clock.
    clock: Signal<In, Clock>,
    /// The channel's level.
    level: Signal<In, Bits<8>>,
    /// Its gain, in 64ths.
    saturation: Signal<In, Bits<8>>,
    /// What to add two clocks later, as a signed number.
    common: Signal<In, Bits<12>>,
    /// The result, three clocks after `level`.
    adjusted: Signal<Out, Bits<8>>,
    /// The result before it is limited, as a signed number.
    sum: Signal<Local, Bits<12>>,
    /// Scales the level.
    scaled: Multiplier,
    /// The register of `adjusted`.
    limited: DFF<Bits<8>>,
}

impl Logic for Channel {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scaled, limited);
        self.scaled.level.next = self.level.val();
        self.scaled.gain.next = bit_cast::<10, 8>(self.saturation.val());
        self.sum.next = self.scaled.product.val() + self.common.val();
        if self.sum.val().get_bit(11) {
            self.limited.d.next = 0.into();
        } else if (self.sum.val() >> 8).any() {
            self.limited.d.next = 0xFF.into();
        } else {
            self.limited.d.next = bit_cast::<8, 12>(self.sum.val());
        }
        self.adjusted.next = self.limited.q.val();
    }
}
