//! The `timing` and `pattern` designs and the pixel ports, on tiny rasters, seen from their pins.

mod line_port;
mod patterns;
mod raster;
mod video_port;

use dotclock::design::{Design, Gateware, Spec, StartUp};
use dotclock::panel::{Axis, Panel, Timing};
use dotclock::units::Hertz;
use dotclock_sim::Bench;
use dotclock_sim::engine::Builtin;

fn tiny_panel(width: u32, height: u32, clock: Hertz) -> Panel {
    let h = Axis { active: width, front: 6, sync: 3, back: 5 };
    let v = Axis { active: height, front: 2, sync: 1, back: 2 };
    Panel::from_timing("tiny", Timing::new(clock, h, v))
}

fn bench(panel: Panel, design: Design, start_up: StartUp) -> Bench {
    let mut spec = Spec::new(panel, design);
    spec.start_up = start_up;
    Bench::new(&spec, Box::new(Builtin::new(Gateware::new(&spec).unwrap())))
}

fn next_picture(bench: &mut Bench) -> Vec<u32> {
    assert!(bench.run_frames(1), "{}", bench.report());
    bench.panel().last_frame().unwrap().pixels().to_vec()
}
