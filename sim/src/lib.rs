//! Simulation engines, and pin-level models of the panel, the host and the RAM.
