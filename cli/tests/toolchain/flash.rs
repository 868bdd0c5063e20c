//! No test here can reach a real programmer: `PATH` holds only the stand-ins, or `ICEPROG` names one.

use std::fs;

use crate::{Desk, Run};

const BITSTREAM: &[u8] = b"\xFF\x00\x00\xFF\x7E\xAA\x99\x7E and the rest";

fn desk_with(programmers: &[&str]) -> Desk {
    let desk = Desk::new();
    fs::write(desk.path("-my.bin"), BITSTREAM).unwrap();
    for name in programmers {
        desk.stand_in(name, &format!("echo \"{name} $*\" >> calls; echo chatter; exit $STATUS"));
    }
    desk
}

fn flash(desk: &Desk, arguments: &str) -> Run {
    desk.run_with(&format!("flash --bitstream=-my.bin {arguments}"), &[("PATH", "bin")])
}

#[test]
fn flash_checks_builds_and_programs() {
    let desk = desk_with(&["iceprog"]);
    let line = "flash small.txt --design timing --board alchitry-cu --programmer iceprog";
    let stand_in = [("ICEPROG", "bin/iceprog")];
    let command = "iceprog dotclock-build/dotclock_timing.bin\n";
    desk.run_with(&format!("{line} --dry-run"), &stand_in).exits(0).prints(command);
    assert!(!desk.path("calls").exists());
    desk.run_with(&format!("{line} --skew 30ns"), &stand_in).exits(1);
    assert!(!desk.path("calls").exists(), "an earlier bitstream was programmed");

    let run =
        desk.run_with(line, &stand_in).exits(0).prints("programmed alchitry-cu").says("chatter");
    assert!(!run.stdout.contains("chatter"));
    assert_eq!(desk.read("calls"), command);
}

#[test]
fn each_programmer_gets_its_own_arguments() {
    let desk = desk_with(&["openFPGALoader", "iceprogduino", "stty"]);
    fs::write(desk.path("port"), "").unwrap();
    flash(&desk, "mi0560ft --board alchitry-cu").exits(0);
    flash(&desk, "--board olimex-hx8k-evb --programmer iceprogduino --port port").exits(0);
    flash(&desk, "--board blackice-mx --port port --dry-run")
        .exits(0)
        .prints("&& cat ./-my.bin > port");
    assert_eq!(desk.read("port"), "");
    flash(&desk, "--board blackice-mx --port port").exits(0);
    let device = if cfg!(target_os = "linux") { "-F" } else { "-f" };
    let calls = "openFPGALoader -b ice40_generic -f ./-my.bin\niceprogduino -Iport ./-my.bin\n";
    assert_eq!(desk.read("calls"), format!("{calls}stty {device} port raw -echo\n"));
    assert_eq!(fs::read(desk.path("port")).unwrap(), BITSTREAM);
}

#[test]
fn a_missing_or_failing_programmer_and_a_wrong_file_are_errors() {
    let desk = desk_with(&[]);
    flash(&desk, "--board alchitry-cu").exits(2).says("cannot find iceprog").says("fpga-icestorm");
    flash(&desk, "--board alchitry-cu --dry-run").exits(0).prints("iceprog ./-my.bin");

    let desk = desk_with(&["iceprog"]);
    let run = |line, status| desk.run_with(line, &[("PATH", "bin"), ("STATUS", status)]);
    run("flash --board alchitry-cu --bitstream small.txt", "0")
        .exits(2)
        .says("not an iCE40 bitstream");
    run("flash --board alchitry-cu --bitstream none.bin", "0")
        .exits(2)
        .says("cannot read none.bin");
    run("flash --board alchitry-cu", "0").exits(2).says("PANEL");
    assert!(!desk.path("calls").exists());
    run("flash --board alchitry-cu --bitstream=-my.bin", "1").exits(2).says("iceprog failed");
}
