//! Which columns of a fleet hold what.

use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};
use crate::trips::stand::StandColumns;

pub(super) const ROLES: [&str; 9] =
    ["id", "zone", "lat", "lon", "capacity", "shift_start", "shift_end", "days", "has"];
const ID: [&str; 13] = [
    "id",
    "vehicle_id",
    "vehicle",
    "resource",
    "cab",
    "name",
    "vehicle_number",
    "unit_id",
    "unit",
    "call_sign",
    "taxi_id",
    "license_plate",
    "plate",
];
const CAPACITY: [&str; 2] = ["capacity", "max_jobs"];
/// Names for the same column that nobody takes for seats.
const COUNT: [&str; 2] = ["vehicles", "copies"];
const START: [&str; 4] = ["shift_start", "start", "start_time", "shift_from"];
const END: [&str; 4] = ["shift_end", "end", "end_time", "shift_to"];
const DAYS: [&str; 5] = ["days", "weekdays", "shift_days", "day", "weekday"];
/// Columns that describe one vehicle, and not a group.
const OF_ONE_VEHICLE: [&str; 10] = [
    "seats",
    "seating",
    "passengers",
    "max_passengers",
    "plate",
    "license_plate",
    "registration",
    "vin",
    "driver",
    "driver_id",
];

pub(super) struct Columns {
    pub(super) id: Column,
    pub(super) stand: StandColumns,
    pub(super) capacity: Option<Column>,
    pub(super) shift: [Option<Column>; 2],
    pub(super) days: Option<Column>,
    pub(super) has: Option<Column>,
    /// The capacity's name could mean seats.
    pub(super) is_capacity_vague: bool,
    /// Some column shows that each row is one vehicle.
    pub(super) describes_single_vehicles: bool,
    pub(super) ignored: Vec<String>,
}

impl Columns {
    pub(super) fn find(header: &Header, has_zones: bool) -> Result<Self> {
        let (id, stand) = (header.required(&ID)?, StandColumns::find(header, has_zones)?);
        let capacity = header.optional(&[COUNT, CAPACITY].concat())?;
        let shift = [header.optional(&START)?, header.optional(&END)?];
        if let (Some(column), [None, None]) = (header.optional(&["shift"])?, &shift) {
            refuse!(
                "a shift needs the two columns \"shift_start\" and \"shift_end\", not {:?}",
                column.name
            );
        }
        let (days, has) = (header.optional(&DAYS)?, header.optional(&["has"])?);
        // Only a column that is still wanted can be what a slip was meant for.
        let mut known =
            vec![&*id.name, "feature_type", "geometry_type", "geometry_lat", "geometry_lon"];
        known.extend(days.iter().chain(&has).map(|column| &*column.name));
        match &stand {
            StandColumns::Site => known.extend(["latitude", "longitude"]),
            StandColumns::Zone(zone) => known.push(&zone.name),
            StandColumns::Point(point) => known.extend(point.all().iter().map(|it| &*it.name)),
        }
        for (found, names) in [(&capacity, &CAPACITY[..]), (&shift[0], &START), (&shift[1], &END)] {
            match found {
                Some(column) => known.push(&column.name),
                None => known.extend(names),
            }
        }
        let ignored = header.others(&known)?;
        let is_capacity_vague =
            capacity.as_ref().is_some_and(|column| column.name.to_lowercase().contains("capacity"));
        let describes_single_vehicles = header.has_any(&OF_ONE_VEHICLE);
        Ok(Self {
            id,
            stand,
            capacity,
            shift,
            days,
            has,
            is_capacity_vague,
            describes_single_vehicles,
            ignored,
        })
    }
}
