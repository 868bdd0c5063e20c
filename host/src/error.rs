//! What can go wrong.

use core::fmt;

use display_interface::DisplayError;

/// Why a call failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The bus failed.
    Bus(DisplayError),
    /// A pin could not be read or set.
    Pin(embedded_hal::digital::ErrorKind),
    /// The named pin did not change within a second.
    Timeout(&'static str),
    /// A value does not fit the chip; the text says which, and what would. Nothing was sent.
    OutOfRange(&'static str),
    /// A streamed frame ended before its last pixel. The rest of it shows black.
    ShortFrame,
}

impl Error {
    pub(crate) fn unless(fits: bool, rule: &'static str) -> Result<(), Self> {
        if fits { Ok(()) } else { Err(Self::OutOfRange(rule)) }
    }

    pub(crate) fn pin(error: impl embedded_hal::digital::Error) -> Self {
        Self::Pin(error.kind())
    }
}

impl From<DisplayError> for Error {
    fn from(error: DisplayError) -> Self {
        Self::Bus(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bus(error) => write!(f, "the display's bus failed: {error:?}"),
            Self::Pin(kind) => write!(f, "a pin failed: {kind}"),
            Self::Timeout(pin) => write!(f, "{pin} did not change for a second: check its wiring"),
            Self::OutOfRange(rule) => f.write_str(rule),
            Self::ShortFrame => f.write_str("a streamed frame needs width x height pixels"),
        }
    }
}

impl core::error::Error for Error {}
