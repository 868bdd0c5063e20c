//! Running a programmer, and stopping one that makes no progress.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(10);
/// Far more than any programmer prints. One that gets here is repeating itself.
const MAX_PRINTED_BYTES: usize = 16 << 20;

/// A program that has ended by itself.
pub(super) struct Finished {
    pub status: ExitStatus,
    /// Both of its outputs, in the order printed.
    pub printed: String,
}

/// Runs `command`, copying its outputs to standard error. If it prints nothing new for `timeout`,
/// it is killed and the result is `None`.
pub(super) fn run(mut command: Command, timeout: Duration) -> io::Result<Option<Finished>> {
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let mut child = command.spawn()?;
    // The command holds the pipe open too.
    drop(command);
    let finished = follow(&mut child, &read_in_background(reader), timeout);
    if !matches!(finished, Ok(Some(_))) {
        child.kill()?;
        child.wait()?;
        // It was stopped in the middle of a line.
        let _ = writeln!(io::stderr());
    }
    finished
}

fn read_in_background(mut reader: io::PipeReader) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = reader.read(&mut buffer)
            && sender.send(buffer[..count].to_vec()).is_ok()
        {}
    });
    receiver
}

fn follow(
    child: &mut Child,
    output: &Receiver<Vec<u8>>,
    timeout: Duration,
) -> io::Result<Option<Finished>> {
    let (mut printed, mut progress) = (Vec::new(), Progress::default());
    let mut last_progress = Instant::now();
    while last_progress.elapsed() < timeout && printed.len() < MAX_PRINTED_BYTES {
        match output.recv_timeout(POLL) {
            Ok(bytes) => {
                let _ = io::stderr().write_all(&bytes);
                if progress.is_shown_by(&bytes) {
                    last_progress = Instant::now();
                }
                printed.extend(bytes);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match child.try_wait()? {
                Some(status) => {
                    let printed = String::from_utf8_lossy(&printed).into_owned();
                    return Ok(Some(Finished { status, printed }));
                }
                None => thread::sleep(POLL),
            },
        }
    }
    Ok(None)
}

/// Progress is a line that has not been seen before. iceprogduino prints a dot for each retry, so
/// dots do not count.
#[derive(Default)]
struct Progress {
    seen: HashSet<Vec<u8>>,
    line: Vec<u8>,
}

impl Progress {
    fn is_shown_by(&mut self, bytes: &[u8]) -> bool {
        let mut is_new = false;
        for &byte in bytes {
            match byte {
                b'\r' | b'\n' => is_new |= self.seen.insert(std::mem::take(&mut self.line)),
                b'.' => {}
                _ => self.line.push(byte),
            }
        }
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_page_is_progress_and_a_retry_is_not() {
        let mut progress = Progress::default();
        let printed = ["prog 0x00", "....", "\rprog 0x01.", "\rprog 0x01..", "\rprog 0x02", "\n"];
        let shown = printed.map(|text| progress.is_shown_by(text.as_bytes()));
        assert_eq!(shown, [false, false, true, true, false, true]);
    }
}
