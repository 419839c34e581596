//! The columns that a user names, and that a reading reports.

use serde::{Deserialize, Serialize};

/// The names of a trip log's columns. Any left as `None` is found by its usual names, and
/// an empty name says that the log has no such column.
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
    /// When the job began, if that is later than the request.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pickup: Option<String>,
    /// The time that a trip was booked for, if it was booked ahead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheduled: Option<String>,
    /// How far it went.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance: Option<String>,
    /// What it needs of a vehicle, in words such as `wheelchair|van`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needs: Option<String>,
    /// Its priority.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub priority: Option<String>,
    /// Whether it was completed or cancelled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<String>,
    /// The currency of its value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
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
            ("pickup", &self.pickup),
            ("scheduled", &self.scheduled),
            ("distance", &self.distance),
            ("needs", &self.needs),
            ("priority", &self.priority),
            ("status", &self.status),
            ("currency", &self.currency),
        ]
        .into_iter()
        .filter_map(|(role, name)| Some((role, name.as_deref()?)))
    }

    /// These names, with `other`'s wherever they say nothing of the same thing.
    pub(in crate::trips) fn or(&self, other: &Self) -> Self {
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
            pickup: either(&self.pickup, &other.pickup),
            scheduled: either(&self.scheduled, &other.scheduled),
            distance: either(&self.distance, &other.distance),
            needs: either(&self.needs, &other.needs),
            priority: either(&self.priority, &other.priority),
            status: either(&self.status, &other.status),
            currency: either(&self.currency, &other.currency),
        }
    }
}
