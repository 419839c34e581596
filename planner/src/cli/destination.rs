//! Output files: checking them before any slow work, and writing them so that neither a closed
//! pipe nor Ctrl-C leaves the command half done.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, Once};
use std::{fs, process, thread};

use matchplan::{Error, ErrorKind, Result};

use crate::cli::usage::usage_error;

/// What a shell reports for a command that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static SIGNALS_SETTLED: Once = Once::new();
/// Held for as long as a temporary file exists.
static TEMPORARY_FILE: Mutex<()> = Mutex::new(());

/// Fails with a usage error if two of `outputs` are one file, or one would replace one of `inputs`.
/// Fails if one is a folder, or its folder is missing.
pub(crate) fn check_outputs(outputs: &[Option<&Path>], inputs: &[Option<&Path>]) -> Result<()> {
    let mut earlier: Vec<(&Path, PathBuf)> = Vec::new();
    for &output in outputs.iter().flatten() {
        let name = output.display();
        if output.as_os_str() == "-" {
            return Err(usage_error(
                "this output needs a file name, since standard output has the command's result",
            ));
        }
        let file = real_path(output).map_err(|error| Error::from(error).in_file(&name))?;
        if is_stream(output) {
            continue;
        }
        let is_this_file = |path: &Path| path.canonicalize().is_ok_and(|path| path == file);
        if inputs.iter().flatten().any(|input| is_this_file(input)) {
            return Err(usage_error(format!(
                "{name} is both an input and an output; choose another output"
            )));
        }
        // Replacing it would drop what is printed. `/dev/stdout` itself is written in turn.
        let is_replaced = !output.is_symlink() && !output.starts_with("/dev");
        if is_replaced && is_this_file(Path::new("/dev/stdout")) {
            return Err(usage_error(format!(
                "{name} and standard output are one file; choose another output"
            )));
        }
        if let Some((other, _)) = earlier.iter().find(|(_, other)| *other == file) {
            return Err(usage_error(format!(
                "{} and {name} are one file, and each output needs its own",
                other.display()
            )));
        }
        earlier.push((output, file));
    }
    Ok(())
}

/// The one name of the file that `path` leads to, whether or not that exists yet.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
    }
    match path.canonicalize() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        found => return found,
    }
    let path = std::path::absolute(path)?;
    let folder = (path.parent().and_then(|folder| folder.canonicalize().ok()))
        .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
    match fs::read_link(&path) {
        Ok(target) => real_path(&folder.join(target)),
        Err(_) => Ok(folder.join(path.file_name().unwrap_or_default())),
    }
}

/// Whether `path` is a device or a pipe, which is written directly and loses nothing by it.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file())
}

/// Writes one output's content.
pub(crate) type Content<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

/// Writes those of `outputs` that have a path. No file is replaced until all have been written.
pub(crate) fn write_files(outputs: &[(Option<&Path>, Content<'_>)]) -> Result<()> {
    let named = outputs.iter().filter_map(|&(path, content)| Some((path?, content)));
    let (streams, files): (Vec<_>, Vec<_>) = named.partition(|(path, _)| is_stream(path));
    for (path, content) in streams {
        unless_reader_left(matchplan::write_atomically(path, content))?;
    }
    if files.is_empty() {
        return Ok(());
    }
    catch_interrupts();
    let guard = TEMPORARY_FILE.lock();
    let written = replace_all(&files);
    drop(guard);
    // The handler is about to end the program, and its status must be the one.
    while INTERRUPTED.load(SeqCst) {
        thread::park();
    }
    written
}

/// A pipe whose reader has had enough is no failure: the command goes on to its other outputs.
pub(crate) fn unless_reader_left(written: Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(()),
        written => written,
    }
}

/// Each file stays temporary while the rest are written, so a failure in any leaves every old one.
fn replace_all(files: &[(&Path, Content<'_>)]) -> Result<()> {
    let [(path, content), rest @ ..] = files else { return Ok(()) };
    matchplan::write_atomically(path, |out| {
        content(&mut Interruptible(out))?;
        out.flush()?;
        replace_all(rest)
    })
}

/// From now on, Ctrl-C or a request to terminate makes the current write fail, which removes its
/// temporary file, and only then ends the program.
fn catch_interrupts() {
    SIGNALS_SETTLED.call_once(|| {
        // This declines where the caller has chosen to ignore a signal, as `nohup` does.
        let _ = ctrlc::try_set_handler(|| {
            INTERRUPTED.store(true, SeqCst);
            let _removed = TEMPORARY_FILE.lock();
            process::exit(INTERRUPTED_STATUS);
        });
    });
}

/// Leaves signals to the program that the command runs within.
pub(crate) fn leave_interrupts_alone() {
    SIGNALS_SETTLED.call_once(|| {});
}

struct Interruptible<'a>(&'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Not `ErrorKind::Interrupted`, which asks the caller to try again.
        if INTERRUPTED.load(SeqCst) {
            Err(io::Error::other("stopped"))
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
