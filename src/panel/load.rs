//! From what the user typed to a panel.

use super::{Edge, Level, Mode, Panel};
use crate::input::InputError;
use crate::units::Hertz;

/// What the user says about a panel, over what its file says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// Which of a file's timings to take: its name, or its number from 1.
    pub select: Option<String>,
    /// The pixel clock. The limits stay as they are.
    pub clock: Option<Hertz>,
    /// The mode to drive it in.
    pub mode: Option<Mode>,
    /// The edge on which it samples.
    pub sample_edge: Option<Edge>,
    /// Drive the left/right scan pin to its other level.
    pub flip_lr: bool,
    /// Drive the up/down scan pin to its other level.
    pub flip_ud: bool,
}

impl Overrides {
    /// Changes `panel` as asked. The chosen mode becomes its default one.
    pub fn apply(&self, panel: &mut Panel) -> Result<(), InputError> {
        let name = &panel.name;
        if let Some(mode) = self.mode {
            let index = panel.modes.iter().position(|&has| has == mode).ok_or_else(|| {
                InputError::new(format!("{name} has no {mode} mode")).remedy("leave out --mode")
            })?;
            panel.modes.swap(0, index);
        }
        for (flip, pin, key) in
            [(self.flip_lr, &mut panel.scan_lr, "lr"), (self.flip_ud, &mut panel.scan_ud, "ud")]
        {
            if flip {
                *pin = Some(pin.map(Level::opposite).ok_or_else(|| {
                    InputError::new(format!("{name} has no scan pin for --flip-{key}"))
                        .remedy(format!("if it has one, give `{key}` under [scan] in a panel file"))
                })?);
            }
        }
        panel.timing.clock = self.clock.unwrap_or(panel.timing.clock);
        panel.timing.sample_edge = self.sample_edge.unwrap_or(panel.timing.sample_edge);
        Ok(())
    }
}
