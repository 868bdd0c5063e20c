//! A host that has no `i80_ready` pin: how fast it may write in any window, and how soon it may read.
//!
//! The rasters have the lines of real panels, so the RAM is as busy, but fewer of them.

use dotclock::design::{BusWidth, Depth, Spec};
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::WriteCycle;
use dotclock_sim::rate::{Meter, Order};

use crate::*;

const HEIGHT: u32 = 144;

fn design(megahertz: u64, width: u32, line: u32, store: Store) -> Spec {
    controller(panel(megahertz, width, line, HEIGHT), BusWidth::Sixteen, store, Depth::Sixteen)
}

fn svga(store: Store) -> Spec {
    design(40, 800, 1056, store)
}

fn at_26_ns(spec: &Spec) -> LiveChip {
    let mut chip = LiveChip::new(spec, EngineChoice::Auto).unwrap();
    chip.send(0xF0, &[3]);
    chip.command(0x29);
    chip.set_write_cycle(WriteCycle::FASTEST);
    chip
}

/// Draws 150,000 pixels as windows of one size, each a few pixels on from the last.
fn assert_takes_windows(spec: &Spec, [width, height]: [u32; 2], address_mode: u8) {
    let mut chip = at_26_ns(spec);
    chip.send(0x36, &[address_mode]);
    for number in 0..150_000 / (width * height) {
        let (left, top) = (number * 37 % (800 - width), number * 11 % (HEIGHT - height));
        set_window(&mut chip, [left, left + width - 1], [top, top + height - 1]);
        chip.command(0x2C);
        (0..width * height).for_each(|pixel| chip.data(colour(number + pixel) & 0xFFFF));
    }
    assert_finishes(chip);
}

#[test]
fn tiles_glyphs_and_lines_lose_nothing_at_26_ns_on_the_busiest_panel() {
    for spec in [svga(two_banks()), svga(four_banks())] {
        for (size, address_mode) in
            [([64, 64], 0), ([8, 16], 0x20), ([1, 100], 0), ([700, 1], 0x20)]
        {
            assert_takes_windows(&spec, size, address_mode);
        }
    }
}

/// The worst window is loss-free at `cycle_ns`, which is what the design says of itself, and these
/// gaps will do after writes at that cycle and at 100 ns.
fn assert_is_a_drop_in(spec: &Spec, cycle_ns: u64, gaps_ns: [u64; 2]) {
    assert_eq!(spec.safe_write_cycle(), ns(cycle_ns));
    let mut meter = Meter::new(spec, EngineChoice::Auto).unwrap();
    assert_passes(&meter.trial(Order::Worst, ns(cycle_ns)).unwrap().expect("no fault"));
    let found = [cycle_ns, 100].map(|cycle_ns| {
        let (gap, report) = meter.read_gap(ns(cycle_ns)).unwrap().expect("some gap is safe");
        assert_passes(&report);
        gap
    });
    println!("{} pixels a line: gaps of {} and {}", spec.panel.timing.h.active, found[0], found[1]);
    assert!(found[0] <= ns(gaps_ns[0]) && found[1] <= ns(gaps_ns[1]), "{found:?}");
}

#[test]
fn sram_at_480_pixels() {
    assert_is_a_drop_in(&design(9, 480, 525, sram()), 26, [250, 0]);
}

#[test]
#[ignore = "full run"]
fn sdram_at_640_pixels() {
    assert_is_a_drop_in(&design(25, 640, 800, two_banks()), 26, [1_000, 250]);
}

/// At 30 ns the worst window leaves the RAM no time to spare, so a read waits behind queued writes.
/// The first gap is therefore well over the microsecond that narrower panels need.
#[test]
fn sdram_at_800_pixels() {
    assert_is_a_drop_in(&svga(two_banks()), 30, [2_300, 250]);
}

#[test]
fn the_search_finds_a_window_that_is_slower_than_any_whole_screen() {
    let mut meter = Meter::new(&svga(two_banks()), EngineChoice::Auto).unwrap();
    assert!(meter.trial(Order::Columns, ns(26)).unwrap().is_some());
    assert!(meter.trial(Order::Worst, ns(26)).unwrap().is_none());
}

#[test]
fn no_row_is_late_under_a_flood_even_if_the_host_has_shortened_the_line() {
    for store in [sram(), two_banks()] {
        let spec =
            controller(panel(10, 200, 1000, 8), BusWidth::TwentyFour, store, Depth::TwentyFour);
        let mut chip = LiveChip::new(&spec, EngineChoice::Auto).unwrap();
        chip.send(0xB4, &[0, 209, 0, 6, 1, 0, 0, 0]);
        chip.set_write_cycle(WriteCycle::FASTEST);
        for _ in 0..200 {
            start_picture(&mut chip, 200, 8);
            (0..1_600).for_each(|pixel| chip.data(colour(pixel)));
        }
        const WRITE_LOST: u8 = 1;
        assert_eq!(chip.faults(), WRITE_LOST);
    }
}
