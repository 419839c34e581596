//! Streaming CSV tables as people save them: any separator, a title above, empty rows between.

mod header;
mod records;

use std::borrow::Cow;
use std::io::Read;

pub(crate) use header::{Column, Header};
use records::{Lines, Record};

use super::number::Numbers;
use super::{csv_out, id, text};
use crate::error::{Error, Result, refuse};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many lines with text may stand above the header.
const TITLE_LINES: usize = 20;
/// What spreadsheets and data tools write for a missing cell.
const MISSING: [&str; 9] = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\N"];

pub(crate) struct Table<'a> {
    lines: Lines<'a>,
    record: Record,
    width: usize,
    /// The line on which the current row starts.
    pub(crate) line: u64,
    numbers: Numbers,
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
                let complete = record.feed(&lines.text)?;
                let width = if complete { record.len() } else { 0 };
                let lossy = |bytes| text::decode(bytes).unwrap_or(String::from_utf8_lossy(bytes));
                let names: Vec<_> =
                    (0..width).map(|c| lossy(record.field(c)).into_owned()).collect();
                let filled = names.iter().filter(|name| !name.is_empty()).count();
                let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |c| c + 1);
                match columns(&Header { names }) {
                    Ok(found) => {
                        let numbers = Numbers::between(separator);
                        return Ok((
                            Self { line: lines.number, lines, record, width, numbers },
                            found,
                        ));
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
        while self.lines.advance()? {
            self.line = self.lines.number;
            while !self.record.feed(&self.lines.text).map_err(|error| self.at_line(error))? {
                if !self.lines.advance()? {
                    return Err(self.at_line(Record::unclosed()));
                }
            }
            if !self.record.is_blank_from(self.width) {
                return Err(self.at_line(Error::input(format_args!(
                    "the row has more fields than the header's {}; \
                     put quotation marks around any that holds the separator",
                    self.width
                ))));
            }
            if !self.record.is_blank_from(0) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.lines.bytes_read
    }

    pub(crate) fn at_line(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }

    pub(crate) fn is_empty(&self, column: &Column) -> bool {
        self.record.field(column.index).is_empty()
    }

    /// Whether the cell is empty, or holds a word such as `NULL`.
    pub(crate) fn is_missing(&self, column: &Column) -> bool {
        let cell = self.record.field(column.index);
        MISSING.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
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
