//! Bytes that can be read from any point, by several readers, whether from a file or a pipe.
//!
//! Parquet and zip are read from their ends, and dates may need a look ahead. So what comes from a
//! pipe is copied, as it is asked for, to a temporary file that has no name to leave behind.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::files::temporary;

const PIPED_BYTES: u64 = 16 << 30;

pub(super) fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(super) struct Input {
    origin: Origin,
    /// Where the latest read ended.
    position: Arc<AtomicU64>,
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}

enum Origin {
    /// Opened only while it is read, since a log may have thousands of files.
    Path(PathBuf, u64),
    Pipe(Arc<Mutex<Store>>),
}

struct Store {
    file: File,
    length: u64,
    /// What has not been copied to the file yet.
    rest: Option<Box<dyn Read + Send>>,
}

impl Store {
    fn fill_past(&mut self, position: u64) -> io::Result<()> {
        while let Some(rest) = self.rest.as_mut().filter(|_| self.length <= position) {
            let mut piece = Vec::new();
            if rest.take(1 << 16).read_to_end(&mut piece)? == 0 {
                self.rest = None;
            }
            self.file.seek(SeekFrom::End(0))?;
            self.file.write_all(&piece).map_err(temporary::explain)?;
            self.length += piece.len() as u64;
            if self.length > PIPED_BYTES {
                let cause =
                    format!("past the limit of {PIPED_BYTES} bytes from a pipe; name the file");
                return Err(io::Error::other(Error::limit(cause)));
            }
        }
        Ok(())
    }
}

impl Input {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let pipe: Box<dyn Read + Send> = match path.metadata() {
            _ if path.as_os_str() == "-" => Box::new(io::stdin()),
            Ok(about) if about.is_file() => {
                let origin = Origin::Path(path.to_owned(), about.len());
                return Ok(Self { origin, position: Arc::default() });
            }
            _ => Box::new(File::open(path)?),
        };
        let store = Store { file: temporary::file()?, length: 0, rest: Some(pipe) };
        Ok(Self { origin: Origin::Pipe(Arc::new(Mutex::new(store))), position: Arc::default() })
    }

    pub(super) fn reader(&self) -> Result<Reader> {
        let store = match &self.origin {
            Origin::Path(path, length) => {
                Arc::new(Mutex::new(Store { file: File::open(path)?, length: *length, rest: None }))
            }
            Origin::Pipe(store) => store.clone(),
        };
        Ok(Reader { store, position: 0, latest: self.position.clone() })
    }

    pub(super) fn share_read(&self) -> f64 {
        let Origin::Path(_, length) = self.origin else { return 0.0 };
        (self.position.load(Ordering::Relaxed) as f64 / length.max(1) as f64).min(1.0)
    }
}

/// A clone reads on from the same point, on its own.
#[derive(Clone)]
pub(super) struct Reader {
    store: Arc<Mutex<Store>>,
    position: u64,
    latest: Arc<AtomicU64>,
}

impl Reader {
    /// A copy of all of `bytes`.
    pub(super) fn copy_of(mut bytes: impl Read) -> Result<Self> {
        let mut file = temporary::file()?;
        let length = io::copy(&mut bytes, &mut file)?;
        let store = Arc::new(Mutex::new(Store { file, length, rest: None }));
        Ok(Self { store, position: 0, latest: Arc::default() })
    }

    pub(super) fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    /// The number of bytes, for which a pipe is read to its end.
    pub(super) fn length(&self) -> io::Result<u64> {
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        store.fill_past(u64::MAX)?;
        Ok(store.length)
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        store.fill_past(self.position)?;
        store.file.seek(SeekFrom::Start(self.position))?;
        let count = store.file.read(buffer)?;
        self.position += count as u64;
        self.latest.store(self.position, Ordering::Relaxed);
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length()?.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
