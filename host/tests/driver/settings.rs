use dotclock_host::format::{Bus8, Bus16, Bus16Packed};
use dotclock_host::{Axis, Error, Panel, Rotation, Ssd1963, TearingEffect};

use crate::recorder::{HDA570C_G, Recorder, display};

/// The parameters of the first `opcode` that `init` sends.
fn parameters(panel: Panel, opcode: &str) -> Vec<u64> {
    let (mut display, mut recorder) = display(Bus8, panel);
    display.init(&mut recorder).unwrap();
    let log = recorder.take();
    let bytes = log.split(" | ").find_map(|command| command.strip_prefix(opcode)).unwrap();
    bytes.split_whitespace().map(|byte| u64::from_str_radix(byte, 16).unwrap()).collect()
}

fn changed(change: impl FnOnce(&mut Panel)) -> Panel {
    let mut panel = HDA570C_G;
    change(&mut panel);
    panel
}

#[test]
fn init_follows_the_data_sheets_order_and_waits() {
    let (mut display, mut recorder) = display(Bus8, HDA570C_G);
    display.init(&mut recorder).unwrap();
    // 10 MHz x 33 / 3 = 110 MHz, and 6.4 / 110 x 2^20 = 61008 = EE4F + 1.
    assert_eq!(
        recorder.take(),
        "E0 00 | E2 20 22 04 | E0 01 | 100us | E0 03 | 01 | 5000us | E6 00 EE 4F \
         | B0 24 00 01 3F 00 EF 00 | B4 01 97 00 44 1D 00 00 00 | B6 01 05 00 12 02 00 00 \
         | F0 00 | 36 00 | 29"
    );
}

#[test]
fn each_format_has_its_code() {
    let mut recorder = Recorder::default();
    Ssd1963::new(recorder.clone(), Bus16, HDA570C_G).unwrap().init(&mut recorder).unwrap();
    assert!(recorder.take().contains("| F0 03 |"));
    Ssd1963::new(recorder.clone(), Bus16Packed, HDA570C_G).unwrap().init(&mut recorder).unwrap();
    assert!(recorder.take().contains("| F0 02 |"));
}

#[test]
fn any_crystal_gives_a_rated_system_clock_and_the_pixel_clock() {
    for reference_hz in (2_500_000..=50_000_000).step_by(125_000) {
        let panel = changed(|panel| panel.reference_hz = reference_hz);
        let (pll, fpr) = (parameters(panel, "E2"), parameters(panel, "E6"));
        let oscillator = u64::from(reference_hz) * (pll[0] + 1);
        let system = oscillator / ((pll[1] & 0x1F) + 1);
        let pixel = (system * ((fpr[0] << 16 | fpr[1] << 8 | fpr[2]) + 1)) >> 20;
        assert!((250_000_001..800_000_000).contains(&oscillator), "{reference_hz}");
        assert!((105_000_000..=110_000_000).contains(&system), "{reference_hz}: {system}");
        assert!(pixel.abs_diff(6_400_000) <= 54, "{reference_hz}: {pixel}");
    }
}

#[test]
fn each_panel_option_moves_its_own_bit() {
    let flags = |change: fn(&mut Panel)| parameters(changed(change), "B0")[0];
    assert_eq!(flags(|panel| panel.vsync_active_high = true), 0x25);
    assert_eq!(flags(|panel| panel.hsync_active_high = true), 0x26);
    assert_eq!(flags(|panel| panel.samples_on_falling_edge = true), 0x20);
    assert_eq!(flags(|panel| panel.eighteen_bit = true), 0x04);
    assert_eq!(flags(|panel| (panel.eighteen_bit, panel.dither) = (true, true)), 0x14);
    assert_eq!(parameters(changed(|panel| panel.bgr = true), "36"), [0x08]);
}

#[test]
fn a_picture_may_start_inside_the_sync_pulse() {
    let panel = changed(|panel| panel.h = Axis { active: 480, front: 46, sync: 44, back: -38 });
    assert_eq!(parameters(panel, "B4"), [0x02, 0x13, 0x00, 6, 43, 0, 0, 0]);
}

