//! Finding a program, or saying how to install it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use dotclock::input::printable;

use crate::Error;

pub(crate) const CAD_SUITE: &str = "install the OSS CAD Suite from github.com/YosysHQ";

/// A program that may be installed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tool {
    pub name: &'static str,
    /// What to look for on `PATH` if `name` is not there.
    pub other_names: &'static [&'static str],
    /// The option that makes it print its version and do nothing else.
    pub version_option: Option<&'static str>,
    pub source: Source,
}

/// Where a program comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    /// Its package in Debian and Ubuntu.
    pub apt: Option<&'static str>,
    /// Its formula in Homebrew.
    pub brew: Option<&'static str>,
    /// What to do on any other system.
    pub elsewhere: &'static str,
}

impl Source {
    pub const fn packaged(apt: &'static str, brew: &'static str, elsewhere: &'static str) -> Self {
        Self { apt: Some(apt), brew: Some(brew), elsewhere }
    }

    pub const fn unpackaged(elsewhere: &'static str) -> Self {
        Self { apt: None, brew: None, elsewhere }
    }

    /// How to install it on this system.
    fn advice(self) -> String {
        let managers = [("apt", "sudo apt", self.apt), ("brew", "brew", self.brew)];
        let packaged = managers.into_iter().find_map(|(manager, command, package)| {
            which::which(manager).ok()?;
            Some(format!("run `{command} install {}`", package?))
        });
        packaged.unwrap_or_else(|| self.elsewhere.to_owned())
    }
}

impl Tool {
    /// One with a single name, and no way to ask for its version.
    pub const fn new(name: &'static str, source: Source) -> Self {
        Self { name, other_names: &[], version_option: None, source }
    }

    /// The environment variable that may name it, such as `NEXTPNR_ICE40` or `CXX`.
    fn variable(self) -> String {
        match self.name {
            "g++" => "CXX".to_owned(),
            name => name.to_uppercase().replace('-', "_"),
        }
    }

    fn chosen(self) -> Option<OsString> {
        std::env::var_os(self.variable()).filter(|value| !value.is_empty())
    }

    /// The program that its variable names, or else the one on `PATH`.
    pub fn find(self) -> Result<Program, Error> {
        let found = match self.chosen() {
            Some(chosen) => which::which(chosen).ok(),
            None => [self.name].iter().chain(self.other_names).find_map(|it| which::which(it).ok()),
        };
        // Absolute, as it is run from another folder.
        let path = found.and_then(|path| std::path::absolute(path).ok());
        let (name, version_option) = (self.name, self.version_option);
        path.map(|path| Program { name, path, version_option }).ok_or_else(|| Error::MissingTool {
            program: name.to_owned(),
            remedy: format!("{}. `dotclock doctor` lists all the tools", self.remedy()),
        })
    }

    /// What to do if it is not found.
    pub fn remedy(self) -> String {
        let (variable, advice) = (self.variable(), self.source.advice());
        match self.chosen() {
            Some(chosen) => format!(
                "{variable} names `{}`: set it to a program, with no arguments, or unset it and \
                 {advice}",
                printable(&chosen.to_string_lossy())
            ),
            None => format!("{advice}, or set {variable} to its path"),
        }
    }
}

/// A program that is installed.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub name: &'static str,
    pub path: PathBuf,
    version_option: Option<&'static str>,
}

impl Program {
    /// The line in which it names its version, if it has a way to. An error is why it did not run.
    pub fn version(&self) -> Result<Option<String>, String> {
        let Some(option) = self.version_option else { return Ok(None) };
        let output = Command::new(&self.path).arg(option).stdin(Stdio::null()).output();
        let output = output.map_err(|error| error.to_string())?;
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        // nextpnr answers on stderr, where YoWASP first says that it is getting ready.
        let has_text = |line: &&str| !line.trim().is_empty();
        let line = stdout.lines().find(has_text).or(stderr.lines().rfind(has_text));
        let line = line.map(|line| printable(line.trim()));
        match output.status.success() {
            true => Ok(line),
            false => Err(line.unwrap_or(output.status.to_string())),
        }
    }
}
