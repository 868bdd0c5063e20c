//! `--colour-pins`: fewer colour bits, with dithering.

use image::{Rgb, RgbImage};

use crate::desk::{Desk, check};

#[test]
fn each_square_of_16_pixels_averages_to_its_colour_in_levels_that_the_pins_can_show() {
    let desk = Desk::new();
    desk.write("square.txt", "Modeline \"square\" 25 64 70 74 80 64 66 68 70 -hsync -vsync\n");
    // Each channel has every level once, in a square of its own.
    let colour = |square: u32| [square, 255 - square, square * 7 % 256];
    let picture =
        RgbImage::from_fn(64, 64, |x, y| Rgb(colour(y / 4 * 16 + x / 4).map(|it| it as u8)));
    picture.save(desk.path("in.png")).unwrap();
    for (pins, panel_bits) in [("565", 24), ("444", 24), ("332", 24), ("222", 24), ("444", 18)] {
        let options = format!("--bits {panel_bits} --colour-pins {pins}");
        desk.run(&format!("sim square.txt {options} --image in.png --png out.png")).exits(0);
        let shown = desk.picture("out.png");
        for (channel, digit) in pins.chars().enumerate() {
            let driven = digit.to_digit(10).unwrap();
            let tied = panel_bits / 3 - driven;
            let step = 255.0 / f64::from((1 << driven) - 1);
            // A panel of 18 bits itself rounds by up to three levels.
            let tolerance = step / 32.0 + if panel_bits == 18 { 4.0 } else { 1.5 };
            for square in 0..256 {
                let at =
                    |index: u32| shown[(square % 16 * 4 + index % 4, square / 16 * 4 + index / 4)];
                let levels: Vec<_> = (0..16).map(|index| f64::from(at(index)[channel])).collect();
                let error = levels.iter().sum::<f64>() / 16.0 - f64::from(colour(square)[channel]);
                let repeats_its_top_bits = |&level: &f64| {
                    let on_pins = level as u32 >> (8 - driven - tied);
                    on_pins % (1 << tied) == on_pins >> driven
                };
                assert!(
                    error.abs() <= tolerance && levels.iter().all(repeats_its_top_bits),
                    "{options}, channel {channel}, {:?}: {levels:?}",
                    colour(square)
                );
            }
        }
    }
}

#[test]
fn the_controller_dithers_too() {
    let desk = Desk::new();
    let line = "sim small.toml --design controller --colour-pins 222 --png out.png --json";
    assert_eq!(check(&desk.run(line).exits(0).json(), "wrong pixels")["measured"], 0);
    assert!(desk.picture("out.png").iter().all(|level| level % 0x55 == 0));
}

#[test]
fn a_small_board_gets_the_most_that_fit_and_the_wiring_says_what_to_tie() {
    let desk = Desk::new();
    let run = desk.run("wiring hda1040s-g --board icebreaker").exits(0).says("as RGB565");
    run.prints("R2 tie to lcd_r[7] (board pin PMOD1A.1)");
    assert!(!desk.run("wiring mi0560ft --board icebreaker").exits(0).stdout.contains("tie to"));

    let run = desk.run("wiring hda1040s-g --board alchitry-cu --colour-pins 332").exits(0);
    let run = run.prints("R4 tie to lcd_r[7]").prints("R1 tie to lcd_r[7]");
    let run = run.prints("R0 tie to lcd_r[6]").prints("B0 tie to lcd_b[6]");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}
