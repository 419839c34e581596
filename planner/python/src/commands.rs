//! The command's own code, run on a thread while Python stays free to hear Ctrl-C.

use std::ffi::OsString;
use std::panic;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use matchplan::Monitor;
use matchplan::cli::embedded;
use pyo3::prelude::*;

use crate::errors::raise;

/// How often Python's signals are looked at.
const POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

enum Message {
    Progress(String, f64, String),
    Warning(String),
}

struct Relay(Sender<Message>);

impl Relay {
    /// Once nobody listens, this unwinds the work, which has no other way to be stopped.
    fn send(&self, message: Message) {
        if self.0.send(message).is_err() && !thread::panicking() {
            panic::resume_unwind(Box::new("interrupted"));
        }
    }
}

impl Monitor for Relay {
    fn progress(&self, task: &str, share: f64, detail: &str) {
        self.send(Message::Progress(task.to_owned(), share, detail.to_owned()));
    }

    fn warning(&self, message: &str) {
        self.send(Message::Warning(message.to_owned()));
    }
}

/// Runs a command, and gives its result as text and as JSON. An exception from a signal's handler
/// or from either callback stops it.
#[pyfunction]
pub(crate) fn call(
    py: Python<'_>,
    arguments: Vec<OsString>,
    progress: &Bound<'_, PyAny>,
    warning: &Bound<'_, PyAny>,
) -> PyResult<(String, String)> {
    let (sender, mut messages) = mpsc::channel();
    let work = move || embedded::call(arguments, Box::new(Relay(sender)));
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
    loop {
        let receiver = &mut messages;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(Message::Progress(task, share, detail)) => {
                drop(progress.call1((task, share, detail))?)
            }
            Ok(Message::Warning(message)) => drop(warning.call1((message,))?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        py.check_signals()?;
    }
    let outcome = py.detach(|| worker.join()).unwrap_or_else(|cause| panic::resume_unwind(cause));
    outcome.map(|printed| (printed.text, printed.json.to_string())).map_err(raise)
}

/// The name, the name of the value if it takes one, and the help of each flag of `command`.
#[pyfunction]
pub(crate) fn flags(command: &str) -> Vec<(String, Option<String>, String)> {
    embedded::flags(command).into_iter().map(|flag| (flag.name, flag.value, flag.help)).collect()
}

/// Runs the `matchplan` command, and gives its exit status.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| matchplan::cli::run(arguments))
}

/// Replaces the file at `path` with `content`. If anything fails, the old file stays.
#[pyfunction]
pub(crate) fn write_file(py: Python<'_>, path: PathBuf, content: &[u8]) -> PyResult<()> {
    py.detach(|| matchplan::write_atomically(path, |out| Ok(out.write_all(content)?)))
        .map_err(raise)
}
