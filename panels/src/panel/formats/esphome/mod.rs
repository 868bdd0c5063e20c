//! ESPHome's display platforms for a parallel-RGB panel.
//!
//! All three hand their settings to ESP-IDF, with `pclk_inverted` as its `pclk_active_neg`. They
//! leave its other flags at 0, so the syncs are active low and DE is active high.

mod yaml;

use self::yaml::{NodeId, Tree};
use super::common::{Placed, Written, each_count, edge, identifier, raster};
use super::esp_idf::{count_fields, counts};
use super::firmware::Defaults;
use super::format::{Format, Recognised};
use super::remark::{self, Lacks};
use crate::c::Define;
use crate::input::{InputError, Source, ValueError, choose};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level, Panel};
use crate::units::Hertz;

/// Its defaults depend on its `model`, so none are taken for it.
const MIPI_RGB: &str = "mipi_rgb";
const PLATFORMS: [&str; 3] = ["rpi_dpi_rgb", "st7701s", MIPI_RGB];
const COUNTS: [[&str; 4]; 2] = count_fields("width", "height");

const DEFAULTS: [(&str, i64); 8] = [
    ("pclk_frequency", 16_000_000),
    ("pclk_inverted", 1),
    ("hsync_front_porch", 20),
    ("hsync_pulse_width", 10),
    ("hsync_back_porch", 10),
    ("vsync_front_porch", 10),
    ("vsync_pulse_width", 10),
    ("vsync_back_porch", 10),
];

pub const FORMAT: Format = Format::new("From an ESPHome configuration", read).written_as(
    "esphome",
    "A display for an ESPHome configuration",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let mut lines = source.text().lines().filter(|line| line.contains("platform"));
    lines.find(|line| line.contains(':') && PLATFORMS.iter().any(|name| line.contains(name)))?;
    let tree = match Tree::parse(source) {
        Ok(tree) => tree,
        Err(error) => return Some(Err(error)),
    };
    let is_display = |&id: &NodeId| {
        let platform =
            tree.own(id, "platform").last().and_then(|id| tree.nodes[id].scalar.as_deref());
        platform.is_some_and(|platform| PLATFORMS.contains(&platform))
    };
    let displays: Vec<_> = (0..tree.nodes.len()).filter(is_display).collect();
    (!displays.is_empty()).then(|| {
        let names = displays.iter().map(|&id| tree.text(id, "id").unwrap_or(source.stem()));
        let id = displays[choice.pick(names, 0)?];
        Display { source, tree: &tree, defines: &choice.defines, id }.panel()
    })
}

struct Display<'a> {
    source: &'a Source,
    tree: &'a Tree,
    defines: &'a [Define],
    id: NodeId,
}

type Parse = fn(&str) -> Result<i64, ValueError>;

