//! One folded netlist from a rust-hdl block.
