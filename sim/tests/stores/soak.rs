//! Two hundred frames of random windows, scrolling and read-back from a host that never looks at `i80_ready`.
//!
//! The panels are 800x600 on SDRAM and 480x272 on SRAM.

use dotclock::design::{BusWidth, Depth, Store};
use dotclock::panel::Panel;
use dotclock::units::Picoseconds;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::{LiveChip, WriteCycle};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::*;

const FRAMES_UNDER_LOAD: u32 = 200;
/// After this many the host pauses, so that a whole frame can be compared with the model.
const FRAMES_IN_A_ROUND: u32 = 5;

fn span(random: &mut StdRng, length: u32) -> [u32; 2] {
    let [a, b] = [(); 2].map(|()| random.gen_range(0..length));
    [a.min(b), a.max(b)]
}

fn soak(panel: Panel, store: Store) {
    let timing = panel.timing;
    let (width, height) = (timing.h.active, timing.v.active);
    let spec = controller(panel, BusWidth::Sixteen, store, Depth::Sixteen);
    let mut chip = LiveChip::new(&spec, EngineChoice::Compiled).unwrap();
    let random = &mut StdRng::seed_from_u64(200);
    chip.send(0xF0, &[0x03]);
    chip.command(0x29);
    chip.set_write_cycle(WriteCycle::of(spec.safe_write_cycle()));
    chip.set_read_gap(ns(2_000));

    let round = Picoseconds((f64::from(FRAMES_IN_A_ROUND) * 1e12 / timing.refresh_hz()) as u64);
    for _ in 0..FRAMES_UNDER_LOAD / FRAMES_IN_A_ROUND {
        let end = chip.now() + round;
        while chip.now() < end {
            let (columns, rows) = (span(random, width), span(random, height));
            let pixels = (columns[1] - columns[0] + 1) * (rows[1] - rows[0] + 1);
            let mode = random.r#gen::<u8>() & if random.gen_ratio(1, 4) { 0xFF } else { 0xDF };
            chip.send(0x36, &[mode]);
            set_window(&mut chip, columns, rows);
            chip.command(0x2C);
            (0..pixels).for_each(|_| chip.data(random.r#gen::<u16>().into()));

            if random.gen_ratio(1, 3) {
                set_window(&mut chip, span(random, width), span(random, height));
                chip.command(0x2E);
                (0..random.gen_range(1..200)).for_each(|_| _ = chip.read());
            }
            if random.gen_ratio(1, 3) {
                let [first, last] = span(random, height);
                let area = [first, last - first + 1, height - 1 - last];
                chip.send(0x33, area.map(|lines| (lines as u16).to_be_bytes()).as_flattened());
                chip.send(0x37, &(random.gen_range(first..=last) as u16).to_be_bytes());
            }
        }
        chip.frame().unwrap();
    }
    let report = chip.finish().unwrap().report;
    assert_passes(&report);
    for check in ["wrong pixels", "wrong reads", "data lost"] {
        assert_eq!(report.check(check).unwrap().measured, Some(0.0));
    }
}

#[test]
#[ignore = "full run"]
fn sdram_with_two_banks() {
    soak(panel(40, 800, 1056, 600), two_banks());
}

#[test]
#[ignore = "full run"]
fn sdram_with_four_banks() {
    soak(panel(40, 800, 1056, 600), four_banks());
}

#[test]
#[ignore = "full run"]
fn sram_at_480_pixels() {
    soak(panel(9, 480, 525, 272), sram());
}