impl<'a> Display<'a> {
    fn line(&self, id: NodeId) -> &'a str {
        let index = self.tree.nodes[id].line.saturating_sub(1);
        self.source.text().lines().nth(index).unwrap_or_default().trim()
    }

    fn error(&self, id: NodeId, error: impl Into<InputError>) -> InputError {
        self.source.error_at(self.line(id), error)
    }

    /// A node's text, with each `$name` or `${name}` replaced.
    fn substituted(&self, mut id: NodeId) -> Result<String, InputError> {
        const MAX_SUBSTITUTIONS: usize = 16;
        let plain = |id: NodeId| {
            let node = &self.tree.nodes[id];
            node.scalar.as_deref().filter(|_| node.tag.is_none()).ok_or_else(|| {
                let kind = node.tag.as_ref().map_or("a list".to_owned(), |tag| format!("a !{tag}"));
                self.error(id, format!("this value is {kind}")).remedy("write the value itself")
            })
        };
        let mut text = plain(id)?.to_owned();
        for _ in 0..MAX_SUBSTITUTIONS {
            let Some((before, rest)) = text.split_once('$') else { break };
            let is_end = |c: char| !c.is_alphanumeric() && c != '_';
            let (name, after) = (rest.strip_prefix('{').and_then(|rest| rest.split_once('}')))
                .unwrap_or_else(|| rest.split_at(rest.find(is_end).unwrap_or(rest.len())));
            let name = name.trim();
            let given = self.defines.iter().rfind(|(given, _)| given == name);
            let in_file =
                self.tree.get(0, "substitutions").and_then(|all| self.tree.get(all, name));
            let value = match (given, in_file) {
                (Some((_, Some(value))), _) => value,
                (_, Some(found)) => {
                    id = found;
                    plain(found)?
                }
                _ => {
                    let error =
                        self.error(id, format!("`{name}` is not a substitution in this file"));
                    return Err(error.remedy(format!("give it with `--define {name}=VALUE`")));
                }
            };
            text = format!("{before}{value}{after}");
        }
        Ok(text)
    }

    fn value(&self, id: NodeId, parse: Parse) -> Result<Placed<'a, i64>, InputError> {
        let value = parse(self.substituted(id)?.trim()).map_err(|error| self.error(id, error))?;
        Ok((value, self.line(id)))
    }

    fn missing(&self, key: &str) -> InputError {
        let error = self.error(self.id, format!("this display does not set `{key}`"));
        error.remedy(format!(
            "add `{key}:` here; a model's or an included file's value is not known"
        ))
    }

    fn setting(
        &self,
        key: &str,
        parse: Parse,
        defaults: &mut Defaults,
    ) -> Result<Option<Placed<'a, i64>>, InputError> {
        if let Some(id) = self.tree.get(self.id, key) {
            return self.value(id, parse).map(Some);
        }
        let mut merged = self.tree.with_merged(self.id).into_iter();
        let is_whole = merged.all(|id| self.tree.nodes[id].tag.is_none())
            && self.tree.text(self.id, "platform") != Some(MIPI_RGB);
        let default = DEFAULTS.iter().find(|(known, _)| *known == key && is_whole);
        Ok(default.map(|&(_, default)| defaults.or(None, key, default)))
    }

    /// `dimensions` is a mapping, or text such as `800x480`.
    fn size(&self, key: &str) -> Result<Placed<'a, i64>, InputError> {
        let id = self.tree.get(self.id, "dimensions").ok_or_else(|| self.missing("dimensions"))?;
        if self.tree.nodes[id].is_mapping {
            return self.value(self.tree.get(id, key).ok_or_else(|| self.missing(key))?, count);
        }
        let text = self.substituted(id)?;
        let (width, height) = text.split_once(['x', 'X']).unwrap_or((&text, ""));
        let size = count(if key == "width" { width } else { height }.trim());
        Ok((size.map_err(|error| self.error(id, error))?, self.line(id)))
    }

    fn panel(&self) -> Result<PartialPanel, InputError> {
        let source = self.source;
        let mut defaults = Defaults::default();
        let parts = each_count(COUNTS, |key| match key {
            "width" | "height" => self.size(key),
            _ => self.setting(key, count, &mut defaults)?.ok_or_else(|| self.missing(key)),
        })?;
        let hertz = self.setting("pclk_frequency", frequency, &mut defaults);
        let hertz = hertz.and_then(|hertz| hertz.ok_or_else(|| self.missing("pclk_frequency")));
        let mut partial = raster(source, source.stem(), hertz, parts)?;
        let inverted = self.setting("pclk_inverted", boolean, &mut defaults)?;
        partial.set_edge(source, inverted.and_then(|flag| edge(flag, Edge::Rising)));
        [partial.hsync_active, partial.vsync_active] = [Some(Level::Low); 2];
        partial.de_active = Some(Level::High);
        partial.notes.extend(defaults.note("ESPHome"));
        let line_above = self.tree.nodes[self.id].line.saturating_sub(2);
        remark::apply(source.text().lines().nth(line_above).unwrap_or_default(), &mut partial);
        Ok(partial)
    }
}

fn count(text: &str) -> Result<i64, ValueError> {
    let parsed = match text.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        // YAML takes a leading zero for octal.
        None => text.parse().ok().filter(|_| text == "0" || !text.starts_with('0')),
    };
    let remedy = "write a whole number in plain digits, with no leading zero";
    parsed.map(i64::from).ok_or_else(|| ValueError::new(format!("`{text}` is not a count"), remedy))
}

fn frequency(text: &str) -> Result<i64, ValueError> {
    Ok(text.parse::<Hertz>()?.0.try_into().unwrap_or(i64::MAX))
}

fn boolean(text: &str) -> Result<i64, ValueError> {
    let words = [(["true", "yes", "on", "enable"], 1), (["false", "no", "off", "disable"], 0)];
    choose("boolean", text, words.into_iter().flat_map(|(words, flag)| words.map(|w| (w, flag))))
}

fn write(panel: &Panel) -> Result<Written, InputError> {
    let timing = &panel.timing;
    let mut lacks = vec![Lacks::AbsentSync];
    let mut warnings = Vec::new();
    if [timing.hsync_active, timing.vsync_active].contains(&Level::High) {
        lacks.push(Lacks::SyncLevels);
        warnings.push("ESPHome cannot make a sync pulse active high".to_owned());
    }
    if timing.de_active == Level::Low {
        lacks.push(Lacks::DeLevel);
        warnings.push("ESPHome cannot make DE active low".to_owned());
    }
    let mut text = format!(
        "display:\n  # {}\n  - platform: {MIPI_RGB}\n    model: RPI\n    id: {}\n    \
         dimensions:\n      width: {}\n      height: {}\n    \
         pclk_frequency: {}MHz\n    pclk_inverted: {}\n",
        remark::write(panel, &lacks),
        identifier(&panel.name),
        timing.h.active,
        timing.v.active,
        timing.clock.0 as f64 / 1e6,
        timing.sample_edge == Edge::Rising,
    );
    for (key, count) in counts(panel, COUNTS).into_iter().filter(|(key, _)| key.contains("sync")) {
        text += &format!("    {key}: {count}\n");
    }
    Ok(Written { text: text + "    # Add your board's pins here.\n", warnings })
}
