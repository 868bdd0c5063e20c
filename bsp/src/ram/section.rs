//! What the RAM sections of a board file share.

use std::ops::RangeInclusive;

use dotclock::input::{InputError, printable};
use dotclock::units::Picoseconds;
use serde::Deserialize;
use toml::Spanned;

use super::RamPin;
use crate::Signal;
use crate::board::reader::{Reader, Word};

pub(super) type Time = Spanned<Picoseconds>;
pub(super) type Pins = Spanned<Vec<RamPinFile>>;

/// The range is wide: it is there to catch a wrong unit.
pub(super) const DELAY: RangeInclusive<Picoseconds> = Picoseconds(0)..=Picoseconds::from_ns(200);

pub(super) const BYTES_PER_WORD: u64 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RamPinFile {
    signal: Word,
    ball: Word,
    header: Option<String>,
    module: Option<String>,
}

/// `needed` and `optional` are ports with their widths. A board may strap the optional ones.
pub(super) fn read_pins(
    reader: &mut Reader<'_>,
    pins: &Pins,
    needed: &[(&str, u32)],
    optional: &[(&str, u32)],
) -> Result<Vec<RamPin>, InputError> {
    let signals = |ports: &[(&str, u32)]| -> Vec<_> {
        ports.iter().flat_map(|&(port, width)| Signal::bits(port, width)).collect()
    };
    let (needed, optional) = (signals(needed), signals(optional));
    let mut read = Vec::new();
    for pin in pins.get_ref() {
        let signal = reader.signal(&pin.signal)?;
        if !needed.contains(&signal) && !optional.contains(&signal) {
            let remedy = "leave it out, or check the numbers of address bits";
            return Err(reader.error(&pin.signal, format!("this RAM has no {signal}"), remedy));
        }
        read.push(RamPin {
            signal,
            ball: reader.push_pull_ball(&pin.ball, &signal.to_string())?,
            header: pin.header.as_deref().map(printable),
            module: pin.module.as_deref().map(printable),
        });
    }
    match needed.iter().find(|&&signal| read.iter().all(|pin| pin.signal != signal)) {
        Some(signal) => {
            let remedy = format!("add {{ signal = \"{signal}\", ball = \"…\" }}");
            Err(reader.error(pins, format!("{signal} has no pin"), remedy))
        }
        None => Ok(read),
    }
}
