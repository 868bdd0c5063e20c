//! The walk through the window (SSD1963 commands 2A, 2B, and 36 bits 7 to 5).
//!
//! Clock: system. Every output is valid two clocks after a step, a restart or a load.

use rust_hdl::prelude::*;

use crate::hdl::constant;
use crate::store::Window;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Position {
    pub column: Bits<16>,
    pub page: Bits<16>,
}

/// The window, as seen along the walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Course {
    from_column: Bits<16>,
    to_column: Bits<16>,
    from_page: Bits<16>,
    to_page: Bits<16>,
    /// A start lies beyond its end.
    no_columns: Bit,
    no_pages: Bit,
    columns_down: Bit,
    pages_down: Bit,
    page_first: Bit,
}

/// Works out the course, for both walkers. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct CoursePlotter {
    pub clock: Signal<In, Clock>,
    pub window: Signal<In, Window>,
    pub course: Signal<Out, Course>,
    plotted: DFF<Course>,
}

impl Logic for CoursePlotter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, plotted);
        self.plotted.d.next.from_column = self.window.val().first_column;
        self.plotted.d.next.to_column = self.window.val().last_column;
        if self.window.val().columns_down {
            self.plotted.d.next.from_column = self.window.val().last_column;
            self.plotted.d.next.to_column = self.window.val().first_column;
        }
        self.plotted.d.next.from_page = self.window.val().first_page;
        self.plotted.d.next.to_page = self.window.val().last_page;
        if self.window.val().pages_down {
            self.plotted.d.next.from_page = self.window.val().last_page;
            self.plotted.d.next.to_page = self.window.val().first_page;
        }
        self.plotted.d.next.no_columns =
            self.window.val().last_column < self.window.val().first_column;
        self.plotted.d.next.no_pages = self.window.val().last_page < self.window.val().first_page;
        self.course.next = self.plotted.q.val();
        self.course.next.columns_down = self.window.val().columns_down;
        self.course.next.pages_down = self.window.val().pages_down;
        self.course.next.page_first = self.window.val().page_first;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Flags {
    column_ends: Bit,
    page_ends: Bit,
    exhausted: Bit,
    open: Bit,
    column_stored: Bit,
    page_stored: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Walker {
    pub clock: Signal<In, Clock>,
    pub course: Signal<In, Course>,
    /// Go to the window's first pixel.
    pub restart: Signal<In, Bit>,
    /// Go back to `earlier`.
    pub load: Signal<In, Bit>,
    pub earlier: Signal<In, Position>,
    /// Only while `open`.
    pub step: Signal<In, Bit>,
    pub position: Signal<Out, Position>,
    /// The window has a pixel left.
    pub open: Signal<Out, Bit>,
    /// The memory has a place for it.
    pub stored: Signal<Out, Bit>,
    stride: Signal<Local, Bits<16>>,
    at: DFF<Position>,
    flags: DFF<Flags>,
    columns: Constant<Bits<16>>,
    rows: Constant<Bits<16>>,
}

impl Walker {
    pub(super) fn new(columns: u32, rows: u32) -> Self {
        Self {
            clock: Signal::default(),
            course: Signal::default(),
            restart: Signal::default(),
            load: Signal::default(),
            earlier: Signal::default(),
            step: Signal::default(),
            position: Signal::default(),
            open: Signal::default(),
            stored: Signal::default(),
            stride: Signal::default(),
            at: DFF::default(),
            flags: DFF::default(),
            columns: constant(columns),
            rows: constant(rows),
        }
    }
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, at, flags);
        self.flags.d.next.column_ends = self.at.q.val().column == self.course.val().to_column;
        self.flags.d.next.page_ends = self.at.q.val().page == self.course.val().to_page;
        self.flags.d.next.column_stored = self.at.q.val().column < self.columns.val();
        self.flags.d.next.page_stored = self.at.q.val().page < self.rows.val();
        self.flags.d.next.open = !self.flags.q.val().exhausted
            && !self.course.val().no_columns
            && !self.course.val().no_pages;

        self.stride.next = 1.into();
        // The slow index moves only when the fast one is at its end.
        if self.restart.val()
            || self.load.val()
            || (self.step.val() && (!self.course.val().page_first || self.flags.q.val().page_ends))
        {
            self.stride.next = 1.into();
            if self.course.val().columns_down {
                self.stride.next = 0xFFFF.into();
            }
            self.at.d.next.column = self.at.q.val().column + self.stride.val();
            if self.load.val() {
                self.at.d.next.column = self.earlier.val().column;
            } else if self.restart.val() || self.flags.q.val().column_ends {
                self.at.d.next.column = self.course.val().from_column;
            }
        }
        if self.restart.val()
            || self.load.val()
            || (self.step.val() && (self.course.val().page_first || self.flags.q.val().column_ends))
        {
            self.stride.next = 1.into();
            if self.course.val().pages_down {
                self.stride.next = 0xFFFF.into();
            }
            self.at.d.next.page = self.at.q.val().page + self.stride.val();
            if self.load.val() {
                self.at.d.next.page = self.earlier.val().page;
            } else if self.restart.val() || self.flags.q.val().page_ends {
                self.at.d.next.page = self.course.val().from_page;
            }
        }
        if self.restart.val() || self.load.val() {
            self.flags.d.next.exhausted = false;
        } else if self.step.val() && self.flags.q.val().column_ends && self.flags.q.val().page_ends
        {
            self.flags.d.next.exhausted = true;
        }
        self.position.next = self.at.q.val();
        self.open.next = self.flags.q.val().open;
        self.stored.next = self.flags.q.val().column_stored && self.flags.q.val().page_stored;
    }
}
