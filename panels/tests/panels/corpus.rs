//! Timings as people published them, against the model-labelled values in their `expected.tsv`.

use std::collections::HashMap;
use std::path::PathBuf;

use dotclock_panels::panel::{DriverStartUp, Edge, Origin, Overrides, Panel, Timing};
use dotclock_panels::units::Hertz;

use crate::{counts, message_and_remedy};

type Row<'a> = HashMap<&'a str, &'a str>;

fn folder(name: &str) -> PathBuf {
    let corpus = std::env::var_os("DOTCLOCK_CORPUS").expect("DOTCLOCK_CORPUS names the corpus");
    PathBuf::from(corpus).join(name)
}

fn check_each(name: &str, check: fn(&Origin, &Row)) {
    let folder = folder(name);
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (heading, rows) = table.split_once('\n').unwrap();
    assert_eq!(rows.lines().count() + 1, folder.read_dir().unwrap().count());
    for row in rows.lines() {
        let row: Row = heading.split('\t').zip(row.split('\t')).collect();
        check(&Origin::find(folder.join(row["file"])).unwrap(), &row);
    }
}

fn signals(timing: &Timing) -> [(&'static str, &'static str); 4] {
    [
        ("hsync_active", timing.hsync_active.name()),
        ("vsync_active", timing.vsync_active.name()),
        ("de_active", timing.de_active.name()),
        ("drive_edge", if timing.sample_edge == Edge::Falling { "pos" } else { "neg" }),
    ]
}

fn raster(row: &Row) -> [[i64; 4]; 2] {
    let count = |axis, part| row[&*format!("{axis}{part}")].parse::<i64>().unwrap();
    ["h", "v"].map(|axis| ["active", "front", "sync", "back"].map(|part| count(axis, part)))
}

#[test]
#[ignore = "needs DOTCLOCK_CORPUS"]
fn every_published_timing_gives_its_expected_row() {
    check_each("timings", check);
}

#[test]
#[ignore = "needs DOTCLOCK_CORPUS"]
fn every_firmware_file_gives_its_expected_row() {
    check_each("firmware", |origin, row| {
        let (file, mut overrides) = (row["file"], Overrides::default());
        // Its raster comes from the simulator's SSD1963, so the command's tests check that.
        if let (Origin::File(source), true) = (origin, file.contains("ssd1963")) {
            return assert_eq!(
                DriverStartUp::read(source, &overrides).unwrap().unwrap().steps.len(),
                9
            );
        }
        overrides.clock = row["options"].strip_prefix("--clock ").map(|it| it.parse().unwrap());
        let timing = origin.load(&overrides).expect(file).panel.timing;
        assert_eq!(
            (timing.clock, counts(&timing)),
            (row["clock_hz"].parse().unwrap(), raster(row)),
            "{file}"
        );
        for (column, got) in signals(&timing) {
            assert!(["unset", got].contains(&row[column]), "{file}: {column} is {got}");
        }
    });
}

#[test]
#[ignore = "needs DOTCLOCK_CORPUS"]
fn the_whole_datasheets_give_the_built_in_panels() {
    let folder = folder("../datasheets");
    for (file, select, name) in [
        ("hantronix-hda1040s-g", None, "hda1040s-g"),
        ("hantronix-hda570c-g", Some("PAL"), "hda570c-g-pal"),
        ("hyes-ht5712l-t", None, "ht5712l-t"),
        ("multi-inno-mi0560ft", None, "mi0560ft"),
        ("urt-umsh-8377md-1t", None, "umsh-8377md-1t"),
    ] {
        let origin = Origin::find(folder.join(file).with_extension("txt")).unwrap();
        let mut overrides = Overrides::default();
        if select.is_some() {
            // Its rows for NTSC make 263 lines, and its period is 262.
            assert!(origin.load(&overrides).unwrap_err().message().contains("263, not 262"));
        }
        overrides.select = select.map(str::to_owned);
        let (read, built_in) =
            (origin.load(&overrides).expect(file).panel, Panel::builtin(name).unwrap());
        // The levels and the edge are only in the datasheets' figures.
        let raster = |timing: Timing| (timing.clock, counts(&timing));
        assert_eq!(raster(read.timing), raster(built_in.timing), "{file}");
        let rows = |panel: &Panel| {
            let limits = panel.limits;
            let axes = [limits.h, limits.v]
                .map(|it| [it.total, it.sync, it.start].map(|row| (row.min, row.max)));
            (axes, limits.clock, limits.duty_percent, [limits.data, limits.hs, limits.vs])
        };
        assert_eq!(rows(&read), rows(&built_in), "{file}");
    }
}

fn check(origin: &Origin, row: &Row) {
    let file = row["file"];
    let mut overrides = Overrides::default();
    let clock = row["clock_hz"].parse().ok().filter(|&hertz| hertz > 0).map(Hertz);
    if clock.is_none() {
        let said = message_and_remedy(&origin.load(&overrides).expect_err(file));
        assert!(said.contains("--clock"), "{file}: {said}");
        overrides.clock = Some(Hertz::from_mhz(10));
    }
    let loaded = origin.load(&overrides).expect(file);
    let timing = loaded.panel.timing;
    assert_eq!(loaded.timings[loaded.selected].rsplit('/').next(), Some(row["mode"]), "{file}");
    assert_eq!(Some(timing.clock), clock.or(overrides.clock), "{file}");
    assert_eq!(counts(&timing), raster(row), "{file}");

    let assumed = loaded.notes.iter().find(|note| note.starts_with("assumed")).expect(file);
    let assumptions = [
        ("low", &["syncs low", "HS low"][..]),
        ("low", &["syncs low", "VS low"]),
        ("high", &["DE high"]),
        ("neg", &["rising edge"]),
    ];
    for ((column, got), (usual, said)) in signals(&timing).into_iter().zip(assumptions) {
        let unset = row[column] == "unset";
        assert_eq!(got, if unset { usual } else { row[column] }, "{file}: {column}");
        assert_eq!(said.iter().any(|words| assumed.contains(words)), unset, "{file}: {assumed}");
    }
}
