//! The host port, through which the command decoder hands a store the host's pixel traffic.

use rust_hdl::prelude::*;

/// The host's pixel traffic. Pixels and pulses are at least two clocks apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Transfer {
    pub reset: Bit,
    /// 2C or 2E has come, as `reading` tells.
    pub starts: Bit,
    /// 3C or 3E has come.
    pub resumes: Bit,
    /// The command is 2E or 3E. It falls two clocks before the next command's pulse.
    pub reading: Bit,
    /// In the clock before `starts` or `resumes`: what `reading` will then be.
    pub will_read: Bit,
    pub pixel_valid: Bit,
    pub pixel: Bits<24>,
    /// A read cycle has ended.
    pub read_ends: Bit,
    /// The value of F0.
    pub format: Bits<3>,
}

/// One axis of the window, and whether the walk goes down it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Span {
    pub first: Bits<16>,
    pub last: Bits<16>,
    pub down: Bit,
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
#[join = "HostResponder"]
pub(crate) struct HostRequester {
    pub transfer: Signal<Out, Transfer>,
    pub columns: Signal<Out, Span>,
    pub pages: Signal<Out, Span>,
    /// The page is the walk's fast index.
    pub page_first: Signal<Out, Bit>,
    pub answer: Signal<In, Answer>,
}

#[derive(LogicInterface, Default)]
pub(crate) struct HostResponder {
    pub transfer: Signal<In, Transfer>,
    pub columns: Signal<In, Span>,
    pub pages: Signal<In, Span>,
    pub page_first: Signal<In, Bit>,
    pub answer: Signal<Out, Answer>,
}
