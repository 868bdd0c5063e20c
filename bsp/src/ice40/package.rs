//! The packages, and where their balls lie on the die.

const TABLE: &str = include_str!("../../data/packages.txt");

/// One of the two pads of an I/O tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pad {
    pub x: u32,
    pub y: u32,
    pub index: u32,
}

impl Pad {
    /// The other pad of the tile. The two share their input clock and their output clock.
    pub fn mate(self) -> Self {
        Self { index: 1 - self.index, ..self }
    }
}

/// A ball of a package or, for a flat pack, a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ball {
    pub name: &'static str,
    pub pad: Pad,
}

/// A package, under the name that nextpnr knows it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Package {
    pub name: &'static str,
    entries: &'static str,
}

impl Package {
    pub fn all() -> impl Iterator<Item = Self> {
        let sections = TABLE.split('[').filter_map(|section| section.split_once(']'));
        sections.map(|(name, entries)| Self { name, entries })
    }

    /// The balls that are I/O.
    pub fn balls(self) -> impl Iterator<Item = Ball> {
        self.entries.split_whitespace().filter_map(|entry| {
            let (name, place) = entry.split_once('=')?;
            let mut numbers = place.split(',').flat_map(str::parse);
            let pad = Pad { x: numbers.next()?, y: numbers.next()?, index: numbers.next()? };
            Some(Ball { name, pad })
        })
    }

    /// IceStorm's name for the die in it.
    pub fn die(self) -> &'static str {
        "8k"
    }

    /// The part as it is sold, such as HX8K-CB132.
    pub fn part(self) -> String {
        match self.name.strip_suffix(":4k") {
            Some(name) => format!("HX4K-{}", name.to_uppercase()),
            None => format!("HX8K-{}", self.name.to_uppercase()),
        }
    }
}
