//! Which columns of a trip log hold what.

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};

// Usual names, best first. Letter case, spaces and punctuation do not count.
const TIME: &[&str] = &[
    "tpep_pickup_datetime",
    "lpep_pickup_datetime",
    "pickup_datetime",
    "trip_pickup_datetime",
    "trip_start_timestamp",
    "pickup_timestamp",
    "pickup_time",
    "pickup_at",
    "pickup",
    "start_time",
    "start_datetime",
    "started_at",
    "request_time",
    "request_datetime",
    "requested_at",
    "timestamp",
    "datetime",
    "time",
    "created_at",
    "start",
    "start_date",
    "date",
];
const DATE: &[&str] = &["pickup_date", "start_date", "trip_date", "date", "day"];
const VALUE: &[&str] = &[
    "fare_amount",
    "fare",
    "base_passenger_fare",
    "fare_amt",
    "value",
    "price",
    "revenue",
    "amount",
    "total_amount",
    "trip_total",
    "total",
];
const LAT: &[&str] = &[
    "pickup_latitude",
    "pickup_centroid_latitude",
    "pickup_lat",
    "start_lat",
    "start_latitude",
    "start_station_latitude",
    "origin_lat",
    "latitude",
    "lat",
];
const LON: &[&str] = &[
    "pickup_longitude",
    "pickup_centroid_longitude",
    "pickup_lon",
    "pickup_lng",
    "start_lon",
    "start_lng",
    "start_longitude",
    "start_station_longitude",
    "origin_lon",
    "origin_lng",
    "longitude",
    "lon",
    "lng",
    "long",
];
const ZONE: &[&str] = &[
    "PULocationID",
    "pickup_location_id",
    "pickup_community_area",
    "pickup_zone",
    "start_zone",
    "start_station_id",
    "zone_id",
    "zone",
    "location_id",
    "area",
];
const END: &[&str] = &[
    "tpep_dropoff_datetime",
    "lpep_dropoff_datetime",
    "dropoff_datetime",
    "trip_dropoff_datetime",
    "trip_end_timestamp",
    "dropoff_timestamp",
    "dropoff_time",
    "dropoff_at",
    "dropoff",
    "end_time",
    "end_datetime",
    "ended_at",
    "stop_time",
    "end",
];
const DURATION: &[&str] = &[
    "trip_seconds",
    "duration_seconds",
    "duration_s",
    "duration_sec",
    "trip_time_in_secs",
    "trip_time",
    "trip_duration",
    "duration",
    "seconds",
    "trip_minutes",
    "duration_minutes",
    "duration_mins",
    "duration_min",
    "duration_ms",
];
/// The words by which a duration's column says its unit, and that unit in seconds.
const UNITS: [(&[&str], f64); 3] = [
    (&["min", "mins", "minute", "minutes", "minuten", "minutos"], 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["ms", "millis", "milliseconds"], 0.001),
];

/// The names of a trip log's columns. Any left as `None` is found by its usual names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ColumnNames {
    /// When the trip was asked for.
    pub time: Option<String>,
    /// Its date, if the time has none.
    pub date: Option<String>,
    /// What it paid.
    pub value: Option<String>,
    /// The latitude of its start.
    pub lat: Option<String>,
    /// The longitude of its start.
    pub lon: Option<String>,
    /// The zone of its start, in place of coordinates.
    pub zone: Option<String>,
    /// When it ended.
    pub end: Option<String>,
    /// How long it took, in place of its end: in seconds, unless the name ends in another unit.
    pub duration: Option<String>,
    /// The date on which it ended, if that time has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_date: Option<String>,
    /// The latitude of its destination.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_lat: Option<String>,
    /// The longitude of its destination.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_lon: Option<String>,
    /// The zone of its destination, in place of coordinates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_zone: Option<String>,
    /// The trip's own id, which shows duplicates and refunds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trip_id: Option<String>,
}

impl ColumnNames {
    /// Each name that is set, after the name of its field.
    pub fn roles(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [
            ("time", &self.time),
            ("date", &self.date),
            ("value", &self.value),
            ("lat", &self.lat),
            ("lon", &self.lon),
            ("zone", &self.zone),
            ("to_lat", &self.to_lat),
            ("to_lon", &self.to_lon),
            ("to_zone", &self.to_zone),
            ("end", &self.end),
            ("end_date", &self.end_date),
            ("duration", &self.duration),
            ("trip_id", &self.trip_id),
        ]
        .into_iter()
        .filter_map(|(role, name)| Some((role, name.as_deref()?)))
    }

    /// These names, with `other`'s wherever they say nothing of the same thing.
    pub(super) fn or(&self, other: &Self) -> Self {
        let either = |own: &Option<String>, other: &Option<String>| own.clone().or(other.clone());
        let of = |own: &[&Option<String>]| {
            if own.iter().any(|name| name.is_some()) { self } else { other }
        };
        let origin = of(&[&self.lat, &self.lon, &self.zone]);
        let destination = of(&[&self.to_lat, &self.to_lon, &self.to_zone]);
        let length = of(&[&self.end, &self.duration]);
        Self {
            time: either(&self.time, &other.time),
            date: either(&self.date, &other.date),
            value: either(&self.value, &other.value),
            lat: origin.lat.clone(),
            lon: origin.lon.clone(),
            zone: origin.zone.clone(),
            end: length.end.clone(),
            duration: length.duration.clone(),
            end_date: either(&self.end_date, &other.end_date),
            to_lat: destination.to_lat.clone(),
            to_lon: destination.to_lon.clone(),
            to_zone: destination.to_zone.clone(),
            trip_id: either(&self.trip_id, &other.trip_id),
        }
    }
}

