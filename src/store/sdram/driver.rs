//! Drives 16-bit SDR SDRAM, a word a clock, at CAS latency 2 and burst length 1.
//!
//! Clock: system, about 80 MHz. Latency: two advances from a request to its command, and three more
//! clocks to a read's response.
//!
//! The chip gets the clock inverted, so its inputs change half a
//! period from its edge, and its data is taken on our falling edge, which is its next rising one.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::chip::Sdram;
use super::sequencer::{Commands, Sequencer};
use super::tiles::{Layout, Tiles};
use crate::cells::{Bidirectional, DdrOutput, Domain, Output, Pad, Pads};
use crate::hdl::{constant, low_bits};
use crate::pins::{Inputs, Outputs};
use crate::store::contract::RamPins;
use crate::store::frame::{DriverPorts, RamDriver, Tag, WordResponder};
use crate::units::Hertz;

/// The mode register: a CAS latency of 2, and sequential bursts of 1.
const MODE_WORD: u32 = 2 << 4;

/// The SDRAM's pins.
#[derive(LogicInterface, Default, Described)]
pub(crate) struct SdramPins {
    /// CLK, the system clock inverted.
    pub clk: Signal<Out, Bit>,
    /// CKE.
    pub cke: Signal<Out, Bit>,
    /// CS#.
    pub cs_n: Signal<Out, Bit>,
    /// RAS#.
    pub ras_n: Signal<Out, Bit>,
    /// CAS#.
    pub cas_n: Signal<Out, Bit>,
    /// WE#.
    pub we_n: Signal<Out, Bit>,
    /// The bank address.
    pub ba: Signal<Out, Bits<2>>,
    /// The row or column address.
    pub a: Signal<Out, Bits<13>>,
    /// The byte masks.
    pub dqm: Signal<Out, Bits<2>>,
    /// The data bus.
    pub d: Signal<InOut, Bits<16>>,
}

impl RamPins for SdramPins {
    fn set_inputs(&mut self, inputs: &Inputs) {
        self.d.next = low_bits(inputs.ram_d);
    }

    fn get_outputs(&self, outputs: &mut Outputs) {
        outputs.ram_clk = self.clk.val().into();
        outputs.ram_cke = self.cke.val().into();
        outputs.ram_cs_n = self.cs_n.val().into();
        outputs.ram_ras_n = self.ras_n.val().into();
        outputs.ram_cas_n = self.cas_n.val().into();
        outputs.ram_we_n = self.we_n.val().into();
        outputs.ram_ba = self.ba.val().to_u32();
        outputs.ram_a = self.a.val().to_u32();
        outputs.ram_dqm = self.dqm.val().to_u32();
    }
}

/// A read's tag on its way, a clock a field, while the chip answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct, Described)]
struct Tags {
    /// The READ is on the pins.
    on_pins: Tag,
    /// The CAS latency is passing.
    latency: Tag,
    /// The word is in the input register.
    captured: Tag,
}

/// Turns accesses to words into SDRAM commands.
#[derive(LogicBlock, Described)]
#[verilog(module = "sdram_driver")]
pub(crate) struct SdramDriver {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// High once the clocks are steady, and low to reset.
    pub started: Signal<In, Bit>,
    /// The word port, from the frame store.
    pub memory: WordResponder,
    /// The chip's pins.
    pub ram: SdramPins,
    /// The command of this clock.
    now: Signal<Local, Commands>,
    /// It is a READ.
    reads: Signal<Local, Bit>,
    /// It is a WRITE.
    writes: Signal<Local, Bit>,
    /// The page that it is for.
    page: Signal<Local, Bits<12>>,
    /// The address pins for an access or a PRECHARGE.
    address: Signal<Local, Bits<13>>,
    /// Finds each request's bank, page and column.
    tiles: Tiles,
    /// Decides the commands.
    sequencer: Sequencer,
    /// The tags of the reads under way.
    tags: DFF<Tags>,
    /// The cell of CLK.
    clk: Pad<DdrOutput>,
    /// The cell of CKE.
    cke: Pad<Output<Bit>>,
    /// The cell of CS#.
    cs: Pad<Output<Bit>>,
    /// The cell of RAS#.
    ras: Pad<Output<Bit>>,
    /// The cell of CAS#.
    cas: Pad<Output<Bit>>,
    /// The cell of WE#.
    we: Pad<Output<Bit>>,
    /// The cells of the bank address.
    ba: Pad<Output<Bits<2>>>,
    /// The cells of the address.
    a: Pad<Output<Bits<13>>>,
    /// The cells of the byte masks.
    dqm: Pad<Output<Bits<2>>>,
    /// The cells of the data bus.
    data: Pad<Bidirectional<16>>,
    /// What LOAD MODE sets.
    mode_word: Constant<Bits<13>>,
}

