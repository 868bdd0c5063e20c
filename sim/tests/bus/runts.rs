//! A pulse of 4 ns on a strobe does nothing, wherever it falls.

use std::cell::Cell;
use std::rc::Rc;

use dotclock::design::{Gateware, Port, Spec};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;
use dotclock_sim::Bench;
use dotclock_sim::engine::{Engine, EngineChoice};
use dotclock_sim::i80::{LiveChip, Strobe, WriteCycle};

use crate::tiny::*;

const RUNT: Picoseconds = ns(4);
const RUNT_BIT: u8 = 8;
const FAULT_LED: u32 = 0b100;

type Line = fn(&mut Inputs) -> &mut u32;
const WR: Line = |pins| &mut pins.i80_wr_n;
const LINES: [(&str, Line); 4] = [
    ("WR#", WR),
    ("RD#", |pins| &mut pins.i80_rd_n),
    ("CS#", |pins| &mut pins.i80_cs_n),
    ("RESET#", |pins| &mut pins.i80_reset_n),
];

/// Where the next runt is, and how long after each rise of WR# that line rings.
#[derive(Clone, Copy, Default)]
struct Noise {
    runt: Option<(Line, Picoseconds)>,
    ring_after: Option<Picoseconds>,
}

/// The controller at the far end of bad wires, which invert a line for the length of a runt.
struct BadWires {
    engine: Box<dyn Engine>,
    noise: Rc<Cell<Noise>>,
    half_period: Picoseconds,
    now: Picoseconds,
    from_host: Inputs,
    wr_rose: Picoseconds,
}

impl Engine for BadWires {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn ports(&self) -> &[Port] {
        self.engine.ports()
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        if inputs.clk_sys != self.from_host.clk_sys {
            self.now = self.now + self.half_period;
            if inputs.i80_wr_n > self.from_host.i80_wr_n {
                self.wr_rose = self.now;
            }
            self.from_host = *inputs;
        }
        let (Noise { runt, ring_after }, mut inputs) = (self.noise.get(), *inputs);
        let ring = ring_after.map(|delay| (WR, self.wr_rose + delay));
        for (line, start) in runt.into_iter().chain(ring) {
            *line(&mut inputs) ^= u32::from((start..=start + RUNT).contains(&self.now));
        }
        self.engine.step(&inputs, outputs);
    }
}

/// A chip on bad wires. Each level of its host's strobe lasts a little over three samples, so that
/// two are left beside a runt, and its data is valid for the strobe and one sample more, since a
/// runt beside an edge cannot be told from a longer strobe.
fn on_bad_wires(spec: &Spec, strobe: Strobe) -> (LiveChip, Rc<Cell<Noise>>) {
    let half_period = Picoseconds(spec.system_clock.period().0 / 2);
    let noise = Rc::<Cell<Noise>>::default();
    let wires = BadWires {
        engine: EngineChoice::Compiled.start(Gateware::new(spec).unwrap(), u64::MAX).unwrap(),
        noise: Rc::clone(&noise),
        half_period,
        now: Picoseconds(0),
        from_host: Inputs::idle(),
        wr_rose: Picoseconds(0),
    };
    let mut chip = LiveChip::on(Bench::new(spec, Box::new(wires)), spec).unwrap();
    chip.send(0xF0, &[3]);
    let mut cycle = WriteCycle::of(Picoseconds(6 * half_period.0 + 206));
    (cycle.setup, cycle.hold, cycle.strobe) = (cycle.low, half_period, strobe);
    chip.set_write_cycle(cycle);
    (chip, noise)
}

/// Whether a window, its pixels and a register all read back as they were written.
fn reads_back(chip: &mut LiveChip, round: u32) -> bool {
    let (pixels, left) = ([1, 2, 3].map(|nth| (round * 3 + nth) * 7919 % 0x1_0000), round % 20);
    set_window(chip, [left, left + 2], [5, 5]);
    chip.command(0x2C);
    pixels.into_iter().for_each(|pixel| chip.data(pixel));
    chip.send(0xBC, &[round as u8, 0x5A]);
    ask(chip, 0xBD, 2) == [round % 256, 0x5A] && ask(chip, 0x2E, 3) == pixels
}

#[test]
fn a_runt_of_either_sign_on_any_strobe_does_nothing_at_any_time() {
    for spec in [on_sram(), on_sdram()] {
        for strobe in [Strobe::Wr, Strobe::WrAlone, Strobe::Cs] {
            let (mut chip, noise) = on_bad_wires(&spec, strobe);
            let began = chip.now();
            assert!(reads_back(&mut chip, 0));
            let length = chip.now() - began;
            assert_eq!(chip.faults(), 0);
            for (name, line) in LINES {
                for (round, offset) in (1..).zip((0..length.0).step_by(2_900)) {
                    let runt = Some((line, chip.now() + Picoseconds(offset)));
                    noise.set(Noise { runt, ring_after: None });
                    assert!(reads_back(&mut chip, round), "{strobe:?}, {name} at {offset} ps");
                }
            }
            noise.take();
            assert_eq!((chip.faults(), chip.outputs().led & FAULT_LED), (RUNT_BIT, 0));
            chip.reset();
            assert_eq!(chip.faults(), 0);
            // A runt at a strobe's very end moves that edge by a sample, and the answer with it.
            let (report, moved) =
                (chip.finish().unwrap().report, ["read access", "read data hold"]);
            assert!(failures(&report).iter().all(|name| moved.contains(name)), "{report}");
        }
    }
}

#[test]
fn ringing_after_every_write_spoils_windows_only_without_the_filter() {
    for spec in [on_sram(), on_sdram()] {
        let spoiled = |filter: bool| {
            let spec = with_options(spec.clone(), |controller| controller.strobe_filter = filter);
            let (mut chip, noise) = on_bad_wires(&spec, Strobe::WrAlone);
            noise.set(Noise { runt: None, ring_after: Some(ns(5)) });
            let spoiled = (0..200).filter(|&round| !reads_back(&mut chip, round)).count();
            noise.take();
            (spoiled, chip.faults() & RUNT_BIT)
        };
        assert_eq!(spoiled(true), (0, RUNT_BIT));
        assert!(matches!(spoiled(false), (100.., 0)));
    }
}
