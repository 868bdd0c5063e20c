//! The delays of an I/O cell, from Project IceStorm's `timings_hx8k.txt` (ISC licence).
//!
//! nextpnr times a design up to its I/O registers and no further. These figures go on to the pins.

/// IceStorm gives each delay at a fast, a typical and a slow corner.
pub(crate) const CORNERS: usize = 3;

/// A delay in picoseconds at each corner, for a rising and for a falling signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delay {
    rising: [f64; CORNERS],
    falling: [f64; CORNERS],
}

const fn delay(rising: [f64; CORNERS], falling: [f64; CORNERS]) -> Delay {
    Delay { rising, falling }
}

/// From the output register's clock to the pad's driver; the same for the enable's register.
pub(crate) const CLOCK_TO_OUT: Delay =
    delay([90.1958, 99.7381, 112.215], [112.745, 124.673, 140.269]);
/// Through the cell, for an enable that has no register there.
pub(crate) const UNREGISTERED_ENABLE: Delay =
    delay([140.931, 155.841, 175.336], [169.117, 187.009, 210.404]);
/// Through the pad's driver.
pub(crate) const PAD_OUT: Delay = delay([2291.5; 3], [2353.2; 3]);
/// The quickest that the driver turns on or off. Its slowest is [`PAD_OUT`].
pub(crate) const PAD_ENABLE: Delay = delay([1902.0; 3], [1990.0; 3]);
/// Through the pad's receiver.
pub(crate) const PAD_IN: Delay = delay([590.0; 3], [540.0; 3]);
/// The input register's setup time. Its hold time is given as 0.
pub(crate) const INPUT_SETUP: Delay =
    delay([1521.04, 1681.96, 1892.37], [1515.4, 1675.72, 1885.36]);

/// The longest way from a clock's source to a register.
const CLOCK_PATH: [(&str, Delay); 5] = [
    ("LocalMux", delay([264.95, 292.981, 329.632], [248.039, 274.28, 308.592])),
    ("IoInMux", delay([208.578, 230.644, 259.498], [174.754, 193.243, 217.417])),
    ("ICE_GB", delay([496.077, 548.56, 617.184], [450.979, 498.69, 561.077])),
    ("GlobalMux", delay([124.019, 137.14, 154.296], [62.0096, 68.5699, 77.148])),
    ("ClkMux", delay([248.039, 274.28, 308.592], [186.029, 205.71, 231.444])),
];

/// The earliest and the latest time of something, in picoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub early: f64,
    pub late: f64,
}

impl Window {
    /// The time that a signal takes through `path`, whether it rises or falls.
    pub fn through(path: &[Delay], corner: usize) -> Self {
        let rising: f64 = path.iter().map(|delay| delay.rising[corner]).sum();
        let falling: f64 = path.iter().map(|delay| delay.falling[corner]).sum();
        Self { early: rising.min(falling), late: rising.max(falling) }
    }

    pub fn after(self, time: f64) -> Self {
        Self { early: time + self.early, late: time + self.late }
    }

    pub fn before(self, time: f64) -> Self {
        Self { early: time - self.late, late: time - self.early }
    }
}

/// Scales one of nextpnr's delays, which are the slow corner's. All the fabric scales alike.
pub(crate) fn fabric_scale(corner: usize) -> f64 {
    let reference = CLOCK_PATH[0].1.rising;
    reference[corner] / reference[CORNERS - 1]
}

/// By how much half a clock period may be off, as falling edges travel faster than rising ones.
pub(crate) fn duty_distortion(corner: usize) -> f64 {
    let arrival = Window::through(&CLOCK_PATH.map(|(_, delay)| delay), corner);
    arrival.late - arrival.early
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_delay_is_in_icestorms_data() {
        let text = ["/usr/share/fpga-icestorm/chipdb", "/usr/local/share/icebox"]
            .iter()
            .find_map(|folder| std::fs::read_to_string(format!("{folder}/timings_hx8k.txt")).ok())
            .expect("IceStorm's timing data is installed");
        let states = |cell: &str, start: &str, figures: &[[f64; CORNERS]]| {
            let triples = figures.iter().map(|at| at.map(|time| time.to_string()).join(":"));
            let words: Vec<_> = start.split(' ').map(str::to_owned).chain(triples).collect();
            let lines = text.lines().skip_while(|line| *line != format!("CELL {cell}"));
            let mut lines = lines.take_while(|line| !line.is_empty());
            assert!(lines.any(|line| line.split_whitespace().eq(&words)), "{cell}: {words:?}");
        };
        let paths = [
            ("PRE_IO", "posedge:OUTPUTCLK PADOUT", CLOCK_TO_OUT),
            ("PRE_IO", "negedge:OUTPUTCLK PADOUT", CLOCK_TO_OUT),
            ("PRE_IO", "posedge:OUTPUTCLK PADOEN", CLOCK_TO_OUT),
            ("PRE_IO", "OUTPUTENABLE PADOEN", UNREGISTERED_ENABLE),
            ("IO_PAD", "DIN PACKAGEPIN", PAD_OUT),
            ("IO_PAD", "OE PACKAGEPIN", PAD_OUT),
            ("IO_PAD", "OE PACKAGEPIN", PAD_ENABLE),
            ("IO_PAD", "PACKAGEPIN DOUT", PAD_IN),
        ];
        let clock_path = CLOCK_PATH.map(|(cell, delay)| match cell {
            "ICE_GB" => (cell, "USERSIGNALTOGLOBALBUFFER GLOBALBUFFEROUTPUT", delay),
            _ => (cell, "I O", delay),
        });
        for (cell, ends, delay) in paths.into_iter().chain(clock_path) {
            states(cell, &format!("IOPATH {ends}"), &[delay.rising, delay.falling]);
        }
        for clock in ["posedge:INPUTCLK", "negedge:INPUTCLK"] {
            for (edge, setup) in [("posedge", INPUT_SETUP.rising), ("negedge", INPUT_SETUP.falling)]
            {
                states("PRE_IO", &format!("SETUP {edge}:PADIN {clock}"), &[setup]);
                states("PRE_IO", &format!("HOLD {edge}:PADIN {clock}"), &[[0.0; CORNERS]]);
            }
        }
    }
}
