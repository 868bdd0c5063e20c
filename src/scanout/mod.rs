//! From the line port to the panel's pins: raster, line buffer, colour modes, power and backlight.
//!
//! Clocks: pixel and system. The pins follow the raster by three clocks.

mod backlight;
mod colour;
mod line_buffer;
mod output;
mod power;
mod screen;

pub(crate) use backlight::{Dimming, PwmBase};
pub(crate) use output::LcdPins;
pub(crate) use screen::Screen;

use rust_hdl::prelude::*;

use crate::cells::Pads;
use crate::colour::colour_mask;
use crate::design::Spec;
use crate::hdl::{Dozing, low_bits, ram_blocks};
use crate::line::LineDemand;
use crate::panel::{Level, Timing};
use crate::raster::{Marks, Raster};
use backlight::Backlight;
use colour::ColourModes;
use line_buffer::LineBuffer;
use output::{PanelOutput, Syncs};
use power::PowerSequencer;

/// How the picture is shown. It may change only on the edge that `Beat::h_turns` announces.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Style {
    pub on: Bit,
    pub idle: Bit,
    pub invert: Bit,
    pub swap_red_blue: Bit,
    pub dither: Bit,
    pub rotate_dither: Bit,
    pub mirror: Bit,
    pub hs_low: Bit,
    pub vs_low: Bit,
    pub last_column: Bits<11>,
}

impl Style {
    /// The picture as it is stored, at the panel's polarities.
    pub(crate) fn plain(timing: &Timing) -> Self {
        Self {
            on: true,
            hs_low: timing.hsync_active == Level::Low,
            vs_low: timing.vsync_active == Level::Low,
            last_column: low_bits(timing.h.active - 1),
            ..Self::default()
        }
    }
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
    pub line: LineDemand,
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
    pub(crate) fn ram_blocks(spec: &Spec) -> u32 {
        let address_bits = LineBuffer::address_bits(spec.panel.timing.h.active);
        ram_blocks(address_bits, spec.stored_bits().iter().sum())
    }

    pub(crate) fn new(spec: &Spec, raster: Raster, pwm: PwmBase, pads: &mut Pads) -> Self {
        let stored = spec.stored_bits();
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            standby: Signal::default(),
            line: LineDemand::default(),
            lcd: LcdPins::default(),
            h_marks: Signal::default(),
            v_marks: Signal::default(),
            style: Signal::default(),
            beat: Signal::default(),
            dimming: Signal::default(),
            blink: Signal::default(),
            frame_ends: Signal::default(),
            power: PowerSequencer::new(spec).into(),
            raster: raster.into(),
            buffer: LineBuffer::new(spec.panel.timing.h.active, colour_mask(stored)).into(),
            colour: ColourModes::new(stored == [5, 6, 5]).into(),
            pins: PanelOutput::new(spec, pads).into(),
            backlight: Backlight::new(spec.system_clock, pwm, spec.panel.backlight.active, pads)
                .into(),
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
        clock!(self, clk_sys, backlight);
        LineDemand::link(&mut self.line, &mut self.buffer.line);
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
