//! The delays of an I/O cell, from Project IceStorm's `timings_*.txt` (ISC licence).
//!
//! nextpnr times a design up to its I/O registers and no further. These figures go on to the pins.

use crate::signoff::pads::{CORNERS, Window};

/// A delay in picoseconds at each corner, for a rising and for a falling signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delay {
    rising: [f64; CORNERS],
    falling: [f64; CORNERS],
}

const fn delay(rising: [f64; CORNERS], falling: [f64; CORNERS]) -> Delay {
    Delay { rising, falling }
}

/// Through the pad's driver. The pads are alike on every device.
pub(super) const PAD_OUT: Delay = delay([2291.5; 3], [2353.2; 3]);
/// The quickest that the driver turns on or off on any device. Its slowest is [`PAD_OUT`].
pub(super) const PAD_ENABLE: Delay = delay([1902.0; 3], [1990.0; 3]);
/// Through the pad's receiver.
pub(super) const PAD_IN: Delay = delay([590.0; 3], [540.0; 3]);

/// The delays that differ between devices.
#[derive(Debug, PartialEq)]
pub(crate) struct Delays {
    /// From the output register's clock to the pad's driver; the same for the enable's register.
    pub clock_to_out: Delay,
    /// The same from the falling edge, for a DDR output.
    pub falling_clock_to_out: Delay,
    /// Through the cell, for an enable that has no register there.
    pub unregistered_enable: Delay,
    /// The input register's setup time. Its hold time is taken as 0, and is never more.
    pub input_setup: Delay,
    /// The longest way from a clock's source to a register: LocalMux, IoInMux, ICE_GB, GlobalMux
    /// and ClkMux.
    clock_path: [Delay; 5],
}

pub(super) const HX8K: Delays = Delays {
    clock_to_out: delay([90.1958, 99.7381, 112.215], [112.745, 124.673, 140.269]),
    falling_clock_to_out: delay([90.1958, 99.7381, 112.215], [112.745, 124.673, 140.269]),
    unregistered_enable: delay([140.931, 155.841, 175.336], [169.117, 187.009, 210.404]),
    input_setup: delay([1521.04, 1681.96, 1892.37], [1515.4, 1675.72, 1885.36]),
    clock_path: [
        delay([264.95, 292.981, 329.632], [248.039, 274.28, 308.592]),
        delay([208.578, 230.644, 259.498], [174.754, 193.243, 217.417]),
        delay([496.077, 548.56, 617.184], [450.979, 498.69, 561.077]),
        delay([124.019, 137.14, 154.296], [62.0096, 68.5699, 77.148]),
        delay([248.039, 274.28, 308.592], [186.029, 205.71, 231.444]),
    ],
};

pub(super) const HX1K: Delays =
    Delays { input_setup: delay([1322.1, 1461.97, 1644.87], [1316.46, 1455.74, 1637.85]), ..HX8K };

pub(super) const LP8K: Delays = Delays {
    clock_to_out: delay([104.687, 136.0, 165.391], [130.859, 170.0, 206.738]),
    falling_clock_to_out: delay([104.687, 136.0, 165.391], [130.859, 170.0, 206.738]),
    unregistered_enable: delay([163.573, 212.5, 258.423], [196.288, 255.0, 310.108]),
    input_setup: delay([1765.41, 2293.47, 2789.11], [1758.87, 2284.97, 2778.77]),
    clock_path: [
        delay([307.518, 399.5, 485.835], [287.889, 374.0, 454.825]),
        delay([242.088, 314.5, 382.466], [202.831, 263.5, 320.445]),
        delay([575.778, 748.0, 909.649], [523.434, 680.0, 826.954]),
        delay([143.944, 187.0, 227.412], [71.9722, 93.5, 113.706]),
        delay([287.889, 374.0, 454.825], [215.917, 280.5, 341.118]),
    ],
};

pub(super) const LP1K: Delays =
    Delays { input_setup: delay([1534.51, 1993.5, 2424.32], [1527.97, 1985.0, 2413.98]), ..LP8K };

pub(super) const LP384: Delays =
    Delays { input_setup: delay([1969.42, 2558.5, 3111.41], [1962.88, 2550.0, 3101.08]), ..LP8K };

/// The iCE5LP's file has the same figures, where it has any.
pub(super) const UP5K: Delays = Delays {
    clock_to_out: delay([524.617, 917.247, 1413.19], [566.409, 990.317, 1525.77]),
    falling_clock_to_out: delay([492.658, 861.37, 1327.1], [569.851, 996.335, 1535.04]),
    unregistered_enable: delay([169.284, 295.978, 456.009], [198.292, 346.697, 534.152]),
    input_setup: delay([1552.81, 2714.95, 4182.89], [1546.86, 2704.55, 4166.86]),
    clock_path: [
        delay([408.09, 713.51, 1099.3], [285.171, 498.597, 768.183]),
        delay([245.837, 429.825, 662.227], [186.836, 326.667, 503.292]),
        delay([590.01, 1031.58, 1589.34], [295.005, 515.79, 794.672]),
        delay([93.4182, 163.334, 251.646], [103.252, 180.527, 278.135]),
        delay([329.422, 575.966, 887.384], [344.172, 601.755, 927.118]),
    ],
};

