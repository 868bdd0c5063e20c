//! Firmware source and datasheets' tables as PANEL, and a driver's start-up as a trace.

use std::io::Write;
use std::path::Path;

use serde_json::json;

use crate::desk::{Desk, check};

const TABLE: &str = include_str!("../../../panels/tests/panels/fixtures/table.txt");
const ESP_IDF: &str = include_str!("../../../panels/tests/panels/fixtures/esp-idf.c");

/// Sets up the desk's `small.toml`, 24x18 in 42x25 at 9 MHz, with its width from another header.
const DRIVER: &str = "\
void start(void) {
    send(0xE2, 29, 2, 4);
    send(0xE0, 1);
    sleep_ms(1);
    send(0xE0, 3);
    send(0xE6, 0x01, 0x70, 0xA3);
    send(0xB0, 0x24, 0, 0, WIDTH - 1, 0, 17, 0);
    send(0xB4, 0, 41, 0, 10, 3, 0, 0, 0);
    send(0xB6, 0, 24, 0, 5, 1, 0, 0);
    send(0xF0, 0);
    send(0x29);
}
";

/// Prints what the table of `--format ssd1963-c` sends, as a trace.
const PRINTER: &str = r#"
#include <stdio.h>
#include "table.h"
static void command(uint8_t opcode) { printf("\ncmd %02X", opcode); }
static void data(uint8_t byte) { printf(" %02X", byte); }
static void delay(uint8_t ms) { printf("\ndelay %dms", ms); }
int main(void) { ssd1963_start(command, data, delay); }
"#;

fn desk_with(name: &str, text: &str) -> Desk {
    let desk = Desk::new();
    desk.write(name, text);
    desk
}

#[test]
fn show_gives_each_value_s_line_and_what_was_assumed() {
    let desk = desk_with("table.txt", TABLE);
    let run = desk.run("show table.txt").exits(0).says("includes the sync pulse");
    run.prints("H front porch 10 HS front porch thfp 2 7 75 DCLK").says("assumed 24 bits");
    let shown = desk.run("show table.txt --json").exits(0).json();
    assert_eq!(
        (&shown["provenance"][0]["value"], &shown["provenance"][0]["line"]),
        (&json!("pixel clock"), &json!(4))
    );
    assert!(shown["notes"][1].as_str().unwrap().starts_with("assumed"));
    desk.run("show table.txt --clock 13MHz").exits(1).says("above the maximum of 12");
}

#[test]
fn an_incomplete_table_is_written_with_its_gaps_and_exits_2() {
    let desk = desk_with("table.txt", &TABLE.replace("DCLK frequency           fclk", "Other"));
    desk.run("show table.txt --format toml").exits(2).prints("# FILL IN: ").prints("active = 480");
    let whole = desk.run("show table.txt --format toml --clock 9MHz").exits(0);
    assert!(!whole.stdout.contains("FILL IN"));
}

#[test]
fn define_supplies_a_macro() {
    let desk = desk_with("lcd.c", &ESP_IDF.replace("#define LCD_WIDTH 480", ""));
    desk.run("show lcd.c").exits(2).says("lcd.c:14").says("--define LCD_WIDTH=VALUE");
    desk.run("show lcd.c --define LCD_WIDTH=320 -D OTHER")
        .exits(0)
        .prints("320x272")
        .says("`OTHER`");
    desk.run("show lcd.c --define =320").exits(2).says("NAME=VALUE");
}