impl SdramDriver {
    pub(super) fn new(chip: &Sdram, row_words: u32, clock: Hertz, pads: &mut Pads) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            memory: WordResponder::default(),
            ram: SdramPins::default(),
            now: Signal::default(),
            reads: Signal::default(),
            writes: Signal::default(),
            page: Signal::default(),
            address: Signal::default(),
            tiles: Tiles::new(&Layout::new(chip, row_words)),
            sequencer: Sequencer::new(chip, clock),
            tags: DFF::default(),
            clk: pads.ddr_output("ram_clk", Domain::System),
            cke: pads.output("ram_cke", 1, Domain::System),
            cs: pads.inverted_output("ram_cs_n"),
            ras: pads.inverted_output("ram_ras_n"),
            cas: pads.inverted_output("ram_cas_n"),
            we: pads.inverted_output("ram_we_n"),
            ba: pads.output("ram_ba", chip.bank_bits, Domain::System),
            a: pads.output("ram_a", chip.row_bits, Domain::System),
            dqm: pads.output("ram_dqm", 2, Domain::System),
            data: pads.bidirectional("ram_d", 16, true, Domain::System),
            mode_word: constant(MODE_WORD),
        }
    }
}

impl RamDriver for SdramDriver {
    type Pins = SdramPins;

    fn ports(&mut self) -> DriverPorts<'_, SdramPins> {
        let Self { clock, started, memory, ram, .. } = self;
        DriverPorts { clock, started, memory, ram }
    }

    fn get_driven(&self, outputs: &mut Outputs) {
        (outputs.ram_d, outputs.ram_d_drive) = self.data.driven();
    }
}

impl Logic for SdramDriver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tags);
        clock!(self, clock, tiles, sequencer, clk, cke, cs, ras, cas, we, ba, a, dqm, data);
        Signal::<InOut, Bits<16>>::link(&mut self.ram.d, &mut self.data.pin);
        self.now.next = self.sequencer.commands.val();
        self.sequencer.started.next = self.started.val();
        self.sequencer.hurried.next = self.memory.hurried.val();
        self.sequencer.current.next = self.tiles.current_need.val();
        self.sequencer.next_one.next = self.tiles.next_need.val();
        self.sequencer.incoming.next = self.tiles.incoming.val();
        self.sequencer.leaves.next = self.tiles.leaves.val();
        self.tiles.activates_current.next = self.now.val().activate;
        self.tiles.activates_next.next = self.now.val().activate_next;
        self.tiles.started.next = self.started.val();
        self.tiles.request.next = self.memory.request.val();
        self.tiles.advance.next = self.now.val().advance;
        self.memory.advance.next = self.now.val().advance;
        self.memory.running.next = self.sequencer.running.val();

        self.clk.rise.next = false;
        self.clk.fall.next = true;
        self.cke.d.next = true;
        self.cs.d.next = true;
        self.dqm.d.next = 0.into();
        if !self.sequencer.running.val() {
            self.dqm.d.next = 3.into();
        }
        self.reads.next = self.now.val().advance && self.tiles.current_need.val().read;
        self.writes.next = self.now.val().advance && self.tiles.current_need.val().write;
        self.ras.d.next = self.now.val().activate
            || self.now.val().activate_next
            || self.now.val().precharge_all
            || self.now.val().refresh
            || self.now.val().load_mode;
        self.cas.d.next = self.now.val().refresh
            || self.now.val().load_mode
            || self.reads.val()
            || self.writes.val();
        self.we.d.next =
            self.now.val().precharge_all || self.now.val().load_mode || self.writes.val();

        self.page.next = self.tiles.current_page.val();
        if self.now.val().activate_next {
            self.page.next = self.tiles.next_page.val();
        }
        self.ba.d.next = bit_cast::<2, 12>((self.page.val() >> 10) & 2)
            | bit_cast::<2, 1>(
                (self.tiles.current_need.val().bank ^ self.now.val().activate_next).into(),
            );
        // A10 makes a PRECHARGE one of all banks, and gives an access its auto-precharge.
        self.address.next = bit_cast::<13, 10>(self.tiles.current.val().column)
            | (bit_cast::<13, 1>(
                (self.now.val().precharge_all || self.sequencer.auto_precharge.val()).into(),
            ) << 10);
        self.a.d.next = self.address.val();
        // Some modules take the byte masks from A12 and A11.
        if !self.sequencer.running.val() {
            self.a.d.next = self.address.val() | 0x1800;
        }
        if self.now.val().load_mode {
            self.a.d.next = self.mode_word.val();
            self.ba.d.next = 0.into();
        }
        if self.now.val().activate || self.now.val().activate_next {
            self.a.d.next = bit_cast::<13, 12>(self.page.val() & 0x7FF);
        }
        self.data.d.next = self.tiles.current.val().data;
        self.data.drive.next = 0.into();
        if self.writes.val() {
            self.data.drive.next = 0xFFFF.into();
        }

        self.tags.d.next.on_pins = Tag::Unused;
        if self.reads.val() {
            self.tags.d.next.on_pins = self.tiles.current.val().tag;
        }
        self.tags.d.next.latency = self.tags.q.val().on_pins;
        self.tags.d.next.captured = self.tags.q.val().latency;
        self.memory.response.next.tag = self.tags.q.val().captured;
        self.memory.response.next.data = self.data.fall.val();

        self.ram.clk.next = self.clk.pin.val();
        self.ram.cke.next = self.cke.pin.val();
        self.ram.cs_n.next = self.cs.pin.val();
        self.ram.ras_n.next = self.ras.pin.val();
        self.ram.cas_n.next = self.cas.pin.val();
        self.ram.we_n.next = self.we.pin.val();
        self.ram.ba.next = self.ba.pin.val();
        self.ram.a.next = self.a.pin.val();
        self.ram.dqm.next = self.dqm.pin.val();
    }
}
