//! Results to stdout; notes, warnings and errors to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock};

use indicatif::{ProgressBar, WeakProgressBar};
use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, miette};

// ANSI's codes.
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const CYAN: &str = "36";

/// The first failure to write a result.
static LOST_OUTPUT: OnceLock<io::Error> = OnceLock::new();

/// The progress bar that may be on the screen.
static BAR: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// Keeps what is printed from now on off the line of `bar`.
pub fn make_way_for(bar: &ProgressBar) {
    if let Ok(mut slot) = BAR.lock() {
        *slot = Some(bar.downgrade());
    }
}

fn above_the_bar<T>(write: impl FnOnce() -> T) -> T {
    match BAR.lock().ok().and_then(|slot| slot.as_ref()?.upgrade()) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Prints a result and flushes it, ending its line if it does not.
///
/// A reader that has gone away, as `head` does, changes neither the work nor the exit status.
pub fn print(result: impl Display) {
    let mut text = result.to_string();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let mut stdout = io::stdout().lock();
    if let Err(error) =
        above_the_bar(|| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        LOST_OUTPUT.get_or_init(|| error);
    }
}

/// Prints a report, with its verdicts in colour on a terminal.
pub fn report(text: impl Display) {
    const VERDICTS: [(&str, &str); 4] =
        [("PASS", GREEN), ("FAIL", RED), ("warning", YELLOW), ("undecided", YELLOW)];
    if !takes_colour(&io::stdout()) {
        return print(text);
    }
    let paint_line = |line: &str| {
        let painted = VERDICTS.iter().find_map(|(word, colour)| {
            // A paragraph starts with its verdict, and a row of the table ends with it.
            let paragraph = line.strip_prefix(word).and_then(|rest| rest.strip_prefix(':'));
            let row = line.strip_suffix(word).filter(|rest| rest.ends_with("  "));
            paragraph
                .map(|rest| paint(&format!("{word}:"), colour) + rest)
                .or(row.map(|rest| rest.to_owned() + &paint(word, colour)))
        });
        painted.unwrap_or_else(|| line.to_owned()) + "\n"
    };
    print(text.to_string().lines().map(paint_line).collect::<String>());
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
    labelled("note", CYAN, message);
}

/// Says what may be wrong, but fails nothing.
pub fn warning(message: impl Display) {
    labelled("warning", YELLOW, message);
}

/// Shows an error with its offending line and its remedy.
pub fn error(error: &dyn Diagnostic) {
    let mut theme = if takes_colour(&io::stderr()) {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    theme.characters.error = "error:".to_owned();
    // Unwrapped, so that paths and commands in it can be copied and searched for.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    match handler.render_report(&mut text, error) {
        Ok(()) => to_stderr(text.trim()),
        Err(_) => labelled("error", RED, error),
    }
}

fn labelled(label: &str, ansi_colour: &str, message: impl Display) {
    if takes_colour(&io::stderr()) {
        to_stderr(format_args!("{} {message}", paint(&format!("{label}:"), ansi_colour)));
    } else {
        to_stderr(format_args!("{label}: {message}"));
    }
}

fn paint(text: &str, ansi_colour: &str) -> String {
    format!("\x1b[1;{ansi_colour}m{text}\x1b[0m")
}

fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && !colour_is_refused()
}

/// Whether the user or the terminal has ruled colour out.
pub fn colour_is_refused() -> bool {
    std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

fn to_stderr(line: impl Display) {
    // If stderr is closed there is nowhere left to say so.
    let _ = above_the_bar(|| writeln!(io::stderr(), "{line}"));
}
