//! An SSD1963 driver for the microcontroller's side, with no `std` and no allocation.
//!
//! It sends only commands of Solomon Systech's data sheet (revision 1.5), so it drives dotclock's
//! controller and should suit the real chip too. It draws through `embedded-graphics`, over any
//! `display-interface` bus.
//!
//! ```
//! use dotclock_host::{Axis, Error, Panel, Ssd1963, format::Bus8};
//! use embedded_graphics::{pixelcolor::Rgb888, prelude::*, primitives::*};
//!
//! fn hello(
//!     bus: impl display_interface::WriteOnlyDataCommand,
//!     delay: &mut impl embedded_hal::delay::DelayNs,
//! ) -> Result<(), Error> {
//!     // `dotclock show hda570c-g` prints these numbers.
//!     let panel = Panel::new(
//!         6_400_000,
//!         Axis { active: 320, front: 20, sync: 30, back: 38 },
//!         Axis { active: 240, front: 4, sync: 3, back: 15 },
//!     );
//!     let mut display = Ssd1963::new(bus, Bus8, panel)?;
//!     display.init(delay)?;
//!     display.clear(Rgb888::BLACK)?;
//!     Circle::new(Point::new(110, 70), 100)
//!         .into_styled(PrimitiveStyle::with_fill(Rgb888::GREEN))
//!         .draw(&mut display)?;
//!     display.set_backlight(255)
//! }
//! ```

#![no_std]

mod command;
mod draw;
mod driver;
mod error;
pub mod format;
mod panel;
mod pins;
mod rotation;
mod stream;

pub use driver::{Ssd1963, TearingEffect};
pub use error::Error;
pub use panel::{Axis, Panel};
pub use pins::{reset, wait_for_blanking};
pub use rotation::Rotation;
