//! The stores: what stands between the host's pixels and the line port.

mod fifo;
mod frame;
mod sdram;
mod sram;
mod stream;

pub(crate) use frame::{FrameStore, WordDemand};
pub(crate) use sdram::{SdramDriver, SdramPins};
pub(crate) use sram::{MAX_SRAM_ADDRESS_BITS, SramDriver, SramPins};
pub(crate) use stream::StreamStore;

use rust_hdl::prelude::*;

/// The host's pixel traffic. Pixels and pulses are at least two clocks apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Transfer {
    pub reset: Bit,
    /// 2C has come.
    pub write_starts: Bit,
    pub pixel_valid: Bit,
    pub pixel: Bits<24>,
    /// 2E has come.
    pub read_starts: Bit,
    /// 3E has come.
    pub read_resumes: Bit,
    /// The command is 2E or 3E.
    pub reading: Bit,
    /// A read cycle has ended.
    pub read_ends: Bit,
    /// The value of F0.
    pub format: Bits<3>,
}

/// The window of 2A and 2B, with the walk that bits 7 to 5 of 36 choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Window {
    pub first_column: Bits<16>,
    pub last_column: Bits<16>,
    pub first_page: Bits<16>,
    pub last_page: Bits<16>,
    pub pages_down: Bit,
    pub columns_down: Bit,
    pub page_first: Bit,
}

/// What a store tells the host.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Answer {
    /// The RAM has started.
    pub running: Bit,
    /// The queue is nearly full, or the pixel to read has not come.
    pub busy: Bit,
    /// The next read's data, or 0 outside 2E and 3E.
    pub word: Bits<24>,
    pub write_lost: Bit,
    pub read_early: Bit,
}

#[derive(LogicInterface, Default)]
#[join = "HostSupply"]
pub(crate) struct HostDemand {
    pub transfer: Signal<Out, Transfer>,
    pub window: Signal<Out, Window>,
    pub answer: Signal<In, Answer>,
}

#[derive(LogicInterface, Default)]
pub(crate) struct HostSupply {
    pub transfer: Signal<In, Transfer>,
    pub window: Signal<In, Window>,
    pub answer: Signal<Out, Answer>,
}
