//! Runs Verilator and the C++ compiler.
//!
//! Verilator's makefile would compile its runtime again for every design, which is most of the
//! wait. Here the runtime and its header are compiled once, and a design is one translation unit.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::cache::{Cache, MODEL, failed};
use super::harness::{Sources, TOP};
use crate::Error;

const VERILATOR_FLAGS: &str = "--cc --prefix Vmodel -O3 --x-assign 0 --x-initial 0 --no-timing \
    --output-split 0 --inline-mult 0 -Wno-fatal -Wno-lint -Wno-style";
const CXX_FLAGS: &str = "-std=gnu++17 -fPIC -fvisibility=hidden -w -pthread";
/// The runtime only starts and ends a model, so its speed is not worth waiting for.
const RUNTIME_LEVEL: &str = "-O0";
const MODEL_LEVEL: &str = "-O1";
const LOG_LINES_SHOWN: usize = 20;

/// `Vmodel::eval` wraps this in message passing between threads, which a single thread can skip.
const INNER_EVAL: &str = "Vmodel___024root___eval";

pub(super) struct Tools {
    verilator: PathBuf,
    compiler: PathBuf,
}

impl Tools {
    pub fn find() -> Result<Self, Error> {
        Ok(Self {
            verilator: find("VERILATOR", &["verilator"])?,
            compiler: find("CXX", &["g++", "c++", "clang++"])?,
        })
    }

    /// The path of the shared library for `sources`.
    pub fn model(&self, cache: &Cache, sources: &Sources) -> Result<PathBuf, Error> {
        let name = format!("{MODEL}.{}", env::consts::DLL_EXTENSION);
        let key = [VERILATOR_FLAGS, CXX_FLAGS, MODEL_LEVEL, &sources.verilog, &sources.bridge];
        let entry = cache.entry(MODEL, &key, |folder| {
            let work = tempfile::tempdir_in(folder).map_err(|error| failed(folder, error))?;
            self.build_model(cache, sources, work.path(), &folder.join(&name))
        })?;
        Ok(entry.join(name))
    }

    fn build_model(
        &self,
        cache: &Cache,
        sources: &Sources,
        work: &Path,
        library: &Path,
    ) -> Result<(), Error> {
        write(work, "design.v", &sources.verilog)?;
        run(Command::new(&self.verilator)
            .args(VERILATOR_FLAGS.split_whitespace())
            .args(["--top-module", TOP, "--Mdir", ".", "design.v"])
            .current_dir(work))?;
        write(work, "all.cpp", &translation_unit(work, &sources.bridge)?)?;

        let root = run(Command::new(&self.verilator).args(["--getenv", "VERILATOR_ROOT"]))?;
        let include = Path::new(root.trim()).join("include");
        let runtime = self.runtime(cache, &include)?;
        run(self
            .compiler(&include, MODEL_LEVEL, work)
            .arg("-include")
            .arg(runtime.join("runtime.h"))
            .args(["-shared", "all.cpp"])
            .arg(runtime.join("runtime.o"))
            .arg("-o")
            .arg(library))
        .map(drop)
    }

    fn runtime(&self, cache: &Cache, include: &Path) -> Result<PathBuf, Error> {
        let version = |tool| run(Command::new(tool).arg("--version"));
        let (verilator, compiler) = (version(&self.verilator)?, version(&self.compiler)?);
        let key = [&*verilator, &compiler, &include.to_string_lossy(), CXX_FLAGS, MODEL_LEVEL];
        cache.entry("runtime", &key, |folder| {
            write(folder, "runtime.h", "#include \"verilated.h\"\n")?;
            let parts = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
            write(folder, "runtime.cpp", parts)?;
            let compile = |level, arguments: &[&str]| {
                run(self.compiler(include, level, folder).args(arguments)).map(drop)
            };
            std::thread::scope(|scope| {
                // Without the precompiled header a model only takes longer.
                scope.spawn(|| compile(MODEL_LEVEL, &["-x", "c++-header", "runtime.h"]).is_ok());
                compile(RUNTIME_LEVEL, &["-c", "runtime.cpp"])
            })
        })
    }

    fn compiler(&self, include: &Path, level: &str, folder: &Path) -> Command {
        let mut command = Command::new(&self.compiler);
        command.args(CXX_FLAGS.split_whitespace()).arg(level).current_dir(folder);
        command.arg("-I").arg(include).arg("-I").arg(include.join("vltstd"));
        command
    }
}

/// All that Verilator wrote into `work`, and then the bridge.
fn translation_unit(work: &Path, bridge: &str) -> Result<String, Error> {
    let entries = fs::read_dir(work).map_err(|error| failed(work, error))?;
    let mut files: Vec<_> = entries
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|name| name.ends_with(".cpp"))
        .collect();
    files.sort();
    let includes: String = files.iter().map(|name| format!("#include \"{name}\"\n")).collect();

    let model = fs::read_to_string(work.join("Vmodel.cpp")).unwrap_or_default();
    let eval = if model.contains(&format!("{INNER_EVAL}(&(vlSymsp->TOP))")) {
        format!("{INNER_EVAL}(top.rootp)")
    } else {
        "top.eval()".to_owned()
    };
    Ok(format!("{includes}#define DOTCLOCK_EVAL {eval}\n{bridge}"))
}

fn find(variable: &'static str, names: &[&str]) -> Result<PathBuf, Error> {
    let chosen = env::var(variable).ok().filter(|name| !name.is_empty());
    let names = chosen.as_deref().map_or(names.to_vec(), |name| vec![name]);
    let found = names.iter().find_map(|name| std::path::absolute(which::which(name).ok()?).ok());
    found.ok_or_else(|| Error::MissingTool { tool: names[0].to_owned(), variable })
}

fn write(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    fs::write(folder.join(name), text).map_err(|error| failed(folder, error))
}

/// Returns what the tool printed.
fn run(command: &mut Command) -> Result<String, Error> {
    let tool = PathBuf::from(command.get_program());
    let output = command.stdin(Stdio::null()).output().map_err(|error| failed(&tool, error))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let log = String::from_utf8_lossy(&output.stderr);
    let first_error = log.lines().position(|line| line.to_lowercase().contains("error"));
    let shown: Vec<_> = log.lines().skip(first_error.unwrap_or(0)).take(LOG_LINES_SHOWN).collect();
    Err(Error::Verilator(format!(
        "{} failed ({})\n{}",
        tool.display(),
        output.status,
        shown.join("\n")
    )))
}
