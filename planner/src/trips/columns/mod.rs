//! Which columns of a trip log hold what.

mod names;
mod usual;

pub use self::names::ColumnNames;
use self::usual::PlaceNames;
use super::{LogOptions, Reading, units};
use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};

pub(super) enum PlaceColumns {
    Coordinates([Column; 2]),
    Zone(Column),
}

pub(super) struct TimeColumns {
    pub(super) time: Column,
    /// Supplies the date where the time's cell has none.
    pub(super) date: Option<Column>,
    pub(super) is_utc: bool,
}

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
    /// A column of places that a fleet at one site has no use for.
    pub(super) unused_place: Option<Column>,
}

fn find(header: &Header, given: &Option<String>, usual: &str) -> Result<Option<Column>> {
    match given {
        Some(name) if name.is_empty() => Ok(None),
        Some(name) => header.required(&[name]).map(Some),
        None => header.optional(&usual.split(' ').collect::<Vec<_>>()),
    }
}

/// As [`find`], for a column that a log can do without. Two of one usual name, as a join leaves
/// them, are then no reason to refuse it.
fn find_extra(header: &Header, given: &Option<String>, usual: &str) -> Result<Option<Column>> {
    find(header, given, usual).or_else(|error| if given.is_some() { Err(error) } else { Ok(None) })
}

/// As [`find`], where a usual name may also end in `local` or `utc`.
fn find_time(header: &Header, given: &Option<String>, usual: &str) -> Result<Option<Column>> {
    if usual.is_empty() {
        return find(header, given, usual);
    }
    let ending = |ending: &str| usual.replace(' ', &format!("{ending} ")) + ending;
    find(header, given, &[usual, &ending("_local"), &ending("_utc")].join(" "))
}

/// The start's columns. A column that holds the whole time is not its own date.
fn find_start(header: &Header, names: &ColumnNames) -> Result<TimeColumns> {
    // A request's time comes first only beside a time that is surely a later one.
    let has_later = find_time(header, &names.pickup, usual::PICKUP)?.is_some();
    let request = if has_later { usual::REQUEST } else { "" };
    let usual = [request, usual::TIME, usual::REQUEST, usual::PICKUP, usual::SCHEDULED].join(" ");
    let Some(time) = find_time(header, &names.time, usual.trim())? else {
        refuse!(
            "no column has a usual name for the time; give --time-column; {}",
            header.listing()
        );
    };
    let date = find(header, &names.date, usual::DATE)?.filter(|date| date.index != time.index);
    Ok(TimeColumns { is_utc: usual::says_utc(&time.name), time, date })
}

/// A time after `start`, which takes its date from there if it has none.
fn find_later(
    header: &Header,
    given: &Option<String>,
    usual: &str,
    start: &TimeColumns,
) -> Result<Option<TimeColumns>> {
    let time = find_time(header, given, usual)?.filter(|time| time.index != start.time.index);
    Ok(time.map(|time| TimeColumns { is_utc: is_utc_beside(&time, start), date: None, time }))
}

fn is_utc_beside(time: &Column, start: &TimeColumns) -> bool {
    usual::says_utc(&time.name) || (start.is_utc && !time.name.to_lowercase().contains("local"))
}

fn find_end(
    header: &Header,
    names: &ColumnNames,
    start: &TimeColumns,
) -> Result<Option<TimeColumns>> {
    let date = find(header, &names.end_date, usual::END_DATE)?;
    let time = find_time(header, &names.end, usual::END)?.or_else(|| date.clone());
    Ok(time.filter(|time| time.index != start.time.index).map(|time| TimeColumns {
        is_utc: is_utc_beside(&time, start),
        date: date.filter(|date| date.index != time.index),
        time,
    }))
}

/// `None` if the log has no sign of such a place.
fn find_place(
    header: &Header,
    [lat, lon, zone]: [&Option<String>; 3],
    usual: &PlaceNames,
    has_zones: bool,
) -> Result<Option<PlaceColumns>> {
    let is_named = zone.is_some();
    let zone = find(header, zone, usual.zone)?.filter(|_| lat.is_none() && lon.is_none());
    if has_zones && zone.is_some() {
        return Ok(zone.map(PlaceColumns::Zone));
    }
    let (role, found) = match (zone, find(header, lat, usual.lat)?, find(header, lon, usual.lon)?) {
        (None, None, None) => return Ok(None),
        (_, Some(lat), Some(lon)) if !is_named => {
            return Ok(Some(PlaceColumns::Coordinates([lat, lon])));
        }
        (_, Some(lat), None) if !is_named => ("lon", lat),
        (_, None, Some(lon)) if !is_named => ("lat", lon),
        (zone, ..) => refuse!(
            "the places are zones, in the column {:?}; give their coordinates with --zones",
            zone.map(|zone| zone.name).unwrap_or_default()
        ),
    };
    refuse!(
        "no column has a usual name for the {role} that goes with {:?}; give --{}{role}-column; {}",
        found.name,
        usual.option,
        header.listing()
    )
}

impl Columns {
    /// The start's columns alone.
    pub(super) fn of_time(header: &Header, names: &ColumnNames) -> Result<Self> {
        Ok(Self {
            start: find_start(header, names)?,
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
            unused_place: None,
        })
    }

    pub(super) fn find(
        header: &Header,
        options: &LogOptions,
        reading: &Reading<'_>,
    ) -> Result<Self> {
        let names = &options.columns;
        let mut columns = Self::of_time(header, names)?;
        columns.trip_id = find_extra(header, &names.trip_id, usual::TRIP_ID)?;
        columns.outcome = find_extra(header, &None, usual::OUTCOME)?;
        columns.pickup = find_later(header, &names.pickup, usual::PICKUP, &columns.start)?;
        let scheduled = if names.time.is_none() { usual::SCHEDULED } else { "" };
        columns.scheduled = find_later(header, &names.scheduled, scheduled, &columns.start)?;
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
        self.end = find_end(header, names, &self.start)?;
        let duration = find(header, &names.duration, usual::DURATION)?;
        self.duration = duration.filter(|_| names.end.is_none()).map(|column| DurationColumn {
            unit: options.duration_unit.or(units::seconds_in(&column.name)),
            hours_first: usual::hours_first(&column.name),
            column,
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

    /// Every column that may be read.
    pub(super) fn all(&self) -> Vec<&Column> {
        let mut all: Vec<&Column> = self.value.iter().chain(&self.trip_id).collect();
        all.extend(self.duration.as_ref().map(|duration| &duration.column));
        all.extend(self.distance.as_ref().map(|distance| &distance.column));
        all.extend([&self.needs, &self.priority, &self.outcome].into_iter().flatten());
        for times in self.times() {
            all.extend(times.date.iter().chain([&times.time]));
        }
        for place in self.origin.iter().chain(&self.destination) {
            match place {
                PlaceColumns::Coordinates(both) => all.extend(both),
                PlaceColumns::Zone(zone) => all.push(zone),
            }
        }
        all
    }
}
