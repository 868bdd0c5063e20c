//! X11 modes, config.txt and fb.modes, and what all formats share.

use dotclock_panels::panel::Level::{High, Low};
use dotclock_panels::panel::{Edge, Overrides};
use dotclock_panels::units::Hertz;

use crate::{
    FIXTURES, SAMPLE, assert_noted, assert_refused, counts, edited, fixture, message_and_remedy,
    read, read_with, select,
};

const NUMBERS: &str = "480 487 498 527 272 277 280 293";

#[test]
fn every_format_gives_the_sample() {
    for (name, text) in FIXTURES {
        let timing = read(text).panel.timing;
        // A period of 108108 ps is not quite 9.25 MHz.
        let hertz = if name == "fb.modes" { 9_250_009 } else { 9_250_000 };
        let has_no_edge = ["fb.modes", "xorg.conf"].contains(&name);
        assert_eq!((counts(&timing), timing.clock), (SAMPLE, Hertz(hertz)), "{name}");
        let levels = [timing.hsync_active, timing.vsync_active, timing.de_active];
        assert_eq!(levels, [High, Low, High], "{name}");
        assert_eq!(timing.sample_edge == Edge::Rising, has_no_edge, "{name}");
    }
}

#[test]
fn the_others_are_listed_and_can_be_chosen() {
    for (name, other) in [
        ("linux.dts", "wvga"),
        ("xorg.conf", "large panel"),
        ("legacy-config.txt", "hdmi_timings"),
        ("fb.modes", "large"),
    ] {
        assert_noted(&read(fixture(name)), &format!("`{other}`"));
        let chosen = select(fixture(name), other).panel.timing;
        assert_eq!(counts(&chosen), [[800, 200, 16, 40], [480, 20, 4, 21]], "{name}");
        for wrong in ["0", "3", "tiny"] {
            let mut overrides = Overrides::default();
            overrides.select = Some(wrong.to_owned());
            let said = message_and_remedy(&read_with(fixture(name), &overrides).unwrap_err());
            assert!(said.contains(wrong) && said.contains(other), "{said}");
        }
    }
}

#[test]
fn only_what_was_not_given_is_said_to_be_assumed() {
    let text = format!("Modeline \"a\" 9.25 {NUMBERS}");
    let all = "assumed 24 bits, DE mode, syncs low, DE high, sampling on the rising edge";
    assert_eq!(read(&text).notes, [all]);
    let mut overrides = Overrides::default();
    (overrides.bits, overrides.sample_edge) = (Some(18), Some(Edge::Falling));
    let loaded = read_with(text + " +vsync", &overrides).unwrap();
    assert_eq!((loaded.panel.bits, &*loaded.notes[0]), (18, "assumed DE mode, HS low, DE high"));
}

#[test]
fn a_modeline_is_read_in_all_its_spellings() {
    let flags = "+hsync -vsync";
    for text in [
        format!("MODELINE \"a\" 9.25 {NUMBERS} +HSync -Vsync # 60 Hz"),
        format!("Modeline \"a #1\" 9,25 {NUMBERS} {flags}"),
        format!("Modeline “a b” 9.25 MHz {NUMBERS} +hsync –vsync"),
        format!("Modeline 9.25 {NUMBERS} {flags}"),
        format!("Modeline \"a\" 9.25\n  {NUMBERS}\n  {flags}\n7 more lines"),
        format!("\"a\" 9.25 {NUMBERS} {flags}"),
        format!(
            "root@pi:~# xrandr --newmode 480x272_60.00 9.25 \\\n{NUMBERS} {flags} && echo +vsync"
        ),
        format!("$ xrandr --newmode 'a' 9.25 {NUMBERS} {flags}; true"),
        format!("[ 1.5] (II) fb(0): Modeline \"a\"x59.9 9.25 {NUMBERS} {flags} (17.6 kHz eP)\n")
            .repeat(3),
        format!("[drm] Modeline \"a\": 60 9250 {NUMBERS} 0x48 0x9"),
        format!("[drm] Modeline 31:\"a\" 60 9250 {NUMBERS} 0x48 0x9"),
        "Mode \"a\"\nVTimings 272 277 280 293\nHTimings 480 487 498 527\nDotClock 9.25\n\
         Flags \"+HSync\" \"-VSync\"\nEndMode"
            .to_owned(),
    ] {
        let loaded = read(&text);
        let timing = loaded.panel.timing;
        assert_eq!((counts(&timing), timing.clock), (SAMPLE, Hertz(9_250_000)), "{text}");
        assert_eq!(timing.hsync_active, High, "{text}");
        let assumed = "assumed 24 bits, DE mode, DE high, sampling on the rising edge";
        assert_eq!(loaded.notes, [assumed], "{text}");
    }
}

