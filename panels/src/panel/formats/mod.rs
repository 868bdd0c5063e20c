//! The formats that a timing comes in, told apart by their content.

mod devicetree;
mod fb_modes;
mod raspberry_pi;
mod remark;
pub(super) mod toml;
mod x11;

use super::draft::{Choice, Draft};
use super::{Axis, Timing};
use crate::input::{InputError, Source, ValueError};
use crate::units::Hertz;

/// Ten times the largest decompiled device tree; traces may be longer.
const MAX_BYTES: usize = 8 << 20;

/// A reader gives `None` for a file that is not in its format.
type Reader = fn(&Source, &mut Choice) -> Option<Result<Draft, InputError>>;

const READERS: [(&str, Reader); 4] = [
    ("From a device tree", devicetree::read),
    ("From a Raspberry Pi's config.txt", raspberry_pi::read),
    ("From fb.modes", fb_modes::read),
    ("From an X11 mode", x11::read),
];

pub(super) fn read(source: &Source, choice: &mut Choice) -> Result<Draft, InputError> {
    if source.text().len() > MAX_BYTES {
        let message = format!("{} is over the limit of 8 MiB for a timing", source.name());
        return Err(InputError::new(message).remedy("cut it to the part that holds the timing"));
    }
    if !toml::has_axis_table(source.text()) {
        for (description, reader) in READERS {
            if let Some(draft) = reader(source, choice) {
                let mut draft = draft?;
                description.clone_into(&mut draft.panel.description);
                return Ok(draft);
            }
        }
        if !toml::has_panel_key(source.text()) {
            return Err(unrecognised(source));
        }
    }
    let draft = toml::read(source)?;
    choice.pick([&draft.panel.name], 0)?;
    Ok(draft)
}

/// Says why a file has no timing, as nearly as can be told.
fn unrecognised(source: &Source) -> InputError {
    const FORMATS: &str = "give a panel file (`dotclock show mi0560ft --format toml` prints one), \
        a device tree, an X11 Modeline, a Raspberry Pi config.txt, fb.modes or a bus trace";
    const NEAR_MISSES: [(&[&str], &str, &str); 4] = [
        (
            &["modeline \"", "--newmode", "_timings=", "hactive", "vc4-kms-dpi-generic"],
            "this timing is commented out or incomplete",
            "remove the comment mark, or paste the whole timing",
        ),
        (
            &["hdmi_cvt"],
            "hdmi_cvt gives a size and a rate, but no porches",
            "take the timing from the panel's datasheet, or look for it with `dotclock panels`",
        ),
        (
            &["vc4-kms-dpi-", "compatible = \""],
            "this names a device, but holds no timing",
            "if the timing is in the panel's Linux driver, `dotclock panels MODEL` may have it",
        ),
        (
            &["#include", "/include/"],
            "there is no timing here",
            "give the included file that has it",
        ),
    ];
    let lower_case = source.text().to_ascii_lowercase();
    for (words, message, remedy) in NEAR_MISSES {
        if let Some((at, word)) = words.iter().find_map(|w| Some((lower_case.find(w)?, w))) {
            return source.error(at..at + word.len(), message).remedy(remedy);
        }
    }
    let fault = if lower_case.trim().is_empty() { "is empty" } else { "holds no timing" };
    InputError::new(format!("{} {fault}", source.name())).remedy(FORMATS)
}

pub(super) fn checked_bits(bits: u32) -> Result<u32, ValueError> {
    match bits {
        18 | 24 => Ok(bits),
        _ => Err(ValueError::new(
            format!("a panel cannot have {bits} colour bits"),
            "give 18 or 24 (18 for a 16-bit panel, leaving out the lowest red and blue)",
        )),
    }
}

/// The line and the frame, each from active, front, sync and back. Errors point at `places`.
fn axes(
    source: &Source,
    places: [&str; 2],
    [h, v]: [[i64; 4]; 2],
) -> Result<(Axis, Axis), InputError> {
    let h = Axis::checked("line", h).map_err(|error| source.error_at(places[0], error))?;
    let v = Axis::checked("frame", v).map_err(|error| source.error_at(places[1], error))?;
    Ok((h, v))
}

/// A pixel clock that was read at `place`.
fn clock(source: &Source, place: &str, clock: Hertz) -> Result<Hertz, InputError> {
    if clock.0 == 0 {
        return Err(source.error_at(place, "the pixel clock is 0"));
    }
    Timing::checked_clock(clock).map_err(|error| source.error_at(place, error))
}

/// A count in decimal or `0x` hex.
fn count(source: &Source, word: &str) -> Result<i64, InputError> {
    let parsed = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => word.parse(),
    };
    parsed.map(i64::from).map_err(|_| {
        let error = source.error_at(word, format!("`{word}` is not a count"));
        error.remedy("write a whole number, 0 or more, in plain digits")
    })
}

/// Refuses a way of scanning, such as `interlaced`, that no panel here has.
fn not_progressive(source: &Source, place: &str, scan: &str) -> InputError {
    let error = source.error_at(place, format!("{scan} timings are not supported"));
    error.remedy("give a progressive timing, with one clock a pixel and one line a row")
}

/// Each line up to its `#` comment.
fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split('#').next().unwrap_or_default().trim())
}

/// The rest of `text` after `prefix`, in any letter case.
fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// A name with nothing that could end a string or a comment, or mean something to a shell.
fn plain_name(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " ,.+-_@".contains(c);
    name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect()
}
