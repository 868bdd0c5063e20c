//! Simulation engines, and pin-level models of the panel, the host and the RAM.
//!
//! [`run::simulate`] checks a design from start to end, and [`capture::check`] a waveform from
//! elsewhere. Both rest on the [`panel`] model and give a [`Report`]. To drive a design's pins
//! yourself, put an [`engine`] on a [`Bench`].

pub mod bench;
pub mod capture;
pub mod diagnosis;
pub mod engine;
pub mod firmware;
pub mod i80;
pub mod panel;
pub mod picture;
pub mod ram;
pub mod rate;
pub mod replay;
pub mod report;
pub mod run;
pub mod ssd1963;
pub mod trace;
pub mod vcd;
pub mod window;

mod error;

pub use bench::{Bench, Outcome};
pub use error::Error;
pub use report::{Check, Report, Verdict};
