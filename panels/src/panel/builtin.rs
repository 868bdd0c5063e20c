//! The panels that are built in: those with a whole datasheet, and the library of Linux's modes.

use std::sync::LazyLock;

use super::draft::{Choice, Draft};
use super::formats::toml;
use super::{Axis, Origin, Overrides, Panel};
use crate::input::{InputError, Source, nearest};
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
    /// The built-in panel called `name`, in any letter case. The error names the nearest ones.
    pub fn builtin(name: &str) -> Result<Self, InputError> {
        Ok(Origin::Builtin(name.to_owned()).load(&Overrides::default())?.panel)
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

    /// The built-in names that `word` may be a slip for, with or without its vendor.
    pub fn names_near(word: &str) -> Vec<&'static str> {
        let model = |name: &'static str| name.split_once(',').map_or(name, |(_, model)| model);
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

/// The built-in names that `name` stands for: itself, or each `name#n` of a panel with several modes.
pub(super) fn modes_of(name: &str) -> Vec<&'static str> {
    let is = |known: &str| known.eq_ignore_ascii_case(name.trim());
    names().filter(|known| is(known) || known.split_once('#').is_some_and(|(m, _)| is(m))).collect()
}

pub(super) fn read(name: &str, choice: &mut Choice) -> Result<Draft, InputError> {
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

fn library_mode(columns: &[&str]) -> Option<Draft> {
    let &[name, kilohertz, h, v, hs, vs, de, edge, bits] = columns else { return None };
    let axis = |span, text: &str| {
        let parts: Vec<i64> = text.split('/').filter_map(|part| part.parse().ok()).collect();
        Axis::checked(span, parts.try_into().ok()?).ok()
    };
    let clock = Hertz(kilohertz.parse::<u64>().ok()? * 1_000);
    let mut draft = Draft::new(name, Ok(clock), axis("line", h)?, axis("frame", v)?);
    draft.panel.description = "From Linux's panel-simple driver".to_owned();
    draft.hsync_active = hs.parse().ok();
    draft.vsync_active = vs.parse().ok();
    draft.de_active = de.parse().ok();
    draft.sample_edge = edge.parse().ok();
    draft.bits = bits.parse().ok();
    Some(draft)
}
