//! The i80 slave (SSD1963 Rev 1.5, the 8080-series interface timing).
//!
//! Clock: system. The host is asynchronous, and holds its data for only 1 ns after a strobe. So no
//! strobe is used as a clock: all pins are sampled together, on both edges, in their I/O cells,
//! and a write is the last sample at which CS# and WR# were both low. That needs no hold time, and
//! half a clock of setup. A write comes out at most two and a half clocks after its strobe ends, or
//! three with the [`StrobeFilter`].

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::strobe::StrobeFilter;
use crate::cells::{Bidirectional, DdrInput, Domain, Output, Pad, Pads};

/// The host's 8080-style bus.
#[derive(LogicInterface, Default, Described)]
pub(crate) struct I80Pins {
    /// CS#.
    pub cs_n: Signal<In, Bit>,
    /// D/C#: low for a command.
    pub dc: Signal<In, Bit>,
    /// WR#.
    pub wr_n: Signal<In, Bit>,
    /// RD#.
    pub rd_n: Signal<In, Bit>,
    /// RESET#.
    pub reset_n: Signal<In, Bit>,
    /// The data bus.
    pub d: Signal<InOut, Bits<24>>,
    /// The tearing-effect signal.
    pub te: Signal<Out, Bit>,
    /// Low when the host should wait.
    pub ready: Signal<Out, Bit>,
}

/// What the host did in this clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
pub(super) struct Cycle {
    /// A write with D/C# low has ended.
    pub command: Bit,
    /// `word` is a command. This comes with `command`, and also as soon as the strobe seems to end,
    /// so that the filter does not delay the answer to a read.
    pub opcode_known: Bit,
    /// A write with D/C# high has ended.
    pub data: Bit,
    /// What was written, with `command` or `data`.
    pub word: Bits<24>,
    /// A read with D/C# high has ended.
    pub read: Bit,
    /// RESET# is low, or the clocks have not started.
    pub reset: Bit,
    /// Two writes came in successive clocks, which is faster than the commands are decoded.
    pub too_fast: Bit,
    /// The filter has dropped a runt.
    pub runt: Bit,
}

/// D/C# and the data lines at one clock edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Sample {
    /// D/C#.
    dc: Bit,
    /// The data bus.
    word: Bits<24>,
}

/// The strobes as they were at the end of the last clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Strobes {
    /// A write was under way.
    writing: Bit,
    /// Its data was valid.
    data_valid: Bit,
    /// A read with D/C# high was under way.
    reading: Bit,
}

/// Turns the host's strobes into pulses of the system clock.
#[derive(LogicBlock, Described)]
#[verilog(module = "bus_slave")]
pub(super) struct BusSlave {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Until this is high, the host is ignored and the bus is left alone.
    pub started: Signal<In, Bit>,
    /// The host's bus.
    pub i80: I80Pins,
    /// What the host did in this clock.
    pub cycle: Signal<Out, Cycle>,
    /// What the next read returns. It is on the pins a clock later.
    pub reply: Signal<In, Bits<24>>,
    /// The level for the tearing-effect pin.
    pub te: Signal<In, Bit>,
    /// The level for the ready pin.
    pub ready: Signal<In, Bit>,
    /// `early` is the first sample after a write.
    ended_early: Signal<Local, Bit>,
    /// `late` has the word that is being written.
    takes_late: Signal<Local, Bit>,
    /// A write strobe ended at either of this clock's samples.
    write_ends: Signal<Local, Bit>,
    /// D/C# at the last sample of the strobe.
    is_data: Signal<Local, Bit>,
    /// CS# and RD# were low at the latest rising edge.
    read_at_rise: Signal<Local, Bit>,
    /// They were low at the latest falling edge.
    read_at_fall: Signal<Local, Bit>,
    /// A read strobe has ended.
    read_ends: Signal<Local, Bit>,
    /// The host is reading, so the data lines are ours.
    host_reads: Signal<Local, Bit>,
    /// The cell of CS#.
    cs_n: Pad<DdrInput<Bit>>,
    /// The cell of D/C#.
    dc: Pad<DdrInput<Bit>>,
    /// The cell of WR#.
    wr_n: Pad<DdrInput<Bit>>,
    /// The cell of RD#.
    rd_n: Pad<DdrInput<Bit>>,
    /// The cell of RESET#.
    reset_n: Pad<DdrInput<Bit>>,
    /// The cells of the data bus.
    pub data: Pad<Bidirectional<24>>,
    /// Synchronises RESET#, which also keeps it behind a pixel that was written just before.
    reset_sync: BitSynchronizer,
    /// The cell of the tearing-effect pin.
    te_pad: Pad<Output<Bit>>,
    /// The cell of the ready pin.
    ready_pad: Pad<Output<Bit>>,
    /// Filters CS# and WR# together.
    write_strobe: StrobeFilter,
    /// Filters CS# and RD# together.
    read_strobe: StrobeFilter,
    /// Filters RESET#.
    reset_strobe: StrobeFilter,
    /// The strobes as they were.
    was: DFF<Strobes>,
    /// The sample of the rising edge.
    early: DFF<Sample>,
    /// The sample of the falling edge after it.
    late: DFF<Sample>,
    /// The last sample that was valid.
    held: DFF<Sample>,
    /// The register of `cycle`.
    events: DFF<Cycle>,
    /// The filter is on.
    filters: Constant<Bit>,
}

