use dotclock::panel::Panel;
use dotclock::units::Hertz;
use dotclock_bsp::{Board, ClockPlan, DesignKind, Options, Plan, PlanError, Root, Tap};

use crate::{board, edited, large_boards, panel, plan, run, small_panel};

/// Works a clock out from its settings by the data sheet's formula, and holds those to its ranges.
fn megahertz(plan: &ClockPlan, tap: Tap, board: &Board) -> f64 {
    let root = match tap.root {
        Root::Pll(index) => {
            let pll = plan.plls().nth(index).unwrap();
            let sources = [board.oscillator(), plan.plls().next().unwrap().output()];
            assert!(sources[..=index].contains(&pll.reference), "{plan}");
            let detector = pll.reference.0 as f64 / 1e6 / f64::from(pll.divr + 1);
            let vco = detector * f64::from(pll.divf + 1);
            let output = vco / f64::from(1 << pll.divq);
            assert!(pll.divr <= 15 && pll.divf <= 127 && (1..=6).contains(&pll.divq), "{plan}");
            assert!((10.0..=133.0).contains(&detector), "{plan}");
            assert!((533.0..=1066.0).contains(&vco) && (16.0..=275.0).contains(&output), "{plan}");
            output
        }
        _ => board.oscillator().0 as f64 / 1e6,
    };
    let result = root / f64::from(tap.divisor);
    assert!((result * 1e6 - tap.frequency.0 as f64).abs() <= 1.0, "{plan}");
    result
}

#[test]
fn every_clock_from_3_to_66_mhz_is_made_or_the_nearest_is_named() {
    // The Cu is always within 1 %. From 25 MHz the PLL's steps are coarser.
    for (name, tolerance) in [("alchitry-cu", 1.0), ("blackice-mx", 1.2)] {
        let (board, mut worst) = (board(name), 0.0_f64);
        for kilohertz in (3_000..=66_000).step_by(90) {
            let plan = plan(small_panel(Hertz(kilohertz * 1_000)), DesignKind::Timing, &board);
            let clocks = plan.clocks().unwrap();
            let made = megahertz(clocks, clocks.pixel(), &board);
            let error = (made * 1e3 / kilohertz as f64 - 1.0) * 100.0;
            assert!(
                error.abs() < tolerance && (error - clocks.error_percent()).abs() < 1e-4,
                "{clocks}"
            );
            assert_eq!(clocks.pixel().divisor % 2, 0, "{clocks}");
            assert_eq!(plan.spec().panel.timing.clock, clocks.pixel().frequency);
            let names_it = |note: &String| note.contains(&clocks.pixel().frequency.to_string());
            assert_eq!(plan.notes().iter().any(names_it), error.abs() > 1.0, "{clocks}");
            worst = worst.max(error.abs());
        }
        println!("{name}: the worst error is {worst:.2} %");
    }
}

#[test]
fn the_cu_serves_every_library_mode_within_one_percent() {
    let (library, cu) = (Panel::library(), board("alchitry-cu"));
    assert_eq!(library.len(), 80);
    for panel in library {
        let wanted = panel.timing.clock.0 as f64 / 1e6;
        let plan = plan(panel, DesignKind::Pattern, &cu);
        let clocks = plan.clocks().unwrap();
        assert!((megahertz(clocks, clocks.pixel(), &cu) / wanted - 1.0).abs() < 0.01, "{clocks}");
        let system = megahertz(clocks, clocks.system(), &cu) * 1e6;
        let least = plan.spec().min_fill_clock().0 as f64;
        assert!(system + 1.0 >= least && system <= 2.0 * least.max(2e6), "{clocks}");
    }
}

