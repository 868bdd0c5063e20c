//! Writing a file so that it is either whole or untouched.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    let path = path.as_ref();
    replace(path, contents.as_ref()).map_err(|cause| SaveError { path: path.to_owned(), cause })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let earlier = fs::metadata(path).ok();
    let target = match &earlier {
        Some(earlier) if !earlier.is_file() => return fs::write(path, contents),
        Some(earlier) if earlier.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Some(_) => fs::canonicalize(path)?,
        None => std::path::absolute(path)?,
    };
    let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
    fs::create_dir_all(folder)?;
    // Made like any new file, since tempfile's own are private to their owner.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(contents)?;
    if let Some(earlier) = earlier {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    draft.persist(target)?;
    Ok(())
}
