//! Connects a design's `lcd_*` ports to the panel model.

use dotclock::design::{Design, Port, Spec, StartUp};
use dotclock::pins::Outputs;

use crate::panel::{Connected, Pins, Setup, Subject};

pub(super) struct Cable {
    pub setup: Setup,
    /// Moves red, green and blue to the top of their bytes.
    shifts: [u32; 3],
}

impl Cable {
    pub fn new(spec: &Spec, ports: &[Port]) -> Self {
        let width = |name: &str| ports.iter().find(|port| port.name == name).map(|port| port.width);
        let has = |name| width(name).is_some();
        let [red, green, blue] =
            ["lcd_r", "lcd_g", "lcd_b"].map(|name| width(name).unwrap_or(0).min(8));
        let mut setup = Setup::new(match spec.design {
            Design::Timing { .. } => Subject::RasterCore,
            Design::Pattern { .. } | Design::Scanout => Subject::Design,
            Design::Controller(_) => Subject::Controller,
        });
        setup.real_delays = spec.start_up == StartUp::Real;
        setup.connected = Connected {
            hs: has("lcd_hs"),
            vs: has("lcd_vs"),
            de: has("lcd_de"),
            backlight: has("lcd_backlight"),
            enable: has("lcd_enable"),
            lr: has("lcd_lr"),
            ud: has("lcd_ud"),
            colour_bits: [red, green, blue],
        };
        Self { setup, shifts: [24 - red, 16 - green, 8 - blue] }
    }

    #[inline]
    pub fn pins(&self, outputs: &Outputs) -> Pins {
        let [red, green, blue] = self.shifts;
        Pins {
            rgb: outputs.lcd_r << red | outputs.lcd_g << green | outputs.lcd_b << blue,
            dclk: outputs.lcd_dclk != 0,
            hs: outputs.lcd_hs != 0,
            vs: outputs.lcd_vs != 0,
            de: outputs.lcd_de != 0,
            backlight: outputs.lcd_backlight != 0,
            enable: outputs.lcd_enable != 0,
            lr: outputs.lcd_lr != 0,
            ud: outputs.lcd_ud != 0,
        }
    }
}
