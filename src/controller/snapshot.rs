//! Takes the raster's registers and the colour modes to the pixel clock, once a frame.
//!
//! Clocks: system and pixel. The host may write at any time, so the system side copies everything
//! in one clock, three lines before the frame ends. That copy then stands still while the pixel
//! side loads from it, each axis as its own count wraps: no frame is part old and part new.

use rust_hdl::prelude::*;

use super::decoder::Write;
use super::modes::Modes;
use super::register::Register;
use super::table::Table;

use crate::hdl::{constant, wakes_on};
use crate::panel::Panel;
use crate::raster::Marks;
use crate::scanout::{Beat, Style};

/// Says when to copy settings. A copy that falls inside a command that sets them is put off to the
/// next frame, but only once: a short list of parameters never completes.
#[derive(LogicBlock, Default)]
pub(super) struct CopyMoment {
    pub clock: Signal<In, Clock>,
    pub due: Signal<In, Bit>,
    pub incomplete: Signal<In, Bit>,
    /// A clock after `due`.
    pub copy: Signal<Out, Bit>,
    put_off: DFF<Bit>,
    copying: DFF<Bit>,
}

impl Logic for CopyMoment {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, put_off, copying);
        self.copying.d.next = self.due.val() && (!self.incomplete.val() || self.put_off.q.val());
        if self.due.val() {
            self.put_off.d.next = self.incomplete.val() && !self.put_off.q.val();
        }
        self.copy.next = self.copying.q.val();
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Period {
    total: Bits<12>,
    start: Bits<12>,
    sync_width: Bits<12>,
    sync_start: Bits<12>,
    last_active: Bits<12>,
}

/// B4 or B6, and its axis's marks. Lengths in the registers are one less than they stand for.
#[derive(LogicBlock)]
struct AxisSnapshot {
    clock: Signal<In, Clock>,
    clk_pixel: Signal<In, Clock>,
    write: Signal<In, Write>,
    last_active: Signal<In, Bits<12>>,
    copy: Signal<In, Bit>,
    turns: Signal<In, Bit>,
    incomplete: Signal<Out, Bit>,
    marks: Signal<Out, Marks>,
    register: Register,
    copied: DFF<Period>,
    loaded: DFF<Marks>,
}

impl AxisSnapshot {
    fn new(register: Register) -> Self {
        Self {
            clock: Signal::default(),
            clk_pixel: Signal::default(),
            write: Signal::default(),
            last_active: Signal::default(),
            copy: Signal::default(),
            turns: Signal::default(),
            incomplete: Signal::default(),
            marks: Signal::default(),
            register,
            copied: DFF::default(),
            loaded: DFF::default(),
        }
    }
}

impl Logic for AxisSnapshot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, copied);
        dff_setup!(self, clk_pixel, loaded);
        clock!(self, clock, register);
        self.register.write.next = self.write.val();
        self.incomplete.next = self.register.incomplete.val();
        if self.copy.val() {
            self.copied.d.next.total = bit_cast::<12, 16>(self.register.fields.val().p12);
            self.copied.d.next.start = bit_cast::<12, 16>(self.register.fields.val().p34);
            self.copied.d.next.sync_width = bit_cast::<12, 8>(self.register.bytes.val().p5);
            self.copied.d.next.sync_start = bit_cast::<12, 16>(self.register.fields.val().p67);
            self.copied.d.next.last_active = self.last_active.val();
        }
        if self.turns.val() {
            self.loaded.d.next.wrap = (self.copied.q.val().total - 1) & 0x7FF;
            self.loaded.d.next.sync_on = self.copied.q.val().sync_start;
            self.loaded.d.next.sync_off =
                self.copied.q.val().sync_start + self.copied.q.val().sync_width + 1;
            self.loaded.d.next.active_on = self.copied.q.val().start;
            self.loaded.d.next.active_off =
                self.copied.q.val().start + self.copied.q.val().last_active + 1;
        }
        self.marks.next = self.loaded.q.val();
    }
}

#[derive(LogicBlock)]
pub(super) struct Snapshot {
    pub clock: Signal<In, Clock>,
    /// While this is low, the copy follows the registers.
    pub started: Signal<In, Bit>,
    pub write: Signal<In, Write>,
    pub modes: Signal<In, Modes>,
    pub address_mode: Signal<In, Bits<8>>,
    /// The picture's height less one, as it is now.
    pub last_row: Signal<Out, Bits<12>>,
    pub clk_pixel: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub h_marks: Signal<Out, Marks>,
    pub v_marks: Signal<Out, Marks>,
    pub style: Signal<Out, Style>,
    flags: Signal<Local, Bits<8>>,
    lcd_mode: Register,
    h: AxisSnapshot,
    v: AxisSnapshot,
    due_sync: BitSynchronizer,
    was_due: DFF<Bit>,
    moment: CopyMoment,
    copied: DFF<Style>,
    loaded: DFF<Style>,
    locked: Constant<Bit>,
    can_dither: Constant<Bit>,
    built: Constant<Style>,
    built_last_row: Constant<Bits<12>>,
}

