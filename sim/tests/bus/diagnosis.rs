//! Each warning is given where it is due, and nowhere else.

use dotclock::design::{BusWidth, Spec};
use dotclock::panel::{Mode, Panel};
use dotclock_sim::diagnosis::{Findings, Mistake, decode, diagnose};
use dotclock_sim::trace::{Place, Trace};

use crate::tiny::{built_in, on_sram, streaming, trace, with_options};

/// Six lines that light the panel and open a window of 3x2 on an 8-bit bus.
const LIT: &str =
    "reset|cmd F0 00|cmd 29|cmd BE 08 FF 01 00 00 00|cmd 2A 00 00 00 02|cmd 2B 00 00 00 01";

pub fn findings(spec: &Spec, after_lit: &str) -> Findings {
    diagnose(spec, &trace(&format!("{LIT}|{after_lit}"))).unwrap()
}

/// The mistakes, each with its line counted from the first after `LIT`.
pub fn mistakes(spec: &Spec, after_lit: &str) -> Vec<(Mistake, usize)> {
    let line = |place| if let Place::Line(line) = place { line - 6 } else { 0 };
    findings(spec, after_lit).warnings.iter().map(|w| (w.mistake, line(w.place))).collect()
}

fn vga() -> Spec {
    built_in("mi0560ft", BusWidth::Eight)
}

#[test]
fn our_own_start_up_gets_no_warning_on_any_panel() {
    for panel in Panel::builtins() {
        for bus in [BusWidth::Eight, BusWidth::Sixteen, BusWidth::TwentyFour] {
            let init = Trace::init(&panel, bus).unwrap();
            assert_eq!(diagnose(&built_in(&panel.name, bus), &init).unwrap().warnings, []);
        }
    }
}

#[test]
fn what_correct_drivers_do_gets_no_warning() {
    for text in [
        "cmd 2C|fill 6 FF 00 00",
        "cmd 2C|data FF 00 00|cmd 00|cmd 3C|fill 5 FF 00 00",
        "cmd 2C|cmd 2E|read 3|cmd 2C",
        "cmd 2B 00 00 03 1F|cmd 2C",
        "cmd 2A 00 00 FF FF|cmd 2C|data FF 00 00",
        "cmd 3A 55|cmd E0 01 03|cmd BC 40 80 40 01|cmd D0 0D",
        "cmd EF|read 4|cmd A1|read 2",
        "cmd 28|cmd BE 08 00 00 00 00 00",
        "cmd 2B 01 E0 01 E1|cmd 2C|fill 6 FF 00 00|cmd 33 00 00 01 E0 00 00|cmd 37 01 E0",
    ] {
        assert_eq!(mistakes(&vga(), text), [], "{text}");
    }
    let odd_packed = trace(&format!("bus 16|{LIT}|cmd F0 02|cmd 2C|data FFFF FF00"));
    assert_eq!(diagnose(&on_sram(), &odd_packed).unwrap().warnings, []);
    let probed = trace(&format!("cmd B0 00 00|{LIT}"));
    assert_eq!(diagnose(&vga(), &probed).unwrap().warnings, []);
}

#[test]
fn each_mistake_is_named_with_its_line_and_its_cure() {
    use Mistake::*;
    for (text, mistake, line, cure) in [
        ("cmd B0 04 00 02 7E 01 DF 00", WrongSize, 1, "cmd B0 04 20 02 7F 01 DF 00"),
        ("cmd B0 24 00 02 7F 01 DF 00", WrongColourBits, 1, "send 04"),
        ("cmd B0 04 40 02 7F 01 DF 00", SerialRgb, 1, "00 or 20"),
        (
            "cmd B4 05 7D 00 90 09 00 00 00",
            TimingOutsideLimits,
            1,
            "cmd B4 03 1F 00 90 09 00 00 00",
        ),
        ("cmd B6 01 E4 00 02 01 00 00", TimingOutsideLimits, 1, "cmd B6 02 0C 00 0D 01 00 00"),
        ("cmd B4 03 1F 00 A1 09 00 00 00", TimingOutsideLimits, 1, "--lock-timing"),
        ("cmd F0 03|cmd 2C|data F8 00", FormatDoesNotFitBus, 1, "cmd F0 00"),
        ("cmd F0 07|cmd 2C|data F8", FormatDoesNotFitBus, 1, "cmd F0 00"),
        ("cmd 2C|fill 6 F8 00", TwoBytesAPixel, 2, "three bytes a pixel"),
        ("cmd 2C|data FF 00 00|data FF|cmd 00", EndsMidPixel, 3, "three writes a pixel"),
        ("cmd 2C|fill 6 FF 00 00|cmd 3C|data FF 00 00", OverrunsWindow, 4, "at most 6 pixels"),
        ("cmd 2A 00 03 00 02|cmd 2C|data FF 00 00", EmptyWindow, 3, "lower number first"),
        ("cmd 2A 02 7F 02 80|cmd 2C|data FF 00 00|data FF 00 00", OffScreen, 4, "2A within"),
        ("cmd 2B 01 E0 01 E0|cmd 2C|data FF 00 00", OffScreen, 3, "2B within"),
        ("cmd 01|cmd BE 08 FF 01 00 00 00", DisplayOff, 2, "cmd 29"),
        ("cmd 01|cmd 29", BacklightOff, 2, "--backlight on"),
        ("cmd 01|cmd BE 08 FF 00 00 00 00|cmd 11", BacklightOff, 2, "enable bit"),
        ("cmd BE 05 FF 01 00 00 00", PwmOutsideRange, 1, "send 08 as"),
        ("cmd BE 12 FF 01 00 00 00", PwmOutsideRange, 1, "send 08 as"),
        ("cmd B8 44 01", PartLeftOut, 1, "--signal-generators"),
        ("cmd B2 0C 0C", UnknownCommand, 1, "SSD1963"),
        ("cmd 99", UnknownCommand, 1, "SSD1963"),
        ("cmd 2A 00 00 00", TooFewParameters, 1, "send them all"),
        ("cmd 29|data FF", TooManyParameters, 1, "2C"),
    ] {
        assert_eq!(mistakes(&vga(), text), [(mistake, line)], "{text}");
        let warning = findings(&vga(), text).warnings[0].to_string();
        assert!(warning.starts_with(&format!("line {}: ", line + 6)), "{warning}");
        assert!(warning.contains(cure), "{warning}");
    }
}

