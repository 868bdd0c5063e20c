//! From what the user typed to a panel.

use std::path::Path;

use super::draft::Choice;
use super::{Edge, Level, Mode, Panel, Timing, builtin, formats};
use crate::input::{InputError, Source};
use crate::units::Hertz;

/// Where a panel comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// A built-in name, in any letter case.
    Builtin(String),
    /// A panel file, a device tree, X11 modes, a Raspberry Pi's config.txt or fb.modes. Its content
    /// tells which.
    File(Source),
}

/// A panel, and how it was arrived at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loaded {
    /// The panel, with the overrides applied.
    pub panel: Panel,
    /// The names of all the timings that there were to choose from.
    pub timings: Vec<String>,
    /// The index of the one that was taken.
    pub selected: usize,
    /// What the user should be told: what was assumed, passed over or in doubt.
    pub notes: Vec<String>,
}

impl Origin {
    /// Takes a built-in name as that, and reads anything else as a file, or standard input for `-`.
    pub fn find(name_or_path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if !builtin::modes_of(&name).is_empty() {
            return Ok(Self::Builtin(name.into_owned()));
        }
        let is_bare_word = name != "-" && path.components().count() <= 1;
        if is_bare_word && !path.exists() {
            return Err(builtin::unknown(&name));
        }
        Source::read(path).map(Self::File)
    }

    /// Reads the panel.
    ///
    /// ```
    /// use dotclock_panels::input::Source;
    /// use dotclock_panels::panel::{Origin, Overrides};
    ///
    /// let text = r#"Modeline "wvga" 33.3 800 1010 1030 1056 480 502 512 525 -hsync -vsync"#;
    /// let loaded = Origin::File(Source::new("xorg.conf", text)).load(&Overrides::default())?;
    /// assert_eq!(loaded.panel.timing.h.front, 210);
    /// assert_eq!(loaded.notes, ["assumed 24 bits, DE mode, DE high, sampling on the rising edge"]);
    /// # Ok::<(), dotclock_panels::input::InputError>(())
    /// ```
    pub fn load(&self, overrides: &Overrides) -> Result<Loaded, InputError> {
        let mut choice = Choice::new(overrides.select.clone());
        let draft = match self {
            Self::Builtin(name) => builtin::read(name, &mut choice),
            Self::File(source) => formats::read(source, &mut choice),
        };
        let finished = draft.and_then(|draft| draft.finish(overrides));
        let (panel, notes) = finished.map_err(|error| match choice.note() {
            // Another of the file's timings may be sound.
            Some(note) if error.line().is_some() => error.further_remedy(&note),
            _ => error,
        })?;
        let mut notes: Vec<_> = choice.note().into_iter().chain(notes).collect();
        if let Self::File(source) = self {
            let words = [&panel.name, &panel.description].into_iter().chain(&panel.warnings);
            notes.extend(words.into_iter().find_map(|text| source.encoding_note(text)));
        }
        Ok(Loaded { panel, timings: choice.names, selected: choice.picked, notes })
    }
}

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
    /// Its colour pins: 18 or 24.
    pub bits: Option<u32>,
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
        if let Some(bits) = self.bits.filter(|&bits| bits != panel.bits) {
            if !panel.connector.is_empty() {
                let message = format!("{name} has a connector for {} bits", panel.bits);
                return Err(InputError::new(message).remedy("leave out --bits"));
            }
            panel.bits = formats::checked_bits(bits)?;
        }
        if let Some(clock) = self.clock {
            panel.timing.clock = Timing::checked_clock(clock)?;
        }
        panel.timing.sample_edge = self.sample_edge.unwrap_or(panel.timing.sample_edge);
        Ok(())
    }
}
