//! The search for the shortest safe gap between 2E or 3E and the first read.
//!
//! A host that never looks at `i80_ready` draws and reads back by turns, at random points of the
//! frame. Each early read lengthens its gap a little, until many rounds running have had none. The
//! gap that one early read needed would be too much, since reads that follow closely take the time
//! of the panel's row, and so delay each other. On a store that takes longer over a pixel than the
//! chip's read cycle, an early read that is not the first after its command lengthens that cycle.

use dotclock::design::{BusWidth, Spec};
use dotclock::panel::Timing;
use dotclock::units::Picoseconds;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::windows::{Pen, Window, lines};
use crate::i80::{LiveChip, ReadCycle, nanoseconds};
use crate::ssd1963::commands::op;
use crate::{Error, Report};

/// The report's fact for a read cycle that is longer than the chip's.
pub(super) const READ_CYCLE: &str = "read_cycle_ns";
/// The report's fact for the gap of [`Gap::InANewWindow`].
pub(super) const NEW_WINDOW_GAP: &str = "new_window_gap_ns";

const STEP: Picoseconds = Picoseconds::from_ns(10);
/// Below this a time grows by one step, and above it by a sixteenth.
const FINE: Picoseconds = Picoseconds::from_ns(300);
/// The rounds running that must have no early read.
const ROUNDS: u32 = 500;
/// A gap after which a slow store has caught up with the writes.
const AMPLE: Picoseconds = Picoseconds::from_us(10);
/// A gap that is still growing here has no bound worth stating.
const LONGEST: Picoseconds = Picoseconds::from_us(200);

/// Which of the host's two gaps a read has.
#[derive(Clone, Copy)]
enum Gap {
    Usual,
    /// After a 3E with no 2E since the window changed, for which nothing can have been fetched ahead.
    InANewWindow,
}

pub(super) fn shortest(
    chip: LiveChip,
    prepare: impl Fn(&mut LiveChip) -> Result<(), Error>,
    spec: &Spec,
    bus: BusWidth,
    worst: Window,
) -> Result<Option<(Picoseconds, Report)>, Error> {
    let (random, pen) = (StdRng::seed_from_u64(1), Pen::new(bus));
    let chips_cycle = ReadCycle::at_clock(spec.system_clock);
    let mut search = Search {
        chip,
        prepare,
        host: Host { timing: spec.panel.timing, bus, worst, random, pen },
        is_slow: spec.safe_write_cycle() > chips_cycle.low + chips_cycle.high,
        cycle: chips_cycle,
        gaps: [Picoseconds(0); 2],
    };
    // Too short a gap can also make a later read early, so the cycle is found first, with an ample one.
    if search.is_slow {
        if !search.settles(ROUNDS / 2, AMPLE)? {
            return Ok(None);
        }
        // A store that only just keeps up would never recover from a wait.
        if search.cycle != chips_cycle {
            let margin = (search.cycle.low + search.cycle.high).0 / 4;
            search.cycle.high = search.cycle.high + Picoseconds(margin.next_multiple_of(STEP.0));
        }
    }
    if !search.settles(ROUNDS, Picoseconds(0))? {
        return Ok(None);
    }

    let Search { chip, cycle, gaps: [usual, in_a_new_window], .. } = search;
    let mut report = chip.finish()?.report;
    if cycle != ReadCycle::default() {
        report.fact(READ_CYCLE, nanoseconds(cycle.low + cycle.high));
    }
    report.fact(NEW_WINDOW_GAP, nanoseconds(in_a_new_window.max(usual)));
    Ok(Some((usual, report)))
}

struct Search<Prepare> {
    chip: LiveChip,
    prepare: Prepare,
    host: Host,
    /// The store takes longer over a pixel than the chip's read cycle.
    is_slow: bool,
    cycle: ReadCycle,
    gaps: [Picoseconds; 2],
}

impl<Prepare: Fn(&mut LiveChip) -> Result<(), Error>> Search<Prepare> {
    /// Lengthens the times until `rounds` running have no early read, or gives up at [`LONGEST`].
    /// The host leaves no less than `least_gap`.
    fn settles(&mut self, rounds: u32, least_gap: Picoseconds) -> Result<bool, Error> {
        let mut clean_rounds = 0;
        while clean_rounds < rounds {
            self.chip.set_read_cycle(self.cycle);
            let tried = self.gaps.map(|gap| gap.max(least_gap));
            let Err(which) = self.host.draw_and_read(&mut self.chip, tried) else {
                clean_rounds += 1;
                continue;
            };
            let (gap, tried) = (&mut self.gaps[which as usize], tried[which as usize]);
            match self.is_slow && tried >= AMPLE && self.chip.has_outrun_the_store() {
                true => self.cycle.high = lengthened(self.cycle.high),
                false => *gap = lengthened(tried),
            }
            if self.cycle.high.max(*gap) > LONGEST {
                return Ok(false);
            }
            // The report is to be of the rounds with the final gap alone.
            self.chip.reset();
            self.chip.wait(Picoseconds::from_us(1));
            self.chip.forget_failed_reads();
            (self.prepare)(&mut self.chip)?;
            clean_rounds = 0;
        }
        Ok(true)
    }
}

fn lengthened(time: Picoseconds) -> Picoseconds {
    let growth = if time < FINE { 0 } else { time.0 / 16 };
    Picoseconds((time.0 + growth + 1).next_multiple_of(STEP.0))
}

struct Host {
    timing: Timing,
    bus: BusWidth,
    worst: Window,
    random: StdRng,
    pen: Pen,
}

impl Host {
    /// One round. It ends at the first early read, and tells which gap that had.
    fn draw_and_read(&mut self, chip: &mut LiveChip, gaps: [Picoseconds; 2]) -> Result<(), Gap> {
        let (timing, random) = (&self.timing, &mut self.random);
        let (width, height) = (random.gen_range(1..=70), random.gen_range(1..=70));
        let window = match random.gen_range(0..3) {
            0 => self.worst,
            1 => Window::screen(timing, random.r#gen()),
            _ => Window::misaligned(timing, width, height, random.r#gen()),
        };
        let most_lines = if random.gen_ratio(1, 16) { 20 } else { 1 };
        let end = chip.now() + Picoseconds(random.gen_range(0..lines(timing, most_lines).0));
        self.pen.fill(chip, window, |chip| chip.now() < end);

        // One pixel, a run that empties the prefetch several times, or single pixels without a pause.
        let &(commands, pixels) =
            [(1, 1), (1, 100), (3, 40), (30, 1)].choose(random).expect("it has four");
        let way = random.gen_range(0..5);
        for number in 0..commands {
            match (way, number) {
                (0, _) | (1, 0) => chip.command(op::READ_START),
                (1, _) => {
                    chip.command(
                        *[op::WRITE_START, op::WRITE_CONTINUE].choose(random).expect("two"),
                    );
                    (0..random.gen_range(0..=2 * pixels)).for_each(|_| self.pen.write_pixel(chip));
                    chip.command(op::READ_CONTINUE);
                }
                (2, _) => chip.command(op::READ_CONTINUE),
                (3, _) => window.bottom().open(chip, op::READ_START),
                _ => Window::anywhere(timing, random).open(chip, op::READ_START),
            }
            let gap = if (way, number) == (2, 0) { Gap::InANewWindow } else { Gap::Usual };
            chip.set_read_gap(gaps[gap as usize]);
            (0..pixels * self.bus.writes_per_pixel()).for_each(|_| _ = chip.read());
            if chip.has_read_early() {
                return Err(gap);
            }
        }
        Ok(())
    }
}
