//! Timings in firmware source, ESPHome's YAML and EDIDs.
//!
//! What each flag means is taken from the library's own source, which each reader's heading names.

use dotclock_panels::panel::{Edge, Level, Overrides};
use dotclock_panels::units::Hertz;

use crate::{
    FIRMWARE, SAMPLE, assert_noted, assert_refused, counts, edited, fixture, message_and_remedy,
    read, read_defining, read_with, select,
};

/// The active levels of HS, VS and DE and the sampling edge, by their first letters.
fn signals(text: &str) -> String {
    let timing = read(text).panel.timing;
    let levels = [timing.hsync_active, timing.vsync_active, timing.de_active].map(Level::name);
    levels.into_iter().chain([timing.sample_edge.name()]).map(|name| &name[..1]).collect()
}

#[test]
fn every_kind_gives_the_sample() {
    for (name, text) in FIRMWARE {
        let timing = read(text).panel.timing;
        assert_eq!(counts(&timing), SAMPLE, "{name}");
        // A period of 111,111 ps.
        let hertz = if name == "fb-videomode.c" { 9_000_009 } else { 9_000_000 };
        assert_eq!(timing.clock, Hertz(hertz), "{name}");
    }
}

#[test]
fn each_flag_means_what_its_library_makes_of_it() {
    for (name, before, from, to, after) in [
        ("esp-idf.c", "hlhf", "hsync_idle_low", "vsync_idle_low", "lhhf"),
        ("esp-idf.c", "hlhf", "hsync_idle_low", "de_idle_high", "lllf"),
        ("esp-idf.c", "hlhf", "neg = false", "neg = 1", "hlhr"),
        ("lovyangfx.hpp", "hlhf", "hsync_polarity = 0", "hsync_polarity = 1", "llhf"),
        ("lovyangfx.hpp", "hlhf", "pclk_idle_high = 0", "pclk_idle_high = 1", "hlhr"),
        ("lovyangfx.hpp", "hlhf", "pclk_idle_high = 0", "pclk_active_neg = 1", "hlhf"),
        ("lovyangfx.hpp", "hlhf", "pclk_idle_high = 0", "de_idle_high = 1", "hllf"),
        ("arduino-gfx.ino", "hlhf", "0 /* pclk", "1 /* pclk", "hlhr"),
        ("arduino-gfx.ino", "hlhf", "000L", "000L, false, 1", "hllf"),
        ("ltdc.c", "hlhf", "DEPOLARITY_AL", "DEPOLARITY_AH", "hllf"),
        ("ltdc.c", "hlhf", "_IPC", "_IIPC", "hlhr"),
        ("esphome.yaml", "llhf", "inverted: false", "inverted: yes", "llhr"),
        ("esphome.yaml", "llhf", "pclk_inverted: false", "", "llhr"),
        ("circuitpython.py", "hlhf", "active_high\": True", "active_high\": False", "hlhr"),
        ("drm-mode.c", "hlhf", "SAMPLE_NEGEDGE", "DRIVE_NEGEDGE", "hlhr"),
        ("drm-mode.c", "hlhf", "DE_HIGH", "DE_LOW", "hllf"),
        ("display-timing.c", "hlhf", "PIXDATA_POSEDGE", "PIXDATA_NEGEDGE", "hlhr"),
        ("fb-videomode.c", "hlhr", "HOR_HIGH", "VERT_HIGH", "lhhr"),
    ] {
        assert_eq!(signals(fixture(name)), before, "{name}");
        assert_eq!(signals(&edited(name, from, to)), after, "{name} with {to}");
    }
    assert_eq!(signals(fixture("xrandr.txt")), "hlhr");
}

#[test]
fn each_value_names_its_line() {
    for (name, front_porch) in [
        ("esp-idf.c", ".hsync_front_porch = 7"),
        ("lovyangfx.hpp", "hsync_front_porch = 7"),
        ("arduino-gfx.ino", "7 /* front"),
        ("ltdc.c", "TotalWidth"),
        ("esphome.yaml", "hsync_front_porch: 7"),
        ("circuitpython.py", "hsync_front_porch"),
        ("drm-mode.c", "hsync_start"),
        ("display-timing.c", "hfront_porch"),
        ("fb-videomode.c", "right_margin"),
        ("table.txt", "thfp"),
        ("xrandr.txt", "070b"),
        ("linux.dts", "hfront-porch = <"),
        ("xorg.conf", "487"),
        ("kms-config.txt", "hfp=7"),
        ("fb.modes", "timings"),
    ] {
        let provenance = read(fixture(name)).provenance;
        let cited = provenance.iter().find(|it| it.value == "H front porch").expect(name);
        let line = fixture(name).lines().nth(cited.line - 1).unwrap();
        assert!(line.contains(front_porch) && cited.text.contains(front_porch), "{name}: {line}");
        assert!(provenance.len() >= 8, "{name}: {provenance:?}");
    }
}

