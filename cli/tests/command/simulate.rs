//! `dotclock sim` and `dotclock check`, as a user runs them.

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, Rgb, RgbImage};

use crate::desk::{Desk, check};

#[test]
fn a_piped_run_prints_the_table_and_nothing_else() {
    let run = Desk::new().run("sim small.toml").exits(0);
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<_> = run.stdout.lines().map(words).collect();
    assert!(lines.contains(&"check measured min typ max margin unit".to_owned()), "{}", run.stdout);
    assert!(lines.contains(&"DCLK frequency 9 - 9 10 1 MHz ok".to_owned()), "{}", run.stdout);
    assert!(lines[0].contains("engine compiled") && lines.last().unwrap().starts_with("PASS"));
    assert!(!run.stderr.contains(['\x1b', '\r']) && !run.stdout.contains('\x1b'));
}

#[test]
fn json_has_the_promised_keys_and_a_broken_limit_exits_with_1() {
    for design in ["timing", "pattern"] {
        let report = Desk::new()
            .run(&format!("sim small.toml --design {design} --clock 11MHz --json"))
            .exits(1)
            .json();
        assert_eq!(report["pass"], false);
        for check in report["checks"].as_array().unwrap() {
            let keys = ["name", "measured", "min", "max", "unit", "pass"];
            assert!(keys.iter().all(|key| check.get(key).is_some()), "{check}");
        }
        assert_eq!(check(&report, "H total")["measured"], 42);
        assert_eq!(check(&report, "DCLK frequency")["margin"], -1);
        assert!(check(&report, "DCLK period")["advice"].as_str().unwrap().contains("--clock"));
    }
}

#[test]
fn a_picture_comes_out_as_it_went_in_and_again_from_the_waveform() {
    let desk = Desk::new();
    let picture =
        RgbImage::from_fn(24, 18, |x, y| Rgb([x as u8 * 11, y as u8 * 15, (x ^ y) as u8]));
    picture.save(desk.path("in.bmp")).unwrap();
    desk.run("sim small.toml --image in.bmp --png out.png --vcd pins.vcd").exits(0);
    assert_eq!(desk.picture("out.png"), picture);

    let piped =
        desk.pipe("check small.toml - --png seen.png --json --strict", desk.bytes("pins.vcd"));
    assert_eq!(piped.status, 0, "{}", piped.stdout);
    assert!(!piped.stderr.contains("warning"), "{}", piped.stderr);
    assert_eq!(check(&piped.json(), "V total")["measured"], 25);
    assert_eq!(desk.picture("seen.png"), picture);
    desk.run("check hda570c-g pins.vcd").exits(1);
}

#[test]
fn a_picture_of_another_size_is_fitted() {
    let desk = Desk::new();
    let white = Rgb([255; 3]);
    for ((width, height), lit, note) in [((2, 4), 8, "centred"), ((96, 24), 24 * 6, "shrunk")] {
        RgbImage::from_pixel(width, height, white).save(desk.path("in.png")).unwrap();
        assert!(
            desk.run("sim small.toml --image in.png --png out.png").exits(0).stderr.contains(note)
        );
        let shown = desk.picture("out.png");
        assert_eq!(shown.pixels().filter(|&&pixel| pixel == white).count(), lit);
        assert_eq!([shown[(11, 8)], shown[(12, 9)]], [white; 2]);
    }
}

#[test]
fn the_timing_designs_waveform_has_panel_pins_too() {
    let desk = Desk::new();
    desk.run("sim small.toml --design timing --vcd pins.vcd").exits(0);
    let report = desk.run("check small.toml pins.vcd --json --strict").exits(0).json();
    assert_eq!(report["signals"]["dclk"], "dotclock.lcd_dclk");
}

#[test]
fn every_frame_can_be_saved() {
    let desk = Desk::new();
    desk.run("sim small.toml --pattern bars --frames 3 --png f%02d.png --gif all.gif").exits(0);
    assert_eq!(desk.files_in("."), ["all.gif", "f01.png", "f02.png", "f03.png"]);
    let gif = GifDecoder::new(std::io::Cursor::new(desk.bytes("all.gif"))).unwrap();
    let [only] = &gif.into_frames().collect_frames().unwrap()[..] else {
        panic!("equal frames merge")
    };
    assert_eq!(
        image::DynamicImage::from(only.buffer().clone()).into_rgb8(),
        desk.picture("f03.png")
    );
}

#[test]
fn bad_input_exits_with_2_and_leaves_files_as_they_were() {
    let desk = Desk::new();
    desk.write("old.png", "precious");
    let refused = [
        ("sim small.toml --frames 0", "--frames"),
        ("sim small.toml --image old.png --png new.png", "cannot read the picture"),
        ("sim small.toml --png old.png --vcd .", "cannot write"),
        ("sim small.toml --png old.png --vcd old.png", "its own file"),
        ("check small.toml small.toml --png old.png", "not a VCD"),
        ("check small.toml absent.vcd", "cannot read absent.vcd"),
        ("check small.toml absent.vcd --map clock", "PIN=SIGNAL"),
        ("check - -", "both be standard input"),
    ];
    for (arguments, message) in refused {
        let run = desk.run(arguments).exits(2);
        assert!(
            run.stderr.contains(message) && run.stdout.is_empty(),
            "{arguments}: {}",
            run.stderr
        );
    }
    assert_eq!(desk.files_in("."), ["old.png"]);
    assert_eq!(desk.read("old.png"), "precious");
}

#[test]
fn without_verilator_auto_still_runs_and_asking_for_it_names_it() {
    let desk = Desk::new();
    let without = |line| desk.run_with(line, &[("PATH", ""), ("VERILATOR", "")]);
    let asked = without("sim small.toml --engine verilator");
    assert!(asked.status == 2 && asked.stderr.contains("`dotclock doctor`"), "{}", asked.stderr);
    assert_eq!(without("sim hda570c-g --design timing --json").json()["engine"], "compiled");
}

#[test]
fn only_a_row_with_a_limit_counts_as_a_check() {
    let desk = Desk::new();
    let line = "sim small.toml --design timing";
    let report = desk.run(&format!("{line} --json")).exits(0).json();
    let rows = report["checks"].as_array().unwrap();
    let has_limit = |row: &&serde_json::Value| !row["min"].is_null() || !row["max"].is_null();
    for row in rows {
        assert_eq!(row["kind"], if has_limit(&row) { "check" } else { "measurement" }, "{row}");
    }
    let checks = rows.iter().filter(has_limit).count();
    let verdict =
        format!("PASS: {checks} of {checks} checks, {} measurements\n", rows.len() - checks);
    desk.run(line).prints("refresh rate 8571.429 - - - - Hz measurement").prints(&verdict);
    assert_eq!(report["panel_has_limits"], true);
}

#[test]
fn a_timing_without_limits_passes_with_nothing_known_of_the_panel() {
    let desk = Desk::new();
    let unknown = "nothing is known of the panel";
    let run = desk.run("sim small.txt --design timing --vcd pins.vcd").exits(0);
    run.prints("The pins match the request, but").prints(unknown);
    desk.run("check small.txt pins.vcd").exits(0).prints(unknown);
    desk.run("export small.txt --design timing").exits(0).says(unknown);
    assert!(!desk.read("dotclock-build/dotclock_timing.v").contains("against the panel's limits"));
}
