//! `boards`, `wiring`, `export`, `build` and `flash`, run as a user runs them.

#![cfg(unix)]

mod build;
mod export;
mod flash;
mod matrix;
mod wiring;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A mode that is quick to simulate.
const SMALL_PANEL: &str = "Modeline \"small\" 25 96 126 130 140 24 28 30 33 -hsync -vsync\n";

/// An empty folder to work in, but for `small.txt`.
struct Desk(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::write(desk.path("small.txt"), SMALL_PANEL).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Puts a shell script in `bin/`, to stand in for a tool.
    fn stand_in(&self, name: &str, script: &str) {
        let path = self.path("bin").join(name);
        fs::create_dir_all(self.path("bin")).unwrap();
        // Written by another process: a file that this one has open for writing cannot be run,
        // and a test on another thread may have forked meanwhile.
        let mut write = Command::new("sh");
        write.args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\""]).arg(&path).arg(script);
        assert!(write.status().unwrap().success());
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn run(&self, line: &str) -> Run {
        self.run_with(line, &[])
    }

    fn run_with(&self, line: &str, environment: &[(&str, &str)]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dotclock"));
        command.args(line.split(' ')).current_dir(self.0.path());
        for programmer in ["ICEPROG", "OPENFPGALOADER", "ICEPROGDUINO", "STTY"] {
            command.env_remove(programmer);
        }
        let output = command.envs(environment.iter().copied()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in\n{}", self.stderr);
        self
    }

    /// Holds stdout to `text`, whatever the spacing of its tables.
    #[track_caller]
    fn prints(self, text: &str) -> Self {
        let squeezed = self.stdout.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>();
        assert!(squeezed.join(" ").contains(text), "no `{text}` in\n{}", self.stdout);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The check of a report whose name starts with `start`.
fn check<'a>(report: &'a Value, start: &str) -> &'a Value {
    let mut checks = report["checks"].as_array().unwrap().iter();
    let found = checks.find(|check| check["name"].as_str().unwrap().starts_with(start));
    found.unwrap_or_else(|| panic!("no {start} in {report:#}"))
}
