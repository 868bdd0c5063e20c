//! Fetches the pixels of 2E and 3E ahead of the host, since RD# leaves no time for a RAM access.
//!
//! Clock: system. It keeps 8 to 24 pixels in a ring, and refills it in bursts, which costs the
//! scan-out fewer changes of page.

use rust_hdl::prelude::*;

use crate::hdl::BlockRam;
use crate::store::host::Transfer;

/// Places in the ring, in the order in which a pixel passes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Ring {
    asked: Bits<5>,
    arrived: Bits<5>,
    shown: Bits<5>,
    read: Bits<5>,
    /// From `read` to `asked`.
    ahead: Bits<5>,
}

/// The places of the next pixel to ask for, and of the first that the host has not read.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Places {
    pub asked: Bits<5>,
    pub read: Bits<5>,
    /// With a command's pulse: they differ.
    pub unread: Bit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Flags {
    /// Pixels asked for before 2E, 3E or a reset are still on their way.
    flushing: Bit,
    refilling: Bit,
    wants: Bit,
    /// The walker moved a clock ago.
    stepped: Bit,
    unread: Bit,
    awaits: Bit,
    has_pixel: Bit,
    finished: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Prefetch {
    pub clock: Signal<In, Clock>,
    /// Low to forget the pixels that are on their way.
    pub started: Signal<In, Bit>,
    pub transfer: Signal<In, Transfer>,
    /// The walker has a pixel left.
    pub open: Signal<In, Bit>,
    pub places: Signal<Out, Places>,
    /// High for a whole burst.
    pub wants: Signal<Out, Bit>,
    /// The walker's position may be fetched now.
    pub asks: Signal<Out, Bit>,
    /// Pixels that were asked for have not yet arrived.
    pub awaits: Signal<Out, Bit>,
    /// The queue takes the request.
    pub taken: Signal<In, Bit>,
    pub arrives: Signal<In, Bit>,
    pub fetched: Signal<In, Bits<24>>,
    /// Valid, like `has_pixel`, two clocks after `show_next`.
    pub pixel: Signal<Out, Bits<24>>,
    pub has_pixel: Signal<Out, Bit>,
    /// The window has no pixel left to show.
    pub finished: Signal<Out, Bit>,
    pub show_next: Signal<In, Bit>,
    /// The host has read the whole of one more pixel.
    pub pixel_read: Signal<In, Bit>,
    seeks: Signal<Local, Bit>,
    settled: Signal<Local, Bit>,
    pixels: BlockRam<Bits<24>>,
    ring: DFF<Ring>,
    flags: DFF<Flags>,
}

impl Prefetch {
    pub(super) const ADDRESS_BITS: u32 = 5;

    pub(super) fn new() -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            transfer: Signal::default(),
            open: Signal::default(),
            places: Signal::default(),
            wants: Signal::default(),
            asks: Signal::default(),
            awaits: Signal::default(),
            taken: Signal::default(),
            arrives: Signal::default(),
            fetched: Signal::default(),
            pixel: Signal::default(),
            has_pixel: Signal::default(),
            finished: Signal::default(),
            show_next: Signal::default(),
            pixel_read: Signal::default(),
            seeks: Signal::default(),
            settled: Signal::default(),
            pixels: BlockRam::new(Self::ADDRESS_BITS),
            ring: DFF::default(),
            flags: DFF::default(),
        }
    }
}

impl Logic for Prefetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ring, flags);
        self.seeks.next = self.transfer.val().reset
            || (self.transfer.val().reading
                && (self.transfer.val().starts || self.transfer.val().resumes));
        self.flags.d.next.flushing = self.seeks.val()
            || (self.flags.q.val().flushing
                && (self.ring.q.val().arrived != self.ring.q.val().asked));
        self.settled.next =
            self.transfer.val().reading && !self.seeks.val() && !self.flags.q.val().flushing;

        self.ring.d.next.ahead = self.ring.q.val().asked - self.ring.q.val().read;
        if (self.ring.q.val().ahead & 24) == 0 {
            self.flags.d.next.refilling = true;
        } else if (self.ring.q.val().ahead & 24) == 24 {
            self.flags.d.next.refilling = false;
        }
        self.flags.d.next.wants =
            self.settled.val() && self.flags.q.val().refilling && self.open.val();
        self.wants.next = self.flags.q.val().wants;
        self.asks.next = self.flags.q.val().wants && self.open.val() && !self.flags.q.val().stepped;
        self.flags.d.next.stepped = self.taken.val();
        self.flags.d.next.unread =
            self.taken.val() || (self.ring.q.val().read != self.ring.q.val().asked);
        self.flags.d.next.awaits = self.ring.q.val().arrived != self.ring.q.val().asked;
        self.awaits.next = self.flags.q.val().awaits;
        self.places.next.asked = self.ring.q.val().asked;
        self.places.next.read = self.ring.q.val().read;
        self.places.next.unread = self.flags.q.val().unread;

        self.pixels.write_clock.next = self.clock.val();
        self.pixels.write_address.next = bit_cast::<12, 5>(self.ring.q.val().arrived);
        self.pixels.write_data.next = self.fetched.val();
        self.pixels.write_enable.next = self.arrives.val();
        self.pixels.read_clock.next = self.clock.val();
        self.pixels.read_address.next = bit_cast::<12, 5>(self.ring.q.val().shown);

        if self.taken.val() {
            self.ring.d.next.asked = self.ring.q.val().asked + 1;
        }
        if self.arrives.val() {
            self.ring.d.next.arrived = self.ring.q.val().arrived + 1;
        }
        if !self.started.val() {
            self.ring.d.next.asked = 0.into();
            self.ring.d.next.arrived = 0.into();
        }
        if self.show_next.val() {
            self.ring.d.next.shown = self.ring.q.val().shown + 1;
        }
        if self.pixel_read.val() {
            self.ring.d.next.read = self.ring.q.val().read + 1;
        }
        if self.seeks.val() {
            self.ring.d.next.shown = self.ring.q.val().asked;
            self.ring.d.next.read = self.ring.q.val().asked;
        }
        self.flags.d.next.has_pixel =
            self.settled.val() && (self.ring.q.val().shown != self.ring.q.val().arrived);
        self.flags.d.next.finished = self.settled.val()
            && !self.open.val()
            && (self.ring.q.val().shown == self.ring.q.val().asked);
        self.pixel.next = self.pixels.read_data.val();
        self.has_pixel.next = self.flags.q.val().has_pixel;
        self.finished.next = self.flags.q.val().finished;
    }
}
