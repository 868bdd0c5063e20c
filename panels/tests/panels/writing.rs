//! What is written reads back, and other tools accept it.

use dotclock_panels::panel::{Axis, Edge, Level, Mode, Panel, Timing, Written};
use dotclock_panels::units::Hertz;
use proptest::prelude::*;

use crate::devicetree::dtc;
use crate::{fixture, read};

/// An EDID has six bits for the frame's front porch and its sync, and sixteen for the clock.
fn is_beyond_an_edid(timing: &Timing) -> bool {
    timing.v.front.max(timing.v.sync) > 63 || timing.clock.0 >= 655_355_000
}

fn assert_reads_back(panel: &Panel) {
    for (format, _) in Panel::output_formats() {
        let Written { text, warnings, .. } = match panel.write_as(format) {
            Err(error) if format == "edid" && is_beyond_an_edid(&panel.timing) => {
                assert!(error.message().contains("at most"), "{error}");
                continue;
            }
            written => written.unwrap(),
        };
        let loaded = read(&text);
        assert_eq!((loaded.panel.timing, loaded.panel.bits), (panel.timing, panel.bits), "{text}");
        let is_expected = |note: &String| note == "assumed DE mode" || warnings.contains(note);
        assert!(loaded.notes.iter().all(is_expected), "{format}: {:?}", loaded.notes);
        assert_eq!(loaded.panel.broken_limits(), [""; 0], "{text}");
    }
}

#[test]
fn every_built_in_timing_reads_back_from_each_format() {
    Panel::search("").iter().for_each(assert_reads_back);
}

#[test]
fn a_library_that_cannot_drive_a_timing_gets_a_warning() {
    let warnings = |panel: &Panel, format| panel.write_as(format).unwrap().warnings.concat();
    let (wide, sample) = (Panel::builtin("hda1040s-g").unwrap(), read(fixture("panel.toml")).panel);
    assert!(warnings(&wide, "lovyangfx").contains("hsync_front_porch in an int8_t"));
    assert!(warnings(&sample, "esphome").contains("active high"));
    assert_eq!(warnings(&sample, "lovyangfx") + &warnings(&wide, "esphome"), "");
}

#[test]
fn the_largest_limit_that_can_be_read_can_also_be_written() {
    assert_reads_back(&read(crate::edited("display-timing.c", "75", "0xFFFFFFFF")).panel);
}

#[test]
fn a_panel_file_keeps_all_of_a_panel() {
    for panel in Panel::builtins() {
        let mut again = read(panel.to_toml()).panel;
        assert_eq!(again.to_toml(), panel.to_toml());
        // A porch that was worked out comes back as a typical value.
        for (ours, given) in
            [(&mut again.limits.h, panel.limits.h), (&mut again.limits.v, panel.limits.v)]
        {
            ours.back.typ = given.back.typ.and(ours.back.typ);
            ours.front.typ = given.front.typ.and(ours.front.typ);
        }
        assert_eq!(again, panel);
    }
}

#[test]
fn dtc_accepts_the_device_trees_and_keeps_their_limits() {
    for panel in Panel::builtins() {
        let again = read(dtc("dtb", "dts", &dtc("dts", "dtb", panel.to_dts().as_bytes()))).panel;
        assert_eq!((&again.name, again.timing), (&panel.name, panel.timing));
        assert_eq!(again.limits.clock.max, panel.limits.clock.max);
        assert_eq!(again.limits.h.sync.min, panel.limits.h.sync.min);
    }
}

#[test]
fn a_name_stays_text_in_every_format() {
    let mut panel = read(fixture("panel.toml")).panel;
    panel.name = "a\"; */ }; \\\n[h]\nModeline <script>&$(b)`c`".to_owned();
    assert_reads_back(&panel);
    dtc("dts", "dtb", panel.to_dts().as_bytes());
    assert_eq!(read(panel.to_toml()).panel.name, panel.name.replace('\n', " "));
    assert!(!panel.to_modeline().contains(['$', '`', '\\']));
    assert!(panel.to_svg().contains("&lt;script&gt;&amp;$"));
    assert!(!panel.to_svg().contains("<script"));
}

/// A line of 72 clocks, which is one for each column of the drawing.
fn narrow() -> Panel {
    let h = Axis { active: 50, front: 4, sync: 6, back: 12 };
    let v = Axis { active: 997, front: 1, sync: 2, back: 0 };
    Panel::from_timing("narrow", Timing::new(Hertz::from_mhz(5), h, v))
}

#[test]
fn the_terminal_drawing_is_to_scale_and_hides_no_part() {
    let text = narrow().to_text();
    let runs = |runs: &[(&str, usize)]| runs.iter().map(|(c, n)| c.repeat(*n)).collect::<String>();
    for line in [
        format!("HS  {}\n", runs(&[("▁", 6), ("▔", 66)])),
        format!("DE  {}\n", runs(&[("▁", 18), ("▔", 50), ("▁", 4)])),
        format!(" {}\n", runs(&[("▓", 6), ("░", 12), ("█", 50), ("▒", 4)])),
        format!(" {}\n", runs(&[("▓", 1), ("█", 70), ("▒", 1)])),
    ] {
        assert!(text.contains(&line), "{line}is not in\n{text}");
    }
}

#[test]
fn the_diagram_is_to_scale() {
    let svg = narrow().to_svg();
    let edges = |wave: usize| -> Vec<f64> {
        let path = svg.split("<path d=\"").nth(wave + 1).unwrap().split('"').next().unwrap();
        path.split(' ').filter_map(|step| step.strip_prefix('H')?.parse().ok()).collect()
    };
    let (hs, de) = (edges(0), edges(1));
    let clocks = |x: f64| (72.0 * (x - hs[0]) / (hs[2] - hs[0])).round();
    assert_eq!([hs[1], de[0], de[1]].map(clocks), [6.0, 18.0, 68.0]);
}

fn axis() -> impl Strategy<Value = Axis> {
    let count = || prop_oneof![0..2u32, 0..600u32];
    (count(), count(), count(), count()).prop_map(|(active, front, sync, start)| Axis {
        active: active + 1,
        front,
        sync,
        back: start as i32 - sync as i32,
    })
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_timing_reads_back_and_can_be_drawn(
        (h, v) in (axis(), axis()),
        hertz in 100_000..1_000_000_000u64,
        [hs, vs, de, rising, wide]: [bool; 5],
    ) {
        let mut timing = Timing::new(Hertz(hertz), h, v);
        prop_assume!(timing.validate().is_ok());
        let level = |high| if high { Level::High } else { Level::Low };
        [timing.hsync_active, timing.vsync_active, timing.de_active] = [hs, vs, de].map(level);
        timing.sample_edge = if rising { Edge::Rising } else { Edge::Falling };
        let mut panel = Panel::from_timing("random", timing);
        (panel.bits, panel.modes) = (if wide { 24 } else { 18 }, vec![Mode::De]);
        assert_reads_back(&panel);
        let widths = panel.to_text().lines().filter(|line| line.contains(['▁', '▔']))
            .map(|line| line.chars().count()).collect::<Vec<_>>();
        prop_assert_eq!(widths, [78; 4]);
    }
}
