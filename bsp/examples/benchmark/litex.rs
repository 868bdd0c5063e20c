//! LiteX's `VideoTimingGenerator`, from PyPI, in the same wrappers as our rasters.
//!
//! Its synchronisers are taken out, which is in its favour, and its outputs are registered.

use std::path::{Path, PathBuf};
use std::process::Command;

use dotclock::panel::Timing;

use crate::Result;
use crate::designs::with_settings;
use crate::place::{Subject, run};

pub const NAME: &str = "LiteX 2024.12 `VideoTimingGenerator`";
const PACKAGES: [&str; 2] = ["litex==2024.12", "migen==0.10.0"];
/// Eight values of twelve bits.
const SETTING_BITS: u64 = 96;

/// Takes `fixed` or `programmable`, then active, blanking, front porch and sync of each axis.
const GENERATE: &str = r#"
import sys
from migen import *
from migen.fhdl.verilog import convert
from migen.genlib.cdc import MultiReg
from litex.soc.cores.video import VideoTimingGenerator

class Wire:
    @staticmethod
    def lower(synchroniser: MultiReg) -> Module:
        module = Module()
        module.comb += synchroniser.o.eq(synchroniser.i)
        return module

fixed = sys.argv[1] == "fixed"
keys = [axis + key for axis in ("h_", "v_") for key in ("active", "blanking", "sync_offset", "sync_width")]
top = Module()
top.clock_domains.cd_sys = ClockDomain("sys", reset_less=fixed)
top.submodules.core = core = VideoTimingGenerator(dict(zip(keys, map(int, sys.argv[2:]))))
source = core.source
hs, vs, de = (Signal(name=name) for name in ("hs", "vs", "de"))
top.comb += source.ready.eq(1)
top.sync += [hs.eq(source.hsync), vs.eq(source.vsync), de.eq(source.de)]
if fixed:
    x, y = Signal(11, name="x"), Signal(10, name="y")
    top.comb += [x.eq(source.hcount), y.eq(source.vcount)]
    ports = {x, y}
else:
    settings = Signal(96, name="settings")
    registers = [getattr(core, "_" + axis + key) for axis in "hv" for key in ("res", "sync_start", "sync_end", "scan")]
    top.comb += Cat(*(register.storage for register in registers)).eq(settings)
    ports = {settings, top.cd_sys.rst}
print(convert(top, ports | {top.cd_sys.clk, hs, vs, de}, name="litex", special_overrides={MultiReg: Wire}))
"#;

pub fn fixed(timing: &Timing) -> Result<Subject> {
    Ok(Subject::new(generate("fixed", timing)?, "litex"))
}

pub fn programmable(timing: &Timing) -> Result<Subject> {
    let instance = "litex core (.sys_clk(clock), .sys_rst(reset), .settings(settings), .hs(hs), .vs(vs), .de(de));";
    Ok(with_settings(&generate("programmable", timing)?, instance, SETTING_BITS))
}

fn generate(kind: &str, timing: &Timing) -> Result<String> {
    let numbers = [timing.h, timing.v]
        .map(|axis| [axis.active, axis.total() - axis.active, axis.front, axis.sync]);
    let numbers = numbers.as_flattened().iter().map(u32::to_string);
    run(Command::new(python()?).args(["-c", GENERATE, kind]).args(numbers))
}

/// A Python with LiteX, in a virtual environment beside the benchmark's own executable.
fn python() -> Result<PathBuf> {
    let environment = std::env::current_exe()?.with_file_name("litex-venv");
    let python = environment.join(Path::new("bin/python"));
    if !python.exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    }
    run(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(PACKAGES))?;
    Ok(python)
}
