//! The one reader of C's constants and expressions, for firmware and for device trees.
//!
//! Source is parsed and never run. A value that only a compiler or a running program could know is
//! a [`Fault`] that names the cause.
//!
//! ```text
//! text → preprocess → Program (assignments, calls, branches) → Record (one struct's fields)
//!             ↓                        ↓
//!           Macros ──── expand ───→ expression → a number
//! ```

mod branches;
mod expression;
mod fault;
mod macros;
mod preprocess;
mod program;
mod python;
mod record;
mod scan;
mod syntax;
mod token;

pub use expression::{Number, Parser};
pub use fault::Fault;
pub use macros::{Budget, Define, Macros};
pub use preprocess::{Preprocessed, UnknownNames};
pub use program::{Expression, Program};
pub use record::Record;
pub use syntax::Call;
pub use token::{is_name, string_length, tokens};