#[test]
fn a_bad_modeline_is_refused() {
    for (rest, words) in [
        ("9.25 480 7 11 29 272 5 3 13", &["positions, not widths"][..]),
        ("9.25 480 487 498 527 272 277 280", &["8 numbers"]),
        ("9.25 480 487 498 527 272 277 280 293 1", &["10 numbers"]),
        ("9.25 480 487 498 527.5 272 277 280 293", &["527.5"]),
        ("9250000 480 487 498 527 272 277 280 293", &["not a pixel clock", "--clock"]),
        ("9.25 480 480 480 480 272 277 280 293", &["no blanking"]),
    ] {
        assert_refused(&format!("\nModeline \"a\" {rest}"), "Modeline", words);
    }
    assert_noted(&read(format!("Modeline \"a\" 9.25 {NUMBERS} +hysnc")), "+hysnc");
}

#[test]
fn interlace_is_refused_by_name() {
    for (name, from, to, place) in [
        ("xorg.conf", "+HSync", "Interlace", "Interlace"),
        ("legacy-config.txt", "60 0 9250000", "60 1 9250000", "dpi_timings"),
        ("kms-config.txt", "rgb888", "interlaced", "interlaced"),
        ("fb.modes", "hsync high", "laced true", "laced true"),
    ] {
        assert_refused(&edited(name, from, to), place, &["interlaced"]);
    }
    let block =
        "Mode \"a\"\nDotClock 9\nHTimings 4 5 6 7\nVTimings 4 5 6 7\nFlags \"Interlace\"\nEndMode";
    assert_refused(block, "Mode", &["interlaced"]);
    assert_refused(&edited("xorg.conf", "+HSync", "DoubleScan"), "DoubleScan", &["doublescan"]);
    assert_refused(&edited("fb.modes", "hsync high", "double true"), "double", &["doublescan"]);
}

#[test]
fn the_output_format_sets_the_edge_and_inverts_the_syncs() {
    let timing = |format| read(edited("legacy-config.txt", "0x30017", format)).panel.timing;
    assert_eq!([timing("23").hsync_active, timing("23").vsync_active], [Low, High]);
    assert_eq!((timing("0x47217").sample_edge, timing("0x47217").de_active), (Edge::Rising, High));
    assert_noted(&read(fixture("legacy-config.txt")), "uncertain");
    assert_refused(&edited("legacy-config.txt", " 9250000 3", ""), "dpi_timings", &["15 numbers"]);
    let command = "vcgencmd hdmi_timings 480 1 7 11 29 272 0 5 3 13 0 0 0 60 0 9250000 3";
    assert_eq!(counts(&read(command).panel.timing), SAMPLE);
}

#[test]
fn the_overlay_keeps_its_defaults_and_ignores_what_is_not_its_own() {
    let loaded = read("dtoverlay=vc4-kms-dpi-generic,hsync_invert\ndtoverlay=fan\ndtparam=hfp=1");
    let timing = loaded.panel.timing;
    assert_eq!(counts(&timing), [[800, 24, 72, 96], [480, 3, 10, 7]]);
    assert_eq!((timing.clock, timing.hsync_active), (Hertz(29_500_000), High));
    for words in ["hactive=800", "did you mean `hsync-invert`", "follows another overlay"] {
        assert_noted(&loaded, words);
    }
    let inverted = read(edited("kms-config.txt", "rgb888", "de-invert,pixclk-invert")).panel.timing;
    assert_eq!((inverted.de_active, inverted.sample_edge), (Low, Edge::Rising));
    assert_refused(&edited("kms-config.txt", "vfp=5", "vfp=five"), "vfp", &["`five`"]);
}

#[test]
fn each_model_s_section_is_a_timing_of_its_own() {
    let text = "dtoverlay=vc4-kms-dpi-generic\n[pi4]\ndtparam=hactive=400\n[pi5]\ndtparam=hactive=500\n\
        [cm4]\ndtparam=audio=on\n[none]\ndtparam=hactive=1\n[all]\ndtparam=vactive=200";
    let size = |name| select(text, name).panel.timing;
    assert_eq!(read(text).timings.len(), 3);
    assert_eq!(["1", "pi4", "pi5"].map(|name| size(name).h.active), [800, 400, 500]);
    assert_eq!(size("pi5/vc4-kms-dpi-generic").v.active, 200);
}

#[test]
fn fbset_s_odd_reports_are_understood() {
    let with = |from, to| edited("fb.modes", from, to);
    assert_eq!(read(with("108108", "9009000")).panel.timing.clock, Hertz(9_009_000));
    assert_refused(&with("108108", "0"), "timings", &["--clock"]);
    assert_refused(&with("108108 29 7 13 5 11 3", "0 0 0 0 0 0 0"), "timings", &["all zeros"]);
    assert_refused(&with("11 3", "11"), "timings", &["6 numbers"]);
    assert_refused(&with("hsync high", "hsync up"), "hsync", &["low, high"]);
    let one_line = "mode \"a\" geometry 480 272 480 272 16 timings 108108 29 7 13 5 11 3 endmode";
    let unnamed = "geometry 480 272 480 272 16\ntimings 108108 29 7 13 5 11 3";
    for text in [one_line, unnamed] {
        assert_eq!(counts(&read(text).panel.timing), SAMPLE);
    }
}
