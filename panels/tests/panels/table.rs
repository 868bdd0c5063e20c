//! A datasheet's timing table.

use dotclock_panels::input::Source;
use dotclock_panels::panel::{Mode, Origin, Overrides, Range};
use dotclock_panels::units::{Hertz, Picoseconds};

use crate::{SAMPLE, assert_noted, assert_refused, counts, edited, fixture, read, select};

const TABLE: &str = "table.txt";

/// The table with each row's cells joined by `join`.
fn respelt(join: impl Fn(Vec<&str>) -> String) -> String {
    let cells = |line: &'static str| line.split("  ").map(str::trim).filter(|it| !it.is_empty());
    fixture(TABLE).lines().map(|line| join(cells(line).collect()) + "\n").collect()
}

fn without(symbols: &[&str]) -> String {
    let is_kept = |line: &&str| !line.split(' ').any(|word| symbols.contains(&word));
    fixture(TABLE).lines().filter(is_kept).map(|line| format!("{line}\n")).collect()
}

fn range<T>(min: T, typ: T, max: T) -> Range<T> {
    Range { min: Some(min), typ: Some(typ), max: Some(max) }
}

#[test]
fn its_limits_become_the_panel_s() {
    let limits = read(fixture(TABLE)).panel.limits;
    assert_eq!(limits.clock, range(Hertz(8_000_000), Hertz(9_000_000), Hertz(12_000_000)));
    assert_eq!(limits.duty_percent, range(40.0, 50.0, 60.0));
    assert_eq!((limits.h.total, limits.v.front), (range(485, 527, 598), range(2, 5, 37)));
    let times = (Some(Picoseconds::from_ns(12)), Some(Picoseconds::from_ns(8)));
    assert_eq!((limits.data.setup, limits.data.hold), times);
}

#[test]
fn the_totals_settle_whether_a_back_porch_includes_the_sync_pulse() {
    let loaded = read(fixture(TABLE));
    assert_noted(&loaded, "H back porch of 40 includes the sync pulse");
    let (h, v) = (loaded.panel.limits.h, loaded.panel.limits.v);
    assert_eq!((h.start, h.back), (range(3, 40, 43), Range::default()));
    assert_eq!((v.start, v.back), (Range::default(), range(2, 13, 14)));

    let blanking = edited(TABLE, "HS back porch", "HS blanking  ");
    assert_eq!(counts(&read(&blanking).panel.timing), SAMPLE);
    assert_refused(
        &blanking.replace(" th ", " xx ").replace("Horizontal period", "Other"),
        "HS blanking",
        &["nothing shows"],
    );
    assert_noted(&read(without(&["th"])), "no sums to check");
    assert_refused(&edited(TABLE, "527", "530"), "530", &["does not add up", "not 530"]);
}

#[test]
fn it_is_read_however_it_was_saved() {
    let expected = read(fixture(TABLE)).panel;
    let markdown = respelt(|cells| format!("| {} |", cells.join(" | ")));
    for text in [
        respelt(|cells| cells.join(" ")),
        respelt(|cells| cells.join("\n")),
        respelt(|cells| cells.join("\t").replace("\t-", "\t")),
        respelt(|cells| cells.join(",") + ",,\n,,,,,,,"),
        respelt(|cells| format!("\"{}\"", cells.join("\";\""))),
        respelt(|cells| cells.join(";")).replace(";9;", ";9,00;").replace("527", "527,0"),
        markdown
            .replace("Unit |\n", "Unit |\n|---|:-:|---|---|---|---|\n")
            .replace("thb", "t<sub>HB</sub>"),
        markdown.replace("Min.", "Values (Min.)").replace("Typ.", "Values (Typ.)"),
        fixture(TABLE).replace(" - ", "   "),
        fixture(TABLE).replace(" - ", " — ").replace(" 527 ", "(527)").to_uppercase(),
        without(&["Symbol"]),
        respelt(|cells| cells.join(" "))
            .replace("fclk", "@ rate=60Hz -")
            .replace("thb", "(Note 2) -"),
    ] {
        let panel = read(&text).panel;
        assert_eq!((panel.timing, panel.limits), (expected.timing, expected.limits), "{text}");
    }
}

#[test]
fn a_dash_for_a_symbol_shifts_no_number() {
    let text = respelt(|cells| cells.join(",")).replace("fclk,8,9,12", "-,8,9,");
    assert_eq!(
        read(text).panel.limits.clock,
        Range { max: None, ..read(fixture(TABLE)).panel.limits.clock }
    );
}

