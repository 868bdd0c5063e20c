//! Lattice's iCE40: its devices, its cells and its tools.
//!
//! | Step | Module |
//! |---|---|
//! | A board names a part | [`families`], [`device`], [`package`] |
//! | The clocks are planned | [`clocks`], [`pll`] |
//! | The design is wrapped as a chip | [`chip`], [`cells`] |
//! | It is synthesised, routed and packed | [`toolchain`] |
//! | The result is read for sign-off | [`routed`], [`netlist`], [`io_timing`], [`delays`] |
//! | The bitstream is checked and simulated | [`bitstream`], [`verify`] |

pub(crate) mod bitstream;
pub(crate) mod cells;
pub(crate) mod chip;
pub(crate) mod clocks;
pub(crate) mod delays;
pub(crate) mod device;
mod families;
pub(crate) mod io_timing;
mod netlist;
pub(crate) mod package;
pub(crate) mod pll;
pub(crate) mod routed;
pub(crate) mod toolchain;
pub(crate) mod verify;
