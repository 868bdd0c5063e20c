//! Files as people save them, files that are too much, and files that are written.

use std::io::{BufReader, Read};

use dotclock_panels::input::{Lines, Source, save};
use dotclock_panels::panel::Overrides;
use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::{
    FIRMWARE, FIXTURES, assert_refused, edited, fixture, message_and_remedy, read, read_with,
};

fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let utf32 = |order: fn(u32) -> [u8; 4]| marked.chars().map(u32::from).flat_map(order).collect();
    vec![
        ("BOM and CRLF", marked.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE, unmarked", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE, unmarked", utf16(text, u16::to_be_bytes)),
        ("UTF-32 LE", utf32(u32::to_le_bytes)),
        ("UTF-32 BE", utf32(u32::to_be_bytes)),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("control-Z", format!("{text}\x1a").into()),
        ("no last newline", text.trim_end().into()),
    ]
}

#[test]
fn every_encoding_gives_the_same_text() {
    for (name, text) in FIXTURES.into_iter().chain(FIRMWARE) {
        for (how, bytes) in as_saved(text) {
            assert_eq!(Source::from_bytes(name, &bytes).unwrap().text(), text, "{name}, {how}");
        }
    }
    assert_eq!(Source::from_bytes("", b"4.3\x94 \x96 \x80").unwrap().text(), "4.3” – €\n");
}

#[test]
fn a_guessed_code_page_is_told_of_where_it_shows() {
    let named = |name: &[u8]| {
        let (before, after) = fixture("panel.toml").split_once("sample").unwrap();
        read([b"# 20 \xb0C\n", before.as_bytes(), name, after.as_bytes()].concat())
    };
    let mixed = named(b"\xe9 \xc3\xa9");
    assert_eq!(mixed.panel.name, "é é");
    assert!(mixed.notes.concat().contains("Windows-1252"));
    assert!(!named(b"plain").notes.concat().contains("Windows-1252"));
}

#[test]
fn tabs_letter_case_and_code_fences_change_no_timing() {
    for (name, text) in FIXTURES {
        let upper_case = text.replace('µ', "u").to_uppercase();
        let lower_case = text.to_lowercase().replace("dt_freq_k", "DT_FREQ_K");
        let fenced = format!("```text\n{text}```");
        for changed in [text.replace(' ', "\t"), upper_case, lower_case, fenced] {
            assert_eq!(read(&changed).panel.timing, read(text).panel.timing, "{name}: {changed}");
        }
    }
}

#[test]
fn a_forum_s_markdown_changes_no_timing() {
    for (name, text) in FIXTURES.into_iter().chain(FIRMWARE) {
        let marked = |before: &str, after: &str| -> String {
            let line = |line: &str| format!("{before}{line}{after}\n");
            text.lines().filter(|line| !line.is_empty()).map(line).collect()
        };
        let fenced = format!("```cpp\n{text}```");
        for pasted in [marked("> ", ""), marked(">> ", ""), marked("> `", "`"), fenced] {
            assert_eq!(read(&pasted).panel.timing, read(text).panel.timing, "{name}: {pasted}");
        }
    }
}

#[test]
fn a_line_is_given_before_the_next_arrives() {
    struct NothingYet;
    impl Read for NothingYet {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("a live pipe would block here");
        }
    }
    for sent in ["read 5\n", "read 5\r\n", "read 5\r"] {
        let pipe = BufReader::new(sent.as_bytes().chain(NothingYet));
        assert_eq!(Lines::new("pipe", pipe).unwrap().next().unwrap().unwrap(), "read 5");
    }
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    message_and_remedy(&read_with(bytes, &Overrides::default()).unwrap_err())
}

#[test]
fn what_holds_no_timing_is_refused_with_the_cause() {
    assert!(refusal("").contains("is empty"));
    assert!(refusal("Dear Sir,\nplease find the modeline enclosed.").contains("holds no timing"));
    assert!(refusal(b"\xd0\x0d\xfe\xed\0\0\x01\x20").contains("dtc -I dtb"));
    assert_refused("dpi_mode=87\nhdmi_cvt 800 480 60", "hdmi_cvt", &["no porches"]);
    assert_refused("\n# Modeline \"a\" 9 4 5 6 7 4 5 6 7", "Modeline", &["commented out"]);
    assert_refused("panel {\ncompatible = \"acme,x1\";\n};", "acme", &["dotclock panels"]);
}

#[test]
fn each_size_limit_is_stated() {
    assert!(refusal(vec![b' '; Source::MAX_BYTES + 1]).contains("64 MiB"));
    assert!(refusal(" ".repeat(8 << 20)).contains("8 MiB"));
    assert!(refusal(fixture("panel.toml").to_owned() + &" ".repeat(1 << 20)).contains("1 MiB"));
    assert!(refusal("a {".repeat(65)).contains("limit of 64"));
    assert!(refusal(format!("[h]\nactive = {}", "[".repeat(100_000))).contains("not valid TOML"));
    let sections = (0..65).map(|n| format!("[pi{n}]\ndtoverlay=vc4-kms-dpi-generic\n"));
    assert!(refusal(sections.collect::<String>()).contains("limit of 64"));
}

#[test]
fn an_error_shows_its_line_short_and_without_escapes() {
    let long_line = format!("{}front = 7 \x1b[31m {}", " ".repeat(100_000), "x".repeat(100_000));
    let text = edited("panel.toml", "front = 7", &long_line);
    let error = read_with(text, &Overrides::default()).unwrap_err();
    let mut shown = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    handler.render_report(&mut shown, &error).unwrap();
    assert!(
        shown.contains("file:11") && shown.contains("11 |") && shown.contains("front = 7"),
        "{shown}"
    );
    assert!(shown.len() < 2_000 && !shown.contains('\x1b'), "{shown}");
}

#[test]
fn saving_makes_the_folder_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/file.v");
    save(&path, "first").unwrap();
    save(&path, "second").unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "second");
    assert!(save(path.join("below"), "").unwrap_err().to_string().contains("below"));
    assert!(save(path.parent().unwrap(), "").is_err());
    assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    std::fs::write(&file, "old").unwrap();
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    save(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "new");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
