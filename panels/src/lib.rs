//! Panel descriptions, the built-in library of them, and the file formats that hold a timing.
//!
//! This crate has no gateware. `dotclock` re-exports its three modules.
//!
//! ```
//! use dotclock_panels::panel::Panel;
//!
//! let panel = Panel::builtin("hda1040s-g")?;
//! assert_eq!((panel.timing.h.active, panel.timing.v.active), (800, 600));
//! # Ok::<(), dotclock_panels::input::InputError>(())
//! ```

mod c;
pub mod input;
pub mod panel;
mod released;
pub mod units;
