//! Sign-off and `verify`, and that each can fail. The panel is small, to keep these quick.

use std::path::PathBuf;
use std::sync::OnceLock;

use dotclock::design::Spec;
use dotclock::line::{LineSource, LineSupply};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_bsp::{Board, Build, BuildOptions, Builder, CheckOptions, DesignKind, Options, Plan};
use dotclock_sim::{Check, Report};
use rust_hdl::prelude::*;

use crate::{board, edited, plan, small_panel};

const CLOCK: Hertz = Hertz::from_mhz(33);

fn build(plan: &Plan, name: &str, change: impl FnOnce(&mut BuildOptions)) -> Build {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("bitstream").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    let mut options = BuildOptions::default();
    change(&mut options);
    let export = plan.skip_check().export(None).unwrap();
    Builder::new(options).unwrap().build(&export, folder, |_| {}).unwrap()
}

fn check<'a>(report: &'a Report, start: &str) -> &'a Check {
    let found = report.checks.iter().find(|check| check.name.starts_with(start));
    found.unwrap_or_else(|| panic!("no {start} in\n{report}"))
}

fn failures(report: &Report) -> Vec<&str> {
    report.failures().map(|check| check.name.split(" (").next().unwrap()).collect()
}

/// Judges the Cu's test card as if it had been meant for `plan`.
fn verify_as(plan: &Plan) -> Report {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    let bitstream = BUILT.get_or_init(|| {
        let plan = crate::plan(small_panel(CLOCK), DesignKind::Pattern, &board("alchitry-cu"));
        build(&plan, "card", |_| {}).bitstream.unwrap()
    });
    Builder::new(BuildOptions::default()).unwrap().verify(&plan.skip_check(), bitstream).unwrap()
}

fn cu_with_swapped(first: &str, second: &str) -> Board {
    Board::parse(&edited("alchitry-cu", &[(first, "@"), (second, first), ("@", second)])).unwrap()
}

#[test]
fn two_swapped_pins_fail_on_the_picture() {
    let board = cu_with_swapped("lcd_g[4]", "lcd_g[5]");
    let report = verify_as(&plan(small_panel(CLOCK), DesignKind::Pattern, &board));
    assert_eq!(failures(&report), ["pixels unlike the design's"]);
}

#[test]
#[ignore = "full run"]
fn a_pin_on_the_wrong_ball_is_named() {
    let board = cu_with_swapped("\"M1\"", "\"P2\"");
    let report = verify_as(&plan(small_panel(CLOCK), DesignKind::Pattern, &board));
    let place = check(&report, "pins that differ").place.as_deref();
    assert_eq!(place, Some("P2, for lcd_r[7], is unused; M1 is in use, but not wired"));
    assert!(!report.pass());
}

#[test]
#[ignore = "full run"]
fn a_wrong_pll_ratio_fails_on_the_clock() {
    let other = small_panel(Hertz::from_mhz(36));
    let report = verify_as(&plan(other, DesignKind::Pattern, &board("alchitry-cu")));
    assert!(failures(&report).iter().any(|name| name.contains("DCLK")), "{report}");
}

#[test]
fn the_margins_are_icestorm_s_delays_and_a_negative_one_fails_the_build() {
    // Half of 40 ns, less 1 ns of skew, 90 ps between a rising and a falling output, and 273 ps
    // between a rising and a falling clock.
    let with_setup = |picoseconds| {
        let mut panel = small_panel(Hertz::from_mhz(25));
        panel.limits.de.setup = Some(Picoseconds(picoseconds));
        build(&plan(panel, DesignKind::Timing, &board("alchitry-cu")), "margins", |_| {})
    };
    let just_met = with_setup(18_637);
    assert_eq!(check(&just_met.report, "DE setup (lcd_de)").margin(), Some(0.0));
    assert!(just_met.bitstream.is_some());
    let just_missed = with_setup(18_638);
    assert_eq!(
        (failures(&just_missed.report), just_missed.bitstream.clone()),
        (vec!["DE setup"], None)
    );
}

/// Shows each row's number from a table, which it reads without a clock.
#[derive(LogicBlock, Default)]
struct FlipFlopTable {
    clock: Signal<In, Clock>,
    line: LineSupply,
}

impl Logic for FlipFlopTable {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.line.write.connect();
        self.line.pixel.connect();
        self.line.done.connect();
        self.line.blank.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(
            "reg [23:0] rows [0:3];\nalways @(posedge clock) rows[line$row[1:0]] <= line$row;\n\
             always @(*) {line$pixel, line$write, line$done, line$blank} = \
             {rows[line$row[3:2] ^ line$late], line$request, line$request, 1'b0};"
                .to_owned(),
        )
    }
}

impl LineSource for FlipFlopTable {
    fn ports(&mut self) -> (&mut Signal<In, Clock>, &mut LineSupply) {
        (&mut self.clock, &mut self.line)
    }
}

#[test]
fn a_memory_that_is_not_block_ram_fails_the_build() {
    let (panel, cu) = (small_panel(CLOCK), board("alchitry-cu"));
    let source = |_: &Spec| FlipFlopTable::default();
    let plan = Plan::with_source(panel, &Options::default(), Some(&cu), source).unwrap();
    let build = build(&plan, "table", |_| {});
    assert_eq!(failures(&build.report), ["memories not in block RAM"]);
    assert_eq!(check(&build.report, "memories").place.as_deref(), Some("core.raw.source.rows"));
    assert_eq!(build.bitstream, None);
}

#[test]
#[ignore = "full run"]
fn the_bare_raster_and_an_output_on_a_pll_s_pad_verify() {
    // A6 is the top PLL's pad, which icebox_vlog leaves out.
    let board = cu_with_swapped("ball = \"A1\"", "ball = \"A6\"");
    let plan = plan(small_panel(CLOCK), DesignKind::Timing, &board);
    assert_eq!(plan.pins()[0].ball(), "A6");
    assert!(plan.check(CheckOptions::default()).unwrap().report().unwrap().pass());
    let report = build(&plan, "raster", |options| options.verify = true).report;
    assert!(
        report.pass() && check(&report, "bitstream: H total").measured == Some(140.0),
        "{report}"
    );
}
