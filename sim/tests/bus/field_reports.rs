//! What has gone wrong for people who use the real chip, each with the public thread that tells of it.

use dotclock::design::BusWidth;
use dotclock::units::Picoseconds;
use dotclock_sim::diagnosis::{Mistake, diagnose};
use dotclock_sim::i80::{Handshake, Strobe, WriteCycle};
use dotclock_sim::trace::{Item, Trace};

use crate::capture::Analyser;
use crate::diagnosis::{findings, mistakes};
use crate::tiny::*;

const WINDOW_3X2: &str = "cmd 29|cmd 2A 00 04 00 06|cmd 2B 00 01 00 02";

/// <https://github.com/lovyan03/LovyanGFX/issues/583>
#[test]
fn a_default_size_and_writes_without_chip_select_are_reported() {
    let mut bus = Analyser::new([50, 50, 20]);
    bus.send(true, &[0xB0, 0x20, 0, 0x03, 0x5F, 0x01, 0xDF, 0]).send(false, &[0xBE, 6, 0xFF, 1]);
    let warnings = diagnose(&built_in("mi0560ft", BusWidth::Eight), &bus.trace()).unwrap().warnings;
    let told =
        |mistake| &warnings.iter().find(|warning| warning.mistake == mistake).unwrap().problem;
    assert_eq!(told(Mistake::WrongSize), "B0 sets a size of 864x480, but the panel is 640x480");
    assert!(told(Mistake::NotSelected).ends_with("ignores 4 writes"));
}

/// <https://github.com/lovyan03/LovyanGFX/issues/196>
#[test]
fn the_raster_keeps_its_periods_under_unbroken_writes() {
    for spec in [on_sram(), on_sdram()] {
        let mut chip = chip(&spec);
        chip.set_write_cycle(WriteCycle::FASTEST);
        chip.set_handshake(Handshake::Always);
        chip.send(0xF0, &[3]);
        chip.command(0x29);
        while chip.now() < Picoseconds::from_ms(10) {
            start_picture(&mut chip, WIDTH, HEIGHT);
            (0..WIDTH * HEIGHT).for_each(|pixel| chip.data(pixel * 151));
        }
        let report = chip.finish().unwrap().report;
        assert_passes(&report);
        assert!(report.check("whole frames").unwrap().measured > Some(100.0));
        for (name, period) in [("H total", 36.0), ("V total", 25.0)] {
            let check = report.check(name).unwrap();
            assert_eq!((check.measured, check.spread), (Some(period), None));
        }
    }
}

/// <https://github.com/Bodmer/TFT_eSPI/issues/1401>
#[test]
fn the_summary_has_the_clocks_the_refresh_rate_and_the_display() {
    let spec = built_in("mi0560ft", BusWidth::Eight);
    let state = diagnose(&spec, &trace("cmd E2 1E 02 54|cmd E0 03|cmd E6 03 FF FF")).unwrap().state;
    for line in [
        "PLL           103.333 MHz asked for from a 10 MHz crystal",
        "Pixel clock   25.833 MHz asked for, 25.1",
        "Raster        640x480 in 800x525",
        "Refresh rate  59.9",
        "Display       off",
    ] {
        assert!(state.to_string().contains(line), "no `{line}` in\n{state}");
    }
}

/// <https://github.com/Bodmer/TFT_eSPI/issues/3458>
#[test]
fn a_sprite_of_two_bytes_a_pixel_is_reported() {
    use Mistake::{EndsMidPixel, TwoBytesAPixel};
    assert_eq!(mistakes(&locked(), "cmd 2C|fill 6 F8 00"), [(TwoBytesAPixel, 2)]);
    let four_by_two = "cmd 2A 00 00 00 03|cmd 2C|fill 8 F8 00";
    assert_eq!(mistakes(&locked(), four_by_two), [(TwoBytesAPixel, 3), (EndsMidPixel, 3)]);
}

