//! An SSD1963 driver's start-up in C.

use dotclock_panels::input::{InputError, Source};
use dotclock_panels::panel::{DriverStartUp, DriverStep, Overrides};
use dotclock_panels::units::Picoseconds;

use crate::{FIRMWARE, FIXTURES, message_and_remedy};

pub const DRIVER: &str = include_str!("fixtures/ssd1963.c");

/// What [`DRIVER`] sends.
const COMMANDS: [&[u8]; 8] = [
    &[0xE2, 0x1D, 0x02, 0x04],
    &[0xE0, 0x01],
    &[0xE0, 0x03],
    &[0xE6, 0x01, 0x70, 0xA3],
    &[0xB0, 0x20, 0x00, 0x01, 0xDF, 0x01, 0x0F, 0x00],
    &[0xB4, 0x02, 0x0E, 0, 40, 10, 0, 0, 0],
    &[0xB6, 0x01, 0x24, 0, 16, 2, 0, 0],
    &[0x29],
];

pub fn read(text: &str) -> Option<Result<DriverStartUp, InputError>> {
    DriverStartUp::read(&Source::new("lcd.c", text), &Overrides::default())
}

pub fn commands(start_up: &DriverStartUp) -> Vec<Vec<u8>> {
    let command = |(_, step): &(usize, DriverStep)| match step {
        DriverStep::Command(opcode, bytes) => Some([&[*opcode], &bytes[..]].concat()),
        _ => None,
    };
    start_up.steps.iter().filter_map(command).collect()
}

#[track_caller]
fn assert_sends_the_commands(text: &str) {
    assert_eq!(commands(&read(text).expect(text).expect(text)), COMMANDS, "{text}");
}

/// Each command as `spell` writes it from its opcode and its parameters.
fn spelt(spell: impl Fn(&str, &[String]) -> String) -> String {
    let line = |command: &[u8]| {
        let bytes: Vec<_> = command.iter().map(|byte| format!("0x{byte:02X}")).collect();
        spell(&bytes[0], &bytes[1..]) + "\n"
    };
    COMMANDS.map(line).concat()
}

fn each(bytes: &[String], before: &str, after: &str) -> String {
    bytes.iter().map(|byte| format!("{before}{byte}{after}")).collect()
}

#[test]
fn calls_are_followed_through_macros_constants_and_helpers() {
    assert_sends_the_commands(DRIVER);
    let steps = read(DRIVER).unwrap().unwrap().steps;
    assert_eq!(steps[2], (8, DriverStep::Delay(Picoseconds::from_us(100))));
}

#[test]
fn calls_are_read_whatever_their_names_and_shapes() {
    let plain = spelt(|opcode, bytes| format!("a({opcode});{}", each(bytes, "b(", ");")));
    for body in [
        plain.replace("a(0xE0);b(", "both(0xE0, "),
        format!("if (0) a(0x10);\n{plain}"),
        plain,
        spelt(|opcode, bytes| format!("put(CMD, {opcode});{}", each(bytes, "put(DATA, ", ");"))),
        spelt(|opcode, bytes| format!("LCD->REG = {opcode};{}", each(bytes, "LCD->RAM = ", ";"))),
        spelt(|opcode, bytes| format!("write_reg(lcd, {opcode}{});", each(bytes, ", ", ""))),
        spelt(|opcode, bytes| match bytes.len() {
            0 => format!("tx(io, {opcode}, NULL, 0);"),
            n => format!("tx(io, {opcode}, (uint8_t[]){{{}}}, {n});", bytes.join(", ")),
        }),
    ] {
        assert_sends_the_commands(&body);
        assert_sends_the_commands(&format!("void start(void) {{\n{body}}}"));
    }
}

#[test]
fn the_usual_tables_are_read() {
    let counted = spelt(|op, bytes| format!("{op}, {}, {}", bytes.len(), each(bytes, "", ",")));
    for items in [
        format!("TFTLCD_DELAY8, 10, {counted}"),
        format!("8, {}", counted.replace("1, 0x01,", "1 + 0x80, 0x01, 10,")),
        spelt(|op, bytes| format!("{}, {op}, {}", bytes.len() + 1, each(bytes, "", ","))) + "0",
        spelt(|op, bytes| format!("-1, {op}, {}", each(bytes, "", ","))) + "-2, 10, -3",
        spelt(|op, bytes| format!("{{{op}, {{{}}}, {}}},", bytes.join(","), bytes.len())),
    ] {
        assert_sends_the_commands(&format!("const int start_up[] PROGMEM = {{\n{items}}};"));
    }
    let two = format!("char small[] PROGMEM = {{{counted}}};\nchar large[] = {{{counted}}};");
    assert!(read(&two).unwrap().unwrap().notes[0].starts_with("took `small`; --select"));
}

#[test]
fn a_timing_command_that_cannot_be_read_is_refused_with_its_line() {
    for (from, to, line, word) in [
        ("#define WIDTH 480", "", 16, "--define WIDTH="),
        ("tell(0xE6)", "tell(SET_PCLK)", 14, "SET_PCLK"),
        ("pass(40);", "if (wide) pass(40);", 19, "when the program runs"),
        ("pass(0x70);", "", 14, "takes 3 bytes"),
    ] {
        let error = read(&DRIVER.replace(from, to)).unwrap().unwrap_err();
        assert!(message_and_remedy(&error).contains(word), "{error}");
        assert_eq!(error.line(), Some(line), "{error}");
    }
}

#[test]
fn other_files_and_other_controllers_are_not_taken_for_one() {
    let ili9341 = "c(0xB0); d(0); c(0xB6); d(8); d(0x82); d(0x27); c(0xE0); d(15); d(49); d(43);";
    for (name, text) in FIXTURES.into_iter().chain(FIRMWARE).chain([("ILI9341", ili9341)]) {
        assert!(read(text).is_none(), "{name}");
    }
}
