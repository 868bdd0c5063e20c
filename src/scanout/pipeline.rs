//! From the line port to the panel's pins: raster, line buffer, colour modes, power and backlight.
//!
//! Clocks: pixel and system. The pins follow the raster by three clocks.

use rust_hdl::prelude::*;

use super::backlight::{Backlight, Dimming, PwmBase};
use super::colour::ColourModes;
use super::line_buffer::LineBuffer;
use super::output::{LcdPins, PanelOutput, Syncs};
use super::power::{PowerSequencer, PowerWaits};
use super::style::Style;
use crate::cells::Pads;
use crate::colour::colour_mask;
use crate::hdl::{Dozing, ram_blocks};
use crate::line::LineRequester;
use crate::panel::{Mode, Panel};
use crate::raster::{Marks, Raster};
use crate::units::Hertz;

/// What the scan-out is built from.
pub(crate) struct ScanoutParameters<'a> {
    pub panel: &'a Panel,
    pub mode: Mode,
    pub system_clock: Hertz,
    /// The bits of red, green and blue that the line buffer holds.
    pub stored_bits: [u32; 3],
    /// The bits of each that have pins.
    pub colour_pins: [u32; 3],
    pub waits: PowerWaits,
}

/// Where the raster is, in the pixel clock's domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Beat {
    /// A register, high for the whole line before `v_turns`.
    pub frame_nearly_over: Bit,
    /// The vertical marks may change on the next edge.
    pub v_turns: Bit,
    /// The horizontal marks and the style may change on the next edge.
    pub h_turns: Bit,
    pub line_ends: Bit,
    pub frame_ends: Bit,
    /// A register, high on the picture's lines.
    pub picture_line: Bit,
    /// A register.
    pub de: Bit,
}

#[derive(LogicBlock)]
pub(crate) struct Scanout {
    pub clk_sys: Signal<In, Clock>,
    pub clk_pixel: Signal<In, Clock>,
    /// Asynchronous. Nothing starts before it is high.
    pub locked: Signal<In, Bit>,
    /// Asynchronous. High to power the panel down.
    pub standby: Signal<In, Bit>,
    pub line: LineRequester,
    pub lcd: LcdPins,
    pub h_marks: Signal<In, Marks>,
    pub v_marks: Signal<In, Marks>,
    pub style: Signal<In, Style>,
    pub beat: Signal<Out, Beat>,
    /// System clock.
    pub dimming: Signal<In, Dimming>,
    /// Changes every 32 frames.
    pub blink: Signal<Out, Bit>,
    frame_ends: Signal<Local, Bit>,
    /// Brings `locked` into the system clock's domain.
    locked_sync: BitSynchronizer,
    power: Dozing<PowerSequencer>,
    raster: Dozing<Raster>,
    buffer: Dozing<LineBuffer>,
    colour: Dozing<ColourModes>,
    backlight: Dozing<Backlight>,
    pins: Dozing<PanelOutput>,
    /// The syncs wait here for the line buffer, and then for the colour modes.
    syncs_read: DFF<Syncs>,
    syncs_styled: DFF<Syncs>,
    frames: DFF<Bits<6>>,
}

impl Scanout {
    /// The blocks of RAM that the line buffer takes.
    pub(crate) fn ram_blocks(width: u32, pixel_bits: u32) -> u32 {
        ram_blocks(LineBuffer::address_bits(width), pixel_bits)
    }

    pub(crate) fn new(
        parameters: &ScanoutParameters,
        raster: Raster,
        pwm: PwmBase,
        pads: &mut Pads,
    ) -> Self {
        let ScanoutParameters { panel, mode, system_clock, stored_bits, colour_pins, waits } =
            *parameters;
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            standby: Signal::default(),
            line: LineRequester::default(),
            lcd: LcdPins::default(),
            h_marks: Signal::default(),
            v_marks: Signal::default(),
            style: Signal::default(),
            beat: Signal::default(),
            dimming: Signal::default(),
            blink: Signal::default(),
            frame_ends: Signal::default(),
            locked_sync: BitSynchronizer::default(),
            power: PowerSequencer::new(waits).into(),
            raster: raster.into(),
            buffer: LineBuffer::new(panel.timing.h.active, colour_mask(stored_bits)).into(),
            colour: ColourModes::new(stored_bits == [5, 6, 5]).into(),
            pins: PanelOutput::new(panel, mode, colour_pins, pads).into(),
            backlight: Backlight::new(system_clock, pwm, panel.backlight.active, pads).into(),
            syncs_read: DFF::default(),
            syncs_styled: DFF::default(),
            frames: DFF::default(),
        }
    }
}

