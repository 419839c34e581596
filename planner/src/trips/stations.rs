//! The stations at which idle vehicles wait: `zone` or `id,lat,lon`, with optional `capacity` and
//! `name`.

use std::path::Path;

use foldhash::HashMap;

use super::place::Spot;
use super::points::PointColumns;
use super::stand::{self, StandColumns};
use super::table::Table;
use super::tables::{TableFile, TableOptions};
use super::zones::{self, Zones};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::table::{Column, Header};
use crate::limits::Limit;
use crate::monitor::Monitor;

const STATIONS: Limit = Limit::new(200_000, "stations");
const ROLES: [&str; 6] = ["id", "name", "zone", "lat", "lon", "capacity"];
const CAPACITY: [&str; 4] = ["capacity", "max_vehicles", "bays", "spaces"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Station {
    /// Its own id, or else its zone's.
    pub(crate) id: String,
    /// What people call it, if that is not its id.
    pub(crate) name: Option<String>,
    /// A zone or a point.
    pub(crate) spot: Spot,
    /// The most vehicles that may wait there, from 1.
    pub(crate) capacity: Option<u32>,
}

struct Columns {
    id: Column,
    name: Option<Column>,
    stand: StandColumns,
    capacity: Option<Column>,
}

impl Columns {
    /// Coordinates come first, since a station is exactly where it is.
    fn find(header: &Header, has_zones: bool) -> Result<Self> {
        let (id, stand) = if PointColumns::are_in(header) {
            (zones::id_column(header)?, StandColumns::Point(PointColumns::find(header)?))
        } else {
            let Some(zone) = header.optional(&[&stand::ZONE[..], &["id"]].concat())? else {
                refuse!(
                    "each station needs a place, in a column \"zone\" or in \"lat\" and \"lon\"; {}",
                    header.listing()
                );
            };
            if !has_zones {
                refuse!(
                    "the stations are zones, in the column {:?}; give the zones with --zones or \
                     --travel",
                    zone.name
                );
            }
            let id = header.optional(&["id", "station_id", "station"])?;
            (id.unwrap_or_else(|| zone.clone()), StandColumns::Zone(zone))
        };
        let name = zones::name_column(header, &id);
        Ok(Self { id, name, stand, capacity: header.optional(&CAPACITY)? })
    }
}

/// In the file's order. A station with a capacity of 0 is closed, and is left out.
pub(crate) fn read(
    path: &Path,
    zones: Option<&Zones>,
    options: &TableOptions,
    monitor: &dyn Monitor,
) -> Result<Vec<Station>> {
    let file = TableFile {
        path,
        roles: &ROLES,
        named: &options.stations_columns,
        option: "--stations-columns",
        monitor,
    };
    let find = |header: &_| Columns::find(header, zones.is_some());
    let mut stations = file.read(find, |table, columns| {
        let stations = read_rows(table, &columns, zones)?;
        columns.stand.confirm(stations.iter().map(|station| station.spot), &file)?;
        Ok(stations)
    })?;
    let closed: Vec<_> = stations.extract_if(.., |it| it.capacity == Some(0)).collect();
    if stations.is_empty() {
        let cause = "there are no stations below the header with room for a vehicle";
        return Err(Error::input(cause).in_file(path.display()));
    } else if let Some(Station { id, .. }) = closed.first() {
        let count = closed.len();
        file.warn(&format!("stations with a capacity of 0 are left out: {count}, such as {id:?}"));
    }
    Ok(stations)
}

fn read_rows(
    table: &mut Table<'_>,
    columns: &Columns,
    zones: Option<&Zones>,
) -> Result<Vec<Station>> {
    let mut stations = Vec::new();
    let mut lines: HashMap<String, u64> = HashMap::default();
    while table.advance()? {
        let id = table.id(&columns.id)?.into_owned();
        if let Some(line) = lines.insert(id::likeness(&id), table.line()) {
            let cause = format!("{id:?} repeats the station on line {line}");
            return Err(table.at_cell(&columns.id, Error::input(cause)));
        }
        STATIONS.check(lines.len()).map_err(|error| table.at_line(error))?;
        let spot = columns.stand.read(table, zones)?;
        let capacity = table.optional(&columns.capacity, |numbers, text| match text {
            "0" => Ok(0),
            _ => numbers.count(text),
        })?;
        let name = zones::read_name(table, &columns.name, &id);
        stations.push(Station { id, name, spot, capacity });
    }
    Ok(stations)
}
