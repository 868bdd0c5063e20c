//! One block with every operator and primitive, in rust-hdl's simulator, compiled, and in Icarus.

use std::fmt::Write;
use std::process::Command;

use dotclock_netlist::{Crossing, CrossingKind, Described, Netlist};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rust_hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Step {
    Adding,
    Shifting,
    Comparing,
}

/// Does one thing after another to two numbers.
#[derive(LogicBlock, Default, Described)]
#[verilog(module = "mill")]
struct Mill {
    clock: Signal<In, Clock>,
    /// The first operand.
    a: Signal<In, Bits<16>>,
    b: Signal<In, Bits<16>>,
    result: Signal<Out, Bits<16>>,
    step: DFF<Step>,
    // A keyword in Verilog.
    table: DFF<Bits<16>>,
    tally: Signal<Local, Bits<16>>,
    product: Signal<Local, Bits<32>>,
}

impl Logic for Mill {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, table);
        self.product.next = self.a.val() * self.b.val();
        // A local signal has the value so far.
        self.tally.next = self.table.q.val();
        if self.a.val().get_bit(0) {
            self.tally.next = self.tally.val() + 3;
            if self.tally.val().get_bit(1) {
                self.tally.next = self.tally.val() ^ self.b.val();
            }
        }
        self.result.next = self.tally.val();
        self.tally.next = !self.tally.val();
        match self.step.q.val() {
            Step::Adding => {
                self.table.d.next = (self.tally.val() + self.a.val() - self.b.val())
                    ^ self.product.val().get_bits::<16>(9);
                self.step.d.next = Step::Shifting;
            }
            Step::Shifting => {
                self.table.d.next = (self.a.val() << self.b.val().get_bits::<4>(0))
                    | (self.table.q.val() >> self.b.val().get_bits::<4>(4));
                if self.a.val().xor() {
                    self.step.d.next = Step::Comparing;
                }
            }
            Step::Comparing => {
                if self.a.val() <= self.b.val() {
                    self.table.d.next = !self.table.q.val() & 0x5A5A;
                } else if self.a.val().get_bit(self.b.val().get_bits::<4>(0).index()) {
                    self.table.d.next = self.table.q.val().replace_bit(3, self.b.val() > 40_000);
                }
                self.step.d.next = Step::Adding;
            }
            _ => self.step.d.next = Step::Adding,
        }
    }
}

#[derive(LogicBlock, Described)]
struct Sampler {
    fast: Signal<In, Clock>,
    slow: Signal<In, Clock>,
    a: Signal<In, Bits<16>>,
    b: Signal<In, Bits<16>>,
    milled: Signal<Out, Bits<16>>,
    stored: Signal<Out, Bits<8>>,
    flags: Signal<Out, Bits<4>>,
    mill: Mill,
    ram: RAM<Bits<8>, 3>,
    rom: ROM<Bits<8>, 3>,
    crossed: BitSynchronizer,
    on_fall: DFF<Bit>,
    #[verilog(held_clocks = 2)]
    held: DFF<Bit>,
    copy: DFF<Bit>,
    careless: DFF<Bit>,
}

impl Logic for Sampler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, fast, mill, held);
        clock!(self, slow, crossed, copy, careless);
        self.mill.a.next = self.a.val();
        self.mill.b.next = self.b.val();
        self.milled.next = self.mill.result.val();

        self.rom.address.next = self.b.val().get_bits::<3>(8);
        self.ram.write_clock.next = self.fast.val();
        self.ram.write_enable.next = self.a.val().get_bit(15);
        self.ram.write_address.next = self.a.val().get_bits::<3>(0);
        self.ram.write_data.next = self.rom.data.val() + self.b.val().get_bits::<8>(0);
        self.ram.read_clock.next = self.slow.val();
        self.ram.read_address.next = self.a.val().get_bits::<3>(1);
        self.stored.next = self.ram.read_data.val();

        self.on_fall.clock.next = !self.fast.val();
        self.on_fall.d.next = self.a.val().get_bit(2) & self.held.q.val();
        self.held.d.next = self.b.val().get_bits::<2>(0).all();
        self.crossed.sig_in.next = self.held.q.val();
        self.copy.d.next = self.held.q.val();
        self.careless.d.next = self.on_fall.q.val();
        self.flags.next = bit_cast::<4, 1>(self.crossed.sig_out.val().into())
            | (bit_cast::<4, 1>(self.copy.q.val().into()) << 1)
            | (bit_cast::<4, 1>(self.careless.q.val().into()) << 3);
    }
}

fn sampler() -> Sampler {
    let words = |step: u64| (0..8).map(move |index| Bits::<8>::from(index * step));
    Sampler {
        fast: Signal::default(),
        slow: Signal::default(),
        a: Signal::default(),
        b: Signal::default(),
        milled: Signal::default(),
        stored: Signal::default(),
        flags: Signal::default(),
        mill: Mill::default(),
        ram: words(31).into(),
        rom: words(17).into(),
        crossed: BitSynchronizer::default(),
        on_fall: DFF::default(),
        held: DFF::default(),
        copy: DFF::default(),
        careless: DFF::default(),
    }
}

