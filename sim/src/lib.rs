//! Simulation engines, and pin-level models of the panel, the host and the RAM.

pub mod bench;
pub mod output;
pub mod report;

pub use report::{Check, Report, Verdict};
pub mod ram;
