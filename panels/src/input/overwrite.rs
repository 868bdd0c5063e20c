//! Refusing an output that would overwrite an input, or another output.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Component, Path, PathBuf};

use same_file::Handle;

use super::InputError;

/// The files that a job reads and writes. Name the inputs first, and then each output, before any
/// work is done.
///
/// Files are compared by identity, so no other spelling of a path and no link hides a clash. Only
/// regular files count: a terminal, a pipe or `/dev/null` may be named any number of times.
///
/// ```
/// use dotclock_panels::input::OverwriteGuard;
///
/// let mut guard = OverwriteGuard::default();
/// guard.reads("PANEL", "Cargo.toml");
/// assert!(guard.writes("--svg", "timing.svg").is_ok());
/// assert!(guard.writes("--png", "src/../Cargo.toml").is_err());
/// ```
#[derive(Debug, Default)]
pub struct OverwriteGuard {
    /// Each input, as messages describe it.
    inputs: Vec<(String, Handle)>,
    /// The same for the outputs, by their resolved paths, as most do not exist yet.
    outputs: HashMap<PathBuf, String>,
}

impl OverwriteGuard {
    /// Names an input. `-` is standard input, which counts if it was redirected from a file.
    /// `role` is what the user knows it as, such as `--trace`.
    pub fn reads(&mut self, role: &str, path: impl AsRef<Path>) {
        let path = path.as_ref();
        let (name, handle) = match path == Path::new("-") {
            true => ("standard input".to_owned(), Handle::stdin().ok().filter(is_regular)),
            false => (path.display().to_string(), regular_file(path)),
        };
        self.inputs.extend(handle.map(|handle| (format!("{role} ({name})"), handle)));
    }

    /// Names an output, and fails if it is an input or an earlier output.
    pub fn writes(&mut self, role: &str, path: impl AsRef<Path>) -> Result<(), InputError> {
        let output = format!("{role} ({})", path.as_ref().display());
        let resolved = resolve(path.as_ref());
        if resolved.exists() && !resolved.is_file() {
            return Ok(());
        }
        self.refuse_an_input(&output, regular_file(&resolved))?;
        match self.outputs.insert(resolved, output.clone()) {
            Some(other) => Err(InputError::new(format!("{other} and {output} are the same file"))
                .remedy("give each output its own file")),
            None => Ok(()),
        }
    }

    /// Names a series of outputs in `folder` whose length is not known, such as numbered frames.
    /// Call it after the other outputs.
    ///
    /// `member` is given the name of each file that is there or will be, and returns the member of
    /// the series that could have that name.
    pub fn writes_series(
        &mut self,
        role: &str,
        folder: &Path,
        member: impl Fn(&str) -> Option<PathBuf>,
    ) -> Result<(), InputError> {
        let present = fs::read_dir(resolve(folder)).into_iter().flatten().flatten();
        let paths = present.map(|entry| entry.path()).chain(self.outputs.keys().cloned());
        let members: BTreeSet<_> =
            paths.filter_map(|path| member(path.file_name()?.to_str()?)).collect();
        members.iter().try_for_each(|path| self.writes(role, path))
    }

    /// Fails if standard output was redirected to an input.
    pub fn writes_standard_output(&self) -> Result<(), InputError> {
        self.refuse_an_input("standard output", Handle::stdout().ok())
    }

    fn refuse_an_input(&self, output: &str, file: Option<Handle>) -> Result<(), InputError> {
        match self.inputs.iter().find(|(_, input)| Some(input) == file.as_ref()) {
            Some((input, _)) => Err(InputError::new(format!(
                "{output} would overwrite the input {input}: they are the same file"
            ))
            .remedy("write the output somewhere else")),
            None => Ok(()),
        }
    }
}

/// Nothing else is opened, as opening a named pipe waits for its other end.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

fn is_regular(handle: &Handle) -> bool {
    handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Where `path` will lead once its missing folders have been made: `new/../a` is `a`.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = std::env::current_dir().unwrap_or_default();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = resolved.pop(),
            name => resolved.push(name),
        }
        resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
    }
    resolved
}
