//! `build` checks the paths between clocks in the routed design.

use serde_json::Value;

use crate::desk::{Desk, check};

/// The system clock has a period of 187.3 ns here, and the pixel clock one of 156.1 ns.
const BUILD: &str = "build hda570c-g --board alchitry-cu --skip-check --seed 1 -o out --json";

/// Holds the slowest crossing in each direction to the one that nextpnr's own analysis logged.
pub fn assert_agrees_with_nextpnr(report: &Value, log: &str) {
    let crossings = report["crossings"].as_array().unwrap();
    for (from, to) in [("clk_pixel", "clk_sys"), ("clk_sys", "clk_pixel")] {
        let ours = crossings.iter().filter(|it| it["from_clock"] == from && it["to_clock"] == to);
        let ours = ours.map(|it| it["delay_ns"].as_f64().unwrap()).reduce(f64::max);
        let start = format!("Info:Maxdelayposedge{from}->posedge{to}:");
        let theirs = log.lines().rev().find_map(|line| {
            line.replace(' ', "").strip_prefix(&start)?.strip_suffix("ns")?.parse::<f64>().ok()
        });
        let agree = ours.zip(theirs).map_or(ours == theirs, |(a, b)| (a - b).abs() < 0.011);
        assert!(agree, "{from} to {to}: {ours:?}, and nextpnr has {theirs:?}");
    }
}

fn crossing_from<'a>(report: &'a Value, register: &str) -> &'a Value {
    let mut crossings = report["crossings"].as_array().unwrap().iter();
    let found = crossings.find(|it| it["from"].as_str().unwrap().ends_with(register));
    found.unwrap_or_else(|| panic!("no {register} in {:#}", report["crossings"]))
}

#[test]
fn each_crossing_has_its_budget_and_each_synchroniser_its_time_to_settle() {
    let desk = Desk::new();
    let report = desk.run(BUILD).exits(0).json();
    assert_agrees_with_nextpnr(&report, &desk.read("out/dotclock_pattern.nextpnr.log"));
    let budget = |register| crossing_from(&report, register)["budget_ns"].as_f64().unwrap().round();
    assert_eq!(
        ["buffer.row", "buffer.fill_blank", "buffer.fill_filled"].map(budget),
        [562.0, 312.0, 156.0]
    );
    // A period, less a flip-flop's 0.54 ns to its output, a short wire and 0.47 ns of setup.
    let settling = check(&report, "time to settle (buffer.request_sync)")["measured"].as_f64();
    assert!((183.0..186.3).contains(&settling.unwrap()), "{settling:?}");
}

#[test]
fn a_path_that_passes_by_its_synchroniser_fails_the_build() {
    // Yosys merges the register of the second case with the synchroniser's first.
    for (value, source) in
        [("turn_request ^ started", "turn_request"), ("turn_request", "request_sync_dff0")]
    {
        let desk = Desk::new();
        let bypass = format!("s/fill_half <= request_sync_dff1/fill_half <= {value}/");
        desk.stand_in("yosys", &format!(r#"sed -i "{bypass}" *.v; exec yosys "$@""#));
        let report = desk.run_with(BUILD, &[("YOSYS", "bin/yosys")]).exits(1).json();
        let unknown = check(&report, "unknown clock crossings");
        assert!(
            unknown["place"].as_str().unwrap().contains(&format!("buffer.{source} to ")),
            "{unknown:#}"
        );
        assert!(unknown["measured"] == 1 && !desk.path("out/dotclock_pattern.bin").exists());
    }
}

#[test]
fn a_crossing_that_takes_longer_than_its_budget_fails_the_build() {
    let desk = Desk::new();
    // Every flip-flop takes 400 ns to its output, which only the budget of three clocks allows.
    let slow = r#"sed -i "s/IOPATH CLK O .*/IOPATH CLK O (0:0:400000) (0:0:400000))/" routed.sdf"#;
    desk.stand_in("nextpnr", &format!(r#"nextpnr-ice40 "$@" && {slow}"#));
    let report = desk.run_with(BUILD, &[("NEXTPNR_ICE40", "bin/nextpnr")]).exits(1).json();
    assert_eq!(check(&report, "crossing to clk_sys (buffer.row)")["pass"], true);
    assert_eq!(check(&report, "crossing to clk_pixel (buffer.fill_blank)")["pass"], false);
}
