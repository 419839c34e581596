//! The sheets of a workbook.

use std::io::{self, BufReader, Read, Seek};

use calamine::{Data, ExcelDateTime, Reader as _, Sheets};
use zip::ZipArchive;

use super::cell::Cell;
use super::input::Reader;
use super::rows::{Accept, Rows};
use super::swelling::{Swelling, damaged};
use super::walk::Walk;
use crate::error::{Error, Result};
use crate::files::table::{Column, Header, Shape, TITLE_LINES};
use crate::limits::Limit;
use crate::trips::Day;
use crate::trips::time::{DAY, Moment, Stamp, duration};

const KIND: &str = "workbook";
/// A workbook's text is held in memory.
const UNPACKED: Limit = Limit::new(2 << 30, "bytes in an unpacked workbook");
const COLUMNS: Limit = Limit::new(16_384, "columns in a sheet");

/// Unpacks every part once, since the sizes that an archive declares may be false.
pub(super) fn check_size(
    archive: &mut ZipArchive<impl Read + Seek>,
    swelling: &Swelling,
) -> Result<()> {
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged(KIND, error))?;
        total += io::copy(&mut swelling.of(KIND, part), &mut io::sink())?;
        UNPACKED.check(total.try_into().unwrap_or(usize::MAX))?;
    }
    Ok(())
}

/// calamine tries each format on a clone of its reader.
pub(super) struct Buffered(BufReader<Reader>);

impl Clone for Buffered {
    fn clone(&self) -> Self {
        Self(BufReader::new(self.0.get_ref().at(0)))
    }
}

impl Read for Buffered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Buffered {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub(super) fn open(file: Reader) -> Result<Sheets<Buffered>> {
    let opened = calamine::open_workbook_auto_from_rs(Buffered(BufReader::new(file)));
    opened.map_err(|error| damaged(KIND, error))
}

pub(super) fn visit(
    mut workbook: Sheets<Buffered>,
    name: &str,
    walk: &mut Walk<'_, '_>,
) -> Result<()> {
    // calamine applies the epoch only to cells that are formatted as dates.
    let is_from_1904 = match &workbook {
        Sheets::Xlsx(workbook) => workbook.has_1904_epoch(),
        Sheets::Xlsb(workbook) => workbook.has_1904_epoch(),
        Sheets::Xls(workbook) => workbook.has_1904_epoch(),
        Sheets::Ods(_) => false,
    };
    let mut sheets = workbook.sheets_metadata().to_vec();
    // Where only one table is wanted, it is the first.
    sheets.sort_by_key(|sheet| sheet.visible != calamine::SheetVisible::Visible);
    for sheet in sheets.iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet) {
        let name = if sheets.len() > 1 {
            format!("{name} (sheet {:?})", sheet.name)
        } else {
            name.to_owned()
        };
        let mut read = |cells: &mut dyn Iterator<Item = Result<Placed>>| {
            let mut rows = Sheet {
                cells: cells.peekable(),
                row: Vec::new(),
                line: 0,
                header: Header::new(Vec::new()),
                is_from_1904,
            };
            match rows.find_header(walk.accept()).transpose() {
                Some(header) => walk.table(&name, header.map(|header| (rows, header))),
                None => Ok(()),
            }
        };
        // Only the usual format can be read a cell at a time.
        if let Sheets::Xlsx(workbook) = &mut workbook {
            let mut cells =
                workbook.worksheet_cells_reader(&sheet.name).map_err(|e| damaged(KIND, e))?;
            read(&mut std::iter::from_fn(|| {
                let cell = cells.next_cell().map_err(|error| damaged(KIND, error)).transpose()?;
                Some(cell.map(|cell| (cell.get_position(), typed(cell.get_value().clone().into()))))
            }))?;
        } else {
            let range =
                workbook.worksheet_range(&sheet.name).map_err(|error| damaged(KIND, error))?;
            let (top, left) = range.start().unwrap_or_default();
            read(&mut range.used_cells().map(|(row, column, data)| {
                Ok(((top + row as u32, left + column as u32), typed(data.clone())))
            }))?;
        }
    }
    Ok(())
}

