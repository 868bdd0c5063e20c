//! The exported `timing` core gives the exact raster, whatever the timing.
//!
//! Many cores go into one simulation, each watched by the independent model in `monitor.v`.

use std::path::Path;
use std::process::Command;

use dotclock::design::{Design, Gateware, Spec};
use dotclock::panel::{Axis, Level, Panel, Timing};
use dotclock::units::Hertz;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

/// The core for `built` and a monitor that expects `expected`, as the modules and the instances.
fn pair(index: usize, built: &Timing, expected: &Timing) -> (String, String) {
    let spec = Spec::new(Panel::from_timing("test", *built), Design::Timing { reset: false });
    let gateware = Gateware::new(&spec).unwrap_or_else(|error| panic!("{built:?}: {error}"));
    let top_bit = |name| gateware.ports().iter().find(|port| port.name == name).unwrap().width - 1;
    let figures = |Axis { active, front, sync, back }| {
        let start = sync as i32 + back;
        format!("{}, {sync}, {start}, {active}", start as u32 + active + front)
    };
    let levels = [expected.hsync_active, expected.vsync_active, expected.de_active];
    let [hs, vs, de] = levels.map(|level| u8::from(level == Level::High));
    let instances = format!(
        "if (1) begin : pair{index}
            wire hs, vs, de;
            wire [{}:0] x;
            wire [{}:0] y;
            core{index} core (.clk(`CLOCK({index})), .hs(hs), .vs(vs), .de(de), .x(x), .y(y));
            monitor #({index}, {}, {}, {hs}, {vs}, {de})
                monitor (`CLOCK({index}), hs, vs, de, 32'(x), 32'(y), done[{index}]);
        end\n",
        top_bit("x"),
        top_bit("y"),
        figures(expected.h),
        figures(expected.v),
    );
    (gateware.verilog(&format!("core{index}")), instances)
}

#[derive(Clone, Copy)]
enum Simulator {
    /// Starts at once, and shows up undefined values.
    Icarus,
    /// Quick enough for real panels.
    Verilator,
}

impl Simulator {
    /// Icarus gains from stopping a finished core's clock, and Verilator from having one clock.
    fn clock(self) -> &'static str {
        match self {
            Self::Icarus => "(clk | done[n])",
            Self::Verilator => "clk",
        }
    }

    fn run(self, folder: &Path) -> String {
        let run = |program: &Path, arguments: &str| {
            let mut command = Command::new(program);
            let output = command.args(arguments.split_whitespace()).current_dir(folder).output();
            let output = output.unwrap_or_else(|error| panic!("{}: {error}", program.display()));
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        match self {
            Self::Icarus => {
                run(Path::new("iverilog"), "-g2012 -s bench -o bench.vvp bench.v");
                run(Path::new("vvp"), "-n bench.vvp")
            }
            Self::Verilator => {
                let options =
                    "--binary -Wno-fatal --top-module bench -MAKEFLAGS OPT_FAST=-O1 bench.v";
                run(Path::new("verilator"), options);
                run(&folder.join("obj_dir/Vbench"), "")
            }
        }
    }

    /// The monitor's verdict on each pair of a built timing and an expected one.
    fn verdicts(self, pairs: &[(Timing, Timing)]) -> Vec<String> {
        let each =
            pairs.iter().enumerate().map(|(index, (built, wanted))| pair(index, built, wanted));
        let (cores, instances): (String, String) = each.unzip();
        let bench = format!(
            "{cores}\n{}\n`define CLOCK(n) {}
            module bench;
                reg clk = 0;
                wire [{}:0] done;
                always #1 clk = !clk;
                always @(negedge clk) if (&done) $finish;
                {instances}
            endmodule\n",
            include_str!("monitor.v"),
            self.clock(),
            pairs.len() - 1,
        );
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("bench.v"), bench).unwrap();
        let printed = self.run(folder.path());
        let verdict = |index| {
            let prefix = format!("raster {index} ");
            printed.lines().find_map(|line| line.strip_prefix(&prefix)).expect(&printed).to_owned()
        };
        (0..pairs.len()).map(verdict).collect()
    }

    fn assert_exact(self, timings: impl IntoIterator<Item = Timing>) {
        let pairs: Vec<_> = timings.into_iter().map(|timing| (timing, timing)).collect();
        let verdicts = self.verdicts(&pairs).into_iter().zip(pairs);
        let wrong = verdicts.filter(|(verdict, _)| verdict != "is exact");
        let wrong: Vec<_> =
            wrong.map(|(verdict, (timing, _))| format!("{timing:?} {verdict}")).collect();
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}

/// An axis of `total`, whose parts are often 0, 1 or all that is left.
fn random_axis(random: &mut StdRng, total: u32) -> Axis {
    let mut up_to = |most: u32| {
        let any = random.gen_range(0..=most);
        *[0, most.min(1), most, any, any].choose(random).unwrap()
    };
    let active = 1 + up_to(total - 2);
    let start = up_to(total - active);
    // One in five runs on into the picture.
    let longest_sync = if up_to(4) == 1 { total - 1 } else { start };
    let sync = up_to(longest_sync);
    Axis { active, front: total - active - start, sync, back: start as i32 - sync as i32 }
}

/// For each total beside a power of two, and `others` more: a timing with such a line, and
/// one with such a frame. The other axis is short, to keep the simulation so.
fn random_timings(seed: u64, others: usize) -> Vec<Timing> {
    let mut random = StdRng::seed_from_u64(seed);
    let beside_powers = (2..=12).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
    let mut totals: Vec<u32> =
        beside_powers.filter(|&n| n <= Timing::MAX_TOTAL).chain([2]).collect();
    totals.extend((0..others).map(|_| random.gen_range(2..=300)));
    let mut timings = Vec::new();
    for total in totals {
        for is_line in [true, false] {
            let short_total = random.gen_range(2..=5);
            let [long, short] = [total, short_total].map(|total| random_axis(&mut random, total));
            let (h, v) = if is_line { (long, short) } else { (short, long) };
            let mut timing = Timing::new(Hertz::from_mhz(9), h, v);
            let levels = [(); 3].map(|()| *[Level::Low, Level::High].choose(&mut random).unwrap());
            [timing.hsync_active, timing.vsync_active, timing.de_active] = levels;
            timings.push(timing);
        }
    }
    timings
}

#[test]
fn every_library_mode_is_exact() {
    let library = Panel::library();
    assert_eq!(library.len(), 80);
    Simulator::Verilator.assert_exact(library.iter().map(|panel| panel.timing));
}

#[test]
fn random_rasters_are_exact() {
    let timings = random_timings(1, 50);
    let axes: Vec<_> = timings.iter().flat_map(|timing| [timing.h, timing.v]).collect();
    for count in [0, 1] {
        assert!(axes.iter().any(|axis| axis.front == count && axis.sync == count));
        assert!(axes.iter().any(|axis| axis.back == count as i32 && axis.active == 1));
    }
    assert!(axes.iter().any(|axis| axis.back < 0));
    let is_small = |timing: &Timing| timing.h.total() * timing.v.total() < 200;
    let (small, large): (Vec<_>, Vec<_>) = timings.into_iter().partition(is_small);
    Simulator::Icarus.assert_exact(small);
    Simulator::Verilator.assert_exact(large);
}

#[test]
#[ignore = "full run"]
fn many_more_random_rasters_are_exact() {
    for seed in 2..4 {
        Simulator::Verilator.assert_exact(random_timings(seed, 100));
    }
}

#[test]
fn the_monitor_sees_a_raster_that_is_one_step_off() {
    let axis = Axis { active: 6, front: 2, sync: 2, back: 3 };
    let right = Timing::new(Hertz::from_mhz(9), axis, axis);
    let axes = [
        Axis { front: 3, ..axis },
        Axis { sync: 3, back: 2, ..axis },
        Axis { back: 4, front: 1, ..axis },
        Axis { active: 7, front: 1, ..axis },
    ];
    let mut off = vec![
        Timing { hsync_active: Level::High, ..right },
        Timing { vsync_active: Level::High, ..right },
        Timing { de_active: Level::Low, ..right },
    ];
    off.extend(
        axes.into_iter().flat_map(|off| [Timing { h: off, ..right }, Timing { v: off, ..right }]),
    );
    let pairs: Vec<_> = off.into_iter().map(|built| (built, right)).collect();
    for verdict in Simulator::Icarus.verdicts(&pairs) {
        assert!(verdict.starts_with("is wrong"), "{verdict}");
    }
}
