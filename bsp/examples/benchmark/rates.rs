//! How fast a host may write, on each board and panel: what `dotclock rate` finds.

use dotclock::design::{BusWidth, Depth, Store};
use dotclock::panel::Panel;
use dotclock_bsp::{Board, DesignKind, Options, Plan};
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::rate::Meter;

use crate::{Result, print_table};

/// Two common sizes that no built-in datasheet has: 480x272 and 800x480.
const FROM_THE_LIBRARY: [&str; 2] = ["innolux,at043tn24", "innolux,at070tn92"];

/// The panels, with those that have one raster and one clock together.
fn panels() -> Result<Vec<(Vec<String>, Panel)>> {
    let mut groups: Vec<(Vec<String>, Panel)> = Vec::new();
    let library = FROM_THE_LIBRARY.into_iter().map(Panel::builtin);
    let library = library.collect::<std::result::Result<Vec<_>, _>>()?;
    for panel in Panel::builtins().into_iter().chain(library) {
        let load = |Panel { timing, .. }: &Panel| {
            (timing.clock, [timing.h, timing.v].map(|axis| (axis.active, axis.total())))
        };
        let name = format!("`{}`", panel.name);
        match groups.iter_mut().find(|(_, other)| load(other) == load(&panel)) {
            Some((names, _)) => names.push(name),
            None => groups.push((vec![name], panel)),
        }
    }
    Ok(groups)
}

pub fn rates() -> Result<()> {
    let mut rows = Vec::new();
    // The Cu V2 has the V1's clocks and store.
    for board in Board::built_in().iter().filter(|board| board.name() != "alchitry-cu-v2") {
        let depths = match board.store() {
            Store::Sram(_) => &[Depth::Sixteen, Depth::TwentyFour][..],
            _ => &[Depth::Sixteen],
        };
        for (names, panel) in panels()? {
            for &depth in depths {
                let mut options = Options::new(DesignKind::Controller);
                options.depth = Some(depth);
                options.bus = Some(if depth == Depth::Sixteen {
                    BusWidth::Sixteen
                } else {
                    BusWidth::TwentyFour
                });
                // A panel that does not fit has no row.
                let Ok(plan) = Plan::new(panel.clone(), &options, Some(board)) else { continue };
                let report = Meter::new(plan.spec(), EngineChoice::Compiled)?.measure(None)?;
                if !report.pass() {
                    return Err(report.to_string().into());
                }
                let cycle = |order: &str| {
                    let check = report.checks.iter().find(|check| check.name.starts_with(order));
                    let bound = if board.store() == Store::Stream { "at most " } else { "" };
                    check.and_then(|it| it.measured).map_or("-".into(), |ns| format!("{bound}{ns}"))
                };
                let gaps = report.checks.iter().filter(|check| check.name.ends_with("read gap"));
                let gaps = gaps.filter_map(|check| Some(check.measured?.to_string()));
                let (h, v) = (panel.timing.h.active, panel.timing.v.active);
                let row = [
                    format!("`{}`", board.name()),
                    format!("{}, {h}x{v}", names.join(", ")),
                    depth.bits().to_string(),
                    cycle("row"),
                    cycle("column"),
                    cycle("scattered"),
                    cycle("worst"),
                    gaps.collect::<Vec<_>>().join(" / "),
                ];
                eprintln!("{}", row.join("  "));
                rows.push(row);
            }
        }
    }
    print_table(
        [
            "Board",
            "Panel",
            "Bits",
            "Rows (ns)",
            "Columns (ns)",
            "Scattered (ns)",
            "Worst (ns)",
            "Read gap (ns)",
        ],
        rows,
    );
    Ok(())
}
