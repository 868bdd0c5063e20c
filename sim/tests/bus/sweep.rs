//! The limits of the bus, found by search. The lines are wrong outside their valid window, and the
//! host's period is no multiple of the system clock's, so each trial passes through every phase.

use dotclock::design::Spec;
use dotclock::units::Picoseconds;
use dotclock_sim::i80::{Handshake, LiveChip, ReadCycle, Strobe, WriteCycle};
use rand::prelude::*;

use crate::tiny::*;

const STEP: u64 = 250;
const STROBES: [Strobe; 4] = [Strobe::Wr, Strobe::Cs, Strobe::Both, Strobe::WrAlone];
/// Added to a period, this moves each write on by a 97th of a clock or less.
const DRIFT: Picoseconds = Picoseconds(103);

/// Whether commands, parameters and pixels all arrive, as slow reads then show.
fn loses_nothing(chip: &mut LiveChip, cycle: WriteCycle) -> bool {
    let mut random = StdRng::seed_from_u64(cycle.period().0);
    let pixels: Vec<u32> = (0..240).map(|_| random.gen_range(0..0x1_0000)).collect();
    chip.reset();
    chip.send(0xF0, &[3]);
    chip.set_write_cycle(cycle);
    for (row, pixels) in (0..).zip(pixels.chunks(20)) {
        chip.send(0x2A, &[0, 2, 0, 21]);
        chip.send(0x2B, &[0, row, 0, row]);
        chip.command(0x2C);
        pixels.iter().for_each(|&pixel| chip.data(pixel));
    }
    chip.set_write_cycle(WriteCycle::default());
    // Such writes may outrun the store, which is not what is measured here.
    chip.wait(ns(10_000));
    chip.send(0x2B, &[0, 0, 0, 11]);
    ask(chip, 0x2E, pixels.len()) == pixels
}

/// The least time, in steps of 0.25 ns, from which every longer one up to `most` works.
fn least(most: Picoseconds, mut works: impl FnMut(Picoseconds) -> bool) -> Picoseconds {
    let times = (0..=most.0 / STEP).rev().map(|steps| Picoseconds(steps * STEP));
    times.take_while(|&time| works(time)).last().unwrap_or_else(|| panic!("{most} does not work"))
}

fn write_limits(spec: &Spec, strobe: Strobe) -> [Picoseconds; 5] {
    let mut chip = chip(spec);
    let mut search = |most, change: fn(&mut WriteCycle, Picoseconds)| {
        least(most, |time| {
            let mut cycle = WriteCycle::of(ns(40));
            (cycle.strobe, cycle.high) = (strobe, cycle.high + DRIFT);
            change(&mut cycle, time);
            loses_nothing(&mut chip, cycle)
        })
    };
    [
        search(ns(26), |cycle, time| {
            (cycle.low, cycle.high) = (Picoseconds(time.0 / 2), Picoseconds(time.0 / 2) + DRIFT);
        }),
        search(ns(13), |cycle, time| (cycle.low, cycle.high) = (time, ns(40) + DRIFT - time)),
        search(ns(13), |cycle, time| (cycle.high, cycle.low) = (time, ns(40) + DRIFT - time)),
        search(ns(7), |cycle, time| cycle.setup = time),
        search(ns(1), |cycle, time| cycle.hold = time),
    ]
}

/// `cargo test --test bus sweep -- --nocapture` prints the table of docs/i80-bus.md.
#[test]
fn the_limits_of_a_write_are_those_that_are_published() {
    let unfiltered = |spec| with_options(spec, |controller| controller.strobe_filter = false);
    for spec in [on_sram(), on_sdram(), unfiltered(on_sram()), unfiltered(on_sdram())] {
        let (clock, needed) = (spec.system_clock, WriteCycle::needed_by(&spec));
        let published =
            [WriteCycle::needed_period(clock), needed.low, needed.high, needed.setup, needed.hold];
        for strobe in STROBES {
            let found = write_limits(&spec, strobe);
            println!(
                "{clock}, {strobe:?}: cycle, low, high, setup, hold = {:?}",
                found.map(|t| t.to_string())
            );
            assert_eq!(found, published, "{clock}, {strobe:?}");
        }
    }
}

