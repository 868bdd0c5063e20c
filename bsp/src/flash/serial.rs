//! Sending a bitstream to the firmware of a myStorm board, through its USB serial port.
//!
//! The firmware (IceCore, `firmware/myStorm/FPGA.cpp`) looks for the sync word at byte 4 of a
//! packet, and then counts bytes up to the full length. It sends no answer.

use std::io;
use std::path::Path;
use std::time::Duration;

use crate::bitstream::Bitstream;

/// An empty comment, which puts the sync word at byte 4.
const HEADER: [u8; 4] = [0xFF, 0x00, 0x00, 0xFF];
/// The length that the firmware waits for, with the header.
const FULL_BYTES: usize = 135_100;

/// The bytes to send, or `None` if the firmware cannot take this file.
pub(super) fn payload(bitstream: &Bitstream) -> Option<Vec<u8>> {
    let [image] = &bitstream.images[..] else { return None };
    let mut payload = [&HEADER, &bitstream.bytes[image.bytes.clone()]].concat();
    (payload.len() <= FULL_BYTES).then(|| {
        payload.resize(FULL_BYTES, 0);
        payload
    })
}

/// Writes `bytes` to the terminal `port`. Fails with `TimedOut` if it takes none for `timeout`.
///
/// Raw mode is set on the handle that is written to, as macOS and the BSDs reset a port when it is
/// closed, and would then send each 0x0A as two bytes.
#[cfg(unix)]
pub(super) fn send(port: &Path, mut bytes: &[u8], timeout: Duration) -> io::Result<()> {
    use std::io::{IsTerminal, Write};
    use std::sync::mpsc;
    use std::thread;
    use std::time::Instant;

    use rustix::fs::{Mode, OFlags};
    use rustix::termios::{self, ControlModes, OptionalActions};

    // Without NONBLOCK, opening waits for a modem's carrier, and writing for a stalled board.
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let mut port = std::fs::File::from(rustix::fs::open(port, flags, Mode::empty())?);
    if !port.is_terminal() {
        return Err(io::Error::other("it is not a serial port"));
    }
    let mut settings = termios::tcgetattr(&port)?;
    settings.make_raw();
    settings.control_modes |= ControlModes::CLOCAL;
    termios::tcsetattr(&port, OptionalActions::Now, &settings)?;

    let mut last_progress = Instant::now();
    while !bytes.is_empty() {
        match port.write(bytes) {
            Ok(count @ 1..) => (bytes, last_progress) = (&bytes[count..], Instant::now()),
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
            _ if last_progress.elapsed() > timeout => return Err(io::ErrorKind::TimedOut.into()),
            _ => thread::sleep(Duration::from_millis(1)),
        }
    }
    // `tcdrain` has no time limit of its own.
    let (sender, drained) = mpsc::channel();
    thread::spawn(move || sender.send(termios::tcdrain(&port)));
    Ok(drained.recv_timeout(timeout).map_err(|_| io::ErrorKind::TimedOut)??)
}

#[cfg(not(unix))]
pub(super) fn send(_: &Path, _: &[u8], _: Duration) -> io::Result<()> {
    Err(io::Error::other("the serial programmer needs Linux, macOS or a BSD"))
}
