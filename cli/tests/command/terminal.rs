//! What a person sees: the command on a real pseudo-terminal.

use std::process::Command;

use crate::controller::DRIVER;
use crate::desk::Desk;

/// Runs its arguments on a new terminal of 100 columns, and prints all that reached it.
const TERMINAL: &str = "
import fcntl, os, struct, subprocess, sys, termios
screen, terminal = os.openpty()
fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack('4H', 40, 100, 0, 0))
command = subprocess.Popen(sys.argv[1:], stdout=terminal, stderr=terminal)
os.close(terminal)
try:
    while text := os.read(screen, 4096):
        sys.stdout.buffer.write(text)
except OSError:
    pass
sys.exit(command.wait())
";
const ERASE_LINE: &str = "\r\x1b[2K";
const PLAIN: &[(&str, &str)] = &[("NO_COLOR", "1")];

#[track_caller]
pub fn sent_to_terminal(
    desk: &Desk,
    line: &str,
    variables: &[(&str, &str)],
    status: i32,
) -> String {
    let mut command = Command::new("python3");
    command.args(["-c", TERMINAL, env!("CARGO_BIN_EXE_dotclock")]).args(line.split_whitespace());
    for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "FORCE_COLOR", "CI"] {
        command.env_remove(variable);
    }
    command.env("TERM", "xterm").envs(variables.iter().copied());
    let output = command.current_dir(desk.path(".")).output().unwrap();
    let sent = String::from_utf8(output.stdout).unwrap().replace("\r\n", "\n");
    assert_eq!(output.status.code(), Some(status), "{sent}");
    sent
}

/// The lines that stay on the screen, other than notes.
fn left_on_screen(sent: &str) -> Vec<&str> {
    let lines = sent.lines().map(|line| line.rsplit(ERASE_LINE).next().unwrap());
    lines.filter(|line| !line.starts_with("note:")).collect()
}

#[test]
fn a_terminal_gets_the_verdict_first_and_the_table_only_if_asked() {
    let desk = Desk::new();
    desk.write("long.i80", DRIVER.replace("F800 F800", "F800 F800 F800"));
    let line = "sim small.toml --trace long.i80";
    let piped = desk.run(line).exits(0).stdout;
    let sent = sent_to_terminal(&desk, line, PLAIN, 0);
    let screen = left_on_screen(&sent);
    assert_eq!(screen[..2], ["read 01 57 61 01 FF", piped.lines().last().unwrap()]);
    assert!(screen.len() < 15 && piped.lines().count() > 40, "{sent}");
    assert!(screen.contains(&"Tightest margins:"), "{sent}");
    assert!(screen.iter().any(|line| line.starts_with("warning: long.i80, line 7")), "{sent}");

    let sent = sent_to_terminal(&desk, &format!("{line} --verbose"), PLAIN, 0);
    let mut screen = left_on_screen(&sent);
    screen.retain(|line| !line.starts_with("warning: long.i80"));
    assert_eq!(screen, piped.lines().collect::<Vec<_>>());
}

#[test]
fn a_failure_comes_straight_after_the_verdict() {
    let sent = sent_to_terminal(&Desk::new(), "sim small.toml --clock 11MHz", PLAIN, 1);
    let mut verdicts = left_on_screen(&sent).into_iter().filter(|line| line.starts_with("FAIL"));
    assert!(verdicts.next().unwrap().ends_with("measurements"), "{sent}");
    assert_eq!(verdicts.next(), Some("FAIL: DCLK frequency: 11 MHz, above the maximum of 10"));
}

#[test]
fn export_prints_its_check_only_if_asked() {
    let desk = Desk::new();
    let line = "export small.toml --design timing";
    assert!(!desk.run(line).exits(0).stdout.contains("H total"));
    desk.run(&format!("{line} --verbose")).exits(0).prints("H total 42");
    desk.run(&format!("{line} --verbose --skip-check")).says("--verbose has no effect");
    desk.run(&format!("{line} --verbose --json")).exits(2);
}

#[test]
fn the_bar_moves_and_leaves_nothing_behind() {
    let bars = |sent: &str| -> Vec<String> {
        sent.split('\r').filter(|text| text.contains("simulating")).map(str::to_owned).collect()
    };
    // The bar is drawn ten times a second, so a faster machine needs a longer run.
    let mut runs = [10, 40, 160, 640].into_iter().map(|frames| {
        sent_to_terminal(&Desk::new(), &format!("sim hda570c-g --frames {frames}"), PLAIN, 0)
    });
    let sent = runs.find(|sent| bars(sent).len() > 2).expect("a bar is drawn");
    assert_ne!(bars(&sent).first(), bars(&sent).last(), "{sent}");
    assert!(left_on_screen(&sent)[0].starts_with("PASS"), "{sent}");
}

#[test]
fn colour_is_left_out_for_no_color_and_for_a_dumb_terminal() {
    let desk = Desk::new();
    let has_colour = |sent: String| sent.replace(ERASE_LINE, "").contains('\x1b');
    for (line, status, coloured) in [
        ("sim small.toml", 0, "\x1b[1;32mPASS:\x1b[0m"),
        ("sim small.toml --clock 11MHz -v", 1, "  \x1b[1;31mFAIL\x1b[0m\n"),
        ("sim no-such-panel", 2, "\x1b[31merror:"),
        ("sim --no-such-option", 2, "\x1b[31merror:"),
    ] {
        let sent = sent_to_terminal(&desk, line, &[], status);
        assert!(sent.contains(coloured), "{sent:?}");
        // Left to itself, clap takes `CI` to mean that even a dumb terminal shows colour.
        for plain in [PLAIN, &[("TERM", "dumb")], &[("TERM", "dumb"), ("CI", "true")]] {
            assert!(!has_colour(sent_to_terminal(&desk, line, plain, status)), "{line} {plain:?}");
        }
    }
}
