//! No test here can reach a real programmer: `PATH` holds only the stand-ins, or `ICEPROG` names one.
//!
//! What the stand-ins print is from each programmer's source. IceStorm's `icepack` makes the files.

use std::process::Command;

use crate::desk::{Desk, Run};

const ICEPROG_WORKED: &str = "cdone: high\nreset..\ncdone: low\nVERIFY OK\ncdone: high\nBye.\n";
const LOADER_WORKED: &str = "Verifying write (May take time)\nDone\nWait for CDONE DONE\n";

/// Packs a design of nothing for `die`, with a comment before it.
pub fn pack(desk: &Desk, die: &str, name: &str) {
    let design = format!(r".comment x\nby a test\n.device {die}\n.io_tile 1 0\n");
    desk.shell(&format!("printf '{design}' | icepack > {name}"));
}

/// Each stand-in notes its call, prints `$PRINTS`, and exits with `$STATUS`.
fn desk_with(programmers: &[&str]) -> Desk {
    let desk = Desk::new();
    pack(&desk, "8k", "-my.bin");
    for name in programmers {
        let script = format!("echo \"{name} $*\" >> calls; printf %s \"$PRINTS\"; exit $STATUS");
        desk.stand_in(name, &script);
    }
    desk
}

fn flash(desk: &Desk, arguments: &str, prints: &str) -> Run {
    let line = format!("flash --bitstream=-my.bin {arguments}");
    desk.run_with(&line, &[("PATH", "bin"), ("PRINTS", prints)])
}

#[test]
fn flash_checks_builds_and_programs_and_the_bitstream_is_then_tied_to_its_board() {
    let desk = desk_with(&["iceprog"]);
    let run = |line: &str| {
        let line = format!("flash --programmer iceprog {line}");
        desk.run_with(&line, &[("ICEPROG", "bin/iceprog"), ("PRINTS", ICEPROG_WORKED)])
    };
    let build = "small.txt --design timing --board alchitry-cu -o out";
    let done = run(build).exits(0).prints("programmed alchitry-cu").says("VERIFY OK");
    assert!(!done.stdout.contains("VERIFY") && !done.stderr.contains("nothing tells"));
    assert_eq!(desk.read("calls"), "iceprog out/dotclock_timing.bin\n");
    desk.shell(
        "grep -q $(sha256sum < out/dotclock_timing.bin | cut -c -64) out/*.json && rm calls",
    );

    // A failed build for another board leaves the bitstream, and must not claim it.
    run("small.txt --design timing --board alchitry-cu-v2 -o out --skew 30ns").exits(1);
    desk.shell("cp out/dotclock_timing.bin out/renamed.bin && cp out/renamed.bin alone.bin");
    for name in ["dotclock_timing", "renamed"] {
        let line = format!("--board alchitry-cu-v2 --bitstream out/{name}.bin");
        run(&line).exits(2).says("was built for alchitry-cu, not alchitry-cu-v2").says("--force");
    }
    let dry = run("--board alchitry-cu --bitstream out/renamed.bin --dry-run").exits(0);
    assert_eq!((dry.stdout.as_str(), dry.stderr.as_str()), ("iceprog out/renamed.bin\n", ""));
    assert!(!desk.path("calls").exists(), "a bitstream was programmed");

    run("--board alchitry-cu-v2 --bitstream out/renamed.bin --force").exits(0).says("wrong pins");
    run("--board alchitry-cu-v2 --bitstream alone.bin").exits(0).says("nothing tells");
    // The report does not speak for another file that has taken the name.
    desk.shell("cp ./-my.bin out/dotclock_timing.bin");
    run("--board alchitry-cu --bitstream out/dotclock_timing.bin").exits(0).says("nothing tells");
}

#[test]
fn each_programmer_gets_its_own_arguments() {
    let desk = desk_with(&["openFPGALoader", "iceprogduino"]);
    flash(&desk, "mi0560ft --board alchitry-cu", LOADER_WORKED)
        .exits(0)
        .says("PANEL has no effect");
    flash(&desk, "--board olimex-hx8k-evb --programmer iceprogduino --port port", "Bye.\n")
        .exits(0);
    let calls = "openFPGALoader -b ice40_generic --verify -f ./-my.bin\n\
                 iceprogduino -Iport ./-my.bin\n";
    assert_eq!(desk.read("calls"), calls);
}

