//! The `timing` design has no panel pins. This gives it those that a user's design would add, and
//! checks its `x` and `y`.

use dotclock::design::{Direction, Port, Spec};
use dotclock::panel::{Edge, Level, Mode};
use dotclock::pins::{Inputs, Outputs};

use crate::Check;
use crate::engine::Engine;

/// Red is `x` and green is `y`. Blue is never 0, so the picture shows even without DE.
const BLUE: u32 = 0x80;

pub(super) struct RasterCore {
    core: Box<dyn Engine>,
    ports: Vec<Port>,
    inverts_clock: u32,
    de_active: u32,
    forwards_de: bool,
    size: (u32, u32),
    /// The position of the next pixel.
    next: (u32, u32),
    clock: u32,
    misplaced: u64,
    first_misplaced: Option<String>,
}

impl RasterCore {
    pub fn new(spec: &Spec, core: Box<dyn Engine>) -> Self {
        let timing = &spec.panel.timing;
        let mut ports = core.ports().to_vec();
        let controls = ["lcd_dclk", "lcd_hs", "lcd_vs", "lcd_de"].map(|name| (name, 1));
        for (name, width) in controls.into_iter().chain([("lcd_r", 8), ("lcd_g", 8), ("lcd_b", 8)])
        {
            ports.push(Port::new(name, Direction::Output, width));
        }
        Self {
            core,
            ports,
            inverts_clock: (timing.sample_edge == Edge::Rising).into(),
            de_active: (timing.de_active == Level::High).into(),
            forwards_de: !(spec.mode == Mode::Sync && spec.panel.sync_holds_de_low),
            size: (timing.h.active, timing.v.active),
            next: (0, 0),
            clock: 0,
            misplaced: 0,
            first_misplaced: None,
        }
    }

    fn check_position(&mut self, seen: (u32, u32)) {
        let (x, y) = self.next;
        if seen != (x, y) {
            self.misplaced += 1;
            self.first_misplaced.get_or_insert_with(|| {
                format!("first at pixel ({x}, {y}), where they are {seen:?}")
            });
        }
        self.next = if x + 1 < self.size.0 { (x + 1, y) } else { (0, (y + 1) % self.size.1) };
    }
}

impl Engine for RasterCore {
    fn name(&self) -> &str {
        self.core.name()
    }

    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        self.core.step(inputs, outputs);
        let in_picture = outputs.de == self.de_active;
        if std::mem::replace(&mut self.clock, inputs.clk) < inputs.clk {
            if inputs.reset != 0 {
                self.next = (0, 0);
            } else if in_picture {
                self.check_position((outputs.x, outputs.y));
            }
        }
        outputs.lcd_dclk = inputs.clk ^ self.inverts_clock;
        (outputs.lcd_hs, outputs.lcd_vs) = (outputs.hs, outputs.vs);
        outputs.lcd_de = if self.forwards_de { outputs.de } else { 0 };
        (outputs.lcd_r, outputs.lcd_g, outputs.lcd_b) =
            if in_picture { (outputs.x & 0xFF, outputs.y & 0xFF, BLUE) } else { (0, 0, 0) };
    }

    fn checks(&self) -> Vec<Check> {
        let mut position = Check::count("x and y", self.misplaced).advice(
            "while DE is active they must be the pixel's position: the fault is in the gateware",
        );
        position.place.clone_from(&self.first_misplaced);
        [position].into_iter().chain(self.core.checks()).collect()
    }
}
