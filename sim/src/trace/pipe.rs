//! Lines from a pipe, read on another thread so that the caller can work while it waits.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use dotclock::input::{InputError, Lines};

const LINES_READ_AHEAD: usize = 64;

/// What came of waiting for a line.
pub(super) enum Arrival {
    Line(String),
    NotYet,
}

/// The name of the stream at `path`, and its lines, with a `NotYet` for each pause of `patience`.
pub(super) fn open(
    path: PathBuf,
    patience: Duration,
) -> Result<(String, impl Iterator<Item = Result<Arrival, InputError>>), InputError> {
    let (sender, receiver) = mpsc::sync_channel(LINES_READ_AHEAD);
    // The name, or the reason that the stream cannot be opened, goes ahead of the lines.
    std::thread::spawn(move || match Lines::open(path) {
        Ok(lines) => {
            let name = Ok(lines.name().to_owned());
            [name].into_iter().chain(lines).try_for_each(|line| sender.send(line))
        }
        Err(error) => sender.send(Err(error)),
    });
    let name = receiver.recv().map_err(|_| InputError::new("cannot read the trace"))??;
    let arrivals = std::iter::from_fn(move || match receiver.recv_timeout(patience) {
        Ok(line) => Some(line.map(Arrival::Line)),
        Err(RecvTimeoutError::Timeout) => Some(Ok(Arrival::NotYet)),
        Err(RecvTimeoutError::Disconnected) => None,
    });
    Ok((name, arrivals))
}
