//! What is particular to the iCE40 HX4K and HX8K, which share one die.

pub(crate) mod bitstream;
pub(crate) mod cells;
pub(crate) mod delays;
pub(crate) mod package;
pub(crate) mod pll;
