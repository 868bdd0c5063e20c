//! Timings as people published them, against the model-labelled values in their `expected.tsv`.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

use dotclock_panels::panel::{Origin, Overrides};
use dotclock_panels::units::Hertz;

use crate::{counts, message_and_remedy};

#[test]
fn every_published_timing_gives_its_expected_row() {
    let Some(corpus) = std::env::var_os("DOTCLOCK_CORPUS") else {
        // Written directly, as the test harness hides what `eprintln!` prints.
        writeln!(std::io::stderr(), "skipped the published timings: DOTCLOCK_CORPUS is not set")
            .unwrap();
        return;
    };
    let folder = PathBuf::from(corpus).join("timings");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (heading, rows) = table.split_once('\n').unwrap();
    assert_eq!(rows.lines().count() + 1, folder.read_dir().unwrap().count());
    for row in rows.lines() {
        let row: HashMap<_, _> = heading.split('\t').zip(row.split('\t')).collect();
        check(&Origin::find(folder.join(row["file"])).unwrap(), &row);
    }
}

fn check(origin: &Origin, row: &HashMap<&str, &str>) {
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
    let count = |axis, part| row[&*format!("{axis}{part}")].parse::<i64>().unwrap();
    let raster = ["h", "v"].map(|axis| ["active", "front", "sync", "back"].map(|p| count(axis, p)));
    assert_eq!(counts(&timing), raster, "{file}");

    let assumed = loaded.notes.iter().find(|note| note.starts_with("assumed")).expect(file);
    let drive_edge = if timing.sample_edge.name() == "falling" { "pos" } else { "neg" };
    for (column, got, usual, said) in [
        ("hsync_active", timing.hsync_active.name(), "low", &["syncs low", "HS low"][..]),
        ("vsync_active", timing.vsync_active.name(), "low", &["syncs low", "VS low"]),
        ("de_active", timing.de_active.name(), "high", &["DE high"]),
        ("drive_edge", drive_edge, "neg", &["rising edge"]),
    ] {
        let unset = row[column] == "unset";
        assert_eq!(got, if unset { usual } else { row[column] }, "{file}: {column}");
        assert_eq!(said.iter().any(|words| assumed.contains(words)), unset, "{file}: {assumed}");
    }
}
