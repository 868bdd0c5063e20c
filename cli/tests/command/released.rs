//! Files and code that were written for version 0.1.0 still mean what they did.

use dotclock::design::{BusWidth, Depth, Design, StartUp, Store};
use dotclock::memory::Sram;
use dotclock_bsp::{Board, StoreKind};

use crate::desk::Desk;

fn desk_with_fixtures() -> Desk {
    let desk = Desk::new();
    desk.write("mx.toml", include_str!("fixtures/blackice-mx-0.1.0.toml"));
    desk.write("olimex.toml", include_str!("fixtures/olimex-hx8k-evb-0.1.0.toml"));
    desk.write("trace.i80", include_str!("fixtures/trace-0.1.0.i80"));
    desk.write("panel.toml", include_str!("fixtures/panel-0.1.0.toml"));
    desk
}

#[test]
fn a_board_file_gives_the_same_part_ram_and_pins() {
    let desk = desk_with_fixtures();
    let [mx, olimex] = ["mx.toml", "olimex.toml"].map(|name| Board::load(desk.path(name)).unwrap());
    assert_eq!([mx.fpga(), olimex.fpga()], ["HX4K-TQ144", "HX8K-CT256"]);
    assert_eq!(mx.ram().unwrap(), "2 MiB SDRAM (IS42S16100H-7)");
    assert_eq!(olimex.store(), Store::Sram(Sram::ten_nanosecond(18)));

    desk.run("export hda570c-g --design controller --depth 16 --board mx.toml --skip-check -o .")
        .exits(0);
    let settings = |pcf: &str| -> Vec<String> {
        pcf.lines().filter(|line| line.starts_with("set_")).map(str::to_owned).collect()
    };
    assert_eq!(
        settings(&desk.read("dotclock_controller.pcf")),
        settings(include_str!("fixtures/blackice-mx-0.1.0.pcf"))
    );
}

#[test]
fn a_panel_file_gives_the_same_timing() {
    let panel = desk_with_fixtures().run("show panel.toml --json").exits(0).json();
    let h = serde_json::json!({"active": 800, "front": 210, "sync": 20, "back": 26});
    for (key, value) in h.as_object().unwrap() {
        assert_eq!(panel["h"][key], *value);
    }
    assert!(panel["clock_hz"] == 40_000_000 && panel["sample_edge"] == "falling");
}

#[test]
fn a_trace_draws_the_same_picture() {
    let desk = desk_with_fixtures();
    let run = desk.run("sim small.toml --trace trace.i80 --depth 24 --png out.png").exits(0);
    run.prints("read 01 57 61 01 FF");
    for (x, y, pixel) in desk.picture("out.png").enumerate_pixels() {
        let is_drawn = (2..=5).contains(&x) && (3..=4).contains(&y);
        assert_eq!(pixel.0, if is_drawn { [0xFF, 0x80, 0] } else { [0; 3] }, "({x}, {y})");
    }
}

#[test]
fn the_store_kinds_keep_their_names_though_they_have_moved() {
    let kinds = [StoreKind::Sram, StoreKind::Sdram, StoreKind::Stream];
    assert_eq!(kinds.map(StoreKind::name), ["sram", "sdram", "stream"]);
    assert_eq!("SDRAM".parse::<StoreKind>().unwrap().to_string(), "sdram");
    assert!(StoreKind::ALL.contains(&StoreKind::of(&Store::Stream)));
}

/// These were released exhaustive, so a new variant would stop this from compiling.
const _: fn(Design, Store, BusWidth, Depth, StartUp) = |design, store, bus, depth, start_up| {
    let (Design::Timing { reset: _ }
    | Design::Pattern { first: _ }
    | Design::Scanout
    | Design::Controller(_)) = design;
    let (Store::Sram(_) | Store::Sdram(_) | Store::Stream) = store;
    let (BusWidth::Eight | BusWidth::Sixteen | BusWidth::TwentyFour) = bus;
    let (Depth::Sixteen | Depth::TwentyFour) = depth;
    let (StartUp::Real | StartUp::Shortened) = start_up;
};
