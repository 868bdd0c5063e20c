//! The port between the frame store and the driver of a RAM chip: one 16-bit word at a time.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

/// Where a word that is read goes. The driver returns it with the word.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(crate) enum Tag {
    /// Nothing is read.
    Unused,
    /// The first of a pixel's two words.
    Upper,
    /// For the panel.
    Scan,
    /// For the panel, and the last of its row.
    ScanLast,
    /// For the host.
    Host,
    /// For the host, but outside the memory: it reads as 0.
    HostOutside,
}

/// An access to one word, or none.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(crate) struct Request {
    /// It is a read.
    pub read: Bit,
    /// It is a write.
    pub write: Bit,
    /// Where a word that is read goes.
    pub tag: Tag,
    /// The word's place in its row.
    pub column: Bits<12>,
    /// The picture's row.
    pub row: Bits<11>,
    /// The word to write.
    pub data: Bits<16>,
}

/// A word that was read, or none.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(crate) struct Response {
    /// Where it goes.
    pub tag: Tag,
    /// The word.
    pub data: Bits<16>,
}

/// The frame store's side of the word port.
#[derive(LogicInterface, Default, Described)]
#[join = "WordResponder"]
pub(crate) struct WordRequester {
    /// The access that is asked for.
    pub request: Signal<Out, Request>,
    /// The request, or the lack of one, is taken at the next edge.
    pub advance: Signal<In, Bit>,
    /// The words that were read, in order.
    pub response: Signal<In, Response>,
    /// The chip has started.
    pub running: Signal<In, Bit>,
    /// A read for the host is on its way, so any upkeep of the chip should wait if it can.
    pub hurried: Signal<Out, Bit>,
    /// Which of its capture points the driver is to use, if it has several.
    pub capture_point: Signal<Out, Bits<2>>,
    /// If the host sets the width: the length of a row, in units of 32 pixels.
    pub stride: Signal<Out, Bits<5>>,
}

/// The driver's side of the word port.
#[derive(LogicInterface, Default, Described)]
pub(crate) struct WordResponder {
    /// The access that is asked for. It stands until `advance`, unless a reset withdraws it.
    pub request: Signal<In, Request>,
    /// A register: the request, or the lack of one, is taken at the next edge.
    pub advance: Signal<Out, Bit>,
    /// Reads come back in order, for one clock each. The data may be steady for only its second half.
    pub response: Signal<Out, Response>,
    /// The chip has started.
    pub running: Signal<Out, Bit>,
    /// A read for the host is on its way, so any upkeep of the chip should wait if it can.
    pub hurried: Signal<In, Bit>,
    /// Which of its capture points it is to use, if it has several.
    pub capture_point: Signal<In, Bits<2>>,
    /// If the host sets the width: the length of a row, in units of 32 pixels.
    pub stride: Signal<In, Bits<5>>,
}