#[test]
fn a_panel_is_refused_one_step_beyond_each_limit() {
    type Set = fn(&mut Panel, i32);
    let limits: [(Set, i32, i32); 8] = [
        (|panel, n| panel.h.sync = n as u16, 128, 129),
        (|panel, n| panel.v.active = n as u16, 1, 0),
        (|panel, n| panel.h.back = n as i16, -30, -31),
        (|panel, n| panel.h.front = n as u16, 1660, 1661),
        (|panel, n| panel.reference_hz = n as u32, 2_500_000, 2_499_999),
        (|panel, n| panel.reference_hz = n as u32, 50_000_000, 50_000_001),
        (|panel, n| panel.pixel_clock_hz = n as u32, 110_000_000, 110_000_100),
        (|panel, n| panel.pixel_clock_hz = n as u32, 100, 0),
    ];
    for (set, good, bad) in limits {
        let new = |n| Ssd1963::new(Recorder::default(), Bus8, changed(|panel| set(panel, n)));
        assert!(new(good).is_ok(), "{good}");
        assert!(matches!(new(bad), Err(Error::OutOfRange(_))), "{bad}");
    }
}

#[test]
fn the_backlight_takes_the_nearest_rate() {
    // 110 MHz / 65536 is 1678 Hz, and an eighth of that 210 Hz.
    for (hz, sent) in [(200, "07"), (1_500, "00"), (20_000, "00"), (0, "FF")] {
        let (mut display, recorder) = display(Bus8, changed(|panel| panel.backlight_hz = hz));
        display.set_backlight(0xC0).unwrap();
        assert_eq!(recorder.take(), format!("BE {sent} C0 01 00 00 00"));
    }
}

#[test]
fn scrolling_stays_inside_its_area() {
    let (mut display, mut recorder) = display(Bus8, HDA570C_G);
    display.scroll_to(241).unwrap();
    assert_eq!(recorder.take(), "33 00 00 00 F0 00 00 | 37 00 01");
    display.set_scroll_area(16, 24).unwrap();
    display.scroll_to(199).unwrap();
    display.scroll_to(200).unwrap();
    display.stop_scrolling().unwrap();
    assert_eq!(recorder.take(), "33 00 10 00 C8 00 18 | 37 00 D7 | 37 00 10 | 13");
    assert!(matches!(display.set_scroll_area(200, 40), Err(Error::OutOfRange(_))));
    assert_eq!(recorder.take(), "");

    display.init(&mut recorder).unwrap();
    display.scroll_to(0).unwrap();
    assert!(
        recorder.take().ends_with("| 33 00 00 00 F0 00 00 | 37 00 00"),
        "a reset clears the area"
    );
}

#[test]
fn the_tearing_effect_has_four_settings() {
    let (mut display, recorder) = display(Bus8, HDA570C_G);
    for (effect, sent) in [
        (TearingEffect::Off, "34"),
        (TearingEffect::Vertical, "44 00 00 | 35 00"),
        (TearingEffect::VerticalAndHorizontal, "44 00 00 | 35 01"),
        (TearingEffect::Line(239), "35 00 | 44 00 EF"),
    ] {
        display.set_tearing_effect(effect).unwrap();
        assert_eq!(recorder.take(), sent);
    }
    for line in [1, 240] {
        assert!(display.set_tearing_effect(TearingEffect::Line(line)).is_err());
    }
}

#[test]
fn modes_and_pins_use_their_commands() {
    let (mut display, mut recorder) = display(Bus8, HDA570C_G);
    for on in [true, false] {
        display.set_display_on(on).unwrap();
        display.set_inverted(on).unwrap();
        display.set_sleeping(on, &mut recorder).unwrap();
    }
    display.set_gpio(0b0111, 0b0101).unwrap();
    assert!(display.set_gpio(0x10, 0).is_err());
    assert_eq!(recorder.take(), "29 | 21 | 10 | 5000us | 28 | 20 | 11 | 5000us | BA 05 | B8 07 01");

    dotclock_host::reset(&mut recorder.clone(), &mut recorder).unwrap();
    assert_eq!(recorder.take(), "set low | 100us | set high | 5000us");
}

#[test]
fn init_keeps_the_rotation() {
    let (mut display, mut recorder) = display(Bus8, HDA570C_G);
    display.set_rotation(Rotation::Deg180).unwrap();
    display.init(&mut recorder).unwrap();
    assert!(recorder.take().ends_with("| 36 C0 | 29"));
}
