//! The rows of a CSV file.

use std::io::Read;

use super::{Cell, Rows};
use crate::error::{Error, Result};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Shape, Table};
use crate::trips::columns::Columns;

pub(super) fn open<'a>(
    bytes: impl Read + 'a,
    columns: &dyn Fn(&Header) -> Result<Columns>,
) -> Result<(Table<'a>, Columns)> {
    Table::open(bytes, columns)
}

impl Rows for Table<'_> {
    fn advance(&mut self) -> Result<Option<Shape>> {
        self.advance_to_any_shape()
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        self.text(column).map(Cell::text)
    }

    fn line(&self) -> u64 {
        self.line
    }

    fn blame(&self, error: Error) -> Error {
        self.at_line(error)
    }

    fn numbers(&self) -> Numbers {
        Table::numbers(self).clone()
    }

    fn take_as_header(&mut self, is_first: bool) -> Option<Header> {
        Table::take_as_header(self, is_first)
    }
}
