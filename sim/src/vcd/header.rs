//! The declarations at the head of a dump.

use std::collections::HashMap;

use dotclock::input::InputError;
use dotclock::units::Hertz;

use super::words::Words;

const MAX_VARIABLES: usize = 1_000_000;
const MAX_SCOPE_BYTES: usize = 4096;
/// Of a declaration or comment, only so many bytes are kept, and of all comments together.
const KEPT_BYTES: usize = 4096;
/// Words that may come before the first keyword, as sigrok's `META samplerate` does.
const MAX_PREAMBLE_WORDS: usize = 64;

/// A declared signal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The modules around it, joined by dots.
    pub scope: String,
    /// Its name, with a single bit's index (`d[3]`) but without a vector's range.
    pub name: String,
    /// Its bits.
    pub width: u32,
    /// The index of its rightmost bit: 2 for `[7:2]`.
    pub first_bit: u32,
    /// What its changes carry. Variables that are one net share it.
    pub signal: usize,
}

impl Variable {
    /// Its scope and its name.
    pub fn path(&self) -> String {
        if self.scope.is_empty() {
            self.name.clone()
        } else {
            format!("{}.{}", self.scope, self.name)
        }
    }
}

#[derive(Default)]
pub(super) struct Header {
    pub variables: Vec<Variable>,
    pub codes: HashMap<Vec<u8>, usize>,
    pub tick_fs: Option<u64>,
    pub comments: String,
}

impl Header {
    pub fn read(words: &mut Words) -> Result<Self, InputError> {
        let mut header = Self::default();
        let mut scopes: Vec<String> = Vec::new();
        let mut strays = 0;
        while words.advance()? {
            let keyword = words.word().to_ascii_lowercase();
            if !keyword.starts_with(b"$") {
                strays += 1;
                if !header.variables.is_empty() {
                    return Err(words
                        .error("this is not a declaration")
                        .remedy("end the header with `$enddefinitions $end`"));
                } else if strays > MAX_PREAMBLE_WORDS {
                    break;
                }
                continue;
            }
            // Migen's simulator goes straight on to the values.
            if keyword == b"$dumpvars" {
                return Ok(header);
            }
            let body = body(words)?;
            let text = || body.iter().map(|word| String::from_utf8_lossy(word)).collect::<Vec<_>>();
            match &keyword[..] {
                b"$enddefinitions" => return Ok(header),
                b"$scope"
                    if scopes.iter().map(|s| s.len() + 1).sum::<usize>() > MAX_SCOPE_BYTES =>
                {
                    return Err(words.error("the scopes are nested too deeply"));
                }
                b"$scope" => scopes.push(text().get(1..).unwrap_or_default().join(" ")),
                b"$upscope" => drop(scopes.pop()),
                b"$timescale" => {
                    let tick = femtoseconds(&text().concat()).ok_or_else(|| {
                        words
                            .error("this is no timescale")
                            .remedy("write it as `$timescale 1 ns $end`")
                    })?;
                    header.tick_fs = Some(tick);
                }
                b"$var" => header.declare(&scopes, &body).map_err(|problem| {
                    words.error(problem).remedy("a declaration reads `$var wire 1 ! name $end`")
                })?,
                b"$comment" if header.comments.len() < KEPT_BYTES => {
                    header.comments += &(text().join(" ") + "\n");
                }
                _ => {}
            }
        }
        let (problem, remedy) = if header.variables.is_empty() {
            ("is not a VCD: it declares no signal", "export the waveform as a value change dump")
        } else {
            ("ends in its header", "the file is cut off: record it again")
        };
        Err(InputError::new(format!("{} {problem}", words.name)).remedy(remedy))
    }

    fn declare(&mut self, scopes: &[String], body: &[Vec<u8>]) -> Result<(), &'static str> {
        let [_kind, width, code, name @ ..] = body else {
            return Err("this declaration is too short");
        };
        let width = str::from_utf8(width).ok().and_then(|width| width.parse().ok());
        let width = width.ok_or("this declaration has no width")?;
        if self.variables.len() == MAX_VARIABLES {
            return Err("there are over a million signals: dump only the panel's pins");
        }
        let name = String::from_utf8_lossy(&name.join(&b' ')).replace(" [", "[");
        let range = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        let range = range.and_then(|(base, range)| Some((base, range.split_once(':')?.1)));
        let (name, first_bit) =
            range.map_or((&*name, 0), |(base, last)| (base, last.trim().parse().unwrap_or(0)));
        let next = self.codes.len();
        self.variables.push(Variable {
            scope: scopes.join("."),
            name: name.trim_start_matches('\\').to_owned(),
            width,
            first_bit,
            signal: *self.codes.entry(code.clone()).or_insert(next),
        });
        Ok(())
    }

    /// From sigrok's comment: "Acquisition with 4/8 channels at 24 MHz".
    pub fn sample_rate(&self) -> Option<Hertz> {
        let line = self.comments.lines().find(|line| line.starts_with("Acquisition with"))?;
        line.rsplit_once(" at ")?.1.parse().ok()
    }
}

/// The words up to `$end`.
pub(super) fn body(words: &mut Words) -> Result<Vec<Vec<u8>>, InputError> {
    let (mut body, mut bytes) = (Vec::new(), 0);
    while words.advance()? && !words.word().eq_ignore_ascii_case(b"$end") {
        bytes += words.word().len();
        if bytes <= KEPT_BYTES {
            body.push(words.word().to_vec());
        }
    }
    Ok(body)
}

fn femtoseconds(text: &str) -> Option<u64> {
    let text = text.to_lowercase().replace(['µ', 'μ'], "u");
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let power = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|name| *name == unit)?;
    let tick = (number.parse::<f64>().ok()? * 1e3_f64.powi(power as i32)).round();
    (1.0..=1e17).contains(&tick).then_some(tick as u64)
}
