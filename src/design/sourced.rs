//! The designs that show a source's pixels: the patterns, a user's block, or the outside's.

use dotclock_netlist::Described;
use rust_hdl::core::ast::{VerilogExpression, VerilogStatement};
use rust_hdl::prelude::*;

use super::spec::Spec;
use super::top::{Top, level, panel_outputs, two_clocks};
use crate::cells::Pads;
use crate::hdl::{assign, low_bits};
use crate::line::{LineRequester, LineSource};
use crate::pattern::{Button, Pattern, PatternSource};
use crate::pins::{Inputs, Outputs};
use crate::scanout::{LcdPins, Screen};

/// Test patterns on a panel's pins.
#[derive(LogicBlock, Described)]
pub(super) struct PatternDesign {
    /// The system clock.
    clk_sys: Signal<In, Clock>,
    /// The pixel clock.
    clk_pixel: Signal<In, Clock>,
    /// High while both clocks are steady. Asynchronous.
    locked: Signal<In, Bit>,
    /// High while the button is pressed. Asynchronous.
    button: Signal<In, Bit>,
    /// The panel's pins.
    lcd: LcdPins,
    /// Bit 0 shows that the clocks are locked, bit 1 blinks as frames pass, and bit 2 is a fault.
    led: Signal<Out, Bits<3>>,
    /// Brings `locked` into the system clock's domain.
    locked_sync: BitSynchronizer,
    /// Tells short presses from long ones.
    presses: Button,
    /// Draws the patterns.
    source: PatternSource,
    /// The raster, the line buffer and the panel pins.
    screen: Screen,
}

impl PatternDesign {
    pub(super) fn new(spec: &Spec, first: Pattern, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            button: Signal::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            locked_sync: BitSynchronizer::default(),
            presses: Button::new(spec.system_clock),
            source: PatternSource::new(&spec.panel.timing, spec.colour_pins, first),
            screen: Screen::new(&spec.scanout_parameters(), pads),
        }
    }
}

impl Logic for PatternDesign {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk_sys, locked_sync, presses, source);
        self.locked_sync.sig_in.next = self.locked.val();
        self.presses.started.next = self.locked_sync.sig_out.val();
        self.source.started.next = self.locked_sync.sig_out.val();
        self.presses.pressed.next = self.button.val();
        self.source.step.next = self.presses.step.val();
        self.screen.clk_sys.next = self.clk_sys.val();
        self.screen.clk_pixel.next = self.clk_pixel.val();
        self.screen.locked.next = self.locked.val();
        self.screen.standby.next = self.presses.standby.val();
        self.led.next = self.screen.led.val();
        LineRequester::join(&mut self.screen.line, &mut self.source.line);
        LcdPins::link(&mut self.lcd, &mut self.screen.lcd);
    }
}

impl Top for PatternDesign {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        self.button.next = level(inputs.button);
    }

    fn outputs(&self) -> Outputs {
        panel_outputs(&self.lcd, self.led.val())
    }
}

impl Top for Screen {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        self.standby.next = level(inputs.standby);
        self.line.write.next = level(inputs.line_write);
        self.line.pixel.next = low_bits(inputs.line_pixel);
        self.line.done.next = level(inputs.line_done);
        self.line.blank.next = level(inputs.line_blank);
    }

    fn outputs(&self) -> Outputs {
        Outputs {
            line_request: self.line.request.val().into(),
            line_row: self.line.row.val().to_u32(),
            line_late: self.line.late.val().into(),
            ..panel_outputs(&self.lcd, self.led.val())
        }
    }
}

/// A user's source of pixels on a panel's pins.
#[derive(LogicBlock, Described)]
pub(super) struct UserDesign<S: LineSource> {
    /// The system clock.
    clk_sys: Signal<In, Clock>,
    /// The pixel clock.
    clk_pixel: Signal<In, Clock>,
    /// High while both clocks are steady. Asynchronous.
    locked: Signal<In, Bit>,
    /// The panel's pins.
    lcd: LcdPins,
    /// Bit 0 shows that the clocks are locked, bit 1 blinks as frames pass, and bit 2 is a fault.
    led: Signal<Out, Bits<3>>,
    /// The user's block.
    #[verilog(module = "source")]
    source: S,
    /// The raster, the line buffer and the panel pins.
    screen: Screen,
}

impl<S: LineSource> UserDesign<S> {
    pub(super) fn new(spec: &Spec, source: S, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            source,
            screen: Screen::new(&spec.scanout_parameters(), pads),
        }
    }
}

// `hdl_gen` cannot reach the ports of a generic block, so this is what it would write.
impl<S: LineSource> Logic for UserDesign<S> {
    fn update(&mut self) {
        let (clock, line) = self.source.ports();
        clock.next = self.clk_sys.val();
        self.screen.clk_sys.next = self.clk_sys.val();
        self.screen.clk_pixel.next = self.clk_pixel.val();
        self.screen.locked.next = self.locked.val();
        self.led.next = self.screen.led.val();
        self.screen.line.join(line);
        self.lcd.link(&mut self.screen.lcd);
    }

    fn connect(&mut self) {
        let (clock, line) = self.source.ports();
        clock.connect();
        self.screen.clk_sys.connect();
        self.screen.clk_pixel.connect();
        self.screen.locked.connect();
        self.screen.standby.connect();
        self.led.connect();
        logic::logic_connect_join_fn(&mut self.screen.line, line);
        logic::logic_connect_link_fn(&mut self.lcd, &mut self.screen.lcd);
    }

    fn hdl(&self) -> Verilog {
        let standby = VerilogExpression::Signal("screen$standby".to_owned());
        Verilog::Combinatorial(vec![
            assign("source$clock", "clk_sys"),
            assign("screen$clk_sys", "clk_sys"),
            assign("screen$clk_pixel", "clk_pixel"),
            assign("screen$locked", "locked"),
            VerilogStatement::Assignment(standby, VerilogExpression::Literal(false.into())),
            assign("led", "screen$led"),
            VerilogStatement::Link(LineRequester::join_hdl("", "screen$line", "source$line")),
            VerilogStatement::Link(LcdPins::link_hdl("", "lcd", "screen$lcd")),
        ])
    }
}

impl<S: LineSource> Top for UserDesign<S> {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
    }

    fn outputs(&self) -> Outputs {
        panel_outputs(&self.lcd, self.led.val())
    }
}