impl BusSlave {
    pub(super) fn new(data_lines: u32, filters: bool, pads: &mut Pads) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            i80: I80Pins::default(),
            cycle: Signal::default(),
            reply: Signal::default(),
            te: Signal::default(),
            ready: Signal::default(),
            ended_early: Signal::default(),
            takes_late: Signal::default(),
            write_ends: Signal::default(),
            is_data: Signal::default(),
            read_at_rise: Signal::default(),
            read_at_fall: Signal::default(),
            read_ends: Signal::default(),
            host_reads: Signal::default(),
            cs_n: pads.input("i80_cs_n"),
            dc: pads.input("i80_dc"),
            wr_n: pads.input("i80_wr_n"),
            rd_n: pads.input("i80_rd_n"),
            reset_n: pads.input("i80_reset_n"),
            data: pads.bidirectional("i80_d", data_lines, false, Domain::System),
            reset_sync: BitSynchronizer::default(),
            te_pad: pads.output("i80_te", 1, Domain::System),
            ready_pad: pads.output("i80_ready", 1, Domain::System),
            write_strobe: StrobeFilter::new(filters),
            read_strobe: StrobeFilter::new(filters),
            reset_strobe: StrobeFilter::new(filters),
            was: DFF::default(),
            early: DFF::default(),
            late: DFF::default(),
            held: DFF::default(),
            events: DFF::default(),
            filters: Constant::new(filters),
        }
    }
}

