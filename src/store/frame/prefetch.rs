//! Fetches the pixels of 2E and 3E ahead of the host, since RD# leaves no time for a RAM access.
//!
//! Clock: system. It keeps 8 to 24 pixels in a ring, and refills it in bursts, which costs the
//! scan-out fewer changes of page. Each pixel's position is kept too, so that 3E can go back to the
//! first one that the host has not read.

use rust_hdl::prelude::*;

use super::walker::{Course, Position, Walker};
use crate::hdl::BlockRam;
use crate::store::Transfer;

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

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Flags {
    /// The two clocks after 2E, 3E or a reset.
    will_restart: Bit,
    will_resume: Bit,
    restart: Bit,
    load: Bit,
    emptying: Bit,
    /// Pixels asked for before that command are still on their way.
    flushing: Bit,
    refilling: Bit,
    wants: Bit,
    /// The walker moved a clock ago.
    stepped: Bit,
    has_pixel: Bit,
    finished: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Prefetch {
    pub clock: Signal<In, Clock>,
    pub transfer: Signal<In, Transfer>,
    pub course: Signal<In, Course>,
    /// High for a whole burst.
    pub wants: Signal<Out, Bit>,
    /// `position` may be fetched now.
    pub asks: Signal<Out, Bit>,
    pub position: Signal<Out, Position>,
    pub stored: Signal<Out, Bit>,
    /// The memory takes the request, if there is one.
    pub granted: Signal<In, Bit>,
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
    walker: Walker,
    positions: BlockRam<Position>,
    pixels: BlockRam<Bits<24>>,
    ring: DFF<Ring>,
    flags: DFF<Flags>,
}

impl Prefetch {
    pub(super) fn new(columns: u32, rows: u32) -> Self {
        Self {
            clock: Signal::default(),
            transfer: Signal::default(),
            course: Signal::default(),
            wants: Signal::default(),
            asks: Signal::default(),
            position: Signal::default(),
            stored: Signal::default(),
            granted: Signal::default(),
            arrives: Signal::default(),
            fetched: Signal::default(),
            pixel: Signal::default(),
            has_pixel: Signal::default(),
            finished: Signal::default(),
            show_next: Signal::default(),
            pixel_read: Signal::default(),
            seeks: Signal::default(),
            walker: Walker::new(columns, rows),
            positions: BlockRam::new(5),
            pixels: BlockRam::new(5),
            ring: DFF::default(),
            flags: DFF::default(),
        }
    }
}

impl Logic for Prefetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ring, flags);
        clock!(self, clock, walker);
        self.flags.d.next.will_restart =
            self.transfer.val().read_starts || self.transfer.val().reset;
        self.flags.d.next.will_resume = self.transfer.val().read_resumes;
        self.flags.d.next.restart = self.flags.q.val().will_restart;
        self.flags.d.next.load =
            self.flags.q.val().will_resume && (self.ring.q.val().read != self.ring.q.val().asked);
        self.flags.d.next.emptying =
            self.flags.q.val().will_restart || self.flags.q.val().will_resume;
        self.seeks.next = self.transfer.val().read_starts
            || self.transfer.val().read_resumes
            || self.transfer.val().reset;
        self.flags.d.next.flushing = self.seeks.val()
            || self.flags.q.val().will_restart
            || self.flags.q.val().will_resume
            || self.flags.q.val().emptying
            || (self.flags.q.val().flushing
                && (self.ring.q.val().arrived != self.ring.q.val().asked));

        self.ring.d.next.ahead = self.ring.q.val().asked - self.ring.q.val().read;
        if (self.ring.q.val().ahead >> 3) == 0 {
            self.flags.d.next.refilling = true;
        } else if (self.ring.q.val().ahead >> 3) == 3 {
            self.flags.d.next.refilling = false;
        }
        self.flags.d.next.wants = self.transfer.val().reading
            && !self.seeks.val()
            && !self.flags.q.val().flushing
            && self.flags.q.val().refilling
            && self.walker.open.val();
        self.wants.next = self.flags.q.val().wants;
        self.asks.next =
            self.flags.q.val().wants && self.walker.open.val() && !self.flags.q.val().stepped;
        self.flags.d.next.stepped = self.asks.val() && self.granted.val();
        self.walker.course.next = self.course.val();
        self.walker.restart.next = self.flags.q.val().restart;
        self.walker.load.next = self.flags.q.val().load;
        self.walker.earlier.next = self.positions.read_data.val();
        self.walker.step.next = self.asks.val() && self.granted.val();
        self.position.next = self.walker.position.val();
        self.stored.next = self.walker.stored.val();

        // The place at `asked` is free, so it may be written on every clock.
        self.positions.write_clock.next = self.clock.val();
        self.positions.write_address.next = bit_cast::<12, 5>(self.ring.q.val().asked);
        self.positions.write_data.next = self.walker.position.val();
        self.positions.write_enable.next = true;
        self.positions.read_clock.next = self.clock.val();
        self.positions.read_address.next = bit_cast::<12, 5>(self.ring.q.val().read);
        self.pixels.write_clock.next = self.clock.val();
        self.pixels.write_address.next = bit_cast::<12, 5>(self.ring.q.val().arrived);
        self.pixels.write_data.next = self.fetched.val();
        self.pixels.write_enable.next = self.arrives.val();
        self.pixels.read_clock.next = self.clock.val();
        self.pixels.read_address.next = bit_cast::<12, 5>(self.ring.q.val().shown);

        if self.asks.val() && self.granted.val() {
            self.ring.d.next.asked = self.ring.q.val().asked + 1;
        }
        if self.arrives.val() {
            self.ring.d.next.arrived = self.ring.q.val().arrived + 1;
        }
        if self.show_next.val() {
            self.ring.d.next.shown = self.ring.q.val().shown + 1;
        }
        if self.pixel_read.val() {
            self.ring.d.next.read = self.ring.q.val().read + 1;
        }
        if self.flags.q.val().emptying {
            self.ring.d.next.shown = self.ring.q.val().asked;
            self.ring.d.next.read = self.ring.q.val().asked;
        }
        self.flags.d.next.has_pixel = self.transfer.val().reading
            && !self.seeks.val()
            && !self.flags.q.val().flushing
            && (self.ring.q.val().shown != self.ring.q.val().arrived);
        self.flags.d.next.finished = !self.walker.open.val()
            && !self.seeks.val()
            && !self.flags.q.val().flushing
            && (self.ring.q.val().shown == self.ring.q.val().asked);
        self.pixel.next = self.pixels.read_data.val();
        self.has_pixel.next = self.flags.q.val().has_pixel;
        self.finished.next = self.flags.q.val().finished;
    }
}
