//! The compiled engine, and the exported Verilog in Verilator, against the Rust in rust-hdl's simulator.

use dotclock::design::{Design, Direction, Gateware, Pattern, Port, Spec, StartUp};
use dotclock::panel::Panel;
use dotclock::pins::{Inputs, Outputs};
use dotclock_sim::engine::{Builtin, Engine, EngineChoice, LockStep, Verilated};
use dotclock_sim::{Bench, Error};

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
    PANELS[1..].iter().for_each(|(panel, ..)| engines_agree(panel, PATTERN));
}

#[test]
fn the_engines_agree_on_the_timing_core() {
    engines_agree("hda570c-g", Design::Timing { reset: true });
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