#[test]
fn a_part_is_missed_only_if_the_build_leaves_it_out_and_the_driver_uses_it() {
    let swapped = with_options(vga(), |controller| {
        (controller.post_processing, controller.signal_generators) = (false, true);
    });
    assert_eq!(mistakes(&swapped, "cmd BC 34 77 48 01"), [(Mistake::PartLeftOut, 1)]);
    assert_eq!(mistakes(&swapped, "cmd BC 40 80 40 01|cmd B8 44 01"), []);
    assert_eq!(mistakes(&vga(), "cmd BC 34 77 48 01|cmd B8 F0 01"), []);
}

#[test]
fn a_value_on_a_limit_gets_no_warning() {
    for text in [
        "cmd B4 05 7C 00 90 09 00 00 00",
        "cmd B6 01 E5 00 02 01 00 00",
        "cmd BE 06 FF 01 00 00 00",
        "cmd BE 11 FF 01 00 00 00",
        "cmd 2A 02 7F 02 7F|cmd 2B 01 DF 01 DF|cmd 2C|data FF 00 00",
    ] {
        assert_eq!(mistakes(&vga(), text), [], "{text}");
    }
}

#[test]
fn the_pictures_distance_from_sync_matters_only_in_sync_mode() {
    let (one_clock_late, mut spec) = ("cmd B4 03 1F 00 91 09 00 00 00", vga());
    assert_eq!(mistakes(&spec, one_clock_late), []);
    spec.mode = Mode::Sync;
    assert_eq!(mistakes(&spec, one_clock_late), [(Mistake::TimingOutsideLimits, 1)]);
}

#[test]
fn the_build_options_answer_their_warnings() {
    let spec = with_options(vga(), |it| (it.lock_timing, it.backlight_on) = (true, true));
    assert_eq!(mistakes(&spec, "cmd 01|cmd 29|cmd B4 05 7D 00 90 09 00 00 00"), []);
}

#[test]
fn the_stream_store_warns_of_what_needs_memory() {
    for (text, line) in
        [("cmd 2C|data FF 00 00", 2), ("cmd 2E|read 3", 1), ("cmd 37 00 01", 1), ("cmd 36 20", 1)]
    {
        assert_eq!(mistakes(&streaming(), text), [(Mistake::NeedsMemory, line)], "{text}");
    }
}

#[test]
fn a_repeated_mistake_is_told_once() {
    let warnings = findings(&vga(), &"cmd 2C|fill 9 FF 00 00|".repeat(50)).warnings;
    assert_eq!(warnings.len(), 1);
    assert!(warnings[0].to_string().contains("and 49 more times"), "{}", warnings[0]);
}

#[test]
fn a_trace_is_decoded_in_words_and_units() {
    let listing = decode(&trace(
        "bus 16|reset|cmd E2 23 02 54|cmd E0 03|delay 5ms|cmd E6 01 1F FF|cmd 36 28|cmd F0 03
         cmd 2A 00 0A 00 19|cmd 2C|fill 16 F800|cmd B8 07|cmd A1|read 5|cmd 99 01|cmd BC 30 77 48 01",
    ));
    for words in [
        "line 3     E2 set_pll_mn",
        "PLL = VCO / 3 = 120.000 MHz",
        "line 5     delay 5ms",
        "= 8.438 MHz",
        "columns filled one by one; red and blue swapped",
        "RGB565 on 16 lines, one write a pixel",
        "last column 25",
        "16 pixels in 16 writes, to the window of 16x1 at (10, 0)",
        "only 1 of 2 parameters",
        "contrast = 48 / 64 = 0.75",
        "brightness = 119 - 128 = -9",
        "5 reads, answered 01 57 61 01 FF",
        "99 not an SSD1963 command",
    ] {
        assert!(listing.contains(words), "no `{words}` in\n{listing}");
    }
}
