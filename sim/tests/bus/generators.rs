//! The signal generators, on the GPIO pins at every pixel clock.

use dotclock::design::Spec;
use dotclock::units::Picoseconds;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::LiveChip;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::pins::{FRAME, LINE, record};
use crate::tiny::*;

const PIXELS: u8 = 1 << 3;
const LINES: u8 = 2 << 3;
const FRAMES: u8 = 3 << 3;

fn with_generators(spec: Spec) -> Spec {
    with_options(spec, |controller| controller.signal_generators = true)
}

/// Sends `commands` early in a frame, and gives the GPIO pins at each clock of the next `frames`.
fn pins_after(chip: &mut LiveChip, commands: &[(u8, Vec<u8>)], frames: usize) -> Vec<u8> {
    let deadline = chip.now() + Picoseconds::from_ms(1);
    for level in [0, 1, 0] {
        assert!(chip.bench_mut().run_while(deadline, |pins| pins.lcd_vs == level));
    }
    commands.iter().for_each(|(opcode, bytes)| chip.send(*opcode, bytes));
    let samples = record(chip, (frames + 1) * FRAME);
    let origin = samples.windows(2).position(|pair| pair[0].lcd_vs > pair[1].lcd_vs).unwrap() + 1;
    samples[origin..][..frames * FRAME].iter().map(|it| (it.gpio & it.gpio_drive) as u8).collect()
}

#[test]
fn each_unit_and_each_way_of_forcing_gives_the_waveform_of_the_manual() {
    type Wave = fn(usize, usize, usize) -> bool;
    let cases: [([u8; 7], Wave); 8] = [
        ([0, 0, 5, 0, 2, PIXELS, 8], |_, _, clock| (2..5).contains(&(clock % 9))),
        ([0, 0, 1, 0, 0, LINES, 1], |frame, line, _| (frame * 25 + line) % 2 == 0),
        ([0x80, 0, 1, 0, 0, LINES, 1], |_, line, _| line % 2 == 0),
        ([0, 0, 0, 0, 1, FRAMES, 1], |frame, _, _| frame % 2 == 1),
        ([0, 0, 9, 0, 0, 0x80 | PIXELS, 0], |_, line, clock| {
            line > 3 && line < 22 && (7..31).contains(&clock)
        }),
        ([0, 0, 9, 0, 0, 0x20 | PIXELS, 0], |_, line, _| line % 2 == 0),
        ([0, 0, 9, 0, 0, 0x40 | PIXELS, 0], |_, line, _| line % 2 == 1),
        ([0, 0, 9, 0, 0, 0, 0], |_, _, _| false),
    ];
    let mut chip = chip(&with_generators(on_sdram()));
    chip.send(0xB8, &[0x22, 0x01]);
    chip.send(0xCA, &[0x40, 0xF0]);
    for (bytes, wave) in cases {
        for (at, pins) in pins_after(&mut chip, &[(0xC4, bytes.into())], 3).into_iter().enumerate()
        {
            let expected = u8::from(wave(at / FRAME, at % FRAME / LINE, at % LINE)) << 1;
            let model = chip.model().gpio_levels_at(at as u64);
            assert_eq!([pins, model], [expected; 2], "{bytes:02X?} at clock {at}");
        }
    }
    assert_finishes(chip);
}

fn random_commands(random: &mut StdRng) -> Vec<(u8, Vec<u8>)> {
    let mut commands = Vec::new();
    for number in 0..4 {
        let most: u16 = [4, 40, 2047][random.gen_range(0..3)];
        let last = random.gen_range(0..most);
        // Mostly within the period, and counting pixels, so that the pins move.
        let [fall, rise] = [(); 2].map(|()| random.gen_range(0..=last + 1).to_be_bytes());
        let unit = [0, PIXELS, PIXELS, PIXELS, LINES, FRAMES][random.gen_range(0..6)];
        let (period, flags) = (last.to_be_bytes(), random.r#gen::<u8>() & 0xE0 | unit);
        let bytes = [&[random.r#gen()][..], &fall, &rise, &[flags | period[0], period[1]]].concat();
        if number == 0 || random.gen_ratio(2, 3) {
            commands.push((0xC0 + 2 * number, bytes));
        }
        commands.push((0xC8 + 2 * number, vec![random.r#gen(), random.r#gen()]));
    }
    let mostly_set = random.r#gen::<u8>() | random.r#gen::<u8>();
    commands.extend([(0xB8, vec![mostly_set, 1]), (0xBA, vec![random.r#gen()])]);
    commands
}

/// Returns how often the pins changed.
fn agrees_with_the_model(spec: &Spec, engine: EngineChoice, rounds: u32, frames: usize) -> usize {
    let mut chip = LiveChip::new(spec, engine).unwrap();
    let (mut random, mut changes) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..rounds {
        let commands = random_commands(&mut random);
        chip.set_gpio_inputs(random.r#gen());
        let pins = pins_after(&mut chip, &commands, frames);
        for (at, pins) in (0..).zip(&pins) {
            assert_eq!(*pins, chip.model().gpio_levels_at(at), "clock {at} of {commands:02X?}");
        }
        changes += pins.windows(2).filter(|pair| pair[0] != pair[1]).count();
        ask(&mut chip, 0xBB, 1);
    }
    assert_finishes(chip);
    changes
}

#[test]
fn random_settings_agree_with_the_model_on_every_clock() {
    for spec in [on_sram(), streaming(), locked()] {
        assert!(
            agrees_with_the_model(&with_generators(spec), EngineChoice::Compiled, 40, 5) > 5000
        );
    }
}

#[test]
fn without_generators_a_pin_that_is_given_to_them_is_low() {
    assert_eq!(agrees_with_the_model(&on_sram(), EngineChoice::Compiled, 10, 1), 0);
}

#[test]
#[ignore = "full run"]
fn the_engines_agree_on_the_generators() {
    assert!(agrees_with_the_model(&with_generators(on_sram()), EngineChoice::LockStep, 3, 1) > 0);
}
