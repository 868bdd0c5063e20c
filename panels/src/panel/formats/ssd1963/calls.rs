//! A start-up written as calls. Their names say nothing that can be trusted, so the call that sends
//! B0 is taken as the command function, and the one after it as the data function.
//!
//! ```text
//! cmd(0xB0); data(0x20); …             send(CMD, 0xB0); send(DATA, 0x20); …
//! LCD->REG = 0xB0; LCD->RAM = 0x20; …  cmd(0xB0); data(bytes, 7);
//! send(lcd, 0xB0, 0x20, …);            send(0xB0, bytes, sizeof bytes);
//! ```

use super::step::{
    Action, LCD_MODE, MAX_TABLE_ITEMS, PLL, Sequence, Step, TIMING_COMMANDS, Word, is_delay_name,
};
use crate::c::{Expression, Fault, Program};
use crate::units::Picoseconds;

/// How many uses of the number B0 are looked at.
const MAX_TRIES: usize = 100;
const MAX_CALL_DEPTH: usize = 4;
const MAX_STATEMENTS: usize = 20_000;

/// A call, or an assignment to what may be a memory-mapped register.
struct Statement<'a> {
    name: &'a str,
    at: usize,
    arguments: Vec<Expression>,
    is_call: bool,
    function: Option<&'a str>,
    is_well_formed: Result<(), Fault>,
}

/// How one driver sends, as its B0 shows.
struct Driver<'a, 's> {
    program: &'a Program<'a>,
    statements: &'s [Statement<'a>],
    lcd_mode: &'s Statement<'a>,
    /// Which of its arguments is the opcode.
    position: usize,
    /// The statement that sends B0's first parameter, unless B0's own call does.
    first_data: Option<&'s Statement<'a>>,
    /// Whether the opcode is followed by the number of parameters.
    is_counted: bool,
    /// A second function, which sends a command together with its parameter.
    combined: Option<&'a str>,
}

pub fn find<'a>(program: &'a Program<'a>) -> Vec<Sequence<'a>> {
    let statement = |name, at, arguments, is_call| Statement {
        name,
        at,
        arguments,
        is_call,
        function: program.function_at(at),
        is_well_formed: Ok(()),
    };
    let calls = program.calls().iter().filter(|call| !call.is_nested);
    let calls = calls.map(|call| Statement {
        is_well_formed: program.check_ends_statement(call),
        ..statement(call.name, call.at, program.arguments(call), true)
    });
    let stores = program.stores().map(|(path, at, value)| statement(path, at, vec![value], false));
    let mut statements: Vec<_> = calls.chain(stores).collect();
    statements.sort_by_key(|statement| statement.at);

    let drivers =
        (0..statements.len()).filter_map(|index| Driver::new(program, &statements, index));
    let mut sequences: Vec<Sequence> = Vec::new();
    for driver in drivers.take(MAX_TRIES) {
        let is_part = |sequence: &Sequence| {
            sequence.steps.iter().any(|step| step.at == driver.lcd_mode.at && step.doubt.is_none())
        };
        if !sequences.iter().any(is_part) {
            sequences.extend(Some(driver.sequence()).filter(Sequence::is_for_an_ssd1963));
        }
    }
    sequences
}

