//! What the user says about a panel, over what its file says.

use super::choice::Choice;
use super::timing::checked_bits;
use super::{Edge, Level, Mode, Panel, Timing};
use crate::c::is_name;
use crate::input::{InputError, ValueError};
use crate::units::Hertz;

/// What the user says about a panel, over what its file says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// Which of a file's timings to take: its name, or its number from 1.
    pub select: Option<String>,
    /// Macros, constants and ESPHome substitutions, each with its text, or with `None` if it is not
    /// defined. They take the place of the file's own.
    pub defines: Vec<(String, Option<String>)>,
    /// The pixel clock. The limits stay as they are.
    pub clock: Option<Hertz>,
    /// The mode to drive it in.
    pub mode: Option<Mode>,
    /// The edge on which it samples.
    pub sample_edge: Option<Edge>,
    /// Its colour pins: 18 or 24.
    pub bits: Option<u32>,
    /// Drive the left/right scan pin to its other level.
    pub flip_lr: bool,
    /// Drive the up/down scan pin to its other level.
    pub flip_ud: bool,
}

impl Overrides {
    /// Splits `NAME=VALUE` as a C compiler's `-D` does: a name alone stands for 1.
    pub fn parse_define(text: &str) -> Result<(String, String), ValueError> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        let name = name.trim();
        if !is_name(name) || name.split('(').next().is_some_and(|name| name.contains(' ')) {
            return Err(ValueError::new(format!("`{name}` is not a name"), "write NAME=VALUE"));
        }
        Ok((name.to_owned(), value.trim().to_owned()))
    }

    pub(super) fn choice(&self) -> Choice {
        Choice::new(self.select.clone(), self.defines.clone())
    }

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
        if let Some(bits) = self.bits.filter(|&bits| bits != panel.bits) {
            if !panel.connector.is_empty() {
                let message = format!("{name} has a connector for {} bits", panel.bits);
                return Err(InputError::new(message).remedy("leave out --bits"));
            }
            panel.bits = checked_bits(bits)?;
        }
        if let Some(clock) = self.clock {
            panel.timing.clock = Timing::checked_clock(clock)?;
        }
        panel.timing.sample_edge = self.sample_edge.unwrap_or(panel.timing.sample_edge);
        Ok(())
    }
}
