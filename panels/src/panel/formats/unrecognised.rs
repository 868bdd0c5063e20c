//! The error for a file that no format reads.

use crate::input::{InputError, Source};

/// Says why a file has no timing, as nearly as can be told.
pub fn explain(source: &Source) -> InputError {
    const FORMATS: &str = "give a panel file (`dotclock show mi0560ft --format toml` prints one), \
        a datasheet's timing table, firmware source, an ESPHome configuration, a device tree, \
        an X11 Modeline, a Raspberry Pi config.txt, fb.modes, an EDID or a bus trace";
    const NEAR_MISSES: &[(&[&str], &str, &str)] = &[
        (
            &["modeline \"", "--newmode", "_timings=", "hactive", "vc4-kms-dpi-generic"],
            "this timing is commented out or incomplete",
            "remove the comment mark, or paste the whole timing",
        ),
        (
            &["hdmi_cvt"],
            "hdmi_cvt gives a size and a rate, but no porches",
            "take the timing from the panel's datasheet, or look for it with `dotclock panels`",
        ),
        (
            &["vc4-kms-dpi-", "compatible = \""],
            "this names a device, but holds no timing",
            "if the timing is in the panel's Linux driver, `dotclock panels MODEL` may have it",
        ),
        (
            &["dotclockframebuffer", "arduino_esp32rgbpanel", "bus_rgb", "esp_lcd_rgb_", "ltdc_"],
            "this sets up a display, but its timing is commented out or in another file",
            "give the file that has the porches, or both: `cat panel.h main.c | dotclock show -`",
        ),
        (
            &["ssd1963"],
            "this names the SSD1963, but no start-up with its commands E2, E6, B0, B4 and B6 was found",
            "put the header with their macros before it: `cat lcd.h lcd.c | dotclock show -`",
        ),
        (
            &["#include", "/include/"],
            "there is no timing here",
            "give the included file that has it",
        ),
    ];
    let lower_case = source.text().to_ascii_lowercase();
    for &(words, message, remedy) in NEAR_MISSES {
        if let Some((at, word)) = words.iter().find_map(|w| Some((lower_case.find(w)?, w))) {
            return source.error(at..at + word.len(), message).remedy(remedy);
        }
    }
    let fault = if lower_case.trim().is_empty() { "is empty" } else { "holds no timing" };
    InputError::new(format!("{} {fault}", source.name())).remedy(FORMATS)
}
