//! The `.i80` text format.

use dotclock::design::BusWidth;
use dotclock::input::{InputError, Source};
use dotclock::units::{Hertz, Picoseconds};
use dotclock_sim::diagnosis;
use dotclock_sim::trace::{Item, Place, Trace};
use rand::prelude::*;

use crate::tiny::{on_sram, trace};

const EVERY_ITEM: &str = "\
# 25 µs of comment
bus 16
ref 25MHz
reset
cmd E2 23 02 54   # PLL
cmd B0 20 00 00 17 00 11 00
data F800 001F
fill 128 F8 00 00

read 5
expect 01 57 61 01 FF
delay 10ms
delay 25us
frame
";

fn items(trace: &Trace) -> Vec<Item> {
    trace.steps().iter().map(|step| step.item.clone()).collect()
}

fn error(text: &str) -> InputError {
    Trace::parse(&Source::new("test.i80", &text.replace('|', "\n"))).unwrap_err()
}

#[test]
fn every_item_is_read_with_its_line() {
    let trace = trace(EVERY_ITEM);
    assert_eq!((trace.bus(), trace.header().reference), (BusWidth::Sixteen, Hertz::from_mhz(25)));
    let expected = [
        Item::Reset,
        Item::Command(0xE2, vec![0x23, 0x02, 0x54]),
        Item::Command(0xB0, vec![0x20, 0, 0, 0x17, 0, 0x11, 0]),
        Item::Data(vec![0xF800, 0x001F]),
        Item::Fill(128, vec![0xF8, 0, 0]),
        Item::Read(5),
        Item::Expect(vec![0x01, 0x57, 0x61, 0x01, 0xFF]),
        Item::Delay(Picoseconds::from_ms(10)),
        Item::Delay(Picoseconds::from_us(25)),
        Item::Frame,
    ];
    assert_eq!(items(&trace), expected);
    assert_eq!(trace.steps()[5].place, Place::Line(10));
}

#[test]
fn the_bus_is_8_bits_and_the_crystal_10_mhz_unless_stated() {
    let trace = trace("cmd 29");
    assert_eq!((trace.bus(), trace.header().reference), (BusWidth::Eight, Hertz::from_mhz(10)));
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let clean = trace(EVERY_ITEM);
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(EVERY_ITEM.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1: Vec<u8> = EVERY_ITEM.chars().map(|c| c as u8).collect();
    let spellings = [
        format!("\u{feff}{EVERY_ITEM}"),
        EVERY_ITEM.replace('\n', "\r\n"),
        EVERY_ITEM.replace('\n', "\r"),
        EVERY_ITEM.replace(' ', "\t"),
        EVERY_ITEM.to_uppercase(),
        EVERY_ITEM.to_lowercase(),
        EVERY_ITEM.replace("25us", "25 µs").replace("25MHz", "25,0 Mhz"),
        EVERY_ITEM.replace("E2 23 02 54", "0xE2, 0x23, 0x02, 0x54,"),
    ];
    for bytes in spellings.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        let source = Source::from_bytes("test.i80", &bytes).unwrap();
        assert!(Trace::recognises(source.text()), "{}", source.text());
        assert_eq!(Trace::parse(&source).unwrap(), clean, "{}", source.text());
    }
}

#[test]
fn other_formats_are_not_taken_for_traces() {
    for text in [
        "",
        "# only a comment\n",
        "name = \"x\"\ndata = 3\nframe = 4\n",
        "Modeline \"800x480\" 29.5 800 824 896 992 480 483 493 500\n",
        "mode \"640x480\"\ngeometry 640 480 640 480 8\nendmode\n",
        "bus {\nhactive = <800>;\n};\n",
    ] {
        assert!(!Trace::recognises(text), "{text}");
    }
    assert!(Trace::recognises("cdm 01\ncmd 29\n"));
}

#[test]
fn each_error_names_its_line_and_a_remedy() {
    for (text, message, remedy) in [
        ("reset|cdm 29", "cdm", "cmd"),
        ("reset|cmd", "needs at least one hex value", "cmd 36 00"),
        ("reset|cmd 2G", "not a hex value", "F8"),
        ("reset|cmd +2", "not a hex value", "F8"),
        ("reset|data F800", "does not fit a bus of 8 bits", "bus 16"),
        ("bus 16|data FF0000", "does not fit a bus of 16 bits", "bus 24"),
        ("bus 24|data 123456789AB", "does not fit", "spaces"),
        ("reset|fill F8 00", "not a count", "decimal"),
        ("reset|fill 3", "needs at least one hex value", "fill 128"),
        ("reset|fill 8388609 00 00", "limit of 16777216", "split"),
        ("reset|read 99999999999999999999", "limit of 16777216", "split"),
        ("reset|read -1", "not a count", "decimal"),
        ("reset|delay 10", "no unit", "ms"),
        ("reset|delay 61s", "limit of 60 s", "shorten"),
        ("reset|frame 3", "takes nothing", "remove"),
        ("reset|bus 16", "cannot change", "top"),
        ("# nine lines|bus 9", "9", "16"),
        ("# no crystal|ref 0MHz", "cannot run from", "10"),
    ] {
        let error = error(text);
        let help =
            miette::Diagnostic::help(&error).map(|help| help.to_string()).unwrap_or_default();
        assert_eq!(error.line(), Some(2), "{text}");
        assert!(error.message().contains(message), "{text}: {error}");
        assert!(help.contains(remedy), "{text}: {help}");
    }
}

#[test]
fn a_file_is_refused_at_the_line_that_passes_a_limit() {
    let longest = "fill 16777216 00|".repeat(16);
    assert_eq!(trace(&longest).steps().len(), 16);
    assert_eq!(error(&format!("{longest}cmd 29")).line(), Some(17));
    assert_eq!(error(&"frame|".repeat(10_001)).line(), Some(10_001));
}

#[test]
fn mutated_traces_never_panic_and_those_accepted_write_back() {
    const PIECES: [&str; 14] = [
        "\n",
        " ",
        "#",
        ",",
        "0x",
        "FFFFFFFFF",
        "-",
        "µ",
        "cmd ",
        "fill ",
        "bus 8",
        "00",
        ".5",
        "\ncmd B4",
    ];
    let (mut random, spec, mut accepted) = (StdRng::seed_from_u64(1963), on_sram(), 0);
    for _ in 0..3000 {
        let mut bytes = EVERY_ITEM.as_bytes().to_vec();
        for _ in 0..random.gen_range(1..4) {
            let start = random.gen_range(0..bytes.len());
            let end = bytes.len().min(start + random.gen_range(0..4));
            let piece = match random.gen_range(0..3) {
                0 => vec![random.r#gen()],
                1 => PIECES.choose(&mut random).unwrap().as_bytes().to_vec(),
                _ => Vec::new(),
            };
            bytes.splice(start..end, piece);
        }
        let parsed =
            Source::from_bytes("test.i80", &bytes).and_then(|source| Trace::parse(&source));
        let Ok(parsed) = parsed else { continue };
        accepted += 1;
        let again = trace(&parsed.to_string());
        assert_eq!((again.header(), items(&again)), (parsed.header(), items(&parsed)));
        _ = (parsed.panel(None), diagnosis::decode(&parsed), diagnosis::diagnose(&spec, &parsed));
    }
    assert!((300..2700).contains(&accepted), "{accepted} were accepted");
}