#[test]
fn the_loop_filter_is_icepll_s() {
    for (name, clock) in
        [("alchitry-cu", 40), ("alchitry-cu", 33), ("blackice-mx", 9), ("alchitry-cu", 15)]
    {
        let plan = plan(small_panel(Hertz::from_mhz(clock)), DesignKind::Timing, &board(name));
        let pll = plan.clocks().unwrap().plls().next().unwrap();
        let [input, output] = [pll.reference, pll.output()].map(|f| (f.0 as f64 / 1e6).to_string());
        let printed = run(".".as_ref(), "icepll", &["-i", &input, "-o", &output]);
        let printed = printed.split_whitespace().collect::<Vec<_>>().join(" ");
        let ours = [("DIVR", pll.divr), ("DIVF", pll.divf), ("DIVQ", pll.divq)];
        for (key, value) in ours.into_iter().chain([("FILTER_RANGE", pll.filter_range())]) {
            assert!(printed.contains(&format!("{key}: {value} ")), "{pll:?}: {printed}");
        }
    }
}

#[test]
fn a_clock_that_the_oscillator_divides_to_takes_no_pll() {
    let plan = plan(small_panel(Hertz::from_mhz(25)), DesignKind::Pattern, &board("alchitry-cu"));
    let clocks = plan.clocks().unwrap();
    assert_eq!((clocks.plls().len(), clocks.pixel().divisor, clocks.error_percent()), (0, 4, 0.0));
}

#[test]
fn a_limit_outweighs_nearness_unless_the_wish_itself_breaks_it() {
    // From 25 MHz, 40.625 and 39.844 MHz are the neighbours of 40.3.
    let made = |most: u64| {
        let mut panel = small_panel(Hertz(40_300_000));
        panel.limits.clock.max = Some(Hertz(most));
        plan(panel, DesignKind::Timing, &board("blackice-mx")).spec().panel.timing.clock.0
    };
    assert_eq!(made(50_000_000), 40_625_000);
    assert_eq!(made(40_400_000), 39_843_750);
    assert_eq!(made(30_000_000), 40_625_000);
}

#[test]
fn clocks_out_of_range_are_refused() {
    for hertz in [2_999_999, 66_000_001] {
        let plan =
            Plan::new(small_panel(Hertz(hertz)), &Options::default(), Some(&board("alchitry-cu")));
        assert!(matches!(plan, Err(PlanError::PixelClock { .. })));
    }
}

#[test]
fn the_controller_runs_at_100_mhz_or_about_80_with_sdram() {
    let expected = [100.0, 80.0, 100.0, 79.6875, 99.0, 100.0];
    for (board, expected) in large_boards().iter().zip(expected) {
        let plan = plan(panel("hda570c-g"), DesignKind::Controller, board);
        let clocks = plan.clocks().unwrap();
        assert_eq!(megahertz(clocks, clocks.system(), board), expected, "{clocks}");
        assert_eq!(plan.spec().system_clock, clocks.system().frequency);
        assert!((megahertz(clocks, clocks.pixel(), board) / 6.4 - 1.0).abs() < 0.002, "{clocks}");
    }
}

#[test]
fn a_pll_whose_pad_carries_ram_data_is_not_used() {
    // On the Olimex, D5 is on the bottom PLL's pad, so a slower oscillator leaves one PLL for both clocks.
    let slow = ("frequency = \"100 MHz\"", "frequency = \"25 MHz\"");
    let one_pll = Board::parse(&edited("olimex-hx8k-evb", &[slow])).unwrap();
    let plan = plan(panel("hda570c-g"), DesignKind::Controller, &one_pll);
    assert_eq!(plan.clocks().unwrap().plls().len(), 1);
    assert_eq!(plan.spec().panel.timing.clock, Hertz(6_250_000));
    assert!(plan.notes()[0].contains("is 6.25 MHz (-2.3 %)"), "{:?}", plan.notes());

    let on_top_pad =
        [slow, ("\"F7\"", "\"swapped\""), ("\"T8\"", "\"F7\""), ("\"swapped\"", "\"T8\"")];
    let no_pll = Board::parse(&edited("olimex-hx8k-evb", &on_top_pad)).unwrap();
    let refused =
        Plan::new(panel("hda570c-g"), &Options::new(DesignKind::Controller), Some(&no_pll));
    assert!(matches!(refused, Err(PlanError::NoPll { .. })));
}