impl Logic for Scanout {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk_pixel, syncs_read, syncs_styled, frames);
        clock!(self, clk_pixel, power, raster, colour, pins);
        clock!(self, clk_sys, locked_sync, backlight);
        LineRequester::link(&mut self.line, &mut self.buffer.line);
        LcdPins::link(&mut self.lcd, &mut self.pins.lcd);

        self.raster.restart.next = !self.power.signals.val();
        self.raster.h_marks.next = self.h_marks.val();
        self.raster.v_marks.next = self.v_marks.val();
        self.frame_ends.next = self.raster.line_ends.val() && self.raster.v_flags.val().second;
        self.beat.next.frame_nearly_over = self.raster.v_flags.val().last;
        self.beat.next.v_turns = !self.power.signals.val()
            || (self.raster.line_ends.val() && self.raster.v_flags.val().last);
        self.beat.next.h_turns = !self.power.signals.val()
            || (self.raster.h_wraps.val() && self.raster.v_flags.val().second);
        self.beat.next.line_ends = self.raster.line_ends.val();
        self.beat.next.frame_ends = self.frame_ends.val();
        self.beat.next.picture_line = self.raster.v_flags.val().active;
        self.beat.next.de = self.raster.de.val();
        if self.frame_ends.val() {
            self.frames.d.next = self.frames.q.val() + 1;
        }
        self.blink.next = self.frames.q.val().get_bit(5);

        self.power.locked.next = self.locked.val();
        self.power.standby.next = self.standby.val();
        self.power.frame_ends.next = self.frame_ends.val();
        self.backlight.allowed.next = self.power.backlight.val();
        self.backlight.dimming.next = self.dimming.val();

        self.buffer.clk_sys.next = self.clk_sys.val();
        self.buffer.clk_pixel.next = self.clk_pixel.val();
        self.locked_sync.sig_in.next = self.locked.val();
        self.buffer.started.next = self.locked_sync.sig_out.val();
        self.buffer.stopped.next = !self.power.signals.val();
        self.buffer.line_ends.next = self.raster.line_ends.val();
        self.buffer.next_line_active.next = self.raster.next_line_active.val();
        self.buffer.next_line_first.next = self.raster.v_flags.val().active_opens;
        self.buffer.de.next = self.raster.de.val();
        self.buffer.mirror.next = self.style.val().mirror;
        self.buffer.last_column.next = self.style.val().last_column;
        self.colour.style.next = self.style.val();
        self.colour.stored.next = self.buffer.pixel.val();
        self.colour.visible.next = self.buffer.visible.val() && self.power.signals.val();
        self.colour.line_ends.next = self.raster.line_ends.val();
        self.colour.frame_ends.next = self.frame_ends.val();

        self.syncs_read.d.next.hs = self.raster.hs.val();
        self.syncs_read.d.next.vs = self.raster.vs.val();
        self.syncs_read.d.next.de = self.raster.de.val();
        self.syncs_styled.d.next = self.syncs_read.q.val();
        self.pins.supply.next = self.power.supply.val();
        self.pins.signals.next = self.power.signals.val();
        self.pins.syncs.next = self.syncs_styled.q.val();
        self.pins.hs_low.next = self.style.val().hs_low;
        self.pins.vs_low.next = self.style.val().vs_low;
        self.pins.colour.next = self.colour.shown.val();
        self.pins.backlight.next = self.backlight.pin.val();
    }
}