const ESP_FIELDS: [(&str, i64); 9] = [
    ("pclk_hz", 9_000_000),
    ("h_res", 480),
    ("v_res", 272),
    ("hsync_front_porch", 7),
    ("hsync_pulse_width", 11),
    ("hsync_back_porch", 29),
    ("vsync_front_porch", 5),
    ("vsync_pulse_width", 3),
    ("vsync_back_porch", 13),
];

/// The sample's fields for ESP-IDF, each between `before` and `after`.
pub fn esp_fields(before: &str, after: &str) -> String {
    ESP_FIELDS.map(|(field, value)| format!("{before}{field} = {value}{after}")).concat()
}

#[test]
fn other_ways_to_write_each_kind_are_read() {
    let pins = "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23";
    let old_bus = format!("auto *bus = new Arduino_ESP32RGBPanel({pins});\n");
    let arguments = fixture("circuitpython.py").replace("    \"", "    ").replace("\": ", "=");
    let old_ltdc =
        fixture("ltdc.c").replace("hltdc.Init.", "init.LTDC_").replace("POLARITY", "Polarity");
    for text in [
        format!("#define TIMING() {{ \\\n{}}}\n", esp_fields(".", ", \\\n")),
        format!("void start(void) {{\n{}}}\n", esp_fields("config->timings.", ";\n")),
        esp_fields(".", ",\n"),
        format!("This works for me:\n\n```c\n{}```\nThanks!", esp_fields("t.", ";\n")),
        format!(
            "{old_bus}new Arduino_RPi_DPI_RGBPanel(bus, 480, 0, 7, 11, 29, 272, 1, 5, 3, 13, 0, 9000000);"
        ),
        arguments.replace("timings = {", "DotClockFramebuffer(").replace("}\n", ")\n"),
        old_ltdc,
        edited("esphome.yaml", "\n      width: $wide\n      height: 272", " 480x272"),
        edited("esphome.yaml", "rpi_dpi_rgb", "mipi_rgb\n    model: RPI"),
        edited("esphome.yaml", "hsync_front_porch: 7", "<<: { hsync_front_porch: 7 }"),
        "struct fb_videomode mode = { \"a\", 58, 480, 272, 111111, 29, 7, 13, 5, 11, 3, 0, 0 };"
            .into(),
    ] {
        assert_eq!(counts(&read(&text).panel.timing), SAMPLE, "{text}");
    }
    let st7701 = format!(
        "{old_bus}new Arduino_ST7701_RGBPanel(bus, -1, 0, true, 480, 272, ops, sizeof(ops), true, \
         7, 11, 29, 5, 3, 13);"
    );
    let mut overrides = Overrides::default();
    assert!(message_and_remedy(&read_with(&st7701, &overrides).unwrap_err()).contains("--clock"));
    overrides.clock = Some(Hertz::from_mhz(12));
    assert_eq!(counts(&read_with(&st7701, &overrides).unwrap().panel.timing), SAMPLE);
}

#[test]
fn triples_become_limits_in_either_direction() {
    let limits = read(fixture("display-timing.c")).panel.limits;
    assert_eq!((limits.h.front.min, limits.h.front.max), (Some(2), Some(75)));
    assert_eq!((limits.v.sync.min, limits.v.sync.max), (Some(1), Some(10)));
    assert_eq!(limits.clock.max, Some(Hertz::from_mhz(12)));
    assert_eq!(read(fixture("drm-mode.c")).panel.bits, 18);
}

