use dotclock_host::format::{Bus8, Bus16, Bus16Packed};
use dotclock_host::{Error, Rotation};
use embedded_graphics::pixelcolor::raw::RawU16;
use embedded_graphics::pixelcolor::{Rgb565, Rgb888};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use crate::recorder::{HDA570C_G, display};

fn area(x: i32, y: i32, width: u32, height: u32) -> Rectangle {
    Rectangle::new(Point::new(x, y), Size::new(width, height))
}

fn raw(word: u16) -> Rgb565 {
    RawU16::new(word).into()
}

#[test]
fn each_format_puts_the_channels_on_the_data_sheets_lanes() {
    let window = "2A 01 00 01 02 | 2B 00 07 00 07 | 2C";
    let colors = [Rgb888::new(1, 2, 3), Rgb888::new(4, 5, 6), Rgb888::new(7, 8, 9)];

    let (mut eight, recorder) = display(Bus8, HDA570C_G);
    eight.fill_contiguous(&area(256, 7, 3, 1), colors).unwrap();
    assert_eq!(recorder.take(), format!("{window} 01 02 03 04 05 06 07 08 09"));

    let (mut packed, recorder) = display(Bus16Packed, HDA570C_G);
    packed.fill_contiguous(&area(256, 7, 3, 1), colors).unwrap();
    assert_eq!(recorder.take(), format!("{window} 0102 0304 0506 0708 0900"));

    let (mut sixteen, recorder) = display(Bus16, HDA570C_G);
    sixteen
        .fill_contiguous(&area(256, 7, 3, 1), [Rgb565::RED, Rgb565::GREEN, Rgb565::BLUE])
        .unwrap();
    assert_eq!(recorder.take(), format!("{window} F800 07E0 001F"));
}

#[test]
fn a_fill_is_one_window_and_one_write_a_pixel() {
    let (mut display, recorder) = display(Bus16, HDA570C_G);
    display.clear(Rgb565::BLUE).unwrap();
    let pixels = " 001F".repeat(320 * 240);
    assert!(recorder.take() == format!("2A 00 00 01 3F | 2B 00 00 00 EF | 2C{pixels}"));
}

#[test]
fn nothing_off_screen_is_sent() {
    let (mut display, recorder) = display(Bus16, HDA570C_G);
    display.fill_solid(&area(320, 0, 5, 5), raw(1)).unwrap();
    display.fill_solid(&area(5, 5, 0, 5), raw(1)).unwrap();
    display.fill_contiguous(&area(-9, -9, 9, 9), (0..).map(raw)).unwrap();
    display.draw_iter([(-1, 0), (0, 240)].map(|at| Pixel(at.into(), raw(1)))).unwrap();
    assert_eq!(recorder.take(), "");

    display.fill_solid(&area(319, 238, 9, 9), raw(1)).unwrap();
    assert_eq!(recorder.take(), "2A 01 3F 01 3F | 2B 00 EE 00 EF | 2C 0001 0001");
    display.fill_contiguous(&area(-1, -1, 3, 3), (0..).map(raw)).unwrap();
    assert_eq!(recorder.take(), "2A 00 00 00 01 | 2B 00 00 00 01 | 2C 0004 0005 0007 0008");
}

#[test]
fn neighbours_share_a_window_and_an_unchanged_axis_is_not_sent() {
    let (mut display, recorder) = display(Bus16, HDA570C_G);
    let points = [(4, 2), (5, 2), (6, 2), (9, 2), (9, 3), (319, 3), (320, 3), (0, 4)];
    display.draw_iter(points.into_iter().zip(1..).map(|(at, n)| Pixel(at.into(), raw(n)))).unwrap();
    assert_eq!(
        recorder.take(),
        "2A 00 04 01 3F | 2B 00 02 00 02 | 2C 0001 0002 0003 | 2A 00 09 01 3F | 2C 0004 \
         | 2B 00 03 00 03 | 2C 0005 | 2A 01 3F 01 3F | 2C 0006 \
         | 2A 00 00 01 3F | 2B 00 04 00 04 | 2C 0008"
    );
}

#[test]
fn a_rotation_turns_the_window_and_the_walk() {
    for (rotation, size, sent) in [
        (Rotation::Deg0, (320, 240), "36 00 | 2A 00 01 00 02 | 2B 00 05 00 05"),
        (Rotation::Deg90, (240, 320), "36 60 | 2A 01 3A 01 3A | 2B 00 01 00 02"),
        (Rotation::Deg180, (320, 240), "36 C0 | 2A 01 3D 01 3E | 2B 00 EA 00 EA"),
        (Rotation::Deg270, (240, 320), "36 A0 | 2A 00 05 00 05 | 2B 00 ED 00 EE"),
    ] {
        let (mut display, recorder) = display(Bus16, HDA570C_G);
        display.set_rotation(rotation).unwrap();
        display.fill_solid(&area(1, 5, 2, 1), raw(1)).unwrap();
        assert_eq!(display.size(), size.into());
        assert_eq!(recorder.take(), format!("{sent} | 2C 0001 0001"));
    }
}

#[test]
fn a_window_that_may_have_changed_is_sent_again() {
    let (mut display, recorder) = display(Bus16, HDA570C_G);
    let dot = area(1, 2, 1, 1);
    display.fill_solid(&dot, raw(1)).unwrap();

    recorder.fail_after(1);
    assert!(matches!(display.fill_solid(&area(7, 2, 1, 1), raw(1)), Err(Error::Bus(_))));
    recorder.take();
    display.fill_solid(&dot, raw(1)).unwrap();
    assert_eq!(recorder.take(), "2A 00 01 00 01 | 2C 0001");

    display.command(0x01, &[]).unwrap();
    display.fill_solid(&dot, raw(1)).unwrap();
    assert_eq!(recorder.take(), "01 | 2A 00 01 00 01 | 2B 00 02 00 02 | 2C 0001");
}
