//! Why a block has no netlist, or cannot be compiled.

/// A block uses something that this crate does not support.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("block `{block}` {reason}")]
#[non_exhaustive]
pub struct Unsupported {
    /// The block's path of field names, such as `top.source.counter`.
    pub block: String,
    /// What it does, as the rest of a sentence that starts with the block.
    pub reason: String,
}

impl Unsupported {
    pub(crate) fn new(block: &str, reason: impl Into<String>) -> Self {
        Self { block: block.to_owned(), reason: reason.into() }
    }
}
