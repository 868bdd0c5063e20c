//! Waveforms of the bus, decoded to traces.

use std::fmt::Write;

use dotclock::input::{InputError, Source};
use dotclock::units::Hertz;
use dotclock_sim::replay::{self, Driver};
use dotclock_sim::trace::{Item, Trace};
use dotclock_sim::{Verdict, vcd};
use rand::prelude::*;

use crate::tiny::*;

const USUAL_NAMES: [&str; 3] = ["CS#", "D/C", "WR#"];

/// A logic analyser's record of an 8-bit host, with a channel for each line, in nanoseconds.
pub struct Analyser {
    pub text: String,
    now: u64,
    /// The strobe's low and high times, and the data's setup.
    times: [u64; 3],
}

impl Analyser {
    pub fn new(times: [u64; 3]) -> Self {
        Self::with("", USUAL_NAMES, times)
    }

    fn with(comment: &str, names: [&str; 3], times: [u64; 3]) -> Self {
        let mut text =
            format!("$comment {comment} $end\n$timescale 1 ns $end\n$scope module la $end\n");
        let data = (0..8).map(|bit| format!("D{bit}"));
        for (code, name) in ('a'..).zip(data.chain(names.map(str::to_owned))) {
            writeln!(text, "$var wire 1 {code} {name} $end").unwrap();
        }
        text += "$upscope $end\n$enddefinitions $end\n#0 xa xb xc xd xe xf xg xh 1i xj 1k\n";
        Self { text, now: 100, times }
    }

    pub fn send(&mut self, selected: bool, bytes: &[u8]) -> &mut Self {
        let [low, high, setup] = self.times;
        let lines = |byte: u8| {
            String::from_iter(
                ('a'..='h').zip(0..).map(|(code, bit)| format!(" {}{code}", byte >> bit & 1)),
            )
        };
        for (index, &byte) in bytes.iter().enumerate() {
            let (rise, chip_select) = (self.now + low, u8::from(!selected));
            writeln!(self.text, "#{} {chip_select}i {}j 0k", self.now, u8::from(index > 0))
                .unwrap();
            writeln!(self.text, "#{}{}", rise - setup, lines(byte)).unwrap();
            writeln!(self.text, "#{rise} 1k 1i{}", lines(!byte)).unwrap();
            self.now = rise + high;
        }
        self
    }

    pub fn trace(&self) -> Trace {
        assert!(Trace::recognises(&self.text));
        Trace::parse(&Source::new("bus.vcd", &self.text)).unwrap()
    }

    fn mapped(&self, map: &[&str]) -> Result<Trace, InputError> {
        let map: Vec<_> = map.iter().map(|probe| probe.parse().unwrap()).collect();
        Trace::from_capture(vcd::Reader::new("bus.vcd", self.text.as_bytes())?, &map)
    }
}

#[test]
fn a_capture_becomes_commands_fills_and_delays() {
    let mut analyser = Analyser::new([50, 50, 20]);
    analyser.send(true, &[0xE2, 0x23, 0x02, 0x54]).now += 2_000_000;
    analyser.send(true, &[&[0x2C][..], &[0xFF, 0x80, 0x00].repeat(40), &[1, 2, 3]].concat());
    let expected = "bus 8\ncmd E2 23 02 54\ndelay 2ms\ncmd 2C\nfill 40 FF 80 00\ndata 01 02 03\n";
    assert_eq!(analyser.trace().to_string(), expected);
}

#[test]
fn channels_with_other_names_are_mapped() {
    let mut analyser = Analyser::with("", ["D8", "D9", "D10"], [50, 50, 20]);
    analyser.send(true, &[0x36, 0x81]);
    assert!(analyser.mapped(&[]).unwrap_err().message().contains("named like WR"));
    assert!(analyser.mapped(&["wr=D11"]).unwrap_err().message().contains("no signal `D11`"));
    assert_eq!(
        analyser.mapped(&["cs=D8", "dc=D9", "wr=D10"]).unwrap().to_string(),
        "bus 8\ncmd 36 81\n"
    );
    let crossed = analyser.mapped(&["cs=D8", "dc=D9", "wr=D10", "d0=D1", "d1=D0"]);
    assert_eq!(crossed.unwrap().to_string(), "bus 8\ncmd 35 82\n");
}

