//! The panel that a reader fills in, and where in the file it found each value.

use super::choice::{tidy, tidy_to};
use super::overrides::Overrides;
use super::{Axis, Edge, Level, Mode, Panel, Timing};
use crate::input::{InputError, Source};
use crate::units::Hertz;

const CLOCK: &str = "pixel clock";
const EDGE: &str = "sampling edge";

/// The line of a file that a value was read from.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Provenance {
    /// What the value is, such as `H front porch`.
    pub value: String,
    /// The line's number, from 1.
    pub line: usize,
    /// The line's text, shortened if it is long.
    pub text: String,
}

impl Provenance {
    /// A row for each value under a heading, and a blank line. It is empty if there are no values.
    pub fn table(values: &[Self]) -> String {
        let row = |Self { value, line, text }: &Self| format!("  {value:18}{line:>5}  {text}\n");
        let rows: String = values.iter().map(row).collect();
        if rows.is_empty() { rows } else { format!("Read from these lines:\n{rows}\n") }
    }
}

/// A panel as a file gives it. What is `None` here gets the usual value, and the user is told.
pub(super) struct PartialPanel {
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
    pub provenance: Vec<Provenance>,
}

impl PartialPanel {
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
            provenance: Vec::new(),
        }
    }

    /// Records that `value` was read at `place`, if that is a slice of the file's text.
    pub fn cite(&mut self, source: &Source, value: &str, place: &str) {
        if let Some((line, text)) = source.line_of(place) {
            let words: Vec<_> = text.split_whitespace().take(100).collect();
            let text = tidy_to(words.join(" ").trim_end_matches([' ', '\\']), 80);
            self.provenance.push(Provenance { value: value.to_owned(), line, text });
        }
    }

    /// [`Self::cite`] for the clock, and for the active, front, sync and back of both axes.
    pub fn cite_raster(&mut self, source: &Source, clock: &str, parts: [[&str; 4]; 2]) {
        self.cite(source, CLOCK, clock);
        for (axis, places) in ["H", "V"].into_iter().zip(parts) {
            for (part, place) in ["active", "front porch", "sync", "back porch"].iter().zip(places)
            {
                self.cite(source, &format!("{axis} {part}"), place);
            }
        }
    }

    fn cited<T>(&mut self, source: &Source, value: &str, found: Option<(T, &str)>) -> Option<T> {
        let (found, place) = found?;
        self.cite(source, value, place);
        Some(found)
    }

    pub fn set_hsync(&mut self, source: &Source, found: Option<(Level, &str)>) {
        self.hsync_active = self.cited(source, "HS level", found);
    }

    pub fn set_vsync(&mut self, source: &Source, found: Option<(Level, &str)>) {
        self.vsync_active = self.cited(source, "VS level", found);
    }

    pub fn set_de(&mut self, source: &Source, found: Option<(Level, &str)>) {
        self.de_active = self.cited(source, "DE level", found);
    }

    pub fn set_edge(&mut self, source: &Source, found: Option<(Edge, &str)>) {
        self.sample_edge = self.cited(source, EDGE, found);
    }

    /// Takes the provenance out, less that of the values which the user replaces.
    pub fn take_provenance(&mut self, overrides: &Overrides) -> Vec<Provenance> {
        self.provenance.retain(|cited| match cited.value.as_str() {
            CLOCK => overrides.clock.is_none(),
            EDGE => overrides.sample_edge.is_none(),
            _ => true,
        });
        std::mem::take(&mut self.provenance)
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
            error.further_remedy(&format!(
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
