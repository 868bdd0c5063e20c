//! The families of the iCE40, a folder each, with every device that nextpnr knows.
//!
//! The dies and the delays are from Project IceStorm's database (ISC licence), and tests compare
//! them with it.

mod hx;
mod lp;
mod ultra;

use super::device::Device;

const FAMILIES: [&[Device]; 3] = [hx::DEVICES, lp::DEVICES, ultra::DEVICES];

pub(crate) fn devices() -> impl Iterator<Item = &'static Device> + Clone {
    FAMILIES.into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use super::devices;
    use crate::ice40::delays::{Delay, PAD_ENABLE, PAD_IN, PAD_OUT, icestorm_file};
    use crate::signoff::pads::CORNERS;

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
        for delays in devices().map(|device| device.delays) {
            let file = delays.file;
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
