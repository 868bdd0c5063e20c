//! A stream that stalls or is out of step costs lines and raises the fault, and the next frame is
//! clean.

use dotclock::design::{Design, Gateware, PixelPort, Spec, StartUp};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::Bench;
use dotclock_sim::bench::Device;
use dotclock_sim::engine::Builtin;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::{next_picture, tiny_panel};

const WIDTH: u32 = 24;
const HEIGHT: u32 = 8;
const FRAME: usize = (WIDTH * HEIGHT) as usize;
/// A line is 38 pixel clocks, and the source's clock is three times as fast.
const CLOCKS_IN_A_LINE: u32 = 114;

#[derive(Clone, Copy)]
struct Transfer {
    pixel: u32,
    first: bool,
    last: bool,
    /// Clocks with `tvalid` low before it is offered.
    pause: u32,
}

fn colour(frame: u32, x: u32, y: u32) -> u32 {
    (frame + 1) << 16 | y << 8 | x
}

/// Six frames, each with its number in its red.
fn stream() -> Vec<Transfer> {
    let transfer = |at: u32| {
        let (frame, x, y) = (at / FRAME as u32, at % WIDTH, at / WIDTH % HEIGHT);
        Transfer {
            pixel: colour(frame, x, y),
            first: (x, y) == (0, 0),
            last: x == WIDTH - 1,
            pause: 0,
        }
    };
    (0..6 * FRAME as u32).map(transfer).collect()
}

/// The first `rows` of a frame, and black below.
fn picture(frame: u32, rows: u32) -> Vec<u32> {
    let pixel = |x, y| if y < rows { colour(frame, x, y) } else { 0 };
    (0..WIDTH * HEIGHT).map(|at| pixel(at % WIDTH, at / WIDTH)).collect()
}

struct Source {
    transfers: Vec<Transfer>,
    next: usize,
    clock: u32,
    was_ready: bool,
}

impl Device for Source {
    fn drive(&mut self, _: Picoseconds, inputs: &mut Inputs) {
        let transfer = self.transfers[self.next];
        inputs.video_tvalid = (transfer.pause == 0).into();
        // Without `tvalid`, the other lines mean nothing.
        (inputs.video_tdata, inputs.video_tuser, inputs.video_tlast) = match transfer.pause {
            0 => (transfer.pixel, transfer.first.into(), transfer.last.into()),
            pause => (0xFFFFFF, pause & 1, pause >> 1 & 1),
        };
    }

    fn observe(&mut self, _: Picoseconds, inputs: &Inputs, outputs: &Outputs) {
        if std::mem::replace(&mut self.clock, inputs.clk_sys) < inputs.clk_sys {
            match &mut self.transfers[self.next].pause {
                0 => self.next += usize::from(self.was_ready),
                pause => *pause -= 1,
            }
        }
        self.was_ready = outputs.video_tready == 1;
    }
}

fn bench_with(transfers: Vec<Transfer>) -> Bench {
    let mut spec = Spec::new(tiny_panel(WIDTH, HEIGHT, Hertz::from_mhz(9)), Design::Scanout);
    (spec.pixel_port, spec.start_up) = (PixelPort::Video, StartUp::Shortened);
    spec.system_clock = Hertz::from_mhz(27);
    let mut bench = Bench::new(&spec, Box::new(Builtin::new(Gateware::new(&spec).unwrap())));
    let was_ready = bench.outputs().video_tready == 1;
    bench.attach(Box::new(Source { transfers, next: 0, clock: 0, was_ready }));
    bench
}

fn has_fault(bench: &Bench) -> bool {
    bench.outputs().led & 0b100 != 0
}

#[test]
fn a_source_may_pause_anywhere_while_it_keeps_up() {
    let (mut transfers, mut random) = (stream(), StdRng::seed_from_u64(1));
    transfers.iter_mut().for_each(|transfer| transfer.pause = random.gen_range(0..=3));
    let mut bench = bench_with(transfers);
    for frame in 0..3 {
        assert_eq!(next_picture(&mut bench), picture(frame, HEIGHT));
    }
    assert!(!has_fault(&bench));
}

#[test]
fn a_stall_of_any_length_blackens_the_rest_of_the_frame_or_does_no_harm() {
    let mut spoilt = 0;
    // Around the end of the row's turn, the two clock domains disagree on whether it was in time.
    let around_the_limit = CLOCKS_IN_A_LINE - WIDTH - 16..CLOCKS_IN_A_LINE - WIDTH + 4;
    for pause in around_the_limit.chain([3 * CLOCKS_IN_A_LINE]) {
        let mut transfers = stream();
        transfers[3 * WIDTH as usize + 5].pause = pause;
        let mut bench = bench_with(transfers);
        let first = next_picture(&mut bench);
        assert_eq!(first, picture(0, if has_fault(&bench) { 3 } else { HEIGHT }), "{pause}");
        assert_eq!(next_picture(&mut bench), picture(1, HEIGHT), "{pause}");
        spoilt += u32::from(has_fault(&bench));
    }
    assert!((2..20).contains(&spoilt), "the pauses lie on both sides of the limit");
}

#[test]
fn a_source_that_starts_in_the_middle_of_a_frame_shows_from_its_next() {
    let mut transfers = stream().split_off(FRAME / 2 + 7);
    transfers[0].pause = 7 * CLOCKS_IN_A_LINE;
    let mut bench = bench_with(transfers);
    assert_eq!(next_picture(&mut bench), picture(0, 0));
    assert!(has_fault(&bench));
    assert_eq!(next_picture(&mut bench), picture(1, HEIGHT));
}

#[test]
fn a_line_or_a_frame_of_the_wrong_size_spoils_only_its_own_frame() {
    const ROW: usize = WIDTH as usize;
    type Change = fn(&mut Vec<Transfer>);
    let changes: [(Change, u32); 5] = [
        (|transfers| _ = transfers.remove(2 * ROW + 1), 2),
        (|transfers| transfers.insert(4 * ROW + 1, transfers[1]), 4),
        (|transfers| _ = transfers.drain(5 * ROW + 9..FRAME), 5),
        (|transfers| _ = transfers.drain(6 * ROW..FRAME), 6),
        (|transfers| _ = transfers.splice(FRAME..FRAME, stream().drain(ROW..2 * ROW)), HEIGHT),
    ];
    for (change, good_rows) in changes {
        let mut transfers = stream();
        change(&mut transfers);
        let mut bench = bench_with(transfers);
        assert_eq!(next_picture(&mut bench), picture(0, good_rows));
        assert_eq!(next_picture(&mut bench), picture(1, HEIGHT));
        assert!(has_fault(&bench), "{good_rows}");
    }
}

#[test]
fn losing_the_clocks_or_standing_by_clears_the_fault_and_the_picture_returns() {
    let changes: [fn(&mut Inputs, u32); 2] =
        [|pins, level| pins.locked = level, |pins, level| pins.standby = 1 - level];
    for change in changes {
        let mut transfers = stream();
        transfers.remove(1);
        let mut bench = bench_with(transfers);
        next_picture(&mut bench);
        assert!(bench.run_while(Picoseconds::from_ms(1), |pins| pins.lcd_de == 0));
        assert!(has_fault(&bench));
        bench.drive(|pins| change(pins, 0));
        bench.run_for(Picoseconds::from_us(400));
        bench.drive(|pins| change(pins, 1));
        next_picture(&mut bench);
        let shown = next_picture(&mut bench);
        assert_eq!(shown, picture((shown[0] >> 16) - 1, HEIGHT));
        assert!(!has_fault(&bench));
    }
}
