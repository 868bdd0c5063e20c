//! Makes one walker serve as both the write pointer and the read pointer.
//!
//! Clock: system. Latency: none from a command to its jump.
//!
//! A command either writes or reads, so the pointer that is not in use waits in
//! block RAM. So does the position of each prefetched pixel, since 3E must go back to the first one
//! that the host has not read. The walker jumps on the edge that ends `starts` or `resumes`.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::prefetch::Places;
use super::walker::{Jump, Position};
use crate::hdl::BlockRam;
use crate::store::host::Transfer;

/// Which pointer is where.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct State {
    /// The walker holds the read pointer.
    reads: Bit,
    /// Nothing has been read since the last reset, so the read pointer is 0.
    read_from_zero: Bit,
    /// The pointer that waits is past the window's last pixel.
    waiting_exhausted: Bit,
}

/// Keeps the pointer that is not in use, and tells the walker when to jump.
#[derive(LogicBlock, Described)]
pub(super) struct Pointers {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// The host's pixel traffic.
    pub transfer: Signal<In, Transfer>,
    /// The prefetch's places in its ring.
    pub places: Signal<In, Places>,
    /// Where the walker is.
    pub position: Signal<In, Position>,
    /// The walker is past the window's last pixel.
    pub exhausted: Signal<In, Bit>,
    /// Where the walker is to go.
    pub jump: Signal<Out, Jump>,
    /// The position that was kept for the coming command.
    pub earlier: Signal<Out, Position>,
    /// The command moves pixels the other way than the last one did.
    changes_over: Signal<Local, Bit>,
    /// Pixels were fetched that the host has not read.
    goes_back: Signal<Local, Bit>,
    /// The position of each pixel in the prefetch's ring, and at address 32 the write pointer.
    positions: BlockRam<Position>,
    /// Which pointer is where.
    state: DFF<State>,
}

impl Pointers {
    pub(super) const ADDRESS_BITS: u32 = 6;

    pub(super) fn new() -> Self {
        Self {
            clock: Signal::default(),
            transfer: Signal::default(),
            places: Signal::default(),
            position: Signal::default(),
            exhausted: Signal::default(),
            jump: Signal::default(),
            earlier: Signal::default(),
            changes_over: Signal::default(),
            goes_back: Signal::default(),
            positions: BlockRam::new(Self::ADDRESS_BITS),
            state: DFF::default(),
        }
    }
}

impl Logic for Pointers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        // The walker's own place is never one that is wanted, so it is written on every clock.
        self.positions.write_clock.next = self.clock.val();
        self.positions.write_enable.next = true;
        self.positions.write_data.next = self.position.val();
        self.positions.write_address.next = 32.into();
        if self.state.q.val().reads {
            self.positions.write_address.next = bit_cast::<12, 5>(self.places.val().asked);
        }
        self.positions.read_clock.next = self.clock.val();
        self.positions.read_address.next = 32.into();
        if self.transfer.val().will_read {
            self.positions.read_address.next = bit_cast::<12, 5>(self.places.val().read);
        }
        self.earlier.next = self.positions.read_data.val();

        self.changes_over.next = self.transfer.val().reading != self.state.q.val().reads;
        self.goes_back.next = self.transfer.val().reading && self.places.val().unread;
        self.jump.next.taken = self.transfer.val().reset
            || self.transfer.val().starts
            || (self.transfer.val().resumes && (self.changes_over.val() || self.goes_back.val()));
        self.jump.next.to_zero = self.transfer.val().reset
            || (self.transfer.val().resumes
                && self.transfer.val().reading
                && self.state.q.val().read_from_zero);
        self.jump.next.to_earlier = self.transfer.val().resumes;
        self.jump.next.to_start = self.transfer.val().starts;
        self.jump.next.exhausted = self.transfer.val().resumes
            && self.state.q.val().waiting_exhausted
            && !self.goes_back.val()
            && !self.transfer.val().reset;

        if self.transfer.val().reset {
            self.state.d.next.reads = false;
            self.state.d.next.read_from_zero = true;
            self.state.d.next.waiting_exhausted = false;
        } else if (self.transfer.val().starts || self.transfer.val().resumes)
            && self.changes_over.val()
        {
            self.state.d.next.reads = self.transfer.val().reading;
            self.state.d.next.read_from_zero = false;
            self.state.d.next.waiting_exhausted = self.exhausted.val();
        }
    }
}