#[test]
fn what_is_missing_or_out_of_place_is_named_with_its_line() {
    for (name, from, to, place, word) in [
        ("esp-idf.c", "#define LCD_WIDTH 480", "", ".h_res", "--define LCD_WIDTH="),
        ("esp-idf.c", ".vsync_back_porch = 13,", "", "pulse_width", "vsync_back_porch"),
        ("esp-idf.c", "= 29", "= porch(lcd)", "porch(lcd)", "function"),
        ("esp-idf.c", "= 29", "= -29", "-29", "0 or more"),
        ("arduino-gfx.ino", "8, 3, 46,", "8, 3,", "polarity", "count the arguments"),
        ("arduino-gfx.ino", ", 9000000L", "", "RGBPanel", "--clock"),
        ("ltdc.c", "dotclock:", "", "HorizontalSync", "--clock"),
        ("ltdc.c", "= 287", "= 14", "ActiveH", "includes the one before"),
        ("esphome.yaml", "  wide: \"480\"", "", "$wide", "--define wide="),
        ("esphome.yaml", "porch: 29", "porch: !secret back", "!secret back", "write the value"),
        ("drm-mode.c", "= 280", "= 3", "vsync_end", "positions, not widths"),
        ("drm-mode.c", "_NVSYNC", "_INTERLACE", "INTERLACE", "interlaced"),
        ("display-timing.c", "2, 29, 43", "2, 29", "hback_porch", "min, typ, max"),
        ("xrandr.txt", "070b", "080b", "", "checksum"),
    ] {
        assert_refused(&edited(name, from, to), place, &[word]);
    }
    // Its defaults depend on its model.
    let by_model = edited("esphome.yaml", "rpi_dpi_rgb", "mipi_rgb").replace("vsync_back", "x");
    assert_refused(&by_model, "mipi_rgb", &["vsync_back_porch"]);
}

#[test]
fn a_define_supplies_or_replaces_a_macro_a_constant_or_a_substitution() {
    let width = |text: &str, name| read_defining(text, &[(name, Some("2 * 160"))]).unwrap();
    let no_macro = edited("esp-idf.c", "#define LCD_WIDTH 480", "");
    for text in [&no_macro, fixture("esp-idf.c")] {
        assert_eq!(width(text, "LCD_WIDTH").panel.timing.h.active, 320);
    }
    assert_eq!(width(fixture("circuitpython.py"), "WIDTH").panel.timing.h.active, 320);
    assert_noted(&width(fixture("esp-idf.c"), "LCD_WIDHT"), "does not use `LCD_WIDHT`");
    let yaml = read_defining(fixture("esphome.yaml"), &[("wide", Some("320"))]).unwrap();
    assert_eq!(yaml.panel.timing.h.active, 320);
}

#[test]
fn several_timings_are_listed_and_can_be_chosen() {
    let other = edited("drm-mode.c", "9000", "12000").replace("glass", "other");
    let both = fixture("drm-mode.c").to_owned() + &other.replace("SAMPLE_NEG", "SAMPLE_POS");
    assert_eq!(read(&both).timings, ["glass_mode", "other_mode"]);
    assert_noted(&read(&both), "--select");
    let timing = select(&both, "other_mode").panel.timing;
    assert_eq!((timing.clock, timing.sample_edge), (Hertz::from_mhz(12), Edge::Rising));
}

#[test]
fn an_edid_is_read_as_a_binary_and_as_each_tool_prints_it() {
    let hex: String =
        fixture("xrandr.txt").lines().filter_map(|l| l.strip_prefix("\t\t")).collect();
    let pairs: Vec<_> = (0..128).map(|at| &hex[2 * at..2 * at + 2]).collect();
    let binary: Vec<_> = pairs.iter().map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect();
    let dump = |line: &dyn Fn(usize, &[&str]) -> String| -> String {
        pairs.chunks(16).enumerate().map(|(row, pairs)| line(16 * row, pairs) + "\n").collect()
    };
    let in_twos =
        |pairs: &[&str]| pairs.chunks(2).map(|two| two.concat() + " ").collect::<String>();
    for text in [
        format!("edid-decode (hex):\n\n{}\n----------------\n", dump(&|_, row| row.join(" "))),
        dump(&|at, row| format!("{at:08x}: {} ................", in_twos(row))),
        dump(&|at, row| format!("{at:08x}  {}  |................|", row.join(" "))),
        dump(&|_, row| format!("0x{},", row.join(", 0x").to_uppercase().replace('X', "x"))),
        hex.clone(),
    ] {
        assert_eq!(read(&text).panel.timing, read(&binary).panel.timing, "{text}");
    }
    assert_eq!(counts(&read(&binary).panel.timing), SAMPLE);
    let cut_short = read_with(&binary[..100], &Overrides::default()).unwrap_err();
    assert!(cut_short.message().contains("after 100 of its 128 bytes"));
}
