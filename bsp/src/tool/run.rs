//! Running a program in a folder of our own, with a log.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use dotclock::input::printable;
use tempfile::TempDir;

use super::find::Program;
use crate::Error;

/// A folder of our own for the tools to work in, which is removed afterwards.
///
/// They get file names relative to it: then nothing of the user's reaches their scripts, the
/// results do not depend on where they were made, and YoWASP's sandbox can open them.
pub(crate) struct WorkFolder(TempDir);

impl WorkFolder {
    pub fn new() -> Result<Self, Error> {
        let folder = tempfile::Builder::new().prefix("dotclock-").tempdir();
        folder.map(Self).map_err(Error::file("make a folder in", std::env::temp_dir()))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        let path = self.path().join(name);
        fs::write(&path, contents).map_err(Error::file("write", path))
    }

    /// A file that `program` should have written.
    pub fn read(&self, program: &Program, name: &str) -> Result<Vec<u8>, Error> {
        fs::read(self.path().join(name)).map_err(|cause| Error::ToolOutput {
            program: program.name,
            reason: format!("{name}: {cause}"),
        })
    }

    pub fn read_text(&self, program: &Program, name: &str) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.read(program, name)?).into_owned())
    }

    /// Runs `program`, with all that it prints going to `log`.
    pub fn run(&self, program: &Program, arguments: &[&str], log: &Log) -> Result<(), Error> {
        self.run_with(program, arguments, log.stream()?, log)
    }

    /// Runs `program`, and returns its standard output.
    pub fn capture(
        &self,
        program: &Program,
        arguments: &[&str],
        log: &Log,
    ) -> Result<String, Error> {
        let path = self.path().join("stdout");
        let output = File::create(&path).map_err(Error::file("write", path))?;
        self.run_with(program, arguments, output, log)?;
        self.read_text(program, "stdout")
    }

    fn run_with(
        &self,
        program: &Program,
        arguments: &[&str],
        stdout: File,
        log: &Log,
    ) -> Result<(), Error> {
        let words = [program.name].into_iter().chain(arguments.iter().copied());
        writeln!(&log.file, "$ {}", shell_line(words)).map_err(Error::file("write", &log.path))?;
        let status = Command::new(&program.path)
            .args(arguments)
            .current_dir(self.path())
            .stdin(Stdio::null())
            .stdout(stdout)
            .stderr(log.stream()?)
            .status()
            .map_err(Error::file("run", &program.path))?;
        if status.success() {
            return Ok(());
        }
        Err(Error::ToolFailed {
            program: program.name.to_owned(),
            reason: log.complaint().map_or(status.to_string(), |line| format!("{line} ({status})")),
            remedy: format!("all that it printed is in {}", log.path.display()),
        })
    }
}

/// A file that keeps what tools print.
pub(crate) struct Log {
    path: PathBuf,
    file: File,
}

impl Log {
    pub fn create(path: PathBuf) -> Result<Self, Error> {
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(Error::file("make the folder", folder))?;
        }
        let file = File::create(&path).map_err(Error::file("write", &path))?;
        Ok(Self { path, file })
    }

    fn stream(&self) -> Result<File, Error> {
        self.file.try_clone().map_err(Error::file("write", &self.path))
    }

    /// Of what the last tool printed: the first line that is marked as an error, or else the last.
    fn complaint(&self) -> Option<String> {
        let text = String::from_utf8_lossy(&fs::read(&self.path).ok()?).into_owned();
        let printed = text.rsplit("\n$ ").next()?.lines().skip(1);
        let printed = printed.filter(|line| !line.trim().is_empty());
        let line = printed.clone().find(|line| line.contains("ERROR")).or(printed.last())?;
        Some(printable(line.trim()))
    }
}

/// The words as a POSIX shell would take them. It is for people: no shell is ever run.
pub(crate) fn shell_line<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-./:=+,@".contains(letter);
    let quote = |word: &str| match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}
