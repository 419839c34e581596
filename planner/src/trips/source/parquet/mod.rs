//! The rows of a Parquet file, of which only the wanted columns are unpacked, a batch at a time.

mod durations;
mod values;

use std::io::{BufReader, Read};

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};

use self::values::Values;
use super::cell::Cell;
use super::input::Reader;
use super::rows::Rows;
use super::swelling::{Swelling, damaged};
use super::walk::Walk;
use crate::error::{Error, Result, refuse};
use crate::files::table::{Column, Header, Shape};

const KIND: &str = "Parquet file";
const BATCH: usize = 4096;
/// A run of equal rows takes almost no room, so rows count towards the limit of swelling as they
/// would in the shortest CSV.
const ROW_BYTES: u64 = 32;

impl Length for Reader {
    fn len(&self) -> u64 {
        self.length().unwrap_or(0)
    }
}

impl ChunkReader for Reader {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::new(self.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        // The length comes from the file, so no room is set aside on its word.
        let mut bytes = Vec::new();
        if self.at(start).take(length as u64).read_to_end(&mut bytes)? < length {
            return Err(ParquetError::EOF("a part lies past the end".to_owned()));
        }
        Ok(bytes.into())
    }
}

pub(super) fn visit(file: Reader, name: &str, walk: &mut Walk<'_, '_>) -> Result<()> {
    file.length()?;
    let file = SerializedFileReader::new(file).map_err(|error| damaged(KIND, error))?;
    let leaves = file.metadata().file_metadata().schema_descr().columns();
    let header = Header::new(leaves.iter().map(|leaf| leaf.path().string()).collect());
    let rows = walk.accept()(&header).and_then(|wanted| Batches::new(&file, wanted, walk.swelling));
    walk.table(name, rows.map(|rows| (rows, header)))
}

struct Batches<'a> {
    file: &'a SerializedFileReader<Reader>,
    durations: Vec<(String, i64)>,
    wanted: Vec<usize>,
    /// For each column of the file, if it is wanted and holds no lists.
    values: Vec<Option<Values>>,
    next_group: usize,
    left_in_group: usize,
    in_batch: usize,
    /// The current row's index in the batch.
    at: usize,
    line: u64,
}

impl<'a> Batches<'a> {
    fn new(
        file: &'a SerializedFileReader<Reader>,
        mut wanted: Vec<usize>,
        swelling: &Swelling,
    ) -> Result<Self> {
        let schema = file.metadata().file_metadata().schema_descr();
        wanted.retain(|&index| schema.column(index).max_rep_level() == 0);
        let (mut rows, mut bytes) = (0u64, 0u64);
        for group in file.metadata().row_groups() {
            rows = rows.saturating_add(group.num_rows().unsigned_abs());
            for chunk in wanted.iter().map(|&index| group.columns().get(index)) {
                // The parquet crate panics on a negative offset or size.
                let is_sound = |chunk: &&parquet::file::metadata::ColumnChunkMetaData| {
                    let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
                    start >= 0 && chunk.compressed_size() >= 0
                };
                let chunk =
                    chunk.filter(is_sound).ok_or_else(|| damaged(KIND, "a column is lost"))?;
                bytes = bytes.saturating_add(chunk.uncompressed_size().unsigned_abs());
            }
        }
        swelling.check(bytes.max(rows.saturating_mul(ROW_BYTES)))?;
        let values = (0..schema.num_columns()).map(|_| None).collect();
        Ok(Self {
            file,
            durations: durations::of(file.metadata().file_metadata()),
            wanted,
            values,
            next_group: 0,
            left_in_group: 0,
            in_batch: 0,
            at: 0,
            line: 0,
        })
    }

    /// Returns whether there was another batch.
    fn next_batch(&mut self) -> Result<bool, ParquetError> {
        while self.left_in_group == 0 {
            if self.next_group == self.file.num_row_groups() {
                return Ok(false);
            }
            let group = self.file.get_row_group(self.next_group)?;
            self.next_group += 1;
            self.left_in_group = group.metadata().num_rows().try_into()?;
            for &index in &self.wanted {
                let column = group.metadata().column(index).column_descr();
                self.values[index] =
                    Some(Values::new(column, &self.durations, group.get_column_reader(index)?));
            }
        }
        (self.at, self.in_batch) = (0, self.left_in_group.min(BATCH));
        self.left_in_group -= self.in_batch;
        self.values.iter_mut().flatten().try_for_each(|values| values.read(self.in_batch))?;
        Ok(true)
    }
}

impl Rows for Batches<'_> {
    fn advance(&mut self) -> Result<Option<Shape>> {
        (self.at, self.line) = (self.at + 1, self.line + 1);
        if self.at < self.in_batch {
            return Ok(Some(Shape::Whole));
        }
        // The parquet crate also panics on some damaged pages.
        let batch = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.next_batch()));
        let batch: Result<bool, Error> = match batch {
            Ok(batch) => batch.map_err(|error| damaged(KIND, error)),
            Err(_) => Err(damaged(KIND, "a page cannot be decoded")),
        };
        Ok(batch?.then_some(Shape::Whole))
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        match &self.values[column.index] {
            Some(values) => Ok(values.cells[self.at].borrowed()),
            None => refuse!("the column holds lists, and not one value for each row"),
        }
    }

    fn line(&self) -> u64 {
        self.line
    }
}
