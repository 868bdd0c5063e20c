//! What the model leaves to the pins: TE, the scan line, GPIO, dithering, and hostile rasters.

use dotclock::design::Spec;
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;
use dotclock_sim::bench::Device;
use dotclock_sim::i80::LiveChip;

use crate::tiny::*;

pub const LINE: usize = 36;
pub const FRAME: usize = LINE * 25;
/// The first clock and line of the tiny panel's picture.
const FIRST: (usize, usize) = (7, 4);

/// Keeps the outputs at each rising edge of DCLK.
#[derive(Default)]
struct Probe {
    dclk: u32,
    samples: Vec<Outputs>,
}

impl Device for Probe {
    fn observe(&mut self, _: Picoseconds, _: &Inputs, outputs: &Outputs) {
        if std::mem::replace(&mut self.dclk, outputs.lcd_dclk) < outputs.lcd_dclk {
            self.samples.push(*outputs);
        }
    }
}

/// The outputs at each of the next `clocks` pixel clocks.
pub fn record(chip: &mut LiveChip, clocks: usize) -> Vec<Outputs> {
    if chip.bench_mut().device::<Probe>().is_none() {
        chip.bench_mut().attach(Box::new(Probe::default()));
    }
    chip.bench_mut().device_mut::<Probe>().unwrap().samples.clear();
    chip.wait(Picoseconds(104_000 * (clocks as u64 + 4)));
    chip.bench_mut().device::<Probe>().unwrap().samples[1..=clocks].to_vec()
}

/// One frame of the tiny raster from the fall of VS, with all that has been sent in force.
fn settled_frame(chip: &mut LiveChip) -> Vec<Outputs> {
    chip.frame().unwrap();
    let samples = record(chip, 2 * FRAME + 1);
    let start = samples.windows(2).position(|pair| pair[0].lcd_vs > pair[1].lcd_vs).unwrap() + 1;
    samples[start..start + FRAME].to_vec()
}

fn stores() -> [Spec; 3] {
    [on_sram(), on_sdram(), streaming()]
}

/// TE need not be aligned with the panel's pins, so it is judged in the middle of each line's
/// picture and of its blanking. Gives the lines on which it is high at each of the two.
fn te_lines(chip: &mut LiveChip) -> [Vec<usize>; 2] {
    let frame = settled_frame(chip);
    let high =
        |clock: usize| (0..25).filter(|line| frame[line * LINE + clock].i80_te != 0).collect();
    [high(FIRST.0 + 12), high(1)]
}

#[test]
fn te_marks_blanking_or_a_line_as_asked() {
    let (none, all) = (Vec::<usize>::new(), Vec::from_iter(0..25));
    let blank = vec![0, 1, 2, 3, 22, 23, 24];
    for spec in stores() {
        let mut chip = chip(&spec);
        chip.command(0x29);
        assert_eq!(te_lines(&mut chip), [none.clone(), none.clone()], "after reset");
        chip.send(0x35, &[0]);
        assert_eq!(te_lines(&mut chip), [blank.clone(), blank.clone()], "35 00");
        chip.send(0x35, &[1]);
        assert_eq!(te_lines(&mut chip), [blank.clone(), all.clone()], "35 01");
        chip.command(0x34);
        assert_eq!(te_lines(&mut chip), [none.clone(), none.clone()], "34");
        chip.send(0x44, &[0, 0]);
        assert_eq!(te_lines(&mut chip), [blank.clone(), blank.clone()], "44 with N = 0");
        for line in [2, 9, 16] {
            chip.send(0x44, &[0, line]);
            let expected = FIRST.1 + usize::from(line);
            assert_eq!(te_lines(&mut chip)[0], [expected], "44 with N = {line}");
        }
        for line in [[0, 18], [0x08, 0x02]] {
            chip.send(0x44, &line);
            assert_eq!(te_lines(&mut chip), [all.clone(), all.clone()], "44 with N = {line:?}");
        }
        chip.command(0x10);
        assert_eq!(te_lines(&mut chip), [none.clone(), none.clone()], "asleep");
        assert_finishes(chip);
    }
}

#[test]
fn the_scan_line_counts_from_the_frames_origin() {
    for spec in stores() {
        let mut chip = chip(&spec);
        chip.frame().unwrap();
        let line_time = spec.panel.timing.clock.period().0 * LINE as u64;
        let deadline = chip.now() + Picoseconds(line_time * 30);
        assert!(chip.bench_mut().run_while(deadline, |pins| pins.lcd_vs == 0));
        assert!(chip.bench_mut().run_while(deadline, |pins| pins.lcd_vs != 0));
        let origin = chip.now();
        for line in 0..60 {
            let middle = origin + Picoseconds(line_time * line + line_time / 2);
            chip.wait(middle - chip.now());
            assert_eq!(ask(&mut chip, 0x45, 2), [0, line as u32 % 25]);
        }
    }
}

#[test]
fn gpio_pins_follow_their_direction_level_and_sleep() {
    for spec in stores() {
        let mut chip = chip(&spec);
        chip.set_gpio_inputs(0b1010);
        let steps: [(u8, &[u8], _); 10] = [
            (0x00, &[], (0b0000, 0b0000, 0b1010)),
            (0xBA, &[0x05], (0b0000, 0b0000, 0b1010)),
            (0xB8, &[0x07, 0x01], (0b0111, 0b0101, 0b1101)),
            (0x10, &[], (0b0111, 0b0101, 0b1101)),
            (0xB8, &[0x0F, 0x00], (0b1111, 0b0101, 0b0101)),
            (0x10, &[], (0b1111, 0b0100, 0b0100)),
            (0x29, &[], (0b1111, 0b0100, 0b0100)),
            (0x11, &[], (0b1111, 0b0101, 0b0101)),
            (0x01, &[], (0b0000, 0b0000, 0b1010)),
            (0x11, &[], (0b0001, 0b0001, 0b1011)),
        ];
        for (opcode, parameters, expected) in steps {
            chip.send(opcode, parameters);
            chip.wait(Picoseconds::from_ns(200));
            let (status, pins) = (ask(&mut chip, 0xBB, 1)[0], chip.outputs());
            assert_eq!(
                (pins.gpio_drive, pins.gpio & pins.gpio_drive, status),
                expected,
                "{opcode:02X}"
            );
        }
        assert_finishes(chip);
    }
}

