//! A source that is late costs its rows and raises the fault, and never the raster.

use dotclock::design::{Design, StartUp};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::bench::Device;
use dotclock_sim::{Bench, Check};

use crate::{bench, next_picture, tiny_panel};

const WIDTH: u32 = 24;
const HEIGHT: u32 = 8;
const FAULT_LED: u32 = 0b100;

fn colour(x: u32, y: u32) -> u32 {
    0x800000 | y << 8 | x
}

#[derive(Default)]
struct Source {
    /// Dawdles over this row once, for this many clocks.
    late: Option<(u32, u32)>,
    blank_row: Option<u32>,
    next: Option<(u32, u32)>,
    pause: u32,
    clock: u32,
    drives: Inputs,
}

impl Device for Source {
    fn drive(&mut self, _: Picoseconds, inputs: &mut Inputs) {
        inputs.line_write = self.drives.line_write;
        inputs.line_pixel = self.drives.line_pixel;
        inputs.line_done = self.drives.line_done;
        inputs.line_blank = self.drives.line_blank;
    }

    fn observe(&mut self, _: Picoseconds, inputs: &Inputs, outputs: &Outputs) {
        if std::mem::replace(&mut self.clock, inputs.clk_sys) >= inputs.clk_sys {
            return;
        }
        self.drives = Inputs::default();
        if inputs.locked == 0 {
            self.next = None;
        } else if outputs.line_request == 1 {
            assert_eq!(self.next, None, "a row was asked for while another was being given");
            self.next = Some((0, outputs.line_row));
            self.pause =
                self.late.take_if(|late| late.0 == outputs.line_row).map_or(0, |late| late.1);
        } else if self.pause > 0 {
            self.pause -= 1;
        } else if let Some((x, y)) = self.next {
            self.drives.line_write = 1;
            self.drives.line_pixel = colour(x, y);
            self.drives.line_done = (x == WIDTH - 1).into();
            self.drives.line_blank = (self.blank_row == Some(y)).into();
            self.next = (x < WIDTH - 1).then_some((x + 1, y));
        }
    }

    fn checks(&self, _: Picoseconds) -> Vec<Check> {
        Vec::new()
    }
}

fn bench_with(source: Source) -> Bench {
    let panel = tiny_panel(WIDTH, HEIGHT, Hertz::from_mhz(9));
    let mut bench = bench(panel, Design::Scanout, StartUp::Shortened);
    bench.attach(Box::new(source));
    bench
}

fn picture_without(black_rows: &[u32]) -> Vec<u32> {
    let pixel = |x, y| if black_rows.contains(&y) { 0 } else { colour(x, y) };
    (0..WIDTH * HEIGHT).map(|at| pixel(at % WIDTH, at / WIDTH)).collect()
}

#[test]
fn a_late_row_and_the_one_it_delays_are_black_and_the_next_frame_is_clean() {
    let mut bench = bench_with(Source { late: Some((3, 30)), ..Source::default() });
    assert_eq!(next_picture(&mut bench), picture_without(&[3, 4]));
    assert_eq!(next_picture(&mut bench), picture_without(&[]));
    assert_eq!(bench.outputs().led & FAULT_LED, FAULT_LED, "the fault is sticky");
    assert_eq!(bench.panel().whole_frames(), 2, "the raster did not wait");
}

#[test]
fn a_blank_row_is_black_and_no_fault() {
    let mut bench = bench_with(Source { blank_row: Some(5), ..Source::default() });
    assert_eq!(next_picture(&mut bench), picture_without(&[5]));
    assert_eq!(bench.outputs().led & FAULT_LED, 0);
}

#[test]
fn a_source_may_drop_its_row_while_the_clocks_are_not_locked() {
    for clocks_into_the_row in [1, 7, 23, 300] {
        let mut bench = bench_with(Source { late: Some((3, 400)), ..Source::default() });
        let deadline = Picoseconds::from_ms(1);
        assert!(bench.run_while(deadline, |pins| pins.line_request == 0 || pins.line_row != 3));
        bench.run_for(Picoseconds::from_ns(150 * clocks_into_the_row));
        for level in [0, 1] {
            bench.drive(|pins| pins.locked = level);
            bench.run_for(Picoseconds::from_us(1));
        }
        next_picture(&mut bench);
        assert_eq!(next_picture(&mut bench), picture_without(&[]));
        assert_eq!(bench.outputs().led & FAULT_LED, 0);
    }
}