#[test]
fn a_programmer_that_exits_with_0_is_judged_by_what_it_printed() {
    let verifying = "Verifying write (May take time)\n";
    let loader = |rest: &str| format!("{verifying}{rest}");
    let state = |status| format!("DFU state(2) = dfuIDLE, status({status}) = ...\n");
    let dfu = |status| format!("{}Download done.\n{}Done!\n", state(0), state(status));
    let cases = [
        ("iceprog", ICEPROG_WORKED.to_owned(), None),
        ("iceprog", ICEPROG_WORKED.replace("high\nBye", "low\nBye"), Some("CDONE stayed low")),
        ("iceprog", ICEPROG_WORKED.replace("VERIFY OK", ""), Some("that it had verified")),
        ("iceprog", String::new(), Some("that it had verified")),
        // openFPGALoader's words for CDONE changed in 2025.
        ("openFPGALoader", LOADER_WORKED.to_owned(), None),
        ("openFPGALoader", loader("Done\nReset and Wait for CDONE:\nDone\n"), None),
        ("openFPGALoader", loader("Done\nWait for CDONE FAIL\n"), Some("CDONE stayed low")),
        ("openFPGALoader", loader("Done\nReset and Wait for CDONE:\nFail\n"), Some("stayed low")),
        (
            "openFPGALoader",
            loader("Verification failed at 9\nWait for CDONE DONE"),
            Some("differs"),
        ),
        ("openFPGALoader", loader("Failed to read flash\nWait for CDONE DONE"), Some("verified")),
        ("openFPGALoader", loader("Done\n"), Some("whether the FPGA started")),
        ("openFPGALoader", "Parse file FAIL\n".to_owned(), Some("that it had verified")),
        ("iceprogduino", "programming..\n".to_owned(), Some("that it had verified")),
        ("tinyprog", "    Programming at addr 028000\n    Success!\n".to_owned(), None),
        ("tinyprog", "    No active bootloaders found.\n".to_owned(), Some("that it had verified")),
        ("dfu-util", dfu(0), None),
        ("dfu-util", dfu(10), Some("CDONE stayed low")),
        ("dfu-util", dfu(0).replace("Download done.", ""), Some("whether the FPGA started")),
    ];
    let desk = desk_with(&["iceprog", "openFPGALoader", "iceprogduino", "tinyprog", "dfu-util"]);
    for (programmer, prints, fault) in cases {
        let arguments = format!("--board olimex-hx8k-evb --programmer {programmer} --port port");
        let run = flash(&desk, &arguments, &prints);
        match fault {
            None => _ = run.exits(0).prints("programmed"),
            Some(fault) => assert_eq!(run.exits(2).says(fault).stdout, ""),
        }
    }
}

#[test]
fn what_icesprog_has_written_is_read_back() {
    let desk = Desk::new();
    pack(&desk, "5k", "my.bin");
    // It says `done` even if the board has taken nothing.
    let script = r#"case $1 in -w) $WRITE "$2" flash;; -r) head -c "$3" flash > "$4";; esac"#;
    desk.stand_in("icesprog", &format!("{script}; echo done"));
    desk.write("flash", vec![0xFF; 1 << 20]);
    let run = |write| {
        let environment = [("ICESPROG", "bin/icesprog"), ("WRITE", write)];
        desk.run_with("flash --board icesugar --bitstream my.bin", &environment)
    };
    run("true").exits(2).says("differs from the file");
    run("cp").exits(0).prints("programmed icesugar");
}

#[test]
fn a_programmer_that_only_retries_is_stopped() {
    let desk = desk_with(&[]);
    desk.stand_in("duino", r"printf '\rprog 0x000000'; while :; do printf .; sleep 0.1; done");
    let line = "flash --bitstream=-my.bin --board olimex-hx8k-evb --programmer iceprogduino \
                --port port --timeout 500ms";
    let run = desk.run_with(line, &[("ICEPROGDUINO", "bin/duino")]).exits(2);
    run.says("no progress for 500ms").says("check that port is the Arduino");
}

