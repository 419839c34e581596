//! Trips that a program holds in memory.

use super::cell::Cell;
use super::rows::{Found, Rows, Visitor};
use crate::error::{Result, refuse};
use crate::files::table::{Column, Header, Shape};
use crate::trips::Day;
use crate::trips::time::{Moment, Stamp};

#[derive(Clone, Copy)]
enum Field {
    Time,
    Value,
    Lat,
    Lon,
    Zone,
    ToLat,
    ToLon,
    ToZone,
    Duration,
    Id,
}

/// A column's name for each [`Field`].
const NAMES: [&str; 10] =
    ["time", "value", "lat", "lon", "zone", "to_lat", "to_lon", "to_zone", "seconds", "trip_id"];

/// One trip, for [`TripLog::records`](crate::TripLog::records). At one site it needs no places.
#[derive(Clone, Debug, PartialEq)]
pub struct TripRecord([Cell<'static>; NAMES.len()]);

impl TripRecord {
    /// A trip worth `value`, asked for `second`s after the start of `day` on the fleet's clock.
    pub fn new(day: Day, second: u32, value: f64) -> Self {
        Self::at(Moment { local: day.start() + i64::from(second), offset: None }, value)
    }

    /// A trip worth `value`, asked for `seconds` after the start of 1970 in UTC.
    pub fn at_unix_time(seconds: i64, value: f64) -> Self {
        Self::at(Moment { local: seconds, offset: Some(0) }, value)
    }

    fn at(moment: Moment, value: f64) -> Self {
        Self([const { Cell::Missing }; NAMES.len()])
            .with(Field::Time, Cell::Stamp(Stamp::Full(moment)))
            .with(Field::Value, Cell::Number(value))
    }

    fn with(mut self, field: Field, cell: Cell<'static>) -> Self {
        self.0[field as usize] = cell;
        self
    }

    /// Where it starts, in degrees.
    #[must_use]
    pub fn starting_at(self, lat: f64, lon: f64) -> Self {
        self.with(Field::Lat, Cell::Number(lat)).with(Field::Lon, Cell::Number(lon))
    }

    /// The zone in which it starts.
    #[must_use]
    pub fn starting_in(self, zone: impl Into<String>) -> Self {
        self.with(Field::Zone, Cell::Text(zone.into().into()))
    }

    /// Where it ends, in degrees.
    #[must_use]
    pub fn ending_at(self, lat: f64, lon: f64) -> Self {
        self.with(Field::ToLat, Cell::Number(lat)).with(Field::ToLon, Cell::Number(lon))
    }

    /// The zone in which it ends.
    #[must_use]
    pub fn ending_in(self, zone: impl Into<String>) -> Self {
        self.with(Field::ToZone, Cell::Text(zone.into().into()))
    }

    /// How long it takes.
    #[must_use]
    pub fn lasting(self, seconds: f64) -> Self {
        self.with(Field::Duration, Cell::Seconds(seconds))
    }

    /// Its own id, which shows duplicates and refunds.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        self.with(Field::Id, Cell::Text(id.into().into()))
    }
}

struct Records<'a> {
    records: &'a [TripRecord],
    passed: usize,
}

pub(super) fn visit(records: &[TripRecord], visitor: &mut Visitor<'_>) -> Result<()> {
    if records.is_empty() {
        refuse!("there are none");
    }
    let is_given = |field: usize| records.iter().any(|record| record.0[field] != Cell::Missing);
    let name = |field: usize| if is_given(field) { NAMES[field] } else { "" }.to_owned();
    let header = Header::new((0..NAMES.len()).map(name).collect());
    (visitor.accept)(&header)?;
    let rows = &mut Records { records, passed: 0 };
    (visitor.table)(Found { name: "the trips", header, rows }).map(drop)
}

impl Rows for Records<'_> {
    fn advance(&mut self) -> Result<Option<Shape>> {
        self.passed += 1;
        Ok((self.passed <= self.records.len()).then_some(Shape::Whole))
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        Ok(self.records[self.passed - 1].0[column.index].borrowed())
    }

    fn line(&self) -> u64 {
        self.passed as u64
    }
}
