//! The compiled engine, and the exported Verilog in Verilator, against the Rust in rust-hdl's simulator.

use std::collections::BTreeSet;

use dotclock::design::{Design, Direction, Gateware, Pattern, PixelPort, Port, Spec, StartUp};
use dotclock::panel::Panel;
use dotclock::pins::{Inputs, Outputs};
use dotclock_sim::engine::{Builtin, Engine, EngineChoice, LockStep, Verilated};
use dotclock_sim::{Bench, Error};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::designs::{PANELS, PATTERN, assert_all_pass, run, small_panel};
use crate::wave::{check, failures, steady};

fn engines_agree(panel: &str, design: Design) {
    let spec = Spec::new(Panel::builtin(panel).unwrap(), design);
    let report = run(&spec, EngineChoice::LockStep, |_| {}).report;
    assert_all_pass(&report);
    assert_eq!(steady(&report, "engines agree"), 0.0);
}

#[test]
fn the_engines_agree_on_every_clock_of_a_frame() {
    engines_agree(PANELS[0].0, PATTERN);
}

#[test]
#[ignore = "full run"]
fn the_engines_agree_on_every_clock_of_the_other_built_in_panels() {
    // Each takes minutes in rust-hdl's simulator.
    std::thread::scope(|scope| {
        for (panel, ..) in &PANELS[1..] {
            scope.spawn(|| engines_agree(panel, PATTERN));
        }
    });
}

#[test]
fn the_engines_agree_on_the_timing_core() {
    engines_agree("hda570c-g", Design::Timing { reset: true });
}

#[test]
fn the_engines_agree_on_random_levels_at_either_pixel_port() {
    for port in [PixelPort::Line, PixelPort::Video] {
        let mut spec = Spec::new(small_panel(), Design::Scanout);
        (spec.pixel_port, spec.start_up) = (port, StartUp::Shortened);
        let mut engines = EngineChoice::LockStep.start(Gateware::new(&spec).unwrap(), 0).unwrap();
        let (mut pins, mut outputs) = (Inputs::idle(), Outputs::default());
        engines.step(&pins, &mut outputs);
        let (mut random, mut colours) = (StdRng::seed_from_u64(1), BTreeSet::new());
        let mut column = 0;
        for _ in 0..30_000 {
            let mut one_in = |count: u32| u32::from(random.gen_ratio(1, count));
            pins.clk_pixel ^= one_in(3);
            pins.clk_sys ^= 1;
            (pins.locked, pins.standby) = (1 - one_in(9_000), one_in(9_000));
            (pins.line_write, pins.line_done, pins.line_blank) = (one_in(2), one_in(30), one_in(8));
            (pins.video_tvalid, pins.video_tuser) = (1 - one_in(8), u32::from(column == 0));
            pins.video_tlast = u32::from(column % 24 == 23) ^ one_in(2_000);
            let taken = pins.clk_sys & pins.video_tvalid & outputs.video_tready;
            column = (column + taken) % (24 * 18);
            [pins.line_pixel, pins.video_tdata] = [random.gen_range(0..1 << 24); 2];
            engines.step(&pins, &mut outputs);
            colours.insert(outputs.lcd_r);
        }
        assert_eq!(engines.checks()[0].place, None, "{port:?}");
        assert!(colours.len() > 30, "pixels came through {port:?}");
    }
}

#[test]
fn engines_that_differ_fail_and_the_pin_is_named() {
    let spec = |first| {
        let mut spec = Spec::new(small_panel(), Design::Pattern { first });
        spec.start_up = StartUp::Shortened;
        spec
    };
    let engine = |first| Box::new(Builtin::new(Gateware::new(&spec(first)).unwrap()));
    let both = LockStep::new(engine(Pattern::Card), engine(Pattern::Bars));
    let mut bench = Bench::new(&spec(Pattern::Card), Box::new(both));
    assert!(bench.run_frames(1));
    let report = bench.report();
    assert_eq!(failures(&report), ["engines agree"]);
    assert!(check(&report, "engines agree").to_string().contains("lcd_"));
}

#[test]
fn auto_takes_the_compiled_engine() {
    let spec = Spec::new(Panel::builtin("hda570c-g").unwrap(), PATTERN);
    for edges in [1000, u64::MAX] {
        let engine = EngineChoice::Auto.start(Gateware::new(&spec).unwrap(), edges).unwrap();
        assert_eq!(engine.name(), "compiled");
    }
}

/// Drives `gpio` with 0101 where `ram_d` has ones, and shows on `x` what it then reads there.
const TRISTATE: &str = "
module pad(inout [3:0] pin, input [3:0] drive);
    assign pin = {drive[3] ? 1'b0 : 1'bz, drive[2] ? 1'b1 : 1'bz, drive[1] ? 1'b0 : 1'bz, drive[0] ? 1'b1 : 1'bz};
endmodule
module probe(input clk, input [3:0] ram_d_in, inout [3:0] gpio, output reg [3:0] x);
    pad pad(.pin(gpio), .drive(ram_d_in));
    always @(posedge clk) x <= gpio;
endmodule";

fn tristate_ports() -> Vec<Port> {
    let mut gpio = Port::new("gpio", Direction::Bidirectional, 4);
    gpio.drive_path = Some("pad.drive".to_owned());
    let plain = [
        ("clk", Direction::Input, 1),
        ("ram_d_in", Direction::Input, 4),
        ("x", Direction::Output, 4),
    ];
    plain
        .map(|(name, direction, width)| Port::new(name, direction, width))
        .into_iter()
        .chain([gpio])
        .collect()
}

#[test]
fn each_bit_of_an_inout_goes_both_ways_in_models_compiled_at_once() {
    let exercise = || {
        let mut engine = Verilated::compile(TRISTATE, "probe", tristate_ports()).unwrap();
        let mut inputs = Inputs::default();
        for (drive, outside) in
            (0..16).flat_map(|drive| (0..16).map(move |outside| (drive, outside)))
        {
            inputs.clk = 0;
            let mut outputs = Outputs::default();
            engine.step(&inputs, &mut outputs);
            // The data changes with the edge, and is there before it.
            (inputs.clk, inputs.ram_d, inputs.gpio) = (1, drive, outside);
            engine.step(&inputs, &mut outputs);
            assert_eq!((outputs.gpio_drive, outputs.gpio), (drive, drive & 0b0101));
            assert_eq!(outputs.x, drive & 0b0101 | outside & !drive);
        }
    };
    std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(exercise)).map(|thread| thread.join().unwrap())
    });
}

#[test]
fn verilog_that_does_not_compile_is_an_error_that_quotes_verilator() {
    let broken = TRISTATE.replace("endmodule", "");
    let error = Verilated::compile(&broken, "probe", tristate_ports()).err().unwrap();
    assert!(matches!(&error, Error::Verilator(log) if log.contains("syntax error")), "{error}");
}
