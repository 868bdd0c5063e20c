//! Results to stdout; notes, warnings and errors to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, miette};

/// The first failure to write a result.
static LOST_OUTPUT: OnceLock<io::Error> = OnceLock::new();

/// Prints a result and flushes it, ending its line if it does not.
///
/// A reader that has gone away, as `head` does, changes neither the work nor the exit status.
pub fn print(result: impl Display) {
    let mut text = result.to_string();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let mut stdout = io::stdout().lock();
    if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        LOST_OUTPUT.get_or_init(|| error);
    }
}

/// Prints the one object of `--json`.
pub fn json(value: &serde_json::Value) {
    print(format_args!("{value:#}"));
}

/// Fails if a result could not be written, as on a full disk.
pub fn finish() -> miette::Result<()> {
    LOST_OUTPUT.get().map_or(Ok(()), |error| Err(miette!("cannot write the output: {error}")))
}

/// Says what is being done, or was assumed.
pub fn note(message: impl Display) {
    labelled("note", "36", message);
}

/// Says what may be wrong, but fails nothing.
pub fn warning(message: impl Display) {
    labelled("warning", "33", message);
}

/// Shows an error with its offending line and its remedy.
pub fn error(error: &dyn Diagnostic) {
    let mut theme =
        if colour() { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    theme.characters.error = "error:".to_owned();
    // Unwrapped, so that paths and commands in it can be copied and searched for.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    match handler.render_report(&mut text, error) {
        Ok(()) => to_stderr(text.trim()),
        Err(_) => labelled("error", "31", error),
    }
}

fn labelled(label: &str, ansi_colour: &str, message: impl Display) {
    if colour() {
        to_stderr(format_args!("\x1b[1;{ansi_colour}m{label}:\x1b[0m {message}"));
    } else {
        to_stderr(format_args!("{label}: {message}"));
    }
}

fn colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn to_stderr(line: impl Display) {
    // If stderr is closed there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{line}");
}
