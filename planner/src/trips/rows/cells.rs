//! Reading the cells of one table as places, values and durations.

use xxhash_rust::xxh3::xxh3_64;

use super::times::Times;
use super::unusable::{Unusable, blame};
use crate::error::{Result, refuse};
use crate::files::csv_out;
use crate::files::number::Numbers;
use crate::files::outline::Outline;
use crate::files::table::Column;
use crate::limits;
use crate::trips::columns::{DistanceColumn, DurationColumn, PlaceColumns};
use crate::trips::place::{Place, Spot, within_degrees};
use crate::trips::source::{Cell, Rows};
use crate::trips::time::{self, TimeReader};
use crate::trips::zones::Zones;

/// What the table has shown so far of how it spells dates and numbers.
pub(super) struct Cells<'a> {
    pub(super) times: Times<'a>,
    pub(super) numbers: Numbers,
    /// Distances have a reader of their own, so that a doubtful one puts no value in doubt.
    distances: Numbers,
    /// Whether a duration was a number with no unit, in its cell or in its column's name.
    pub(super) has_bare_durations: bool,
    /// The seconds in the unit in which a duration was read, if one was a number.
    pub(super) duration_unit: Option<f64>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(times: TimeReader<'a>, numbers: Numbers) -> Self {
        Self {
            times: Times::new(times),
            distances: numbers.clone(),
            numbers,
            has_bare_durations: false,
            duration_unit: None,
        }
    }

    /// A number, with `from_text` for one that the file gives as text.
    fn number(
        &mut self,
        rows: &dyn Rows,
        column: &Column,
        from_text: impl FnOnce(&mut Numbers, &str) -> Result<f64>,
    ) -> Result<Option<f64>> {
        let number = match rows.cell(column)? {
            Cell::Missing => return Ok(None),
            Cell::Text(text) => from_text(&mut self.numbers, &text)?,
            Cell::Whole(number) => number as f64,
            Cell::Number(number) => number,
            other => refuse!("{} is a time, not a number", other.spelt()),
        };
        if number.is_nan() || number.abs() > limits::VALUE {
            refuse!("{number:e} is past the limit of ±{:e}", limits::VALUE);
        }
        Ok(Some(number))
    }

    pub(super) fn value(
        &mut self,
        rows: &dyn Rows,
        column: &Column,
    ) -> Result<Option<f64>, Unusable> {
        let value = self.number(rows, column, |numbers, text| {
            // Accountants put a negative amount in brackets.
            match text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
                Some(amount) => Ok(-numbers.value(amount)?.abs()),
                None => numbers.value(text),
            }
        });
        value.map_err(|error| Unusable::Unreadable("unreadable value", blame(rows, column, error)))
    }

    pub(super) fn duration(
        &mut self,
        rows: &dyn Rows,
        duration: &DurationColumn,
    ) -> Result<Option<f64>, Unusable> {
        let DurationColumn { column, unit, hours_first } = duration;
        let mut read = || match rows.cell(column)? {
            Cell::Seconds(seconds) if seconds.abs() <= limits::VALUE => Ok(Some(seconds)),
            Cell::Text(text)
                if text
                    .contains(|c: char| c == ':' || (c.is_alphabetic() && !"eE".contains(c))) =>
            {
                match time::duration::read(&text, *hours_first) {
                    Some(seconds) => Ok(Some(seconds)),
                    None => refuse!(
                        "{:?} is not a duration such as 600 or 0:10:00; for one such as 5:04, give \
                         --duration-unit min or h",
                        format!("{text:.40}")
                    ),
                }
            }
            Cell::Missing => Ok(None),
            _ => {
                self.has_bare_durations |= unit.is_none();
                self.duration_unit = unit.or(Some(1.0));
                Ok(self
                    .number(rows, column, Numbers::number)?
                    .map(|number| number * unit.unwrap_or(1.0)))
            }
        };
        read().map_err(|error| {
            Unusable::Unreadable("unreadable duration", blame(rows, column, error))
        })
    }

    /// A trip can do without its distance, so an unusable one is none.
    pub(super) fn km(&mut self, rows: &dyn Rows, distance: &DistanceColumn) -> Option<f32> {
        let number = match rows.cell(&distance.column).ok()? {
            Cell::Text(text) => self.distances.number(&text).ok()?,
            Cell::Whole(number) => number as f64,
            Cell::Number(number) => number,
            _ => return None,
        };
        Some((number * distance.unit.unwrap_or(1.0)) as f32)
            .filter(|km| km.is_normal() && *km > 0.0)
    }

    pub(super) fn spot(
        &mut self,
        rows: &dyn Rows,
        columns: &PlaceColumns,
        zones: Option<&Zones>,
    ) -> Result<Option<Spot>, Unusable> {
        let unreadable =
            |column, error| Unusable::Unreadable("unreadable place", blame(rows, column, error));
        match columns {
            PlaceColumns::Zone(column) => match rows
                .cell(column)
                .map_err(|error| unreadable(column, error))?
            {
                Cell::Missing => Ok(None),
                cell => match zones.and_then(|zones| zones.find(csv_out::unguard(&cell.spelt()))) {
                    Some(number) => Ok(Some(Spot::Zone(number))),
                    None => Err(Unusable::Because("unknown zone")),
                },
            },
            PlaceColumns::Coordinates([both, lon]) if both.index == lon.index => {
                point(rows, both).map(|it| it.map(Spot::Point)).map_err(|it| unreadable(both, it))
            }
            PlaceColumns::Coordinates([lat, lon]) => {
                let mut degrees = |column, most| {
                    let degrees = self.number(rows, column, Numbers::degrees);
                    let degrees =
                        degrees.and_then(|d| d.map(|d| within_degrees(d, most)).transpose());
                    degrees.map_err(|error| unreadable(column, error))
                };
                let place = degrees(lat, 90.0)?.zip(degrees(lon, 180.0)?);
                // Receivers without a fix report 0, 0.
                Ok(place
                    .filter(|&place| place != (0.0, 0.0))
                    .map(|(lat, lon)| Spot::Point(Place(lat, lon))))
            }
        }
    }
}

/// The place in a column that holds both coordinates, as `POINT (10.1 50.2)`.
fn point(rows: &dyn Rows, column: &Column) -> Result<Option<Place>> {
    let centre = match rows.cell(column)? {
        Cell::Missing => return Ok(None),
        Cell::Shape(centre) => centre,
        cell => Outline::from_well_known_text(&cell.spelt())?.centre()?,
    };
    let place = Place(within_degrees(centre.lat, 90.0)?, within_degrees(centre.lon, 180.0)?);
    Ok(Some(place).filter(|&place| place != Place(0.0, 0.0)))
}

/// A hash of the id in `column`, the same whether a file holds it as a number or as text.
pub(super) fn id(rows: &dyn Rows, column: &Column) -> Option<u64> {
    let cell = rows.cell(column).ok().filter(|cell| *cell != Cell::Missing)?;
    let id = cell.spelt();
    // A spreadsheet cuts long numbers to 1.23457E+15, which many trips then share.
    let is_cut = id.contains("E+") && id.parse::<f64>().is_ok();
    (!is_cut).then(|| xxh3_64(id.strip_suffix(".0").unwrap_or(&id).as_bytes()))
}
