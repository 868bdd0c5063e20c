//! Device trees: whole, in fragments, and decompiled.

use std::io::Write;
use std::process::{Command, Stdio};

use dotclock_panels::panel::{Edge, Level, Overrides, Range};
use dotclock_panels::units::Hertz;

use crate::{
    SAMPLE, assert_noted, assert_refused, counts, edited, fixture, read, read_with, select,
};

/// The properties of the sample, with no node around them.
const BARE: &str = "clock-frequency = <9250000>;
hactive = <480>; hfront-porch = <7>; hsync-len = <11>; hback-porch = <29>;
vactive = <272>; vfront-porch = <5>; vsync-len = <3>; vback-porch = <13>;
";

fn with(from: &str, to: &str) -> String {
    edited("linux.dts", from, to)
}

/// Runs `dtc`, which must succeed without a warning.
pub fn dtc(from: &str, to: &str, input: &[u8]) -> Vec<u8> {
    let mut command = Command::new("dtc");
    command.args(["-I", from, "-O", to, "-"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("dtc, from the package device-tree-compiler");
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
    output.stdout
}

fn through_dtc(source: &str) -> Vec<u8> {
    dtc("dtb", "dts", &dtc("dts", "dtb", source.as_bytes()))
}

#[test]
fn triples_become_limits() {
    let limits = read(fixture("linux.dts")).panel.limits;
    assert_eq!(limits.h.front, Range { min: Some(2), typ: Some(7), max: Some(30) });
    assert_eq!([limits.clock.min, limits.clock.max], [8, 12].map(|n| Some(Hertz::from_mhz(n))));
    assert_eq!(limits.h.sync, Range { min: None, typ: Some(11), max: None });
    assert_eq!(read(with("<2 7 30>", "<2>, <7>,\n<30>")).panel.limits, limits);
}

#[test]
fn the_native_mode_is_found_in_each_of_its_spellings() {
    for native in ["<&small>", "&small", "< &wqvga >", "<&{/display/display-timings/wqvga}>"] {
        assert_eq!(read(with("<&small>", native)).selected, 1, "{native}");
    }
    let unmarked = with("native-mode = <&small>;", "");
    assert_eq!(read(&unmarked).selected, 0);
    assert_eq!(read(unmarked.replace("wqvga {", "wqvga { native-mode;")).selected, 1);
    assert_noted(&read(with("<&small>", "<&gone>")), "&gone");
    for name in ["wvga", "WVGA", "large", "1"] {
        assert_eq!(select(fixture("linux.dts"), name).panel.timing.h.active, 800, "{name}");
    }
}

#[test]
fn a_decompiled_tree_reads_as_its_source_does() {
    // dtc takes the last three for strings.
    for hertz in [9_250_000, 7_680_000, 0x5C_2200, 0x7A_0900] {
        let source = with("<8000000 9250000 12000000>", &format!("<{hertz}>"));
        let timing = read(through_dtc(&source)).panel.timing;
        assert_eq!((timing, timing.clock), (read(&source).panel.timing, Hertz(hertz)));
    }
}

#[test]
fn expressions_have_the_values_that_dtc_gives_them() {
    for expression in [
        "(2 + 3 * 4)",
        "(100 - 10 - 5)",
        "(1 << 2 + 1)",
        "(0x40 >> 1 | 1 ^ 3 & 6)",
        "(100 / 7 % 4)",
        "(3 > 2 ? 010 : 9)",
        "(!0 + (2 <= 2) + (1 != 1 || 2 == 2 && 1 < 0))",
        "(-3 + (~0 & 0xfU))",
    ] {
        let source = with("(40 - 11)", expression);
        assert_eq!(
            read(&source).panel.timing,
            read(through_dtc(&source)).panel.timing,
            "{expression}"
        );
    }
}

#[test]
fn later_blocks_change_earlier_ones_as_in_dtc() {
    for later in [
        "&small { hfront-porch = <9>; /delete-property/ hsync-active; };",
        "/ { display { display-timings { wqvga { vsync-len = <1>; }; }; }; };",
        "&{/display/display-timings} { native-mode = <&large>; };",
        "&{/display/display-timings} { /delete-property/ native-mode; /delete-node/ wvga; };",
        "/delete-node/ &large;",
    ] {
        let source = format!("{}{later}", fixture("linux.dts"));
        let (ours, theirs) = (read(&source), read(through_dtc(&source)));
        assert_eq!((ours.panel.timing, &ours.timings), (theirs.panel.timing, &theirs.timings));
        assert_ne!(ours, read(fixture("linux.dts")), "{later}");
    }
}

#[test]
fn pasted_fragments_are_read() {
    let patch: String = BARE.lines().map(|line| format!("+{line}\n")).collect();
    for text in [
        BARE.to_owned(),
        format!("480x272 {{\n{BARE}"),
        format!("}};\n}};\npanel-timing {{ {BARE} }}"),
        format!("It's a 4.3\" panel, see http://example.com:\n```\nlcd {{\n{BARE}}};\n```\nThanks"),
        format!("@@ -1,0 +1,3 @@\n{patch}"),
        BARE.replace(';', ""),
        format!("a {{ x = \"}} /* \\\" {{\"; y = /a/b; z = [00 11]; {BARE} }};"),
        format!("__overrides__ {{ {} }}; t {{ {BARE} }};", BARE.replace("480", "1")),
    ] {
        let loaded = read(&text);
        assert_eq!((counts(&loaded.panel.timing), loaded.timings.len()), (SAMPLE, 1), "{text}");
    }
}

#[test]
fn of_several_displays_the_first_enabled_is_taken() {
    let display =
        |name, status| format!("{name} {{ status = \"{status}\"; panel-timing {{ {BARE} }}; }};");
    let loaded = read(display("lvds", "disabled") + &display("lcd", "okay"));
    assert_eq!(loaded.timings, ["lvds/panel-timing", "lcd/panel-timing"]);
    assert_eq!(loaded.selected, 1);
}

#[test]
fn macros_and_conditions_are_followed() {
    let text = format!(
        "#define WIDE\n#define HALF 240\n#define WIDTH (HALF * \\\n 2) // pixels\n{}\
         #if defined(WIDE) && HALF > 200\nhsync-active = <1>;\n#else\nhactive = <1>;\n#endif\n\
         #ifdef OTHER\nhback-porch = <1>;\n#if 1\nvactive = <1>;\n#endif\n#elif 1\nde-active = <0>;\n#endif",
        BARE.replace("480", "WIDTH").replace("9250000", "DT_FREQ_M(9)"),
    );
    let loaded = read(text);
    let timing = loaded.panel.timing;
    assert_eq!((counts(&timing), timing.clock), (SAMPLE, Hertz::from_mhz(9)));
    assert_eq!((timing.hsync_active, timing.de_active), (Level::High, Level::Low));
    assert_noted(&loaded, "#if hides");
}

#[test]
fn the_panel_samples_on_the_edge_that_does_not_drive() {
    let edge = |line| read(with("pixelclk-active = <1>;", line)).panel.timing.sample_edge;
    assert_eq!(edge("pixelclk-active = <1>;"), Edge::Falling);
    assert_eq!(edge("pixelclk-active = <0>;"), Edge::Rising);
    assert_noted(
        &read(with("pixelclk-active", "pixelclock-active")),
        "did you mean `pixelclk-active`",
    );
    assert_noted(&read(with("display {", "display { info { invert-pxl-clk; };")), "invert-pxl-clk");
}

#[test]
fn a_missing_or_doubtful_clock_is_asked_for() {
    let mut overrides = Overrides::default();
    overrides.clock = Some(Hertz::from_mhz(9));
    for (clock, place) in [("", "wqvga"), ("<0>", "<0>"), ("<9250>", "<9250>"), ("<1 2>", "<1 2>")]
    {
        let line =
            if clock.is_empty() { String::new() } else { format!("clock-frequency = {clock};") };
        let text = with("clock-frequency = <8000000 9250000 12000000>;", &line);
        assert_refused(&text, place, &["`--clock 9.26MHz`"]);
        assert_eq!(read_with(&text, &overrides).unwrap().panel.timing.clock, Hertz::from_mhz(9));
    }
}

#[test]
fn faults_are_shown_in_place() {
    for (from, to, place, words) in [
        ("de-active = <1>", "interlaced", "interlaced", &["interlaced", "--select"][..]),
        ("de-active = <1>", "doublescan", "doublescan", &["doublescan"]),
        ("hsync-len = <013>", "hsync_len = <11>", "hsync_len", &["write `hsync-len`"]),
        ("vsync-len = <3>;", "", "wqvga", &["no `vsync-len`"]),
        ("<013>", "<HSW>", "HSW", &["`HSW`", "cpp"]),
        ("<013>", "<019>", "019", &["leading zero"]),
        ("<013>", "<(1 / 0)>", "1 / 0", &["divides by zero"]),
        ("<013>", "<(-1)>", "-1", &["out of range"]),
        ("<013>", "<11", "<11", &["cut short"]),
        ("<2 7 30>", "<2 7>", "<2 7>", &["2 cells"]),
        ("<2 7 30>", "<30 7 2>", "<30 7 2>", &["above the maximum"]),
        ("<272>", "<4294967295>", "4294967295", &["4096"]),
    ] {
        assert_refused(&with(from, to), place, words);
    }
    let nested = format!("<{}1{}>", "(".repeat(10_000), ")".repeat(10_000));
    assert_refused(&with("<013>", &nested), "(((", &["too long"]);
    assert_refused(&format!("#define A A A\n{}", with("<013>", "<A>")), "<A>", &["itself"]);
    assert_refused(
        &edited("zephyr.overlay", "width = <480>;", ""),
        "display-timings",
        &["`width`"],
    );
}