#[test]
fn a_capture_with_no_cycle_is_refused() {
    let error = Analyser::new([50, 50, 20]).send(false, &[0x29]).mapped(&[]).unwrap_err();
    assert!(miette::Diagnostic::help(&error).unwrap().to_string().contains("CS# is high"));
}

fn verdict(comment: &str, times: [u64; 3], name: &str) -> Verdict {
    let trace = Analyser::with(comment, USUAL_NAMES, times).send(true, &[0x36, 0x55, 0xAA]).trace();
    let checks = trace.strobe_checks(Hertz::from_mhz(100));
    checks.iter().find(|check| check.name == format!("captured write {name}")).unwrap().verdict
}

#[test]
fn strobes_are_held_to_what_the_controller_needs() {
    use Verdict::*;
    for name in ["cycle", "strobe low", "strobe high", "data setup"] {
        assert_eq!(verdict("", [13, 13, 7], name), Pass, "{name}");
    }
    assert_eq!(verdict("", [9, 10, 7], "cycle"), Fail);
    assert_eq!(verdict("", [12, 13, 7], "cycle"), Warning);
    assert_eq!(verdict("", [4, 50, 4], "strobe low"), Fail);
    assert_eq!(verdict("", [50, 4, 7], "strobe high"), Fail);
    assert_eq!(verdict("", [50, 50, 4], "data setup"), Fail);
    let coarse = "Acquisition with 11/16 channels at 25 MHz";
    assert_eq!(verdict(coarse, [40, 40, 40], "strobe low"), Undecided);
    assert_eq!(verdict(coarse, [80, 80, 80], "strobe low"), Pass);
}

/// Each cycle of a trace, however it is cut into lines.
fn cycles(trace: &Trace) -> Vec<Item> {
    let writes = |words: &[u32]| Vec::from_iter(words.iter().map(|&word| Item::Data(vec![word])));
    let expand = |item: &Item| match item {
        Item::Command(word, data) => {
            [vec![Item::Command(*word, Vec::new())], writes(data)].concat()
        }
        Item::Data(words) => writes(words),
        Item::Fill(times, words) => writes(&words.repeat(*times as usize)),
        Item::Read(count) => vec![Item::Read(1); *count as usize],
        Item::Reset => vec![Item::Reset],
        _ => Vec::new(),
    };
    trace.steps().iter().flat_map(|step| expand(&step.item)).collect()
}

#[test]
fn a_replays_own_waveform_decodes_to_its_trace_and_draws_the_same() {
    let (spec, folder) = (on_sram(), tempfile::tempdir().unwrap());
    let (original, path) = (crate::commands::stream(&spec, 3, 12), folder.path().join("pins.vcd"));
    let mut recorded = options();
    recorded.run.recording.vcd = Some(path.clone());
    let first = replay::run(&spec, Driver::Trace(&original), recorded).unwrap();

    let decoded = Trace::from_capture(vcd::Reader::open(path).unwrap(), &[]).unwrap();
    assert!(cycles(&decoded) == cycles(&original) && decoded.bus() == original.bus());
    let second = replay::run(&spec, Driver::Trace(&decoded), options()).unwrap();
    assert_passes(&second.report);
    assert_eq!(second.report.check("captured write cycle").unwrap().measured, Some(100.0));
    assert!(first.frame.unwrap().pixels() == second.frame.unwrap().pixels());
}

#[test]
fn mutated_captures_never_panic() {
    let mut analyser = Analyser::new([50, 50, 20]);
    analyser.send(true, &[0xB0, 0x20, 0, 0, 23, 0, 17, 0]).send(true, &[0x2C, 1, 2, 3]);
    let (mut random, mut accepted) = (StdRng::seed_from_u64(80), 0);
    for _ in 0..2000 {
        let mut text = analyser.text.clone().into_bytes();
        for _ in 0..random.gen_range(1..4) {
            let at = random.gen_range(0..text.len());
            text[at] = *b"0189xzb#$ \nDaik".choose(&mut random).unwrap();
        }
        let decoded =
            vcd::Reader::new("bus.vcd", &text[..]).and_then(|it| Trace::from_capture(it, &[]));
        let Ok(decoded) = decoded else { continue };
        accepted += 1;
        assert!(cycles(&trace(&decoded.to_string())) == cycles(&decoded));
        _ = (decoded.strobe_checks(Hertz::from_mhz(80)), dotclock_sim::diagnosis::decode(&decoded));
    }
    assert!(accepted > 100, "{accepted} were accepted");
}
