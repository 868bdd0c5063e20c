//! `dotclock sim` and `dotclock check`, as a user runs them.

mod controller;

use std::fs;

use assert_cmd::Command;
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, Rgb, RgbImage};
use serde_json::Value;
use tempfile::TempDir;

/// 24x18 in 42x25, with one limit.
const PANEL: &str = r#"
name = "small"
clock = { typ = "9 MHz", max = "10 MHz" }
h = { active = 24, front = 8, sync = 4, back = 6 }
v = { active = 18, front = 2, sync = 2, back = 3 }
"#;

struct Desk(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("small.toml"), PANEL).unwrap();
        Self(folder)
    }

    fn run_with(&self, arguments: &str, set: impl FnOnce(&mut Command) -> &mut Command) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dotclock"));
        let output = set(command.current_dir(&self.0).args(arguments.split(' '))).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Run {
        let run = self.run_with(arguments, |command| command);
        assert_eq!(run.status, status, "{arguments}\n{}{}", run.stdout, run.stderr);
        run
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn picture(&self, name: &str) -> RgbImage {
        image::load_from_memory(&self.read(name)).unwrap().into_rgb8()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

fn check<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["checks"].as_array().unwrap().iter().find(|check| check["name"] == name).unwrap()
}

#[test]
fn a_piped_run_prints_the_table_and_nothing_else() {
    let run = Desk::new().run("sim small.toml", 0);
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<_> = run.stdout.lines().map(words).collect();
    assert!(lines.contains(&"check measured min typ max margin unit".to_owned()), "{}", run.stdout);
    assert!(lines.contains(&"DCLK frequency 9 - 9 10 1 MHz ok".to_owned()), "{}", run.stdout);
    assert!(lines[0].contains("engine builtin") && lines.last().unwrap().starts_with("PASS"));
    assert!(!run.stderr.contains(['\x1b', '\r']) && !run.stdout.contains('\x1b'));
}

#[test]
fn json_has_the_promised_keys_and_a_broken_limit_exits_with_1() {
    for design in ["timing", "pattern"] {
        let report = Desk::new()
            .run(&format!("sim small.toml --design {design} --clock 11MHz --json"), 1)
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
    picture.save(desk.0.path().join("in.bmp")).unwrap();
    desk.run("sim small.toml --image in.bmp --png out.png --vcd pins.vcd", 0);
    assert_eq!(desk.picture("out.png"), picture);

    let piped = desk.run_with("check small.toml - --png seen.png --json --strict", |command| {
        command.write_stdin(desk.read("pins.vcd"))
    });
    assert_eq!(piped.status, 0, "{}", piped.stdout);
    assert!(!piped.stderr.contains("warning"), "{}", piped.stderr);
    assert_eq!(check(&piped.json(), "V total")["measured"], 25);
    assert_eq!(desk.picture("seen.png"), picture);
    desk.run("check hda570c-g pins.vcd", 1);
}

#[test]
fn a_picture_of_another_size_is_fitted() {
    let desk = Desk::new();
    let white = Rgb([255; 3]);
    for ((width, height), lit, note) in [((2, 4), 8, "centred"), ((96, 24), 24 * 6, "shrunk")] {
        RgbImage::from_pixel(width, height, white).save(desk.0.path().join("in.png")).unwrap();
        assert!(desk.run("sim small.toml --image in.png --png out.png", 0).stderr.contains(note));
        let shown = desk.picture("out.png");
        assert_eq!(shown.pixels().filter(|&&pixel| pixel == white).count(), lit);
        assert_eq!([shown[(11, 8)], shown[(12, 9)]], [white; 2]);
    }
}

#[test]
fn the_timing_designs_waveform_has_panel_pins_too() {
    let desk = Desk::new();
    desk.run("sim small.toml --design timing --vcd pins.vcd", 0);
    let report = desk.run("check small.toml pins.vcd --json --strict", 0).json();
    assert_eq!(report["signals"]["dclk"], "dotclock.lcd_dclk");
}

#[test]
fn every_frame_can_be_saved() {
    let desk = Desk::new();
    desk.run("sim small.toml --pattern bars --frames 3 --png f%02d.png --gif all.gif", 0);
    assert_eq!(desk.files(), ["all.gif", "f01.png", "f02.png", "f03.png", "small.toml"]);
    let gif = GifDecoder::new(std::io::Cursor::new(desk.read("all.gif"))).unwrap();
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
    fs::write(desk.0.path().join("old.png"), "precious").unwrap();
    let refused = [
        ("sim small.toml --frames 0", "--frames"),
        ("sim small.toml --image old.png --png old.png", "cannot read the picture"),
        ("sim small.toml --png old.png --vcd .", "cannot write"),
        ("sim small.toml --png old.png --vcd old.png", "its own file"),
        ("check small.toml small.toml --png old.png", "not a VCD"),
        ("check small.toml absent.vcd", "cannot read absent.vcd"),
        ("check small.toml absent.vcd --map clock", "PIN=SIGNAL"),
        ("check - -", "both be standard input"),
    ];
    for (arguments, message) in refused {
        let run = desk.run(arguments, 2);
        assert!(
            run.stderr.contains(message) && run.stdout.is_empty(),
            "{arguments}: {}",
            run.stderr
        );
    }
    assert_eq!(desk.files(), ["old.png", "small.toml"]);
    assert_eq!(desk.read("old.png"), b"precious");
}

#[test]
fn without_verilator_auto_still_runs_and_asking_for_it_names_it() {
    let desk = Desk::new();
    let without =
        |arguments| desk.run_with(arguments, |c| c.env("PATH", "").env_remove("VERILATOR"));
    let asked = without("sim small.toml --engine verilator");
    assert!(
        asked.status == 2 && asked.stderr.contains("apt install verilator"),
        "{}",
        asked.stderr
    );
    assert_eq!(without("sim hda570c-g --design timing --json").json()["engine"], "builtin");
}
