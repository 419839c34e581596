//! Choosing a log's columns from its header, by what the user says and what the reader needs.

use super::find::{find, find_extra};
use super::places::find_place;
use super::usual::{self, PlaceNames};
use super::{ColumnNames, Columns, DistanceColumn, DurationColumn, Filter, PlaceColumns};
use crate::error::{Result, refuse};
use crate::files::id;
use crate::files::table::{Column, Header};
use crate::trips::{LogOptions, Reading, units};

impl Columns {
    pub(in crate::trips) fn find(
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
        let by_its_ending =
            || header.columns().find(|it| names.status.is_none() && usual::says_status(&it.name));
        let status = find_extra(header, &names.status, usual::STATUS)?.or_else(by_its_ending);
        self.status = status.filter(is_unchosen);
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
}
