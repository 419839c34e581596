//! From the stored values of a Parquet column to cells, by what the column says that they mean.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use crate::limits;
use crate::trips::source::cell::Cell;
use crate::trips::time::{DAY, Moment, Stamp};

#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    /// Stored in the bits of a signed integer.
    Unsigned,
    Float16,
    Decimal {
        scale: i32,
    },
    Date,
    /// A time of day or a duration.
    Seconds {
        per_second: i64,
    },
    Timestamp {
        per_second: i64,
        is_utc: bool,
    },
}

impl Meaning {
    fn of(column: &ColumnDescriptor, durations: &[(String, i64)]) -> Self {
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        let utc = |unit| Self::Timestamp { per_second: per_second(&unit), is_utc: true };
        let of_day = |unit| Self::Seconds { per_second: per_second(&unit) };
        // Older writers give only a converted type.
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) => Self::Timestamp {
                per_second: per_second(&stamp.unit),
                is_utc: stamp.is_adjusted_to_u_t_c,
            },
            (Some(LogicalType::Time(time)), _) => {
                Self::Seconds { per_second: per_second(&time.unit) }
            }
            (Some(LogicalType::Decimal(_)), _) | (_, ConvertedType::DECIMAL) => {
                Self::Decimal { scale: column.type_scale() }
            }
            (Some(LogicalType::Date), _) | (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::TIMESTAMP_MILLIS) => utc(TimeUnit::MILLIS),
            (_, ConvertedType::TIMESTAMP_MICROS) => utc(TimeUnit::MICROS),
            (_, ConvertedType::TIME_MILLIS) => of_day(TimeUnit::MILLIS),
            (_, ConvertedType::TIME_MICROS) => of_day(TimeUnit::MICROS),
            (Some(LogicalType::Float16), _) => Self::Float16,
            (Some(LogicalType::Integer(integer)), _) if !integer.is_signed => Self::Unsigned,
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => match durations.iter().find(|(name, _)| name == column.name()) {
                Some(&(_, per_second)) => Self::Seconds { per_second },
                None => Self::Plain,
            },
        }
    }

    fn whole(self, number: i64) -> Cell<'static> {
        match self {
            Self::Plain | Self::Float16 => Cell::Whole(number),
            Self::Unsigned => Cell::unsigned(number.cast_unsigned()),
            Self::Decimal { scale } => Cell::Number(number as f64 / 10f64.powi(scale)),
            Self::Date => moment(number.saturating_mul(DAY), None),
            Self::Seconds { per_second } => Cell::Seconds((number / per_second) as f64),
            Self::Timestamp { per_second, is_utc } => {
                moment(number.div_euclid(per_second), is_utc.then_some(0))
            }
        }
    }

    fn bytes(self, bytes: &[u8]) -> Cell<'static> {
        if let (Self::Float16, Ok(bytes)) = (self, bytes.try_into()) {
            return float(half::f16::from_le_bytes(bytes).into());
        }
        let Self::Decimal { scale } = self else {
            // Every row of a batch may repeat one huge value, and no id or time is this long.
            let bytes = &bytes[..bytes.len().min(2 * limits::ID_BYTES.most)];
            // Ids may be raw bytes, which must stay apart.
            let text = str::from_utf8(bytes)
                .map_or_else(|_| bytes.escape_ascii().to_string(), str::to_owned);
            return Cell::text(text.into());
        };
        let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
        let digits = bytes
            .iter()
            .try_fold(sign, |sum: i128, &byte| Some(sum.checked_mul(256)? + i128::from(byte)));
        // By way of text, it is the very number that the same digits give in CSV.
        Cell::Number(
            digits
                .and_then(|digits| format!("{digits}e-{scale}").parse().ok())
                .unwrap_or(f64::INFINITY),
        )
    }
}

fn moment(local: i64, offset: Option<i32>) -> Cell<'static> {
    Cell::Stamp(Stamp::Full(Moment { local, offset }))
}

fn float(number: f64) -> Cell<'static> {
    if number.is_nan() { Cell::Missing } else { Cell::Number(number) }
}

/// One column of a group of rows.
pub(super) struct Values {
    reader: ColumnReader,
    meaning: Meaning,
    /// The definition level of a value that is not null.
    present: i16,
    /// The current batch.
    pub(super) cells: Vec<Cell<'static>>,
}

impl Values {
    /// `durations` are the file's [`durations`](super::durations).
    pub(super) fn new(
        column: &ColumnDescriptor,
        durations: &[(String, i64)],
        reader: ColumnReader,
    ) -> Self {
        Self {
            reader,
            meaning: Meaning::of(column, durations),
            present: column.max_def_level(),
            cells: Vec::new(),
        }
    }

    /// Reads the next batch, of exactly `rows` cells.
    pub(super) fn read(&mut self, rows: usize) -> Result<()> {
        let (meaning, batch) = (self.meaning, Batch { rows, present: self.present });
        self.cells = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                batch.read(reader, |is| Cell::Text(is.to_string().into()))
            }
            ColumnReader::Int32ColumnReader(reader) => batch.read(reader, |n| match meaning {
                Meaning::Unsigned => Cell::Whole(n.cast_unsigned().into()),
                _ => meaning.whole(n.into()),
            }),
            ColumnReader::Int64ColumnReader(reader) => batch.read(reader, |n| meaning.whole(n)),
            // This old kind of timestamp does not say whether it is in UTC.
            ColumnReader::Int96ColumnReader(reader) => {
                batch.read(reader, |n| moment(n.to_seconds(), None))
            }
            // Widened directly, 12.3 would be 12.300000190734863.
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, |n| float(n.to_string().parse().unwrap_or(n.into())))
            }
            ColumnReader::DoubleColumnReader(reader) => batch.read(reader, float),
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch.read(reader, |b| meaning.bytes(b.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.read(reader, |b| meaning.bytes(b.data()))
            }
        }?;
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Batch {
    rows: usize,
    present: i16,
}

impl Batch {
    fn read<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        cell: impl Fn(T::T) -> Cell<'static>,
    ) -> Result<Vec<Cell<'static>>> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (rows, ..) = reader.read_records(self.rows, Some(&mut levels), None, &mut values)?;
        if rows != self.rows {
            return Err(ParquetError::EOF("a column has too few rows".to_owned()));
        }
        // A column that cannot hold nulls has no levels.
        levels.resize(rows, self.present);
        let mut values = values.into_iter().map(cell);
        let next = |level| {
            (level == self.present).then(|| values.next()).flatten().unwrap_or(Cell::Missing)
        };
        Ok(levels.into_iter().map(next).collect())
    }
}
