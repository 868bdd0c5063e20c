//! The start-up order, the mode word and refresh.

use dotclock::memory::Sdram;

use super::{A10, BOTH_LANES, Command, Edge, Pins};
use crate::Check;
use crate::ram::model::{NEVER, Time, time};
use crate::ram::rule::{Forbidden, Rule};

/// Micron asks for two; eight serve every maker.
const START_UP_REFRESHES: u32 = 8;
/// Sequential bursts of 1 at a CAS latency of 2.
const MODE: u32 = 0x020;
/// The mode bits that mean nothing to a burst of 1: its order, and single writes.
const MODE_DONT_CARE: u32 = 0x208;
/// The data sheets bound only a row's age, which takes 32 or 64 ms to show. So that a short run
/// can tell too, refresh may fall this many intervals behind, which is what DDR SDRAM allows.
const MOST_INTERVALS_BEHIND: Time = 8;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// `since` is the first of an unbroken run of edges with CKE high.
    Pause {
        since: Option<Time>,
        masked: bool,
    },
    Precharged {
        refreshes: u32,
    },
    Started,
}

pub(super) struct Refresh {
    stage: Stage,
    interval: Time,
    /// When each row was last refreshed; the chip's counter is at `next_row`.
    refreshed: Vec<Time>,
    next_row: usize,
    refresh_due: Time,
    last_refresh: Time,
    /// Until the next command.
    mode_loaded: Option<Time>,
    pause: Rule,
    refresh_cycle: Rule,
    mode_cycle: Rule,
    refresh_delay: Rule,
    row_age: Rule,
    out_of_order: Forbidden,
}

impl Refresh {
    pub fn new(part: Sdram) -> Self {
        let interval = time(part.refresh_interval);
        Self {
            stage: Stage::Pause { since: None, masked: false },
            interval,
            refreshed: vec![NEVER; 1 << part.row_bits],
            next_row: 0,
            refresh_due: NEVER,
            last_refresh: NEVER,
            mode_loaded: None,
            pause: Rule::at_least("SDRAM power-up pause", time(part.power_up)),
            refresh_cycle: Rule::at_least("SDRAM refresh cycle (tRFC)", time(part.refresh_cycle)),
            mode_cycle: Rule::at_least("SDRAM LOAD MODE to command (tMRD)", 0),
            refresh_delay: Rule::at_most("SDRAM refresh delay", MOST_INTERVALS_BEHIND * interval),
            row_age: Rule::at_most("SDRAM row age (tREF)", interval << part.row_bits),
            out_of_order: Forbidden::new("SDRAM start-up, mode or CKE errors"),
        }
    }

    pub fn started(&self) -> bool {
        self.stage == Stage::Started
    }

    #[inline]
    pub fn clock(&mut self, edge: Edge, pins: &Pins) {
        let now = edge.time;
        if let Stage::Pause { since, masked } = &mut self.stage {
            if pins.command == Command::Nop {
                *since = pins.clock_enabled.then(|| since.unwrap_or(now));
                *masked = pins.mask == BOTH_LANES;
                return;
            }
        } else if !pins.clock_enabled {
            self.complain(now, pins, "CKE is low");
        }
        if pins.command == Command::Nop {
            return;
        }
        self.refresh_cycle.measure(now, now - self.last_refresh, || pins.place());
        if let Some(loaded) = self.mode_loaded.take() {
            self.mode_cycle.and_two_clocks(edge.period);
            self.mode_cycle.measure(now, now - loaded, || pins.place());
        }
        match pins.command {
            Command::Refresh => self.last_refresh = now,
            Command::LoadMode => self.load_mode(now, pins),
            _ => {}
        }
        if !self.started() {
            self.start_up(now, pins);
        } else if pins.command == Command::Refresh {
            self.refresh(now, pins);
        }
    }

    fn load_mode(&mut self, now: Time, pins: &Pins) {
        self.mode_loaded = Some(now);
        if pins.address & !MODE_DONT_CARE != MODE || pins.bank != 0 {
            self.complain(now, pins, "the mode is not CAS latency 2 with bursts of 1");
        }
    }

    fn start_up(&mut self, now: Time, pins: &Pins) {
        match (self.stage, pins.command) {
            (Stage::Pause { since, masked }, Command::Precharge) if pins.address & A10 != 0 => {
                if let Some(since) = since {
                    self.pause.measure(now, now - since, || pins.place());
                }
                if since.is_none() || !masked || !pins.clock_enabled {
                    self.complain(now, pins, "CKE and DQM must be high before the first command");
                }
                self.stage = Stage::Precharged { refreshes: 0 };
            }
            (Stage::Pause { .. }, _) => {
                self.complain(now, pins, "the first command must precharge all banks");
            }
            (Stage::Precharged { refreshes }, Command::Refresh) => {
                self.stage = Stage::Precharged { refreshes: refreshes + 1 };
            }
            (Stage::Precharged { refreshes }, Command::LoadMode) => {
                if refreshes < START_UP_REFRESHES {
                    self.complain(now, pins, "eight refreshes must come first");
                }
                self.stage = Stage::Started;
                self.refreshed.fill(now);
                self.refresh_due = now + self.interval;
            }
            (_, Command::Precharge) => {}
            _ => self.complain(now, pins, "the mode is not loaded yet"),
        }
    }

    fn refresh(&mut self, now: Time, pins: &Pins) {
        self.refresh_delay.measure(now, (now - self.refresh_due).max(0), || pins.place());
        // An early refresh earns no credit.
        self.refresh_due = self.refresh_due.min(now) + self.interval;
        let before = std::mem::replace(&mut self.refreshed[self.next_row], now);
        self.row_age.measure(now, now - before, || pins.place());
        self.next_row = (self.next_row + 1) % self.refreshed.len();
    }

    fn complain(&mut self, now: Time, pins: &Pins, why: &str) {
        self.out_of_order.happened(now, || format!("{}: {why}", pins.place()));
    }

    pub fn checks(&self, now: Time) -> Vec<Check> {
        let (mut delay, mut age) = (self.refresh_delay.clone(), self.row_age.clone());
        if self.started() {
            let at = || "the end of the run".to_owned();
            delay.measure(now, (now - self.refresh_due).max(0), at);
            age.measure(now, now - self.refreshed[self.next_row], at);
        }
        let timings = [&self.pause, &self.refresh_cycle, &self.mode_cycle, &delay, &age];
        timings.into_iter().filter_map(Rule::check).chain([self.out_of_order.check()]).collect()
    }
}
