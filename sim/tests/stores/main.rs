//! The three stores under load: write rates, overflow, start-up, streaming and a long run.

mod firmware;
mod overflow;
mod rates;
mod relock;
mod soak;
mod stream;

use dotclock::design::{BusWidth, Controller, Depth, Design, Spec, StartUp, Store};
use dotclock::memory::{Sdram, Sram};
use dotclock::panel::{Axis, Panel, Timing};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::Report;
use dotclock_sim::i80::LiveChip;

const FAULT_LED: u32 = 0b100;

fn ns(nanoseconds: u64) -> Picoseconds {
    Picoseconds::from_ns(nanoseconds)
}

/// A panel with lines of `line` clocks, and six lines of blanking.
fn panel(megahertz: u64, width: u32, line: u32, height: u32) -> Panel {
    let h = Axis { active: width, front: line - width - 6, sync: 2, back: 4 };
    let v = Axis { active: height, front: 2, sync: 1, back: 3 };
    Panel::from_timing("test", Timing::new(Hertz::from_mhz(megahertz), h, v))
}

/// The Olimex board's.
fn sram() -> Store {
    Store::Sram(Sram::ten_nanosecond(18))
}

/// The Cu adapter's.
fn four_banks() -> Store {
    Store::Sdram(Sdram::mt48lc16m16a2())
}

/// The geometry and row timing of the BlackIce MX's IS42S16100H-7.
fn two_banks() -> Store {
    let mut part = Sdram::mt48lc16m16a2();
    (part.bank_bits, part.row_bits, part.column_bits) = (1, 11, 8);
    (part.active_to_access, part.precharge, part.refresh_interval) = (ns(21), ns(21), ns(15_625));
    Store::Sdram(part)
}

fn spec(panel: Panel, bus: BusWidth, store: Store, depth: Depth) -> Spec {
    let mut controller = Controller::new(&panel, bus, store);
    controller.depth = depth;
    let mut spec = Spec::new(panel, Design::Controller(controller));
    spec.start_up = StartUp::Shortened;
    spec
}

fn set_window(chip: &mut LiveChip, columns: [u32; 2], rows: [u32; 2]) {
    for (opcode, span) in [(0x2A, columns), (0x2B, rows)] {
        chip.send(opcode, span.map(|end| (end as u16).to_be_bytes()).as_flattened());
    }
}

fn has_fault(chip: &LiveChip) -> bool {
    chip.outputs().led & FAULT_LED != 0
}

/// A colour that differs from its neighbours' in every channel.
fn colour(number: u32) -> u32 {
    (number + 1).wrapping_mul(0x9E37_79B9) >> 8
}

#[track_caller]
fn assert_passes(report: &Report) {
    assert!(report.pass(), "{report}");
}

fn failed(report: &Report) -> Vec<&str> {
    report.failures().map(|check| check.name.as_str()).collect()
}
