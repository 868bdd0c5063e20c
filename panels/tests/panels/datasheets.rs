//! The built-in panels, against figures taken from their datasheets a second time.

use std::collections::BTreeSet;

use dotclock_panels::panel::{Edge, Level, Mode, Origin, Overrides, Panel, Range};
use dotclock_panels::units::{Hertz, Picoseconds};

use crate::{assert_noted, counts, message_and_remedy};

fn panel(name: &str) -> Panel {
    Panel::builtin(name).unwrap()
}

fn limits<T>(range: Range<T>) -> (Option<T>, Option<T>) {
    (range.min, range.max)
}

#[test]
fn the_six_have_their_datasheets_rasters() {
    let vga = [[640, 16, 30, 114], [480, 10, 3, 32]];
    let expected = [
        ("hda570c-g", 6_400_000, 24, [[320, 20, 30, 38], [240, 4, 3, 15]], (408, 262), 12),
        ("hda570c-g-pal", 6_400_000, 24, [[320, 20, 30, 38], [240, 46, 3, 23]], (408, 312), 12),
        ("ht5712l-t", 25_175_000, 18, vga, (800, 525), 10),
        ("umsh-8377md-1t", 25_175_000, 18, vga, (800, 525), 10),
        ("mi0560ft", 25_188_917, 18, [[640, 16, 10, 134], [480, 32, 2, 11]], (800, 525), 12),
        ("hda1040s-g", 40_000_000, 24, [[800, 210, 20, 26], [600, 12, 10, 13]], (1056, 635), 8),
    ];
    assert_eq!(Panel::builtins().len(), expected.len());
    for (panel, (name, hertz, bits, raster, totals, ns)) in Panel::builtins().iter().zip(expected) {
        let (timing, stated) = (&panel.timing, &panel.limits);
        assert_eq!((panel.name.as_str(), timing.clock, panel.bits), (name, Hertz(hertz), bits));
        assert_eq!((counts(timing), (timing.h.total(), timing.v.total())), (raster, totals));
        assert_eq!(timing.sample_edge == Edge::Falling, name == "hda1040s-g");
        for signal in [stated.data, stated.hs, stated.vs, stated.de] {
            assert_eq!([signal.setup, signal.hold], [Some(Picoseconds::from_ns(ns)); 2], "{name}");
        }
        for &mode in &panel.modes {
            let (mut panel, mut overrides) = (panel.clone(), Overrides::default());
            overrides.mode = Some(mode);
            overrides.apply(&mut panel).unwrap();
            assert_eq!((panel.default_mode(), panel.broken_limits()), (mode, vec![]), "{name}");
        }
    }
}

#[test]
fn they_have_their_datasheets_limits() {
    let between = |min, max| (Some(min), Some(max));
    for name in ["hda570c-g", "hda570c-g-pal"] {
        let stated = panel(name).limits;
        assert_eq!(limits(stated.clock), (None, None));
        assert_eq!(limits(stated.h.sync), (Some(5), None));
        assert_eq!([stated.h.start, stated.v.sync].map(limits), [between(36, 88), between(1, 5)]);
        assert_eq!(stated.vs_to_hs_end_clocks.min, Some(1));
    }
    for (name, least_refresh) in [("ht5712l-t", None), ("umsh-8377md-1t", Some(45.0))] {
        let stated = panel(name).limits;
        assert_eq!([stated.h.start, stated.v.sync].map(limits), [between(112, 175), between(1, 5)]);
        assert_eq!(limits(stated.vs_to_hs_clocks), (Some(-4), Some(4)));
        assert_eq!(limits(stated.duty_percent), (Some(40.0), Some(60.0)));
        assert_eq!((stated.h.sync.min, stated.refresh_hz.min), (Some(5), least_refresh));
        assert_eq!(limits(panel(name).backlight.pwm), (Some(Hertz(1_000)), Some(Hertz(10_000))));
        assert_eq!(panel(name).modes, [Mode::De]);
    }
    let stated = panel("mi0560ft").limits;
    assert_eq!(stated.clock.max.unwrap().period(), Picoseconds(33_300));
    assert_eq!(
        [stated.h.total, stated.v.total].map(limits),
        [between(688, 1405), between(486, 735)]
    );
    assert_eq!(stated.line_time.min, Some(Picoseconds(22_910_000)));
    assert_eq!(limits(panel("mi0560ft").backlight.pwm), (Some(Hertz(100)), Some(Hertz(300))));

    let stated = panel("hda1040s-g").limits;
    let rows = [stated.h, stated.v].map(|a| [a.total, a.sync, a.start, a.front].map(limits));
    assert_eq!(rows[0], [between(862, 1200), between(1, 40), between(46, 46), between(16, 354)]);
    assert_eq!(rows[1], [between(624, 700), between(1, 20), between(23, 23), between(1, 77)]);
    assert_eq!(limits(stated.clock), (None, Some(Hertz::from_mhz(50))));
}

