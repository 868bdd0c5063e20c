//! The port between the frame store and the driver of a RAM chip: one 16-bit word at a time.

use rust_hdl::prelude::*;

/// Where a word that is read goes. The driver returns it with the word.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(crate) enum Tag {
    /// Nothing is read.
    Unused,
    /// The first of a pixel's two words.
    Upper,
    Scan,
    ScanLast,
    Host,
    /// For the host, but outside the memory: it reads as 0.
    HostOutside,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Request {
    pub read: Bit,
    pub write: Bit,
    pub tag: Tag,
    /// In words.
    pub column: Bits<12>,
    pub row: Bits<11>,
    pub data: Bits<16>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Response {
    pub tag: Tag,
    pub data: Bits<16>,
}

#[derive(LogicInterface, Default)]
#[join = "WordResponder"]
pub(crate) struct WordRequester {
    pub request: Signal<Out, Request>,
    pub advance: Signal<In, Bit>,
    pub response: Signal<In, Response>,
    pub running: Signal<In, Bit>,
}

#[derive(LogicInterface, Default)]
pub(crate) struct WordResponder {
    /// The access that is asked for. It stands until `advance`, unless a reset withdraws it.
    pub request: Signal<In, Request>,
    /// A register: the request, or the lack of one, is taken at the next edge.
    pub advance: Signal<Out, Bit>,
    /// Reads come back in order, for one clock each. The data may be steady for only its second half.
    pub response: Signal<Out, Response>,
    /// The chip has started.
    pub running: Signal<Out, Bit>,
}
