//! A driver's start-up in C: read as a trace, and written as a table.

use dotclock::design::BusWidth;
use dotclock::input::{InputError, Source};
use dotclock::panel::{DriverStartUp, DriverStep, Overrides, Panel};
use dotclock::units::Picoseconds;

use super::{Header, Item, Place, Step, Trace};
use crate::ssd1963::commands::op;
use crate::ssd1963::format::Format;

const TABLE_START: &str = "
#include <stdint.h>

// No command has this opcode.
#define SSD1963_DELAY_MS 0xFE

// Each entry is a command, the number of its parameters and the parameters, or else a delay.
static const uint8_t ssd1963_start_up[] = {
";

const TABLE_END: &str = "};

// Call this after a pulse on RESET#, with your driver's three functions.
static inline void ssd1963_start(void (*command)(uint8_t), void (*data)(uint8_t),
                                 void (*delay_ms)(uint8_t)) {
    const uint8_t *next = ssd1963_start_up;
    while (next < ssd1963_start_up + sizeof ssd1963_start_up) {
        uint8_t opcode = *next++;
        uint8_t count = *next++;
        if (opcode == SSD1963_DELAY_MS) {
            delay_ms(count);
            continue;
        }
        command(opcode);
        while (count--) data(*next++);
    }
}
";

impl Trace {
    /// What the start-up in a driver's C source sends, or `None` if the file has none.
    ///
    /// Of `overrides`, `select` and `defines` count. [`notes`](Self::notes) says what was assumed.
    pub fn from_driver(source: &Source, overrides: &Overrides) -> Option<Result<Self, InputError>> {
        let start_up = DriverStartUp::read(source, overrides)?;
        Some(start_up.map(|DriverStartUp { steps, mut notes, .. }| {
            let (bus, reason) = match bus_of(&steps) {
                Some(bus) => (bus, "the narrowest for the pixel format of command F0"),
                None => (BusWidth::Sixteen, "since the start-up sets no pixel format"),
            };
            notes.push(format!(
                "unless --bus says otherwise, assumed a bus of {} bits, {reason}",
                bus.bits()
            ));
            notes.push(format!(
                "assumed a {} crystal; for another, write a trace with `show --format trace` and \
                 add a `ref` line",
                Header::USUAL_REFERENCE
            ));
            let steps = steps.into_iter().filter_map(step).collect();
            Self { steps, notes: Some(notes), ..Self::new(source.name(), bus) }
        }))
    }

    /// Whether it was read from a driver's source, which may hold several start-ups.
    pub fn is_from_driver(&self) -> bool {
        self.notes.is_some()
    }

    /// Puts a driver's start-up on `bus`. Any other trace states its own bus, and keeps it.
    pub fn assume_bus(&mut self, bus: BusWidth) {
        if self.is_from_driver() {
            self.header.bus = bus;
        }
    }

    /// [`init`](Self::init) as a C table, with a function that sends it.
    pub fn init_as_c(panel: &Panel, bus: BusWidth) -> Result<String, InputError> {
        let mut text = String::new();
        for Step { item, comment, .. } in Self::init(panel, bus)?.steps {
            let indent = if item == Item::Reset { "" } else { "    " };
            for line in comment {
                text += &if line.is_empty() { "\n".into() } else { format!("{indent}// {line}\n") };
            }
            text += &match item {
                Item::Command(opcode, data) => {
                    let bytes: String = data.iter().map(|byte| format!(" 0x{byte:02X},")).collect();
                    format!("    0x{opcode:02X}, {},{bytes}\n", data.len())
                }
                Item::Delay(time) => {
                    let milliseconds = time.0.div_ceil(Picoseconds::from_ms(1).0);
                    format!("    SSD1963_DELAY_MS, {milliseconds},\n")
                }
                // The reset comes first, and carries the heading.
                _ => TABLE_START.to_owned(),
            };
        }
        Ok(text + TABLE_END)
    }
}

fn step((line, step): (usize, DriverStep)) -> Option<Step> {
    let item = match step {
        DriverStep::Command(opcode, bytes) => {
            Item::Command(opcode.into(), bytes.into_iter().map(u32::from).collect())
        }
        DriverStep::Delay(time) => Item::Delay(time),
        _ => return None,
    };
    Some(Step { place: Place::Line(line), item, comment: Vec::new() })
}

/// The narrowest bus that carries the last pixel format that is set.
fn bus_of(steps: &[(usize, DriverStep)]) -> Option<BusWidth> {
    let format = steps.iter().rev().find_map(|(_, step)| match step {
        DriverStep::Command(op::PIXEL_FORMAT, bytes) => Format::from_code(bytes.first()? & 0b111),
        _ => None,
    })?;
    let widths = [BusWidth::Eight, BusWidth::Sixteen, BusWidth::TwentyFour];
    widths.into_iter().find(|bus| bus.bits() >= format.lanes)
}
