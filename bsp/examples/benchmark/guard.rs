//! Cell counts and clock rates repeat exactly for one version of the tools, so tests can hold them.

use dotclock::panel::Panel;

use crate::designs::{self, PANEL};
use crate::place::{Subject, tools};

#[track_caller]
fn assert_within(subject: Subject, most_cells: u64, least_mhz: f64) {
    let cost = subject.measure().unwrap();
    assert!(
        cost.cells <= most_cells && cost.median_mhz() >= least_mhz,
        "{cost:?} misses {most_cells} cells and {least_mhz} MHz, with {}",
        tools().unwrap()
    );
}

#[test]
fn the_timing_core() {
    assert_within(designs::timing_core(Panel::builtin(PANEL).unwrap()).unwrap(), 45, 280.0);
}

#[test]
fn the_programmable_raster() {
    assert_within(designs::programmable_raster().unwrap(), 125, 210.0);
}

#[test]
#[ignore = "full run"]
fn the_whole_controller() {
    assert_within(designs::controller().unwrap(), 3_000, 110.0);
}
