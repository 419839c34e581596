//! Where trips come from.

use std::fmt;
use std::path::PathBuf;

/// Past trips, for [`fit_log`](crate::fit_log) and [`backtest_log`](crate::backtest_log).
#[derive(Clone, Debug)]
pub struct TripLog {
    pub(super) paths: Vec<PathBuf>,
}

impl TripLog {
    /// The trips in all of these files. The path `-` is standard input.
    pub fn files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect() }
    }

    /// Adds to an error about the fleet what it does not show of the log.
    pub(crate) fn explain_fleet_error(
        &self,
        error: crate::Error,
        _: &super::LogOptions,
    ) -> crate::Error {
        error
    }
}

impl fmt::Display for TripLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.paths.iter().map(|path| path.display().to_string()).collect();
        f.write_str(&names.join(", "))
    }
}
