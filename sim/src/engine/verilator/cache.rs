//! Compiled files, named by the hash of their source and shared between runs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::Error;

/// Beyond so many models, of a few hundred kilobytes each, the longest unused go.
const MODELS_KEPT: usize = 500;
pub(super) const MODEL: &str = "model";

pub(super) struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn open() -> Result<Self, Error> {
        let chosen = env::var_os("DOTCLOCK_CACHE").filter(|path| !path.is_empty());
        let folder =
            chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("dotclock")));
        let folder =
            folder.ok_or_else(|| Error::Verilator("there is no cache folder".to_owned()))?;
        let make = || fs::create_dir_all(&folder).and_then(|()| fs::canonicalize(&folder));
        Ok(Self { folder: make().map_err(|error| failed(&folder, error))? })
    }

    /// The folder for `sources`, which `build` fills if nobody has yet.
    ///
    /// It appears whole or not at all, and runs that want the same one wait for the first.
    pub fn entry(
        &self,
        kind: &str,
        sources: &[&str],
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let entry = self.folder.join(format!("{kind}-{}", hash(sources)));
        if entry.is_dir() {
            // Only the order of eviction depends on this.
            let _ = File::open(&entry).and_then(|folder| folder.set_modified(SystemTime::now()));
            return Ok(entry);
        }
        let io = |error| failed(&self.folder, error);
        let lock_path = entry.with_extension("lock");
        let lock = File::create(&lock_path).map_err(io)?;
        // Where the file system has no locks, two runs do the same work and one's is dropped.
        let _ = lock.lock();
        if !entry.is_dir() {
            let draft =
                tempfile::Builder::new().prefix("draft-").tempdir_in(&self.folder).map_err(io)?;
            build(draft.path())?;
            match fs::rename(draft.path(), &entry) {
                Err(error) if !entry.is_dir() => return Err(io(error)),
                _ => self.evict(),
            }
        }
        let _ = fs::remove_file(lock_path);
        Ok(entry)
    }

    /// The folder may be one that the user shares with other things, so only our names are touched.
    fn evict(&self) {
        let is_model = |name: &str| {
            let hash = name.strip_prefix(MODEL).and_then(|rest| rest.strip_prefix('-'));
            hash.is_some_and(|hash| hash.len() == 32 && hash.bytes().all(|b| b.is_ascii_hexdigit()))
        };
        let mut models: Vec<_> = (fs::read_dir(&self.folder).into_iter().flatten().flatten())
            .filter(|entry| entry.file_name().to_str().is_some_and(is_model))
            .filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())))
            .collect();
        models.sort();
        for (_, path) in models.iter().rev().skip(MODELS_KEPT) {
            let _ = fs::remove_dir_all(path);
        }
    }
}

fn hash(sources: &[&str]) -> String {
    let mut hasher = Sha256::new();
    for source in [env::consts::ARCH, env::consts::OS].iter().chain(sources) {
        hasher.update((source.len() as u64).to_le_bytes());
        hasher.update(source);
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(super) fn failed(path: &Path, error: io::Error) -> Error {
    Error::Verilator(format!("{}: {error}", path.display()))
}
