//! The power-up order (supply, signals, whole frames, backlight) and its reverse.
//!
//! Clock: pixel. No panel may get signals before its supply.

use rust_hdl::prelude::*;

use crate::hdl::{constant, mask_for, wakes_on};
use crate::panel::Panel;
use crate::units::Picoseconds;

/// iCE40 block RAM reads zero for some microseconds after configuration (reported to IceStorm, #76).
const BLOCK_RAM_WAKE_UP: Picoseconds = Picoseconds::from_us(20);

/// How long each step of the power-up order lasts.
#[derive(Clone, Copy)]
pub(crate) struct PowerWaits {
    /// From steady clocks to the supply.
    wake_up_clocks: u64,
    /// Between the supply and the signals.
    supply_clocks: u64,
    /// Between the signals and the backlight.
    frames: u64,
}

impl PowerWaits {
    /// A few clocks each, for a simulation.
    pub(crate) const SHORTENED: Self = Self { wake_up_clocks: 4, supply_clocks: 4, frames: 0 };

    /// The waits that `panel` asks for.
    pub(crate) fn of(panel: &Panel) -> Self {
        let (clock, power) = (panel.timing.clock, panel.power);
        Self {
            wake_up_clocks: clock.clocks_covering(BLOCK_RAM_WAKE_UP),
            supply_clocks: clock.clocks_covering(power.supply_to_signals).min(u32::MAX.into()),
            frames: power.frames_before_backlight.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Off,
    SupplyRising,
    FirstFrames,
    Lit,
    LastFrames,
    SupplyFalling,
}

#[derive(LogicBlock)]
pub(super) struct PowerSequencer {
    pub clock: Signal<In, Clock>,
    /// Asynchronous. While it is low, everything is off at once.
    pub locked: Signal<In, Bit>,
    /// Asynchronous. High to power down in order.
    pub standby: Signal<In, Bit>,
    pub frame_ends: Signal<In, Bit>,
    pub supply: Signal<Out, Bit>,
    pub signals: Signal<Out, Bit>,
    pub backlight: Signal<Out, Bit>,
    next_stage: Signal<Local, Stage>,
    clocks_passed: Signal<Local, Bit>,
    frames_passed: Signal<Local, Bit>,
    stage: DFF<Stage>,
    /// Clocks or frames in this stage.
    timer: DFF<Bits<32>>,
    running: DFF<Bit>,
    lit: DFF<Bit>,
    locked_sync: BitSynchronizer,
    standby_sync: BitSynchronizer,
    wake_up_clocks: Constant<Bits<32>>,
    supply_clocks: Constant<Bits<32>>,
    frames: Constant<Bits<32>>,
    mask: Constant<Bits<32>>,
}

wakes_on!(PowerSequencer: clock, locked, standby, frame_ends);

impl PowerSequencer {
    pub(super) fn new(waits: PowerWaits) -> Self {
        let PowerWaits { wake_up_clocks, supply_clocks, frames } = waits;
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            standby: Signal::default(),
            frame_ends: Signal::default(),
            supply: Signal::default(),
            signals: Signal::default(),
            backlight: Signal::default(),
            next_stage: Signal::default(),
            clocks_passed: Signal::default(),
            frames_passed: Signal::default(),
            stage: DFF::default(),
            timer: DFF::default(),
            running: DFF::default(),
            lit: DFF::default(),
            locked_sync: BitSynchronizer::default(),
            standby_sync: BitSynchronizer::default(),
            wake_up_clocks: constant(wake_up_clocks),
            supply_clocks: constant(supply_clocks),
            frames: constant(frames),
            mask: mask_for(wake_up_clocks.max(supply_clocks).max(frames)),
        }
    }
}

impl Logic for PowerSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, timer, running, lit);
        clock!(self, clock, locked_sync, standby_sync);
        self.locked_sync.sig_in.next = self.locked.val();
        self.standby_sync.sig_in.next = self.standby.val();
        // Counting up, the first number that has all of a limit's ones is the limit.
        self.clocks_passed.next =
            (self.timer.q.val() & self.supply_clocks.val()) == self.supply_clocks.val();
        self.frames_passed.next = self.frame_ends.val()
            && ((self.timer.q.val() & self.frames.val()) == self.frames.val());

        self.next_stage.next = self.stage.q.val();
        match self.stage.q.val() {
            Stage::Off => {
                if ((self.timer.q.val() & self.wake_up_clocks.val()) == self.wake_up_clocks.val())
                    && !self.standby_sync.sig_out.val()
                {
                    self.next_stage.next = Stage::SupplyRising;
                }
            }
            Stage::SupplyRising => {
                if self.clocks_passed.val() {
                    self.next_stage.next = Stage::FirstFrames;
                }
            }
            Stage::FirstFrames => {
                if self.frames_passed.val() {
                    self.next_stage.next = Stage::Lit;
                }
            }
            Stage::Lit => {
                if self.standby_sync.sig_out.val() {
                    self.next_stage.next = Stage::LastFrames;
                }
            }
            Stage::LastFrames => {
                if self.frames_passed.val() {
                    self.next_stage.next = Stage::SupplyFalling;
                }
            }
            _ => {
                if self.clocks_passed.val() {
                    self.next_stage.next = Stage::Off;
                }
            }
        }
        if !self.running.q.val() || self.frame_ends.val() {
            self.timer.d.next = (self.timer.q.val() + 1) & self.mask.val();
        }
        if !self.locked_sync.sig_out.val() {
            self.next_stage.next = Stage::Off;
        }
        if !self.locked_sync.sig_out.val() || (self.next_stage.val() != self.stage.q.val()) {
            self.timer.d.next = 0.into();
        }
        self.stage.d.next = self.next_stage.val();
        self.lit.d.next = self.next_stage.val() == Stage::Lit;
        self.running.d.next = (self.next_stage.val() == Stage::FirstFrames)
            || (self.next_stage.val() == Stage::Lit)
            || (self.next_stage.val() == Stage::LastFrames);
        self.supply.next = self.stage.q.val() != Stage::Off;
        self.signals.next = self.running.q.val();
        self.backlight.next = self.lit.q.val();
    }
}