/// A cell after its row and column, from 0.
type Placed = ((u32, u32), Cell<'static>);

fn typed(data: Data) -> Cell<'static> {
    match data {
        Data::Int(number) => Cell::Whole(number),
        Data::Float(number) => Cell::Number(number),
        Data::String(text) | Data::DateTimeIso(text) => Cell::text(text.into()),
        // OpenDocument stores a time of day in this way too.
        Data::DurationIso(text) => match duration::read(&text, None) {
            Some(seconds) => Cell::Seconds(seconds.round()),
            None => Cell::text(text.into()),
        },
        Data::Bool(is) => Cell::Text(is.to_string().into()),
        Data::DateTime(time) => typed_time(time),
        Data::Error(_) | Data::Empty => Cell::Missing,
    }
}

fn typed_time(time: ExcelDateTime) -> Cell<'static> {
    /// Days below this are a duration in a time's format, and no date of the early 1900s.
    const FIRST_DATE: f64 = 1000.0;
    let days = time.as_f64();
    if time.is_duration() || days < FIRST_DATE {
        return Cell::Seconds((days * DAY as f64).round());
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let second = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    // A fraction of a day can fall just short of the second that it stands for.
    let second = second + i64::from(milli >= 999);
    Day::new(year.into(), month.into(), day.into()).map_or(Cell::Number(days), |day| {
        Cell::Stamp(Stamp::Full(Moment { local: day.start() + second, offset: None }))
    })
}

struct Sheet<'a> {
    cells: std::iter::Peekable<&'a mut dyn Iterator<Item = Result<Placed>>>,
    row: Vec<Cell<'static>>,
    line: u64,
    header: Header,
    is_from_1904: bool,
}

impl Sheet<'_> {
    fn as_header(&self) -> Header {
        Header::new(self.row.iter().map(|cell| cell.spelt().into_owned()).collect())
    }

    /// The first row that is accepted as a header, or `None` if the sheet is empty.
    fn find_header(&mut self, accept: Accept<'_>) -> Result<Option<Header>> {
        let mut closest: Option<(usize, Error)> = None;
        for _ in 0..=TITLE_LINES {
            if self.advance()?.is_none() {
                break;
            }
            self.header = self.as_header();
            match accept(&self.header) {
                Ok(_) => return Ok(Some(self.header.clone())),
                Err(error)
                    if closest.as_ref().is_none_or(|&(most, _)| self.header.filled() > most) =>
                {
                    closest = Some((self.header.filled(), self.blame(error)));
                }
                Err(_) => {}
            }
        }
        closest.map_or(Ok(None), |(_, error)| Err(error))
    }
}

impl Rows for Sheet<'_> {
    fn advance(&mut self) -> Result<Option<Shape>> {
        self.row.clear();
        loop {
            let is_next_row = |((row, _), _): &Placed| u64::from(*row) + 1 != self.line;
            let ends = |cell: &Result<Placed>| {
                !self.row.is_empty() && cell.as_ref().is_ok_and(is_next_row)
            };
            let Some(cell) = self.cells.next_if(|cell| !ends(cell)) else {
                return Ok((!self.row.is_empty()).then_some(Shape::Whole));
            };
            let ((row, column), cell) = cell?;
            if cell != Cell::Missing {
                let column = column as usize;
                COLUMNS.check(column + 1)?;
                self.line = u64::from(row) + 1;
                self.row.resize(self.row.len().max(column + 1), Cell::Missing);
                self.row[column] = cell;
            }
        }
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        Ok(self.row.get(column.index).map_or(Cell::Missing, Cell::borrowed))
    }

    fn line(&self) -> u64 {
        self.line
    }

    fn counts_days_from_1904(&self) -> bool {
        self.is_from_1904
    }

    fn take_as_header(&mut self, is_first: bool) -> Option<Header> {
        self.header =
            Some(self.as_header()).filter(|row| row.may_follow(&self.header, is_first))?;
        Some(self.header.clone())
    }
}
