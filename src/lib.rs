//! Gateware for parallel-RGB TFT panels, and the panel description that it is built from.

pub mod input;
pub mod memory;
pub mod panel;
pub mod pins;
pub mod units;
