//! Your own rust-hdl block behind dotclock's raster and line buffer: checked against the panel,
//! drawn to a PNG, and built for the Alchitry Cu.
//!
//! `cargo run --release --example own_source -- FOLDER`

use std::path::PathBuf;

use dotclock::design::Spec;
use dotclock::line::{LineResponder, LineSource};
use dotclock::panel::Panel;
use dotclock_bsp::{Board, BuildOptions, Builder, CheckOptions, Options, Plan};
use rust_hdl::prelude::*;

/// Answers each request for a row with one pixel a clock: red is x, green is y, blue is x XOR y.
#[derive(LogicBlock)]
struct Plaid {
    clock: Signal<In, Clock>,
    line: LineResponder,
    x: DFF<Bits<12>>,
    y: DFF<Bits<12>>,
    drawing: DFF<Bit>,
    last_x: Constant<Bits<12>>,
}

impl Plaid {
    fn new(spec: &Spec) -> Self {
        let last_x = Constant::new((spec.panel.timing.h.active - 1).to_bits());
        let (clock, line, x, y, drawing) = Default::default();
        Self { clock, line, x, y, drawing, last_x }
    }
}

impl Logic for Plaid {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y, drawing);
        self.line.write.next = self.drawing.q.val();
        self.line.pixel.next = (bit_cast::<24, 12>(self.x.q.val() & 0xFF) << 16)
            | (bit_cast::<24, 12>(self.y.q.val() & 0xFF) << 8)
            | bit_cast::<24, 12>((self.x.q.val() ^ self.y.q.val()) & 0xFF);
        self.line.done.next = self.drawing.q.val() && self.x.q.val() == self.last_x.val();
        self.line.blank.next = false;

        self.x.d.next = self.x.q.val() + 1;
        if self.line.request.val() {
            self.x.d.next = 0.into();
            self.y.d.next = self.line.row.val();
            self.drawing.d.next = true;
        } else if self.x.q.val() == self.last_x.val() {
            self.drawing.d.next = false;
        }
    }
}

impl LineSource for Plaid {
    fn ports(&mut self) -> (&mut Signal<In, Clock>, &mut LineResponder) {
        (&mut self.clock, &mut self.line)
    }
}

fn main() -> miette::Result<()> {
    let folder = std::env::args_os().nth(1).map_or("dotclock-build".into(), PathBuf::from);
    let (panel, board) = (Panel::builtin("hda570c-g")?, Board::load("alchitry-cu")?);
    let plan = Plan::with_source(panel, &Options::default(), Some(&board), Plaid::new)?;

    // The panel model watches the pins. If it finds a fault, `export` refuses.
    let checked = plan.check(CheckOptions::default())?;
    checked.report().inspect(|report| println!("{report}"));
    let export = checked.export(None)?;
    if let Some(frame) = checked.frame() {
        frame.save_png(folder.join("plaid.png"))?;
    }

    let builder = Builder::new(BuildOptions::default())?;
    let build = builder.build(&export, &folder, |step| eprintln!("{step}"))?;
    println!("{}", build.report);
    let bitstream = build.bitstream.ok_or(miette::miette!("the sign-off failed"))?;
    println!("dotclock flash --board {} --bitstream {}", board.name(), bitstream.display());
    Ok(())
}
