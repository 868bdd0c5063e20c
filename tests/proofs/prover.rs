//! Runs Yosys and `yosys-smtbmc` with z3 on a property file and one module of the exported Verilog.

use std::path::Path;
use std::process::Command;

use dotclock::design::{Gateware, Spec};

const TOP: &str = "dotclock";

/// A property file beside this one, and the module that it instantiates as `` `DESIGN ``.
#[derive(Clone)]
pub struct Proof {
    properties: &'static str,
    verilog: String,
    module: String,
    defines: Vec<String>,
    /// Yosys commands for the design alone, and for the design joined to the properties.
    prepare: [String; 2],
}

impl Proof {
    /// `instance` ends the module's hierarchical name, such as `scanout$raster`.
    pub fn new(properties: &'static str, spec: &Spec, instance: &str) -> Self {
        let verilog = Gateware::new(spec).unwrap().verilog(TOP);
        let module = module_named(&verilog, instance);
        Self { properties, verilog, module, defines: Vec::new(), prepare: Default::default() }
    }

    pub fn define(mut self, name: &str, value: impl std::fmt::Display) -> Self {
        self.defines.push(format!("-D{name}={value}"));
        self
    }

    /// The design's registers start at any value.
    pub fn starting_anywhere(mut self) -> Self {
        self.prepare[0] += "setattr -unset init;";
        self
    }

    /// Each clock is a free input, so edges come in any order. Otherwise there is one clock.
    pub fn with_free_clocks(mut self) -> Self {
        self.prepare[1] += "clk2fflogic;";
        self
    }

    /// The design's inputs that the property file does not connect may do anything.
    pub fn with_open_inputs(mut self) -> Self {
        self.prepare[1] += "setundef -undriven -anyseq;";
        self
    }

    /// Adds wires to the module `instance` that only look, for what a lemma cannot name otherwise.
    pub fn peeking(self, instance: &str, ports: &str) -> Self {
        self.edited(instance, "endmodule", &format!("{ports}\nendmodule"))
    }

    /// Replaces `from`, which must stand exactly once in the module `instance`.
    pub fn edited(mut self, instance: &str, from: &str, to: &str) -> Self {
        let (span, module) = (self.span_of(instance), self.text_of(instance));
        assert_eq!(module.matches(from).count(), 1, "`{from}` should stand once in:\n{module}");
        let edited = module.replace(from, to);
        self.verilog.replace_range(span, &edited);
        self
    }

    pub fn text_of(&self, instance: &str) -> &str {
        &self.verilog[self.span_of(instance)]
    }

    fn span_of(&self, instance: &str) -> std::ops::Range<usize> {
        let header = format!("module {}(", module_named(&self.verilog, instance));
        let start = self.verilog.find(&header).unwrap();
        start..start + self.verilog[start..].find("endmodule").unwrap() + "endmodule".len()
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
        // `check` fails on a wire without a driver, such as one that names a register that is gone.
        let script = format!(
            "read_verilog design.v; hierarchy -top {module}; proc; {alone}
             read_verilog -formal -sv -DDESIGN={module} {defines} {properties};
             hierarchy -check -top proof; proc; flatten; opt_clean; opt -keepdc -fast;
             memory -nomap -nordff; {joined} opt_clean; check -assert; dffunmap;
             write_smt2 -wires model.smt2"
        );
        let mut yosys = Command::new(std::env::var_os("YOSYS").unwrap_or("yosys".into()));
        let (success, log) =
            run(yosys.args(["-q", "-w", "tri-state", "-p", &script]).current_dir(&folder));
        assert!(success, "{log}");
        folder
    }
}

fn module_named(verilog: &str, instance: &str) -> String {
    let names =
        verilog.lines().filter_map(|line| line.trim().strip_prefix("module ")?.split('(').next());
    let found: Vec<_> = names.filter(|name| name.ends_with(instance)).collect();
    assert_eq!(found.len(), 1, "one module's name should end with `{instance}`: {found:?}");
    found[0].to_owned()
}

fn solve(folder: &Path, mode: &[&str], steps: u32) -> String {
    let mut smtbmc = Command::new("yosys-smtbmc");
    // z3 is many times faster on a model that has no uninterpreted functions.
    smtbmc.args(["-s", "z3", "--unroll", "--noprogress", "-t", &steps.to_string()]).args(mode);
    run(smtbmc.arg("model.smt2").current_dir(folder)).1
}

fn run(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap_or_else(|error| {
        panic!("{:?}: {error}; the proofs need the packages yosys and z3", command.get_program())
    });
    let log = [output.stdout, output.stderr].concat();
    (output.status.success(), String::from_utf8_lossy(&log).into_owned())
}
