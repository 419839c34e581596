//! Reading the cells of a table beside the log, in which any bad row is an error.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::source::{Cell, Rows};
use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::outline::{Centre, Outline};
use crate::files::table::{self, Column, Shape};
use crate::files::{csv_out, id};
use crate::limits::Limit;

/// Enough for the drives between 7,000 zones.
pub(crate) const ROWS: Limit = Limit::new(50_000_000, "rows in a table");

/// What stands at the start of a last row that is no part of the table.
const FOOTERS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "```"];

pub(crate) struct Table<'a> {
    rows: &'a mut dyn Rows,
    numbers: Numbers,
    count: usize,
    /// A warning about the first id that a guess at the file's encoding may have garbled.
    doubt: OnceCell<String>,
    /// The number and the line of the first row that has one of [`FOOTERS`] as an id.
    footer: OnceCell<(usize, u64)>,
}

impl<'a> Table<'a> {
    pub(super) fn new(rows: &'a mut dyn Rows) -> Self {
        Self {
            numbers: rows.numbers(),
            rows,
            count: 0,
            doubt: OnceCell::new(),
            footer: OnceCell::new(),
        }
    }

    pub(super) fn into_doubt(self) -> Option<String> {
        self.doubt.into_inner()
    }

    /// Moves to the next row that is not blank, and returns whether there was one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let Some(shape) = self.rows.advance()? else {
            return match self.footer.get() {
                Some(&(row, line)) if row == self.count && row > 1 => {
                    let cause =
                        "the last row looks like a total or a footer; delete it, or move it up";
                    Err(Error::input(cause).at(format_args!("line {line}")))
                }
                _ => Ok(false),
            };
        };
        self.count += 1;
        ROWS.check(self.count).map_err(|error| self.at_line(error))?;
        if shape == Shape::Long { Err(self.at_line(table::too_many_fields())) } else { Ok(true) }
    }

    pub(crate) fn line(&self) -> u64 {
        self.rows.line()
    }

    pub(crate) fn at_line(&self, error: Error) -> Error {
        self.rows.blame(error)
    }

    pub(crate) fn at_cell(&self, column: &Column, error: Error) -> Error {
        self.at_line(error.at(format_args!("column {:?}", column.name)))
    }

    /// Whether the cell is empty, or holds a word such as `NULL`.
    pub(crate) fn is_missing(&self, column: &Column) -> bool {
        self.rows.cell(column).is_ok_and(|cell| cell == Cell::Missing)
    }

    /// Reads a cell as text with `parse`, naming the line and column in any error.
    pub(crate) fn cell<T>(
        &mut self,
        column: &Column,
        parse: impl FnOnce(&mut Numbers, &str) -> Result<T>,
    ) -> Result<T> {
        let parsed = self.rows.cell(column).and_then(|cell| match cell {
            Cell::Text(text) => parse(&mut self.numbers, &text),
            Cell::Missing => parse(&mut self.numbers, self.rows.verbatim(column)?.trim()),
            Cell::Seconds(seconds @ 0.0..1e9) => {
                let whole = seconds.round() as u32;
                let clock = format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
                parse(&mut self.numbers, &clock)
            }
            // A number that the file stores as one says nothing of how its text spells them.
            typed => parse(&mut Numbers::default(), &typed.spelt()),
        });
        parsed.map_err(|error| self.at_cell(column, error))
    }

    /// As [`Self::cell`], if the table has the column and the cell is not missing.
    pub(crate) fn optional<T>(
        &mut self,
        column: &Option<Column>,
        parse: impl FnOnce(&mut Numbers, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        let column = column.as_ref().filter(|column| !self.is_missing(column));
        column.map(|column| self.cell(column, parse)).transpose()
    }

    pub(crate) fn id(&self, column: &Column) -> Result<Cow<'_, str>> {
        let id = self.rows.verbatim(column).and_then(|text| match text {
            _ if text.is_empty() => refuse!("the cell is empty"),
            Cow::Borrowed(text) => id::clean(csv_out::unguard(text)),
            Cow::Owned(text) => {
                self.rows.doubt(column).into_iter().for_each(|doubt| drop(self.doubt.set(doubt)));
                Ok(id::clean(csv_out::unguard(&text))?.into_owned().into())
            }
        });
        let id = id.map_err(|error| self.at_cell(column, error))?;
        if FOOTERS.iter().any(|word| word.eq_ignore_ascii_case(id.trim_end_matches(':'))) {
            self.footer.get_or_init(|| (self.count, self.line()));
        }
        Ok(id)
    }

    /// The centre of a GeoJSON geometry, or of one in well-known text.
    pub(super) fn shape(&mut self, column: &Column) -> Result<Centre> {
        match self.rows.cell(column) {
            Ok(Cell::Shape(centre)) => Ok(centre),
            _ => self.cell(column, |_, text| Outline::from_well_known_text(text)?.centre()),
        }
    }
}
