//! `constraints/` holds what the library generates. `UPDATE_CONSTRAINTS=1` writes it anew.

use std::fs;
use std::path::Path;

use dotclock::design::Depth;
use dotclock::panel::Level;
use dotclock_bsp::{Board, DesignKind, Options, Plan};

use crate::{large_boards, panel};

#[test]
fn the_ready_constraints_are_the_generated_ones() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../constraints");
    // It fits every board, and uses every panel signal.
    let panel = panel("hda570c-g");
    assert_eq!((panel.bits, panel.scan_lr), (24, Some(Level::Low)));
    let (large, mut files) = (large_boards(), 0);
    for board in Board::built_in() {
        for &design in DesignKind::ALL {
            if design == DesignKind::Controller && !large.contains(&board) {
                continue;
            }
            let mut options = Options::new(design);
            options.depth = Some(Depth::Sixteen).filter(|_| design == DesignKind::Controller);
            let generated = Plan::new(panel.clone(), &options, Some(&board)).unwrap().constraints();
            let path = folder.join(board.name()).join(format!("dotclock_{design}.pcf"));
            if std::env::var_os("UPDATE_CONSTRAINTS").is_some() {
                dotclock::input::save(&path, generated.as_ref().unwrap()).unwrap();
            }
            assert_eq!(fs::read_to_string(&path).ok(), generated, "{}", path.display());
            files += 1;
        }
    }
    let boards =
        fs::read_dir(&folder).unwrap().flat_map(|entry| fs::read_dir(entry.unwrap().path()));
    assert_eq!(boards.flatten().count(), files, "a file is there that no board generates");
}
