//! The test bench: time, clocks, an engine and the models around it.

mod device;

pub use device::Device;
