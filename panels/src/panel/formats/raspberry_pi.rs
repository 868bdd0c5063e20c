//! A Raspberry Pi's config.txt: `dpi_timings`, `hdmi_timings` and the `vc4-kms-dpi-generic` overlay,
//! as in Raspberry Pi's documentation of the parallel display interface.

use super::common::{after, axes, clock, count, edge, level, not_progressive, uncommented};
use super::format::{Format, Recognised};
use crate::input::{InputError, Source, nearest};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level};
use crate::units::Hertz;

const OVERLAY: &str = "vc4-kms-dpi-generic";

/// The keys that give a timing. Where a file has several, the firmware takes them in this order.
const TIMING_KEYS: [&str; 5] =
    [OVERLAY, "dpi_timings", "hdmi_timings", "hdmi_timings:0", "hdmi_timings:1"];

/// The overlay's numbers with their defaults: the line, the frame, the clock.
const OVERLAY_NUMBERS: [(&str, i64); 9] = [
    ("hactive", 800),
    ("hfp", 24),
    ("hsync", 72),
    ("hbp", 96),
    ("vactive", 480),
    ("vfp", 3),
    ("vsync", 10),
    ("vbp", 7),
    ("clock-frequency", 29_500_000),
];
const OVERLAY_FLAGS: [&str; 5] =
    ["hsync-invert", "vsync-invert", "de-invert", "pixclk-invert", "interlaced"];

/// Far more filters than there are models and monitors; each costs a pass over the file.
const MAX_SECTIONS: usize = 64;

/// One line that bears on the timing.
#[derive(Clone, Copy)]
struct Setting<'a> {
    /// The `[filter]` that it stands under, or `None` where it holds for every model.
    section: Option<&'a str>,
    key: &'static str,
    value: &'a str,
    line: &'a str,
}

pub const FORMAT: Format = Format::new("From a Raspberry Pi's config.txt", read);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let settings = settings(source.text());
    settings.iter().find(|setting| TIMING_KEYS.contains(&setting.key))?;
    Some(pick(source, &settings, choice))
}

fn pick(
    source: &Source,
    settings: &[Setting],
    choice: &mut Choice,
) -> Result<PartialPanel, InputError> {
    let seen_by =
        |section| settings.iter().filter(move |s| s.section.is_none() || s.section == section);
    let mut timings = Vec::new();
    for key in TIMING_KEYS {
        let first = timings.len();
        for setting in settings.iter().filter(|setting| setting.key == key) {
            add_once(source, &mut timings, (key, setting.section), setting.line)?;
        }
        // A section may change a timing that all models share.
        if timings[first..].contains(&(key, None)) {
            for setting in settings.iter().filter(|setting| setting.changes(key)) {
                add_once(source, &mut timings, (key, setting.section), setting.line)?;
            }
        }
    }
    let names = timings.iter().map(|(key, section)| match section {
        Some(section) => format!("{section}/{key}"),
        None => (*key).to_owned(),
    });
    let in_section =
        |&(_, section): &(_, Option<&str>)| section.is_some() && section == choice.asked();
    if let Some(index) = timings.iter().position(in_section) {
        choice.ask_for(index);
    }
    let (key, section) = timings[choice.pick(names, 0)?];
    let settings: Vec<_> = seen_by(section).copied().collect();
    let last = |key| settings.iter().rposition(|setting| setting.key == key);
    let at = last(key).unwrap_or_default();
    let mut partial = match key {
        OVERLAY => overlay(source, &settings[at..])?,
        _ => legacy(source, settings[at], last("dpi_output_format").map(|at| settings[at]))?,
    };
    if settings[..at].iter().any(|setting| setting.key == key) {
        partial.notes.push(format!("{key} is given more than once; took the last"));
    }
    Ok(partial)
}

fn add_once<T: PartialEq>(
    source: &Source,
    timings: &mut Vec<T>,
    timing: T,
    line: &str,
) -> Result<(), InputError> {
    if !timings.contains(&timing) {
        timings.push(timing);
    }
    if timings.len() > MAX_SECTIONS {
        let error = source.error_at(line, format!("over the limit of {MAX_SECTIONS} timings"));
        return Err(error.remedy("cut the file to the sections that matter"));
    }
    Ok(())
}