#[test]
fn lock_timing_keeps_the_pins_but_reads_back_what_was_written() {
    let mut chip = chip(&locked());
    let syncs =
        |frame: Vec<Outputs>| Vec::from_iter(frame.iter().map(|p| (p.lcd_hs, p.lcd_vs, p.lcd_de)));
    let before = syncs(settled_frame(&mut chip));
    chip.send(0xB0, &[0x03, 0, 0, 9, 0, 9, 0]);
    chip.send(0xB4, &[0, 99, 0, 50, 20, 0, 9, 0]);
    chip.send(0xB6, &[0, 1, 0, 0, 0, 0, 0]);
    assert_eq!(syncs(settled_frame(&mut chip)), before);
    assert_eq!(ask(&mut chip, 0xB5, 8), [0, 99, 0, 50, 20, 0, 9, 0]);
    assert_finishes(chip);
}

/// Four frames of a grey level on the 18-bit panel, as six-bit values of red.
fn dithered(chip: &mut LiveChip, flags: u8, level: u32) -> [Vec<u32>; 4] {
    chip.send(0xB0, &[flags]);
    start_picture(chip, WIDTH, HEIGHT);
    (0..3 * WIDTH * HEIGHT).for_each(|_| chip.data(level));
    std::array::from_fn(|_| {
        chip.frame().unwrap().pixels().iter().map(|pixel| pixel >> 18).collect()
    })
}

#[test]
fn dithering_and_frc_make_up_the_two_lost_bits() {
    let mut chip = chip(&locked());
    chip.send(0xF0, &[0]);
    chip.command(0x29);
    let width = WIDTH as usize;
    for level in [0x00, 0x80, 0x81, 0x82, 0x83, 0xFB, 0xFF] {
        let sum = level.min(0xFC);
        for flags in [0x00, 0x08, 0x30] {
            let frames = dithered(&mut chip, flags, level);
            assert!(frames.concat().iter().all(|&value| value == level >> 2), "B0 {flags:02X}");
        }
        let (ordered, frc) = (dithered(&mut chip, 0x10, level), dithered(&mut chip, 0x18, level));
        assert!(ordered.iter().all(|frame| *frame == ordered[0]), "dithering stands still");
        for frame in ordered.iter().chain(&frc) {
            for corner in (0..frame.len() - width).filter(|index| index % width != width - 1) {
                let block = [0, 1, width, width + 1].map(|offset| frame[corner + offset]);
                assert_eq!(block.iter().sum::<u32>(), sum, "{level:02X} over a 2x2 block");
            }
        }
        for pixel in 0..frc[0].len() {
            assert_eq!(
                frc.iter().map(|frame| frame[pixel]).sum::<u32>(),
                sum,
                "{level:02X} over time"
            );
        }
    }
    assert_finishes(chip);
}

#[test]
fn no_raster_can_hang_the_controller() {
    let hostile: [(u8, &[u8]); 12] = [
        (0xB4, &[0, 0, 0, 0, 0, 0, 0, 0]),
        (0xB4, &[0, 1, 0, 0, 0, 0, 0, 0]),
        (0xB4, &[0, 2, 0, 1, 0x7F, 0, 1, 0]),
        (0xB4, &[0, 20, 0, 7, 2, 0, 0, 0]),
        (0xB4, &[0, 35, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF]),
        (0xB4, &[0xFF; 8]),
        (0xB6, &[0, 0, 0, 0, 0, 0, 0]),
        (0xB6, &[0, 1, 0, 0, 0, 0, 0]),
        (0xB6, &[0, 10, 0, 4, 1, 0, 0]),
        (0xB6, &[0, 24, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF]),
        (0xB0, &[0; 7]),
        (0xB0, &[0xFF; 7]),
    ];
    for spec in stores() {
        for (opcode, parameters) in hostile {
            // Straight on the pins: the panel model has no verdict on such a raster.
            let mut chip = chip(&spec);
            let expected = settled_frame(&mut chip);
            chip.send(opcode, parameters);
            chip.wait(Picoseconds::from_us(300));
            chip.command(0x01);
            let syncs = |frame: &[Outputs]| {
                Vec::from_iter(frame.iter().map(|p| (p.lcd_hs, p.lcd_vs, p.lcd_de)))
            };
            assert_eq!(
                syncs(&settled_frame(&mut chip)),
                syncs(&expected),
                "{opcode:02X} {parameters:02X?}"
            );

            chip.send(0xF0, &[3]);
            chip.command(0x29);
            chip.set_write_cycle(dotclock_sim::i80::WriteCycle::FASTEST);
            start_picture(&mut chip, WIDTH, HEIGHT);
            (0..WIDTH * HEIGHT).for_each(|pixel| chip.data(pixel * 151));
            let rgb565 = |rgb: &u32| rgb >> 8 & 0xF800 | rgb >> 5 & 0x07E0 | rgb >> 3 & 0x001F;
            let shown = chip.frame().unwrap().pixels().iter().map(rgb565);
            let sent = (0..WIDTH * HEIGHT).map(|pixel| pixel * 151);
            assert!(shown.eq(sent), "{opcode:02X} {parameters:02X?}");
        }
    }
}
