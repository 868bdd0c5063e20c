//! Set-up and settings.

use core::marker::PhantomData;

use display_interface::{DataFormat, WriteOnlyDataCommand};
use embedded_graphics_core::geometry::Size;
use embedded_graphics_core::primitives::Rectangle;
use embedded_hal::delay::DelayNs;

use crate::command::*;
use crate::format::Format;
use crate::panel::Registers;
use crate::rotation::Span;
use crate::{Error, Panel, Rotation};

/// When the TE pin is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TearingEffect {
    /// Never.
    Off,
    /// Between frames.
    Vertical,
    /// Between frames and between lines.
    VerticalAndHorizontal,
    /// As the scan passes this line, from 2 to the panel's last.
    Line(u16),
}

/// An SSD1963, or dotclock's controller, on a bus that carries pixels in format `F`.
#[derive(Debug)]
pub struct Ssd1963<Bus, F> {
    pub(crate) bus: Bus,
    panel: Panel,
    registers: Registers,
    rotation: Rotation,
    /// The lines that scroll, where the chip has been told.
    scroll_area: Option<Span>,
    /// The chip's columns and rows, where known. Only one that changes is sent again.
    window: [Option<Span>; 2],
    format: PhantomData<F>,
}

impl<Bus: WriteOnlyDataCommand, F: Format> Ssd1963<Bus, F> {
    /// Checks that the chip can drive `panel`. Nothing is sent until [`Self::init`].
    pub fn new(bus: Bus, _format: F, panel: Panel) -> Result<Self, Error> {
        Ok(Self {
            bus,
            panel,
            registers: panel.registers()?,
            rotation: Rotation::Deg0,
            scroll_area: None,
            window: [None; 2],
            format: PhantomData,
        })
    }

    /// Starts the PLL, resets the chip, sets the panel up and switches the display on, in about 5 ms.
    ///
    /// The backlight stays off, so that the first picture can be drawn unseen. The rotation is kept.
    pub fn init(&mut self, delay: &mut impl DelayNs) -> Result<(), Error> {
        let registers = self.registers;
        // The PLL takes new dividers only while it is not in use, as it is after a warm start.
        self.command(SET_PLL, &[0x00])?;
        self.command(SET_PLL_MN, &registers.pll)?;
        self.command(SET_PLL, &[0x01])?;
        delay.delay_us(100);
        self.command(SET_PLL, &[0x03])?;
        self.command(SOFT_RESET, &[])?;
        delay.delay_ms(5);
        self.command(SET_LSHIFT_FREQ, &registers.pixel_clock)?;
        self.command(SET_LCD_MODE, &registers.lcd_mode)?;
        self.command(SET_HORI_PERIOD, &registers.horizontal)?;
        self.command(SET_VERT_PERIOD, &registers.vertical[..7])?;
        self.command(SET_PIXEL_DATA_INTERFACE, &[F::CODE])?;
        self.set_rotation(self.rotation)?;
        self.set_display_on(true)
    }

    /// Shows the picture, or black. The frame memory works either way.
    pub fn set_display_on(&mut self, on: bool) -> Result<(), Error> {
        self.send(if on { SET_DISPLAY_ON } else { SET_DISPLAY_OFF }, &[])
    }

    /// Goes to sleep, or wakes with the display on. The picture and the settings are kept.
    pub fn set_sleeping(&mut self, sleeping: bool, delay: &mut impl DelayNs) -> Result<(), Error> {
        self.send(if sleeping { ENTER_SLEEP_MODE } else { EXIT_SLEEP_MODE }, &[])?;
        delay.delay_ms(5);
        Ok(())
    }

    /// Shows each colour's complement.
    pub fn set_inverted(&mut self, inverted: bool) -> Result<(), Error> {
        self.send(if inverted { ENTER_INVERT_MODE } else { EXIT_INVERT_MODE }, &[])
    }

    /// Lights the backlight for `duty` / 256 of the time.
    pub fn set_backlight(&mut self, duty: u8) -> Result<(), Error> {
        self.send(SET_PWM_CONF, &[self.registers.pwm_divider, duty, 0x01, 0, 0, 0])
    }

    /// Turns all later drawing. What is already on the panel stays as it is.
    pub fn set_rotation(&mut self, rotation: Rotation) -> Result<(), Error> {
        self.send(SET_ADDRESS_MODE, &[rotation.walk() | u8::from(self.panel.bgr) << 3])?;
        self.rotation = rotation;
        Ok(())
    }

    /// The rotation in force.
    pub fn rotation(&self) -> Rotation {
        self.rotation
    }

