//! Yosys, nextpnr and icepack. Each step leaves its result in the work folder for the next.

use super::netlist::NetNames;
use super::package::Package;
use super::routed::Routed;
use crate::Error;
use crate::tool::{INSTALL_ICESTORM, Log, Program, Tool, WorkFolder};

const YOSYS: Tool =
    Tool { name: "yosys", install: "install Yosys (`apt install yosys`, or the OSS CAD Suite)" };
const NEXTPNR: Tool = Tool {
    name: "nextpnr-ice40",
    install: "install nextpnr (`apt install nextpnr-ice40`, or the OSS CAD Suite)",
};
const ICEPACK: Tool = Tool { name: "icepack", install: INSTALL_ICESTORM };

#[derive(Clone, Debug)]
pub(crate) struct Toolchain {
    pub yosys: Program,
    nextpnr: Program,
    pub icepack: Program,
}

impl Toolchain {
    pub fn find() -> Result<Self, Error> {
        Ok(Self { yosys: YOSYS.find()?, nextpnr: NEXTPNR.find()?, icepack: ICEPACK.find()? })
    }

    /// Returns the writable memories that did not become block RAM.
    pub fn synthesise(
        &self,
        verilog_file: &str,
        top: &str,
        folder: &WorkFolder,
        log: &Log,
    ) -> Result<Vec<String>, Error> {
        // They are listed just before the step that would turn them into flip-flops.
        let script = format!(
            "read_verilog {verilog_file}; synth_ice40 -top {top} -run :map_ffram; \
             tee -o memories.txt select -list t:$mem_v2 r:WR_PORTS>0 %i; json -o unmapped.json {top}; \
             synth_ice40 -top {top} -run map_ffram: -json synthesised.json"
        );
        folder.run(&self.yosys, &["-p", &script], log)?;
        let listed = folder.read_text(&self.yosys, "memories.txt")?;
        Ok(listed.lines().map(|line| line.rsplit('/').next().unwrap_or(line).to_owned()).collect())
    }

    /// Succeeds even if timing is not met, since sign-off judges that.
    pub fn route(
        &self,
        package: Package,
        constraints_file: &str,
        seed: u32,
        folder: &WorkFolder,
        log: &Log,
    ) -> Result<Routed, Error> {
        let arguments = format!(
            "--{} --package {} --json synthesised.json --pcf {constraints_file} --seed {seed} \
             --timing-allow-fail --asc routed.asc --report report.json --write routed.json \
             --sdf routed.sdf",
            package.device.name,
            package.name(),
        );
        folder.run(&self.nextpnr, &arguments.split(' ').collect::<Vec<_>>(), log)?;
        let read = |name| folder.read_text(&self.nextpnr, name);
        let from_yosys = |name| folder.read_text(&self.yosys, name);
        let names =
            NetNames::parse(&from_yosys("unmapped.json")?, &from_yosys("synthesised.json")?)?;
        Routed::parse(&read("report.json")?, &read("routed.json")?, &read("routed.sdf")?, names)
    }

    /// The bitstream of the last routing.
    pub fn pack(&self, folder: &WorkFolder, log: &Log) -> Result<Vec<u8>, Error> {
        folder.run(&self.icepack, &["routed.asc", "packed.bin"], log)?;
        folder.read(&self.icepack, "packed.bin")
    }

    /// With the seed, these decide the bitstream.
    pub fn versions(&self, folder: &WorkFolder) -> Vec<String> {
        [&self.yosys, &self.nextpnr].into_iter().filter_map(|tool| folder.version(tool)).collect()
    }
}
