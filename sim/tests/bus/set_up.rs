//! From register bytes to a panel, and back.

use dotclock::design::BusWidth;
use dotclock::panel::{Axis, Edge, Level, Panel, Timing};
use dotclock::units::Hertz;
use dotclock_sim::trace::Trace;
use rand::prelude::*;

use crate::tiny::{tiny_panel, trace};

const PLL_120_MHZ: &str = "cmd E2 23 02 54|cmd E0 01|cmd E0 03|cmd 01";
const SIZE_320X240: &str = "cmd B0 20 00 01 3F 00 EF 00";

fn clock(commands: &str) -> u64 {
    trace(&format!("{commands}|{SIZE_320X240}")).panel(None).unwrap().timing.clock.0
}

fn read_back(panel: &Panel) -> Panel {
    trace(&Trace::init(panel, BusWidth::Sixteen).unwrap().to_string()).panel(None).unwrap()
}

#[test]
fn a_raster_whose_picture_starts_inside_sync_has_a_negative_back_porch() {
    let panel = trace(
        "cmd E2 1E 02 54|cmd E0 01|cmd E0 03|cmd 01|cmd E6 03 FF FF|cmd B0 06 00 03 1F 01 DF 00
         cmd B4 03 A0 00 2E 30 00 0F 00|cmd B6 02 0D 00 10 10 00 08",
    )
    .panel(None)
    .unwrap();
    let expected = Timing {
        clock: Hertz(25_833_333),
        h: Axis { active: 800, front: 98, sync: 49, back: -18 },
        v: Axis { active: 480, front: 38, sync: 17, back: -9 },
        hsync_active: Level::High,
        vsync_active: Level::Low,
        de_active: Level::High,
        sample_edge: Edge::Rising,
    };
    assert_eq!((panel.name.as_str(), panel.timing, panel.bits), ("test", expected, 18));
}

#[test]
fn the_pixel_clock_follows_the_pll_and_the_crystal() {
    // The datasheet's own example.
    assert_eq!(clock("cmd E2 1D 02 04|cmd E0 03|cmd E6 00 D9 16"), 5_300_000);
    assert_eq!(clock(&format!("{PLL_120_MHZ}|cmd E6 01 1F FF")), 8_437_500);
    assert_eq!(clock("ref 25MHz|cmd E2 17 04 54|cmd E0 01 03|cmd E6 03 FF FF"), 30_000_000);
    // Without the PLL, half of the crystal.
    assert_eq!(clock("cmd E2 23 02 54|cmd E0 01"), 5_000_000);
    // M and N are not applied, or come too late, so the PLL keeps its 115 MHz.
    assert_eq!(clock("cmd E2 23 02 00|cmd E0 03|cmd E6 03 FF FF"), 28_750_000);
    assert_eq!(clock("cmd E0 03|cmd E2 23 02 54|cmd E6 03 FF FF"), 28_750_000);
    // A soft reset undoes E6 but not the PLL.
    assert_eq!(clock(&format!("cmd E6 01 1F FF|{PLL_120_MHZ}")), 60_000_000);
}

#[test]
fn a_clock_that_no_board_makes_must_be_replaced() {
    let trace = trace(&format!("cmd E0 03|cmd E6 0A 3D 70|{SIZE_320X240}"));
    let error = trace.panel(None).unwrap_err();
    assert!(error.message().contains("73.600 MHz"), "{error}");
    assert_eq!(trace.panel(Some(Hertz(6_400_000))).unwrap().timing.clock, Hertz(6_400_000));
}

