//! The board's button: a short press steps, a long one powers the panel down, and any wakes it.
//!
//! Clock: system. Latency: up to 10 ms.
//!
//! Looking at it only a hundred times a second is what debounces it.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use crate::hdl::Ticker;
use crate::units::Hertz;

const LOOKS_PER_SECOND: u64 = 100;

/// Debounces the button, and tells short presses from long ones.
#[derive(LogicBlock, Described)]
pub(crate) struct Button {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Low to forget a press, and to leave standby.
    pub started: Signal<In, Bit>,
    /// High while the button is down. Asynchronous.
    pub pressed: Signal<In, Bit>,
    /// High for one clock at the end of a short press.
    pub step: Signal<Out, Bit>,
    /// High from a long press to the next short one.
    pub standby: Signal<Out, Bit>,
    /// Says when to look at the button.
    ticker: Ticker,
    /// Synchronises `pressed`.
    pressed_sync: BitSynchronizer,
    /// Looks for which it has been down; it stops at 128, a long press.
    held: DFF<Bits<8>>,
    /// The register of `step`.
    stepping: DFF<Bit>,
    /// The register of `standby`.
    asleep: DFF<Bit>,
}

impl Button {
    pub(crate) fn new(clock: Hertz) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            pressed: Signal::default(),
            step: Signal::default(),
            standby: Signal::default(),
            ticker: Ticker::new(clock.0 / LOOKS_PER_SECOND),
            pressed_sync: BitSynchronizer::default(),
            held: DFF::default(),
            stepping: DFF::default(),
            asleep: DFF::default(),
        }
    }
}

impl Logic for Button {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, stepping, asleep);
        clock!(self, clock, ticker, pressed_sync);
        self.pressed_sync.sig_in.next = self.pressed.val();
        self.stepping.d.next = false;
        if self.held.q.val().get_bit(7) {
            self.asleep.d.next = true;
        }
        if self.ticker.tick.val() {
            if !self.pressed_sync.sig_out.val() {
                self.held.d.next = 0.into();
                if self.held.q.val().get_bits::<7>(0).any() {
                    self.stepping.d.next = !self.asleep.q.val();
                    self.asleep.d.next = false;
                }
            } else if !self.held.q.val().get_bit(7) {
                self.held.d.next = self.held.q.val() + 1;
            }
        }
        if !self.started.val() {
            self.held.d.next = 0.into();
            self.asleep.d.next = false;
        }
        self.step.next = self.stepping.q.val();
        self.standby.next = self.asleep.q.val();
    }
}
