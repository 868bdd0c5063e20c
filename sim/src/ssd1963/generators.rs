//! The signal generators, and what they put on the GPIO pins.
//!
//! The data sheet does not say exactly where the counts lie. `docs/ssd1963.md` has the choices.

use super::Model;
use super::commands::op;

/// A pixel clock, counted from the origin of the frame in which the generators started.
#[derive(Clone, Copy)]
struct Moment {
    frame: u64,
    line: u64,
    clock: u64,
}

impl Model {
    /// The levels of the driven GPIO pins at a pixel clock, which is counted from the origin of the
    /// first frame to follow a write to a generator. The raster must not change meanwhile.
    pub fn gpio_levels_at(&self, pixel_clock: u64) -> u8 {
        let raster = self.raster();
        let [clocks, lines] = [raster.h.total, raster.v.total].map(u64::from);
        let moment = Moment {
            frame: pixel_clock / (clocks * lines),
            line: pixel_clock / clocks % lines,
            clock: pixel_clock % clocks,
        };
        let (driven, levels) = self.gpio_outputs();
        let is_high = |pin: &u8| self.build.signal_generators && self.combined(*pin, moment);
        let generated: u8 = (0..4).filter(is_high).map(|pin| 1 << pin).sum();
        levels | generated & driven & self.registers.generated_gpio()
    }

    fn combined(&self, pin: u8, moment: Moment) -> bool {
        let [sources, truth_table, ..] = *self.registers.bytes(op::FIRST_GPIO_LOGIC + 2 * pin);
        let [first, second, third] =
            [5, 2, 0].map(|place| u8::from(self.generator(sources >> place & 3, moment)));
        truth_table >> (4 * first + 2 * second + third) & 1 == 1
    }

    fn generator(&self, number: u8, Moment { frame, line, clock }: Moment) -> bool {
        let bytes = self.registers.bytes(op::FIRST_GENERATOR + 2 * number);
        let field = |at: usize| u64::from(u16::from_be_bytes([bytes[at] & 7, bytes[at + 1]]));
        let (fall, rise, counts, flags) = (field(1), field(3), field(5) + 1, bytes[5]);
        let raster = self.raster();

        let frames = if bytes[0] & 0x80 == 0 { frame } else { 0 };
        let lines = frames * u64::from(raster.v.total) + line;
        let elapsed = match flags >> 3 & 3 {
            0 => return false,
            1 => lines * u64::from(raster.h.total) + clock,
            2 => lines,
            _ => frames,
        };
        let last_at = |count: u64| {
            let since = elapsed.checked_sub(count).filter(|_| count < counts)?;
            Some(elapsed - since % counts)
        };
        let in_picture = [(raster.h, clock), (raster.v, line)].iter().all(|(axis, at)| {
            at.checked_sub(axis.picture_start.into()).is_some_and(|it| it < u64::from(axis.picture))
        });
        let is_forced_low = (flags & 0x80 != 0 && !in_picture)
            || matches!((flags >> 5 & 3, line % 2), (1, 1) | (2, 0));
        last_at(rise) > last_at(fall) && !is_forced_low
    }
}