    /// Keeps `top` and `bottom` lines still, and lets those between them scroll.
    ///
    /// Scrolling moves the panel's own lines, so at 90° and 270° it runs sideways.
    pub fn set_scroll_area(&mut self, top: u16, bottom: u16) -> Result<(), Error> {
        let lines = self.panel.v.active.saturating_sub(top).saturating_sub(bottom);
        Error::unless(lines > 0, "the fixed lines must leave at least one to scroll")?;
        self.send(SET_SCROLL_AREA, [top, lines, bottom].map(u16::to_be_bytes).as_flattened())?;
        self.scroll_area = Some([top, top + lines - 1]);
        Ok(())
    }

    /// Shows the scroll area moved up by `lines`, with what leaves its top coming in at its bottom.
    ///
    /// The area is the whole panel unless one was set. Drawing coordinates do not move.
    pub fn scroll_to(&mut self, lines: u16) -> Result<(), Error> {
        let Some([first, last]) = self.scroll_area else {
            self.set_scroll_area(0, 0)?;
            return self.scroll_to(lines);
        };
        self.send(SET_SCROLL_START, &(first + lines % (last - first + 1)).to_be_bytes())
    }

    /// Shows the frame memory unscrolled.
    pub fn stop_scrolling(&mut self) -> Result<(), Error> {
        self.send(ENTER_NORMAL_MODE, &[])
    }

    /// Chooses what the TE pin signals.
    pub fn set_tearing_effect(&mut self, effect: TearingEffect) -> Result<(), Error> {
        match effect {
            TearingEffect::Off => self.send(SET_TEAR_OFF, &[]),
            TearingEffect::Vertical => {
                // A scan line that was set earlier would stay in force.
                self.send(SET_TEAR_SCANLINE, &[0, 0])?;
                self.send(SET_TEAR_ON, &[0])
            }
            TearingEffect::VerticalAndHorizontal => {
                self.send(SET_TEAR_SCANLINE, &[0, 0])?;
                self.send(SET_TEAR_ON, &[1])
            }
            TearingEffect::Line(line) => {
                let allowed = (2..self.panel.v.active).contains(&line);
                Error::unless(allowed, "the tearing line is from 2 to the panel's last")?;
                self.send(SET_TEAR_ON, &[0])?;
                self.send(SET_TEAR_SCANLINE, &line.to_be_bytes())
            }
        }
    }

    /// Makes the GPIO pins in `outputs` (bit 0 is GPIO0) outputs at `levels`, and the others inputs.
    /// Modules often use them to enable the panel or to set its scan direction.
    pub fn set_gpio(&mut self, outputs: u8, levels: u8) -> Result<(), Error> {
        Error::unless(outputs | levels <= 0x0F, "there are four GPIO pins, in bits 0 to 3")?;
        self.send(SET_GPIO_VALUE, &[levels])?;
        self.send(SET_GPIO_CONF, &[outputs, 0x01])
    }

    /// Sends any command. Drawing relies on 36 and F0 staying as the driver set them.
    pub fn command(&mut self, opcode: u8, parameters: &[u8]) -> Result<(), Error> {
        (self.window, self.scroll_area) = match opcode {
            SOFT_RESET | SET_SCROLL_AREA => ([None; 2], None),
            _ => ([None; 2], self.scroll_area),
        };
        self.send(opcode, parameters)
    }

    /// Gives the bus back.
    pub fn release(self) -> Bus {
        self.bus
    }

    fn send(&mut self, opcode: u8, parameters: &[u8]) -> Result<(), Error> {
        self.bus.send_commands(DataFormat::U8(&[opcode]))?;
        if !parameters.is_empty() {
            self.bus.send_data(DataFormat::U8(parameters))?;
        }
        Ok(())
    }

    pub(crate) fn panel_size(&self) -> Size {
        Size::new(self.panel.h.active.into(), self.panel.v.active.into())
    }

    /// After this, pixels fill `area` row by row. It is on screen and not empty.
    pub(crate) fn start_writing(&mut self, area: &Rectangle) -> Result<(), Error> {
        let window = self.rotation.window(area, self.panel_size());
        for (axis, opcode) in [SET_COLUMN_ADDRESS, SET_PAGE_ADDRESS].into_iter().enumerate() {
            // Taken first, so that it is unknown if the bus fails.
            if self.window[axis].take() != Some(window[axis]) {
                self.send(opcode, window[axis].map(u16::to_be_bytes).as_flattened())?;
            }
            self.window[axis] = Some(window[axis]);
        }
        self.send(WRITE_MEMORY_START, &[])
    }
}
