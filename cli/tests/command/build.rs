//! How `build` treats its tools and the user's folder. The raster alone keeps these quick.

use std::fs;

use crate::desk::{Desk, check};

const BUILD: &str = "build small.txt --design timing --board alchitry-cu -o out";
const LOGS: [&str; 2] = ["dotclock_timing.nextpnr.log", "dotclock_timing.yosys.log"];

/// The real nextpnr, whose report then says that the seeds in `SLOW` made every clock 1 MHz fast.
const SLOW_NEXTPNR: &str = r#"nextpnr-ice40 "$@" || exit
for seed in $SLOW; do
    case "$*" in *"--seed $seed "*) sed -i 's/"achieved": [0-9.]*/"achieved": 1/g' report.json; esac
done"#;

#[test]
fn a_build_keeps_its_logs_and_the_user_s_files_and_repeats_bit_for_bit() {
    let desk = Desk::new();
    fs::create_dir(desk.path("out")).unwrap();
    fs::write(desk.path("out/notes.txt"), "mine").unwrap();
    desk.run(BUILD).exits(0).prints("out/dotclock_timing.bin (seed 1)").prints("DE setup (lcd_de)");
    let kinds = ["bin", "icepack.log", "json", "nextpnr.log", "pcf", "v", "yosys.log"];
    let mut expected = kinds.map(|kind| format!("dotclock_timing.{kind}")).to_vec();
    expected.push("notes.txt".to_owned());
    assert_eq!((desk.files_in("out"), desk.read("out/notes.txt")), (expected, "mine".to_owned()));
    assert!(desk.read("out/dotclock_timing.nextpnr.log").contains("PASS at 25.00 MHz"));

    let bitstream = |folder| fs::read(desk.path(folder).join("dotclock_timing.bin")).unwrap();
    desk.run(&format!("{BUILD}/again --seed 1")).exits(0);
    desk.run(&format!("{BUILD}/other --seed 2")).exits(0);
    assert!(
        bitstream("out") == bitstream("out/again") && bitstream("out") != bitstream("out/other")
    );
}

#[test]
fn further_seeds_are_tried_and_the_one_used_is_recorded() {
    let desk = Desk::new();
    desk.stand_in("nextpnr", SLOW_NEXTPNR);
    let run =
        |line: &str| desk.run_with(line, &[("NEXTPNR_ICE40", "bin/nextpnr"), ("SLOW", "1 2")]);
    let failed = run(&format!("{BUILD} --seed 2 --json")).exits(1).says("no bitstream").json();
    assert_eq!(check(&failed, "clock rate (clk_pixel)")["pass"], false);
    assert_eq!(desk.files_in("out"), ["dotclock_timing.json", LOGS[0], LOGS[1]]);

    run(BUILD).exits(0).prints("(seed 3)");
    assert!(desk.read("out/dotclock_timing.json").contains("\"seed\": 3"));
}

#[test]
fn too_much_skew_fails_at_once() {
    let desk = Desk::new();
    let run = desk.run(&format!("{BUILD} --skew 20ns")).exits(1).prints("FAIL: DE hold (lcd_de)");
    assert!(!run.stderr.contains("seed 2") && !desk.path("out/dotclock_timing.bin").exists());
}

#[test]
fn a_pin_that_is_not_registered_fails_the_build() {
    let desk = Desk::new();
    desk.stand_in("yosys", r#"sed -i "/lcd_hs_io/s/b010101/b011001/" *.v; exec yosys "$@""#);
    let run = desk.run_with(BUILD, &[("YOSYS", "bin/yosys")]).exits(1);
    run.prints("FAIL: pins not registered in their I/O cells: 1 fault\n lcd_hs\n");
}

#[test]
fn a_missing_tool_is_named_with_how_to_install_it() {
    let desk = Desk::new();
    desk.stand_in("apt", "exit 1");
    for (tool, package) in
        [("yosys", "yosys"), ("nextpnr-ice40", "nextpnr-ice40"), ("icepack", "fpga-icestorm")]
    {
        let run = desk.run_with(
            BUILD,
            &[("PATH", "bin"), ("YOSYS", ""), ("NEXTPNR_ICE40", ""), ("ICEPACK", "")],
        );
        run.exits(2)
            .says(&format!("cannot find {tool}"))
            .says(&format!("apt install {package}"))
            .says("`dotclock doctor`");
        desk.stand_in(tool, "");
    }
    desk.run_with(BUILD, &[("ICEPACK", "/nowhere")]).exits(2).says("ICEPACK names `/nowhere`");
    assert!(!desk.path("out").exists());
}

#[test]
fn a_tool_that_fails_or_writes_nothing_stops_the_build() {
    let desk = Desk::new();
    desk.stand_in("fails", "echo 'ERROR: out of luck' >&2; echo bye; exit 3");
    desk.stand_in("idles", "");
    for (variable, log) in
        [("YOSYS", "yosys"), ("NEXTPNR_ICE40", "nextpnr"), ("ICEPACK", "icepack")]
    {
        let log = format!("out/dotclock_timing.{log}.log");
        desk.run_with(BUILD, &[(variable, "bin/fails")])
            .exits(2)
            .says("ERROR: out of luck")
            .says(&log);
        assert!(desk.read(&log).contains("bye"));
        desk.run_with(BUILD, &[(variable, "bin/idles")]).exits(2).says("cannot use the output of");
        assert!(!desk.path("out/dotclock_timing.bin").exists());
    }
}
