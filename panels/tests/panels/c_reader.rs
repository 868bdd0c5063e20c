//! C's expressions against a compiler, and its macros, variables and conditions.

use std::process::Command;

use rand::prelude::*;

use crate::firmware::esp_fields;
use crate::{assert_noted, assert_refused, read, read_defining, select};

/// A timing whose width is `width`, after the lines `before`.
fn with_width(before: &str, width: &str) -> String {
    let fields = esp_fields(".", ",\n").replace("480", width);
    format!("{before}\nesp_lcd_rgb_timing_t timing = {{\n{fields}}};\n")
}

fn width(before: &str, width: &str) -> u32 {
    read(with_width(before, width)).panel.timing.h.active
}

/// Brackets are left to chance, so that precedence matters. Nothing divides by zero or overflows.
fn expression(random: &mut StdRng, depth: u32) -> String {
    const OPERATORS: [&str; 13] =
        ["+", "-", "&", "|", "^", "<", ">", "<=", ">=", "==", "!=", "&&", "||"];
    let number = random.gen_range(1..40);
    if depth == 0 {
        let spellings = [format!("{number}"), format!("{number:#x}"), format!("0{number:o}L")];
        return spellings.choose(random).unwrap().clone();
    }
    let [a, b, c] = [(); 3].map(|()| expression(random, depth - 1));
    match random.gen_range(0..10) {
        0 => format!("{a} ? {b} : {c}"),
        1 => format!("{} ({a})", ["-", "~", "!", "(uint8_t)", "(int8_t)"].choose(random).unwrap()),
        2 => format!("{a} {} {number}", ["*", "/", "%"].choose(random).unwrap()),
        3 => format!("(({a}) {} {})", ["<<", ">>"].choose(random).unwrap(), number % 4),
        4 => format!("TWICE({a})"),
        _ => format!("{a} {} {b}", OPERATORS.choose(random).unwrap()),
    }
}

#[test]
fn expressions_have_the_values_that_a_compiler_gives_them() {
    const MACRO: &str = "#define TWICE(n) n * 2";
    let mut random = StdRng::seed_from_u64(1963);
    let widths: Vec<_> =
        (0..400).map(|_| format!("(({}) & 2047) + 1", expression(&mut random, 3))).collect();
    let lines: String =
        widths.iter().map(|it| format!("printf(\"%d \", (int)({it}));\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("widths.c"), folder.path().join("widths"));
    let text =
        format!("#include <stdint.h>\n#include <stdio.h>\n{MACRO}\nint main() {{\n{lines}}}");
    std::fs::write(&source, text).unwrap();
    let compiler = Command::new("cc").arg("-w").arg(&source).arg("-o").arg(&program).status();
    assert!(compiler.expect("this test needs a C compiler, as cc").success());
    let printed = String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap();
    assert_eq!(printed.split_whitespace().count(), widths.len());
    for (text, expected) in widths.iter().zip(printed.split_whitespace()) {
        assert_eq!(width(MACRO, text).to_string(), expected, "{text}");
    }
}

#[test]
fn macros_constants_and_decided_conditions_are_followed() {
    for before in [
        "#define W 320",
        "#define HALF(n) ((n) / 2)\n#define W HALF(640) // wide",
        "#define W 100\n#undef W\n#define W \\\n 320",
        "#ifndef W\n#define W 320\n#endif",
        "#define BIG 0\n#if BIG\n#define W 800\n#elif !defined(BIG)\n#define W 1\n#else\n#define W 320\n#endif",
        "#if 0\n#define W 800\n#endif\n#define W 320",
        "/* #define W 800 */ static constexpr int W = 3.2e2;",
        "enum { H = 1, W = 0b101000000 };",
        "const uint8_t low = 0x140; const int W = low + 256;",
    ] {
        assert_eq!(width(before, "W"), 320, "{before}");
    }
}

#[test]
fn an_if_is_followed_only_if_constants_decide_it() {
    let text = |condition: &str| {
        let fields = esp_fields("t.", ";\n");
        format!(
            "#define WIDE 1\nvoid f() {{\n{fields}if ({condition}) t.h_res = 800;\nelse t.h_res = 320;\n}}"
        )
    };
    assert_eq!(read(text("WIDE")).panel.timing.h.active, 800);
    assert_eq!(read(text("WIDE == 2")).panel.timing.h.active, 320);
    assert_refused(&text("jumper()"), "jumper", &["when the program runs"]);
}

#[test]
fn what_only_a_build_or_a_run_can_tell_is_refused() {
    let two_boards = with_width("#ifdef BIG\n#define W 800\n#else\n#define W 320\n#endif", "W");
    assert_refused(
        &two_boards,
        "#ifdef BIG",
        &["`W` depends on this #if", "--define", "--undefine"],
    );
    for (big, expected) in [(Some("1"), 800), (None, 320)] {
        let loaded = read_defining(&two_boards, &[("BIG", big)]).unwrap();
        assert_eq!(loaded.panel.timing.h.active, expected);
    }
    let changed = with_width("int w = 320;\nvoid grow(void) { w += 8; }", "w");
    assert_refused(&changed, "w += 8", &["not a constant"]);
    assert_refused(&with_width("", "480 / 0"), "/ 0", &["divides by zero"]);
}

#[test]
fn the_arms_of_an_undecided_if_are_timings_to_choose_from() {
    let (big, small) = (with_width("", "800"), with_width("", "320"));
    let text = format!("#if defined(BIG){big}#elif defined(SMALL){small}#endif");
    assert_refused(&text, "BIG", &["1 `BIG`, 2 `SMALL`"]);
    assert_eq!(select(&text, "small").panel.timing.h.active, 320);
    let defined = read_defining(&text, &[("SMALL", Some("1"))]).unwrap();
    assert_eq!(defined.panel.timing.h.active, 320);
    assert_noted(&defined, "names tested before it as undefined");
}

#[test]
fn each_limit_on_size_and_nesting_is_stated() {
    let doubling: String = (0..40).map(|n| format!("#define M{n} M{0} + M{0}\n", n + 1)).collect();
    let brackets = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    for (before, value, word) in [
        ("#define W W", "W", "refers to itself"),
        (&doubling, "M0", "too long"),
        ("", &brackets(150), "too long"),
        ("", &brackets(100_000), "limit of 200"),
        (&"#if A\n".repeat(65), "1", "64 deep"),
    ] {
        assert_refused(&with_width(before, value), "", &[word]);
    }
}
