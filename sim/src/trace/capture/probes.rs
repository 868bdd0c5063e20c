//! Which of a capture's signals is on which line of the bus.

use std::str::FromStr;

use dotclock::design::BusWidth;
use dotclock::input::{InputError, ValueError, choose};

use crate::capture::{Tap, listing, named, split_index};
use crate::vcd::{Change, Variable};

/// Bits of the word of levels, above the 24 of data.
pub(super) const CS: u32 = 1 << 24;
pub(super) const DC: u32 = 1 << 25;
pub(super) const WR: u32 = 1 << 26;
pub(super) const RD: u32 = 1 << 27;
pub(super) const RESET: u32 = 1 << 28;
pub(super) const DATA: u32 = 0xFF_FFFF;

/// Each line's bits and its usual names, of which `--bus-map` takes the first.
const LINES: [(u32, &[&str]); 6] = [
    (CS, &["cs", "ce", "ne", "ne1", "ne4"]),
    (DC, &["dc", "rs", "cd", "a0"]),
    (WR, &["wr", "we"]),
    (RD, &["rd", "oe"]),
    (RESET, &["reset", "rst", "res", "rest"]),
    (DATA, &["d", "db", "data", "dat"]),
];
/// Words around a name that leave its meaning alone.
const FILLER: [&str; 14] = [
    "i80", "8080", "lcd", "tft", "ssd", "ssd1963", "fsmc", "fmc", "bus", "host", "mcu", "pin", "n",
    "b",
];

/// Names the signal on a line of the bus, as `wr=D9`, `d=top.data`, `d7=CH3` or `cs=!select`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    lines: u32,
    signal: String,
}

impl FromStr for Probe {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let invalid = || {
            ValueError::new(format!("`{text}` is not LINE=SIGNAL"), "write it as wr=D9 or d7=CH3")
        };
        let (line, signal) = text.split_once('=').ok_or_else(invalid)?;
        let (name, index) = split_index(line.trim());
        let lines =
            match (choose("bus line", name, LINES.map(|(bits, names)| (names[0], bits)))?, index) {
                (lines, None) => lines,
                (DATA, Some(index @ ..24)) => 1 << index,
                _ => return Err(invalid()),
            };
        Ok(Self { lines, signal: signal.trim().to_owned() })
    }
}

/// The lines that a signal's name stands for: `WR#`, `nWR`, `lcd_wr_n` and `WRX` are all WR.
fn lines_named(name: &str) -> Option<u32> {
    let name = name.to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric());
    let name: String = words.filter(|word| !FILLER.contains(word)).collect();
    let spellings = [Some(&*name), name.strip_prefix('n'), name.strip_suffix(['n', 'x', 'b'])];
    let known =
        |name: &str| LINES.iter().find(|(_, names)| names.contains(&name)).map(|line| line.0);
    spellings.into_iter().flatten().find_map(known)
}

/// The bus as the capture's changes leave it.
pub(super) struct Probes {
    /// By bit of `levels`.
    taps: [Option<Tap>; 29],
    /// A strobe with no probe, or with an unknown level, is at rest.
    pub levels: u32,
}

impl Probes {
    pub fn new(capture: &str, variables: &[Variable], map: &[Probe]) -> Result<Self, InputError> {
        let mut probes = Self { taps: [None; 29], levels: WR | RD | RESET };
        for Probe { lines, signal } in map {
            let bus = named(variables, signal)?;
            let first = bus.taps.keys().next().copied().unwrap_or(0);
            bus.taps.iter().for_each(|(index, tap)| probes.connect(*lines, index - first, *tap));
        }
        let mapped = probes.taps;
        let is_free =
            |variable: &&Variable| mapped.iter().flatten().all(|tap| tap.signal != variable.signal);
        let mut free: Vec<_> = variables.iter().filter(is_free).collect();
        free.sort_by_key(|v| (!v.name.starts_with("i80_"), v.scope.matches('.').count()));
        for variable in free {
            let (lines, first) = match (lines_named(&variable.name), split_index(&variable.name)) {
                (Some(lines), _) if (lines == DATA) == (variable.width > 1) => (lines, 0),
                (_, (base, Some(index @ ..24))) if lines_named(base) == Some(DATA) => (DATA, index),
                _ => continue,
            };
            // A second bus of that name must not extend the first.
            if variable.width > 1 && probes.taps[0].is_some() {
                continue;
            }
            for bit in 0..variable.width.min(24) {
                probes.connect(
                    lines,
                    first + bit,
                    Tap { signal: variable.signal, bit, inverted: false },
                );
            }
        }
        // An analyser's spare channels are called D12 and the like too.
        let data_lines = probes.data_lines();
        probes.taps[data_lines..24].fill(None);
        for (missing, line) in
            [(!probes.has(WR), "wr"), (!probes.has(DC), "dc"), (data_lines < 8, "d")]
        {
            if missing {
                let what = if line == "d" { "D0 to D7".to_owned() } else { line.to_uppercase() };
                return Err(InputError::new(format!(
                    "{capture} has no signal that is named like {what}"
                ))
                .remedy(format!("name it with --bus-map {line}=SIGNAL. {}", listing(variables))));
            }
        }
        probes.levels |= if probes.has(CS) { CS } else { 0 };
        Ok(probes)
    }

    /// Puts `tap` on line number `index` of `lines`, unless that has a probe.
    fn connect(&mut self, lines: u32, index: u32, tap: Tap) {
        if index < lines.count_ones() {
            self.taps[(lines.trailing_zeros() + index) as usize].get_or_insert(tap);
        }
    }

    fn has(&self, line: u32) -> bool {
        self.taps[line.trailing_zeros() as usize].is_some()
    }

    fn data_lines(&self) -> usize {
        self.taps[..24].iter().take_while(|tap| tap.is_some()).count()
    }

    pub fn bus(&self) -> BusWidth {
        match self.data_lines() {
            ..=8 => BusWidth::Eight,
            9..=16 => BusWidth::Sixteen,
            _ => BusWidth::TwentyFour,
        }
    }

    pub fn apply(&mut self, change: &Change) {
        for (line, tap) in self.taps.iter().enumerate() {
            let Some(tap) = tap.filter(|tap| tap.signal == change.signal) else { continue };
            let is_high = match change.unknown >> tap.bit & 1 {
                0 => (change.value >> tap.bit & 1 == 1) != tap.inverted,
                _ => 1 << line & (CS | WR | RD | RESET) != 0,
            };
            self.levels = self.levels & !(1 << line) | u32::from(is_high) << line;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_names_are_known_and_others_are_not() {
        for (lines, names) in [
            (CS, "i80_cs_n CS# /CS nCS CSX LCD_CS FSMC_NE1"),
            (DC, "i80_dc D/C D/C# DCX RS LCD_RS"),
            (WR, "i80_wr_n WR# WRX wrn FSMC_NWE"),
            (RD, "i80_rd_n RD FMC_NOE"),
            (RESET, "i80_reset_n RES RESX nRST"),
            (DATA, "i80_d DB lcd_data"),
        ] {
            names.split(' ').for_each(|name| assert_eq!(lines_named(name), Some(lines), "{name}"));
        }
        for name in ["ram_cs_n", "ram_we_n", "ram_d", "i80_d_drive", "i80_ready", "lcd_de", "lcd_b"]
        {
            assert_eq!(lines_named(name), None, "{name}");
        }
    }
}