/// The time that a signal takes through `path`, whether it rises or falls.
pub(super) fn through(path: &[Delay], corner: usize) -> Window {
    let rising: f64 = path.iter().map(|delay| delay.rising[corner]).sum();
    let falling: f64 = path.iter().map(|delay| delay.falling[corner]).sum();
    Window { early: rising.min(falling), late: rising.max(falling) }
}

impl Delays {
    /// Scales one of nextpnr's delays, which are the slow corner's. All the fabric scales alike.
    pub fn fabric_scale(&self, corner: usize) -> f64 {
        let reference = self.clock_path[0].rising;
        reference[corner] / reference[CORNERS - 1]
    }

    /// By how much half a clock period may be off, as falling edges travel faster than rising ones.
    pub fn duty_distortion(&self, corner: usize) -> f64 {
        let arrival = through(&self.clock_path, corner);
        arrival.late - arrival.early
    }
}

/// A file of IceStorm's database.
#[cfg(test)]
pub(super) fn icestorm_file(name: &str) -> String {
    let program = which::which("icepack").expect("IceStorm is installed");
    let share = program.canonicalize().unwrap().with_file_name("../share");
    let read = |folder| std::fs::read_to_string(share.join(folder).join(name)).ok();
    ["fpga-icestorm/chipdb", "icebox"].into_iter().find_map(read).expect(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_stated(file: &str, cell: &str, start: &str, figures: &[[f64; CORNERS]]) {
        let text = icestorm_file(&format!("timings_{file}.txt"));
        let triples = figures.iter().map(|at| at.map(|time| time.to_string()).join(":"));
        let words: Vec<_> = start.split(' ').map(str::to_owned).chain(triples).collect();
        let lines = text.lines().skip_while(|line| *line != format!("CELL {cell}"));
        let mut lines = lines.take_while(|line| !line.is_empty());
        assert!(lines.any(|line| line.split_whitespace().eq(&words)), "{file}, {cell}: {words:?}");
    }

    #[test]
    fn every_delay_is_in_icestorms_data() {
        let files = [
            ("hx8k", HX8K),
            ("hx1k", HX1K),
            ("lp8k", LP8K),
            ("lp1k", LP1K),
            ("lp384", LP384),
            ("up5k", UP5K),
            ("u4k", UP5K),
        ];
        for (file, delays) in files {
            let [local, io_in, buffer, global, clock] = delays.clock_path;
            let mut paths = vec![
                ("PRE_IO", "posedge:OUTPUTCLK PADOUT", delays.clock_to_out),
                ("PRE_IO", "negedge:OUTPUTCLK PADOUT", delays.falling_clock_to_out),
                ("IO_PAD", "DIN PACKAGEPIN", PAD_OUT),
                ("IO_PAD", "OE PACKAGEPIN", PAD_OUT),
                ("IO_PAD", "PACKAGEPIN DOUT", PAD_IN),
                ("LocalMux", "I O", local),
                ("IoInMux", "I O", io_in),
                ("ICE_GB", "USERSIGNALTOGLOBALBUFFER GLOBALBUFFEROUTPUT", buffer),
                ("GlobalMux", "I O", global),
                ("ClkMux", "I O", clock),
            ];
            if file != "u4k" {
                paths.push(("PRE_IO", "posedge:OUTPUTCLK PADOEN", delays.clock_to_out));
                paths.push(("PRE_IO", "OUTPUTENABLE PADOEN", delays.unregistered_enable));
            }
            paths.extend((file == "hx8k").then_some(("IO_PAD", "OE PACKAGEPIN", PAD_ENABLE)));
            for (cell, ends, delay) in paths {
                assert_stated(
                    file,
                    cell,
                    &format!("IOPATH {ends}"),
                    &[delay.rising, delay.falling],
                );
            }
            let Delay { rising, falling } = delays.input_setup;
            for clock in ["posedge:INPUTCLK", "negedge:INPUTCLK"] {
                for (edge, setup) in [("posedge", rising), ("negedge", falling)] {
                    let ends = format!("{edge}:PADIN {clock}");
                    assert_stated(file, "PRE_IO", &format!("SETUP {ends}"), &[setup]);
                    // The LP384's is negative, so 0 is on the safe side.
                    let hold = if file == "lp384" {
                        [-785.152, -1020.0, -1240.43]
                    } else {
                        [0.0; CORNERS]
                    };
                    assert_stated(file, "PRE_IO", &format!("HOLD {ends}"), &[hold]);
                }
            }
        }
    }
}
