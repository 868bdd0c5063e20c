//! The simulated controller behind `display-interface` and `embedded-hal`, so that a firmware's own
//! driver and drawing code run on the gateware in a test.

use std::cell::{RefCell, RefMut};
use std::convert::Infallible;

use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use dotclock::design::{BusWidth, Design, Spec};
use dotclock::pins::Outputs;
use dotclock::units::Picoseconds;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use crate::engine::EngineChoice;
use crate::i80::{Handshake, LiveChip};
use crate::window::Window;
use crate::{Error, Outcome};

/// Reading a pin takes time, so that a loop which only polls comes to an end.
const PIN_READ: Picoseconds = Picoseconds::from_ns(20);

/// A display module: the controller with its RAM and its panel, and the pins that a firmware uses.
///
/// Simulated time passes only in bus writes, delays and reads of a pin. Nothing waits for
/// `i80_ready` on the firmware's behalf.
pub struct Module {
    chip: RefCell<LiveChip>,
    byte_wide: bool,
}

impl Module {
    /// Builds the controller of `spec`, and waits until it has started.
    pub fn new(spec: &Spec, engine: EngineChoice) -> Result<Self, Error> {
        let mut chip = LiveChip::new(spec, engine)?;
        chip.set_handshake(Handshake::Never);
        let byte_wide = matches!(spec.design, Design::Controller(it) if it.bus == BusWidth::Eight);
        Ok(Self { chip: RefCell::new(chip), byte_wide })
    }

    /// The i80 bus. As on `display-interface-parallel-gpio`, a byte is one write, and a 16-bit word
    /// is one too, or two on an 8-bit bus.
    pub fn bus(&self) -> impl WriteOnlyDataCommand + use<'_> {
        HostPort(self)
    }

    /// A delay in simulated time.
    pub fn delay(&self) -> impl DelayNs + use<'_> {
        HostPort(self)
    }

    /// `i80_te`.
    pub fn te(&self) -> impl InputPin<Error = Infallible> + use<'_> {
        StatusPin { module: self, level: |pins| pins.i80_te }
    }

    /// `i80_ready`.
    pub fn ready(&self) -> impl InputPin<Error = Infallible> + use<'_> {
        StatusPin { module: self, level: |pins| pins.i80_ready }
    }

    /// `i80_reset_n`. The pulse is given when the pin is set high again.
    pub fn reset(&self) -> impl OutputPin<Error = Infallible> + use<'_> {
        ResetPin { module: self, low: false }
    }

    /// Shows the panel in a window from now on. It is redrawn as simulated time passes; after
    /// [`finish`](Self::finish), [`Window::wait_until_closed`] keeps the last picture on show.
    pub fn open_window(&self) -> Result<Window, Error> {
        self.chip().open_window()
    }

    /// The chip itself, to set the write cycle, read, or wait for a frame.
    ///
    /// # Panics
    ///
    /// Using the bus, a pin or the delay while this is still held panics.
    pub fn chip(&self) -> RefMut<'_, LiveChip> {
        self.chip.borrow_mut()
    }

    /// Runs on until a whole frame shows the final state, and gives every check and that frame.
    pub fn finish(self) -> Result<Outcome, Error> {
        self.chip.into_inner().finish()
    }
}

struct HostPort<'a>(&'a Module);

impl HostPort<'_> {
    fn send(
        &self,
        data: DataFormat<'_>,
        write: fn(&mut LiveChip, u16),
    ) -> Result<(), DisplayError> {
        // Borrowed for each write alone, as the firmware's iterator may itself use a pin or a delay.
        let byte = |byte: u8| write(&mut self.0.chip(), byte.into());
        let word = |order: fn(u16) -> [u8; 2]| {
            move |word: u16| match self.0.byte_wide {
                true => order(word).into_iter().for_each(byte),
                false => write(&mut self.0.chip(), word),
            }
        };
        match data {
            DataFormat::U8(bytes) => bytes.iter().copied().for_each(byte),
            DataFormat::U8Iter(bytes) => bytes.for_each(byte),
            DataFormat::U16(words) => words.iter().copied().for_each(word(u16::to_ne_bytes)),
            DataFormat::U16BE(words) => words.iter().copied().for_each(word(u16::to_be_bytes)),
            DataFormat::U16LE(words) => words.iter().copied().for_each(word(u16::to_le_bytes)),
            DataFormat::U16BEIter(words) => words.for_each(word(u16::to_be_bytes)),
            DataFormat::U16LEIter(words) => words.for_each(word(u16::to_le_bytes)),
            _ => return Err(DisplayError::DataFormatNotImplemented),
        }
        Ok(())
    }
}

impl WriteOnlyDataCommand for HostPort<'_> {
    fn send_commands(&mut self, commands: DataFormat<'_>) -> Result<(), DisplayError> {
        self.send(commands, |chip, word| chip.write_command(word.into()))
    }

    fn send_data(&mut self, data: DataFormat<'_>) -> Result<(), DisplayError> {
        self.send(data, |chip, word| chip.data(word.into()))
    }
}

impl DelayNs for HostPort<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.chip().wait(Picoseconds::from_ns(ns.into()));
    }
}

struct StatusPin<'a> {
    module: &'a Module,
    level: fn(&Outputs) -> u32,
}

impl ErrorType for StatusPin<'_> {
    type Error = Infallible;
}

impl InputPin for StatusPin<'_> {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let mut chip = self.module.chip();
        chip.wait(PIN_READ);
        Ok((self.level)(chip.outputs()) != 0)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

struct ResetPin<'a> {
    module: &'a Module,
    low: bool,
}

impl ErrorType for ResetPin<'_> {
    type Error = Infallible;
}

impl OutputPin for ResetPin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.low = true;
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        if std::mem::take(&mut self.low) {
            self.module.chip().reset();
        }
        Ok(())
    }
}
