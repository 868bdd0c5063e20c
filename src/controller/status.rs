//! Answers the commands that read the chip's live state, and keeps the sticky faults.
//!
//! Clock: system. `answer_byte` is ready two clocks after a command or a read ends.

use rust_hdl::prelude::*;

use super::bus::Cycle;
use super::decoder::Write;
use super::modes::Modes;
use super::register::Register;
use super::table::Table;
use crate::hdl::wakes_on;

/// The byte that the next read returns: at most one is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Asked {
    power_mode: Bit,
    address_mode: Bit,
    pixel_format: Bit,
    display_mode: Bit,
    tear_mode: Bit,
    scanline_high: Bit,
    scanline_low: Bit,
    gpio: Bit,
    pll_m: Bit,
    pll_n: Bit,
    pll_applied: Bit,
    pll_status: Bit,
    data_format: Bit,
    faults: Bit,
}

/// State that other blocks hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct State {
    pub address_mode: Bits<8>,
    pub data_format: Bits<3>,
    pub scanline: Bits<12>,
    pub gpio: Bits<4>,
    pub write_lost: Bit,
    pub line_late: Bit,
    pub read_early: Bit,
}

#[derive(LogicBlock)]
pub(super) struct Status {
    pub clock: Signal<In, Clock>,
    pub cycle: Signal<In, Cycle>,
    pub write: Signal<In, Write>,
    pub modes: Signal<In, Modes>,
    pub state: Signal<In, State>,
    pub answer_byte: Signal<Out, Bits<8>>,
    pub fault: Signal<Out, Bit>,
    opcode: Signal<Local, Bits<8>>,
    chosen: Signal<Local, Bits<8>>,
    pixel_format: Register,
    pll: Register,
    asked: DFF<Asked>,
    scanline: DFF<Bits<12>>,
    faults: DFF<Bits<3>>,
    answer: DFF<Bits<8>>,
    nothing: Constant<Asked>,
}

wakes_on!(Status: clock, cycle, write, modes, state);

impl Status {
    pub(super) fn new(table: &Table) -> Self {
        Self {
            clock: Signal::default(),
            cycle: Signal::default(),
            write: Signal::default(),
            modes: Signal::default(),
            state: Signal::default(),
            answer_byte: Signal::default(),
            fault: Signal::default(),
            opcode: Signal::default(),
            chosen: Signal::default(),
            pixel_format: Register::new(table.layout(0x3A)),
            pll: Register::new(table.layout(0xE2)),
            asked: DFF::default(),
            scanline: DFF::default(),
            faults: DFF::default(),
            answer: DFF::default(),
            nothing: Constant::new(Asked::default()),
        }
    }
}

impl Logic for Status {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, asked, scanline, faults, answer);
        clock!(self, clock, pixel_format, pll);
        self.pixel_format.write.next = self.write.val();
        self.pll.write.next = self.write.val();

        self.opcode.next = bit_cast::<8, 24>(self.cycle.val().word);
        if self.cycle.val().command {
            self.asked.d.next = self.nothing.val();
            self.asked.d.next.power_mode = self.opcode.val() == 0x0A;
            self.asked.d.next.address_mode = self.opcode.val() == 0x0B;
            self.asked.d.next.pixel_format = self.opcode.val() == 0x0C;
            self.asked.d.next.display_mode = self.opcode.val() == 0x0D;
            self.asked.d.next.tear_mode = self.opcode.val() == 0x0E;
            self.asked.d.next.scanline_high = self.opcode.val() == 0x45;
            self.asked.d.next.gpio = self.opcode.val() == 0xBB;
            self.asked.d.next.pll_m = self.opcode.val() == 0xE3;
            self.asked.d.next.pll_status = self.opcode.val() == 0xE4;
            self.asked.d.next.data_format = self.opcode.val() == 0xF1;
            self.asked.d.next.faults = self.opcode.val() == 0xF5;
            self.scanline.d.next = self.state.val().scanline;
        } else if self.cycle.val().read {
            self.asked.d.next = self.nothing.val();
            self.asked.d.next.scanline_low = self.asked.q.val().scanline_high;
            self.asked.d.next.pll_n = self.asked.q.val().pll_m;
            self.asked.d.next.pll_applied = self.asked.q.val().pll_n;
        }
        if self.write.val().hard_reset {
            self.asked.d.next = self.nothing.val();
        }

        self.faults.d.next = self.faults.q.val()
            | bit_cast::<3, 1>((self.state.val().write_lost || self.cycle.val().too_fast).into())
            | (bit_cast::<3, 1>(self.state.val().line_late.into()) << 1)
            | (bit_cast::<3, 1>(self.state.val().read_early.into()) << 2);
        if self.write.val().reset {
            self.faults.d.next = 0.into();
        }
        self.fault.next = self.faults.q.val().any();

        // An OR of all choices is shallower than a chain of them.
        self.chosen.next = 0.into();
        if self.asked.q.val().power_mode {
            self.chosen.next = (bit_cast::<8, 1>(self.modes.val().idle.into()) << 6)
                | (bit_cast::<8, 1>(self.modes.val().partial.into()) << 5)
                | (bit_cast::<8, 1>(self.modes.val().awake.into()) << 4)
                | (bit_cast::<8, 1>(self.modes.val().display_on.into()) << 2);
            if !self.modes.val().partial && !self.modes.val().scrolling {
                self.chosen.next = self.chosen.val() | 0x08;
            }
        }
        if self.asked.q.val().address_mode {
            self.chosen.next = self.chosen.val() | (self.state.val().address_mode & 0xFC);
        }
        if self.asked.q.val().pixel_format {
            self.chosen.next = self.chosen.val() | self.pixel_format.bytes.val().p1;
        }
        if self.asked.q.val().display_mode {
            self.chosen.next = self.chosen.val()
                | (bit_cast::<8, 1>(self.modes.val().scrolling.into()) << 7)
                | (bit_cast::<8, 1>(self.modes.val().invert.into()) << 5)
                | bit_cast::<8, 2>(self.modes.val().gamma);
        }
        if self.asked.q.val().tear_mode && self.modes.val().tear_on {
            self.chosen.next = self.chosen.val() | 0x80;
        }
        if self.asked.q.val().scanline_high {
            self.chosen.next = self.chosen.val() | bit_cast::<8, 12>(self.scanline.q.val() >> 8);
        }
        if self.asked.q.val().scanline_low {
            self.chosen.next = self.chosen.val() | bit_cast::<8, 12>(self.scanline.q.val());
        }
        if self.asked.q.val().gpio {
            self.chosen.next = self.chosen.val() | bit_cast::<8, 4>(self.state.val().gpio);
        }
        if self.asked.q.val().pll_m {
            self.chosen.next = self.chosen.val() | self.pll.bytes.val().p1;
        }
        if self.asked.q.val().pll_n {
            self.chosen.next = self.chosen.val() | self.pll.bytes.val().p2 | 0x20;
        }
        if self.asked.q.val().pll_applied {
            self.chosen.next = self.chosen.val() | self.pll.bytes.val().p3;
        }
        if self.asked.q.val().pll_status && self.modes.val().pll_runs {
            self.chosen.next = self.chosen.val() | 0x04;
        }
        if self.asked.q.val().data_format {
            self.chosen.next = self.chosen.val() | bit_cast::<8, 3>(self.state.val().data_format);
        }
        if self.asked.q.val().faults {
            self.chosen.next = self.chosen.val() | bit_cast::<8, 3>(self.faults.q.val());
        }
        self.answer.d.next = self.chosen.val();
        self.answer_byte.next = self.answer.q.val();
    }
}
