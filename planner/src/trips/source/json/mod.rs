//! The tables of a JSON file: its objects one after another, or each of its lists of objects.
//!
//! A first pass finds the lists and all their fields, since any record may leave some out.

mod matrix;
mod record;
mod scanner;

use indexmap::{IndexMap, IndexSet};

use self::matrix::Matrix;
use self::record::FIELDS;
use self::scanner::{Layout, Scanner};
use super::cell::Cell;
use super::input::Reader;
use super::rows::Rows;
use super::walk::Walk;
use crate::error::{Error, Result, refuse};
use crate::files::table::{Column, Header, Shape};
use crate::files::text;
use crate::limits::{self, Limit};

const LISTS: Limit = Limit::new(64, "lists of objects in a JSON file");

/// Whether a file that begins with `start` is JSON. A CSV header such as `[Time],[Fare]` is not.
pub(super) fn is_one(start: &[u8]) -> bool {
    // Byte-order marks and the zeros of UTF-16 are all outside the printable range.
    let mut printable = start.iter().filter(|byte| byte.is_ascii_graphic());
    matches!(
        (printable.next(), printable.next()),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']'))
    )
}

/// What the first pass finds.
#[derive(Default)]
struct Contents {
    /// The names of the fields of each list of objects, by its path.
    lists: IndexMap<Vec<String>, IndexSet<String>>,
    is_matrix: bool,
}

impl Contents {
    fn of(mut scanner: Scanner<'_>) -> Result<Self> {
        let mut contents = Self::default();
        while scanner.advance()? {
            if !scanner.record.starts_with(b"{") {
                contents.is_matrix |= scanner.path == [matrix::DURATIONS];
                continue;
            }
            let names = contents.lists.entry(scanner.path.clone()).or_default();
            let fields = record::fields(&scanner.record, scanner.record_line())?;
            names.extend(fields.into_iter().map(|(name, _)| name));
            FIELDS.check(names.len()).and_then(|()| LISTS.check(contents.lists.len()))?;
        }
        Ok(contents)
    }
}

pub(super) fn visit(file: &Reader, name: &str, walk: &mut Walk<'_, '_>) -> Result<()> {
    let open = || text::open(file.at(0));
    let layout = Scanner::layout_of(open()?)?;
    let Contents { lists, is_matrix } = Contents::of(Scanner::new(open()?, layout))?;
    let accept = walk.accept();
    if is_matrix {
        limits::FILE_BYTES.check(file.length()?.try_into().unwrap_or(usize::MAX))?;
        let (matrix, header) = Matrix::read(open()?)?;
        return walk.table(name, accept(&header).map(|_| (matrix, header)));
    }
    let mut tables: Vec<_> = lists.into_iter().map(|list| (layout, list)).collect();
    if tables.is_empty() && file.length()? < limits::ROW_BYTES.most as u64 {
        // One line of JSON Lines looks like a document.
        let lone = Contents::of(Scanner::new(open()?, Layout::Sequence))?.lists;
        let is_record = |(_, names): &(_, _)| accept(&header_of(names)).is_ok();
        tables.extend(lone.into_iter().filter(is_record).map(|list| (Layout::Sequence, list)));
    }
    if tables.is_empty() {
        let cause = "the JSON holds no list of objects with one for each row; from pandas, write \
                     it with orient=\"records\"";
        walk.pass_over(name, Error::input(cause));
    }
    let has_several = tables.len() > 1;
    for (layout, (path, names)) in tables {
        let name =
            if has_several { format!("{name} (list {:?})", path.join(".")) } else { name.into() };
        let header = header_of(&names);
        let scanner = Scanner::new(open()?, layout);
        let rows = List { scanner, path, row: vec![None; names.len()], names, count: 0 };
        walk.table(&name, accept(&header).map(|_| (rows, header)))?;
    }
    Ok(())
}

fn header_of(names: &IndexSet<String>) -> Header {
    Header::new(names.iter().cloned().collect())
}

struct List<'a> {
    scanner: Scanner<'a>,
    path: Vec<String>,
    names: IndexSet<String>,
    row: Vec<Option<Cell<'static>>>,
    /// The records so far.
    count: u64,
}

impl List<'_> {
    fn fill_row(&mut self) -> Result<()> {
        self.row.fill(None);
        for (name, cell) in record::fields(&self.scanner.record, self.scanner.record_line())? {
            let Some(index) = self.names.get_index_of(&name) else {
                refuse!("the file changed while it was read");
            };
            if self.row[index].as_ref().is_some_and(|first| *first != cell) {
                let cause = format!("the field {name:?} is given twice, with different values");
                return Err(self.blame(Error::input(cause)));
            }
            self.row[index] = Some(cell);
        }
        Ok(())
    }
}

impl Rows for List<'_> {
    fn advance(&mut self) -> Result<Option<Shape>> {
        while self.scanner.advance()? {
            if self.scanner.path != self.path || self.scanner.record.trim_ascii() == b"null" {
                continue;
            }
            self.count += 1;
            if !self.scanner.record.starts_with(b"{") {
                return Err(
                    self.blame(Error::input("this is not a JSON object, as the others are"))
                );
            }
            return self.fill_row().map(|()| Some(Shape::Whole));
        }
        Ok(None)
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        Ok(self.row[column.index].as_ref().map_or(Cell::Missing, Cell::borrowed))
    }

    fn line(&self) -> u64 {
        self.scanner.record_line()
    }

    /// A whole list may be on one line.
    fn blame(&self, error: Error) -> Error {
        error.at(format_args!("line {}, record {}", self.line(), self.count))
    }
}
