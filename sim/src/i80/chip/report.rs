//! The checks at the end of a run.

use super::{LiveChip, clamping};
use crate::i80::WriteCycle;
use crate::ssd1963::commands::op;
use crate::{Check, Error, Outcome};

// Bits of F5, which `LiveChip::faults` describes.
const LATE_LINE: u32 = 2;
const EARLY_READ: u32 = 4;
const RUNT: u32 = 8;
const BAD_RAM: u32 = 16;

impl LiveChip {
    /// Runs on until a whole frame shows the final state, and gives every check and that frame.
    pub fn finish(mut self) -> Result<Outcome, Error> {
        self.settle();
        let mut checks = vec![self.data_lost()];
        checks.extend(self.early_reads.check());
        checks.extend(self.host.checks());
        let lost = "the gateware differs from the chip's model: if no write was lost and no read early, please report it";
        checks.extend(
            (self.host.reads() > 0).then(|| self.wrong_reads.check("wrong reads", "reads", lost)),
        );
        checks.push(match self.is_shown {
            true => self.wrong_pixels.check("wrong pixels", "pixels", lost),
            false => {
                Check::count("final picture", 1).advice("no whole frame showed the final state")
            }
        });
        let (writes, reads) = (self.host.writes, self.host.reads());
        let noise = self.model.noise_on_show();
        let mut outcome = self.host.bench.finish()?;
        outcome.report.warnings.extend(noise);
        outcome.report.checks.extend(checks);
        outcome.report.fact("bus_writes", writes);
        outcome.report.fact("bus_reads", reads);
        Ok(outcome)
    }

    fn data_lost(&mut self) -> Check {
        let cycle = self.host.write_cycle().period();
        let faults = if self.host.chip_pins().fault { self.ask_for_faults() } else { 0 };
        let advice = match (faults, self.streams) {
            (bits, _) if bits & BAD_RAM != 0 => {
                "the RAM failed its start-up test: check its times in its file, or try a slower \
                 --ram-clock"
                    .to_owned()
            }
            (LATE_LINE, true) => format!(
                "a streamed frame ran dry with a write every {cycle}: send whole frames, and faster \
                 (--write-cycle)"
            ),
            (0, _) => "the fault LED came on, and a reset has since cleared the cause: end the \
                       trace here to be told it"
                .to_owned(),
            (EARLY_READ, _) => {
                "a pixel was read before it had arrived: wait longer after 2E and 3E \
                       (--read-gap), or for i80_ready"
                    .to_owned()
            }
            (LATE_LINE, false) => {
                "a line was late: the raster leaves the store too little time".to_owned()
            }
            _ => format!(
                "a write was lost, this one or one just before: a write every {cycle} outruns the \
                 store, so slow down (--write-cycle) or wait for i80_ready"
            ),
        };
        self.host.faults.check("data lost", "faults", &advice)
    }

    pub(super) fn ask_for_faults(&mut self) -> u32 {
        let slow = WriteCycle::at_clock(WriteCycle::default().period(), self.spec.system_clock);
        let usual = self.host.write_cycle();
        self.host.set_write_cycle(slow);
        self.host.write(false, op::GET_FAULTS.into());
        let bits = self.host.read();
        self.host.set_write_cycle(usual);
        self.show_faults_in_window(bits as u8);
        bits & !(RUNT | clamping::CLAMPED)
    }
}
