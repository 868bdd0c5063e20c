//! rust-hdl's two-clock `RAM`, with its depth chosen at run time. A read takes one clock.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

/// The 4-kbit blocks that a memory takes. They are 256x16, 512x8, 1024x4 or 2048x2.
pub(crate) fn ram_blocks(address_bits: u32, data_bits: u32) -> u32 {
    let lanes = 16 >> (address_bits.clamp(8, 11) - 8);
    data_bits.div_ceil(lanes) << address_bits.saturating_sub(11)
}

/// Block RAM with a read port and a write port, each on its own clock. Users keep addresses below
/// the depth, and never use a word read in the clock of its write.
#[derive(LogicBlock, Described)]
pub(crate) struct BlockRam<T: Synth> {
    /// The read port's clock.
    pub read_clock: Signal<In, Clock>,
    /// The word to read.
    pub read_address: Signal<In, Bits<12>>,
    /// That word, a clock later.
    pub read_data: Signal<Out, T>,
    /// The write port's clock.
    pub write_clock: Signal<In, Clock>,
    /// The word to write.
    pub write_address: Signal<In, Bits<12>>,
    /// Its new value.
    pub write_data: Signal<In, T>,
    /// High to write.
    pub write_enable: Signal<In, Bit>,
    /// The words. A vector simulates far faster than the tree in `RAM`.
    _words: Vec<T>,
    /// The first words at power-up.
    _preset: Vec<T>,
}

impl<T: Synth> BlockRam<T> {
    /// The deepest memory, in address bits.
    pub(crate) const MAX_ADDRESS_BITS: u32 = 12;

    /// A memory whose contents at power-up do not matter.
    pub(crate) fn new(address_bits: u32) -> Self {
        Self::preset(address_bits, Vec::new())
    }

    /// A memory that starts with `preset` at its lowest addresses.
    pub(crate) fn preset(address_bits: u32, preset: Vec<T>) -> Self {
        let mut words = preset.clone();
        words.resize(1 << address_bits.max(5), T::default());
        Self {
            read_clock: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            write_clock: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            write_enable: Signal::default(),
            _words: words,
            _preset: preset,
        }
    }

    fn verilog_at<const ADDRESS_BITS: usize>(&self) -> Verilog {
        RAM::<T, ADDRESS_BITS>::from(self._preset.iter().copied()).hdl()
    }
}

impl<T: Synth> Logic for BlockRam<T> {
    fn update(&mut self) {
        if self.read_clock.pos_edge() {
            self.read_data.next = self._words[self.read_address.val().index()];
        }
        if self.write_clock.pos_edge() && self.write_enable.val() {
            self._words[self.write_address.val().index()] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let verilog = match self._words.len().ilog2() {
            5 => self.verilog_at::<5>(),
            6 => self.verilog_at::<6>(),
            7 => self.verilog_at::<7>(),
            8 => self.verilog_at::<8>(),
            9 => self.verilog_at::<9>(),
            10 => self.verilog_at::<10>(),
            11 => self.verilog_at::<11>(),
            _ => self.verilog_at::<12>(),
        };
        match verilog {
            // Without `no_rw_check`, Yosys builds a bypass around every one-clock memory.
            Verilog::Custom(code) => {
                Verilog::Custom(format!("(* no_rw_check, ram_style = \"block\" *)\n{code}"))
            }
            other => other,
        }
    }
}