#[test]
fn a_file_that_is_damaged_or_for_another_die_is_never_programmed() {
    let desk = desk_with(&["iceprog"]);
    let whole = desk.bytes("-my.bin");
    let flipped = |at: usize| [&whole[..at], &[whole[at] ^ 0x10], &whole[at + 1..]].concat();
    pack(&desk, "1k", "1k.bin");
    pack(&desk, "5k", "5k.bin");
    desk.shell("icemulti -o multi.bin ./-my.bin 1k.bin");
    for (bytes, fault) in [
        (whole[..1000].to_vec(), "cut short, and ends after 1000 bytes"),
        // Without the wake-up command.
        (whole[..whole.len() - 3].to_vec(), "cut short"),
        (flipped(5000), "CRC is wrong"),
        (flipped(whole.len() - 100), "CRC is wrong"),
        (b"\xFF\x00\x00\xFF\x7E\xAA\x99\x7E\x01\x06".to_vec(), "the whole of any iCE40"),
        (desk.bytes("1k.bin"), "is for the 1k die, and alchitry-cu has the 8k"),
        (desk.bytes("5k.bin"), "is for the 5k die"),
        (desk.bytes("multi.bin"), "is for the 1k die"),
        (desk.bytes("small.txt"), "not an iCE40 bitstream"),
        (Vec::new(), "not an iCE40 bitstream"),
    ] {
        desk.write("-my.bin", bytes);
        flash(&desk, "--board alchitry-cu --force", ICEPROG_WORKED).exits(2).says(fault);
    }
    assert!(!desk.path("calls").exists());

    // Padded to the size of a flash, it is still whole.
    desk.write("-my.bin", [whole, vec![0xFF; 1 << 20]].concat());
    flash(&desk, "--board alchitry-cu", ICEPROG_WORKED).exits(0);
}

/// Runs its arguments with `--port` on a new terminal, and keeps what arrives in `received`.
const SERIAL_BOARD: &str = "
import os, select, subprocess, sys
board, port = os.openpty()
command = subprocess.Popen(sys.argv[1:] + ['--port', os.ttyname(port)])
with open('received', 'wb') as received:
    while (ready := select.select([board], [], [], 0.2)[0]) or command.poll() is None:
        received.write(os.read(board, 4096) if ready else b'')
sys.exit(command.returncode)
";

#[test]
fn the_blackice_gets_every_byte_as_it_is_with_the_sync_word_at_byte_4() {
    let desk = Desk::new();
    // Block RAM full of line feeds, which a terminal that is not raw sends as two bytes.
    let rows = format!("{}\n", "0a".repeat(32)).repeat(16);
    desk.write("design.asc", format!(".device 8k\n.ram_data 8 1\n{rows}"));
    desk.shell("(echo .comment; cat design.asc) | icepack > plain.bin");
    desk.shell("(printf '.comment\\nby a test\\n'; cat design.asc) | icepack > commented.bin");
    let plain = desk.bytes("plain.bin");
    assert!(plain.len() == 135_100 && plain[4..8] == [0x7E, 0xAA, 0x99, 0x7E]);
    assert!(plain.contains(&b'\n') && desk.bytes("commented.bin").len() > plain.len());

    for name in ["plain.bin", "commented.bin"] {
        let mut board = Command::new("python3");
        board.args(["-c", SERIAL_BOARD, env!("CARGO_BIN_EXE_dotclock"), "flash", "--bitstream"]);
        board.args([name, "--board", "blackice-mx"]).current_dir(desk.path("."));
        Run::of(board, "").exits(0).prints("does not report the result");
        assert!(desk.bytes("received") == plain, "{name}");
    }

    let before = desk.read("small.txt");
    let run = desk.run("flash --bitstream plain.bin --board blackice-mx --port small.txt");
    run.exits(2).says("not a serial port");
    assert_eq!(desk.read("small.txt"), before);
}

#[test]
fn a_missing_or_failing_programmer_and_a_missing_file_are_errors() {
    let desk = desk_with(&[]);
    flash(&desk, "--board alchitry-cu", "").exits(2).says("cannot find iceprog").says("CAD Suite");
    flash(&desk, "--board alchitry-cu --dry-run", "").exits(0).prints("iceprog ./-my.bin");

    let desk = desk_with(&["iceprog"]);
    let run = |line, status| desk.run_with(line, &[("PATH", "bin"), ("STATUS", status)]);
    run("flash --board alchitry-cu --bitstream none.bin", "0")
        .exits(2)
        .says("cannot read none.bin");
    run("flash --board alchitry-cu", "0").exits(2).says("PANEL");
    run("flash --board alchitry-cu ./-my.bin", "0").exits(2).says("write --bitstream ./-my.bin");
    assert!(!desk.path("calls").exists());
    run("flash --board alchitry-cu --bitstream=-my.bin", "1").exits(2).says("iceprog failed");
}