fn settings(text: &str) -> Vec<Setting<'_>> {
    let mut section = None;
    let mut settings = Vec::new();
    for line in uncommented(text) {
        if let Some(filter) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            section = Some(filter.trim()).filter(|filter| !filter.eq_ignore_ascii_case("all"));
        } else if !section.is_some_and(|filter| filter.eq_ignore_ascii_case("none")) {
            settings.extend(Setting::of(line, section));
        }
    }
    settings
}

impl<'a> Setting<'a> {
    fn of(line: &'a str, section: Option<&'a str>) -> Option<Self> {
        // Instructions often give the line in backticks, or as a command.
        let line = line.split('`').nth(1).unwrap_or(line);
        let commands = ["$", "sudo ", "vcgencmd ", "echo "];
        let bare =
            commands.iter().fold(line, |rest, c| after(rest, c).unwrap_or(rest).trim_start());
        let bare = bare.trim_start_matches(['"', '\'']).split(['"', '\'']).next()?;
        let (key, value) = bare.split_once(|c: char| c == '=' || c.is_whitespace())?;
        let value = value.trim().trim_start_matches('=').trim_start();
        let mut keys =
            TIMING_KEYS[1..].iter().chain(&["dpi_output_format", "dtoverlay", "dtparam"]);
        let key = *keys.find(|known| known.eq_ignore_ascii_case(key))?;
        let parameters = after(value, OVERLAY).map(str::trim_start);
        match parameters.filter(|rest| rest.is_empty() || rest.starts_with([',', ':'])) {
            Some(value) if key == "dtoverlay" => Some(Self { section, key: OVERLAY, value, line }),
            _ if key.starts_with("dt") || value.starts_with(|c: char| c.is_ascii_digit()) => {
                Some(Self { section, key, value, line })
            }
            _ => None,
        }
    }

    /// Each `name` or `name=value` of a `dtoverlay` or `dtparam` line.
    fn parameters(self) -> impl Iterator<Item = (&'a str, Option<&'a str>)> {
        let parameters = self.value.trim_start_matches(':').split(',').map(str::trim);
        parameters.filter(|text| !text.is_empty()).map(|text| match text.split_once('=') {
            Some((name, value)) => (name.trim(), Some(value.trim())),
            None => (text, None),
        })
    }

    fn changes(&self, timing_key: &str) -> bool {
        match self.key {
            "dtparam" if timing_key == OVERLAY => {
                self.parameters().any(|(name, _)| overlay_parameter(name).is_some())
            }
            key => key == "dpi_output_format" && timing_key != OVERLAY,
        }
    }
}

fn overlay_parameters() -> impl Iterator<Item = &'static str> {
    OVERLAY_NUMBERS.into_iter().map(|(name, _)| name).chain(OVERLAY_FLAGS)
}

fn overlay_parameter(name: &str) -> Option<&'static str> {
    overlay_parameters().find(|known| known.eq_ignore_ascii_case(name))
}

