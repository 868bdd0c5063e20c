//! The sections that measure logic cells and clock rates.
//!
//! LiteX is measured in the same run. The other peers were measured once, by the same method with
//! Yosys 0.23 and nextpnr 0.4, and are quoted with their commits.

use std::collections::HashSet;

use dotclock::panel::Panel;

use crate::designs::{self, PANEL};
use crate::place;
use crate::{Result, litex, print_table};

fn print_costs(measured: Vec<[String; 3]>, quoted: &[[&str; 3]]) -> Result<()> {
    let quoted = quoted.iter().map(|[name, cells, rate]| {
        [format!("{name} (quoted)"), (*cells).to_owned(), (*rate).to_owned()]
    });
    print_table(["Design", "Cells", "MHz: median (range)"], measured.into_iter().chain(quoted));
    println!("\n{}", place::tools()?);
    Ok(())
}

pub fn timing() -> Result<()> {
    let panel = Panel::builtin(PANEL)?;
    let theirs = litex::fixed(&panel.timing)?.measure()?.row(litex::NAME);
    print_costs(
        vec![designs::timing_core(panel)?.measure()?.row("dotclock"), theirs],
        &[
            ["ice40-playground d2fa005 `vid_tgen`, with two counters", "73", "238 (217-241)"],
            ["Glasgow 8bec710d VGA output", "101", "171 (166-184)"],
            ["Project F 8c10152 `simple_480p`", "102", "175 (164-189)"],
            ["hdl-util/hdmi fbade3d", "110", "174 (167-176)"],
        ],
    )
}

pub fn library() -> Result<()> {
    let (mut seen, mut costs) = (HashSet::new(), Vec::new());
    for panel in Panel::builtins().into_iter().chain(Panel::library()) {
        let timing = panel.timing;
        // The pixel clock and its edge are no part of the core.
        if seen.insert((
            timing.h,
            timing.v,
            timing.hsync_active,
            timing.vsync_active,
            timing.de_active,
        )) {
            let name = format!("`{}`, {}x{}", panel.name, timing.h.total(), timing.v.total());
            eprintln!("{name}");
            costs.push((name, designs::timing_core(panel)?.measure()?));
        }
    }
    let mut rows = Vec::new();
    let (middle, last) = (costs.len() / 2, costs.len() - 1);
    let mut pick = |costs: &[(String, place::Cost)], index: usize, what: &str| {
        rows.push(costs[index].1.row(&format!("{what}: {}", costs[index].0)));
    };
    costs.sort_by_key(|(_, cost)| cost.cells);
    pick(&costs, last, "Largest");
    pick(&costs, middle, "Median size");
    costs.sort_by(|(_, a), (_, b)| a.median_mhz().total_cmp(&b.median_mhz()));
    pick(&costs, 0, "Slowest");
    pick(&costs, middle, "Median speed");
    println!("{} different rasters.\n", costs.len());
    print_costs(rows, &[])
}

pub fn raster() -> Result<()> {
    let theirs = litex::programmable(&Panel::builtin(PANEL)?.timing)?.measure()?.row(litex::NAME);
    print_costs(
        vec![designs::programmable_raster()?.measure()?.row("dotclock"), theirs],
        &[
            ["OpenCores vga_lcd 6baa0f0 `vga_tgen`", "192", "113 (109-121)"],
            ["ZipCPU vgasim f2a9c84 `llvga`", "365", "96 (93-100)"],
        ],
    )
}

pub fn controller() -> Result<()> {
    let cost = designs::controller()?.measure()?;
    print_costs(
        vec![cost.row(&format!("dotclock on `alchitry-cu-sdram`, {} RAM blocks", cost.ram_blocks))],
        &[["briansune's SDRAM bridge b19b036, ported; its own few commands", "689", "72 (60-74)"]],
    )
}
