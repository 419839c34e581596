//! The library's errors and warnings, as Python's.

use std::ffi::CString;
use std::io;
use std::sync::{Mutex, PoisonError};

use matchplan::{ErrorKind, Monitor};
use pyo3::create_exception;
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(matchplan, Error, PyValueError, "An input or an option cannot be used.");
create_exception!(matchplan, InputWarning, PyUserWarning, "Something in an input deserves a look.");

/// An error of a file becomes the `OSError` of its kind.
pub(crate) fn raise(error: matchplan::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, error.to_string()).into(),
        _ => Error::new_err(error.to_string()),
    }
}

pub(crate) fn warn(py: Python<'_>, messages: &[String]) -> PyResult<()> {
    messages.iter().try_for_each(|message| {
        PyErr::warn(py, &py.get_type::<InputWarning>(), &CString::new(&**message)?, 1)
    })
}

/// Keeps warnings until Python can be told of them.
#[derive(Default)]
pub(crate) struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    pub(crate) fn pass_on(self, py: Python<'_>) -> PyResult<()> {
        warn(py, &self.0.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Monitor for Warnings {
    fn warning(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }
}