/// <https://community.ugfx.io/topic/580-ugfx-ssd1963-8-bit-interface-16bbp565-issue>
#[test]
fn rgb565_on_an_8_bit_bus_is_flagged_and_3a_changes_nothing() {
    assert_eq!(
        mistakes(&locked(), "cmd F0 03|cmd 2C|data F8 00"),
        [(Mistake::FormatDoesNotFitBus, 1)]
    );
    for format in ["50", "55"] {
        let text = format!("cmd F0 00|cmd 3A {format}|{WINDOW_3X2}|cmd 2C|data FF 00 00 00 00 FF");
        let frame = replayed(&locked(), &text).frame.unwrap();
        assert_eq!([4, 5, 6].map(|x| frame.pixel(x, 1)), [0xFF_0000, 0x00_00FF, 0]);
    }
}

/// <https://github.com/prenticedavid/MCUFRIEND_kbv/issues/251>
#[test]
fn every_address_mode_puts_each_pixel_where_the_datasheet_does() {
    // Where pixels 1 to 6 land in a window of 3x2, by bits 7 to 5.
    const WALKS: [[[u32; 3]; 2]; 8] = [
        [[1, 2, 3], [4, 5, 6]],
        [[1, 3, 5], [2, 4, 6]],
        [[3, 2, 1], [6, 5, 4]],
        [[5, 3, 1], [6, 4, 2]],
        [[4, 5, 6], [1, 2, 3]],
        [[2, 4, 6], [1, 3, 5]],
        [[6, 5, 4], [3, 2, 1]],
        [[6, 4, 2], [5, 3, 1]],
    ];
    let mut chip = chip(&on_sram());
    chip.command(0x29);
    chip.send(0x2A, &[0, 4, 0, 6]);
    chip.send(0x2B, &[0, 1, 0, 2]);
    for mode in (0..=u8::MAX).filter(|mode| mode & 0x08 == 0) {
        chip.send(0x36, &[mode]);
        chip.send(0x2C, &[1, 2, 3, 4, 5, 6]);
        let frame = chip.frame().unwrap();
        let seen = [1, 2].map(|row| {
            let y = if mode & 1 == 0 { row } else { HEIGHT - 1 - row };
            [4, 5, 6].map(|column| {
                frame.pixel(if mode & 2 == 0 { column } else { WIDTH - 1 - column }, y)
            })
        });
        assert_eq!(seen, WALKS[usize::from(mode >> 5)], "36 = {mode:02X}");
    }
    assert_finishes(chip);
}

/// <https://github.com/prenticedavid/MCUFRIEND_kbv/issues/106>
#[test]
fn the_id_needs_no_dummy_read_on_an_8_bit_bus() {
    let probe =
        "cmd 00|cmd EF|expect 00 00|cmd 00|cmd A1|expect 01 57|cmd 00|cmd A1|expect 01 57 61 01";
    let report = replayed(&locked(), probe).report;
    assert_passes(&report);
    assert_eq!(report.check("unmet expectations").unwrap().measured, Some(0.0));
}

/// <https://github.com/prenticedavid/MCUFRIEND_kbv/issues/149>
#[test]
fn colour_order_and_backlight_duty_are_stated_and_true() {
    let text = format!(
        "bus 24|cmd BE 06 40 01|{WINDOW_3X2}|cmd 2C|data 112233|cmd 36 08|cmd 2E|expect 112233"
    );
    let outcome = replayed(&on_sram(), &text);
    assert_passes(&outcome.report);
    assert_eq!(outcome.frame.unwrap().pixel(4, 1), 0x33_2211);
    let state = outcome.state.to_string();
    assert!(
        state.contains("Colour order  BGR") && state.contains("on, 25 % duty at 262 Hz"),
        "{state}"
    );
    assert_eq!(findings(&on_sram(), "").state.colour_order, "RGB");
}

