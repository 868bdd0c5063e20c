//! What every reader works with: the choice among a file's timings, and the panel that it fills in.

use super::{Axis, Edge, Level, Mode, Overrides, Panel, Timing};
use crate::input::{InputError, nearest, printable};
use crate::units::Hertz;

/// A panel as a file gives it. What is `None` here gets the usual value, and the user is told.
pub(super) struct Draft {
    pub panel: Panel,
    /// The error says why there is none; `--clock` makes up for it.
    pub clock: Result<Hertz, InputError>,
    pub hsync_active: Option<Level>,
    pub vsync_active: Option<Level>,
    pub de_active: Option<Level>,
    pub sample_edge: Option<Edge>,
    pub bits: Option<u32>,
    pub modes: Option<Vec<Mode>>,
    pub notes: Vec<String>,
}

impl Draft {
    pub fn new(name: &str, clock: Result<Hertz, InputError>, h: Axis, v: Axis) -> Self {
        let mut panel = Panel::from_timing(&tidy(name), Timing::new(Hertz::default(), h, v));
        panel.limits.clock.typ = clock.as_ref().ok().copied();
        Self {
            panel,
            clock,
            hsync_active: None,
            vsync_active: None,
            de_active: None,
            sample_edge: None,
            bits: None,
            modes: None,
            notes: Vec::new(),
        }
    }

    /// The whole panel, and what the user should be told about it.
    pub fn finish(mut self, overrides: &Overrides) -> Result<(Panel, Vec<String>), InputError> {
        let assumed = self.assumed(overrides);
        if !assumed.is_empty() {
            self.notes.push(format!("assumed {}", assumed.join(", ")));
        }
        let mut panel = self.panel;
        let timing = &mut panel.timing;
        timing.clock = overrides.clock.map_or(self.clock, Ok).map_err(|error| {
            let megahertz = f64::from(timing.h.total() * timing.v.total()) * 60.0 / 1e6;
            error.remedy(format!(
                "give the datasheet's pixel clock with --clock; \
                 `--clock {megahertz:.2}MHz` would make 60 frames a second"
            ))
        })?;
        timing.hsync_active = self.hsync_active.unwrap_or(timing.hsync_active);
        timing.vsync_active = self.vsync_active.unwrap_or(timing.vsync_active);
        timing.de_active = self.de_active.unwrap_or(timing.de_active);
        timing.sample_edge = self.sample_edge.unwrap_or(timing.sample_edge);
        if timing.h.sync == 0 || timing.v.sync == 0 {
            panel.modes = vec![Mode::De];
        }
        panel.modes = self.modes.unwrap_or(panel.modes);
        panel.bits = self.bits.unwrap_or(panel.bits);
        overrides.apply(&mut panel)?;
        Ok((panel, self.notes.iter().map(|note| tidy_to(note, 500)).collect()))
    }

    fn assumed(&self, overrides: &Overrides) -> Vec<&'static str> {
        let (no_hs, no_vs) = (self.hsync_active.is_none(), self.vsync_active.is_none());
        let unstated = [
            ("24 bits", self.bits.or(overrides.bits).is_none()),
            ("DE mode", self.modes.is_none() && overrides.mode.is_none()),
            ("syncs low", no_hs && no_vs),
            ("HS low", no_hs && !no_vs),
            ("VS low", no_vs && !no_hs),
            ("DE high", self.de_active.is_none()),
            ("sampling on the rising edge", self.sample_edge.or(overrides.sample_edge).is_none()),
        ];
        unstated.into_iter().filter_map(|(what, is_unstated)| is_unstated.then_some(what)).collect()
    }
}

/// A name from a file, fit to be shown.
fn tidy(name: &str) -> String {
    tidy_to(name.trim(), 200)
}

fn tidy_to(text: &str, length: usize) -> String {
    printable(&text[..text.floor_char_boundary(length)])
}

/// Picks one of a file's timings, as `--select` asks, and remembers which there were.
pub(super) struct Choice {
    select: Option<String>,
    pub names: Vec<String>,
    pub picked: usize,
}

impl Choice {
    /// How many of a file's timings a message lists.
    const LISTED: usize = 24;

    pub fn new(select: Option<String>) -> Self {
        Self { select, names: Vec::new(), picked: 0 }
    }

    /// The name that was asked for, for a format that knows a timing by more than one.
    pub fn asked(&self) -> Option<&str> {
        self.select.as_deref()
    }

    /// Makes the request one for the timing at `index`.
    pub fn ask_for(&mut self, index: usize) {
        self.select = Some(format!("#{}", index + 1));
    }

    /// The index among `names` of the one asked for, or else `default`.
    pub fn pick(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        default: usize,
    ) -> Result<usize, InputError> {
        self.names = names.into_iter().map(|name| tidy(name.as_ref())).collect();
        self.picked = match &self.select {
            None => default,
            Some(word) => self.find(word.trim()).ok_or_else(|| self.unknown(word))?,
        };
        Ok(self.picked)
    }

    fn find(&self, word: &str) -> Option<usize> {
        let by_name = |same: fn(&str, &str) -> bool| self.names.iter().position(|n| same(n, word));
        let number = word.trim_start_matches('#').parse::<usize>().ok();
        by_name(|name, word| name == word)
            .or_else(|| by_name(str::eq_ignore_ascii_case))
            .or_else(|| number?.checked_sub(1).filter(|&index| index < self.names.len()))
    }

    fn unknown(&self, word: &str) -> InputError {
        let names = self.names.iter().map(String::as_str);
        let remedy = match nearest(word, names.take(1_000)).first() {
            Some(near) if self.names.len() > Self::LISTED => format!("did you mean `{near}`?"),
            _ => format!("--select takes a name or its number: {}", self.list(None)),
        };
        InputError::new(format!("there is no timing called `{word}`")).remedy(remedy)
    }

    /// Tells of the timings that were passed over, if there are any.
    pub fn note(&self) -> Option<String> {
        let others = self.list(Some(self.picked));
        let picked = self.names.get(self.picked).filter(|_| self.names.len() > 1)?;
        Some(format!("took `{picked}`; --select chooses another by name or number: {others}"))
    }

    fn list(&self, without: Option<usize>) -> String {
        let mut others = self.names.iter().enumerate().filter(|(index, _)| Some(*index) != without);
        let listed = others.by_ref().take(Self::LISTED);
        let list: Vec<_> = listed.map(|(index, name)| format!("{} `{name}`", index + 1)).collect();
        match others.count() {
            0 => list.join(", "),
            more => format!("{} and {more} more", list.join(", ")),
        }
    }
}