impl Logic for BusSlave {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was, early, late, held, events);
        clock!(self, clock, write_strobe, read_strobe, reset_strobe);
        clock!(self, clock, cs_n, dc, wr_n, rd_n, reset_n, data, reset_sync, te_pad, ready_pad);
        Signal::<InOut, Bits<24>>::link(&mut self.i80.d, &mut self.data.pin);
        self.cs_n.pin.next = self.i80.cs_n.val();
        self.dc.pin.next = self.i80.dc.val();
        self.wr_n.pin.next = self.i80.wr_n.val();
        self.rd_n.pin.next = self.i80.rd_n.val();
        self.reset_n.pin.next = self.i80.reset_n.val();

        self.write_strobe.pins.next.early = !self.cs_n.rise.val() && !self.wr_n.rise.val();
        self.write_strobe.pins.next.late = !self.cs_n.fall.val() && !self.wr_n.fall.val();
        self.read_at_rise.next = !self.cs_n.rise.val() && !self.rd_n.rise.val();
        self.read_at_fall.next = !self.cs_n.fall.val() && !self.rd_n.fall.val();
        self.read_strobe.pins.next.early = self.read_at_rise.val();
        self.read_strobe.pins.next.late = self.read_at_fall.val();
        self.reset_strobe.pins.next.early = !self.reset_n.rise.val();
        self.reset_strobe.pins.next.late = !self.reset_n.fall.val();
        self.early.d.next.dc = self.dc.rise.val();
        self.early.d.next.word = self.data.rise.val();
        self.late.d.next.dc = self.dc.fall.val();
        self.late.d.next.word = self.data.fall.val();

        self.was.d.next.writing = self.write_strobe.filtered.val().late;
        self.was.d.next.data_valid = self.write_strobe.valid.val().late;
        self.is_data.next = self.held.q.val().dc;
        if self.write_strobe.valid.val().early {
            self.is_data.next = self.early.q.val().dc;
            self.held.d.next.dc = self.early.q.val().dc;
        }
        self.ended_early.next = self.was.q.val().writing && !self.write_strobe.filtered.val().early;
        if self.write_strobe.valid.val().late {
            self.held.d.next.dc = self.late.q.val().dc;
        }
        // After so short a pause the word is still needed, and the new strobe is a long one.
        self.takes_late.next = self.write_strobe.valid.val().late && !self.ended_early.val();
        if self.takes_late.val() || self.write_strobe.valid.val().early {
            self.held.d.next.word = self.early.q.val().word;
            if self.takes_late.val() {
                self.held.d.next.word = self.late.q.val().word;
            }
        }
        self.write_ends.next = self.ended_early.val()
            || (self.write_strobe.filtered.val().early && !self.write_strobe.filtered.val().late);
        self.events.d.next.command = self.write_ends.val() && !self.is_data.val();
        self.events.d.next.opcode_known = !self.is_data.val()
            && (self.write_ends.val()
                || (self.was.q.val().data_valid && !self.write_strobe.sampled.val().early)
                || (self.write_strobe.valid.val().early && !self.write_strobe.sampled.val().late));
        self.events.d.next.data = self.write_ends.val() && self.is_data.val();
        self.events.d.next.too_fast =
            self.write_ends.val() && (self.events.q.val().command || self.events.q.val().data);
        self.events.d.next.runt = self.write_strobe.runt.val()
            || self.read_strobe.runt.val()
            || self.reset_strobe.runt.val();
        self.reset_sync.sig_in.next = self.reset_strobe.filtered.val().early;
        self.events.d.next.reset = self.reset_sync.sig_out.val() || !self.started.val();

        // Either neighbour of a high sample confirms the end of a read. The newer comes straight from
        // its I/O cell, so that the filter costs no time; when it decides, it is steady but for a runt.
        self.read_ends.next = self.was.q.val().reading && !self.read_strobe.sampled.val().late;
        if self.filters.val() && self.read_at_rise.val() {
            self.read_ends.next = self.read_ends.val() && !self.read_strobe.sampled.val().early;
        }
        if self.read_ends.val() {
            self.was.d.next.reading = false;
        } else if self.read_strobe.valid.val().late && self.late.q.val().dc {
            self.was.d.next.reading = true;
        }
        self.cycle.next = self.events.q.val();
        self.cycle.next.word = self.held.q.val().word;
        self.cycle.next.read = self.read_ends.val();

        // The enable is not registered again, and lasts until both samples have seen RD# rise: the
        // data stays for half a clock, and the bus is free after a whole one.
        self.host_reads.next = self.read_at_rise.val() || self.read_at_fall.val();
        if self.filters.val() {
            self.host_reads.next = (self.read_at_rise.val()
                && (self.read_at_fall.val() || self.read_strobe.sampled.val().early))
                || (self.read_at_fall.val()
                    && self.read_strobe.sampled.val().early
                    && self.read_strobe.sampled.val().late);
        }
        self.data.drive.next = 0.into();
        if self.started.val() && self.host_reads.val() {
            self.data.drive.next = 0xFFFFFF.into();
        }
        self.data.d.next = 0.into();
        if self.early.q.val().dc {
            self.data.d.next = self.reply.val();
        }
        self.te_pad.d.next = self.te.val();
        self.ready_pad.d.next = self.ready.val();
        self.i80.te.next = self.te_pad.pin.val();
        self.i80.ready.next = self.ready_pad.pin.val();
    }
}