#[test]
fn a_trace_with_no_usable_raster_is_refused() {
    for (text, message) in [
        ("cmd 29", "never sets the panel's size"),
        ("cmd B0 00 00", "never sets the panel's size"),
        ("cmd B0 20 00 03 1F 01 DF 00", "800 clocks of picture at 32, in a period of only 688"),
    ] {
        let error = trace(text).panel(None).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
}

#[test]
fn a_closing_reset_does_not_hide_the_set_up() {
    let panel = trace(&format!("{SIZE_320X240}|cmd 29|reset")).panel(None).unwrap();
    assert_eq!((panel.timing.h.active, panel.timing.v.active), (320, 240));
}

#[test]
fn the_start_up_has_the_datasheets_numbers_with_each_byte_explained() {
    let panel = Panel::builtin("hda570c-g").unwrap();
    let text = Trace::init(&panel, BusWidth::Eight).unwrap().to_string();
    for line in [
        "cmd E6 01 06 24",
        "cmd B0 24 20 01 3F 00 EF 00",
        "cmd B4 01 97 00 44 1D 00 00 00",
        "cmd B6 01 05 00 12 02 00 00",
        "cmd F0 00",
        "#   01 97     HT = 407: 408 clocks in all",
        "#   00 00     LPS = 0: sync starts at clock 0; back porch 38, front porch 20",
    ] {
        assert!(text.lines().any(|has| has == line), "no `{line}` in\n{text}");
    }
    let explained = text.lines().filter_map(|line| line.strip_prefix("#   "));
    let explained: Vec<_> = explained.flat_map(|line| line[..9].split_whitespace()).collect();
    let sent = text.lines().filter(|line| line.starts_with("cmd"));
    assert_eq!(explained, sent.flat_map(|line| line.split(' ').skip(2)).collect::<Vec<_>>());
}

#[test]
fn the_start_up_reads_back_to_the_same_timing() {
    let mut random = StdRng::seed_from_u64(8080);
    let random_panels = (0..300).map(|_| {
        let mut axis = || {
            let sync = random.gen_range(1..=128);
            let back = random.gen_range(-(sync as i32)..200);
            Axis {
                active: random.gen_range(128..1400),
                front: random.gen_range(0..300),
                sync,
                back,
            }
        };
        let (h, v) = (axis(), axis());
        let mut panel = tiny_panel(*[18, 24].choose(&mut random).unwrap());
        panel.timing = Timing::new(Hertz(1000 * random.gen_range(3_000..=66_000)), h, v);
        panel.timing.hsync_active = *[Level::Low, Level::High].choose(&mut random).unwrap();
        panel.timing.vsync_active = *[Level::Low, Level::High].choose(&mut random).unwrap();
        panel.timing.sample_edge = *[Edge::Rising, Edge::Falling].choose(&mut random).unwrap();
        panel
    });
    for panel in random_panels.chain(Panel::builtins()) {
        let back = read_back(&panel);
        let (clock, wanted) = (back.timing.clock, panel.timing.clock);
        // E6's step is 95 Hz.
        let tolerance = if wanted.0 % 1000 == 0 { 0 } else { 96 };
        assert!(clock.0.abs_diff(wanted.0) <= tolerance, "{clock} for {wanted}");
        assert_eq!((back.timing, back.bits), (Timing { clock, ..panel.timing }, panel.bits));
    }
}

#[test]
fn a_pulse_that_the_chip_cannot_make_leaves_the_picture_in_place() {
    for (sync, nearest) in [(0, 1), (136, 128)] {
        let mut panel = tiny_panel(24);
        panel.timing.h.sync = sync;
        let (h, wanted) = (read_back(&panel).timing.h, panel.timing.h);
        assert_eq!((h.sync, h.start(), h.total()), (nearest, wanted.start(), wanted.total()));
        let text = Trace::init(&panel, BusWidth::Eight).unwrap().to_string();
        assert!(text.contains(&format!("cannot make HS {sync} wide")), "{text}");
    }
}

#[test]
fn a_raster_beyond_the_chips_counters_is_refused() {
    let mut panel = tiny_panel(24);
    panel.timing.h.front += 2048 - panel.timing.h.total();
    assert_eq!(read_back(&panel).timing.h.total(), 2048);
    panel.timing.h.front += 1;
    assert!(Trace::init(&panel, BusWidth::Eight).unwrap_err().message().contains("2049x25"));
}
