use std::convert::Infallible;
use std::iter::{repeat, repeat_n};

use dotclock_host::format::{Bus8, Bus16, Bus16Packed, Format};
use dotclock_host::{Error, Rotation, wait_for_blanking};
use embedded_graphics::pixelcolor::Rgb565;
use embedded_graphics::prelude::*;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin};

use crate::recorder::{Recorder, display, small};

#[test]
fn a_frame_pauses_while_ready_is_low() {
    let (mut display, mut recorder) = display(Bus16, small(7, 2));
    recorder.will_read(&[true, true, false, false]);
    display.stream_frame(&mut recorder.clone(), &mut recorder, repeat(Rgb565::BLUE)).unwrap();
    let burst = " 001F".repeat(12);
    assert_eq!(
        recorder.take(),
        format!(
            "high | 2A 00 00 00 06 | 2B 00 00 00 01 | 2C | high{burst} \
             | low | 0.5us | low | 0.5us | high 001F 001F"
        )
    );
}

#[test]
fn no_format_sends_more_than_ready_has_room_for() {
    fn writes_between_polls<F: Format>(format: F) -> Vec<usize> {
        let (mut display, mut recorder) = display(format, small(5, 5));
        display.stream_frame(&mut recorder.clone(), &mut recorder, repeat(F::Color::RED)).unwrap();
        let log = recorder.take().replace('|', "");
        log.split("high").skip(1).map(|writes| writes.split_whitespace().count()).collect()
    }
    assert_eq!(writes_between_polls(Bus8), [11, 12, 12, 12, 12, 12, 12, 3]);
    assert_eq!(writes_between_polls(Bus16), [11, 12, 12, 1]);
    assert_eq!(writes_between_polls(Bus16Packed), [11, 12, 12, 12, 2]);
}

#[test]
fn a_short_or_rotated_frame_is_an_error() {
    let (mut display, mut recorder) = display(Bus16, small(7, 2));
    let mut ready = recorder.clone();
    let short = display.stream_frame(&mut ready, &mut recorder, repeat_n(Rgb565::RED, 13));
    assert!(matches!(short, Err(Error::ShortFrame)));

    display.set_rotation(Rotation::Deg90).unwrap();
    let rotated = display.stream_frame(&mut ready, &mut recorder, repeat(Rgb565::RED));
    assert!(matches!(rotated, Err(Error::OutOfRange(_))));
}

#[test]
fn blanking_that_has_already_begun_is_let_pass() {
    let mut recorder = Recorder::default();
    recorder.will_read(&[true, false, false]);
    wait_for_blanking(&mut recorder.clone(), &mut recorder).unwrap();
    assert_eq!(recorder.take(), "high | 0.5us | low | low | 0.5us | high");
}

#[test]
fn a_stuck_pin_times_out_after_a_second() {
    struct Stuck;
    impl ErrorType for Stuck {
        type Error = Infallible;
    }
    impl InputPin for Stuck {
        fn is_high(&mut self) -> Result<bool, Infallible> {
            Ok(false)
        }
        fn is_low(&mut self) -> Result<bool, Infallible> {
            Ok(true)
        }
    }
    struct Waited(u32);
    impl DelayNs for Waited {
        fn delay_ns(&mut self, ns: u32) {
            self.0 += ns;
        }
    }

    let (mut display, recorder) = display(Bus16, small(7, 2));
    let mut waited = Waited(0);
    let result = display.stream_frame(&mut Stuck, &mut waited, repeat(Rgb565::RED));
    assert!(matches!(result, Err(Error::Timeout("READY"))));
    assert_eq!((waited.0, recorder.take().as_str()), (1_000_000_000, ""));
}
