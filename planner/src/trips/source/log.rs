//! A trip log: files of any kind, or trips in memory.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::container;
use super::input::{self, Input};
use super::memory::{self, TripRecord};
use super::rows::Visitor;
use crate::error::{Result, refuse};

/// Past trips, for [`fit_log`](crate::fit_log) and [`backtest_log`](crate::backtest_log).
#[derive(Clone, Debug)]
pub struct TripLog {
    paths: Vec<PathBuf>,
    records: Option<Arc<[TripRecord]>>,
    /// The files, if they are kept open from one reading to the next.
    inputs: Option<Arc<[Input]>>,
}

impl TripLog {
    /// The trips in all of these files: CSV, JSON, Parquet or workbooks, plain, in gzip or in
    /// zip. The path `-` is standard input.
    pub fn files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), records: None, inputs: None }
    }

    /// These trips, in any order. They are checked and cleaned as the rows of a file are.
    ///
    /// ```
    /// use matchplan::{TripLog, TripRecord};
    ///
    /// let day = "2026-03-02".parse()?;
    /// let trip = TripRecord::new(day, 8 * 3600, 12.5).starting_at(47.37, 8.54).lasting(600.0);
    /// let log = TripLog::records([trip]);
    /// # Ok::<(), matchplan::Error>(())
    /// ```
    pub fn records(records: impl IntoIterator<Item = TripRecord>) -> Self {
        Self { paths: Vec::new(), records: Some(records.into_iter().collect()), inputs: None }
    }

    /// The same log, for several readings. A pipe could otherwise be read only once.
    pub(crate) fn kept_open(&self) -> Result<Self> {
        Ok(Self { inputs: Some(Sources::open(self)?.inputs), ..self.clone() })
    }
}

impl fmt::Display for TripLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.paths[..] {
            [] => f.write_str("the trips"),
            [only] => f.write_str(&input::name(only)),
            [first, second] => write!(f, "{} and {}", input::name(first), input::name(second)),
            [first, rest @ ..] => write!(f, "{} and {} more files", input::name(first), rest.len()),
        }
    }
}

/// A log that can be gone through more than once, even if it comes from a pipe.
pub(in crate::trips) struct Sources<'a> {
    log: &'a TripLog,
    inputs: Arc<[Input]>,
}

impl<'a> Sources<'a> {
    pub(in crate::trips) fn open(log: &'a TripLog) -> Result<Self> {
        if let Some(inputs) = log.inputs.clone() {
            return Ok(Self { log, inputs });
        } else if log.paths.is_empty() && log.records.is_none() {
            refuse!("the log has no files");
        }
        let mut seen = foldhash::HashSet::default();
        let open = |path: &PathBuf| {
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                refuse!("the file is given twice, which would count its trips twice");
            }
            Input::open(path)
        };
        let named = log.paths.iter().map(open).zip(&log.paths);
        let inputs = named.map(|(input, path)| input.map_err(|e| e.in_file(input::name(path))));
        Ok(Self { log, inputs: inputs.collect::<Result<_>>()? })
    }

    /// The number of files, with trips in memory as one.
    pub(in crate::trips) fn len(&self) -> usize {
        self.inputs.len().max(1)
    }

    /// The share of the log that is done while `file` is being read.
    pub(in crate::trips) fn share_done(&self, file: usize) -> f64 {
        (file as f64 + self.inputs.get(file).map_or(0.0, Input::share_read)) / self.len() as f64
    }

    /// Visits the tables of one file, until the visitor has had enough.
    pub(in crate::trips) fn visit(&self, file: usize, visitor: &mut Visitor<'_>) -> Result<()> {
        match &self.log.records {
            Some(records) => memory::visit(records, visitor).map_err(|e| e.in_file(self.log)),
            None => {
                container::visit(&self.inputs[file], &input::name(&self.log.paths[file]), visitor)
            }
        }
    }
}
