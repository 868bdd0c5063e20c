//! Seeded random command streams. Replay holds every read and every waited-for frame to the model,
//! and every clock of the panel's pins to the programmed raster.

use dotclock::design::{BusWidth, Depth, Spec, Storage, Store};
use dotclock::memory::{HyperRam, Sram};
use dotclock::panel::Edge;
use dotclock::units::Picoseconds;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::{Handshake, LiveChip, Strobe, WriteCycle};
use dotclock_sim::replay::{self, Driver, Options};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::commands::stream;
use crate::tiny::*;

fn agrees_with_the_model(
    spec: &Spec,
    engine: EngineChoice,
    seeds: std::ops::Range<u64>,
    frames: u32,
) {
    for seed in seeds {
        let trace = stream(spec, seed, frames);
        let mut options = Options::default();
        options.run.engine = engine;
        options.handshake = Some(Handshake::Always);
        let quickest = WriteCycle::needed_period(spec.system_clock).max(ns(26));
        let period = quickest + ns([0, 0, 0, 5][seed as usize % 4]);
        let mut cycle = WriteCycle::at_clock(period, spec.system_clock);
        cycle.strobe = [Strobe::Wr, Strobe::Cs, Strobe::WrAlone][seed as usize % 3];
        options.write_cycle = Some(cycle);
        let report = replay::run(spec, Driver::Trace(&trace), options).unwrap().report;
        if !report.pass() {
            let path = format!("{}/random-{seed}.i80", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, trace.to_string()).unwrap();
            panic!("{path} fails:\n{:#?}", report.failures().collect::<Vec<_>>());
        }
    }
}

#[test]
fn sram_agrees_with_the_model() {
    agrees_with_the_model(&on_sram(), EngineChoice::Compiled, 0..6, 60);
}

#[test]
fn sdram_agrees_with_the_model() {
    agrees_with_the_model(&on_sdram(), EngineChoice::Compiled, 10..16, 60);
}

#[test]
fn hyperram_agrees_with_the_model() {
    let two_dies = on_hyperram(HyperRam::dual_die(), Depth::Sixteen);
    agrees_with_the_model(&two_dies, EngineChoice::Compiled, 50..53, 40);
    let one_die = on_hyperram(HyperRam::single_die(), Depth::TwentyFour);
    agrees_with_the_model(&one_die, EngineChoice::Compiled, 53..56, 40);
}

#[test]
fn spram_agrees_with_the_model() {
    agrees_with_the_model(&on_spram(), EngineChoice::Compiled, 60..64, 40);
}

#[test]
fn stream_agrees_with_the_model() {
    agrees_with_the_model(&streaming(), EngineChoice::Compiled, 20..24, 40);
}

#[test]
fn locked_timing_agrees_with_the_model() {
    agrees_with_the_model(&locked(), EngineChoice::Compiled, 30..34, 40);
}

/// The streams' B0 and B4 have every interface, colour order and LPSPP, the panel's or not.
#[test]
fn serial_rgb_agrees_with_the_model() {
    let mut falling = serial(on_sram(), false);
    falling.panel.timing.sample_edge = Edge::Falling;
    agrees_with_the_model(&falling, EngineChoice::Compiled, 70..73, 60);
    agrees_with_the_model(&serial(on_sram(), true), EngineChoice::Compiled, 73..76, 60);
    agrees_with_the_model(&serial(on_sdram(), false), EngineChoice::Compiled, 76..79, 60);
    agrees_with_the_model(&serial(streaming(), true), EngineChoice::Compiled, 79..81, 30);
    agrees_with_the_model(&serial(locked(), false), EngineChoice::Compiled, 81..83, 30);
}

#[test]
#[ignore = "full run"]
fn both_engines_agree_on_serial_rgb() {
    agrees_with_the_model(&serial(on_sram(), false), EngineChoice::LockStep, 42..43, 1);
}

/// The SRAM is so small that some of the streams' sizes do not fit.
#[test]
fn following_the_driver_agrees_with_the_model() {
    let small = |address_bits| Storage::Sram(Sram::ten_nanosecond(address_bits));
    for (first, store, depth) in [
        (90, small(10), Depth::Sixteen),
        (92, small(12), Depth::TwentyFour),
        (94, four_banks().into(), Depth::Sixteen),
        (96, Storage::HyperRam(HyperRam::dual_die()), Depth::Sixteen),
    ] {
        agrees_with_the_model(
            &following(store, depth),
            EngineChoice::Compiled,
            first..first + 2,
            30,
        );
    }
}

#[test]
fn both_engines_agree_on_every_clock() {
    agrees_with_the_model(&on_sram(), EngineChoice::LockStep, 40..41, 3);
}

/// The command streams seldom queue more than a few writes, so the queue's top bits never move.
fn engines_agree_while_the_queue_fills_and_drains(store: Store) {
    let spec = controller(tiny_panel(24), BusWidth::TwentyFour, store, Depth::TwentyFour);
    let mut chip = LiveChip::new(&spec, EngineChoice::LockStep).unwrap();
    let mut random = StdRng::seed_from_u64(50);
    chip.command(0x29);
    chip.set_write_cycle(WriteCycle::FASTEST);
    let (mut writes, mut writes_when_full) = (0, 0);
    while writes_when_full < 200 {
        assert!(writes < 10_000, "the queue does not fill");
        if writes % (WIDTH * HEIGHT) == 0 {
            start_picture(&mut chip, WIDTH, HEIGHT);
        }
        chip.data(random.gen_range(0..1 << 24));
        writes += 1;
        writes_when_full += u32::from(chip.outputs().i80_ready == 0);
    }
    chip.wait(Picoseconds::from_us(80));
    let report = chip.finish().unwrap().report;
    let agreement = report.checks.iter().find(|check| check.name == "engines agree").unwrap();
    assert!(!agreement.failed(), "{agreement}");
}

#[test]
fn the_engines_agree_under_a_flood_on_sram() {
    engines_agree_while_the_queue_fills_and_drains(Store::sram_for(&tiny_panel(24)));
}

#[test]
#[ignore = "full run"]
fn the_engines_agree_under_a_flood_on_sdram() {
    engines_agree_while_the_queue_fills_and_drains(two_banks());
}

#[test]
#[ignore = "full run"]
fn both_engines_agree_on_every_clock_with_dynamic_ram() {
    for spec in [on_sdram(), on_hyperram(HyperRam::single_die(), Depth::Sixteen)] {
        agrees_with_the_model(&spec, EngineChoice::LockStep, 41..42, 5);
    }
}

#[test]
#[ignore = "full run"]
fn both_engines_agree_on_every_clock_with_the_other_stores() {
    for spec in [on_sram(), on_spram(), streaming()] {
        agrees_with_the_model(&spec, EngineChoice::LockStep, 41..42, 5);
    }
}

#[test]
#[ignore = "full run"]
fn every_store_and_depth_agrees_with_the_model_at_length() {
    let shallow = with_options(on_sram(), |controller| controller.depth = Depth::Sixteen);
    let deep = controller(tiny_panel(24), BusWidth::TwentyFour, four_banks(), Depth::TwentyFour);
    let deep_stream = controller(tiny_panel(24), BusWidth::Eight, Store::Stream, Depth::TwentyFour);
    for (first, spec) in
        (100..).step_by(100).zip([on_sram(), shallow, on_sdram(), deep, streaming(), deep_stream])
    {
        agrees_with_the_model(&spec, EngineChoice::Compiled, first..first + 12, 100);
    }
}
