//! From what the user typed to a panel.

use std::path::Path;

use super::overrides::Overrides;
use super::partial::Provenance;
use super::{Panel, builtin, formats};
use crate::input::{InputError, Source, printable};

/// Where a panel comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// A built-in name, in any letter case.
    Builtin(String),
    /// A file in any of the formats that hold a timing. Its content tells which.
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
    /// The line that each value came from. It is empty for a panel file and a built-in panel.
    pub provenance: Vec<Provenance>,
}

impl Origin {
    /// Takes a built-in name as that, and reads anything else as a file, or standard input for `-`.
    pub fn find(name_or_path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        // A file comes before a model's name, but not before a full one.
        if builtin::is_full_name(&name) || !path.exists() && !builtin::modes_of(&name).is_empty() {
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
        let mut choice = overrides.choice();
        let partial = match self {
            Self::Builtin(name) => builtin::read(name, &mut choice),
            Self::File(source) => formats::read(source, &mut choice),
        };
        let mut provenance = Vec::new();
        let finished = partial.and_then(|mut partial| {
            provenance = partial.take_provenance(overrides);
            partial.finish(overrides)
        });
        let (panel, notes) = finished.map_err(|error| match choice.note() {
            // Another of the file's timings may be sound.
            Some(note) if error.line().is_some() => error.further_remedy(&note),
            _ => error,
        })?;
        let mut notes: Vec<_> = choice.note().into_iter().chain(notes).collect();
        if let Self::File(source) = self {
            let words = [&panel.name, &panel.description].into_iter().chain(&panel.warnings);
            notes.extend(words.into_iter().find_map(|text| source.encoding_note(text)));
            let unused = overrides.defines.iter().filter(|(name, _)| !mentions(source, name));
            let note = |name| printable(&format!("{} does not use `{name}`", source.name()));
            notes.extend(unused.map(|(name, _)| note(name)));
        }
        Ok(Loaded { panel, timings: choice.names, selected: choice.picked, notes, provenance })
    }

    /// For a datasheet's table that [`Self::load`] refuses: what was found, as a panel file in which
    /// each gap is marked. `None` for a whole table, and for any other origin.
    pub fn to_toml_with_gaps(&self, overrides: &Overrides) -> Option<String> {
        let Self::File(source) = self else { return None };
        self.load(overrides).err()?;
        formats::with_gaps(source, &mut overrides.choice())
    }
}

/// Whether the file has the name of a macro such as `WIDTH`, `MHZ(n)` or `lcd->width`.
fn mentions(source: &Source, name: &str) -> bool {
    source.text().contains(name.split(['(', '.', '-']).next().unwrap_or(name))
}
