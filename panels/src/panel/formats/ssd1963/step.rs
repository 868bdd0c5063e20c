//! What a driver sends, before it is known to be an SSD1963's start-up.

use crate::c::{Expression, Fault, Program};
use crate::units::Picoseconds;

pub const PLL: u8 = 0xE0;
pub const LCD_MODE: u8 = 0xB0;

/// The commands that make the raster and its clock, each with its number of parameters.
pub const TIMING_COMMANDS: [(u8, usize); 6] =
    [(0xE2, 3), (PLL, 1), (0xE6, 3), (LCD_MODE, 7), (0xB4, 8), (0xB6, 7)];

/// Longer lists are fonts and pictures.
pub const MAX_TABLE_ITEMS: usize = 2_048;

pub type Word = Result<i64, Fault>;

pub enum Action {
    Command {
        opcode: Word,
        parameters: Vec<Word>,
    },
    /// `None` if its length cannot be told.
    Delay(Option<Picoseconds>),
}

pub struct Step {
    /// Its offset in the file.
    pub at: usize,
    pub action: Action,
    /// Why it may not be sent as it stands.
    pub doubt: Option<Fault>,
}

/// One start-up sequence.
pub struct Sequence<'a> {
    pub name: &'a str,
    pub at: usize,
    pub steps: Vec<Step>,
    /// The calls among the steps that were not understood.
    pub passed_over: Vec<&'a str>,
}

impl Step {
    pub fn command(at: usize, opcode: Word, parameters: Vec<Word>) -> Self {
        Self { at, action: Action::Command { opcode, parameters }, doubt: None }
    }

    /// A delay of `count` times `unit`.
    pub fn delay(at: usize, count: Word, unit: Picoseconds) -> Self {
        const LONGEST: Picoseconds = Picoseconds::from_ms(60_000);
        let time = count.ok().and_then(|count| u64::try_from(count).ok()?.checked_mul(unit.0));
        let time = time.map(Picoseconds).filter(|time| *time <= LONGEST);
        Self { at, action: Action::Delay(time), doubt: None }
    }

    /// The opcode and the number of parameters, if it is a command that can be read.
    pub fn shape(&self) -> Option<(u8, usize)> {
        let Action::Command { opcode: Ok(opcode), parameters } = &self.action else { return None };
        Some((u8::try_from(*opcode).ok()?, parameters.len()))
    }
}

impl Sequence<'_> {
    pub fn sends(&self, opcode: u8) -> bool {
        self.steps.iter().filter_map(Step::shape).any(|(sent, _)| sent == opcode)
    }

    /// Other controllers use the same opcodes, but with other numbers of parameters.
    pub fn is_for_an_ssd1963(&self) -> bool {
        let is_sent =
            |command: &&(u8, usize)| self.steps.iter().any(|s| s.shape() == Some(**command));
        self.sends(LCD_MODE) && TIMING_COMMANDS.iter().filter(is_sent).count() >= 3
    }
}

pub fn evaluate_all(program: &Program, items: &[Expression]) -> Vec<Word> {
    items.iter().map(|item| program.evaluate(item)).collect()
}

pub fn is_delay_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["delay", "sleep", "wait"].iter().any(|word| name.contains(word))
        && !["sleep_in", "sleep_out", "sleep_mode", "_sleep_"]
            .iter()
            .any(|word| name.contains(word))
}
