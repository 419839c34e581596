//! The rows of a CSV file.

use std::borrow::Cow;
use std::io::Read;

use super::cell::Cell;
use super::rows::{Accept, Rows};
use crate::error::{Error, Result};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Shape, Table};

pub(super) fn open<'a>(bytes: impl Read + 'a, accept: Accept<'_>) -> Result<(Table<'a>, Header)> {
    Table::open(bytes, |header| accept(header).map(|_| header.clone()))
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

    fn verbatim(&self, column: &Column) -> Result<Cow<'_, str>> {
        self.text(column)
    }

    fn doubt(&self, column: &Column) -> Option<String> {
        Table::doubt(self, column)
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
