//! What is measured: always the Verilog that `export` writes, never a copy made for the purpose.

use dotclock::design::{BusWidth, Controller, Design, Gateware, Spec, Store};
use dotclock::panel::Panel;
use dotclock_bsp::{Board, DesignKind, Export, Options, Plan};

use crate::Result;
use crate::place::Subject;

/// The 800x600 panel, whose raster the peers were measured with.
pub const PANEL: &str = "hda1040s-g";

pub fn timing_core(panel: Panel) -> Result<Subject> {
    let gateware = Gateware::new(&Spec::new(panel, Design::Timing { reset: false }))?;
    Ok(Subject::new(gateware.verilog("top"), "top"))
}

/// The controller's own raster module, cut out of the whole.
pub fn programmable_raster() -> Result<Subject> {
    let panel = Panel::builtin(PANEL)?;
    let controller = Controller::new(&panel, BusWidth::Sixteen, Store::Stream);
    let verilog = Gateware::new(&Spec::new(panel, Design::Controller(controller)))?.verilog("chip");
    let mut words = verilog.split(|letter: char| letter.is_whitespace() || letter == '(');
    let module = words.find(|word| word.starts_with("chip$") && word.ends_with("$raster"));
    let module = module.ok_or("the controller has no module `raster`")?;
    let body = &verilog[verilog.find(&format!("module {module}(")).unwrap_or(0)..];
    let marks = body.lines().find(|line| line.ends_with(" h_marks;"));
    let top_bit = marks.and_then(|line| line.split(['[', ':']).nth(1)?.parse::<u64>().ok());
    let bits = top_bit.ok_or("the raster has no port `h_marks`")? + 1;
    let instance = format!(
        "{module} core (.clock(clock), .restart(reset), .h_marks(settings[0 +: {bits}]), \
         .v_marks(settings[{bits} +: {bits}]), .hs(hs), .vs(vs), .de(de));"
    );
    Ok(with_settings(&verilog, &instance, 2 * bits))
}

/// Feeds `instance` its `settings` from a shift register, which takes one cell a bit.
pub fn with_settings(modules: &str, instance: &str, bits: u64) -> Subject {
    let verilog = format!(
        "{modules}
         module top (input clock, reset, shift, serial, output hs, vs, de);
             (* keep *) reg [{bits} - 1:0] settings;
             always @(posedge clock) if (shift) settings <= {{settings, serial}};
             {instance}
         endmodule\n"
    );
    Subject { setting_bits: bits, ..Subject::new(verilog, "top") }
}

/// The whole chip, with a 16-bit bus.
pub fn controller_on(board: &Board, panel: Panel) -> Result<Export> {
    let mut options = Options::new(DesignKind::Controller);
    options.bus = Some(BusWidth::Sixteen);
    Ok(Plan::new(panel, &options, Some(board))?.skip_check().export(None)?)
}

/// On the Cu, since all of the controller's ports are more than its package has pins.
pub fn controller() -> Result<Subject> {
    let export = controller_on(&Board::load("alchitry-cu-sdram")?, Panel::builtin(PANEL)?)?;
    Ok(Subject {
        clock: "clk_sys",
        constraints: export.constraints().map(str::to_owned),
        ..Subject::new(export.verilog().to_owned(), "dotclock_controller")
    })
}
