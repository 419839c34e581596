//! Whole files in and out.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::limits;

/// Linux follows as many links before it calls them a loop.
const MOST_LINKS: usize = 40;

/// Reads a file, refusing one past the size limit before allocating for it.
pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    let path = path.as_ref();
    let read = || {
        let file = File::open(path)?;
        let size = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        limits::FILE_BYTES.check(size)?;
        let mut bytes = Vec::with_capacity(size);
        // A pipe has no size to check beforehand.
        file.take(limits::FILE_BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
        limits::FILE_BYTES.check(bytes.len())?;
        Ok(bytes)
    };
    read().map_err(|error: Error| error.in_file(path.display()))
}

/// Replaces the file at `path` with what `write` produces. If anything fails, the old file stays.
///
/// A symbolic link is followed, even to a file that does not exist yet, and the old file's
/// permissions are kept. A device, a pipe or an open stream such as `/dev/stdout` cannot be
/// replaced, so it is written directly.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    replace(path, write).map_err(|error| error.in_file(path.display()))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let target = match Target::of(path)? {
        Target::Stream(stream) => return fill(stream, write),
        Target::File(target) => target,
    };
    let old = fs::metadata(&target).ok();
    let temporary = temporary_beside(&target)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    fill(temporary.as_file(), write)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// A new file in the folder of `target`, which it can replace.
pub(crate) fn temporary_beside(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    // Created by hand, since a temporary file would otherwise be readable by its owner alone.
    let folder = target.parent().unwrap_or(target);
    tempfile::Builder::new().prefix(".matchplan-").make_in(folder, |path| File::create_new(path))
}

/// Where the links of `path` lead, which must be an ordinary file or nothing yet.
pub(crate) fn ordinary_file(path: &Path) -> io::Result<PathBuf> {
    let refusal = || io::Error::other("this must be an ordinary file");
    // Opening a pipe would wait for its reader.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(refusal());
    }
    match Target::of(path)? {
        Target::File(target) => Ok(target),
        Target::Stream(_) => Err(refusal()),
    }
}

fn fill(out: impl Write, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    Ok(out.flush()?)
}

/// What an output's path leads to.
enum Target {
    Stream(Box<dyn Write>),
    /// The absolute path of an ordinary file, which need not exist.
    File(PathBuf),
}

impl Target {
    /// Follows links one by one: `canonicalize` fails on a dangling link, and takes `/dev/stdout`
    /// for the file that the shell opened, whose earlier content is not ours to replace.
    fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let folder = path.parent().unwrap_or(&path).canonicalize()?;
            let is_descriptor = folder.ends_with("fd")
                && (folder.starts_with("/proc") || folder.starts_with("/dev"));
            if is_descriptor {
                // Opening these two again would give a second position in the same file.
                return Ok(Self::Stream(match path.file_name().and_then(|name| name.to_str()) {
                    Some("1") => Box::new(io::stdout()),
                    Some("2") => Box::new(io::stderr()),
                    _ => Box::new(File::options().append(true).open(path)?),
                }));
            }
            match fs::read_link(&path) {
                Ok(next) => path = folder.join(next),
                Err(_) if path.metadata().is_ok_and(|found| !found.is_file()) => {
                    return Ok(Self::Stream(Box::new(File::options().write(true).open(path)?)));
                }
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let failed = write_atomically(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(Error::input("stop"))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