/// `settings` start with the overlay's line; `dtparam` lines belong to it until the next overlay.
fn overlay(source: &Source, settings: &[Setting]) -> Result<PartialPanel, InputError> {
    let end = settings.iter().position(|setting| setting.key == "dtoverlay");
    let (own, later) = settings.split_at(end.unwrap_or(settings.len()));
    let own = own.iter().filter(|setting| matches!(setting.key, OVERLAY | "dtparam"));
    let given: Vec<_> = own.flat_map(|setting| setting.parameters()).collect();
    let find = |name: &str| given.iter().rfind(|(given, _)| given.eq_ignore_ascii_case(name));

    let is_off =
        |value: &str| ["0", "off", "no", "false"].iter().any(|v| v.eq_ignore_ascii_case(value));
    if let Some((place, _)) = find("interlaced").filter(|(_, value)| !value.is_some_and(is_off)) {
        return Err(not_progressive(source, place, "interlaced"));
    }
    let mut numbers = [0; 9];
    let mut defaults = Vec::new();
    for (number, (name, default)) in numbers.iter_mut().zip(OVERLAY_NUMBERS) {
        *number = match find(name) {
            Some((place, value)) => count(source, value.unwrap_or(place))?,
            None => {
                defaults.push(format!("{name}={default}"));
                default
            }
        };
    }
    let place = |name| find(name).map_or(settings[0].line, |(place, _)| place);
    let [hactive, hfp, hsync, hbp, vactive, vfp, vsync, vbp, hertz] = numbers;
    let parts = [[hactive, hfp, hsync, hbp], [vactive, vfp, vsync, vbp]];
    let (h, v) = axes(source, [place("hactive"), place("vactive")], parts)?;
    let clock = clock(source, place("clock-frequency"), Hertz(hertz as u64));
    let mut partial = PartialPanel::new(source.stem(), clock, h, v);

    let given_at = |name| find(name).map_or("", |(place, _)| place);
    let places =
        [0, 4].map(|axis| [0, 1, 2, 3].map(|part| given_at(OVERLAY_NUMBERS[axis + part].0)));
    partial.cite_raster(source, given_at("clock-frequency"), places);

    // The overlay sets these by their presence, whatever value they are given.
    let flag = |name| (find(name).is_some().into(), given_at(name));
    partial.set_hsync(source, level(flag("hsync-invert"), Level::Low));
    partial.set_vsync(source, level(flag("vsync-invert"), Level::Low));
    partial.set_de(source, level(flag("de-invert"), Level::Low));
    partial.set_edge(source, edge(flag("pixclk-invert"), Edge::Rising));

    if !defaults.is_empty() {
        partial.notes.push(format!("took the overlay's defaults for {}", defaults.join(", ")));
    }
    for &(name, value) in given.iter().take(100) {
        match (overlay_parameter(name), nearest(name, overlay_parameters()).first()) {
            (Some(flag), _) if flag.ends_with("-invert") && value.is_some_and(is_off) => {
                partial
                    .notes
                    .push(format!("`{flag}` inverts whatever its value; remove it not to"));
            }
            (None, Some(near)) => partial
                .notes
                .push(format!("ignored `{name}`, as the overlay does; did you mean `{near}`?")),
            _ => {}
        }
    }
    if let Some(stray) = later.iter().find(|setting| setting.changes(OVERLAY)) {
        partial.notes.push(format!("ignored `{}`: it follows another overlay", stray.line));
    }
    Ok(partial)
}

/// The seventeen numbers of `dpi_timings` or `hdmi_timings`.
fn legacy(
    source: &Source,
    timings: Setting,
    format: Option<Setting>,
) -> Result<PartialPanel, InputError> {
    let words = timings.value.split(|c: char| c.is_whitespace() || c == ',');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    if words.len() != 17 {
        let message = format!("{} has {} numbers, not 17", timings.key, words.len());
        return Err(source.error_at(timings.value, message).remedy(
            "write: hactive, polarity, front, sync, back; vactive, polarity, front, sync, back; \
             0 0 0; frame rate; 0; pixel clock in Hz; aspect ratio code",
        ));
    }
    // Fields are numbered from 1, as in the documentation.
    let field = |number: usize| count(source, words[number - 1]);
    if field(15)? != 0 {
        return Err(not_progressive(source, words[14], "interlaced"));
    }
    let axis = |first| Ok([field(first)?, field(first + 2)?, field(first + 3)?, field(first + 4)?]);
    let parts: Result<_, InputError> = axis(1).and_then(|h| Ok([h, axis(6)?]));
    let (h, v) = axes(source, [words[0], words[5]], parts?)?;
    let clock = clock(source, words[15], Hertz(field(16)? as u64));
    let mut partial = PartialPanel::new(source.stem(), clock, h, v);
    partial.cite_raster(source, timings.line, [[timings.line; 4]; 2]);

    if let Some(Setting { value, .. }) = format
        && value
            .strip_prefix('0')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    {
        partial
            .notes
            .push(format!("took dpi_output_format={value} as decimal; hex starts with 0x"));
    }
    let format = format.map(|setting| count(source, setting.value)).transpose()?;
    let bit = |number: u32| format.map(|format| format >> number & 1 == 1);
    let level = |polarity: i64, inverted: Option<bool>| {
        Some(if (polarity != 0) != inverted.unwrap_or(false) { Level::Low } else { Level::High })
    };
    partial.hsync_active = level(field(2)?, bit(16));
    partial.vsync_active = level(field(7)?, bit(17));
    partial.sample_edge = bit(9).map(|set| if set { Edge::Rising } else { Edge::Falling });
    partial.notes.push(format!(
        "the sync levels of {} are uncertain, as Raspberry Pi does not define them; \
         check them against the panel's datasheet before using sync mode",
        timings.key
    ));
    if field(11)? != 0 || field(12)? != 0 || field(13)? > 1 {
        partial.notes.push("ignored the vsync offsets and the pixel repetition".to_owned());
    }
    Ok(partial)
}
