//! Each kind of I/O cell: the portable rust-hdl one against `SB_IO` in Yosys's model.
//!
//! Only in rust-hdl's own Verilog is a portable cell a module of its own.

use dotclock::cells::{Cell, CellKind, Cells};
use dotclock::design::Gateware;
use dotclock::units::Hertz;
use dotclock_bsp::{DesignKind, Ice40Cells, Options, Plan};

use crate::{cell_models, run, small_panel};

/// The iCE40's cells, each marked with its port so that its module can be found.
struct Marked(fn(String) -> String);

impl Cells for Marked {
    fn verilog(&self, cell: &Cell) -> Option<String> {
        Some(format!("// cell of {};\n{}", cell.port, self.0(Ice40Cells::new().verilog(cell)?)))
    }
}

/// Drives both cells with the same random levels between edges, and counts where they differ.
fn bench(cell: &Cell, portable: &str, ice40: &str) -> String {
    let (inputs, outputs): (&[_], &[_]) = match cell.kind {
        CellKind::Output { .. } => (&["d"], &[]),
        CellKind::DdrOutput => (&["rise", "fall"], &[]),
        CellKind::DdrInput => (&[], &["rise", "fall"]),
        CellKind::Bidirectional { .. } => (&["d", "drive"], &["rise", "fall"]),
    };
    let range = format!("[{}:0]", cell.width - 1);
    let mut text = format!("module bench;\nreg clock = 0;\nreg {range} outside = 0;\n");
    text.extend(inputs.iter().map(|name| format!("reg {range} {name} = 0;\n")));
    for (side, module) in [("a", portable), ("b", ice40)] {
        let own = outputs.iter().chain(&["pin"]);
        text.extend(own.clone().map(|name| format!("wire {range} {side}_{name};\n")));
        if !outputs.is_empty() {
            text += &format!("assign (weak0, weak1) {side}_pin = outside;\n");
        }
        let own: String = own.map(|name| format!(", .{name}({side}_{name})")).collect();
        let shared: String = inputs.iter().map(|name| format!(", .{name}({name})")).collect();
        text += &format!("{module} {side} (.clock(clock){own}{shared});\n");
    }
    let shuffle: String =
        inputs.iter().chain(&["outside"]).map(|name| format!("{name} = $random; ")).collect();
    let differs: String = outputs.iter().map(|name| format!(" || a_{name} !== b_{name}")).collect();
    // Yosys's registers start unknown, so the first two clocks are not compared.
    let compare = format!(
        "if (step > 4 && (a_pin !== b_pin || ^a_pin === 1'bx{differs})) faults = faults + 1;"
    );
    text + &format!(
        "integer step, faults = 0;\ninitial begin\nfor (step = 0; step < 2000; step = step + 1) begin\n\
         #1 {shuffle}\n#1 {compare}\n#1 clock = !clock;\n#1 {compare}\nend\n\
         $display(\"%0d faults\", faults);\nend\nendmodule\n"
    )
}

/// The faults of one cell of each kind, with `change` made to the iCE40's.
fn faults(change: fn(String) -> String) -> Vec<(CellKind, String)> {
    let options = Options::new(DesignKind::Controller);
    let plan = Plan::new(small_panel(Hertz::from_mhz(9)), &options, None).unwrap();
    let portable = Gateware::new(plan.spec()).unwrap();
    let ice40 = Gateware::with_cells(plan.spec(), &Marked(change)).unwrap().raw_verilog("ice40");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("cells.v"), portable.raw_verilog("portable") + &ice40)
        .unwrap();

    let mut cells = portable.cells();
    cells.sort_by_key(|cell| (format!("{:?}", cell.kind), std::cmp::Reverse(cell.width)));
    cells.dedup_by_key(|cell| cell.kind);
    let result = |cell: Cell| {
        let before = &ice40[..ice40.find(&format!("// cell of {};", cell.port)).unwrap()];
        let module = before.rsplit("\nmodule ").next().unwrap().split('(').next().unwrap();
        let bench = bench(&cell, &module.replacen("ice40", "portable", 1), module);
        std::fs::write(folder.path().join("bench.v"), bench).unwrap();
        let sources =
            ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-sbench", &cell_models(), "cells.v", "bench.v"];
        run(folder.path(), "iverilog", &sources);
        (cell.kind, run(folder.path(), "vvp", &["a.out"]).trim().to_owned())
    };
    cells.into_iter().map(result).collect()
}

#[test]
fn every_kind_of_cell_behaves_as_yosys_s_model() {
    let results = faults(|verilog| verilog);
    assert_eq!(results.len(), 6, "{results:?}");
    assert!(results.iter().all(|(_, printed)| printed == "0 faults"), "{results:?}");
}

#[test]
fn the_comparison_notices_a_wrong_cell() {
    let results = faults(|verilog| verilog.replace("#(", "#(.NEG_TRIGGER(1'b1), "));
    assert!(results.iter().all(|(_, printed)| printed != "0 faults"), "{results:?}");
}
