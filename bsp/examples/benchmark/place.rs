//! The method: Yosys's `synth_ice40`, then nextpnr for an HX8K in CB132 with seeds 1 to 5.

use std::ffi::OsString;
use std::fs;
use std::ops::RangeInclusive;
use std::process::Command;

use serde_json::Value;

use crate::Result;

pub const SEEDS: RangeInclusive<u32> = 1..=5;

/// A design to measure.
pub struct Subject {
    pub verilog: String,
    pub top: String,
    /// Part of the name of the clock whose rate counts.
    pub clock: &'static str,
    /// A board's pins and clocks. Without them the pins are free, and the aim is 100 MHz.
    pub constraints: Option<String>,
    /// Cells that only feed the design its settings, and are not counted.
    pub setting_bits: u64,
}

/// What a design takes, and how fast it runs.
#[derive(Clone, Debug)]
pub struct Cost {
    /// `ICESTORM_LC`, with the one or two cells that only drive constants.
    pub cells: u64,
    pub ram_blocks: u64,
    /// The routed register-to-register rate of each seed, slowest first.
    pub megahertz: Vec<f64>,
}

impl Cost {
    pub fn median_mhz(&self) -> f64 {
        self.megahertz[self.megahertz.len() / 2]
    }

    pub fn row(&self, name: &str) -> [String; 3] {
        let (slowest, fastest) = (self.megahertz[0], self.megahertz[self.megahertz.len() - 1]);
        let rate = format!("{:.0} ({slowest:.0}-{fastest:.0})", self.median_mhz());
        [name.to_owned(), self.cells.to_string(), rate]
    }
}

impl Subject {
    pub fn new(verilog: String, top: &str) -> Self {
        Self { verilog, top: top.to_owned(), clock: "", constraints: None, setting_bits: 0 }
    }

    pub fn measure(&self) -> Result<Cost> {
        let folder = tempfile::tempdir()?;
        let in_folder = |variable, name| {
            let mut command = Command::new(program(variable, name));
            command.current_dir(&folder);
            command
        };
        fs::write(folder.path().join("top.v"), &self.verilog)?;
        let script = format!("read_verilog top.v; synth_ice40 -top {} -json top.json", self.top);
        run(in_folder("YOSYS", "yosys").args(["-q", "-p", &script]))?;

        let mut cost = Cost { cells: 0, ram_blocks: 0, megahertz: Vec::new() };
        for seed in SEEDS {
            let mut nextpnr = in_folder("NEXTPNR_ICE40", "nextpnr-ice40");
            nextpnr.args("-q --hx8k --package cb132 --freq 100 --timing-allow-fail".split(' '));
            nextpnr.args([
                "--json",
                "top.json",
                "--report",
                "report.json",
                "--seed",
                &seed.to_string(),
            ]);
            if let Some(constraints) = &self.constraints {
                fs::write(folder.path().join("top.pcf"), constraints)?;
                nextpnr.args(["--pcf", "top.pcf"]);
            }
            run(&mut nextpnr)?;

            let report: Value =
                serde_json::from_slice(&fs::read(folder.path().join("report.json"))?)?;
            let used =
                |kind: &str| report["utilization"][kind]["used"].as_u64().ok_or("no cell count");
            (cost.cells, cost.ram_blocks) =
                (used("ICESTORM_LC")? - self.setting_bits, used("ICESTORM_RAM")?);
            let mut clocks = report["fmax"].as_object().into_iter().flatten();
            let rate = clocks
                .find(|(name, _)| name.contains(self.clock))
                .and_then(|(_, it)| it["achieved"].as_f64());
            cost.megahertz.push(
                rate.ok_or_else(|| format!("no clock `{}` in {}", self.clock, report["fmax"]))?,
            );
        }
        cost.megahertz.sort_by(f64::total_cmp);
        Ok(cost)
    }
}

/// The versions of the two tools, on which every figure depends.
pub fn tools() -> Result<String> {
    let version = |variable, name| run(Command::new(program(variable, name)).arg("-V"));
    Ok(format!("{}; {}", version("YOSYS", "yosys")?, version("NEXTPNR_ICE40", "nextpnr-ice40")?))
}

fn program(variable: &str, name: &str) -> OsString {
    std::env::var_os(variable).filter(|value| !value.is_empty()).unwrap_or(name.into())
}

/// What the command prints: its standard output or, if that is empty, its standard error.
pub fn run(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    let [stdout, stderr] = [output.stdout, output.stderr]
        .map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned());
    if !output.status.success() {
        return Err(format!("{name} failed:\n{stdout}\n{stderr}").into());
    }
    Ok(if stdout.is_empty() { stderr } else { stdout })
}
