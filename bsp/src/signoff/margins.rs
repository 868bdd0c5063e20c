//! The pins' timing against the panel's, the bus's and the RAM's limits.
//!
//! Each figure is a span between two clock edges, which the design fixes, corrected by the delays
//! of the two pins concerned. All arithmetic is in picoseconds.

use dotclock::design::{Design, Spec, Store};
use dotclock::memory::{Sdram, Sram};
use dotclock::units::Picoseconds;
use dotclock_sim::report::Check;

use super::latency::ReadLatency;
use super::pads::{PadTimes, Pads};

/// What the controller promises of its bus, in nanoseconds.
const I80_SETUP: f64 = 7.0;
const I80_HOLD: f64 = 1.0;
const I80_ACCESS: f64 = 50.0;
const I80_RELEASE: f64 = 30.0;
/// The shortest time that the host leaves between a strobe and a read.
const I80_PAUSE: f64 = 30.0;

const SKEW_ADVICE: &str = "if the wiring is better matched than the allowance, lower --skew";

pub(super) struct Margins<'a> {
    pub pads: &'a Pads,
    pub spec: &'a Spec,
    /// By how much the board may delay one signal more than another, or a reply on its way back.
    pub skew: Picoseconds,
}

fn ns(time: Picoseconds) -> f64 {
    time.0 as f64 / 1e3
}

