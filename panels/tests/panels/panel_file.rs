//! A user's own panel file.

use dotclock_panels::panel::{Mode, Overrides};
use dotclock_panels::units::Hertz;

use crate::{SAMPLE, assert_noted, assert_refused, counts, edited, fixture, read, read_with};

const H_ROWS: &str = "front = 7\nsync = 11\nback = 29";

fn with(from: &str, to: &str) -> String {
    edited("panel.toml", from, to)
}

fn appended(lines: &str) -> String {
    format!("{}{lines}", fixture("panel.toml"))
}

#[test]
fn any_rows_that_settle_the_line_will_do() {
    for rows in [
        "front = 7\nsync = 11\nstart = 40",
        "front = 7\nback = 29\nstart = 40",
        "total = 527\nsync = 11\nback = 29",
        "total = 527\nfront = 7\nsync = 11",
        "total = 527\nfront = 7\nback = 29",
        "total = 527\nfront = { min = 2 }\nsync = { typ = 30, use = 11 }\nstart = { min = 40, max = 40 }",
    ] {
        assert_eq!(counts(&read(with(H_ROWS, rows)).panel.timing), SAMPLE, "{rows}");
    }
}

#[test]
fn a_slip_is_shown_in_place_with_what_to_write() {
    for (from, to, place, words) in [
        ("front = 7", "fornt = 7", "fornt", &["unknown key", "did you mean `front`"][..]),
        ("[limits]", "[limit]", "[limit]", &["did you mean `limits`"]),
        ("typ =", "typical =", "clock", &["did you mean `typ`"]),
        ("front = 7", "colour = 7", "colour", &["active, total, sync, back, start, front"]),
        ("active = 480\n", "", "[h]", &["`active` is missing", "add `active = "]),
        ("front = 5\n", "", "[v]", &["`front` is missing"]),
        ("sync = 11", "sync = { min = 1 }", "sync = {", &["no value", "use = "]),
        ("sync = 11", "sync = { min = 12, max = 2 }", "sync = {", &["swap"]),
        ("front = 7", "front = -7", "front = -7", &["0 or more"]),
        ("front = 7", "front = 7.5", "7.5", &["whole number"]),
        ("front = 7", "front = \"7\"", "\"7\"", &["without quotes"]),
        ("front = 7", "front = 7\nfront = 8", "front = 8", &["duplicate"]),
        ("front = 7", "front = 7\nFront = 8", "Front", &["`front`"]),
        ("\"falling\"", "\"negative\"", "sample_edge", &["rising, falling"]),
        ("\"falling\"", "falling", "sample_edge", &["sample_edge = \"falling\""]),
        ("\"falling\"", "“falling”", "sample_edge", &["straight quotes"]),
        ("\"9.25 MHz\"", "9.25", "clock", &["no unit", "MHz"]),
        ("\"9.25 MHz\"", "\"9,250 kHz\"", "clock", &["ambiguous"]),
        ("\"9.25 MHz\"", "\"9.25 Hz\"", "clock", &["not a pixel clock"]),
        ("typ = \"9.25 MHz\", ", "", "clock", &["no `typ`", "--clock"]),
        ("40.5 µs", "40.5 s", "line_time", &["out of range"]),
        ("name = \"sample\"", "bits = 16", "bits", &["18 or 24"]),
        ("name = \"sample\"", "modes = []", "modes", &["no mode"]),
        ("name = \"sample\"", "clock_period = \"9 ns\"", "clock_period", &["twice"]),
    ] {
        assert_refused(&with(from, to), place, words);
    }
    assert_refused("name = \"a\"\nclock = \"9 MHz\"", "clock", &["[h] is missing"]);
    assert_refused(&appended("duty_percent = nan"), "nan", &["out of range"]);
}

#[test]
fn numbers_that_do_not_add_up_get_the_sum() {
    for (row, words) in [
        ("total = 530", &["is 527, not 530", "`total = 527` or `front = 10`"][..]),
        ("total = 516", &["includes the sync pulse", "`start = 29`"]),
        ("start = 41", &["is 40, not 41", "`start = 40` or `back = 30`"]),
    ] {
        assert_refused(&with("back = 29", &format!("back = 29\n{row}")), row, words);
    }
    assert_refused(&with("front = 7", "total = 500"), "total", &["does not add up"]);
}

