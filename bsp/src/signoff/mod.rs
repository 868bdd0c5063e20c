//! The checks on a routed design. `docs/sign-off.md` explains each.

pub(crate) mod crossings;
mod judge;
mod latency;
pub(crate) mod margins;
pub(crate) mod pads;
pub(crate) mod sdf;

pub(crate) use judge::{SignOff, Verdicts, memories};
