//! The backlight's pin: its rate, its duty and its fade.

use dotclock::units::Picoseconds;
use dotclock_sim::i80::LiveChip;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::tiny::*;

/// The backlight's rate in Hz and its duty in 256ths, or its level if it does not move in 4 ms.
fn backlight(chip: &mut LiveChip) -> Result<(f64, f64), u32> {
    let mut edge_to = |level| {
        let deadline = chip.now() + Picoseconds::from_ms(4);
        let bench = chip.bench_mut();
        let moved = bench.run_while(deadline, |pins| pins.lcd_backlight != level);
        if moved { Ok(bench.now().0 as f64) } else { Err(1 - level) }
    };
    // The period in progress may have been begun under the old settings.
    for level in [0, 1, 0] {
        edge_to(level)?;
    }
    let (rise, fall, next) = (edge_to(1)?, edge_to(0)?, edge_to(1)?);
    Ok((1e12 / (next - rise), 256.0 * (fall - rise) / (next - rise)))
}

#[test]
fn the_backlight_has_the_chips_rate_and_duty() {
    for spec in [on_sram(), on_sdram()] {
        let mut chip = chip(&spec);
        chip.command(0x29);
        assert_eq!(backlight(&mut chip), Err(0), "before BE");
        for (prescaler, duty) in [(0, 0x01), (0, 0xFF), (2, 0x60)] {
            chip.send(0xBE, &[prescaler, duty, 0x01]);
            let (rate, high) = backlight(&mut chip).unwrap();
            let chips = 120e6 / 65536.0 / f64::from(prescaler + 1);
            assert!((rate / chips - 1.0).abs() < 0.005, "{rate} Hz for {chips} Hz");
            assert!((high - f64::from(duty)).abs() < 0.05, "{high} for {duty}");
        }
        for off in [[0, 0x00, 0x01], [0, 0xFF, 0x00]] {
            chip.send(0xBE, &off);
            assert_eq!(backlight(&mut chip), Err(0), "{off:?}");
        }
    }
}

#[test]
fn dynamic_backlight_control_leaves_the_panel_lit() {
    let mut chip = chip(&on_sram());
    chip.send(0xBE, &[0, 0x00, 0x09, 0x80, 0x20, 0]);
    assert_eq!(backlight(&mut chip).unwrap().1.round(), 255.0);
}

#[test]
fn backlight_on_lights_it_until_the_host_takes_over() {
    let mut chip = chip(&locked());
    chip.frame().unwrap();
    assert_eq!(backlight(&mut chip), Err(1));
    chip.send(0xBE, &[0, 0x40, 0x01]);
    assert_eq!(backlight(&mut chip).unwrap().1.round(), 64.0);
    chip.reset();
    assert_eq!(backlight(&mut chip), Err(1));
}

#[test]
fn random_settings_give_the_duty_of_the_model() {
    let (mut chip, mut random) = (chip(&on_sram()), StdRng::seed_from_u64(1));
    for _ in 0..24 {
        let [duty, manual, minimum, flags, control]: [u8; 5] = random.r#gen();
        let settings = [0, duty, flags | u8::from(random.gen_ratio(7, 8)), manual, minimum, 0];
        chip.send(0xBE, &settings);
        chip.send(0xD0, &[control]);
        let duty = backlight(&mut chip).map_or(0, |(_, duty)| duty.round() as u8);
        assert_eq!((duty, None), chip.model().backlight(), "{settings:02X?}, {control:02X}");
    }
}

/// Sets the manual brightness, and returns the 256ths by which the duty moves in `time`.
fn movement(chip: &mut LiveChip, brightness: u8, prescaler: u8, time: Picoseconds) -> f64 {
    chip.send(0xBE, &[0, 0, 0x09, brightness, 0x10, prescaler]);
    let (before, began) = (backlight(chip).unwrap().1, chip.now());
    chip.wait(time);
    let after = backlight(chip).unwrap().1;
    (after - before) * time.0 as f64 / (chip.now() - began).0 as f64
}

/// The data sheet's steps come at 120 MHz / (32768 k).
fn fades_at(prescaler: u8, k: u64, steps: u64) {
    let mut chip = chip(&on_sdram());
    chip.send(0xD0, &[0x2D]);
    chip.send(0xBE, &[0, 0, 0x09, 0x80, 0x10, prescaler]);
    let step = Picoseconds(k * 273_066_667);
    for (brightness, direction) in [(0xFF, 1.0), (0x00, -1.0)] {
        let moved = movement(&mut chip, brightness, prescaler, Picoseconds(steps * step.0));
        assert!((moved - direction * steps as f64).abs() < 1.1, "{moved} for k = {k}");
        assert!(chip.model().backlight().1.unwrap().0.abs_diff(step.0) < 200);
    }
}

#[test]
fn the_fade_takes_its_steps_at_the_chips_rate() {
    for (prescaler, k) in [(1, 1), (3, 3), (5, 6)] {
        fades_at(prescaler, k, 16);
    }
}

#[test]
#[ignore = "full run"]
fn the_slower_fades_do_too() {
    for (prescaler, k) in (2..).zip([2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192]) {
        fades_at(prescaler, k, 6);
    }
}

#[test]
fn a_fade_ends_at_the_minimum_and_only_dynamic_control_fades() {
    let mut chip = chip(&on_sdram());
    let mut duty_after = |control: u8, settings: [u8; 6], milliseconds: u64| {
        chip.send(0xD0, &[control]);
        chip.send(0xBE, &settings);
        chip.wait(Picoseconds::from_ms(milliseconds));
        backlight(&mut chip).map(|(_, duty)| duty.round())
    };
    assert_eq!(duty_after(0x2D, [0, 0x30, 0x01, 0x00, 0x20, 15], 0), Ok(48.0), "the host's duty");
    assert_eq!(duty_after(0x2D, [0, 0x30, 0x09, 0x00, 0x20, 1], 8), Ok(32.0), "the minimum");
    assert_eq!(duty_after(0x0D, [0, 0x30, 0x09, 0xC0, 0x20, 15], 0), Ok(192.0), "D0 has no fade");
    assert_eq!(duty_after(0x2D, [0, 0x30, 0x08, 0xC0, 0x20, 15], 0), Err(0), "off is at once");
}
