//! A folder to run the command in, and assertions on what it printed.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use dotclock::design::{BusWidth, Controller, Design, Spec, StartUp, Store};
use dotclock::panel::Origin;
use dotclock_sim::{engine::EngineChoice, firmware::Module};
use image::RgbImage;
use serde_json::Value;
use tempfile::TempDir;

/// The files that every desk starts with: two panels that are quick to simulate.
const PANELS: [(&str, &str); 2] = [
    // Fast enough for a board, and with no limits.
    ("small.txt", "Modeline \"small\" 25 96 126 130 140 24 28 30 33 -hsync -vsync\n"),
    // 24x18 in 42x25, with one limit.
    (
        "small.toml",
        r#"
name = "small"
clock = { typ = "9 MHz", max = "10 MHz" }
h = { active = 24, front = 8, sync = 4, back = 6 }
v = { active = 18, front = 2, sync = 2, back = 3 }
"#,
    ),
];

/// The root of the checkout.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Desk(TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        PANELS.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbImage {
        image::load_from_memory(&self.bytes(name)).unwrap().into_rgb8()
    }

    /// A simulated controller with an 8-bit bus, for the panel file called `name`.
    pub fn module(&self, name: &str) -> Module {
        let panel = Origin::find(self.path(name)).unwrap().load(&Default::default()).unwrap().panel;
        let controller = Controller::new(&panel, BusWidth::Eight, Store::sram_for(&panel));
        let mut spec = Spec::new(panel, Design::Controller(controller));
        spec.start_up = StartUp::Shortened;
        Module::new(&spec, EngineChoice::Auto).unwrap()
    }

    /// The names in `folder`, sorted, without those that the desk started with.
    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| PANELS.iter().all(|(panel, _)| panel != name));
        names.sort();
        names
    }

    /// Runs a line of shell that must succeed.
    #[track_caller]
    pub fn shell(&self, line: &str) {
        let status = Command::new("sh").args(["-c", line]).current_dir(&self.0).status();
        assert!(status.unwrap().success(), "{line}");
    }

    /// Puts a shell script in `bin/`, to stand in for a tool.
    pub fn stand_in(&self, name: &str, script: &str) {
        // Copied by another process: a file that this one has open for writing cannot be run, and
        // a test on another thread may have forked meanwhile.
        self.write("bin/.script", format!("#!/bin/sh\n{script}\n"));
        self.shell(&format!("cp bin/.script bin/{name}"));
        let path = self.path("bin").join(name);
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// `dotclock` with the arguments in `line`. No variable leads it to a real programmer.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dotclock"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        for programmer in dotclock_bsp::Programmer::ALL {
            command.env_remove(programmer.name().to_uppercase().replace('-', "_"));
        }
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.pipe(line, "")
    }

    pub fn pipe(&self, line: &str, stdin: impl Into<Vec<u8>>) -> Run {
        Run::of(self.command(line), stdin)
    }

    pub fn run_with(&self, line: &str, environment: &[(&str, &str)]) -> Run {
        let mut command = self.command(line);
        command.envs(environment.iter().copied());
        Run::of(command, "")
    }
}

impl Run {
    pub fn of(command: Command, stdin: impl Into<Vec<u8>>) -> Self {
        let output = assert_cmd::Command::from_std(command).write_stdin(stdin).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stdout.contains('\x1b') && !stderr.contains('\x1b'), "colour in a pipe");
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Holds stderr to `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in\n{}", self.stderr);
        self
    }

    /// Holds stdout to `text`, whatever the spacing of its tables.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        let squeezed = self.stdout.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>();
        assert!(squeezed.join(" ").contains(text), "no `{text}` in\n{}", self.stdout);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The check of a report that is called `name`, or else the first whose name starts so.
#[track_caller]
pub fn check<'a>(report: &'a Value, name: &str) -> &'a Value {
    let checks = || report["checks"].as_array().unwrap().iter();
    let starts = |check: &&Value| check["name"].as_str().unwrap().starts_with(name);
    let found = checks().find(|check| check["name"] == name).or_else(|| checks().find(starts));
    found.unwrap_or_else(|| panic!("no {name} in {report:#}"))
}
