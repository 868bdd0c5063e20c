//! The `[sram]` and `[sdram]` sections of a board file.

use std::ops::RangeInclusive;

use dotclock::design::Store;
use dotclock::input::{InputError, printable};
use dotclock::memory::{Sdram, Sram};
use dotclock::units::Picoseconds;
use serde::Deserialize;
use toml::Spanned;

use super::reader::{Reader, Word};
use super::{Ram, RamPin};
use crate::Signal;

type Time = Spanned<Picoseconds>;
type Pins = Spanned<Vec<RamPinFile>>;

/// The ranges are wide: they are there to catch a wrong unit.
const DELAY: RangeInclusive<Picoseconds> = Picoseconds(0)..=Picoseconds::from_ns(200);
const REFRESH: RangeInclusive<Picoseconds> = Picoseconds::from_us(1)..=Picoseconds::from_us(100);
const POWER_UP: RangeInclusive<Picoseconds> = Picoseconds::from_us(1)..=Picoseconds::from_ms(1);

const BYTES_PER_WORD: u64 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RamPinFile {
    signal: Word,
    ball: Word,
    header: Option<String>,
    module: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SramFile {
    part: String,
    address_bits: Spanned<u32>,
    cycle: Time,
    access: Time,
    output_enable: Time,
    output_hold: Time,
    output_release: Time,
    write_pulse: Time,
    address_to_write_end: Time,
    data_setup: Time,
    pins: Pins,
}

impl SramFile {
    pub fn read(&self, reader: &mut Reader<'_>) -> Result<Ram, InputError> {
        let delay = |time| within(reader, time, DELAY);
        let mut sram = Sram::ten_nanosecond(within(reader, &self.address_bits, 10..=24)?);
        sram.cycle = delay(&self.cycle)?;
        sram.access = delay(&self.access)?;
        sram.output_enable = delay(&self.output_enable)?;
        sram.output_hold = delay(&self.output_hold)?;
        sram.output_release = delay(&self.output_release)?;
        sram.write_pulse = delay(&self.write_pulse)?;
        sram.address_to_write_end = delay(&self.address_to_write_end)?;
        sram.data_setup = delay(&self.data_setup)?;
        let needed =
            [("ram_a", sram.address_bits), ("ram_d", 16), ("ram_we_n", 1), ("ram_oe_n", 1)];
        Ok(Ram {
            part: printable(&self.part),
            store: Store::Sram(sram),
            bytes: BYTES_PER_WORD << sram.address_bits,
            pins: read_pins(reader, &self.pins, &needed, &[("ram_cs_n", 1)])?,
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SdramFile {
    part: String,
    bank_bits: Spanned<u32>,
    row_bits: Spanned<u32>,
    column_bits: Spanned<u32>,
    clock_period: Time,
    active_to_access: Time,
    precharge: Time,
    active_to_precharge: Time,
    row_cycle: Time,
    bank_to_bank: Time,
    refresh_cycle: Time,
    write_recovery: Time,
    refresh_interval: Time,
    power_up: Time,
    access: Time,
    output_hold: Time,
    input_setup: Time,
    input_hold: Time,
    pins: Pins,
}

impl SdramFile {
    pub fn read(&self, reader: &mut Reader<'_>) -> Result<Ram, InputError> {
        let delay = |time| within(reader, time, DELAY);
        let mut sdram = Sdram::mt48lc16m16a2();
        sdram.bank_bits = within(reader, &self.bank_bits, 1..=2)?;
        sdram.row_bits = within(reader, &self.row_bits, 11..=13)?;
        sdram.column_bits = within(reader, &self.column_bits, 8..=10)?;
        sdram.clock_period = delay(&self.clock_period)?;
        sdram.active_to_access = delay(&self.active_to_access)?;
        sdram.precharge = delay(&self.precharge)?;
        sdram.active_to_precharge = delay(&self.active_to_precharge)?;
        sdram.row_cycle = delay(&self.row_cycle)?;
        sdram.bank_to_bank = delay(&self.bank_to_bank)?;
        sdram.refresh_cycle = delay(&self.refresh_cycle)?;
        sdram.write_recovery = delay(&self.write_recovery)?;
        sdram.refresh_interval = within(reader, &self.refresh_interval, REFRESH)?;
        sdram.power_up = within(reader, &self.power_up, POWER_UP)?;
        sdram.access = delay(&self.access)?;
        sdram.output_hold = delay(&self.output_hold)?;
        sdram.input_setup = delay(&self.input_setup)?;
        sdram.input_hold = delay(&self.input_hold)?;
        let needed = [
            ("ram_a", sdram.row_bits),
            ("ram_ba", sdram.bank_bits),
            ("ram_d", 16),
            ("ram_clk", 1),
            ("ram_cs_n", 1),
            ("ram_ras_n", 1),
            ("ram_cas_n", 1),
            ("ram_we_n", 1),
        ];
        Ok(Ram {
            part: printable(&self.part),
            store: Store::Sdram(sdram),
            bytes: BYTES_PER_WORD << (sdram.bank_bits + sdram.row_bits + sdram.column_bits),
            pins: read_pins(reader, &self.pins, &needed, &[("ram_cke", 1), ("ram_dqm", 2)])?,
        })
    }
}

fn within<T: Copy + PartialOrd + std::fmt::Display>(
    reader: &Reader<'_>,
    value: &Spanned<T>,
    range: RangeInclusive<T>,
) -> Result<T, InputError> {
    if range.contains(value.get_ref()) {
        return Ok(*value.get_ref());
    }
    let remedy = format!("write a value from {} to {}", range.start(), range.end());
    Err(reader.error(value, format!("{} is out of range", value.get_ref()), remedy))
}

/// `needed` and `optional` are ports with their widths. A board may strap the optional ones.
fn read_pins(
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
            ball: reader.ball(&pin.ball, &signal.to_string())?,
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