#[test]
fn sync_mode_makes_the_start_exact_and_drops_the_ranges_of_de_mode() {
    for (name, h, v) in [("hda570c-g", 68, 18), ("hda570c-g-pal", 68, 26), ("mi0560ft", 144, 13)] {
        let mut shifted = panel(name);
        shifted.timing.h.back += 1;
        let stated = shifted.limits_in(Mode::Sync);
        assert_eq!(
            [stated.h.start, stated.v.start].map(limits),
            [h, v].map(|n| (Some(n), Some(n)))
        );
        assert_eq!(limits(stated.h.total), (None, None));
    }
}

#[test]
fn connectors_have_every_pin_and_every_colour_bit() {
    for (name, pins, [first, last], landmarks) in [
        ("hda570c-g", 20, ["GND", "NC"], [(4, "i80_dc"), (14, "i80_d[7]"), (18, "lcd_lr")]),
        ("ht5712l-t", 40, ["U/D", "L/R"], [(13, "lcd_b[5]"), (35, "lcd_r[0]"), (38, "lcd_dclk")]),
        ("umsh-8377md-1t", 40, ["U/D", "L/R"], [(9, "lcd_de"), (27, "lcd_g[0]"), (38, "lcd_dclk")]),
        ("mi0560ft", 40, ["VLED", "U/D"], [(10, "lcd_vs"), (29, "lcd_r[5]"), (37, "lcd_dclk")]),
        ("hda1040s-g", 60, ["GND", "NC"], [(4, "lcd_r[0]"), (27, "lcd_b[7]"), (30, "lcd_hs")]),
    ] {
        let Panel { connector, bits, .. } = panel(name);
        assert!(connector.iter().map(|pin| pin.number).eq(1..=pins), "{name}");
        assert_eq!([&connector[0].label, &connector[pins as usize - 1].label], [first, last]);
        for (number, signal) in landmarks {
            assert_eq!(connector[number - 1].signal.as_deref(), Some(signal), "{name}");
        }
        let colours = connector.iter().filter_map(|pin| {
            let (colour, bit) = pin.signal.as_deref()?.strip_prefix("lcd_")?.split_once('[')?;
            assert_eq!(pin.label.to_lowercase(), format!("{colour}{}", &bit[..1]));
            Some(&pin.label)
        });
        let expected = if name == "hda570c-g" { 0 } else { bits as usize };
        assert_eq!(colours.collect::<BTreeSet<_>>().len(), expected, "{name}");
        assert!(connector.iter().all(|pin| pin.signal.is_some() || pin.in_de_mode.is_some()));
    }
}

#[test]
fn unused_inputs_are_left_out() {
    let used = |name, mode| ["lcd_hs", "lcd_vs", "lcd_de"].map(|port| panel(name).uses(port, mode));
    assert_eq!(used("mi0560ft", Mode::De), [false, false, true]);
    assert_eq!(used("mi0560ft", Mode::Sync), [true, true, false]);
    assert_eq!(used("ht5712l-t", Mode::De), [false, false, true]);
    assert_eq!(used("hda570c-g", Mode::Sync), [true; 3]);
}

