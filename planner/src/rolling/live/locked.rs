//! Files that one process at a time keeps up to date.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// An open file, whose lock ends with the process, however that ends.
pub(super) struct Locked {
    file: File,
    /// With no symbolic link at its end, so that replacing the file keeps any.
    path: PathBuf,
}

fn in_use() -> io::Error {
    io::Error::new(io::ErrorKind::ResourceBusy, "another dispatcher is using this file")
}

impl Locked {
    /// Opens the file at `path`. If there is none, it first appears whole, holding `initial()`.
    pub(super) fn open(path: &Path, initial: impl FnOnce() -> Vec<u8>) -> io::Result<Self> {
        let path = crate::files::ordinary_file(path)?;
        let file = match File::options().read(true).write(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let file = draft(&path, &initial())?.persist_noclobber(&path);
                let file = file.map_err(|failure| match failure.error.kind() {
                    io::ErrorKind::AlreadyExists => in_use(),
                    _ => failure.error,
                })?;
                sync_folder(&path)?;
                return Ok(Self { file, path });
            }
            opened => opened?,
        };
        lock(&file)?;
        // The holder of the lock may have replaced the file since it was opened here.
        if !is_at(&file, &path)? {
            return Err(in_use());
        }
        Ok(Self { file, path })
    }

    /// The path of the file, with `suffix` added to its name.
    pub(super) fn beside(&self, suffix: &str) -> PathBuf {
        self.path.with_added_extension(suffix)
    }

    pub(super) fn len(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// Up to `most` bytes from `offset`.
    pub(super) fn read(&self, offset: u64, most: u64) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (&self.file, Vec::new());
        file.seek(SeekFrom::Start(offset))?;
        file.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn write(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(bytes)
    }

    /// Adds all of `bytes` or, after an error, none.
    pub(super) fn append(&mut self, bytes: &[u8], syncs: bool) -> io::Result<()> {
        let length = self.len()?;
        let written = self.write(length, bytes);
        let stored = written.and_then(|()| if syncs { self.sync() } else { Ok(()) });
        stored.inspect_err(|_| drop(self.truncate(length)))
    }

    pub(super) fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.file.set_len(length)
    }

    /// Returns once all that was written would outlast a power cut.
    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.file.sync_data()
    }

    /// Replaces the whole file, atomically and durably, and keeps the lock.
    pub(super) fn replace(&mut self, bytes: &[u8]) -> io::Result<()> {
        let draft = draft(&self.path, bytes)?;
        draft.as_file().set_permissions(self.file.metadata()?.permissions())?;
        self.file = draft.persist(&self.path)?;
        sync_folder(&self.path)
    }

    pub(super) fn remove(&self) -> io::Result<()> {
        fs::remove_file(&self.path)
    }
}

fn lock(file: &File) -> io::Result<()> {
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => in_use(),
        TryLockError::Error(error) => error,
    })
}

/// A locked file that holds `bytes`, ready to take the name `path`.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let draft = crate::files::temporary_beside(path)?;
    lock(draft.as_file())?;
    draft.as_file().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// Makes a new name durable. Only Unix needs that, or allows it.
fn sync_folder(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(folder) if cfg!(unix) => File::open(folder)?.sync_all(),
        _ => Ok(()),
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    Ok(file.metadata()?.ino() == path.metadata()?.ino())
}

#[cfg(not(unix))]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    Ok(file.metadata()?.modified()? == path.metadata()?.modified()?)
}
