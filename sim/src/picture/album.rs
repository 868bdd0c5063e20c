//! Saves the frames of a run.

use std::path::{Path, PathBuf};

use dotclock::input::{InputError, OverwriteGuard, PendingFile};

use super::gif::Animation;
use crate::Error;
use crate::panel::Frame;

/// The files to make of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The last frame. With `%d` or the like of `%03d` in its name, every frame, numbered from 1.
    pub png: Option<PathBuf>,
    /// Every frame, as an animation.
    pub gif: Option<PathBuf>,
    /// Every port, as a waveform.
    pub vcd: Option<PathBuf>,
}

impl Recording {
    /// Names every file to `guard`, and so fails if one is an input or another output.
    pub fn declare(&self, guard: &mut OverwriteGuard) -> Result<(), InputError> {
        let each = self.png.as_deref().and_then(Numbered::parse);
        let last = self.png.as_ref().filter(|_| each.is_none());
        for (role, path) in
            [("--png", last), ("--gif", self.gif.as_ref()), ("--vcd", self.vcd.as_ref())]
        {
            path.map_or(Ok(()), |path| guard.writes(role, path))?;
        }
        each.map_or(Ok(()), |each| {
            guard.writes_series("--png", &each.path.with_file_name(""), |name| each.like(name))
        })
    }
}

/// A path with a place for a number in its last part.
struct Numbered {
    path: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Numbered {
    fn parse(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let digits = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()?.into() };
            let (before, after) = (name[..at].to_owned(), after.to_owned());
            Some(Self { path: path.to_owned(), before, digits, after })
        })
    }

    fn path(&self, number: u64) -> PathBuf {
        let Self { path, before, digits, after } = self;
        path.with_file_name(format!("{before}{number:0digits$}{after}"))
    }

    /// The path whose number is where `name` has one. The file system decides whether the two are
    /// the same file, as it may ignore letter case.
    fn like(&self, name: &str) -> Option<PathBuf> {
        let digits = name.get(self.before.len()..name.len().checked_sub(self.after.len())?)?;
        digits.parse().ok().filter(|&number| number > 0).map(|number| self.path(number))
    }
}

/// Files are opened at the start, so that a wrong path does not cost a run.
#[derive(Default)]
pub(crate) struct Album {
    last: Option<PendingFile>,
    each: Option<Numbered>,
    animation: Option<Animation>,
    failure: Option<Error>,
}

impl Album {
    pub fn new(recording: &Recording) -> Result<Self, Error> {
        if let Err(clash) = recording.declare(&mut OverwriteGuard::default()) {
            return Err(Error::Usage(format!("{clash}: give each its own file")));
        }
        let Recording { png, gif, .. } = recording;
        let each = png.as_deref().and_then(Numbered::parse);
        let first = each.as_ref().map(|each| each.path(1)).or_else(|| png.clone());
        let last = first.map(PendingFile::new).transpose()?.filter(|_| each.is_none());
        let animation = gif.as_deref().map(Animation::new).transpose()?;
        Ok(Self { last, each, animation, failure: None })
    }

    /// The first failure is kept for the end.
    pub fn add(&mut self, frame: &Frame) {
        if self.failure.is_none() {
            self.failure = self.try_add(frame).err();
        }
    }

    fn try_add(&mut self, frame: &Frame) -> Result<(), Error> {
        if let Some(each) = &self.each {
            frame.save_png(each.path(frame.number()))?;
        }
        self.animation.as_mut().map_or(Ok(()), |animation| animation.add(frame))
    }

    /// Returns a warning if there was no picture to save.
    pub fn finish(self, last: Option<&Frame>) -> Result<Option<String>, Error> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        let Some(frame) = last else {
            let wanted = self.last.is_some() || self.each.is_some() || self.animation.is_some();
            return Ok(
                wanted.then(|| "the panel saw no whole picture, so none was saved".to_owned())
            );
        };
        if let Some(mut file) = self.last {
            file.append(&frame.png()?)?;
            file.commit()?;
        }
        self.animation.map_or(Ok(()), Animation::finish)?;
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_goes_where_printf_would_put_it() {
        let seventh = |path: &str| Numbered::parse(Path::new(path)).map(|each| each.path(7));
        assert_eq!(seventh("out/f%d.png"), Some("out/f7.png".into()));
        assert_eq!(seventh("f%03d.png"), Some("f007.png".into()));
        assert_eq!(seventh("50%-dim-%d.png"), Some("50%-dim-7.png".into()));
        assert_eq!(seventh("50%-dim.png"), None);
        assert_eq!(seventh("%d/frame.png"), None);
    }
}
