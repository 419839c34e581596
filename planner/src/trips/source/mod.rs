//! Where trips come from: tables of typed cells, in files of any kind or in memory.

mod container;
mod input;
mod memory;
#[cfg(feature = "parquet")]
mod parquet;
mod text;
#[cfg(feature = "excel")]
mod workbook;

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;

use self::input::Input;
pub use self::memory::TripRecord;
use super::columns::Columns;
use super::time::Stamp;
use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{self, Column, Header, Shape};

/// Past trips, for [`fit_log`](crate::fit_log) and [`backtest_log`](crate::backtest_log).
#[derive(Clone, Debug)]
pub struct TripLog {
    paths: Vec<PathBuf>,
    records: Option<Vec<TripRecord>>,
}

impl TripLog {
    /// The trips in all of these files: CSV, Parquet or workbooks, plain, in gzip or in zip.
    /// The path `-` is standard input.
    pub fn files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), records: None }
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
        Self { paths: Vec::new(), records: Some(records.into_iter().collect()) }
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

/// A cell, with as much of a type as its file gives it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Missing,
    Text(Cow<'a, str>),
    Whole(i64),
    Number(f64),
    Stamp(Stamp),
    /// A time of day or a duration.
    Seconds(f64),
}

impl<'a> Cell<'a> {
    fn text(text: Cow<'a, str>) -> Self {
        let is_digit = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_digit);
        match text {
            // Most cells are numbers or times, which need no closer look.
            _ if is_digit(text.as_bytes().first()) && is_digit(text.as_bytes().last()) => {
                Self::Text(text)
            }
            _ if table::is_missing(text.trim().as_bytes()) => Self::Missing,
            Cow::Borrowed(text) => Self::Text(text.trim().into()),
            Cow::Owned(text) => Self::Text(text.trim().to_owned().into()),
        }
    }

    fn borrowed(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    /// The cell as a message or an id would spell it.
    pub(super) fn spelt(&self) -> Cow<'_, str> {
        match self {
            Self::Missing => "".into(),
            Self::Text(text) => Cow::Borrowed(text),
            Self::Whole(number) => number.to_string().into(),
            Self::Number(number) | Self::Seconds(number) => number.to_string().into(),
            Self::Stamp(Stamp::Date(day)) => day.to_string().into(),
            Self::Stamp(Stamp::Full(at) | Stamp::Serial(at) | Stamp::Time(at)) => {
                format!("{} {}", at.day(), crate::files::id::clock_time(at.second())).into()
            }
        }
    }
}

/// The rows of one table.
pub(super) trait Rows {
    /// Moves to the next row that is not blank, if there is one.
    fn advance(&mut self) -> Result<Option<Shape>>;

    fn cell(&self, column: &Column) -> Result<Cell<'_>>;

    /// The row's line, or its number from 1.
    fn line(&self) -> u64;

    /// Names the row in an error.
    fn blame(&self, error: Error) -> Error {
        error.at(format_args!("row {}", self.line()))
    }

    /// A reader for numbers that are given as text.
    fn numbers(&self) -> Numbers {
        Numbers::default()
    }

    /// Takes the row as the header of those below, if it looks like one. Files that were joined
    /// end to end have several. The flag says that no row has come since the latest.
    fn take_as_header(&mut self, _is_first: bool) -> Option<Header> {
        None
    }
}

/// A table that has the columns of a log.
pub(super) struct Found<'a> {
    /// Its file, and its place within that.
    pub(super) name: &'a str,
    pub(super) rows: &'a mut dyn Rows,
    pub(super) columns: Columns,
}

/// What to do with the tables of a log.
pub(super) struct Visitor<'a> {
    pub(super) columns: &'a dyn Fn(&Header) -> Result<Columns>,
    pub(super) table: &'a mut dyn FnMut(Found<'_>) -> Result<ControlFlow<()>>,
    /// Takes the cause for which one sheet or archived file among several is no log.
    pub(super) passed_over: &'a dyn Fn(&Error),
}

/// A log that can be gone through more than once, even if it comes from a pipe.
pub(super) struct Sources<'a> {
    log: &'a TripLog,
    inputs: Vec<Input>,
}

impl<'a> Sources<'a> {
    pub(super) fn open(log: &'a TripLog) -> Result<Self> {
        if log.paths.is_empty() && log.records.is_none() {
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
    pub(super) fn len(&self) -> usize {
        self.inputs.len().max(1)
    }

    /// The share of the log that is done while `file` is being read.
    pub(super) fn share_done(&self, file: usize) -> f64 {
        (file as f64 + self.inputs.get(file).map_or(0.0, Input::share_read)) / self.len() as f64
    }

    /// Visits the tables of one file, until the visitor has had enough.
    pub(super) fn visit(&self, file: usize, visitor: &mut Visitor<'_>) -> Result<()> {
        match &self.log.records {
            Some(records) => memory::visit(records, visitor).map_err(|e| e.in_file(self.log)),
            None => {
                container::visit(&self.inputs[file], &input::name(&self.log.paths[file]), visitor)
            }
        }
    }
}
