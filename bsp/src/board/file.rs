//! The board file, and the checks that its parts agree. `docs/boards.md` describes the format.

use dotclock::input::{InputError, Source, choose, printable};
use dotclock::panel::Level;
use dotclock::units::Hertz;
use serde::Deserialize;
use toml::Spanned;

use super::ram::{SdramFile, SramFile};
use super::reader::{Reader, Word};
use super::{Board, HeaderPin};
use crate::Signal;
use crate::ice40::package::Package;
use crate::ice40::pll;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BoardFile {
    name: Option<String>,
    #[serde(default)]
    description: String,
    package: Word,
    #[serde(default)]
    programmers: Vec<Word>,
    #[serde(default)]
    notes: Vec<String>,
    pins: Vec<PinFile>,
    clock: ClockFile,
    leds: Option<LedsFile>,
    button: Option<ButtonFile>,
    sram: Option<SramFile>,
    sdram: Option<Spanned<SdramFile>>,
}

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
    let packages = Package::all().map(|package| (package.name, package));
    let package = choose("package of the HX4K or HX8K", file.package.get_ref(), packages)
        .map_err(|error| source.error(file.package.span(), error))?;
    let mut reader = Reader::new(source, package);

    let oscillator = *file.clock.frequency.get_ref();
    if !pll::INPUT.contains(&oscillator) {
        let remedy = format!("the PLL takes {} to {}", pll::INPUT.start(), pll::INPUT.end());
        let message = format!("an oscillator of {oscillator} cannot be used");
        return Err(reader.error(&file.clock.frequency, message, remedy));
    }
    let pins = reader.header_pins(&file.pins)?;
    let oscillator_ball = reader.ball(&file.clock.ball, "the oscillator")?;
    let mut leds = [None; 3];
    if let Some(LedsFile { locked, frames, fault, .. }) = &file.leds {
        for (led, ball) in leds.iter_mut().zip([locked, frames, fault]) {
            *led = ball.as_ref().map(|ball| reader.ball(ball, "an LED")).transpose()?;
        }
    }
    let button = match &file.button {
        Some(button) => Some((reader.ball(&button.ball, "the button")?, button.active)),
        None => None,
    };
    let ram = match (&file.sram, &file.sdram) {
        (Some(_), Some(sdram)) => {
            let message = "the board has both [sram] and [sdram]";
            return Err(reader.error(sdram, message, "keep the one that is to hold the frame"));
        }
        (Some(sram), None) => Some(sram.read(&mut reader)?),
        (None, Some(sdram)) => Some(sdram.get_ref().read(&mut reader)?),
        (None, None) => None,
    };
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

impl Reader<'_> {
    fn header_pins(&mut self, pins: &[PinFile]) -> Result<Vec<HeaderPin>, InputError> {
        let mut read: Vec<HeaderPin> = Vec::new();
        for pin in pins {
            let name = printable(pin.name.get_ref());
            if read.iter().any(|earlier| earlier.name == name) {
                let message = format!("there are two pins called `{name}`");
                return Err(self.error(&pin.name, message, "give each its own name"));
            }
            let ball = self.ball(&pin.ball, &format!("pin {name}"))?;
            let owner = pin.signal.as_ref().map(|word| self.header_signal(word)).transpose()?;
            read.push(HeaderPin { name, ball, owner });
        }
        Ok(read)
    }

    fn header_signal(&mut self, word: &Word) -> Result<Signal, InputError> {
        let signal = self.signal(word)?;
        if signal.is_ram() {
            let remedy = "move it to the `pins` of [sram] or [sdram]";
            return Err(self.error(word, format!("{signal} is a RAM signal"), remedy));
        }
        Ok(signal)
    }
}
