//! Writing a file so that it is either whole or untouched.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file could not be written.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("cannot write {}: {cause}", path.display())]
#[diagnostic(help("give a path in a folder that you may write to"))]
pub struct SaveError {
    path: PathBuf,
    cause: io::Error,
}

/// Writes `contents` to `path`, making its folder if need be.
///
/// They go to a file beside it, which then takes its place, so a failure leaves an earlier file as
/// it was. A link is followed, and a device or a pipe is written directly.
pub fn save(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), SaveError> {
    let mut file = PendingFile::new(path)?;
    file.append(contents.as_ref())?;
    file.commit()
}

/// [`save`] in pieces, for a file too large to hold. Dropped before its commit, it leaves no trace.
#[derive(Debug)]
pub struct PendingFile {
    path: PathBuf,
    file: fs::File,
    /// The file's name for now and in the end, unless it is written directly.
    names: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    /// Starts a file that is to be `path`.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, SaveError> {
        let path = path.as_ref();
        Self::open(path).map_err(|cause| SaveError { path: path.to_owned(), cause })
    }

    /// Adds `bytes`, unbuffered.
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), SaveError> {
        self.file.write_all(bytes).map_err(|cause| SaveError { path: self.path.clone(), cause })
    }

    /// Puts the file in its place.
    pub fn commit(self) -> Result<(), SaveError> {
        let Some((temporary, target)) = self.names else { return Ok(()) };
        temporary
            .persist(target)
            .map_err(|failure| SaveError { path: self.path, cause: failure.error })
    }

    fn open(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        let target = match &earlier {
            Some(earlier) if !earlier.is_file() => {
                return Ok(Self {
                    path: path.to_owned(),
                    file: fs::File::create(path)?,
                    names: None,
                });
            }
            Some(earlier) if earlier.permissions().readonly() => {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            Some(_) => fs::canonicalize(path)?,
            None => std::path::absolute(path)?,
        };
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        fs::create_dir_all(folder)?;
        // Made like any new file, since tempfile's own are private to their owner.
        let temporary =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        Ok(Self { path: path.to_owned(), file, names: Some((temporary, target)) })
    }
}
