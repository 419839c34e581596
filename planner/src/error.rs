//! The one error type: a cause, and the file and place that it concerns.

use std::fmt::{self, Display};
use std::io;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in words for the person who supplied the input.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<String>,
    cause: String,
    /// It puts more of the file in doubt than the place that it names.
    pub(crate) is_ambiguity: bool,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed or contradicts itself.
    Input,
    /// The input is past a stated limit.
    Limit,
    /// The input is sound, but not one that the operation covers.
    Unsupported,
    /// A solver gave no result that could be verified.
    Solver,
    /// Reading or writing failed.
    Io(io::ErrorKind),
    /// The options lack one that this input needs.
    Usage,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self { kind, file: None, place: None, cause: cause.to_string(), is_ambiguity: false }
    }

    pub(crate) fn input(cause: impl Display) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn ambiguous(cause: impl Display) -> Self {
        Self { is_ambiguity: true, ..Self::input(cause) }
    }

    pub(crate) fn limit(cause: impl Display) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    pub(crate) fn unsupported(cause: impl Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    /// `task` needs a cargo feature that this build lacks.
    #[cfg(not(all(feature = "parquet", feature = "excel", feature = "exact")))]
    pub(crate) fn feature_off(task: &str, feature: &str) -> Self {
        Self::unsupported(format_args!(
            "{task} needs matchplan's `{feature}` feature, which is off in this build"
        ))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Adds a second cause.
    pub(crate) fn and(mut self, cause: impl Display) -> Self {
        self.cause = format!("{}; {cause}", self.cause);
        self
    }

    /// Puts `place` before any narrower place that is named already.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.place = Some(match self.place {
            Some(narrower) => format!("{place}, {narrower}"),
            None => place.to_string(),
        });
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in self.file.iter().chain(&self.place) {
            write!(f, "{part}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // A reader can fail only with an `io::Error`, so ours travel inside one.
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io(error.kind()), error))
    }
}

impl From<matchplan_runtime::LoadError> for Error {
    fn from(error: matchplan_runtime::LoadError) -> Self {
        Self::input(format_args!("not a usable plan: {error}"))
    }
}

impl From<matchplan_runtime::Error> for Error {
    fn from(error: matchplan_runtime::Error) -> Self {
        Self::input(error)
    }
}

/// Returns an input error with a formatted cause.
macro_rules! refuse {
    ($($cause:tt)*) => {
        return Err($crate::error::Error::input(format_args!($($cause)*)))
    };
}
pub(crate) use refuse;
