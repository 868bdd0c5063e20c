//! Runs Yosys and `yosys-smtbmc` with z3 on a property file and one module of the exported Verilog.

use std::path::Path;
use std::process::Command;

use dotclock::design::{Gateware, Spec};

/// A property file beside this one, and the module that it is put into.
///
/// The file's module `proof` is connected by name, so its ports may be any of that module's ports,
/// wires and registers. The module's own inputs are free.
#[derive(Clone)]
pub struct Proof {
    properties: &'static str,
    verilog: String,
    module: &'static str,
    defines: Vec<String>,
    /// Yosys commands for the design alone, and for the design joined to the properties.
    prepare: [String; 2],
}

impl Proof {
    /// The top module is `top`, and the others are `top_raster` and so on.
    pub fn new(properties: &'static str, spec: &Spec, module: &'static str) -> Self {
        let verilog = Gateware::new(spec).unwrap().verilog("top");
        let proof =
            Self { properties, verilog, module, defines: Vec::new(), prepare: Default::default() };
        proof.edited(module, "endmodule", "proof proof (.*);\nendmodule")
    }

    pub fn define(mut self, name: &str, value: impl std::fmt::Display) -> Self {
        self.defines.push(format!("-D{name}={value}"));
        self
    }

    /// The design's registers start at any value.
    pub fn starting_anywhere(mut self) -> Self {
        self.prepare[0] += "setattr -unset init top*; ";
        self
    }

    /// The inputs that match `pattern` have any value, and keep it. Solvers are far faster with
    /// this than with an assumption that says so.
    pub fn holding_still(mut self, pattern: &str) -> Self {
        let inputs = format!("{}/i:{pattern}", self.module);
        self.prepare[0] += &format!("delete -input {inputs}; setundef -undriven -anyconst top*; ");
        self
    }

    /// Each clock is a free input, so edges come in any order. Otherwise there is one clock.
    pub fn with_free_clocks(mut self) -> Self {
        self.prepare[1] += "clk2fflogic;";
        self
    }

    /// Adds wires that only look, at what a port of `proof` cannot name otherwise.
    pub fn peeking(self, wires: &str) -> Self {
        let module = self.module;
        self.edited(module, "proof proof", &format!("{wires}\nproof proof"))
    }

    /// Replaces `from`, which must stand exactly once in `module`.
    pub fn edited(mut self, module: &str, from: &str, to: &str) -> Self {
        let start = self.verilog.find(&format!("\nmodule {module} (")).expect(module);
        let end = start + self.verilog[start..].find("endmodule").unwrap() + "endmodule".len();
        let text = &self.verilog[start..end];
        assert_eq!(text.matches(from).count(), 1, "`{from}` should stand once in:\n{text}");
        let edited = text.replace(from, to);
        self.verilog.replace_range(start..end, &edited);
        self
    }

    /// The assertions hold for ever: for the first `steps`, and after any `steps` in which they held.
    pub fn holds_by_induction(&self, steps: u32) {
        let model = self.model(true);
        for mode in [&["--presat"][..], &["-i"]] {
            let log = solve(model.path(), mode, steps);
            assert!(log.contains("Status: PASSED"), "{log}");
        }
    }

    /// Each cover statement is reached within `steps`, so the assumptions leave room for real work.
    pub fn is_covered(&self, steps: u32) {
        let log = solve(self.model(false).path(), &["-c"], steps);
        assert!(log.contains("Reached cover statement") && log.contains("Status: PASSED"), "{log}");
    }

    /// A run of at most `steps` from power-up breaks a property itself; the lemmas are left out.
    pub fn fails_within(&self, steps: u32) {
        let log = solve(self.model(false).path(), &[], steps);
        assert!(log.contains("Assert failed") && log.contains("Status: FAILED"), "{log}");
    }

    fn model(&self, lemmas: bool) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        let source =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/proofs").join(self.properties);
        std::fs::copy(source, folder.path().join(self.properties)).unwrap();
        std::fs::write(folder.path().join("design.v"), &self.verilog).unwrap();
        let Self { properties, module, prepare: [alone, joined], .. } = self;
        let defines = self.defines.join(" ") + if lemmas { " -DLEMMAS" } else { "" };
        // `.*` fails on a port that names nothing, or something of another width.
        let script = format!(
            "read_verilog -formal -sv {defines} {properties} design.v; hierarchy -check -top {module};
             proc; {alone} flatten; deminout; delete -output; opt_clean; opt -keepdc -fast;
             memory -nomap -nordff; {joined} opt_clean; check -assert; dffunmap;
             write_smt2 -wires model.smt2"
        );
        let mut yosys = Command::new(std::env::var_os("YOSYS").unwrap_or("yosys".into()));
        let (success, log) = run(yosys.args(["-q", "-p", &script]).current_dir(&folder));
        assert!(success, "{log}");
        folder
    }
}

fn solve(folder: &Path, mode: &[&str], steps: u32) -> String {
    let mut smtbmc = Command::new("yosys-smtbmc");
    // z3 is many times faster on a model that has no uninterpreted functions.
    smtbmc.args(["-s", "z3", "--unroll", "--noprogress", "-t", &steps.to_string()]).args(mode);
    // And faster again if it is told that there are only bit vectors.
    if !std::fs::read_to_string(folder.join("model.smt2")).unwrap().contains("(Array ") {
        smtbmc.args(["--logic", "QF_BV"]);
    }
    run(smtbmc.arg("model.smt2").current_dir(folder)).1
}

fn run(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap_or_else(|error| {
        panic!("{:?}: {error}; the proofs need the packages yosys and z3", command.get_program())
    });
    let log = [output.stdout, output.stderr].concat();
    (output.status.success(), String::from_utf8_lossy(&log).into_owned())
}
