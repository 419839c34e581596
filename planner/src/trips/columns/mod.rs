//! Which columns of a trip log hold what.

mod choice;
mod find;
mod names;
mod places;
mod times;
mod twins;
mod usual;

pub use self::names::ColumnNames;
pub(super) use self::places::PlaceColumns;
pub(super) use self::times::{DateColumns, TimeColumns};
use super::LogOptions;
use crate::error::Result;
use crate::files::table::{Column, Header};

pub(super) struct DurationColumn {
    pub(super) column: Column,
    /// The seconds in the unit of a bare number, if anything says.
    pub(super) unit: Option<f64>,
    pub(super) hours_first: Option<bool>,
}

pub(super) struct DistanceColumn {
    pub(super) column: Column,
    /// The km in the unit of its numbers, if anything says.
    pub(super) unit: Option<f64>,
}

/// The user's choice of rows by the values of one column.
pub(super) struct Filter {
    pub(super) column: Column,
    /// The [`likeness`](crate::files::id::likeness) of each.
    pub(super) values: Vec<String>,
    /// Whether the rows with these values are the ones to keep, or to drop.
    pub(super) keeps: bool,
}

/// Each that is `None` is absent, or is not wanted.
pub(super) struct Columns {
    /// The request's time, or the only time that the log has of a trip's start.
    pub(super) start: TimeColumns,
    pub(super) scheduled: Option<TimeColumns>,
    pub(super) pickup: Option<TimeColumns>,
    /// Nothing vouches that `start` is when a vehicle was wanted.
    pub(super) may_be_booked_ahead: bool,
    pub(super) end: Option<TimeColumns>,
    pub(super) duration: Option<DurationColumn>,
    pub(super) value: Option<Column>,
    pub(super) origin: Option<PlaceColumns>,
    pub(super) destination: Option<PlaceColumns>,
    pub(super) trip_id: Option<Column>,
    pub(super) distance: Option<DistanceColumn>,
    pub(super) needs: Option<Column>,
    pub(super) priority: Option<Column>,
    pub(super) outcome: Option<Column>,
    pub(super) status: Option<Column>,
    /// Says yes if the trip was cancelled.
    pub(super) cancelled: Option<Column>,
    pub(super) currency: Option<Column>,
    pub(super) filters: Vec<Filter>,
    /// A column of places that a fleet at one site has no use for.
    pub(super) unused_place: Option<Column>,
}

impl Columns {
    /// The start's columns alone.
    pub(super) fn of_time(header: &Header, options: &LogOptions) -> Result<Self> {
        Ok(Self {
            start: TimeColumns::of_start(header, options)?,
            scheduled: None,
            pickup: None,
            may_be_booked_ahead: false,
            end: None,
            duration: None,
            value: None,
            origin: None,
            destination: None,
            trip_id: None,
            distance: None,
            needs: None,
            priority: None,
            outcome: None,
            status: None,
            cancelled: None,
            currency: None,
            filters: Vec::new(),
            unused_place: None,
        })
    }

    /// The names of the columns, but for the dates', which only some rows may need.
    pub(super) fn names(&self) -> ColumnNames {
        let name = |column: &Column| column.name.clone();
        let place = |columns: &Option<PlaceColumns>| match columns {
            Some(PlaceColumns::Coordinates([lat, lon])) => [Some(name(lat)), Some(name(lon)), None],
            Some(PlaceColumns::Zone(zone)) => [None, None, Some(name(zone))],
            None => [None, None, None],
        };
        let ([lat, lon, zone], [to_lat, to_lon, to_zone]) =
            (place(&self.origin), place(&self.destination));
        ColumnNames {
            time: Some(name(&self.start.time)),
            value: self.value.as_ref().map(name),
            end: self.end.as_ref().map(|end| name(&end.time)),
            duration: self.duration.as_ref().map(|duration| name(&duration.column)),
            trip_id: self.trip_id.as_ref().map(name),
            pickup: self.pickup.as_ref().map(|pickup| name(&pickup.time)),
            scheduled: self.scheduled.as_ref().map(|scheduled| name(&scheduled.time)),
            distance: self.distance.as_ref().map(|distance| name(&distance.column)),
            status: self.status.as_ref().or(self.cancelled.as_ref()).map(name),
            currency: self.currency.as_ref().map(name),
            needs: self.needs.as_ref().map(name),
            priority: self.priority.as_ref().map(name),
            lat,
            lon,
            zone,
            to_lat,
            to_lon,
            to_zone,
            ..ColumnNames::default()
        }
    }

    pub(super) fn times(&self) -> impl Iterator<Item = &TimeColumns> {
        let others = [&self.scheduled, &self.pickup, &self.end].into_iter().flatten();
        [&self.start].into_iter().chain(others)
    }

    /// The index of every column that may be read.
    pub(super) fn indices(&self) -> Vec<usize> {
        let mut all: Vec<&Column> = self.value.iter().chain(&self.trip_id).collect();
        all.extend(self.duration.as_ref().map(|duration| &duration.column));
        all.extend(self.distance.as_ref().map(|distance| &distance.column));
        all.extend([&self.needs, &self.priority, &self.outcome].into_iter().flatten());
        all.extend([&self.status, &self.cancelled, &self.currency].into_iter().flatten());
        all.extend(self.filters.iter().map(|filter| &filter.column));
        all.extend(self.times().flat_map(TimeColumns::all));
        for place in self.origin.iter().chain(&self.destination) {
            match place {
                PlaceColumns::Coordinates(both) => all.extend(both),
                PlaceColumns::Zone(zone) => all.push(zone),
            }
        }
        all.into_iter().map(|column| column.index).collect()
    }
}