wakes_on!(Snapshot: clock, started, write, modes, address_mode, clk_pixel, beat);

impl Snapshot {
    pub(super) fn new(panel: &Panel, lock_timing: bool, table: &Table) -> Self {
        Self {
            clock: Signal::default(),
            started: Signal::default(),
            write: Signal::default(),
            modes: Signal::default(),
            address_mode: Signal::default(),
            last_row: Signal::default(),
            clk_pixel: Signal::default(),
            beat: Signal::default(),
            h_marks: Signal::default(),
            v_marks: Signal::default(),
            style: Signal::default(),
            flags: Signal::default(),
            lcd_mode: Register::new(table.layout(0xB0)),
            h: AxisSnapshot::new(Register::new(table.layout(0xB4))),
            v: AxisSnapshot::new(Register::new(table.layout(0xB6))),
            due_sync: BitSynchronizer::default(),
            was_due: DFF::default(),
            moment: CopyMoment::default(),
            copied: DFF::default(),
            loaded: DFF::default(),
            locked: Constant::new(lock_timing),
            can_dither: Constant::new(panel.bits == 18),
            built: Constant::new(Style::plain(&panel.timing)),
            built_last_row: constant(panel.timing.v.active - 1),
        }
    }
}

impl Logic for Snapshot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_due, copied);
        dff_setup!(self, clk_pixel, loaded);
        clock!(self, clock, lcd_mode, h, v, due_sync, moment);
        self.due_sync.sig_in.next = self.beat.val().frame_nearly_over;
        self.was_due.d.next = self.due_sync.sig_out.val();
        self.moment.due.next =
            (self.due_sync.sig_out.val() && !self.was_due.q.val()) || !self.started.val();
        self.moment.incomplete.next =
            self.lcd_mode.incomplete.val() || self.h.incomplete.val() || self.v.incomplete.val();

        self.lcd_mode.write.next = self.write.val();
        self.flags.next = self.lcd_mode.bytes.val().p1;
        self.last_row.next = bit_cast::<12, 16>(self.lcd_mode.fields.val().p56);
        if self.locked.val() {
            self.last_row.next = self.built_last_row.val();
        }
        self.h.clk_pixel.next = self.clk_pixel.val();
        self.h.write.next = self.write.val();
        self.h.last_active.next = bit_cast::<12, 16>(self.lcd_mode.fields.val().p34);
        self.h.copy.next = self.moment.copy.val();
        self.h.turns.next = self.beat.val().h_turns;
        self.h_marks.next = self.h.marks.val();
        self.v.clk_pixel.next = self.clk_pixel.val();
        self.v.write.next = self.write.val();
        self.v.last_active.next = self.last_row.val();
        self.v.copy.next = self.moment.copy.val();
        self.v.turns.next = self.beat.val().v_turns;
        self.v_marks.next = self.v.marks.val();

        if self.moment.copy.val() {
            self.copied.d.next.on = self.modes.val().display_on;
            self.copied.d.next.idle = self.modes.val().idle;
            self.copied.d.next.invert = self.modes.val().invert;
            self.copied.d.next.swap_red_blue = self.address_mode.val().get_bit(3);
            self.copied.d.next.mirror = self.address_mode.val().get_bit(1);
            self.copied.d.next.dither = self.can_dither.val()
                && self.flags.val().get_bit(4)
                && !self.flags.val().get_bit(5);
            self.copied.d.next.rotate_dither = self.flags.val().get_bit(3);
            self.copied.d.next.hs_low = !self.flags.val().get_bit(1);
            self.copied.d.next.vs_low = !self.flags.val().get_bit(0);
            self.copied.d.next.last_column = bit_cast::<11, 16>(self.lcd_mode.fields.val().p34);
        }
        if self.beat.val().h_turns {
            self.loaded.d.next = self.copied.q.val();
        }
        self.style.next = self.loaded.q.val();
        if self.locked.val() {
            self.style.next.hs_low = self.built.val().hs_low;
            self.style.next.vs_low = self.built.val().vs_low;
            self.style.next.last_column = self.built.val().last_column;
        }
    }
}
