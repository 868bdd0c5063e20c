//! A bus, a delay and pins that write down what is done to them.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;

use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use dotclock_host::format::Format;
use dotclock_host::{Axis, Panel, Ssd1963};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

pub const HDA570C_G: Panel = Panel::new(
    6_400_000,
    Axis { active: 320, front: 20, sync: 30, back: 38 },
    Axis { active: 240, front: 4, sync: 3, back: 15 },
);

/// A panel of this size with the least blanking.
pub fn small(width: u16, height: u16) -> Panel {
    let axis = |active| Axis { active, front: 1, sync: 1, back: 1 };
    Panel::new(5_000_000, axis(width), axis(height))
}

pub fn display<F: Format>(format: F, panel: Panel) -> (Ssd1963<Recorder, F>, Recorder) {
    let recorder = Recorder::default();
    (Ssd1963::new(recorder.clone(), format, panel).unwrap(), recorder)
}

#[derive(Default)]
struct State {
    log: String,
    levels: VecDeque<bool>,
    calls_to_failure: Option<u32>,
}

/// Its log reads `| 2A 00 05` for a command, `| 100us` for a delay and `| high` for a pin.
#[derive(Clone, Default)]
pub struct Recorder(Rc<RefCell<State>>);

impl Recorder {
    /// The log since the last call.
    pub fn take(&self) -> String {
        std::mem::take(&mut self.0.borrow_mut().log).trim_start_matches([' ', '|']).to_owned()
    }

    /// What the next reads of the pin give; after those it is high.
    pub fn will_read(&self, levels: &[bool]) {
        self.0.borrow_mut().levels.extend(levels);
    }

    /// Makes the bus fail once, after this many good calls.
    pub fn fail_after(&self, calls: u32) {
        self.0.borrow_mut().calls_to_failure = Some(calls);
    }

    fn note(&self, text: &str) {
        self.0.borrow_mut().log += text;
    }

    fn write(&self, prefix: &str, words: DataFormat<'_>) -> Result<(), DisplayError> {
        let calls = self.0.borrow().calls_to_failure;
        self.0.borrow_mut().calls_to_failure = calls.and_then(|calls| calls.checked_sub(1));
        if calls == Some(0) {
            return Err(DisplayError::BusWriteError);
        }
        let byte = |byte: u8| self.note(&format!("{prefix} {byte:02X}"));
        match words {
            DataFormat::U8(bytes) => bytes.iter().copied().for_each(byte),
            DataFormat::U8Iter(bytes) => bytes.for_each(byte),
            DataFormat::U16BEIter(words) => {
                words.for_each(|word| self.note(&format!(" {word:04X}")))
            }
            _ => return Err(DisplayError::DataFormatNotImplemented),
        }
        Ok(())
    }
}

impl WriteOnlyDataCommand for Recorder {
    fn send_commands(&mut self, opcodes: DataFormat<'_>) -> Result<(), DisplayError> {
        self.write(" |", opcodes)
    }

    fn send_data(&mut self, data: DataFormat<'_>) -> Result<(), DisplayError> {
        self.write("", data)
    }
}

impl DelayNs for Recorder {
    fn delay_ns(&mut self, ns: u32) {
        self.note(&format!(" | {}us", f64::from(ns) / 1e3));
    }
}

impl ErrorType for Recorder {
    type Error = Infallible;
}

impl InputPin for Recorder {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let high = self.0.borrow_mut().levels.pop_front().unwrap_or(true);
        self.note(if high { " | high" } else { " | low" });
        Ok(high)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl OutputPin for Recorder {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.note(" | set low");
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.note(" | set high");
        Ok(())
    }
}
