//! The host's side of the Intel 8080 bus, at its pins and in real time.

mod chip;
mod cycle;
mod host;
mod monitor;

pub use chip::LiveChip;
pub(crate) use cycle::nanoseconds;
pub use cycle::{BusLimits, Handshake, ReadCycle, Strobe, WriteCycle};
pub(crate) use monitor::Tally;
