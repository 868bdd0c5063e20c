//! Blocks that use what dotclock's own gateware may not, through the netlist's public API.

mod refusals;
mod sampler;