pub(super) enum PlaceColumns {
    Coordinates([Column; 2]),
    Zone(Column),
    Site,
}

pub(super) enum LengthColumn {
    End(Column),
    /// With the seconds in its unit.
    Duration(Column, f64),
}

pub(super) struct Columns {
    pub(super) time: Column,
    /// Supplies the date where the time's cell has none.
    pub(super) date: Option<Column>,
    pub(super) value: Option<Column>,
    pub(super) to_zone: Option<Column>,
    pub(super) place: PlaceColumns,
    /// Read only when vehicles return.
    pub(super) length: Option<LengthColumn>,
}

fn find(header: &Header, given: &Option<String>, usual: &[&str]) -> Result<Option<Column>> {
    match given {
        Some(name) => header.required(&[name]).map(Some),
        None => header.optional(usual),
    }
}

/// The seconds in the unit that ends a name such as `Duration (min)` or `tripMinutes`.
fn seconds_in_unit(name: &str) -> f64 {
    let words = name.trim_end_matches(|c: char| !c.is_alphabetic());
    let word = words.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let hump = &word[word
        .rfind(char::is_uppercase)
        .filter(|_| word.ends_with(char::is_lowercase))
        .unwrap_or(0)..];
    let word = hump.to_lowercase();
    let word = word.trim_start_matches("trip").trim_start_matches("duration");
    let unit = UNITS.iter().find(|(names, _)| names.contains(&word));
    unit.map_or(1.0, |&(_, seconds)| seconds)
}

impl Columns {
    pub(super) fn find(
        header: &Header,
        names: &ColumnNames,
        options: &super::LogOptions,
        reading: &super::Reading<'_>,
    ) -> Result<Self> {
        let (has_zones, returns) =
            (reading.zones.is_some(), reading.durations && options.each_lasts.is_none());
        let needed = |given, usual, role: &str| match find(header, given, usual)? {
            Some(column) => Ok(column),
            None => refuse!(
                "no column has a usual name for the {role}; give --{role}-column; {}",
                header.listing()
            ),
        };
        let (time, value) = (
            needed(&names.time, TIME, "time")?,
            options
                .each_worth
                .is_none()
                .then(|| needed(&names.value, VALUE, "value"))
                .transpose()?,
        );
        let asks_coordinates = names.lat.is_some() || names.lon.is_some();
        let has_coordinates = header.optional(LAT)?.is_some();
        let place = match find(header, &names.zone, ZONE)?.filter(|_| !asks_coordinates) {
            _ if reading.is_one_site() => PlaceColumns::Site,
            Some(zone) if has_zones => PlaceColumns::Zone(zone),
            Some(zone) if names.zone.is_some() || !has_coordinates => {
                refuse!(
                    "the places are zones, in the column {:?}; give their coordinates with --zones",
                    zone.name
                )
            }
            None if has_zones && !asks_coordinates && !has_coordinates => {
                PlaceColumns::Zone(needed(&None, ZONE, "zone")?)
            }
            _ => PlaceColumns::Coordinates([
                needed(&names.lat, LAT, "lat")?,
                needed(&names.lon, LON, "lon")?,
            ]),
        };
        // A duration is preferred, since published logs often round their times.
        let length = match find(header, &names.duration, DURATION)?.filter(|_| names.end.is_none())
        {
            _ if !returns => None,
            Some(duration) => {
                let unit = seconds_in_unit(&duration.name);
                Some(LengthColumn::Duration(duration, unit))
            }
            None => match find(header, &names.end, END)? {
                Some(end) => Some(LengthColumn::End(end)),
                None => refuse!(
                    "no column has a usual name for the duration or the end; \
                     give --duration-column or --end-column; {}",
                    header.listing()
                ),
            },
        };
        let to_zone = find(header, &names.to_zone, &["DOLocationID", "dropoff_zone"])?
            .filter(|_| reading.destinations && has_zones);
        Ok(Self { to_zone, time, date: find(header, &names.date, DATE)?, value, place, length })
    }

    pub(super) fn names(&self) -> ColumnNames {
        let name = |column: &Column| Some(column.name.clone());
        let mut names = ColumnNames {
            time: name(&self.time),
            value: self.value.as_ref().and_then(name),
            ..ColumnNames::default()
        };
        match &self.place {
            PlaceColumns::Coordinates([lat, lon]) => {
                (names.lat, names.lon) = (name(lat), name(lon))
            }
            PlaceColumns::Site => {}
            PlaceColumns::Zone(zone) => names.zone = name(zone),
        }
        match &self.length {
            Some(LengthColumn::End(end)) => names.end = name(end),
            Some(LengthColumn::Duration(duration, _)) => names.duration = name(duration),
            None => {}
        }
        names
    }
}
