//! Turns the panel's line into a row of memory: scrolling, the vertical flip and partial mode
//! (SSD1963 commands 30, 33, 37, and 36 bits 4 and 0).
//!
//! Clock: system. It sits on the line port, and delays each request by [`ROW_LATENCY`] clocks: the
//! line's number makes four passes through serial arithmetic, and comes out as the row's. New
//! settings are taken over with a frame's first row.

use rust_hdl::prelude::*;

use super::areas::Areas;
use super::decoder::Write;
use super::modes::Modes;
use super::register::Register;
use super::serial::{SerialNumber, SerialSum};
use super::snapshot::CopyMoment;
use super::table::Table;
use crate::hdl::{Less, constant, wakes_on};
use crate::line::{LineRequester, LineResponder};

/// Three clocks to start, and four passes of 13 bits and a pause.
pub(crate) const ROW_LATENCY: u64 = 3 + 4 * 14;

/// This frame's modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Settings {
    from_bottom: Bit,
    flipped: Bit,
    scrolling: Bit,
    partial: Bit,
}

/// The way from line to row.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Steps {
    /// The two clocks after a request, in which the settings may be copied.
    asked: Bit,
    copying: Bit,
    /// The passes, of which at most one is set: count from the top or the bottom, compare with
    /// the areas, scroll, and flip.
    counting: Bit,
    comparing: Bit,
    scrolling: Bit,
    flipping: Bit,
    running: Bit,
    /// The clock after a pass.
    pause: Bit,
    bits_passed: Bits<4>,
    /// This pass scrolls the line.
    scrolls: Bit,
    /// Scrolling takes the line beyond its area, so it comes round.
    overruns: Bit,
    masked: Bit,
    outside: Bit,
    done: Bit,
}

#[derive(LogicBlock)]
pub(super) struct RowMapper {
    pub clock: Signal<In, Clock>,
    /// Low to drop the request that is under way.
    pub started: Signal<In, Bit>,
    pub write: Signal<In, Write>,
    pub modes: Signal<In, Modes>,
    pub address_mode: Signal<In, Bits<8>>,
    pub last_row: Signal<In, Bits<12>>,
    pub panel: LineResponder,
    pub store: LineRequester,
    new_bit: Signal<Local, Bit>,
    partial_area: Register,
    scroll_area: Register,
    scroll_start: Register,
    moment: CopyMoment,
    areas: Areas,
    last: SerialNumber,
    reflected: SerialSum,
    in_memory: Less<13>,
    frame: DFF<Settings>,
    steps: DFF<Steps>,
    /// The line, and in the end the row.
    number: DFF<Bits<13>>,
    line: DFF<Bits<12>>,
    has_memory: Constant<Bit>,
    rows: Constant<Bits<13>>,
}

wakes_on!(RowMapper: clock, started, write, modes, address_mode, last_row, panel.request, panel.row,
    panel.late, store.write, store.pixel, store.done, store.blank);

impl RowMapper {
    /// Without `memory_rows`, each row is its line.
    pub(super) fn new(table: &Table, memory_rows: Option<u32>) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            write: Signal::default(),
            modes: Signal::default(),
            address_mode: Signal::default(),
            last_row: Signal::default(),
            panel: LineResponder::default(),
            store: LineRequester::default(),
            new_bit: Signal::default(),
            partial_area: Register::of_rows(table.layout(0x30)),
            scroll_area: Register::of_rows(table.layout(0x33)),
            scroll_start: Register::of_rows(table.layout(0x37)),
            moment: CopyMoment::default(),
            areas: Areas::new(),
            last: SerialNumber::default(),
            reflected: SerialSum::subtracting(),
            in_memory: Less::default(),
            frame: DFF::default(),
            steps: DFF::default(),
            number: DFF::default(),
            line: DFF::default(),
            has_memory: Constant::new(memory_rows.is_some()),
            rows: constant(memory_rows.unwrap_or(0)),
        }
    }
}

