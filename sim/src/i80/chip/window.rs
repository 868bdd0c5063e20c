//! The controller in a window on the desktop.

use super::LiveChip;
use crate::Error;
use crate::window::{Viewer, Window};

impl LiveChip {
    pub(crate) fn open_window(&mut self) -> Result<Window, Error> {
        let window = Window::open(&self.spec)?;
        window.watch(&mut self.host.bench, &self.spec);
        Ok(window)
    }

    /// Reads F5 if a window has yet to learn why the fault LED is lit. That ends the command in
    /// hand, so the caller must be about to end it anyway.
    pub(super) fn name_faults_in_window(&mut self) {
        if self.host.chip_pins().fault
            && self.host.bench.device().is_some_and(Viewer::lacks_fault_bits)
        {
            self.ask_for_faults();
        }
    }

    pub(super) fn show_faults_in_window(&mut self, bits: u8) {
        if let Some(viewer) = self.host.bench.device_mut::<Viewer>() {
            viewer.set_fault_bits(bits);
        }
    }

    /// Lets the picture catch up while the host is quiet. On `stream` that would starve a frame.
    pub(crate) fn catch_up(&mut self) {
        if !self.streams {
            self.settle();
        }
    }
}
