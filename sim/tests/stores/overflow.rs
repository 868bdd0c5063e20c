//! A host that outruns the store is always told.

use dotclock::design::{BusWidth, Depth, Gateware, Port, Spec, StartUp, Store};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;
use dotclock_sim::Bench;
use dotclock_sim::engine::{Engine, EngineChoice, Verilated};
use dotclock_sim::i80::{LiveChip, WriteCycle};

use crate::*;

const WIDTH: u32 = 32;
const HEIGHT: u32 = 16;
/// Several times what any queue holds.
const FLOOD: u32 = 40 * WIDTH * HEIGHT;

/// A pixel in each write and two words of RAM for each pixel: more than either store can take.
fn outrun(store: Store) -> Spec {
    controller(panel(10, WIDTH, 48, HEIGHT), BusWidth::TwentyFour, store, Depth::TwentyFour)
}

fn prepare(mut chip: LiveChip) -> LiveChip {
    chip.command(0x29);
    set_window(&mut chip, [0, WIDTH - 1], [0, HEIGHT - 1]);
    chip.set_write_cycle(WriteCycle::FASTEST);
    chip
}

fn started(store: Store) -> LiveChip {
    prepare(LiveChip::new(&outrun(store), EngineChoice::Compiled).unwrap())
}

/// Writes pixel `number` of screen after screen.
fn write(chip: &mut LiveChip, number: u32) {
    if number.is_multiple_of(WIDTH * HEIGHT) {
        chip.command(0x2C);
    }
    chip.data(colour(number));
}

#[test]
fn ready_falls_with_room_for_sixteen_more_writes() {
    for store in [sram(), two_banks()] {
        let (mut chip, mut number, mut pauses) = (started(store), 0, 0);
        while pauses < 50 {
            assert!(number < FLOOD, "i80_ready fell only {pauses} times");
            // The worst host looks just before the fall, and then sends its sixteen.
            for _ in 0..16 {
                write(&mut chip, number);
                number += 1;
            }
            pauses += u32::from(chip.outputs().i80_ready == 0);
            let deadline = chip.now() + Picoseconds::from_ms(1);
            assert!(chip.bench_mut().run_while(deadline, |pins| pins.i80_ready == 0));
        }
        assert_eq!(chip.faults(), 0);
        assert_passes(&chip.finish().unwrap().report);
    }
}

#[test]
fn an_overflow_is_flagged_and_named_and_commands_stay_in_step() {
    for store in [sram(), two_banks()] {
        let (mut chip, mut warned) = (started(store), None);
        let lost = (0..FLOOD).find(|&number| {
            warned = warned.or((chip.outputs().i80_ready == 0).then_some(number));
            write(&mut chip, number);
            has_fault(&chip)
        });
        let lost = lost.expect("the queue overflows");
        assert!(warned.is_some_and(|warned| warned + 16 <= lost), "{warned:?}, {lost}");

        // Straight on, into a queue that is still full.
        (lost + 1..lost + 100).for_each(|number| write(&mut chip, number));
        chip.command(0xA1);
        assert_eq!([(); 5].map(|()| chip.read()), [0x01, 0x57, 0x61, 0x01, 0xFF]);
        assert_eq!((chip.faults(), chip.faults()), (1, 1));

        chip.wait(Picoseconds::from_us(200));
        (0..WIDTH * HEIGHT).for_each(|number| write(&mut chip, number));
        let picture: Vec<_> = (0..WIDTH * HEIGHT).map(colour).collect();
        assert!(chip.frame().unwrap().pixels() == picture);
        assert!(has_fault(&chip));
        chip.command(0x01);
        assert_eq!((chip.faults(), has_fault(&chip)), (0, false));

        let report = chip.finish().unwrap().report;
        assert_eq!(failures(&report), ["data lost"]);
        // Eleven writes set the chip up, and each screen begins with a 2C.
        let write = u64::from(11 + lost + 1 + lost / (WIDTH * HEIGHT) + 1);
        let place = report.check("data lost").unwrap().place.clone().unwrap();
        assert!(
            [write - 1, write].iter().any(|it| place.contains(&format!("write {it},"))),
            "{place}"
        );
    }
}

/// Shows `i80_ready` always high, as it is to a driver that was written for the real chip.
struct ReadyUnwired(Verilated);

impl Engine for ReadyUnwired {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn ports(&self) -> &[Port] {
        self.0.ports()
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        self.0.step(inputs, outputs);
        outputs.i80_ready = 1;
    }
}

/// A microsecond after power-up, with the SDRAM's real pause of 200 µs ahead.
fn just_powered() -> LiveChip {
    let mut spec = outrun(two_banks());
    spec.start_up = StartUp::Real;
    spec.panel.power.supply_to_signals = Picoseconds::from_us(10);
    let engine = ReadyUnwired(Verilated::new(&Gateware::new(&spec).unwrap()).unwrap());
    let mut chip = LiveChip::on(Bench::new(&spec, Box::new(engine)), &spec).unwrap();
    chip.wait(Picoseconds::from_us(1));
    prepare(chip)
}

#[test]
fn what_is_sent_while_the_sdram_starts_is_kept() {
    let mut chip = just_powered();
    (0..200).for_each(|number| write(&mut chip, number));
    assert!(chip.now() < Picoseconds::from_us(20));
    chip.wait(Picoseconds::from_ms(1));
    let report = chip.finish().unwrap().report;
    assert_passes(&report);
    assert!(report.check("SDRAM power-up pause").is_some());
}

#[test]
fn more_than_the_queue_holds_while_the_sdram_starts_raises_the_fault() {
    let mut chip = just_powered();
    for number in 0..7_000 {
        write(&mut chip, number);
    }
    assert!(chip.now() < Picoseconds::from_us(200) && has_fault(&chip));
    chip.wait(Picoseconds::from_ms(1));
    assert_eq!(chip.faults() & 1, 1);
}
