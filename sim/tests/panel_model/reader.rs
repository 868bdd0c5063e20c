//! The VCD reader, on files as tools write them and on broken ones.

use std::io::Read;

use dotclock::input::InputError;
use dotclock::units::Hertz;
use dotclock_sim::vcd::Reader;

const HEADER: &str = "$timescale 1 ns $end\n$var wire 1 ! a $end\n$var wire 4 %% d [5:2] $end\n\
    $var real 64 r level $end\n$enddefinitions $end\n";

fn changes(source: impl Read) -> Result<Vec<(u64, usize, u64, u64)>, InputError> {
    let mut reader = Reader::new("test.vcd", source)?;
    let changes = std::iter::from_fn(|| reader.next_change().transpose());
    changes.map(|change| change.map(|c| (c.time.0, c.signal, c.value, c.unknown & 0xF))).collect()
}

/// As a slow pipe does.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_kind_of_value_is_read_however_the_file_was_saved() {
    let text = format!(
        "{HEADER}$dumpvars x! bz1 %% $end\n#2 H! r1.5 r $comment 0! $end\n#3\nB1U0L %%\n#3 0!\n"
    );
    let expected =
        [(0, 0, 0, 15), (0, 1, 1, 14), (2000, 0, 1, 0), (3000, 1, 8, 4), (3000, 0, 0, 0)];
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let forms: [Vec<u8>; 5] = [
        text.clone().into(),
        text.replace('\n', "\r\n").replace(' ', "\t").into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in forms {
        assert_eq!(changes(&bytes[..]).unwrap(), expected);
        assert_eq!(changes(Trickle(&bytes)).unwrap(), expected);
    }
}

#[test]
fn any_timescale_gives_picoseconds() {
    let scales =
        [("1fs", 5), ("100 ps", 500_000), ("10 US", 50_000_000_000), ("41.5 ns", 207_500_000)];
    for (scale, time) in scales {
        let text = HEADER.replace("1 ns", scale) + "#5000 1!\n";
        assert_eq!(changes(text.as_bytes()).unwrap()[0].0, time, "{scale}");
    }
}

#[test]
fn sigroks_header_gives_names_with_spaces_and_the_sample_rate() {
    let text = "META samplerate: 24000000\n$comment\n  Acquisition with 2/8 channels at 24 MHz\n$end\n\
        $scope module libsigrok $end $var wire 1 ! Channel 0 $end $var wire 1 $ r [3] $end\n\
        $upscope $end $enddefinitions $end";
    let reader = Reader::new("test.vcd", text.as_bytes()).unwrap();
    let paths: Vec<_> = reader.variables().iter().map(|variable| variable.path()).collect();
    assert_eq!(paths, ["libsigrok.Channel 0", "libsigrok.r[3]"]);
    assert_eq!(reader.sample_rate(), Some(Hertz::from_mhz(24)));
}

#[test]
fn a_file_that_is_cut_off_gives_the_changes_before_the_cut() {
    let text = format!("{HEADER}#100 1!\n#200 b1010 %%\n");
    let whole = changes(text.as_bytes()).unwrap();
    for length in HEADER.len()..text.len() {
        assert!(whole.starts_with(&changes(&text.as_bytes()[..length]).unwrap()), "{length}");
    }
}

#[test]
fn a_broken_file_is_refused_at_its_line() {
    let broken = [
        ("#5 1!\n#4 0!\n", "time goes back", 7),
        ("#5 1?\n", "no signal has this code", 6),
        ("\n\nb12 %%\n", "not a value", 8),
        ("#99999999999999999999999\n", "not a time", 6),
        ("#9999999999999999999\n", "fifty days", 6),
    ];
    for (body, message, line) in broken {
        let error = changes(format!("{HEADER}{body}").as_bytes()).unwrap_err();
        assert!(error.message().contains(message), "{error}");
        assert_eq!(error.line(), Some(line));
    }
    let strangers: [(&[u8], &str); 5] = [
        (b"", "not a VCD"),
        (b"time,clk\n0,1\n", "not a VCD"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"PK\x03\x04", "sigrok session"),
        (b"$var wire 1 ! a $end", "ends in its header"),
    ];
    for (bytes, message) in strangers {
        assert!(changes(bytes).unwrap_err().message().contains(message), "{message}");
    }
    assert!(changes(std::io::repeat(b'a')).unwrap_err().message().contains("megabyte"));
}
