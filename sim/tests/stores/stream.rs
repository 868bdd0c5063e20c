//! The store with no memory, and a host that is late.

use std::sync::mpsc::{self, Receiver};

use dotclock::design::{BusWidth, Depth, Spec, Store};
use dotclock::units::Picoseconds;
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::i80::{LiveChip, WriteCycle};
use dotclock_sim::rate::{Meter, Order};

use crate::*;

const WIDTH: u32 = 24;
const PIXELS: u32 = WIDTH * 18;
/// 24 lines of 32 clocks at 10 MHz.
const FRAME: Picoseconds = Picoseconds::from_ns(76_800);

/// A chip that is showing its picture, and the frames that its panel shows from now on.
fn streaming() -> (LiveChip, Receiver<Vec<u32>>) {
    let spec = controller(
        panel(10, WIDTH, 32, 18),
        BusWidth::TwentyFour,
        Store::Stream,
        Depth::TwentyFour,
    );
    let mut chip = LiveChip::new(&spec, EngineChoice::Compiled).unwrap();
    chip.set_write_cycle(WriteCycle::FASTEST);
    chip.command(0x29);
    chip.frame().unwrap();
    let (sender, frames) = mpsc::channel();
    chip.bench_mut().on_frame(move |frame| _ = sender.send(frame.pixels().to_vec()));
    (chip, frames)
}

fn picture(number: u32) -> Vec<u32> {
    (0..PIXELS).map(|pixel| colour(number * PIXELS + pixel)).collect()
}

fn send(chip: &mut LiveChip, opcode: u8, pixels: &[u32]) {
    chip.command(opcode);
    pixels.iter().for_each(|&pixel| chip.data(pixel));
}

fn wait_frames(chip: &mut LiveChip, frames: u64) {
    chip.wait(Picoseconds(FRAME.0 * frames));
}

fn not_black(frames: &Receiver<Vec<u32>>) -> Vec<Vec<u32>> {
    frames.try_iter().filter(|pixels| pixels.iter().any(|&pixel| pixel != 0)).collect()
}

#[test]
fn each_frame_is_shown_once_and_in_order_whenever_it_is_sent() {
    let (mut chip, frames) = streaming();
    for number in 0..8 {
        send(&mut chip, 0x2C, &picture(number));
        chip.wait(Picoseconds(FRAME.0 * u64::from(number) / 5));
    }
    wait_frames(&mut chip, 4);
    assert!(not_black(&frames) == (0..8).map(picture).collect::<Vec<_>>());
    assert_eq!(chip.faults(), 0);
}

#[test]
fn a_late_host_loses_the_rest_of_that_frame_and_nothing_else() {
    for sent in [5 * WIDTH, 5 * WIDTH + 7, PIXELS - 1] {
        let ((mut chip, frames), late) = (streaming(), picture(0));
        let (in_time, too_late) = late.split_at(sent as usize);
        send(&mut chip, 0x2C, in_time);
        wait_frames(&mut chip, 3);
        assert_eq!((chip.faults(), has_fault(&chip)), (2, true));
        send(&mut chip, 0x3C, too_late);
        send(&mut chip, 0x2C, &picture(1));
        wait_frames(&mut chip, 3);

        let [cut, next] = &not_black(&frames)[..] else { panic!("{sent}: not two frames") };
        let whole_rows = (sent - sent % WIDTH) as usize;
        assert!(cut[..whole_rows] == late[..whole_rows], "{sent}");
        assert!(cut[whole_rows..].iter().all(|&pixel| pixel == 0), "{sent}");
        assert!(*next == picture(1), "{sent}");
        assert_passes(&chip.bench_mut().report());
    }
}

#[test]
fn a_frame_that_is_too_short_or_too_long_does_not_shift_the_next() {
    for length in [1, PIXELS - WIDTH - 3, PIXELS + 5] {
        let (mut chip, frames) = streaming();
        send(&mut chip, 0x2C, &(0..length).map(colour).collect::<Vec<_>>());
        send(&mut chip, 0x2C, &picture(2));
        send(&mut chip, 0x2C, &picture(3));
        wait_frames(&mut chip, 5);
        assert!(not_black(&frames).ends_with(&[picture(2), picture(3)]), "{length}");
        assert_passes(&chip.bench_mut().report());
    }
}

#[test]
#[ignore = "full run"]
fn the_search_finds_the_slowest_host_that_keeps_up() {
    let spec: Spec = controller(
        dotclock::panel::Panel::builtin("hda570c-g").unwrap(),
        BusWidth::Sixteen,
        Store::Stream,
        Depth::Sixteen,
    );
    let mut meter = Meter::new(&spec, EngineChoice::Auto).unwrap();
    let report = meter.measure(None).unwrap();
    assert_passes(&report);
    // A line of 320 pixels lasts 63.75 µs, and a frame 262 / 240 of its picture.
    let found = report.check("row order: longest write cycle").unwrap().measured.unwrap();
    assert!((199.0..=217.0).contains(&found), "{report}");
    assert!(meter.trial(Order::Rows, ns(218)).unwrap().is_none());
}