#[test]
fn a_table_for_de_mode_has_no_sync_pulses() {
    let loaded = read(without(&["thpw", "thb", "thfp", "tvpw", "tvb", "tvfp"]));
    assert_eq!(counts(&loaded.panel.timing), [[480, 47, 0, 0], [272, 21, 0, 0]]);
    assert_eq!(loaded.panel.modes, [Mode::De]);
}

#[test]
fn rows_are_known_by_their_symbols_or_by_the_title_above() {
    let symbols = respelt(|cells| cells[usize::from(cells.len() > 1)..].join("\t"));
    let grouped = "Item,Min,Typ,Max\nClock frequency (MHz),,9,\n\
        Hsync,,,\nPeriod,,527,\nDisplay period,,480,\nPulse width,,11,\nFront porch,,7,\n\
        Vsync,,,\nPeriod,,293,\nDisplay period,,272,\nPulse width,,3,\nBack porch,,13,\n";
    let one_column = "Pixel clock 9 MHz\nH address 480 pixels\nH front porch 7 pixels\n\
        H sync 11 pixels\nH back porch 29 pixels\nV active 272 lines\nV front porch 5 lines\n\
        Vertical synchronization 3 lines\nV back porch 13 lines\n";
    for text in [&symbols, grouped, one_column] {
        assert_eq!(counts(&read(text).panel.timing), SAMPLE, "{text}");
    }
}

#[test]
fn the_rest_of_a_datasheet_changes_nothing() {
    let expected = read(fixture(TABLE)).panel;
    let panel = read(format!(
        "Item Symbol Min. Typ. Max. Unit\nSupply VCC 3.0 3.3 3.6 V\n\
         HSYNC to CLKIN Thc - - 1 Tclk\nSPI clock frequency fsck - - 20 MHz\n{}\
         Lines in the horizontal direction are counted by eye\nTotal bright dots 5 - -\n",
        fixture(TABLE)
    ))
    .panel;
    assert_eq!((panel.timing, panel.limits), (expected.timing, expected.limits));
}

#[test]
fn tables_that_disagree_are_timings_to_choose_from() {
    let serial = edited(TABLE, "8      9      12", "24     27     30");
    let both = fixture(TABLE).to_owned() + &serial;
    assert_noted(&read(&both), "--select");
    assert_eq!(read(&both).panel.timing.clock, Hertz::from_mhz(9));
    assert_eq!(select(&both, "2").panel.timing.clock, Hertz::from_mhz(27));
}

#[test]
fn a_row_that_is_unclear_is_refused() {
    let pasted = respelt(|cells| cells.join(" "));
    assert_refused(&pasted.replace("2 7 75", "2 7"), "thfp", &["not clear", "`-`"]);
    assert_refused(&pasted.replace("2 7 75", "2 7 5"), "thfp", &["out of order"]);
    assert_refused(&pasted.replace("2 7 75", "2 7.5 75"), "thfp", &["whole number"]);
    assert_refused(&without(&["fclk"]), "", &["no pixel clock", "--clock"]);
}

#[test]
fn an_incomplete_table_becomes_a_panel_file_with_its_gaps_marked() {
    let with_gaps = |text: &str| {
        Origin::File(Source::new("file", text)).to_toml_with_gaps(&Overrides::default())
    };
    assert_eq!([with_gaps(fixture(TABLE)), with_gaps("hactive")], [None, None]);

    let incomplete = without(&["tvpw", "tvb"]);
    assert_refused(&incomplete, "", &["no V sync", "--format toml"]);
    let file = with_gaps(&incomplete).unwrap();
    assert_eq!(file.matches("# FILL IN").count(), 1, "{file}");
    assert_refused(&file, "[v]", &["`sync` is missing"]);
    let filled = read(file.replace("# sync = ?", "sync = 3")).panel;
    assert_eq!(counts(&filled.timing), SAMPLE);
    assert_eq!(filled.limits.h.total, range(485, 527, 598));
}

#[test]
fn the_manual_s_example_gives_what_the_manual_says() {
    let manual = include_str!("../../../docs/datasheet-tables.md");
    let example = manual.split("```").nth(1).unwrap();
    assert_eq!(counts(&read(example).panel.timing), [[480, 8, 4, 39], [272, 8, 4, 8]]);
}
