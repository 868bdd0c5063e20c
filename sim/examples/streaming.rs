//! Streams the dashboard through `dotclock-host` to the controller as a bare Alchitry Cu runs it,
//! with no frame memory, and holds each frame that the panel shows against the one that was sent.
//!
//! `cargo run --release --example streaming -- streamed.png`

#[path = "dashboard/picture.rs"]
mod picture;

use std::error::Error;
use std::sync::mpsc;

use dotclock::design::{BusWidth, Controller, Design, Spec, StartUp, Store};
use dotclock::panel::Panel;
use dotclock_host::{Ssd1963, TearingEffect, format::Bus8};
use dotclock_sim::{engine::EngineChoice, firmware::Module, i80::WriteCycle, panel::Frame};
use embedded_graphics::{pixelcolor::Rgb888, prelude::*};

/// The dashboard as it slides into view.
fn animation() -> [Vec<Rgb888>; 3] {
    [160, 80, 0].map(|rows_to_go| {
        let mut pixels: Vec<_> = picture::in_memory().collect();
        pixels.rotate_right(320 * rows_to_go);
        pixels
    })
}

fn simulate() -> Result<Frame, Box<dyn Error>> {
    let panel = Panel::builtin("hda570c-g")?;
    let controller = Controller::new(&panel, BusWidth::Eight, Store::Stream);
    let mut spec = Spec::new(panel, Design::Controller(controller));
    spec.start_up = StartUp::Shortened;
    let module = Module::new(&spec, EngineChoice::Auto)?;
    module.chip().set_write_cycle(WriteCycle::of("50ns".parse()?));
    let (sender, shown) = mpsc::channel();
    module.chip().bench_mut().on_frame(move |frame| _ = sender.send(frame.pixels().to_vec()));
    let frames = animation();

    // A firmware would run these lines as they are, on its HAL's bus, pins and delay.
    {
        let (mut te, mut ready, mut delay) = (module.te(), module.ready(), module.delay());
        let mut display = Ssd1963::new(module.bus(), Bus8, picture::HDA570C_G)?;
        display.init(&mut delay)?;
        display.set_backlight(255)?;
        display.set_tearing_effect(TearingEffect::Vertical)?;
        dotclock_host::wait_for_blanking(&mut te, &mut delay)?;
        for pixels in &frames {
            display.stream_frame(&mut ready, &mut delay, pixels.iter().copied())?;
        }
    }

    let outcome = module.finish()?;
    assert!(outcome.report.pass(), "{}", outcome.report);
    let sent =
        frames.map(|pixels| pixels.into_iter().map(Rgb888::into_storage).collect::<Vec<_>>());
    let shown: Vec<_> = shown.try_iter().collect();
    assert!(shown.ends_with(&sent), "the panel's last frames differ from those that were sent");
    Ok(outcome.frame.ok_or("the panel showed no frame")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("streamed.png".into());
    simulate()?.save_png(&path)?;
    println!("{path}: the last of three frames in a row, each equal to the one sent");
    Ok(())
}

#[test]
fn the_panel_shows_each_frame_that_is_sent() {
    simulate().unwrap();
}
