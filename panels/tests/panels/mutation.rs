//! No damage to a file of any format may cause a panic, or a panel that cannot be built.

use dotclock_panels::panel::{Overrides, Panel};
use miette::{Diagnostic, GraphicalReportHandler};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;

use crate::{FIXTURES, read, read_with, seeded};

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

#[test]
fn damaged_files_are_read_or_refused() {
    all_survive(400);
}

#[test]
#[ignore = "full run"]
fn many_more_damaged_files_are_read_or_refused() {
    all_survive(10_000);
}