impl Logic for RowMapper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, steps, number, line);
        clock!(
            self,
            clock,
            partial_area,
            scroll_area,
            scroll_start,
            moment,
            areas,
            last,
            reflected
        );
        self.partial_area.write.next = self.write.val();
        self.scroll_area.write.next = self.write.val();
        self.scroll_start.write.next = self.write.val();
        self.moment.due.next = self.steps.q.val().asked && !self.number.q.val().any();
        self.moment.incomplete.next = self.partial_area.incomplete.val()
            || self.scroll_area.incomplete.val()
            || self.scroll_start.incomplete.val();
        if self.moment.copy.val() {
            self.frame.d.next.from_bottom = self.address_mode.val().get_bit(4);
            self.frame.d.next.flipped =
                self.address_mode.val().get_bit(4) ^ self.address_mode.val().get_bit(0);
            self.frame.d.next.scrolling = self.modes.val().scrolling;
            self.frame.d.next.partial = self.modes.val().partial;
        }
        self.areas.copy.next = self.moment.copy.val();
        self.areas.partial.next = self.partial_area.fields.val();
        self.areas.scroll.next = self.scroll_area.fields.val();
        self.areas.scroll_start.next = self.scroll_start.fields.val();

        self.steps.d.next.asked = self.panel.request.val();
        self.steps.d.next.copying = self.steps.q.val().asked;
        self.steps.d.next.bits_passed = 0.into();
        if self.steps.q.val().running {
            self.steps.d.next.bits_passed = self.steps.q.val().bits_passed + 1;
        }
        self.steps.d.next.pause = (self.steps.q.val().bits_passed & 12) == 12;
        if self.steps.q.val().running {
            self.steps.d.next.running = (self.steps.q.val().bits_passed & 12) != 12;
        } else {
            self.steps.d.next.pause = false;
            self.steps.d.next.counting = self.steps.q.val().copying;
            self.steps.d.next.comparing = self.steps.q.val().counting;
            self.steps.d.next.scrolling = self.steps.q.val().comparing;
            self.steps.d.next.flipping = self.steps.q.val().scrolling;
            self.steps.d.next.running = self.steps.q.val().copying
                || (self.steps.q.val().pause && !self.steps.q.val().flipping);
            self.steps.d.next.scrolls = self.steps.q.val().comparing
                && self.frame.q.val().scrolling
                && self.areas.found.val().scrolled;
        }
        if !self.started.val() {
            self.steps.d.next.running = false;
        }
        self.steps.d.next.done = self.steps.q.val().pause && self.steps.q.val().flipping;
        if self.steps.q.val().pause && self.steps.q.val().comparing {
            self.steps.d.next.overruns = self.areas.found.val().overruns;
            self.steps.d.next.masked = self.frame.q.val().partial && !self.areas.found.val().shown;
        }

        self.last.load.next = self.steps.q.val().asked;
        self.last.value.next = bit_cast::<13, 12>(self.last_row.val());
        self.last.running.next = self.steps.q.val().running;
        self.reflected.running.next = self.steps.q.val().running;
        self.reflected.left.next = self.last.lowest.val();
        self.reflected.right.next = self.number.q.val().get_bit(0);
        self.areas.running.next = self.steps.q.val().running;
        self.areas.line.next = self.number.q.val().get_bit(0);
        self.areas.comes_round.next = self.steps.q.val().overruns;
        self.new_bit.next = self.number.q.val().get_bit(0);
        if self.steps.q.val().scrolls {
            self.new_bit.next = self.areas.row.val();
        } else if (self.steps.q.val().counting && self.frame.q.val().from_bottom)
            || (self.steps.q.val().flipping && self.frame.q.val().flipped)
        {
            self.new_bit.next = self.reflected.result.val();
        }
        if self.steps.q.val().running {
            self.number.d.next =
                (self.number.q.val() >> 1) | (bit_cast::<13, 1>(self.new_bit.val().into()) << 12);
        } else if self.panel.request.val() {
            self.number.d.next = bit_cast::<13, 12>(self.panel.row.val());
            self.line.d.next = self.panel.row.val();
        }
        self.in_memory.left.next = self.number.q.val();
        self.in_memory.right.next = self.rows.val();
        self.steps.d.next.outside = !self.in_memory.holds.val();

        self.store.request.next = self.steps.q.val().done;
        self.store.row.next = self.line.q.val();
        self.panel.blank.next = self.store.blank.val() || self.steps.q.val().masked;
        if self.has_memory.val() {
            self.store.row.next = bit_cast::<12, 13>(self.number.q.val());
            self.panel.blank.next = self.steps.q.val().outside || self.steps.q.val().masked;
        }
        self.store.late.next = self.panel.late.val();
        self.panel.write.next = self.store.write.val();
        self.panel.pixel.next = self.store.pixel.val();
        self.panel.done.next = self.store.done.val();
    }
}
