//! Scratch files, which have no name and so outlast no process.

use std::fs::File;
use std::io;

pub(crate) fn file() -> io::Result<File> {
    tempfile::tempfile().map_err(explain)
}

/// Says that `error` is about a scratch file, and not about any that the user named.
pub(crate) fn explain(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let cause = format!(
        "cannot write a temporary file in {}: {error}; set TMPDIR to another folder",
        folder.display()
    );
    io::Error::new(error.kind(), cause)
}
