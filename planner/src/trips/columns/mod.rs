//! Which columns of a trip log hold what.

mod find;
mod names;
mod places;
mod times;
mod usual;

use self::find::{find, find_extra};
pub use self::names::ColumnNames;
pub(super) use self::places::PlaceColumns;
use self::places::find_place;
pub(super) use self::times::{DateColumns, TimeColumns};
use self::usual::PlaceNames;
use super::{LogOptions, Reading, units};
use crate::error::{Result, refuse};
use crate::files::id;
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
    /// The [`id::likeness`] of each.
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

    pub(super) fn find(
        header: &Header,
        options: &LogOptions,
        reading: &Reading<'_>,
    ) -> Result<Self> {
        // What a fit stored is about the columns of its own log, and a record always has the same.
        let is_record = usual::RECORD.iter().all(|name| header.has_any(&[name]));
        let of_record = is_record
            .then(|| LogOptions { each_worth: options.each_worth, ..reading.options.clone() });
        let options = of_record.as_ref().unwrap_or(options);
        let names = &options.columns;
        let mut columns = Self::of_time(header, options)?;
        columns.trip_id = find_extra(header, &names.trip_id, usual::TRIP_ID)?;
        columns.outcome = find_extra(header, &None, usual::OUTCOME)?;
        columns.pickup = columns.start.later(header, &names.pickup, usual::PICKUP)?;
        let scheduled = if names.time.is_none() { usual::SCHEDULED } else { "" };
        columns.scheduled = columns.start.later(header, &names.scheduled, scheduled)?;
        columns.may_be_booked_ahead = names.time.is_none() && columns.outcome.is_none();
        if options.each_worth.is_none() {
            columns.value = find(header, &names.value, usual::VALUE)?;
            if columns.value.is_none() && !reading.values_are_optional {
                refuse!(
                    "no column has a usual name for the value; give --value-column, or \
                     --each-worth 1 if all trips count alike; {}",
                    header.listing()
                );
            }
        }
        columns.find_places(header, names, reading)?;
        columns.find_selection(header, options)?;
        if reading.destinations {
            let distance = find_extra(header, &names.distance, usual::DISTANCE)?;
            columns.distance = distance.map(|column| DistanceColumn {
                unit: options.distance_unit.or(units::km_in(&column.name)),
                column,
            });
        }
        if reading.needs.is_some() {
            columns.needs = find(header, &names.needs, usual::NEEDS)?;
        }
        if reading.priorities.is_some() {
            columns.priority = find(header, &names.priority, usual::PRIORITY)?;
        }
        if reading.durations && options.each_lasts.is_none() {
            columns.find_length(header, options)?;
        }
        Ok(columns)
    }

    fn find_selection(&mut self, header: &Header, options: &LogOptions) -> Result<()> {
        for (filters, keeps) in [(&options.keep, true), (&options.drop, false)] {
            for (name, values) in filters.iter().filter(|(name, _)| !name.is_empty()) {
                let column = header.required(&[name]).map_err(|error| {
                    error.and("it chooses rows, and --keep '' sets aside a forecast's choice")
                })?;
                let values = values.iter().map(|value| id::likeness(value)).collect();
                self.filters.push(Filter { column, values, keeps });
            }
        }
        // The rows that the user asks for are kept, whatever their status.
        let is_unchosen = |column: &Column| {
            !self.filters.iter().any(|filter| filter.keeps && filter.column.index == column.index)
        };
        let names = &options.columns;
        self.status = find_extra(header, &names.status, usual::STATUS)?.filter(is_unchosen);
        if names.status.is_none() {
            self.cancelled = find_extra(header, &None, usual::CANCELLED)?.filter(is_unchosen);
        }
        if self.value.is_some() {
            self.currency = find_extra(header, &names.currency, usual::CURRENCY)?;
        }
        Ok(())
    }

    fn find_places(
        &mut self,
        header: &Header,
        names: &ColumnNames,
        reading: &Reading<'_>,
    ) -> Result<()> {
        let origin = [&names.lat, &names.lon, &names.zone];
        if reading.is_one_site() {
            if let Some(name) = origin.into_iter().flatten().next() {
                refuse!("the column {name:?} gives trips a place, so the fleet needs places too");
            }
            let places = [usual::ORIGIN.lat, usual::ORIGIN.zone].join(" ");
            self.unused_place = find(header, &None, &places).unwrap_or_default();
            return Ok(());
        }
        let has_zones = reading.zones.is_some();
        self.origin = find_place(header, origin, &usual::ORIGIN, has_zones)?;
        if self.origin.is_none() {
            refuse!(
                "no column has a usual name for the place; give --lat-column and --lon-column, or \
                 --zone-column, or for one site a fleet with no places; {}",
                header.listing()
            );
        }
        if reading.destinations {
            let destination = [&names.to_lat, &names.to_lon, &names.to_zone];
            // Beside coordinates, a column such as `destination` may well be free text.
            let by_zone = matches!(self.origin, Some(PlaceColumns::Zone(_)));
            let zone = if by_zone { usual::DESTINATION.zone } else { "" };
            let usual = PlaceNames { zone, ..usual::DESTINATION };
            self.destination = find_place(header, destination, &usual, has_zones)?;
        }
        Ok(())
    }

    /// Finds both a duration and an end where it can, so that each checks the other.
    fn find_length(&mut self, header: &Header, options: &LogOptions) -> Result<()> {
        let names = &options.columns;
        self.end = self.start.end(header, names)?;
        let duration = find(header, &names.duration, usual::DURATION)?;
        self.duration = duration.filter(|_| names.end.is_none()).map(|column| {
            let unit = options.duration_unit.or(units::seconds_in(&column.name));
            let by_unit = unit.map(|seconds| seconds >= 3600.0);
            DurationColumn {
                unit,
                hours_first: usual::hours_first(&column.name).or(by_unit),
                column,
            }
        });
        if self.end.is_none() && self.duration.is_none() {
            refuse!(
                "no column has a usual name for the duration or the end; give --duration-column \
                 or --end-column, or --each-lasts SECONDS if all trips last alike; {}",
                header.listing()
            );
        }
        Ok(())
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
