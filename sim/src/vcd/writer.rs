//! Writes a design's ports as they change.

use std::io::Write;
use std::path::Path;

use dotclock::design::{Direction, Port};
use dotclock::input::{PendingFile, SaveError};
use dotclock::pins::{Inputs, Outputs};
use dotclock::units::Picoseconds;

/// In the header of a waveform whose power-up waits are not to be judged.
pub(crate) const SHORTENED_DELAYS: &str = "start-up delays shortened";
const BUFFER_BYTES: usize = 1 << 16;

/// Where a port's level is found: positions in `Inputs` and `Outputs`.
#[derive(Clone, Copy)]
enum Source {
    Input(usize),
    Output(usize),
    Either { input: usize, output: usize, drive: usize },
}

struct Signal {
    source: Source,
    width: u32,
    code: u8,
    written: Option<u32>,
}

pub(crate) struct Writer {
    file: Result<PendingFile, SaveError>,
    buffer: Vec<u8>,
    signals: Vec<Signal>,
    time: Option<Picoseconds>,
}

fn source_of(port: &Port) -> Option<Source> {
    let find = |names: &[&str], wanted: &str| names.iter().position(|name| *name == wanted);
    let name = port.name.as_str();
    let input = find(Inputs::NAMES, name.strip_suffix("_in").unwrap_or(name));
    let output = find(Outputs::NAMES, name.strip_suffix("_out").unwrap_or(name));
    Some(match port.direction {
        Direction::Input => Source::Input(input?),
        Direction::Output => Source::Output(output?),
        Direction::Bidirectional => {
            let drive = find(Outputs::NAMES, &format!("{name}_drive"))?;
            Source::Either { input: input?, output: output?, drive }
        }
    })
}

impl Writer {
    pub fn new(path: &Path, ports: &[Port], shortened_delays: bool) -> Result<Self, SaveError> {
        let mut header = format!("$version dotclock {} $end\n", env!("CARGO_PKG_VERSION"));
        if shortened_delays {
            header += &format!("$comment {SHORTENED_DELAYS} $end\n");
        }
        header += "$timescale 1ps $end\n$scope module dotclock $end\n";
        let mut signals = Vec::new();
        let known = ports.iter().filter_map(|port| Some((port, source_of(port)?)));
        // Past `#` and `$`, which trip some readers.
        for ((port, source), code) in known.zip(b'%'..=b'~') {
            let Port { name, width, .. } = port;
            let range = if *width > 1 { format!(" [{}:0]", width - 1) } else { String::new() };
            header += &format!("$var wire {width} {} {name}{range} $end\n", char::from(code));
            signals.push(Signal { source, width: *width, code, written: None });
        }
        header += "$upscope $end\n$enddefinitions $end\n";
        Ok(Self {
            file: Ok(PendingFile::new(path)?),
            buffer: header.into_bytes(),
            signals,
            time: None,
        })
    }

    pub fn record(&mut self, now: Picoseconds, inputs: &Inputs, outputs: &Outputs) {
        let ins: [u32; Inputs::NAMES.len()] = array(inputs.values());
        let outs: [u32; Outputs::NAMES.len()] = array(outputs.values());
        for signal in &mut self.signals {
            let value = match signal.source {
                Source::Input(index) => ins[index],
                Source::Output(index) => outs[index],
                Source::Either { input, output, drive } => {
                    outs[output] & outs[drive] | ins[input] & !outs[drive]
                }
            };
            if signal.written.replace(value) != Some(value) {
                stamp(&mut self.buffer, &mut self.time, now);
                signal.write(value, &mut self.buffer);
            }
        }
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    /// The first failure is kept for the end.
    fn flush(&mut self) {
        if let Ok(Err(error)) = self.file.as_mut().map(|file| file.append(&self.buffer)) {
            self.file = Err(error);
        }
        self.buffer.clear();
    }

    pub fn finish(mut self, now: Picoseconds) -> Result<(), SaveError> {
        stamp(&mut self.buffer, &mut self.time, now);
        self.flush();
        self.file?.commit()
    }
}

impl Signal {
    fn write(&self, value: u32, buffer: &mut Vec<u8>) {
        let digits = (0..self.width).rev().map(|bit| b'0' + (value >> bit & 1) as u8);
        if self.width > 1 {
            buffer.push(b'b');
            buffer.extend(digits);
            buffer.push(b' ');
        } else {
            buffer.extend(digits);
        }
        buffer.extend([self.code, b'\n']);
    }
}

fn stamp(buffer: &mut Vec<u8>, last: &mut Option<Picoseconds>, now: Picoseconds) {
    if last.replace(now) != Some(now) {
        // Writing to a `Vec` cannot fail.
        let _ = writeln!(buffer, "#{}", now.0);
    }
}

fn array<const N: usize>(mut values: impl Iterator<Item = u32>) -> [u32; N] {
    std::array::from_fn(|_| values.next().unwrap_or(0))
}