#[test]
fn the_datasheets_cycle_works_at_every_phase() {
    for spec in [on_sram(), on_sdram()] {
        let mut chip = chip(&spec);
        for strobe in STROBES {
            for offset in (0..12_500).step_by(STEP as usize) {
                chip.wait(Picoseconds(25_000 - chip.now().0 % 25_000 + offset));
                let mut cycle = WriteCycle::FASTEST;
                cycle.strobe = strobe;
                assert!(loses_nothing(&mut chip, cycle), "{strobe:?} at {offset} ps");
            }
        }
        assert_finishes(chip);
    }
}

#[test]
fn registers_are_read_at_the_datasheets_cycle_at_every_phase() {
    for spec in [on_sram(), on_sdram(), streaming()] {
        let (mut chip, mut random) = (chip(&spec), StdRng::seed_from_u64(1));
        chip.set_handshake(Handshake::Never);
        chip.set_write_cycle(WriteCycle::FASTEST);
        for _ in 0..500 {
            // Beyond the last read's high time, or that would set the phase.
            chip.wait(ns(30) + Picoseconds(random.gen_range(0..12_500)));
            let bytes: [u8; 3] = random.r#gen();
            chip.send(0xBC, &bytes);
            assert_eq!(ask(&mut chip, 0xBD, 3), bytes.map(u32::from));
            assert_eq!(ask(&mut chip, 0xA1, 6), [0x01, 0x57, 0x61, 0x01, 0xFF, 0]);
        }
        let report = chip.finish().unwrap().report;
        for name in ["read access", "read data hold", "bus release"] {
            println!("{}: {name} {:?} ns", spec.system_clock, report.check(name).unwrap().measured);
        }
        assert_passes(&report);
    }
}

#[test]
fn pixels_are_read_within_a_microsecond_and_then_at_the_datasheets_cycle() {
    for spec in [on_sram(), on_sdram()] {
        let (mut chip, mut random) = (chip(&spec), StdRng::seed_from_u64(2));
        chip.set_handshake(Handshake::Never);
        chip.send(0xF0, &[3]);
        chip.command(0x29);
        start_picture(&mut chip, WIDTH, HEIGHT);
        (0..WIDTH * HEIGHT).for_each(|_| chip.data(random.gen_range(0..0x1_0000)));
        chip.frame().unwrap();
        for trial in 0..100 {
            chip.wait(Picoseconds(random.gen_range(0..4_000_000)));
            chip.send(0x36, &[(trial % 8) << 5]);
            chip.command(0x2E);
            (0..WIDTH * HEIGHT).for_each(|_| _ = chip.read());
        }
        assert_finishes(chip);
    }
}

#[test]
fn a_pixel_just_before_a_reset_lands_in_its_own_place() {
    for spec in [on_sram(), on_sdram()] {
        let mut chip = chip(&spec);
        chip.set_write_cycle(WriteCycle::FASTEST);
        for column in 1..WIDTH as u8 {
            chip.wait(Picoseconds(u64::from(column) * 550));
            chip.send(0xF0, &[3]);
            chip.send(0x2A, &[0, column, 0, column]);
            chip.command(0x2C);
            chip.data(0xFFFF);
            chip.reset();
        }
        chip.command(0x29);
        let row = &chip.frame().unwrap().pixels()[..WIDTH as usize];
        assert!(row[0] == 0 && row[1..].iter().all(|&pixel| pixel == 0xFF_FFFF), "{row:X?}");
        assert_finishes(chip);
    }
}

#[test]
fn a_read_that_is_too_short_is_caught() {
    let mut chip = chip(&on_sram());
    let mut cycle = ReadCycle::default();
    cycle.low = ns(4);
    chip.set_read_cycle(cycle);
    ask(&mut chip, 0xA1, 5);
    let report = chip.finish().unwrap().report;
    for name in ["unanswered reads", "wrong reads"] {
        assert!(failures(&report).contains(&name), "{name}: {report}");
    }
}

#[test]
fn a_write_too_soon_after_a_read_is_contention() {
    let mut chip = chip(&on_sram());
    let mut cycle = ReadCycle::default();
    cycle.high = ns(2);
    chip.set_read_cycle(cycle);
    chip.command(0xA1);
    chip.wait(ns(100));
    chip.read();
    chip.command(0x00);
    assert_eq!(failures(&chip.finish().unwrap().report), ["i80 bus contention"]);
}
