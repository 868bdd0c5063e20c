//! The design that shows a stream of pixels from outside.

use dotclock_netlist::Described;
use rust_hdl::prelude::*;

use super::spec::Spec;
use super::top::{Top, level, panel_outputs, two_clocks};
use crate::cells::Pads;
use crate::hdl::low_bits;
use crate::line::LineRequester;
use crate::pins::{Inputs, Outputs};
use crate::scanout::{LcdPins, Screen, VideoInput, VideoPins};

/// A stream of pixels on a panel's pins.
#[derive(LogicBlock, Described)]
pub(super) struct VideoDesign {
    /// The source's clock, to which the video port and `led[2]` belong.
    clk_sys: Signal<In, Clock>,
    /// The pixel clock.
    clk_pixel: Signal<In, Clock>,
    /// High while both clocks are steady. Asynchronous.
    locked: Signal<In, Bit>,
    /// High to power the panel down. Asynchronous.
    standby: Signal<In, Bit>,
    /// The pixels, left to right and top to bottom.
    video: VideoPins,
    /// The panel's pins.
    lcd: LcdPins,
    /// Bit 0 shows that the clocks are locked, bit 1 blinks as frames pass, and bit 2 is a fault.
    led: Signal<Out, Bits<3>>,
    /// Brings `locked` into the source's clock domain.
    locked_sync: BitSynchronizer,
    /// Brings `standby` there.
    standby_sync: BitSynchronizer,
    /// Cuts the stream into rows.
    stream: VideoInput,
    /// The raster, the line buffer and the panel pins.
    screen: Screen,
}

impl VideoDesign {
    pub(super) fn new(spec: &Spec, pads: &mut Pads) -> Self {
        Self {
            clk_sys: Signal::default(),
            clk_pixel: Signal::default(),
            locked: Signal::default(),
            standby: Signal::default(),
            video: VideoPins::default(),
            lcd: LcdPins::default(),
            led: Signal::default(),
            locked_sync: BitSynchronizer::default(),
            standby_sync: BitSynchronizer::default(),
            stream: VideoInput::new(&spec.panel.timing),
            screen: Screen::new(&spec.scanout_parameters(), pads),
        }
    }
}

impl Logic for VideoDesign {
    #[hdl_gen]
    fn update(&mut self) {
        self.locked_sync.clock.next = self.clk_sys.val();
        self.standby_sync.clock.next = self.clk_sys.val();
        self.stream.clock.next = self.clk_sys.val();
        self.locked_sync.sig_in.next = self.locked.val();
        self.standby_sync.sig_in.next = self.standby.val();
        self.stream.enable.next =
            self.locked_sync.sig_out.val() && !self.standby_sync.sig_out.val();
        self.screen.clk_sys.next = self.clk_sys.val();
        self.screen.clk_pixel.next = self.clk_pixel.val();
        self.screen.locked.next = self.locked.val();
        self.screen.standby.next = self.standby.val();
        // The stream's fault takes in the screen's, which is a late row.
        self.led.next = (self.screen.led.val() & 0b011)
            | (bit_cast::<3, 1>(self.stream.fault.val().into()) << 2);
        VideoPins::link(&mut self.video, &mut self.stream.video);
        LineRequester::join(&mut self.screen.line, &mut self.stream.line);
        LcdPins::link(&mut self.lcd, &mut self.screen.lcd);
    }
}

impl Top for VideoDesign {
    two_clocks!();

    fn set_data(&mut self, inputs: &Inputs) {
        self.locked.next = level(inputs.locked);
        self.standby.next = level(inputs.standby);
        self.video.tdata.next = low_bits(inputs.video_tdata);
        self.video.tvalid.next = level(inputs.video_tvalid);
        self.video.tuser.next = level(inputs.video_tuser);
        self.video.tlast.next = level(inputs.video_tlast);
    }

    fn outputs(&self) -> Outputs {
        Outputs {
            video_tready: self.video.tready.val().into(),
            ..panel_outputs(&self.lcd, self.led.val())
        }
    }
}