#[test]
fn overrides_change_the_timing_and_never_the_limits() {
    let mut changed = panel("MI0560FT");
    let mut overrides = Overrides::default();
    overrides.clock = Some(Hertz::from_mhz(31));
    overrides.sample_edge = Some(Edge::Falling);
    overrides.flip_ud = true;
    overrides.apply(&mut changed).unwrap();
    assert_eq!(changed.limits, panel("mi0560ft").limits);
    assert_eq!(changed.broken_limits(), ["pixel clock is 31 MHz, above the maximum of 30.03"]);
    assert_eq!(changed.timing.sample_edge, Edge::Falling);
    assert_eq!([changed.scan_lr, changed.scan_ud], [Some(Level::High); 2]);
    assert!(overrides.apply(&mut panel("hda1040s-g")).unwrap_err().message().contains("--flip-ud"));
    overrides.mode = Some(Mode::Sync);
    assert!(
        overrides.apply(&mut panel("ht5712l-t")).unwrap_err().message().contains("no sync mode")
    );
}

#[test]
fn a_clock_far_from_a_merely_typical_one_only_warns() {
    for (hertz, warns) in
        [(5_759_999, true), (5_760_000, false), (7_040_000, false), (7_040_001, true)]
    {
        let mut panel = panel("hda570c-g");
        panel.timing.clock = Hertz(hertz);
        assert_eq!((panel.clock_warning().is_some(), panel.broken_limits()), (warns, vec![]));
    }
}

#[test]
fn the_library_has_linux_s_modes() {
    let library = Panel::library();
    assert_eq!(library.iter().map(|panel| &panel.name).collect::<BTreeSet<_>>().len(), 80);
    assert!(library.iter().all(|panel| panel.timing.validate().is_ok()));
    let Panel { timing, bits, .. } = panel("EDT,et035012dm6");
    assert_eq!((timing.clock, bits), (Hertz(6_500_000), 24));
    assert_eq!(counts(&timing), [[320, 20, 30, 38], [240, 4, 4, 14]]);
    assert_eq!((timing.de_active, timing.sample_edge), (Level::Low, Edge::Rising));

    let two_modes =
        Origin::find("frida,frd350h54004").unwrap().load(&Overrides::default()).unwrap();
    assert_eq!(two_modes.panel.timing.clock, Hertz::from_mhz(6));
    assert_noted(&two_modes, "frida,frd350h54004#2");
}

#[test]
fn panels_are_found_by_size_maker_and_near_name() {
    let found = |query| Panel::search(query).into_iter().map(|p| p.name).collect::<Vec<_>>();
    assert_eq!(
        found("800x600"),
        ["hda1040s-g", "ampire,am800600p5tmqw-tb8h", "multi-inno,mi0800ft-9"]
    );
    assert_eq!(found("INNOLUX 800x480"), ["innolux,at070tn92", "innolux,g070y2-t02"]);
    assert_eq!(found("hantronix").len(), 3);
    assert_eq!((found("80x480").len(), found("").len()), (0, 86));
    for (typed, meant) in [
        ("hda570", "hda570c-g"),
        ("mi560ft", "mi0560ft"),
        ("at070tn29", "innolux,at070tn92"),
        ("inolux,at070tn29", "innolux,at070tn92"),
    ] {
        let said = message_and_remedy(&Panel::builtin(typed).unwrap_err());
        assert!(said.contains(&format!("did you mean {meant}")), "{said}");
    }
}

#[test]
fn a_model_s_name_is_enough_and_a_misspelt_maker_is_put_right() {
    assert_eq!(Panel::builtin("AT070TN92").unwrap().name, "innolux,at070tn92");
    for panel in Panel::library() {
        let (_, model) = panel.name.split_once(',').unwrap();
        assert_eq!(Panel::builtin(model).unwrap(), panel);
    }
    let corrected = Panel::corrected_query;
    assert_eq!(corrected("inolux").as_deref(), Some("innolux"));
    assert_eq!(corrected("hantronics 800x600").as_deref(), Some("hantronix 800x600"));
    assert_eq!([corrected("inolux 1x1"), corrected("zzz")], [None, None]);
}
