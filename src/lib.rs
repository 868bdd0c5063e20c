//! Gateware for parallel-RGB TFT panels, and the panel description that it is built from.
//!
//! A [`panel::Panel`] is a datasheet's timing and limits. A [`design::Spec`] names a design for it,
//! and [`design::Gateware`] is that design, to simulate or to write as Verilog.
//!
//! ```
//! use dotclock::design::{Design, Gateware, Spec};
//! use dotclock::panel::Panel;
//!
//! let spec = Spec::new(Panel::builtin("hda1040s-g")?, Design::Timing { reset: false });
//! let verilog = Gateware::new(&spec)?.verilog("raster");
//! assert!(verilog.contains("module raster ("));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here checks a design against its panel: `dotclock-sim` does, and `dotclock-bsp` exports
//! only what has passed. To draw with a rust-hdl block of your own, see [`line`](mod@line).

pub mod cells;
pub mod design;
pub mod line;
pub mod memory;
pub mod pins;

pub use dotclock_panels::{input, panel, units};

mod colour;
mod controller;
mod error;
mod hdl;
mod pattern;
mod raster;
mod scanout;
mod store;
