//! A window on the desktop that shows the simulated panel while it runs.
//!
//! The window is served from the simulation's own thread, as macOS allows no other.

mod button;
mod canvas;
mod status;
mod viewer;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use dotclock::design::Spec;
use dotclock::input::printable;
use minifb::Key;

use crate::{Bench, Error};
use button::Press;
use canvas::Canvas;
use status::Status;
pub(crate) use viewer::Viewer;

/// The least time between two redraws.
const REDRAW_PERIOD: Duration = Duration::from_millis(30);

/// Shows each frame as the panel sampled it, with the simulated time, the backlight and the faults
/// below it. Space presses the board's button, L holds it, and Esc closes the window.
///
/// Give a clone to [`run::Options::window`](crate::run::Options::window), or get one from
/// [`Module::open_window`](crate::firmware::Module::open_window).
#[derive(Clone)]
pub struct Window(Rc<RefCell<Desktop>>);

struct Desktop {
    /// `None` once the user has closed it.
    window: Option<minifb::Window>,
    keys: Receiver<Key>,
    canvas: Canvas,
    status: Status,
    last_redraw: Instant,
}

impl Window {
    /// Opens a window for the panel of `spec`. It fails if there is no display.
    pub fn open(spec: &Spec) -> Result<Self, Error> {
        let timing = &spec.panel.timing;
        let canvas = Canvas::new(timing.h.active, timing.v.active);
        let title = format!("dotclock: {}", printable(&spec.panel.name));
        let (width, height) = canvas.size();
        let mut window = minifb::Window::new(&title, width, height, Default::default())
            .map_err(|error| Error::NoWindow(explain(error)))?;
        // Otherwise minifb sleeps between updates, and the simulation with it.
        window.set_target_fps(0);
        let (sender, keys) = mpsc::channel();
        window.set_input_callback(Box::new(Keyboard { sender, held: None }));
        let (window, status, last_redraw) = (Some(window), Status::default(), Instant::now());
        Ok(Self(Rc::new(RefCell::new(Desktop { window, keys, canvas, status, last_redraw }))))
    }

    /// Whether the user has yet to close it.
    pub fn is_open(&self) -> bool {
        self.0.borrow().window.is_some()
    }

    /// Keeps the last picture on show until the user closes the window.
    pub fn wait_until_closed(&self) {
        self.0.borrow_mut().status.has_ended = true;
        while self.is_open() {
            self.redraw();
            std::thread::sleep(REDRAW_PERIOD);
        }
    }

    /// Shows what happens on `bench` from now on, and wires the keys to its button.
    pub(crate) fn watch(&self, bench: &mut Bench, spec: &Spec) {
        bench.attach(Box::new(Viewer::new(self.clone(), spec, bench.ports())));
        let window = self.clone();
        bench.on_frame(move |frame| {
            let mut desktop = window.0.borrow_mut();
            desktop.canvas.draw_frame(frame);
            desktop.status.frame = frame.number();
        });
    }

    /// Brings the window up to date if that is due. Returns what was done to the button meanwhile.
    pub(crate) fn redraw(&self) -> Vec<Press> {
        let desktop = &mut *self.0.borrow_mut();
        let is_due = desktop.last_redraw.elapsed() >= REDRAW_PERIOD;
        let Some(window) = desktop.window.as_mut().filter(|_| is_due) else { return Vec::new() };
        desktop.last_redraw = Instant::now();
        desktop.canvas.draw_status(&desktop.status);
        let (width, height) = desktop.canvas.size();
        let is_shown = window.update_with_buffer(desktop.canvas.pixels(), width, height).is_ok();
        let keys: Vec<_> = desktop.keys.try_iter().collect();
        if !is_shown || !window.is_open() || keys.contains(&Key::Escape) {
            desktop.window = None;
        }
        let press = |key| match key {
            Key::Space => Some(Press::Short),
            Key::L => Some(Press::Long),
            _ => None,
        };
        keys.into_iter().filter_map(press).collect()
    }

    fn change_status(&self, change: impl FnOnce(&mut Status)) {
        change(&mut self.0.borrow_mut().status);
    }
}

/// Passes on each key as it goes down. Polling would miss one that is up again by the next redraw.
struct Keyboard {
    sender: Sender<Key>,
    /// The key that the system repeats for as long as it is held.
    held: Option<Key>,
}

impl minifb::InputCallback for Keyboard {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        if std::mem::replace(&mut self.held, is_down.then_some(key)) != Some(key) && is_down {
            // The receiver lives as long as the window.
            let _ = self.sender.send(key);
        }
    }
}

fn explain(error: minifb::Error) -> String {
    let minifb::Error::WindowCreate(cause) = error else { return error.to_string() };
    if cfg!(any(windows, target_os = "macos")) {
        return cause;
    }
    match std::env::var("DISPLAY").unwrap_or_default().as_str() {
        "" => "there is no display, as DISPLAY is not set".to_owned(),
        name if cause.contains("XOpenDisplay") => {
            format!("there is no display at {}", printable(name))
        }
        _ if cause.starts_with("failed to load") => {
            "it takes the X11 libraries libX11 and libXcursor".to_owned()
        }
        _ => cause,
    }
}
