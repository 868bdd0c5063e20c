//! No damage to a file of any format may cause a panic, a panel that cannot be built, or a value
//! that changes without a word.

use dotclock_panels::panel::{Overrides, Panel};
use miette::{Diagnostic, GraphicalReportHandler};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;

use crate::driver::{self, DRIVER};
use crate::{FIRMWARE, FIXTURES, fixture, read, read_with, seeded};

/// What means something to one of the parsers.
const PIECES: &str = "{ } ; = < > ( ) [ ] \" ' # , . : / * - + & \\ \n \t 0 1 -1 0x 4096 2147483647 \
    4294967295 99999999999999999999 µ “ \u{feff} /* // &{ #if\t #define\t /delete-node/ mode Modeline";

#[derive(Clone, Debug)]
enum Damage {
    Byte(u8),
    Insert(&'static str),
    Cut(usize),
    Repeat(usize),
    /// Of the next number.
    Replace(&'static str),
}

fn damage() -> impl Strategy<Value = Damage> {
    let piece = || select(PIECES.split(' ').collect::<Vec<_>>());
    prop_oneof![
        any::<u8>().prop_map(Damage::Byte),
        piece().prop_map(Damage::Insert),
        piece().prop_map(Damage::Replace),
        prop_oneof![1..8usize, 1..2_000usize].prop_map(Damage::Cut),
        (1..200usize).prop_map(Damage::Repeat),
    ]
}

fn apply(bytes: &mut Vec<u8>, at: Index, damage: &Damage) {
    let at = at.index(bytes.len() + 1);
    let stretch = |length: usize| at..bytes.len().min(at + length);
    let (range, new) = match *damage {
        Damage::Byte(byte) => (stretch(1), vec![byte]),
        Damage::Insert(piece) => (at..at, piece.into()),
        Damage::Cut(length) => (stretch(length), Vec::new()),
        Damage::Repeat(length) => (at..at, bytes[stretch(length)].to_vec()),
        Damage::Replace(piece) => {
            let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let digits = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (start..start + digits, piece.into())
        }
    };
    bytes.splice(range, new);
}

fn survives_damage(text: &str, cases: u32) {
    let damages = prop::collection::vec((any::<Index>(), damage()), 1..4);
    let outcome = TestRunner::new(seeded(cases)).run(&damages, |damages| {
        let mut bytes = text.as_bytes().to_vec();
        damages.iter().for_each(|(at, damage)| apply(&mut bytes, *at, damage));
        if let Some(Err(error)) = driver::read(&String::from_utf8_lossy(&bytes)) {
            prop_assert!(error.help().is_some(), "no remedy for: {error}");
        }
        match read_with(&bytes, &Overrides::default()) {
            Ok(loaded) => {
                let panel = loaded.panel;
                prop_assert_eq!(panel.timing.validate(), Ok(()));
                prop_assert!(!(panel.to_text() + &panel.to_svg()).contains("NaN"));
                for written in [panel.to_toml(), panel.to_dts(), panel.to_modeline()] {
                    prop_assert_eq!(read(written).panel.timing, panel.timing);
                }
            }
            Err(error) => {
                prop_assert!(error.help().is_some(), "no remedy for: {error}");
                GraphicalReportHandler::new().render_report(&mut String::new(), &error).unwrap();
            }
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}\nin\n{text}"));
}

fn all_survive(cases: u32) {
    let whole_panel = Panel::builtin("mi0560ft").unwrap().to_toml();
    let overlapping =
        "# dotclock: bits=18 h_overlap=3 sample_edge=falling\nModeline \"a\" 9 4 5 7 7 4 5 6 7";
    let block =
        "Mode \"a\"\nDotClock 9\nHTimings 4 5 6 7\nVTimings 4 5 6 7\nFlags \"+HSync\"\nEndMode";
    for text in FIXTURES.map(|(_, text)| text).into_iter().chain([&whole_panel, overlapping, block])
    {
        survives_damage(text, cases);
    }
}

fn all_firmware_survives(cases: u32) {
    for text in FIRMWARE.map(|(_, text)| text).into_iter().chain([DRIVER]) {
        survives_damage(text, cases);
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    all_survive(400);
}

#[test]
#[ignore = "full run"]
fn many_more_damaged_files_are_read_or_refused() {
    all_survive(10_000);
}

#[test]
fn damaged_firmware_is_read_or_refused() {
    all_firmware_survives(100);
}

#[test]
#[ignore = "full run"]
fn much_more_damaged_firmware_is_read_or_refused() {
    all_firmware_survives(2_500);
}

/// Every text that one slip makes of `text`, but for the slips that make another number: a line lost
/// or doubled, the end cut off, a letter mistyped, or a mark lost.
fn slips(text: &str) -> Vec<String> {
    let replaced =
        |at: usize, length: usize, new: &str| [&text[..at], new, &text[at + length..]].concat();
    let mut slips = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        slips.extend([replaced(start, line.len(), ""), replaced(start, 0, line)]);
        start += line.len();
    }
    for (at, character) in text.char_indices() {
        slips.extend((!character.is_ascii_digit()).then(|| text[..at].to_owned()));
        match character {
            'a'..='z' | 'A'..='Z' => slips.push(replaced(at, 1, "q")),
            '(' | ')' | '{' | '}' | ',' | ';' | ':' | '=' | '"' | '#' | '$' => {
                slips.push(replaced(at, 1, ""));
            }
            _ => {}
        }
    }
    slips
}

#[test]
fn no_slip_changes_a_timing_without_a_refusal_or_a_note() {
    let mut silent = Vec::new();
    for (name, text) in FIRMWARE {
        let before = read(text);
        for slip in slips(text) {
            let Ok(after) = read_with(&slip, &Overrides::default()) else { continue };
            let is_told = after.notes.iter().any(|note| !before.notes.contains(note));
            if after.panel.timing != before.panel.timing && !is_told {
                silent.push(format!("{name}: {}", difference(text, &slip)));
            }
        }
    }
    assert!(silent.is_empty(), "{silent:#?}");
}

#[test]
fn no_slip_changes_a_driver_s_timing_commands_without_a_refusal_or_a_note() {
    let before = driver::read(DRIVER).unwrap().unwrap();
    let mut timing = driver::commands(&before);
    timing.retain(|command| command[0] >= 0xB0);
    let is_silent = |slip: &String| {
        let Some(Ok(after)) = driver::read(slip) else { return false };
        let (sent, notes) = (driver::commands(&after), after.notes);
        notes == before.notes && timing.iter().any(|command| !sent.contains(command))
    };
    let silent: Vec<_> =
        slips(DRIVER).iter().filter(|it| is_silent(it)).map(|it| difference(DRIVER, it)).collect();
    assert!(silent.is_empty(), "{silent:#?}");
}

/// The first line of `text` that `slip` has changed, and what stands in its place.
fn difference(text: &str, slip: &str) -> String {
    let mut pairs = text.lines().zip(slip.lines().chain([""]));
    format!("{:?}", pairs.find(|(before, after)| before != after))
}

#[test]
fn a_wrong_digit_in_a_table_s_typical_counts_is_caught_by_its_sums() {
    for typical in
        [" 527 ", " 480 ", " 40     43", " 7 ", " 293 ", " 272 ", " 3      12", " 13 ", " 5 "]
    {
        let (table, digits) = (fixture("table.txt"), typical.split_whitespace().next().unwrap());
        let wrong = typical.replacen(digits, &(digits.parse::<u32>().unwrap() + 1).to_string(), 1);
        let error = read_with(table.replacen(typical, &wrong, 1), &Overrides::default());
        assert!(error.unwrap_err().message().contains("does not add up"), "{wrong}");
    }
}