#[test]
fn a_raster_needs_blanking_and_fits_the_counters() {
    let line = |front: u32, sync, back: i32| {
        with(H_ROWS, &format!("front = {front}\nsync = {sync}\nback = {back}"))
    };
    assert_eq!(read(line(1, 0, 0)).panel.modes, [Mode::De]);
    assert_eq!(read(line(3616, 0, 0)).panel.timing.h.total(), 4096);
    assert_eq!(read(line(1, 20, -20)).panel.timing.h.start(), 0);
    assert_refused(&line(0, 0, 0), "[h]", &["no blanking"]);
    assert_refused(&line(3617, 0, 0), "[h]", &["4097", "4096"]);
    assert_refused(&line(1, 20, -21), "[h]", &["before its sync"]);
    assert_refused(&line(1, 481, -481), "[h]", &["all sync"]);
    assert_refused(&with("active = 272", "active = 0"), "[v]", &["no picture"]);
    let sync_mode = format!("modes = [\"sync\"]\n{}", line(1, 0, 0));
    assert_refused(&sync_mode, "modes", &["needs both sync pulses"]);
}

#[test]
fn a_timing_outside_its_own_limits_loads_and_is_reported() {
    let panel = read(with("front = 7", "front = { min = 8, use = 7 }")).panel;
    assert_eq!(panel.broken_limits(), ["H front porch is 7 clocks, below the minimum of 8"]);
}

#[test]
fn a_period_on_its_limit_stays_within_it() {
    let line = fixture("panel.toml").lines().find(|line| line.starts_with("clock")).unwrap();
    let period = "clock_period = { min = \"90.5 ns\", typ = \"90.5 ns\", max = \"120 ns\" }";
    let panel = read(with(line, period)).panel;
    assert_eq!((panel.timing.clock, panel.broken_limits()), (Hertz(11_049_723), vec![]));
    assert_eq!(panel.limits.clock.min, Some(Hertz(8_333_334)));

    let mut overrides = Overrides::default();
    overrides.clock = Some(Hertz::from_mhz(9));
    assert_refused(&with(line, ""), "made-up", &["`clock` is missing", "--clock"]);
    assert_eq!(read_with(with(line, ""), &overrides).unwrap().panel.timing.clock.0, 9_000_000);
}

#[test]
fn what_is_left_out_is_assumed_aloud() {
    let loaded = read(with("de_active = \"high\"", "Bits = 18"));
    assert_noted(&loaded, "assumed DE mode, DE high");
    assert_eq!(loaded.panel.bits, 18);
}

#[test]
fn a_connector_names_real_signals_once() {
    let pins = |second: &str| {
        let first = "1 = { label = \"A\", signal = \"lcd_de\" }";
        format!("bits = 18\n{}", appended(&format!("[connector]\n{first}\n{second}")))
    };
    let signal = |signal| pins(&format!("2 = {{ label = \"B\", signal = \"{signal}\" }}"));
    assert_eq!(read(signal("LCD_R[5]")).panel.connector[1].signal.as_deref(), Some("lcd_r[5]"));
    assert_refused(&signal("lcd_r[6]"), "lcd_r", &["up to `lcd_r[5]`"]);
    assert_refused(&signal("lcd_clk"), "lcd_clk", &["did you mean `lcd_dclk`"]);
    assert_refused(&signal("lcd_de"), "\"B\"", &["pin 1 already"]);
    assert_refused(&pins("01 = { label = \"B\" }"), "01", &["pin number"]);
    assert_refused(&pins("2 = { signal = \"lcd_hs\" }"), "lcd_hs", &["`label` is missing"]);
}

#[test]
fn the_manual_s_examples_load() {
    let manual = include_str!("../../../docs/panel-file.md");
    let examples: Vec<_> =
        manual.split("```toml\n").skip(1).map(|s| s.split("```").next()).collect();
    let [Some(short), Some(further)] = examples[..] else { panic!("expected two examples") };
    assert_eq!(read(short).panel.timing.h.total(), 525);
    let whole = read(format!("{short}{further}")).panel;
    assert_eq!((whole.connector.len(), whole.broken_limits()), (4, vec![]));
}

#[test]
fn a_panel_file_of_the_first_release_still_loads() {
    let loaded = read(include_str!("fixtures/panel-0.1.0.toml"));
    let panel = loaded.panel;
    assert_eq!(crate::counts(&panel.timing), [[640, 16, 10, 134], [480, 32, 2, 11]]);
    assert_eq!((panel.bits, panel.connector.len(), panel.warnings.len()), (18, 40, 3));
    assert_eq!((panel.limits.h.total.max, panel.sync_mode_v.total.typ), (Some(1405), Some(525)));
    assert_eq!(loaded.notes, [""; 0]);
}