const INPUTS: [&str; 4] = ["fast", "slow", "a", "b"];
const OUTPUTS: [&str; 3] = ["milled", "stored", "flags"];

/// Random inputs, with the outputs that rust-hdl's simulator gives. Inputs often stay as they were.
fn reference_run() -> Vec<([u32; 4], [u32; 3])> {
    let (mut block, mut random, mut inputs) = (sampler(), StdRng::seed_from_u64(1), [0, 1, 0, 0]);
    let mut run = Vec::new();
    for _ in 0..20_000 {
        block.a.next = u64::from(inputs[2]).into();
        block.b.next = u64::from(inputs[3]).into();
        assert!(simulate(&mut block, 50));
        (block.fast.next, block.slow.next) = ((inputs[0] == 1).into(), (inputs[1] == 1).into());
        assert!(simulate(&mut block, 50));
        run.push((
            inputs,
            [block.milled.val().to_u32(), block.stored.val().to_u32(), block.flags.val().to_u32()],
        ));
        for (input, limit) in inputs.iter_mut().zip([2, 2, 1 << 16, 1 << 16]) {
            if random.gen_bool(if limit == 2 { 0.9 } else { 0.2 }) {
                *input = random.gen_range(0..limit);
            }
        }
    }
    run
}

#[test]
fn compiled_code_does_what_rust_hdls_simulator_does() {
    let mut simulator = Netlist::new(&sampler()).unwrap().compile(&INPUTS, &OUTPUTS).unwrap();
    for (step, (inputs, expected)) in reference_run().into_iter().enumerate() {
        let mut outputs = [0; 3];
        simulator.step(&inputs, &mut outputs);
        assert_eq!(outputs, expected, "step {step}");
    }
}

#[test]
fn the_verilog_does_the_same_in_icarus() {
    let mut bench = String::from(
        "module bench; reg fast = 0, slow = 0; reg [15:0] a, b;
         wire [15:0] milled; wire [7:0] stored; wire [3:0] flags;
         sampler dut (fast, slow, a, b, milled, stored, flags);
         initial begin\n",
    );
    let mut expected = String::new();
    for ([fast, slow, a, b], [milled, stored, flags]) in reference_run().into_iter().take(3_000) {
        let show = "$display(\"%0d %0d %0d\", milled, stored, flags);";
        writeln!(bench, "a = {a}; b = {b}; #1 fast = {fast}; slow = {slow}; #1 {show}").unwrap();
        writeln!(expected, "{milled} {stored} {flags}").unwrap();
    }
    let (folder, verilog) =
        (tempfile::tempdir().unwrap(), Netlist::new(&sampler()).unwrap().verilog("sampler"));
    std::fs::write(folder.path().join("all.v"), format!("{verilog}{bench}end endmodule\n"))
        .unwrap();
    let run = |tool: &str, arguments: &[&str]| {
        let output = Command::new(tool)
            .args(arguments)
            .current_dir(&folder)
            .output()
            .expect("Icarus Verilog is needed");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{verilog}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", &["-g2005", "-Wall", "all.v"]);
    assert!(run("vvp", &["a.out"]) == expected, "{verilog}");
}

#[test]
fn the_verilog_has_the_sources_modules_states_and_comments() {
    let verilog = Netlist::new(&sampler()).unwrap().verilog("sampler");
    let modules: Vec<_> = verilog.lines().filter(|line| line.starts_with("module")).collect();
    assert_eq!(modules, ["module sampler (", "module sampler_mill ("]);
    for expected in [
        "// Does one thing after another to two numbers.",
        "// The first operand.",
        "STEP_SHIFTING: begin",
        "always @(negedge fast)",
        "(* ASYNC_REG = \"TRUE\" *) reg crossed_dff0",
    ] {
        assert!(verilog.contains(expected), "{expected} is not in:\n{verilog}");
    }
}

#[test]
fn each_path_between_the_clocks_is_found_with_what_guards_it() {
    let crossings = Netlist::new(&sampler()).unwrap().crossings();
    let summary =
        |crossing: &Crossing| (format!("{} to {}", crossing.from, crossing.to), crossing.kind);
    let expected = [
        ("held to copy".to_owned(), CrossingKind::Held { clocks: 2 }),
        ("held to crossed_dff0".to_owned(), CrossingKind::Synchroniser),
        ("on_fall to careless".to_owned(), CrossingKind::Unguarded),
    ];
    assert_eq!(crossings.iter().map(summary).collect::<Vec<_>>(), expected);
    assert!(
        crossings
            .iter()
            .all(|crossing| crossing.from_clock == "fast" && crossing.to_clock == "slow")
    );
}
