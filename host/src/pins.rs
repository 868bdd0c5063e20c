//! The pins beside the bus: RESET#, TE and dotclock's READY.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

use crate::Error;

const POLL_NS: u32 = 500;
const POLLS_IN_A_SECOND: u32 = 1_000_000_000 / POLL_NS;

/// Pulses RESET#. Call [`Ssd1963::init`](crate::Ssd1963::init) afterwards.
pub fn reset(reset_n: &mut impl OutputPin, delay: &mut impl DelayNs) -> Result<(), Error> {
    reset_n.set_low().map_err(Error::pin)?;
    delay.delay_us(100);
    reset_n.set_high().map_err(Error::pin)?;
    delay.delay_ms(5);
    Ok(())
}

/// Waits for TE's next rise. With [`TearingEffect::Vertical`](crate::TearingEffect::Vertical) that is
/// the end of the picture, from when drawing that stays ahead of the scan does not tear.
pub fn wait_for_blanking(te: &mut impl InputPin, delay: &mut impl DelayNs) -> Result<(), Error> {
    wait_for(te, "TE", false, delay)?;
    wait_for(te, "TE", true, delay)
}

pub(crate) fn wait_for(
    pin: &mut impl InputPin,
    name: &'static str,
    high: bool,
    delay: &mut impl DelayNs,
) -> Result<(), Error> {
    for _ in 0..POLLS_IN_A_SECOND {
        if pin.is_high().map_err(Error::pin)? == high {
            return Ok(());
        }
        delay.delay_ns(POLL_NS);
    }
    Err(Error::Timeout(name))
}
