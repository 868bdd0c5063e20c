//! Turns the panel's line into a row of memory: scrolling, the vertical flip and partial mode
//! (SSD1963 commands 30, 33, 37, and 36 bits 4 and 0).
//!
//! Clock: system. It sits on the line port, and delays each request while its sums settle, one
//! step a clock. New settings are taken over with a frame's first row.

use rust_hdl::prelude::*;

use super::decoder::Write;
use super::modes::Modes;
use super::register::Register;
use super::snapshot::CopyMoment;
use super::table::Table;
use crate::hdl::constant;
use crate::line::{LineDemand, LineSupply};

/// This frame's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Settings {
    from_bottom: Bit,
    flipped: Bit,
    scrolling: Bit,
    partial: Bit,
    /// The scrolling band: TFA, VSA, and the line after it.
    top: Bits<13>,
    height: Bits<13>,
    bottom: Bits<13>,
    /// VSP less TFA.
    shift: Bits<13>,
    /// VSP is inside the band. Beyond it, it selects another page, which does not wrap.
    wraps: Bit,
    /// SR and ER.
    first_shown: Bits<12>,
    last_shown: Bits<12>,
}

/// The steps from line to row, in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Steps {
    line: Bits<12>,
    counted: Bits<12>,
    from_top: Bit,
    above_bottom: Bit,
    from_first_shown: Bit,
    to_last_shown: Bit,
    band_wraps: Bit,
    scrolls: Bit,
    masked: Bit,
    shifted: Bits<13>,
    overruns: Bit,
    wrapped: Bits<13>,
    row: Bits<13>,
    outside: Bit,
}

#[derive(LogicBlock)]
pub(super) struct RowMapper {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Write>,
    pub modes: Signal<In, Modes>,
    pub address_mode: Signal<In, Bits<8>>,
    pub last_row: Signal<In, Bits<12>>,
    pub panel: LineSupply,
    pub store: LineDemand,
    partial_area: Register,
    scroll_area: Register,
    scroll_start: Register,
    moment: CopyMoment,
    /// One bit, which moves up as the request waits.
    waiting: DFF<Bits<12>>,
    /// TFA + VSA as they are now.
    bottom: DFF<Bits<13>>,
    frame: DFF<Settings>,
    steps: DFF<Steps>,
    has_memory: Constant<Bit>,
    rows: Constant<Bits<13>>,
}

impl RowMapper {
    /// Without `memory_rows`, each row is its line.
    pub(super) fn new(table: &Table, memory_rows: Option<u32>) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            modes: Signal::default(),
            address_mode: Signal::default(),
            last_row: Signal::default(),
            panel: LineSupply::default(),
            store: LineDemand::default(),
            partial_area: Register::new(table.layout(0x30)),
            scroll_area: Register::new(table.layout(0x33)),
            scroll_start: Register::new(table.layout(0x37)),
            moment: CopyMoment::default(),
            waiting: DFF::default(),
            bottom: DFF::default(),
            frame: DFF::default(),
            steps: DFF::default(),
            has_memory: Constant::new(memory_rows.is_some()),
            rows: constant(memory_rows.unwrap_or(0)),
        }
    }
}

