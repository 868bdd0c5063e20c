//! Fetches the pixels of 2E and 3E ahead of the host, since RD# leaves no time for a RAM access.
//!
//! Clock: system. Latency: two clocks from `show_next` to that pixel.
//!
//! It keeps 8 to 24 pixels in a ring, and refills it in bursts, which costs the scan-out fewer
//! changes of page. Until the host has read three it fetches only 8, so that a host which reads
//! single pixels does not take all of the RAM's time.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::BlockRam;
use crate::store::host::Transfer;

/// Places in the ring, in the order in which a pixel passes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Ring {
    /// The place of the next pixel to ask the RAM for.
    asked: Bits<5>,
    /// The place of the next to come back.
    arrived: Bits<5>,
    /// The place of the one that was offered to the host a clock ago.
    shown: Bits<5>,
    /// The place of the first that the host has not wholly read.
    read: Bits<5>,
    /// From `read` to `asked`.
    ahead: Bits<5>,
}

/// The places of the next pixel to ask for, and of the first that the host has not read.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Places {
    /// The place of the next pixel to ask for.
    pub asked: Bits<5>,
    /// The place of the first that the host has not read.
    pub read: Bits<5>,
    /// With a command's pulse: they differ.
    pub unread: Bit,
}

/// The prefetch's registered conditions.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Flags {
    /// Pixels asked for before 2E, 3E or a reset are still on their way.
    flushing: Bit,
    /// Fewer than 8 pixels were ahead, and there are not yet 24.
    refilling: Bit,
    /// A read command or a reset came a clock ago, so `open` and `ahead` are stale.
    sought: Bit,
    /// A burst is under way.
    wants: Bit,
    /// The walker moved a clock ago.
    stepped: Bit,
    /// `show_next` came a clock ago. It comes from the RD# pin, too late for more than a register.
    moves_on: Bit,
    /// Pixels were asked for that the host has not read.
    unread: Bit,
    /// Pixels were asked for that have not arrived.
    awaits: Bit,
    /// The pixel to show has arrived.
    has_pixel: Bit,
    /// The window has no pixel left to show.
    finished: Bit,
}

/// Keeps a ring of pixels ahead of the host's reads.
#[derive(LogicBlock, Described)]
#[verilog(module = "prefetch")]
pub(super) struct Prefetch {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to forget the pixels that are on their way.
    pub started: Signal<In, Bit>,
    /// The host's pixel traffic.
    pub transfer: Signal<In, Transfer>,
    /// The walker has a pixel left.
    pub open: Signal<In, Bit>,
    /// Its places in the ring.
    pub places: Signal<Out, Places>,
    /// High for a whole burst of reads.
    pub wants: Signal<Out, Bit>,
    /// The walker's position may be fetched now.
    pub asks: Signal<Out, Bit>,
    /// Pixels that were asked for have not yet arrived.
    pub awaits: Signal<Out, Bit>,
    /// The queue takes the request.
    pub taken: Signal<In, Bit>,
    /// `fetched` is the next pixel.
    pub arrives: Signal<In, Bit>,
    /// A pixel from the RAM.
    pub fetched: Signal<In, Bits<24>>,
    /// The pixel for the host. It is valid, like `has_pixel`, two clocks after `show_next`.
    pub pixel: Signal<Out, Bits<24>>,
    /// `pixel` has arrived.
    pub has_pixel: Signal<Out, Bit>,
    /// The window has no pixel left to show.
    pub finished: Signal<Out, Bit>,
    /// High for one clock to go to the next pixel.
    pub show_next: Signal<In, Bit>,
    /// The host has read the whole of one more pixel.
    pub pixel_read: Signal<In, Bit>,
    /// A read command or a reset discards what was fetched.
    seeks: Signal<Local, Bit>,
    /// The host is reading, and nothing discarded is still on its way.
    settled: Signal<Local, Bit>,
    /// The place of the pixel that is offered to the host.
    offered: Signal<Local, Bits<5>>,
    /// The ring's pixels.
    pixels: BlockRam<Bits<24>>,
    /// The places in the ring.
    ring: DFF<Ring>,
    /// A 1 is shifted in for each pixel that is read after the command.
    pixels_read: DFF<Bits<3>>,
    /// The registered conditions.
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
            offered: Signal::default(),
            pixels: BlockRam::new(Self::ADDRESS_BITS),
            ring: DFF::default(),
            pixels_read: DFF::default(),
            flags: DFF::default(),
        }
    }
}

impl Logic for Prefetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ring, pixels_read, flags);
        self.seeks.next = self.transfer.val().reset
            || (self.transfer.val().reading
                && (self.transfer.val().starts || self.transfer.val().resumes));
        self.flags.d.next.sought = self.seeks.val();
        self.flags.d.next.flushing = (self.seeks.val() || self.flags.q.val().flushing)
            && (self.ring.q.val().arrived != self.ring.q.val().asked);
        self.settled.next =
            self.transfer.val().reading && !self.seeks.val() && !self.flags.q.val().flushing;

        self.ring.d.next.ahead = self.ring.q.val().asked - self.ring.q.val().read;
        if self.flags.q.val().sought || ((self.ring.q.val().ahead & 24) == 0) {
            self.flags.d.next.refilling = true;
        } else if ((self.ring.q.val().ahead & 24) == 24) || !self.pixels_read.q.val().get_bit(2) {
            self.flags.d.next.refilling = false;
        }
        self.flags.d.next.wants = self.settled.val()
            && (self.flags.q.val().sought || (self.flags.q.val().refilling && self.open.val()));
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

        self.flags.d.next.moves_on = self.show_next.val() && !self.seeks.val();
        self.offered.next =
            self.ring.q.val().shown + bit_cast::<5, 1>(self.flags.q.val().moves_on.into());
        self.pixels.write_clock.next = self.clock.val();
        self.pixels.write_address.next = bit_cast::<12, 5>(self.ring.q.val().arrived);
        self.pixels.write_data.next = self.fetched.val();
        self.pixels.write_enable.next = self.arrives.val();
        self.pixels.read_clock.next = self.clock.val();
        self.pixels.read_address.next = bit_cast::<12, 5>(self.offered.val());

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
        self.ring.d.next.shown = self.offered.val();
        if self.pixel_read.val() {
            self.ring.d.next.read = self.ring.q.val().read + 1;
            self.pixels_read.d.next = (self.pixels_read.q.val() << 1) | 1;
        }
        if self.seeks.val() {
            self.pixels_read.d.next = 0.into();
            self.ring.d.next.shown = self.ring.q.val().asked;
            self.ring.d.next.read = self.ring.q.val().asked;
        }
        self.flags.d.next.has_pixel =
            self.settled.val() && (self.offered.val() != self.ring.q.val().arrived);
        self.flags.d.next.finished = self.settled.val()
            && !self.flags.q.val().sought
            && !self.open.val()
            && (self.offered.val() == self.ring.q.val().asked);
        self.pixel.next = self.pixels.read_data.val();
        self.has_pixel.next = self.flags.q.val().has_pixel;
        self.finished.next = self.flags.q.val().finished;
    }
}
