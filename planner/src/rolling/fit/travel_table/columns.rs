//! Which columns of a travel table hold what, and in which units.

use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};
use crate::trips::{TableOptions, units};

pub(super) const ROLES: [&str; 4] = ["from", "to", "time", "distance"];
const FROM: &str = "from from_zone from_id origin origin_id origin_zone source source_id src \
    from_stop_id start_zone start_station_id PULocationID o";
const TO: &str = "to to_zone to_id destination destination_id destination_zone target target_id \
    dest dest_id dst dstid to_stop_id end_zone end_station_id DOLocationID d";
/// Names that say their unit, and then names that do not.
const TIME: &str = "seconds travel_seconds duration_seconds duration_s duration_sec time_s \
    time_sec time_seconds travel_time_s travel_time_sec travel_time_seconds minutes travel_minutes \
    duration_minutes duration_min time_min time_minutes travel_time_min travel_time_minutes \
    total_minutes time duration travel_time travel_time_p50 travel_time_p050 mean_travel_time \
    total_travel_time drive_time";
const DISTANCE: &str = "km distance_km kilometres kilometers total_kilometers miles distance_miles \
    distance_mi total_miles metres meters distance_m distance_metres distance_meters distance \
    total_distance length";

/// A column of times or distances.
pub(super) struct Measure {
    pub(super) column: Column,
    /// The seconds or km in its unit, if anything says.
    pub(super) unit: Option<f64>,
}

/// One end of a drive.
pub(super) struct End {
    pub(super) zone: Column,
    /// Its latitude and longitude, as a router gives them.
    pub(super) point: Option<[Column; 2]>,
}

/// Those of a table with a row for each drive.
pub(super) struct Columns {
    pub(super) ends: [End; 2],
    pub(super) time: Measure,
    pub(super) distance: Option<Measure>,
}

impl Columns {
    pub(super) fn find(header: &Header, needs_km: bool, options: &TableOptions) -> Result<Self> {
        // A column that the user named answers to its role, whatever other columns are called.
        let names = |role: &'static str, usual: &'static str| -> Vec<&str> {
            let is_named = options.travel_columns.contains_key(role);
            if is_named { vec![role] } else { usual.split(' ').collect() }
        };
        let end = |role, usual| {
            let degrees = |what| header.optional(&[&format!("{role}_{what}")]);
            let point = degrees("lat")?.zip(degrees("lon")?).map(Into::into);
            header.required(&names(role, usual)).map(|zone| End { zone, point })
        };
        let ends = [end("from", FROM)?, end("to", TO)?];
        let column = header.required(&names("time", TIME))?;
        // The router r5 writes minutes, and does not say so.
        let is_r5 = ends[0].zone.name == "from_id" && column.name.starts_with("travel_time");
        let unit = options.travel_time_unit.or(units::seconds_in(&column.name));
        let time = Measure { unit: unit.or(is_r5.then_some(60.0)), column };
        let distance = header.optional(&names("distance", DISTANCE))?.map(|column| Measure {
            unit: options.travel_distance_unit.or(units::km_in(&column.name)),
            column,
        });
        if needs_km && distance.is_none() {
            refuse!("--cost-per-km needs a column \"km\"; {}", header.listing());
        }
        Ok(Self { ends, time, distance })
    }
}