impl Margins<'_> {
    /// From `first` changing to `second` changing, `halves` half periods of a clock later.
    fn lead(&self, period: f64, halves: u32, first: &PadTimes, second: &PadTimes) -> f64 {
        self.span(period, halves, first) + second.out.early - first.out.late
    }

    /// So many half periods at their shortest, less the board's skew.
    fn span(&self, period: f64, halves: u32, pad: &PadTimes) -> f64 {
        f64::from(halves) * period / 2.0
            - f64::from(halves % 2) * pad.distortion
            - self.skew.0 as f64
    }

    fn system_period(&self) -> f64 {
        self.spec.system_clock.period().0 as f64
    }

    /// Every pin changes half a period away from DCLK's sampling edge.
    pub fn panel(&self) -> Vec<Check> {
        let period = self.spec.panel.timing.clock.period().0 as f64;
        let limits = self.spec.panel.limits_in(self.spec.mode);
        let groups: [(_, &[&str], _); 4] = [
            ("data", &["lcd_r", "lcd_g", "lcd_b"], limits.data),
            ("DE", &["lcd_de"], limits.de),
            ("HS", &["lcd_hs"], limits.hs),
            ("VS", &["lcd_vs"], limits.vs),
        ];
        let mut checks = Vec::new();
        for (group, ports, limit) in groups {
            let pins = self.pads.of(ports, &["lcd_dclk"]);
            let setup =
                pins.least(&format!("{group} setup"), &|pin, dclk| self.lead(period, 1, pin, dclk));
            let hold =
                pins.least(&format!("{group} hold"), &|pin, dclk| self.lead(period, 1, dclk, pin));
            for (check, least) in [(setup, limit.setup), (hold, limit.hold)] {
                let advice = format!("lower --clock or, {SKEW_ADVICE}");
                checks.extend(check.map(|check| check.min(least.map_or(0.0, ns)).advice(advice)));
            }
        }
        checks
    }

    /// What the host must give and may expect, at the FPGA's pins: no board skew is in these.
    ///
    /// All pins are sampled on both clock edges, and a write takes the last sample in which its
    /// strobe was low. That lies up to half a period before the strobe's end.
    pub fn bus(&self, latency: ReadLatency) -> Vec<Check> {
        let half = self.system_period() / 2.0;
        let halves = |count: u32, pad: &PadTimes| f64::from(count) * half + pad.distortion;
        let written = self.pads.of(&["i80_d", "i80_dc"], &["i80_wr_n", "i80_cs_n"]);
        let read = self.pads.of(&["i80_d"], &["i80_rd_n", "i80_cs_n"]);
        let setup = written.greatest("i80 setup", &|data, strobe| {
            halves(1, data) + strobe.sample.late - data.sample.early
        });
        let hold =
            written.greatest("i80 hold", &|data, strobe| data.sample.late - strobe.sample.early);
        let access = read.greatest("i80 access", &|data, strobe| {
            let driven = halves(latency.drive, data) + data.enable.late;
            let after_pause = halves(latency.next, data) - I80_PAUSE * 1e3;
            let right = halves(latency.access, data).max(after_pause) + data.out.late;
            driven.max(right) - strobe.sample.early
        });
        let release = read.greatest("i80 release", &|data, strobe| {
            halves(latency.release, data) - strobe.sample.early + data.enable.late
        });
        [(setup, I80_SETUP), (hold, I80_HOLD), (access, I80_ACCESS), (release, I80_RELEASE)]
            .into_iter()
            .filter_map(|(check, most)| {
                Some(check?.max(most).advice("the bus needs a faster system clock"))
            })
            .collect()
    }

    pub fn ram(&self) -> Vec<Check> {
        let figures = match self.spec.design {
            Design::Controller(controller) => match controller.store {
                Store::Sram(chip) => self.sram(&chip),
                Store::Sdram(chip) => self.sdram(&chip),
                Store::Stream => Vec::new(),
            },
            _ => Vec::new(),
        };
        let advice = format!("the board needs a faster RAM or, {SKEW_ADVICE}");
        figures
            .into_iter()
            .filter_map(|(check, least)| Some(check?.min(ns(least)).advice(&advice)))
            .collect()
    }

    /// An access takes two clocks. WE# is low for the middle one, read data is taken at the end,
    /// and two clocks pass between OE# rising and the data bus being driven.
    fn sram(&self, chip: &Sram) -> Vec<(Option<Check>, Picoseconds)> {
        const ADDRESS: &[&str] = &["ram_a", "ram_cs_n"];
        const DATA: &[&str] = &["ram_d"];
        const WRITE: &[&str] = &["ram_we_n"];
        const OUTPUT: &[&str] = &["ram_oe_n"];
        let (pads, period, zero) = (self.pads, self.system_period(), Picoseconds(0));
        let lead =
            |halves, first: &PadTimes, second: &PadTimes| self.lead(period, halves, first, second);
        let round_trip = |data: &PadTimes, out: &PadTimes| {
            self.span(period, 4, data) + data.sample.early - out.out.late
        };
        let read_hold = pads.of(DATA, ADDRESS).least("SRAM read hold", &|data, address| {
            address.out.early + chip.output_hold.0 as f64 - data.hold - self.skew.0 as f64
        });
        let write_pulse = pads
            .of(WRITE, WRITE)
            .least("SRAM write pulse", &|write, _| period + write.out.early - write.out.late);
        let address = pads.of(ADDRESS, WRITE);
        let data_setup = pads.of(DATA, WRITE).least("SRAM data setup", &|data, write| {
            lead(3, data, write) - (data.enable.late - data.out.late).max(0.0)
        });
        let write_hold =
            pads.of(&["ram_a", "ram_d"], WRITE).least("SRAM write hold", &|pin, write| {
                lead(1, write, pin) - (pin.out.early - pin.enable.early).max(0.0)
            });
        let turn_round = pads.of(DATA, OUTPUT).least("SRAM bus release", &|data, output| {
            self.span(period, 4, data) + data.enable.early - output.out.late
        });
        vec![
            (pads.of(DATA, ADDRESS).least("SRAM address access", &round_trip), chip.access),
            (pads.of(DATA, OUTPUT).least("SRAM OE# access", &round_trip), chip.output_enable),
            (read_hold, zero),
            (write_pulse, chip.write_pulse),
            (address.least("SRAM address setup", &|pin, write| lead(1, pin, write)), zero),
            (
                address.least("SRAM address to write end", &|pin, write| lead(3, pin, write)),
                chip.address_to_write_end,
            ),
            (data_setup, chip.data_setup),
            (write_hold, zero),
            (turn_round, chip.output_release),
        ]
    }

    /// The SDRAM's clock is the system clock inverted. Read data is taken one period after the
    /// edge that sends it.
    fn sdram(&self, chip: &Sdram) -> Vec<(Option<Check>, Picoseconds)> {
        const INPUTS: &[&str] = &[
            "ram_a",
            "ram_ba",
            "ram_d",
            "ram_dqm",
            "ram_cke",
            "ram_cs_n",
            "ram_ras_n",
            "ram_cas_n",
            "ram_we_n",
        ];
        let period = self.system_period();
        let inputs = self.pads.of(INPUTS, &["ram_clk"]);
        let data = self.pads.of(&["ram_d"], &["ram_clk"]);
        let setup = inputs.least("SDRAM setup", &|pin, clock| {
            self.lead(period, 1, pin, clock) - (pin.enable.late - pin.out.late).max(0.0)
        });
        let hold = inputs.least("SDRAM hold", &|pin, clock| {
            self.lead(period, 1, clock, pin) - (pin.out.early - pin.enable.early).max(0.0)
        });
        let access = data.least("SDRAM read access", &|data, clock| {
            self.span(period, 2, data) + data.sample.early - clock.out.late
        });
        let read_hold = data.least("SDRAM read hold", &|data, clock| {
            clock.out.early + chip.output_hold.0 as f64 - data.hold - self.skew.0 as f64
        });
        vec![
            (setup, chip.input_setup),
            (hold, chip.input_hold),
            (access, chip.access),
            (read_hold, Picoseconds(0)),
        ]
    }
}
