//! Contrast, brightness and saturation. The random streams compare all settings with the model.

use dotclock::design::Spec;

use crate::tiny::*;

const COLOURS: [u32; 5] = [0x000000, 0xFFFFFF, 0x606060, 0xFF0000, 0x2080C0];

fn shown(spec: &Spec, settings: [u8; 4]) -> [u32; 5] {
    let mut chip = chip(spec);
    chip.command(0x29);
    chip.send(0xBC, &settings);
    start_picture(&mut chip, WIDTH, HEIGHT);
    COLOURS.iter().for_each(|&colour| chip.data(colour));
    let shown = chip.frame().unwrap().pixels()[..5].try_into().unwrap();
    assert_finishes(chip);
    shown
}

#[test]
fn the_reset_values_are_exactly_neutral_and_so_is_any_setting_that_is_not_enabled() {
    assert_eq!(shown(&on_sram(), [0x40, 0x80, 0x40, 1]), COLOURS);
    assert_eq!(shown(&on_sram(), [0x10, 0xFF, 0x00, 0]), COLOURS);
}

/// The lumas of the colours are 0, 255, 96, 63 and 112.
#[test]
fn each_setting_follows_the_formula_of_the_manual() {
    for (settings, expected) in [
        ([0x40, 0x90, 0x40, 1], [0x101010, 0xFFFFFF, 0x707070, 0xFF1010, 0x3090D0]),
        ([0x40, 0x40, 0x40, 1], [0x000000, 0xBFBFBF, 0x202020, 0xBF0000, 0x004080]),
        ([0x40, 0x80, 0x00, 1], [0x000000, 0xFFFFFF, 0x606060, 0x3F3F3F, 0x707070]),
        ([0x40, 0x80, 0x80, 1], [0x000000, 0xFFFFFF, 0x606060, 0xFF0000, 0x0090FF]),
        ([0x20, 0x80, 0x20, 1], [0x000000, 0x7F7F7F, 0x303030, 0x7F0000, 0x104060]),
        ([0x80, 0x80, 0x40, 1], [0x000000, 0xFFFFFF, 0xC0C0C0, 0xFF3F3F, 0x90F0FF]),
        ([0xFF, 0xFF, 0xFF, 1], [0x7F7F7F, 0xFFFFFF, 0xFFFFFF, 0xFF7F7F, 0xFEFFFF]),
        ([0x00, 0x00, 0xFF, 1], [0x000000, 0x000000, 0x000000, 0xFF0000, 0x0000BE]),
    ] {
        assert_eq!(shown(&on_sram(), settings), expected, "{settings:02X?}");
    }
}

#[test]
fn a_build_without_it_shows_the_picture_as_it_is_stored() {
    let spec = with_options(on_sram(), |controller| controller.post_processing = false);
    assert_eq!(shown(&spec, [0x10, 0xFF, 0x00, 1]), COLOURS);
}
