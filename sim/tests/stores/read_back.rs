//! Pixels that are fetched ahead are never stale, however the host mixes its commands, and they are
//! there in time.

use dotclock::design::{BusWidth, Depth, Spec, Storage};
use dotclock::memory::HyperRam;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::{Handshake, WriteCycle};
use rand::prelude::*;

use crate::*;

/// Short runs of every command that touches the pointers, in windows that overlap, on a picture of
/// 12x8 pixels. The chip's model judges each read.
fn assert_reads_are_fresh(spec: &Spec, seed: u64) {
    let mut chip = LiveChip::new(spec, EngineChoice::Compiled).unwrap();
    let mut random = StdRng::seed_from_u64(seed);
    chip.set_handshake(Handshake::Always);
    for _ in 0..12_000 {
        let most = *[1, 3, 9, 45].choose(&mut random).unwrap();
        let run = 0..random.gen_range(0..=most);
        match random.gen_range(0..40) {
            0..14 => {
                chip.command(*[0x2C, 0x3C, 0x3C].choose(&mut random).unwrap());
                run.for_each(|_| chip.data(random.gen_range(0..1 << 16)));
            }
            14..32 => {
                chip.command(*[0x2E, 0x3E, 0x3E].choose(&mut random).unwrap());
                run.for_each(|_| _ = chip.read());
            }
            32..36 => {
                let ends = [0, random.gen_range(0..4), 0, random.gen_range(2..14), 0];
                let count = *[2, 4, 4, 4, 4, 5].choose(&mut random).unwrap();
                chip.send(random.gen_range(0x2A..=0x2B), &ends[..count]);
            }
            36 => chip.send(0x36, &[random.r#gen()]),
            37 => chip.send(0xF0, &[*[2, 3, 3, 3].choose(&mut random).unwrap()]),
            38 if most == 1 => chip.command(0x01),
            _ => {
                let period = ns(*[26, 26, 37, 100].choose(&mut random).unwrap());
                chip.set_write_cycle(WriteCycle::at_clock(period, spec.system_clock));
            }
        }
    }
    assert_finishes(chip);
}

fn on(storage: impl Into<Storage>, depth: Depth) -> Spec {
    controller(panel(3, 12, 40, 8), BusWidth::Sixteen, storage, depth)
}

#[test]
fn on_sram() {
    assert_reads_are_fresh(&on(sram(), Depth::Sixteen), 1);
    assert_reads_are_fresh(&on(sram(), Depth::TwentyFour), 2);
}

#[test]
fn on_sdram() {
    assert_reads_are_fresh(&on(two_banks(), Depth::Sixteen), 3);
}

#[test]
fn on_hyperram() {
    assert_reads_are_fresh(&on(Storage::HyperRam(HyperRam::dual_die()), Depth::Sixteen), 4);
}

/// A host with 100 ns writes draws and reads back at the chip's fastest read cycle, in every format
/// and order, with no `i80_ready`. In the end it reads the whole screen.
fn assert_gap_will_do(spec: &Spec, gap_ns: u64) {
    let mut chip = LiveChip::new(spec, EngineChoice::Compiled).unwrap();
    let mut random = StdRng::seed_from_u64(5);
    let (width, height) = (spec.panel.timing.h.active, spec.panel.timing.v.active);
    chip.set_read_gap(ns(gap_ns));
    let read = |chip: &mut LiveChip, command: u8, count: u32| {
        chip.command(command);
        (0..count).for_each(|_| _ = chip.read());
    };
    for round in 0..7 * 8 * 4 {
        chip.send(0xF0, &[round % 7]);
        chip.send(0x36, &[(round % 8) << 5]);
        let [columns, rows] = [width, height].map(|size| {
            let first = random.gen_range(0..size);
            [first, (size - 1).min(first + random.gen_range(0..40))]
        });
        set_window(&mut chip, columns, rows);
        read(&mut chip, 0x2E, random.gen_range(1..6));
        for (write, then) in [(0x2C, 0x2E), (0x3C, 0x3E), (0x2C, 0x3E)] {
            chip.command(write);
            (0..random.gen_range(0..200)).for_each(|_| chip.data(random.gen_range(0..1 << 16)));
            read(&mut chip, then, random.gen_range(1..120));
        }
    }
    chip.send(0xF0, &[3]);
    set_window(&mut chip, [0, width - 1], [0, height - 1]);
    read(&mut chip, 0x2E, width * height);
    assert_finishes(chip);
}

#[test]
fn sram_needs_no_gap_in_any_format_or_order() {
    let spec = controller(panel(9, 480, 525, 48), BusWidth::Sixteen, sram(), Depth::Sixteen);
    assert_gap_will_do(&spec, 0);
}

#[test]
fn sdram_needs_250_ns_in_any_format_or_order() {
    let spec = controller(panel(40, 800, 1056, 48), BusWidth::Sixteen, two_banks(), Depth::Sixteen);
    assert_gap_will_do(&spec, 250);
}
