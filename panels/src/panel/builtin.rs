//! The panels that are built in: those with a whole datasheet, and the library of Linux's modes.

use std::sync::LazyLock;

use super::choice::Choice;
use super::formats::toml;
use super::{Axis, Overrides, Panel};
use crate::input::{InputError, Source, nearest};
use crate::panel::partial::PartialPanel;
use crate::units::Hertz;

macro_rules! panel_files {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../data/", $name, ".toml")))),*]
    };
}

const PANEL_FILES: &[(&str, &str)] = &panel_files![
    "hda570c-g",
    "hda570c-g-pal",
    "ht5712l-t",
    "umsh-8377md-1t",
    "mi0560ft",
    "hda1040s-g"
];

/// The library's lines, each split into its columns.
static LIBRARY: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
    let lines = include_str!("../../data/linux.txt").lines();
    lines.filter(|line| !line.starts_with('#')).map(|l| l.split_whitespace().collect()).collect()
});

impl Panel {
    /// The built-in panel called `name`, in any letter case. The vendor may be left out of a
    /// `vendor,model` name if no other panel has that model. The error names the nearest ones.
    pub fn builtin(name: &str) -> Result<Self, InputError> {
        let overrides = Overrides::default();
        Ok(read(name, &mut overrides.choice())?.finish(&overrides)?.0)
    }

    /// The panels that are built in with every limit of their datasheets, and their connectors.
    pub fn builtins() -> Vec<Self> {
        all_of(PANEL_FILES.iter().map(|(name, _)| *name))
    }

    /// The modes that Linux knows, under their `vendor,model` names. They have no limits.
    pub fn library() -> Vec<Self> {
        all_of(LIBRARY.iter().map(|columns| columns[0]))
    }

    /// Of both, those whose name, description or size (`800x480`) has each of the words of `query`.
    pub fn search(query: &str) -> Vec<Self> {
        let query = query.to_lowercase().replace('×', "x");
        let matches = |panel: &Self| {
            let size = format!("{}x{}", panel.timing.h.active, panel.timing.v.active);
            let text = format!("{} {}", panel.name, panel.description).to_lowercase();
            query.split_whitespace().all(|word| match word.split_once('x') {
                // A size is matched whole, or 480x272 would be found in a model number.
                Some((width, height)) if is_number(width) && is_number(height) => word == size,
                _ => text.contains(word) || size.contains(word),
            })
        };
        Self::builtins().into_iter().chain(Self::library()).filter(matches).collect()
    }

    /// For a `query` that finds nothing: the same with its misspelt makers put right, if that does.
    pub fn corrected_query(query: &str) -> Option<String> {
        let descriptions: Vec<_> = Self::builtins().into_iter().map(|it| it.description).collect();
        let makers = descriptions.iter().filter_map(|text| text.split_whitespace().next());
        let vendors = names().filter_map(|name| Some(name.split_once(',')?.0));
        let makers: Vec<_> = makers.chain(vendors).collect();
        let corrected = query.split_whitespace().map(|word| {
            let near = nearest(word, makers.iter().copied());
            near.first().filter(|_| Self::search(word).is_empty()).unwrap_or(&word).to_lowercase()
        });
        Some(corrected.collect::<Vec<_>>().join(" ")).filter(|it| !Self::search(it).is_empty())
    }

    /// The built-in names that `word` may be a slip for, with or without its vendor.
    pub fn names_near(word: &str) -> Vec<&'static str> {
        if word.contains(',') {
            return nearest(word, names());
        }
        let models = nearest(word, names().map(model));
        let found = models.into_iter().flat_map(|near| names().filter(move |&n| model(n) == near));
        let found: Vec<_> = found.collect();
        if found.is_empty() { nearest(word, names()) } else { found }
    }
}

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}

fn all_of<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Panel> {
    names.map(|name| Panel::builtin(name).expect("a test loads every built-in panel")).collect()
}

fn names() -> impl Iterator<Item = &'static str> {
    let files = PANEL_FILES.iter().map(|(name, _)| *name);
    files.chain(LIBRARY.iter().map(|columns| columns[0]))
}

fn model(name: &str) -> &str {
    name.split_once(',').map_or(name, |(_, model)| model)
}

/// Whether `asked` is `known`, or is `known` without the `#n` that numbers a panel's modes.
fn is_called(known: &str, asked: &str) -> bool {
    let panel = known.split('#').next().unwrap_or(known);
    [known, panel].iter().any(|name| name.eq_ignore_ascii_case(asked.trim()))
}

pub(super) fn is_full_name(name: &str) -> bool {
    names().any(|known| is_called(known, name))
}

/// The modes of the one panel that `name` stands for, with or without its vendor.
pub(super) fn modes_of(name: &str) -> Vec<&'static str> {
    if is_full_name(name) {
        return names().filter(|known| is_called(known, name)).collect();
    }
    let modes: Vec<_> = names().filter(|known| is_called(model(known), name)).collect();
    let vendors = || modes.iter().map(|mode| mode.split(',').next());
    if vendors().min() == vendors().max() { modes } else { Vec::new() }
}

pub(super) fn read(name: &str, choice: &mut Choice) -> Result<PartialPanel, InputError> {
    let modes = modes_of(name);
    if modes.is_empty() {
        return Err(unknown(name));
    }
    let name = modes[choice.pick(modes.iter().copied(), 0)?];
    if let Some((_, text)) = PANEL_FILES.iter().find(|(known, _)| *known == name) {
        return toml::read(&Source::new(name, text));
    }
    let columns = LIBRARY.iter().find(|columns| columns[0] == name);
    columns.and_then(|columns| library_mode(columns)).ok_or_else(|| unknown(name))
}

pub(super) fn unknown(name: &str) -> InputError {
    let near = Panel::names_near(name);
    InputError::new(format!("there is no built-in panel or file called `{name}`")).remedy(
        if near.is_empty() {
            "`dotclock panels` lists the built-in ones".to_owned()
        } else {
            format!("did you mean {}?", near.join(" or "))
        },
    )
}

fn library_mode(columns: &[&str]) -> Option<PartialPanel> {
    let &[name, kilohertz, h, v, hs, vs, de, edge, bits] = columns else { return None };
    let axis = |span, text: &str| {
        let parts: Vec<i64> = text.split('/').filter_map(|part| part.parse().ok()).collect();
        Axis::checked(span, parts.try_into().ok()?).ok()
    };
    let clock = Hertz(kilohertz.parse::<u64>().ok()? * 1_000);
    let mut partial = PartialPanel::new(name, Ok(clock), axis("line", h)?, axis("frame", v)?);
    partial.panel.description = "From Linux's panel-simple driver".to_owned();
    partial.hsync_active = hs.parse().ok();
    partial.vsync_active = vs.parse().ok();
    partial.de_active = de.parse().ok();
    partial.sample_edge = edge.parse().ok();
    partial.bits = bits.parse().ok();
    Some(partial)
}
