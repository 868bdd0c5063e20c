//! Draws a dashboard through `dotclock-host` on the simulated controller and `hda570c-g`, and holds
//! what the panel shows against the same drawing done in memory.
//!
//! `cargo run --release --example dashboard -- dashboard.png` saves the picture, and `--window`
//! in place of the file's name shows it being drawn.

mod picture;

use std::error::Error;

use dotclock::design::{BusWidth, Controller, Design, Spec, StartUp, Store};
use dotclock::panel::Panel;
use dotclock_host::{Ssd1963, format::Bus8};
use dotclock_sim::window::Window;
use dotclock_sim::{engine::EngineChoice, firmware::Module, i80::WriteCycle, panel::Frame};

fn simulate(in_window: bool) -> Result<Frame, Box<dyn Error>> {
    let panel = Panel::builtin("hda570c-g")?;
    let controller = Controller::new(&panel, BusWidth::Eight, Store::sram_for(&panel));
    let mut spec = Spec::new(panel, Design::Controller(controller));
    spec.start_up = StartUp::Shortened;
    let module = Module::new(&spec, EngineChoice::Auto)?;
    module.chip().set_write_cycle(WriteCycle::FASTEST);
    let window = in_window.then(|| module.open_window()).transpose()?;

    // A firmware would run these lines as they are, on its HAL's bus and delay.
    let mut display = Ssd1963::new(module.bus(), Bus8, picture::HDA570C_G)?;
    display.init(&mut module.delay())?;
    picture::draw(&mut display)?;
    display.set_backlight(255)?;

    drop(display);
    let outcome = module.finish()?;
    assert!(outcome.report.pass(), "{}", outcome.report);
    let frame = outcome.frame.ok_or("the panel showed no frame")?;
    let drawn = picture::in_memory().map(embedded_graphics::prelude::IntoStorage::into_storage);
    assert!(drawn.eq(frame.pixels().iter().copied()), "the panel differs from the drawing");
    window.inspect(Window::wait_until_closed);
    Ok(frame)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("dashboard.png".into());
    if path == "--window" {
        return simulate(true).map(drop);
    }
    simulate(false)?.save_png(&path)?;
    println!("{path}: equal to the drawing in memory, pixel for pixel");
    Ok(())
}

#[test]
fn the_panel_shows_the_drawing_and_so_does_the_readme() {
    let published = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/images/dashboard.png");
    let published = dotclock_sim::picture::Picture::open(published.as_ref()).unwrap();
    // The drawing uses the system's sine and arc tangent, whose last bit may differ elsewhere.
    let near = |(a, b): (&u32, &u32)| {
        a.to_be_bytes().into_iter().zip(b.to_be_bytes()).all(|(a, b)| a.abs_diff(b) <= 1)
    };
    assert_eq!(published.size(), (320, 240));
    assert!(simulate(false).unwrap().pixels().iter().zip(published.pixels()).all(near));
}
