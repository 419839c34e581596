//! Streaming CSV tables as people save them: any separator, a title above, empty rows between.

mod header;
mod records;

use std::borrow::Cow;
use std::io::Read;

pub(crate) use header::{Column, Header, key};
use records::{Lines, Record};

use super::number::Numbers;
use super::{csv_out, id, text};
use crate::error::{Error, Result, refuse};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many lines with text may stand above the header.
pub(crate) const TITLE_LINES: usize = 20;
/// How many line breaks the header may have within its cells.
const HEADER_BREAKS: usize = 100;
/// What spreadsheets and data tools write for a missing cell.
const MISSING: [&str; 10] = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\N", "nat"];

/// Whether a cell is empty, or holds a word such as `NULL`.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    MISSING.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
}

/// How many fields a row has, beside its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Whole,
    Short,
    Long,
}

pub(crate) struct Table<'a> {
    lines: Lines<'a>,
    record: Record,
    header: Header,
    width: usize,
    /// The line on which the current row starts.
    pub(crate) line: u64,
    numbers: Numbers,
    /// Whether a quotation mark that is left open spoils only its own line.
    pub(crate) has_one_line_rows: bool,
}

fn as_header(record: &Record) -> Header {
    let lossy = |bytes| text::decode(bytes).unwrap_or(String::from_utf8_lossy(bytes));
    Header::new((0..record.len()).map(|index| lossy(record.field(index)).into_owned()).collect())
}

pub(crate) fn too_many_fields() -> Error {
    Error::input(
        "the row has more fields than the header; put quotation marks around any that holds the separator",
    )
}

impl<'a> Table<'a> {
    /// Finds the header: the first line that `columns` accepts under some separator.
    pub(crate) fn open<T>(
        input: impl Read + 'a,
        columns: impl Fn(&Header) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut lines = Lines::new(text::open(input)?);
        // The widest line is most likely the header, so its error is the one to give.
        let mut closest: Option<(usize, Error)> = None;
        let mut tried = 0;
        while tried <= TITLE_LINES && lines.advance()? {
            if lines.text.iter().all(|b| b.is_ascii_whitespace() || SEPARATORS.contains(b)) {
                continue;
            }
            tried += 1;
            for separator in SEPARATORS {
                let mut record = Record::new(separator);
                let breaks = record.feed_ahead(&mut lines, HEADER_BREAKS)?;
                let header =
                    if breaks.is_some() { as_header(&record) } else { Header::new(Vec::new()) };
                let filled = header.filled();
                match columns(&header) {
                    Ok(found) => {
                        let (line, width) = (lines.number, header.width());
                        for _ in 0..breaks.unwrap_or(0) {
                            lines.advance()?;
                        }
                        let numbers = Numbers::between(separator);
                        let table = Self {
                            lines,
                            record,
                            header,
                            width,
                            line,
                            numbers,
                            has_one_line_rows: false,
                        };
                        return Ok((table, found));
                    }
                    Err(error) if closest.as_ref().is_none_or(|&(most, _)| filled > most) => {
                        closest = Some((filled, error.at(format_args!("line {}", lines.number))));
                    }
                    Err(_) => {}
                }
            }
        }
        Err(closest.map_or_else(|| Error::input("the file is empty"), |(_, error)| error))
    }

    /// Moves to the next row that is not blank, and returns whether there was one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        match self.advance_to_any_shape()? {
            Some(Shape::Long) => Err(self.at_line(too_many_fields())),
            shape => Ok(shape.is_some()),
        }
    }

    /// As [`Self::advance`], but leaves a row with too many fields to the caller.
    pub(crate) fn advance_to_any_shape(&mut self) -> Result<Option<Shape>> {
        while self.lines.advance()? {
            self.line = self.lines.number;
            while !self.record.feed(&self.lines.text).map_err(|error| self.at_line(error))? {
                if self.has_one_line_rows || !self.lines.advance()? {
                    self.record.abandon();
                    return Err(self.at_line(Record::unclosed()));
                }
            }
            if !self.record.is_blank_from(self.width) {
                return Ok(Some(Shape::Long));
            } else if !self.record.is_blank_from(0) && !self.repeats_header() {
                return Ok(Some(if self.record.len() < self.width {
                    Shape::Short
                } else {
                    Shape::Whole
                }));
            }
        }
        Ok(None)
    }

    fn repeats_header(&self) -> bool {
        let is_same = |(index, name): (usize, &String)| self.record.field(index) == name.as_bytes();
        self.header.names.iter().enumerate().all(is_same)
    }

    /// Takes the row as the header of those below, if it looks like one.
    pub(crate) fn take_as_header(&mut self, is_first: bool) -> Option<Header> {
        // Nearly every row that is asked about has a cell that starts with a digit.
        let starts_with_digit =
            |index| self.record.field(index).first().is_some_and(u8::is_ascii_digit);
        if (0..self.record.len()).any(starts_with_digit) {
            return None;
        }
        self.header =
            Some(as_header(&self.record)).filter(|row| row.may_follow(&self.header, is_first))?;
        self.width = self.header.width();
        Some(self.header.clone())
    }

    pub(crate) fn numbers(&self) -> &Numbers {
        &self.numbers
    }

    /// The cell, with no blame for an error.
    pub(crate) fn text(&self, column: &Column) -> Result<Cow<'_, str>> {
        text::decode(self.record.field(column.index))
    }

    /// A warning, if a guess at the file's encoding may have garbled the cell.
    pub(crate) fn doubt(&self, column: &Column) -> Option<String> {
        text::doubt(self.record.field(column.index))
    }

    pub(crate) fn at_line(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }

    pub(crate) fn is_empty(&self, column: &Column) -> bool {
        self.record.field(column.index).is_empty()
    }

    /// Whether the cell is empty, or holds a word such as `NULL`.
    pub(crate) fn is_missing(&self, column: &Column) -> bool {
        is_missing(self.record.field(column.index))
    }

    /// `column`, if the table has it and this row fills it.
    pub(crate) fn filled<'c>(&self, column: &'c Option<Column>) -> Option<&'c Column> {
        column.as_ref().filter(|column| !self.is_empty(column))
    }

    /// Reads a cell with `parse`, naming the line and column in any error.
    pub(crate) fn cell<T>(
        &mut self,
        column: &Column,
        parse: impl FnOnce(&mut Numbers, &str) -> Result<T>,
    ) -> Result<T> {
        let text = text::decode(self.record.field(column.index));
        let parsed = text.and_then(|text| parse(&mut self.numbers, text.trim()));
        parsed.map_err(|error| self.at_cell(column, error))
    }

    pub(crate) fn id(&self, column: &Column) -> Result<Cow<'_, str>> {
        let id = text::decode(self.record.field(column.index)).and_then(|text| match text {
            _ if text.is_empty() => refuse!("the cell is empty"),
            Cow::Borrowed(text) => id::clean(csv_out::unguard(text)),
            Cow::Owned(text) => Ok(id::clean(csv_out::unguard(&text))?.into_owned().into()),
        });
        id.map_err(|error| self.at_cell(column, error))
    }

    pub(crate) fn at_cell(&self, column: &Column, error: Error) -> Error {
        self.at_line(error.at(format_args!("column {:?}", column.name)))
    }
}