#[test]
fn a_driver_s_source_is_shown_simulated_and_exported_as_a_trace() {
    let desk = desk_with("lcd.c", DRIVER);
    desk.run("show lcd.c").exits(2).says("lcd.c:7").says("--define WIDTH=VALUE");
    let shown = desk.run("show lcd.c -D WIDTH=24").exits(0).says("bus of 8 bits");
    shown.prints("line 8 B4").prints("24x18").says("10 MHz crystal");
    desk.run("show lcd.c -D WIDTH=24 --format trace").exits(0).prints("delay 1ms\ncmd E0 03\n");
    let report = desk.run("sim small.toml --trace lcd.c -D WIDTH=24 --json").exits(0).json();
    assert_eq!(check(&report, "H total")["measured"], 42.0);
    desk.run("sim small.toml --trace lcd.c -D WIDTH=20").exits(1).says("lcd.c, line 7");
    // With no pixel format the bus would be 16 bits wide.
    desk.write("lcd.c", DRIVER.replace("send(0xF0, 0);", ""));
    desk.run("export lcd.c -D WIDTH=24 --bus 8 -o out").exits(0).says("bus of 16 bits");
    assert_eq!(desk.files_in("out"), ["dotclock_controller.v"]);
}

#[test]
fn select_chooses_among_a_driver_s_start_ups() {
    let variant = |name, width| DRIVER.replace("start", name).replace("WIDTH", width);
    let desk = desk_with("lcd.c", &(variant("narrow", "20") + &variant("wide", "24")));
    desk.run("show lcd.c").exits(0).prints("20x18").says("2 `wide`");
    desk.run("show lcd.c --select wide").exits(0).prints("24x18");
    desk.run("sim small.toml --trace lcd.c --select wide").exits(0).says("took `wide`");
    desk.write("lcd.i80", desk.run("show lcd.c --format trace").stdout);
    desk.run("sim small.toml --trace lcd.i80 --select wide").exits(2).says("no timing called");
}

#[test]
fn the_c_table_compiles_sends_the_trace_s_commands_and_reads_back() {
    let desk = desk_with("main.c", PRINTER);
    desk.write("table.h", desk.run("show hda1040s-g --format ssd1963-c").exits(0).stdout);
    desk.shell("cc -Wall -Wextra -Werror main.c -o main && ./main > sent.i80");
    let commands = |text: &str| -> Vec<String> {
        text.lines().filter(|line| line.starts_with("cmd")).map(str::to_owned).collect()
    };
    let trace = desk.run("show hda1040s-g --format ssd1963").stdout;
    assert_eq!(commands(&desk.read("sent.i80")), commands(&trace));
    for name in ["hda1040s-g", "hda570c-g", "ht5712l-t"] {
        desk.write("table.h", desk.run(&format!("show {name} --format ssd1963-c")).stdout);
        let [built_in, again] =
            [name, "table.h"].map(|it| desk.run(&format!("show {it} --json")).exits(0).json());
        for key in ["clock_hz", "bits", "h", "v", "hsync_active", "vsync_active", "sample_edge"] {
            assert_eq!(again[key], built_in[key], "{name}: {key}");
        }
    }
}

#[test]
fn the_corpus_s_driver_gives_its_expected_raster() {
    let Some(corpus) = std::env::var_os("DOTCLOCK_CORPUS") else {
        return writeln!(std::io::stderr(), "skipped a driver: DOTCLOCK_CORPUS is not set")
            .unwrap();
    };
    let folder = Path::new(&corpus).join("firmware");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let row: Vec<_> =
        table.lines().find(|row| row.contains("ssd1963")).unwrap().split('\t').collect();
    let shown = Desk::new().pipe("show - --json", std::fs::read(folder.join(row[0])).unwrap());
    let shown = shown.exits(0).json();
    let counts =
        ["h", "v"].map(|axis| ["active", "front", "sync", "back"].map(|it| &shown[axis][it]));
    let numbers = [&shown["clock_hz"]].into_iter().chain(counts.into_iter().flatten());
    assert_eq!(numbers.map(|number| number.to_string()).collect::<Vec<_>>(), row[2..11]);
}

#[test]
fn a_misspelt_maker_is_put_right_and_a_model_s_name_is_enough() {
    let desk = Desk::new();
    desk.run("panels inolux").exits(0).says("did you mean `dotclock panels innolux`?");
    desk.run("show at070tn92").exits(0).prints("innolux,at070tn92");
    desk.write("at070tn92", TABLE);
    desk.run("show at070tn92").exits(0).prints("480x272");
    desk.run("show at070tn92 --svg at070tn92").exits(2);
}
