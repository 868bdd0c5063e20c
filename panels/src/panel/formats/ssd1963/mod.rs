//! An SSD1963 driver's start-up in C, as the commands that it sends.

mod calls;
mod step;
mod tables;

use self::step::{Action, PLL, Sequence, Step, TIMING_COMMANDS};
use super::common::MAX_BYTES;
use super::firmware::choose;
use crate::c::{Fault, Program};
use crate::input::{InputError, Source, printable};
use crate::panel::choice::Choice;
use crate::panel::overrides::Overrides;
use crate::units::Picoseconds;

/// Stands in for a delay whose length the file does not give. It is over the chip's longest, 5 ms.
const UNKNOWN_DELAY: Picoseconds = Picoseconds::from_ms(10);

/// The commands that write pixels, which are no part of a start-up.
const MEMORY_WRITES: [u8; 2] = [0x2C, 0x3C];

/// One thing that a driver does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DriverStep {
    /// Sends an opcode and its parameters.
    Command(u8, Vec<u8>),
    /// Waits.
    Delay(Picoseconds),
}

/// What an SSD1963 driver sends when it starts, read from its C source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriverStartUp {
    /// Each step, after the number of its line.
    pub steps: Vec<(usize, DriverStep)>,
    /// What the user should be told: what was assumed or left out.
    pub notes: Vec<String>,
}

impl DriverStartUp {
    /// Gives `None` for a file that has no such start-up. Of `overrides`, `select` and `defines` count.
    ///
    /// ```
    /// use dotclock_panels::input::Source;
    /// use dotclock_panels::panel::{DriverStartUp, DriverStep, Overrides};
    ///
    /// let text = "send(0xE0, 3); send(0xE6, 1, 0x33, 0x32); send(0xB0, 0, 0, 1, 0xDF, 1, 15, 0);";
    /// let start_up = DriverStartUp::read(&Source::new("lcd.c", text), &Overrides::default());
    /// assert_eq!(start_up.unwrap()?.steps[0], (1, DriverStep::Command(0xE0, vec![3])));
    /// # Ok::<(), dotclock_panels::input::InputError>(())
    /// ```
    pub fn read(source: &Source, overrides: &Overrides) -> Option<Result<Self, InputError>> {
        let text =
            Some(source.text()).filter(|text| text.len() <= MAX_BYTES && text.contains(';'))?;
        let mut choice = overrides.choice();
        // Only a file that has the opcode B0, or is given macros, is worth scanning.
        let spellings = ["xB0", "xb0", "XB0", "Xb0", "00B0", "00b0", "176"];
        if overrides.defines.is_empty() && !spellings.iter().any(|word| text.contains(word)) {
            return None;
        }
        let read = Program::with_c(source, choice.macros(&[]), |program| {
            let mut sequences = calls::find(program);
            sequences.extend(tables::find(program).take(Program::MAX_TIMINGS));
            sequences.retain(|sequence| !program.is_never_reached(sequence.at));
            sequences.sort_by_key(|sequence| sequence.at);
            (!sequences.is_empty()).then(|| Self::chosen(program, &sequences, &mut choice))
        });
        read.ok()?
    }

    fn chosen(
        program: &Program,
        sequences: &[Sequence],
        choice: &mut Choice,
    ) -> Result<Self, InputError> {
        let found: Vec<_> = sequences.iter().map(|found| (found.name, found.at)).collect();
        let (index, notes) = choose(program, &found, choice)?;
        let mut start_up = Self::of(program.source, &sequences[index]).map_err(|fault| {
            let error = fault.into_error(program.source);
            choice.note().into_iter().fold(error, |error, note| error.further_remedy(&note))
        })?;
        let notes = choice.note().into_iter().chain(notes).chain(start_up.notes);
        start_up.notes = notes.map(|note| printable(&note)).collect();
        Ok(start_up)
    }

    fn of(source: &Source, sequence: &Sequence) -> Result<Self, Fault> {
        let mut start_up = Self::default();
        let (mut left_out, mut unknown_delays) = (Vec::new(), Vec::new());
        let line_starts: Vec<_> = source.text().match_indices('\n').map(|(at, _)| at).collect();
        let unsent: Vec<_> =
            TIMING_COMMANDS.iter().filter(|(opcode, _)| !sequence.sends(*opcode)).collect();
        for step in &sequence.steps {
            // A command that cannot be read may be one of those that seem to be missing.
            if let (Action::Command { opcode: Err(fault), .. }, [_, ..]) =
                (&step.action, &unsent[..])
            {
                return Err(fault.clone());
            }
            let line = line_starts.partition_point(|&end| end < step.at) + 1;
            let timing = step.shape().and_then(|(opcode, sent)| {
                TIMING_COMMANDS.iter().find(|known| known.0 == opcode).map(|&known| (known, sent))
            });
            match (resolved(step), timing) {
                (Err(fault), Some(_)) => return Err(fault),
                (Ok(DriverStep::Command(opcode, _)), _) if MEMORY_WRITES.contains(&opcode) => {}
                (Ok(resolved), _) => start_up.steps.push((line, resolved)),
                (Err(_), None) => left_out.push(line.to_string()),
            }
            if let Action::Delay(None) = step.action {
                unknown_delays.push(line.to_string());
            }
            if let Some(((opcode, needed), sent)) =
                timing.filter(|((_, needed), sent)| needed != sent)
            {
                let fact =
                    format!("command {opcode:02X} takes {needed} bytes, and {sent} were found");
                // Many drivers leave out the last byte of B0 or B4, which changes nothing.
                if sent + 1 < needed || sent < 6 {
                    let remedy = "send each byte with the same function, one to a call";
                    return Err(Fault::new(fact, remedy).at(step.at..step.at + 1));
                }
                start_up.notes.push(format!("line {line}: {fact}"));
            }
        }
        let pll_step = |state| DriverStep::Command(PLL, vec![state]);
        if ![1, 3].iter().all(|&state| start_up.steps.iter().any(|it| it.1 == pll_step(state))) {
            let note =
                "found no E0 01 and E0 03 to start the PLL, which the pixel clock depends on";
            start_up.notes.push(note.to_owned());
        }
        let mut functions: Vec<_> =
            sequence.passed_over.iter().map(|&name| name.to_owned()).collect();
        functions.sort();
        for (what, mut items) in [
            (
                "took the chip's reset values for the commands",
                unsent.iter().map(|c| format!("{:02X}", c.0)).collect(),
            ),
            ("left out what only the running program can tell, on lines", left_out),
            ("took 10 ms for the delays of unknown length on lines", unknown_delays),
            ("passed over the calls of", functions),
        ] {
            items.dedup();
            items.truncate(20);
            start_up
                .notes
                .extend((!items.is_empty()).then(|| format!("{what} {}", items.join(", "))));
        }
        Ok(start_up)
    }
}

/// The chip takes a command and its parameters from the bus's low byte.
fn resolved(step: &Step) -> Result<DriverStep, Fault> {
    step.doubt.clone().map_or(Ok(()), Err)?;
    Ok(match &step.action {
        Action::Delay(time) => DriverStep::Delay(time.unwrap_or(UNKNOWN_DELAY)),
        Action::Command { opcode, parameters } => {
            let bytes = parameters.iter().map(|word| word.clone().map(|word| word as u8));
            DriverStep::Command(opcode.clone()? as u8, bytes.collect::<Result<_, _>>()?)
        }
    })
}
