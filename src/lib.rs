//! Gateware for parallel-RGB TFT panels, and the panel description that it is built from.

pub mod cells;
pub mod design;
pub mod input;
pub mod line;
pub mod memory;
pub mod panel;
pub mod pins;
pub mod units;

mod colour;
mod controller;
mod hdl;
mod pattern;
mod raster;
mod scanout;
mod store;
