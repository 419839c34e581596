//! What every kind of table offers, and what its reader asks for.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::cell::Cell;
use crate::error::{Error, Result};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Shape};

/// The rows of one table.
pub(in crate::trips) trait Rows {
    /// Moves to the next row that is not blank, if there is one.
    fn advance(&mut self) -> Result<Option<Shape>>;

    fn cell(&self, column: &Column) -> Result<Cell<'_>>;

    /// The row's line, or its number from 1.
    fn line(&self) -> u64;

    /// The cell as text. Where the file has no other way to leave a cell empty, a word such as
    /// `NA` is kept, since it may be an id.
    fn verbatim(&self, column: &Column) -> Result<Cow<'_, str>> {
        Ok(self.cell(column)?.spelt().into_owned().into())
    }

    /// A warning, if a guess at the file's encoding may have garbled the cell.
    fn doubt(&self, _column: &Column) -> Option<String> {
        None
    }

    /// Names the row in an error.
    fn blame(&self, error: Error) -> Error {
        error.at(format_args!("row {}", self.line()))
    }

    /// A reader for numbers that are given as text.
    fn numbers(&self) -> Numbers {
        Numbers::default()
    }

    /// Whether a number that stands for a date counts its days from 1904, and not from 1900.
    fn counts_days_from_1904(&self) -> bool {
        false
    }

    /// Takes the row as the header of those below, if it looks like one. Files that were joined
    /// end to end have several. The flag says that no row has come since the latest.
    fn take_as_header(&mut self, _is_first: bool) -> Option<Header> {
        None
    }
}

/// A table whose header was accepted.
pub(in crate::trips) struct Found<'a> {
    /// Its file, and its place within that.
    pub(in crate::trips) name: &'a str,
    pub(in crate::trips) header: Header,
    pub(in crate::trips) rows: &'a mut dyn Rows,
}

/// Returns the indices of the columns that will be read, or why a row is not the wanted header.
pub(super) type Accept<'a> = &'a dyn Fn(&Header) -> Result<Vec<usize>>;

/// What to do with the tables of a file.
pub(in crate::trips) struct Visitor<'a> {
    pub(in crate::trips) accept: Accept<'a>,
    pub(in crate::trips) table: &'a mut dyn FnMut(Found<'_>) -> Result<ControlFlow<()>>,
    /// Takes the cause for which one sheet or archived file among several was not accepted.
    pub(in crate::trips) passed_over: &'a dyn Fn(&Error),
}
