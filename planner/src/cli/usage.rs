//! Arguments that do not go together.

use std::fmt::Display;

use matchplan::{Error, ErrorKind};

/// An error that is shown as clap shows its own, with exit status 2.
pub(crate) fn usage_error(cause: impl Display) -> Error {
    Error::new(ErrorKind::Usage, cause)
}
