//! The board file, and the checks that its parts agree. `docs/boards.md` describes the format.

use dotclock::input::{InputError, Source, printable};
use dotclock::panel::Level;
use dotclock::units::Hertz;
use serde::Deserialize;
use toml::Spanned;

use super::reader::{Reader, Word};
use super::{Board, HeaderPin};
use crate::Signal;
use crate::ice40::device::Device;
use crate::ice40::package::{Ball, Package};
use crate::ice40::pll;
use crate::ram::{self, Ram, RamSection, with_ram_kinds};

/// Defines the file, with a section for each kind of RAM.
macro_rules! board_file {
    ($($section:ident => $variant:ident,)+) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct BoardFile {
            name: Option<String>,
            #[serde(default)]
            description: String,
            device: Option<Word>,
            package: Word,
            #[serde(default)]
            programmers: Vec<Word>,
            #[serde(default)]
            notes: Vec<String>,
            pins: Vec<PinFile>,
            clock: ClockFile,
            leds: Option<LedsFile>,
            button: Option<ButtonFile>,
            $($section: Option<Spanned<ram::$section::Section>>,)+
        }

        impl BoardFile {
            /// The RAM sections that it has, each with its name.
            fn ram_sections(&self) -> Vec<(&str, Spanned<&dyn RamSection>)> {
                let mut sections = Vec::new();
                $(if let Some(found) = &self.$section {
                    let section: &dyn RamSection = found.get_ref();
                    sections.push((stringify!($section), Spanned::new(found.span(), section)));
                })+
                sections
            }
        }
    };
}
with_ram_kinds!(board_file);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PinFile {
    name: Word,
    ball: Word,
    signal: Option<Word>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClockFile {
    ball: Word,
    frequency: Spanned<Hertz>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LedsFile {
    active: Level,
    locked: Option<Word>,
    frames: Option<Word>,
    fault: Option<Word>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ButtonFile {
    active: Level,
    ball: Word,
}

pub(super) fn parse(source: &Source) -> Result<Board, InputError> {
    let file: BoardFile = source.toml()?;
    let package = package(source, &file)?;
    let mut reader = Reader::new(source, package);

    let oscillator = *file.clock.frequency.get_ref();
    if !pll::INPUT.contains(&oscillator) {
        let remedy = format!("the PLL takes {} to {}", pll::INPUT.start(), pll::INPUT.end());
        let message = format!("an oscillator of {oscillator} cannot be used");
        return Err(reader.error(&file.clock.frequency, message, remedy));
    }
    let pins = header_pins(&mut reader, &file.pins)?;
    let oscillator_ball = reader.ball(&file.clock.ball, "the oscillator")?;
    let leds = file.leds.as_ref().map_or(Ok([None; 3]), |file| leds(&mut reader, file))?;
    let button = match &file.button {
        Some(button) => Some((reader.ball(&button.ball, "the button")?, button.active)),
        None => None,
    };
    let ram = read_ram(&mut reader, &file)?;
    let programmers = file.programmers.iter().map(|word| reader.value(word));
    Ok(Board {
        name: printable(file.name.as_deref().unwrap_or(source.stem())),
        description: printable(&file.description),
        package,
        oscillator,
        oscillator_ball,
        leds,
        leds_active: file.leds.map_or(Level::High, |leds| leds.active),
        button,
        pins,
        ram,
        programmers: programmers.collect::<Result<_, _>>()?,
        notes: file.notes.iter().map(|note| printable(note)).collect(),
    })
}

fn package(source: &Source, file: &BoardFile) -> Result<Package, InputError> {
    let device = file.device.as_ref().map(|word| {
        Device::named(word.get_ref()).map_err(|error| source.error(word.span(), error))
    });
    Package::named(file.package.get_ref(), device.transpose()?)
        .map_err(|error| source.error(file.package.span(), error))
}

fn leds(reader: &mut Reader<'_>, file: &LedsFile) -> Result<[Option<Ball>; 3], InputError> {
    let mut read = |word: &Option<Word>| match (word, file.active) {
        (None, _) => Ok(None),
        (Some(word), Level::Low) => reader.ball(word, "an LED").map(Some),
        (Some(word), Level::High) => reader.push_pull_ball(word, "an LED").map(Some),
    };
    Ok([read(&file.locked)?, read(&file.frames)?, read(&file.fault)?])
}

fn read_ram(reader: &mut Reader<'_>, file: &BoardFile) -> Result<Option<Ram>, InputError> {
    match &file.ram_sections()[..] {
        [] => Ok(None),
        [(_, only)] => only.get_ref().read(reader).map(Some),
        [(first, _), (second, place), ..] => {
            let message = format!("the board has both [{first}] and [{second}]");
            Err(reader.error(place, message, "keep the one that is to hold the frame"))
        }
    }
}

fn header_pins(reader: &mut Reader<'_>, pins: &[PinFile]) -> Result<Vec<HeaderPin>, InputError> {
    let mut read: Vec<HeaderPin> = Vec::new();
    for pin in pins {
        let name = printable(pin.name.get_ref());
        if read.iter().any(|earlier| earlier.name == name) {
            let message = format!("there are two pins called `{name}`");
            return Err(reader.error(&pin.name, message, "give each its own name"));
        }
        let ball = reader.push_pull_ball(&pin.ball, &format!("pin {name}"))?;
        let owner = pin.signal.as_ref().map(|word| header_signal(reader, word)).transpose()?;
        read.push(HeaderPin { name, ball, owner });
    }
    Ok(read)
}

fn header_signal(reader: &mut Reader<'_>, word: &Word) -> Result<Signal, InputError> {
    let signal = reader.signal(word)?;
    if signal.is_ram() {
        let remedy = "move it to the `pins` of [sram] or [sdram]";
        return Err(reader.error(word, format!("{signal} is a RAM signal"), remedy));
    }
    Ok(signal)
}