impl<'a, 's> Driver<'a, 's> {
    fn new(
        program: &'a Program<'a>,
        statements: &'s [Statement<'a>],
        index: usize,
    ) -> Option<Self> {
        let lcd_mode = &statements[index];
        let is =
            |argument, value: u8| program.evaluate(argument).is_ok_and(|n| n == i64::from(value));
        let position = lcd_mode.arguments.iter().take(3).position(|first| is(first, LCD_MODE))?;
        let rest = &lcd_mode.arguments[position + 1..];
        let is_counted = rest.len() == 8 && is(&rest[0], 7);
        let mut driver = Self {
            program,
            statements,
            lcd_mode,
            position,
            first_data: None,
            is_counted,
            combined: None,
        };
        if rest.len() < 6 && driver.array_among(rest, lcd_mode.at).is_none() {
            let next = statements[index + 1..].iter().take(MAX_TRIES).find(|next| {
                next.is_call == lcd_mode.is_call
                    && !next.arguments.is_empty()
                    && !is_delay_name(next.name)
            });
            driver.first_data = Some(next?);
            driver.combined = driver.find_combined();
        }
        Some(driver)
    }

    /// Every start-up switches the PLL on. If the command function never does, a call like
    /// `both(0xE0, 1)` beside B0 is to a function that sends a command with its parameter.
    fn find_combined(&self) -> Option<&'a str> {
        let sets_pll = |call: &&Statement<'a>| {
            let opcode = call.arguments.get(self.position).filter(|_| call.is_call);
            opcode.is_some_and(|it| self.program.evaluate(it).is_ok_and(|n| n == i64::from(PLL)))
        };
        if self.statements.iter().filter(sets_pll).any(|call| self.is_like(call, self.lcd_mode)) {
            return None;
        }
        let mut calls = self.body(self.lcd_mode.function).filter(sets_pll);
        let call = calls.find(|call| call.arguments.len() == self.position + 2)?;
        Some(call.name).filter(|name| *name != self.lcd_mode.name)
    }

    /// The bytes of the array among `arguments`, as many as the number beside it says.
    fn array_among(&self, arguments: &[Expression], at: usize) -> Option<Vec<Word>> {
        let program = self.program;
        let elements = |argument: &Expression| {
            let name = program.words(argument.clone()).last()?;
            let held = || program.list(&program.held_by(name, at).ok()?);
            let is_filled = program.held_by(&format!("{name}[0]"), at).is_ok();
            Some((name, program.list(argument).or_else(held).or(is_filled.then(Vec::new))?))
        };
        let mut indexed = arguments.iter().enumerate();
        let (index, (name, initial)) =
            indexed.find_map(|(i, found)| Some((i, elements(found)?)))?;
        let beside = arguments.get(index + 1).or(arguments[..index].last());
        let is_size = |length: &&Expression| {
            let mut words = program.words((*length).clone());
            words.any(|word| word == "sizeof" || word == "ARRAY_SIZE")
        };
        let length = match beside.filter(|length| !is_size(length)).map(|n| program.evaluate(n)) {
            Some(Ok(length)) => usize::try_from(length).ok()?,
            Some(Err(fault)) => return Some(vec![Err(fault)]),
            None => initial.len(),
        };
        let byte = |index: usize| {
            let path = format!("{name}[{index}]");
            match (program.held_by(&path, at), initial.get(index)) {
                (Err(_), Some(first)) if !program.is_ever_assigned(&path) => {
                    program.evaluate(first)
                }
                (held, _) => program.evaluate(&held?),
            }
        };
        Some((0..length.min(MAX_TABLE_ITEMS)).map(byte).collect())
    }

    fn bytes(&self, arguments: &[Expression], at: usize) -> Vec<Word> {
        let is_null = |argument: &Expression| self.program.words(argument.clone()).eq(["NULL"]);
        if arguments.iter().any(is_null) {
            return Vec::new();
        }
        self.array_among(arguments, at)
            .unwrap_or_else(|| arguments.iter().map(|byte| self.program.evaluate(byte)).collect())
    }

    /// Whether `statement` is like `model`. Where one function sends both, its flag must be alike too.
    fn is_like(&self, statement: &Statement, model: &Statement) -> bool {
        let is_shared = self.first_data.is_some_and(|data| data.name == self.lcd_mode.name);
        let words = |argument: &Expression| self.program.words(argument.clone());
        let mut pairs = statement.arguments.iter().zip(&model.arguments).enumerate();
        statement.name == model.name
            && (!is_shared || pairs.all(|(i, (a, b))| i == self.position || words(a).eq(words(b))))
    }

    fn command(&self, statement: &Statement) -> Option<Step> {
        let opcode = statement.arguments.get(self.position)?;
        let is_combined = Some(statement.name) == self.combined;
        (is_combined || self.is_like(statement, self.lcd_mode)).then(|| {
            let rest = statement.arguments.get(self.position + 1 + usize::from(self.is_counted)..);
            let rest =
                rest.filter(|_| is_combined || self.first_data.is_none()).unwrap_or_default();
            Step::command(
                statement.at,
                self.program.evaluate(opcode),
                self.bytes(rest, statement.at),
            )
        })
    }

    fn data(&self, statement: &Statement) -> Option<Vec<Word>> {
        self.first_data.filter(|model| self.is_like(statement, model))?;
        let arguments = match statement.name == self.lcd_mode.name {
            true => statement.arguments.get(self.position..=self.position),
            false => {
                statement.arguments.get(self.position.min(statement.arguments.len().max(1) - 1)..)
            }
        };
        Some(self.bytes(arguments?, statement.at))
    }

    fn body(&self, function: Option<&str>) -> impl Iterator<Item = &'s Statement<'a>> {
        self.statements.iter().filter(move |statement| statement.function == function)
    }

    /// Starts in B0's function. If that leaves out a timing command, its only caller may send it.
    fn sequence(&self) -> Sequence<'a> {
        let mut from = self.lcd_mode;
        let mut best = self.sequence_from(from);
        let coverage =
            |found: &Sequence| TIMING_COMMANDS.iter().filter(|c| found.sends(c.0)).count();
        for _ in 0..MAX_CALL_DEPTH {
            let mut callers = self.statements.iter().filter(|caller| {
                caller.is_call && caller.function.is_some() && Some(caller.name) == from.function
            });
            let (Some(caller), None) = (callers.next(), callers.next()) else { break };
            from = caller;
            let wider = self.sequence_from(from);
            if coverage(&wider) > coverage(&best) {
                best = wider;
            }
        }
        best
    }

    fn sequence_from(&self, from: &Statement<'a>) -> Sequence<'a> {
        let name = from.function.unwrap_or_default();
        let mut sequence =
            Sequence { name, at: self.lcd_mode.at, steps: Vec::new(), passed_over: Vec::new() };
        self.follow(from.function, Ok(from.at), 0, &mut sequence, &mut 0);
        sequence
    }

    /// Adds what `function` sends. `from` is a place in it that is reached, or why it may not be.
    fn follow(
        &self,
        function: Option<&str>,
        from: Result<usize, Fault>,
        depth: usize,
        sequence: &mut Sequence<'a>,
        statements_seen: &mut usize,
    ) {
        let program = self.program;
        // B0's own conditions are taken to hold.
        let from =
            from.map(|at| if function == self.lcd_mode.function { self.lcd_mode.at } else { at });
        for statement in self.body(function) {
            *statements_seen += 1;
            let is_ruled_out = |&from: &usize| program.rules_out(statement.at, from);
            if *statements_seen > MAX_STATEMENTS || from.as_ref().is_ok_and(is_ruled_out) {
                continue;
            }
            let certain = |from| program.check_certain("this command", statement.at, from);
            let doubt = from.clone().and_then(certain).and(statement.is_well_formed.clone()).err();
            if let Some(step) = self.command(statement) {
                sequence.steps.push(Step { doubt, ..step });
            } else if let Some(bytes) = self.data(statement) {
                if let Some((parameters, earlier_doubt)) = latest_command(sequence) {
                    parameters.extend(bytes);
                    *earlier_doubt = earlier_doubt.take().or(doubt);
                }
            } else if !statement.is_call {
                // An ordinary assignment.
            } else if let (true, [.., count]) =
                (is_delay_name(statement.name), &statement.arguments[..])
            {
                let step =
                    Step::delay(statement.at, program.evaluate(count), delay_unit(statement.name));
                sequence.steps.push(Step { doubt, ..step });
            } else if let Some(start) =
                self.start_of_helper(statement).filter(|_| depth < MAX_CALL_DEPTH)
            {
                let from = doubt.map_or(Ok(start), Err);
                self.follow(Some(statement.name), from, depth + 1, sequence, statements_seen);
            } else {
                sequence.passed_over.push(statement.name);
            }
        }
    }

    /// The offset of the body of a function in this file that sends commands of its own.
    fn start_of_helper(&self, call: &Statement) -> Option<usize> {
        let start = self.program.function_start(call.name)?;
        let sends = |inner: &Statement| {
            inner.name == self.lcd_mode.name || Some(inner.name) == self.lcd_mode.function
        };
        self.body(Some(call.name)).any(sends).then_some(start)
    }
}

fn latest_command<'s>(
    sequence: &'s mut Sequence,
) -> Option<(&'s mut Vec<Word>, &'s mut Option<Fault>)> {
    sequence.steps.iter_mut().rev().find_map(|step| match &mut step.action {
        Action::Command { parameters, .. } => Some((parameters, &mut step.doubt)),
        Action::Delay(_) => None,
    })
}

fn delay_unit(name: &str) -> Picoseconds {
    let name = name.to_ascii_lowercase();
    let is_micro = name.ends_with("us")
        || ["micro", "udelay", "usleep", "_us_"].iter().any(|word| name.contains(word));
    if is_micro { Picoseconds::from_us(1) } else { Picoseconds::from_ms(1) }
}