/// <https://github.com/lvgl/lvgl/issues/837>
#[test]
fn one_pixel_too_many_is_reported_and_lands_nowhere() {
    let outcome =
        replayed(&on_sram(), &format!("bus 24|{WINDOW_3X2}|cmd 2C|fill 6 00FF00|data FF0000"));
    let overrun = "test.i80, line 7: the write overruns its window of 3x2";
    assert!(outcome.report.warnings.iter().any(|warning| warning.starts_with(overrun)));
    let frame = outcome.frame.unwrap();
    assert_eq!(
        Vec::from_iter(frame.pixels().iter().copied().filter(|&pixel| pixel != 0)),
        [0x00_FF00; 6]
    );
}

/// <https://www.thebackshed.com/forum/ViewTopic.php?FID=16&TID=9745>. The `sweep` tests find the limits.
#[test]
fn a_strobe_of_one_instruction_at_120_mhz_is_enough_without_the_filter() {
    for spec in [on_sram(), on_sdram()] {
        let spec = with_options(spec, |controller| controller.strobe_filter = false);
        let (mut chip, mut cycle) = (chip(&spec), WriteCycle::default());
        (cycle.low, cycle.high) = (Picoseconds(8_333), Picoseconds(25_000));
        chip.set_write_cycle(cycle);
        for byte in 0..=u8::MAX {
            chip.send(0xBC, &[byte, !byte]);
            assert_eq!(ask(&mut chip, 0xBD, 2), [byte, !byte].map(u32::from));
        }
    }
}

/// <https://community.nxp.com/thread/419632>
#[test]
fn the_pll_reads_back_whichever_line_ends_the_write() {
    let mut chip = chip(&on_sram());
    for (multiplier, strobe) in [(0x1D, Strobe::Cs), (0x1E, Strobe::Both), (0x23, Strobe::Wr)] {
        let mut cycle = WriteCycle::FASTEST;
        cycle.strobe = strobe;
        chip.set_write_cycle(cycle);
        chip.send(0xE2, &[multiplier, 0x22, 0x04]);
        assert_eq!(ask(&mut chip, 0xE3, 3), [multiplier.into(), 0x22, 0x04], "{strobe:?}");
    }
}

/// <https://community.ugfx.io/topic/913-ssd1963-wrong-colors>
#[test]
fn each_of_16_lines_lights_its_own_bit_and_the_crystal_is_a_setting() {
    let ones: String = (0..16).rev().map(|line| format!(" {:X}", 1 << line)).collect();
    let text = format!(
        "bus 16|ref 20MHz|cmd E2 11 02 54|cmd F0 03|cmd 29|cmd 2A 00 00 00 0F|cmd 2C{ones}"
    );
    let outcome = replayed(&on_sram(), &text);
    let bits = [23, 22, 21, 20, 19, 15, 14, 13, 12, 11, 10, 7, 6, 5, 4, 3].map(|bit| 1 << bit);
    let frame = outcome.frame.unwrap();
    assert_eq!(Vec::from_iter(frame.pixels()[..16].iter().map(|pixel| pixel & 0xF8_FCF8)), bits);
    assert_eq!(outcome.state.pll_hz, 120_000_000);
}

/// <https://www.eevblog.com/forum/beginners/tft-help/>
#[test]
fn porches_become_register_bytes_that_read_back() {
    let mut panel = tiny_panel(24);
    (panel.timing.h.back, panel.timing.v.sync) = (9, 4);
    let init = Trace::init(&panel, BusWidth::Eight).unwrap();
    assert!(
        init.steps()
            .iter()
            .any(|step| step.item == Item::Command(0xB4, vec![0, 40, 0, 12, 2, 0, 0, 0]))
    );
    let text =
        format!("{init}cmd B5|expect 00 28 00 0C 02 00 00 00|cmd B7|expect 00 1A 00 06 03 00 00");
    let report = replayed(&on_sram(), &text).report;
    assert_passes(&report);
    let measured = ["H back porch", "V sync"].map(|name| report.check(name).unwrap().measured);
    assert_eq!(measured, [Some(9.0), Some(4.0)]);
}
