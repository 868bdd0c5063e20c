//! Names that are kept only for the callers of earlier releases.

/// The earlier name of [`PendingFile`](crate::input::PendingFile).
pub use crate::input::PendingFile as Draft;
