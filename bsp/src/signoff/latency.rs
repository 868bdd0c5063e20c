//! How many clock edges the controller takes to answer a read, found by asking it.

use dotclock::design::{Gateware, Spec, SpecError, StartUp};
use dotclock::pins::{Inputs, Outputs};

/// `read_ddb`, and the start of its answer (SSD1963 data sheet, 9.37).
const READ_ID: u32 = 0xA1;
const ID: [u32; 4] = [0x01, 0x57, 0x61, 0x01];

/// The half periods for which each level of a strobe is held: far longer than any answer takes.
const PATIENCE: u32 = 64;

/// Half periods of the system clock, from the last edge that misses a change of RD#, at the worse
/// of the two phases. [`PATIENCE`] or more if there is no right answer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadLatency {
    /// Until the bus is driven.
    pub drive: u32,
    /// Until the data is driven, and right.
    pub access: u32,
    /// Until the bus is let go.
    pub release: u32,
    /// From the end of a command or of a read, until the data of the next read is right.
    pub next: u32,
}

impl ReadLatency {
    pub fn of(spec: &Spec) -> Result<Self, SpecError> {
        let mut spec = spec.clone();
        spec.start_up = StartUp::Shortened;
        let mut host = Host { gateware: Gateware::new(&spec)?, pins: Inputs::idle() };
        host.start_up();
        host.command(READ_ID);
        let mut worst = Self::default();
        for byte in ID {
            // D/C# may change just before the strobe.
            (host.pins.i80_rd_n, host.pins.i80_dc) = (0, 1);
            let answer = host.watch();
            host.pins.i80_rd_n = 1;
            let release = edges_until(&host.watch(), |pins| pins.i80_d_drive == 0);
            let is_driven = |pins: &Outputs| pins.i80_d_drive & 1 == 1;
            let access = edges_until(&answer, |pins| is_driven(pins) && pins.i80_d == byte);
            worst = Self {
                drive: worst.drive.max(edges_until(&answer, is_driven)),
                access: worst.access.max(access),
                release: worst.release.max(release),
                next: 0,
            };
            host.pins.i80_dc = 0;
            host.watch();
            // The next read starts at the other phase.
            host.edge();
        }
        for _phase in 0..2 {
            host.strobe(READ_ID);
            for byte in ID {
                worst.next = worst.next.max(host.read_at_once(byte));
            }
            host.pins.i80_rd_n = 1;
            host.watch();
            host.edge();
        }
        Ok(worst)
    }
}

/// The number, from 1, of the edge from which `done` is lastingly true.
fn edges_until(watched: &[Outputs], done: impl Fn(&Outputs) -> bool) -> u32 {
    watched.iter().rposition(|pins| !done(pins)).map_or(1, |last| last as u32 + 2)
}

struct Host {
    gateware: Gateware,
    pins: Inputs,
}

impl Host {
    fn edge(&mut self) -> Outputs {
        self.pins.clk_sys ^= 1;
        self.pins.clk_pixel ^= self.pins.clk_sys;
        self.gateware.step(&self.pins)
    }

    /// The outputs after each of the next [`PATIENCE`] edges.
    fn watch(&mut self) -> Vec<Outputs> {
        (0..PATIENCE).map(|_| self.edge()).collect()
    }

    fn start_up(&mut self) {
        const MAX_EDGES: usize = 100_000;
        for _ in 0..MAX_EDGES {
            if self.edge().i80_ready == 1 {
                return;
            }
        }
    }

    /// Starts to write a command, and leaves WR# low.
    fn strobe(&mut self, opcode: u32) {
        (self.pins.i80_cs_n, self.pins.i80_dc, self.pins.i80_d) = (0, 0, opcode);
        self.pins.i80_wr_n = 0;
        self.watch();
    }

    fn command(&mut self, opcode: u32) {
        self.strobe(opcode);
        self.pins.i80_wr_n = 1;
        self.watch();
    }

    /// Ends the strobe that is low, starts a read a clock later, and counts until it gives `byte`.
    fn read_at_once(&mut self, byte: u32) -> u32 {
        (self.pins.i80_wr_n, self.pins.i80_rd_n) = (1, 1);
        let mut watched = vec![self.edge(), self.edge()];
        (self.pins.i80_rd_n, self.pins.i80_dc) = (0, 1);
        watched.extend(self.watch());
        edges_until(&watched, |pins| pins.i80_d_drive & 1 == 1 && pins.i80_d == byte)
    }
}
