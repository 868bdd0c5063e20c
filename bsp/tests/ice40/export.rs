use dotclock::design::BusWidth;
use dotclock::input::Source;
use dotclock::units::Hertz;
use dotclock_bsp::{Board, CheckOptions, DesignKind, Error, ModuleName, Options, Plan, StoreKind};

use crate::{board, cell_models, panel, plan, run, small_panel};

/// Has Yosys, Icarus and Verilator read the export, and allows none of them a warning.
fn lint(plan: &Plan) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let files = plan.skip_check().export(None).unwrap().write(folder).unwrap();
    let (file, top) = (files[0].to_str().unwrap(), files[0].file_stem().unwrap().to_str().unwrap());
    let models = cell_models();
    let on_board = |arguments: &[&str]| -> Vec<String> {
        arguments.iter().filter(|_| plan.board().is_some()).map(|word| word.to_string()).collect()
    };
    let silent = |program, arguments: &[&str], more: Vec<String>| {
        let arguments: Vec<_> =
            more.iter().map(String::as_str).chain(arguments.iter().copied()).collect();
        assert_eq!(run(folder, program, &arguments), "", "{program} on {:?}", plan.spec().design);
    };

    let library = on_board(&["read_verilog -lib +/ice40/cells_sim.v;"]).concat();
    let script = format!(
        "{library} read_verilog {file}; hierarchy -check -top {top}; proc; flatten; opt_clean; check -assert"
    );
    // It says this of every `1'bz`, which a portable bidirectional pin needs.
    silent("yosys", &["-q", "-w", "limited support for tri-state", "-p", &script], Vec::new());
    silent(
        "iverilog",
        &["-g2005", "-s", top, file],
        on_board(&["-DNO_ICE40_DEFAULT_ASSIGNMENTS", &models]),
    );
    std::fs::write(
        folder.join("models.vlt"),
        "`verilator_config\nlint_off -file \"*cells_sim.v\"\n",
    )
    .unwrap();
    let models = on_board(&["-DBLACKBOX", "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "models.vlt", &models]);
    silent("verilator", &["--lint-only", "-Wall", "--top-module", top, file], models);
}

#[test]
fn the_raster_and_the_patterns_pass_lint() {
    let mut with_reset = Options::new(DesignKind::Timing);
    with_reset.reset = true;
    for options in [Options::new(DesignKind::Timing), with_reset, Options::new(DesignKind::Pattern)]
    {
        for (name, board) in [("hda1040s-g", None), ("mi0560ft", Some(board("alchitry-cu")))] {
            lint(&Plan::new(panel(name), &options, board.as_ref()).unwrap());
        }
    }
}

#[test]
fn the_controller_passes_lint_with_every_store() {
    let cases = [
        (StoreKind::Sram, BusWidth::Eight, "olimex-hx8k-evb"),
        (StoreKind::Sdram, BusWidth::Sixteen, "alchitry-cu-sdram"),
        (StoreKind::Stream, BusWidth::TwentyFour, "alchitry-cu-v2"),
    ];
    for (store, bus, name) in cases {
        let mut options = Options::new(DesignKind::Controller);
        (options.store, options.bus) = (Some(store), Some(bus));
        for board in [None, Some(board(name))] {
            lint(&Plan::new(panel("hda570c-g"), &options, board.as_ref()).unwrap());
        }
    }
}

#[test]
fn a_user_s_text_stays_text() {
    const NASTY: &str =
        "x */ module oops; `define A \u{202e}\nendmodule\r/* synopsys translate_off */ \\";
    let mut panel = small_panel(Hertz::from_mhz(9));
    panel.name = NASTY.to_owned();
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let text = Board::source("alchitry-cu").unwrap().text().to_owned();
    let text = text.replace("\"alchitry-cu\"", &quoted(NASTY));
    let text = text.replace("name = \"A2\"", &format!("name = {}", quoted("A2\nset_io oops B1")));
    let plan =
        plan(panel, DesignKind::Pattern, &Board::parse(&Source::new("nasty", &text)).unwrap());
    lint(&plan);
    let export = plan.skip_check().export(None).unwrap();
    for (text, mark) in [(export.verilog(), "//"), (export.constraints().unwrap(), "#")] {
        assert!(text.contains("oops"));
        assert!(text.lines().all(|line| !line.split(mark).next().unwrap().contains("oops")));
    }
}

#[test]
fn every_module_is_named_after_the_top_one() {
    let plan = plan(panel("mi0560ft"), DesignKind::Pattern, &board("blackice-mx"));
    let export = plan.skip_check().export(Some(&"my_lcd".parse().unwrap())).unwrap();
    let modules = export.verilog().lines().filter_map(|line| line.strip_prefix("module "));
    let names: Vec<_> = modules.map(|rest| rest.split(['(', ' ']).next().unwrap()).collect();
    assert_eq!(names[0], "my_lcd");
    assert!(names.len() > 10 && names[1..].iter().all(|name| name.starts_with("my_lcd_")));
    for name in
        ["", "9lives", "a b", "a;b", "a$b", "größe", "module", "logic", "SB_IO", &"x".repeat(65)]
    {
        assert!(name.parse::<ModuleName>().is_err(), "{name}");
    }
}

#[test]
fn the_gate_judges_the_clock_that_the_board_really_makes() {
    // 40 MHz is wanted and allowed, but from 25 MHz no setting comes within 100 kHz of it.
    let mut panel = small_panel(Hertz::from_mhz(40));
    (panel.limits.clock.min, panel.limits.clock.max) =
        (Some(Hertz(39_900_000)), Some(Hertz(40_100_000)));
    let export_on = |name| {
        let plan = plan(panel.clone(), DesignKind::Pattern, &board(name));
        plan.check(CheckOptions::default()).unwrap().export(None)
    };
    assert!(export_on("alchitry-cu").unwrap().verilog().contains("// Check:   passed"));
    // The frequency and the period.
    assert!(matches!(export_on("blackice-mx"), Err(Error::Refused { failures: 2 })));
}
