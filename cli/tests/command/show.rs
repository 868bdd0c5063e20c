//! `panels` and `show`, and what every command shares: the way in for PANEL, errors, exit codes.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::desk::{Desk, Run};

const MODELINE: &str = "Modeline \"a\" 9.25 480 487 498 527 272 277 280 293 +hsync -vsync";

fn run(line: &str, stdin: &str) -> Run {
    Desk::new().pipe(line, stdin)
}

#[track_caller]
fn json_of(line: &str, stdin: &str) -> Value {
    run(line, stdin).exits(0).json()
}

#[test]
fn json_has_the_promised_keys() {
    let promised = json!({
        "name": "hda1040s-g", "clock_hz": 40_000_000, "bits": 24,
        "h": { "active": 800, "front": 210, "sync": 20, "back": 26 },
        "v": { "active": 600, "front": 12, "sync": 10, "back": 13 },
        "hsync_active": "low", "vsync_active": "low", "de_active": "high", "sample_edge": "falling",
    });
    for arguments in ["show HDA1040S-G --format json", "show hda1040s-g --json"] {
        let shown = json_of(arguments, "");
        for (key, value) in promised.as_object().unwrap() {
            assert_eq!(&shown[key], value, "{key}");
        }
    }
}

#[test]
fn standard_input_is_read_and_assumptions_go_to_stderr() {
    let run =
        run("show - --format modeline --clock 9,5Mhz --sample-edge FALLING --bits 18", MODELINE);
    assert_eq!(run.stderr, "note: assumed DE mode, DE high\n");
    let remark = "# dotclock: bits=18 de_active=high sample_edge=falling";
    assert_eq!(run.stdout, format!("{remark}\n{}\n", MODELINE.replace("9.25", "9.5")));
}

#[test]
fn each_format_reads_back_through_a_pipe() {
    for panel in ["hda1040s-g", "mi0560ft", "edt,etm0350g0dh6", "evervision,vgg804821"] {
        let original = json_of(&format!("show {panel} --json"), "");
        for format in ["toml", "dts", "modeline"] {
            let written = run(&format!("show {panel} --format {format}"), "").stdout;
            let again = json_of("show - --json", &written);
            for key in ["clock_hz", "bits", "h", "v", "hsync_active", "vsync_active", "sample_edge"]
            {
                assert_eq!(again[key], original[key], "{panel}, {format}: {key}");
            }
        }
    }
}

#[test]
fn an_init_sequence_reads_back_as_a_trace() {
    for panel in ["hda1040s-g", "mi0560ft", "hda570c-g", "evervision,vgg804821"] {
        let original = json_of(&format!("show {panel} --json"), "");
        let init = run(&format!("show {panel} --format ssd1963 --bus 8"), "").stdout;
        assert!(init.contains("bus 8"), "{init}");
        let again = json_of("show - --json", &init);
        for key in ["bits", "h", "v", "hsync_active", "vsync_active", "sample_edge"] {
            assert_eq!(again[key], original[key], "{panel}: {key}");
        }
        // Command E6 sets the clock in steps of 100 MHz / 2^20.
        let [asked, set] = [&original, &again].map(|shown| shown["clock_hz"].as_u64().unwrap());
        assert!(asked.abs_diff(set) <= 48, "{panel}: {set} Hz");
        assert!(run("show -", &init).stdout.contains("Line: "));
    }
}

#[test]
fn a_trace_that_sets_no_raster_is_decoded_but_is_no_panel() {
    let decoded = run("show -", "cmd 29");
    assert_eq!(decoded.status, 0);
    assert!(decoded.stdout.contains("29") && decoded.stderr.contains("command B0"));
    assert_eq!(run("show - --json", "cmd 29").status, 2);
}

#[test]
fn a_broken_limit_fails_the_check_and_not_a_conversion() {
    let shown = run("show hda1040s-g --clock 50.001MHz", "");
    assert_eq!(shown.status, 1);
    assert!(shown.stdout.contains("FAIL: above the maximum"), "{}", shown.stdout);
    assert_eq!(run("show hda1040s-g --clock 50MHz", "").status, 0);
    let converted = run("show hda1040s-g --clock 55MHz --format toml", "");
    assert_eq!(converted.status, 0);
    assert!(converted.stderr.starts_with("warning: pixel clock is 55 MHz"), "{}", converted.stderr);
    assert_eq!(run("show -", &converted.stdout).status, 1);
}

#[test]
fn bad_input_exits_2_with_the_remedy_and_no_result() {
    for (arguments, stdin, words) in [
        ("show hda570", "", "did you mean hda570c-g"),
        ("show no/such.toml", "", "cannot read no/such.toml"),
        ("show .", "", "cannot read ."),
        ("show -", "", "stdin is empty"),
        ("show -", "[h]\nactve = 1", "2 │ actve = 1"),
        ("show - --select b", MODELINE, "1 `a`"),
        ("show mi0560ft --clock 9", "", "has no unit"),
        ("show mi0560ft --clock 0MHz", "", "not a pixel clock"),
        ("show ht5712l-t --mode sync", "", "has no sync mode"),
        ("show mi0560ft --format yaml", "", "possible values"),
        ("", "", "Usage"),
    ] {
        let run = run(arguments, stdin);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{arguments}");
        assert!(run.stderr.contains(words), "{arguments}: {}", run.stderr);
    }
}

#[test]
fn the_diagram_is_written_and_a_folder_does_not_hide_a_built_in_name() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("mi0560ft")).unwrap();
    desk.run("show mi0560ft --svg mi0560ft/timing.svg").exits(0);
    let svg = desk.read("mi0560ft/timing.svg");
    assert!(svg.starts_with("<svg") && svg.contains("Line: 800 clocks (688 to 1405)"), "{svg}");
}

#[test]
fn panels_lists_and_searches() {
    assert_eq!(run("panels", "").stdout.lines().count(), 1 + 6 + 80);
    let found = run("panels innolux 480x272", "").stdout;
    assert_eq!(
        found.lines().skip(1).filter_map(|l| l.split(' ').next()).collect::<Vec<_>>(),
        ["innolux,at043tn24"]
    );
    assert_eq!(json_of("panels 800x600 --json", "")["panels"][0]["name"], "hda1040s-g");
    let missed = run("panels at070tn29", "");
    assert!(missed.stdout.is_empty() && missed.stderr.contains("innolux,at070tn92"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    for (arguments, code) in
        [("panels", 0), ("completions bash", 0), ("--help", 0), ("show nothing", 2)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let desk = Desk::new();
        let mut command = desk.command(arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_written_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let status = Desk::new().command("panels").stdout(full).stderr(Stdio::null()).status().unwrap();
    assert_eq!(status.code(), Some(2));
}

#[test]
fn every_command_has_examples_and_completions() {
    let help = run("--help", "").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let listed = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"show"), "{help}");
    let script = run("completions fish", "").stdout;
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = run(&format!("{command} --help"), "").stdout;
        assert!(
            help.contains("Example") && help.contains(&format!("  dotclock {command}")),
            "{help}"
        );
        assert!(script.contains(&format!("-a \"{command}\"")), "{command}");
    }
}