impl Logic for RowMapper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, bottom, frame, steps);
        clock!(self, clock, partial_area, scroll_area, scroll_start, moment);
        self.partial_area.write.next = self.write.val();
        self.scroll_area.write.next = self.write.val();
        self.scroll_start.write.next = self.write.val();
        self.waiting.d.next =
            (self.waiting.q.val() << 1) | bit_cast::<12, 1>(self.panel.request.val().into());
        if self.panel.request.val() {
            self.steps.d.next.line = self.panel.row.val();
        }

        self.moment.due.next = self.waiting.q.val().get_bit(0) && !self.steps.q.val().line.any();
        self.moment.incomplete.next = self.partial_area.incomplete.val()
            || self.scroll_area.incomplete.val()
            || self.scroll_start.incomplete.val();
        self.bottom.d.next = bit_cast::<13, 12>(self.scroll_area.fields.val().row12)
            + bit_cast::<13, 12>(self.scroll_area.fields.val().row34);
        if self.moment.copy.val() {
            self.frame.d.next.from_bottom = self.address_mode.val().get_bit(4);
            self.frame.d.next.flipped =
                self.address_mode.val().get_bit(4) ^ self.address_mode.val().get_bit(0);
            self.frame.d.next.scrolling = self.modes.val().scrolling;
            self.frame.d.next.partial = self.modes.val().partial;
            self.frame.d.next.top = bit_cast::<13, 12>(self.scroll_area.fields.val().row12);
            self.frame.d.next.height = bit_cast::<13, 12>(self.scroll_area.fields.val().row34);
            self.frame.d.next.bottom = self.bottom.q.val();
            self.frame.d.next.shift = bit_cast::<13, 12>(self.scroll_start.fields.val().row12)
                - bit_cast::<13, 12>(self.scroll_area.fields.val().row12);
            self.frame.d.next.wraps =
                bit_cast::<13, 12>(self.scroll_start.fields.val().row12) < self.bottom.q.val();
            self.frame.d.next.first_shown = self.partial_area.fields.val().row12;
            self.frame.d.next.last_shown = self.partial_area.fields.val().row34;
        }

        self.steps.d.next.counted = self.steps.q.val().line;
        if self.frame.q.val().from_bottom {
            self.steps.d.next.counted = self.last_row.val() - self.steps.q.val().line;
        }

        self.steps.d.next.from_top =
            bit_cast::<13, 12>(self.steps.q.val().counted) >= self.frame.q.val().top;
        self.steps.d.next.above_bottom =
            bit_cast::<13, 12>(self.steps.q.val().counted) < self.frame.q.val().bottom;
        self.steps.d.next.from_first_shown =
            self.steps.q.val().counted >= self.frame.q.val().first_shown;
        self.steps.d.next.to_last_shown =
            self.frame.q.val().last_shown >= self.steps.q.val().counted;
        self.steps.d.next.band_wraps =
            self.frame.q.val().last_shown < self.frame.q.val().first_shown;

        self.steps.d.next.scrolls = self.frame.q.val().scrolling
            && self.steps.q.val().from_top
            && self.steps.q.val().above_bottom;
        self.steps.d.next.masked = self.frame.q.val().partial
            && !((self.steps.q.val().from_first_shown && self.steps.q.val().to_last_shown)
                || (self.steps.q.val().band_wraps
                    && (self.steps.q.val().from_first_shown || self.steps.q.val().to_last_shown)));

        self.steps.d.next.shifted = bit_cast::<13, 12>(self.steps.q.val().counted);
        if self.steps.q.val().scrolls {
            self.steps.d.next.shifted =
                bit_cast::<13, 12>(self.steps.q.val().counted) + self.frame.q.val().shift;
        }

        self.steps.d.next.overruns = self.steps.q.val().scrolls
            && self.frame.q.val().wraps
            && (self.steps.q.val().shifted >= self.frame.q.val().bottom);

        self.steps.d.next.wrapped = self.steps.q.val().shifted;
        if self.steps.q.val().overruns {
            self.steps.d.next.wrapped = self.steps.q.val().shifted - self.frame.q.val().height;
        }

        self.steps.d.next.row = self.steps.q.val().wrapped;
        if self.frame.q.val().flipped {
            self.steps.d.next.row =
                bit_cast::<13, 12>(self.last_row.val()) - self.steps.q.val().wrapped;
        }
        self.steps.d.next.outside = self.steps.q.val().row >= self.rows.val();

        self.store.request.next = self.waiting.q.val().get_bit(9);
        self.store.row.next = self.steps.q.val().line;
        self.panel.blank.next = self.store.blank.val() || self.steps.q.val().masked;
        if self.has_memory.val() {
            self.store.row.next = bit_cast::<12, 13>(self.steps.q.val().row);
            self.panel.blank.next = self.steps.q.val().outside || self.steps.q.val().masked;
        }
        self.store.late.next = self.panel.late.val();
        self.panel.write.next = self.store.write.val();
        self.panel.pixel.next = self.store.pixel.val();
        self.panel.done.next = self.store.done.val();
    }
}
