//! Zones: the named places by which a log or a fleet may say where something is.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::place::{Place, Spot};
use super::points::PointColumns;
use super::table::Table;
use super::tables::{TableFile, TableOptions};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::outline::Centre;
use crate::files::table::{Column, Header};
use crate::limits::Limit;
use crate::monitor::Monitor;

const ROLES: [&str; 4] = ["id", "name", "lat", "lon"];
const NAME: &str = "name zone_name station_name stop_name zone community area_name neighborhood \
    namelsad ntaname";
const ZONES: Limit = Limit::new(2_000_000, "zones");
/// The usual names of the ids' column, in three groups. The best comes first in each.
const KEYS: &str = "location_id zone_id community_area area_number station_id";
const LABELS: &str = "area zone name";
const CODES: &str = "stop_id area_numbe station_number station_code zone_code area_code geoid \
    geoid10 geoid20 taz taz_id zip zip_code zcta postcode postal_code code station number";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Zone {
    pub(crate) id: String,
    /// A zone that only a table of travel times names has none.
    pub(crate) place: Option<Place>,
    /// What people call it, if that is not its id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
}

impl Zone {
    pub(crate) fn new(id: impl Into<String>, place: Option<Place>) -> Self {
        Self { id: id.into(), place, name: None }
    }
}

pub(super) fn id_column(header: &Header) -> Result<Column> {
    // In a list of places, `area` or `name` is what a log would say. Beside a map's shapes, they
    // are more often a surface and a caption.
    let [second, third] = if header.has_any(&["lat", "latitude", "centroid_lat"]) {
        [LABELS, CODES]
    } else {
        [CODES, "zone name"]
    };
    // In GTFS, `zone_id` is a fare zone, which many stops share.
    let first = if header.has_any(&["stop_lat"]) { "id stop_id" } else { "id" };
    let groups = [first, KEYS, second, third, "feature_id station_name"];
    header.required(&groups.iter().flat_map(|group| group.split(' ')).collect::<Vec<_>>())
}

pub(super) fn name_column(header: &Header, id: &Column) -> Option<Column> {
    let mut found = NAME.split(' ').filter_map(|name| header.optional(&[name]).ok()?);
    found.find(|column| column.index != id.index)
}

/// A name is only for show, so one that could not be an id is left out.
pub(super) fn read_name(table: &Table<'_>, column: &Option<Column>, id: &str) -> Option<String> {
    let column = column.as_ref().filter(|column| !table.is_missing(column))?;
    table.id(column).ok().filter(|name| name != id).map(Into::into)
}

/// Zones, numbered in the order in which they were added. Ids match whatever their letter case.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Zone>", into = "Vec<Zone>")]
pub(crate) struct Zones {
    list: Vec<Zone>,
    by_likeness: HashMap<String, u32>,
}

impl Zones {
    /// Reads `id,lat,lon`, with an optional `name`.
    pub(crate) fn read(path: &Path, options: &TableOptions, monitor: &dyn Monitor) -> Result<Self> {
        let file = TableFile {
            path,
            roles: &ROLES,
            named: &options.zones_columns,
            option: "--zones-columns",
            monitor,
        };
        let find = |header: &Header| {
            let id = id_column(header)?;
            Ok((name_column(header, &id), id, PointColumns::find(header)?))
        };
        file.read(find, |table, (name, id, point)| {
            let zones = Self::read_rows(table, &id, &name, &point)?;
            point.confirm(zones.list.iter().filter_map(|zone| zone.place), &file)?;
            Ok(zones)
        })
    }

    fn read_rows(
        table: &mut Table<'_>,
        column: &Column,
        name: &Option<Column>,
        point: &PointColumns,
    ) -> Result<Self> {
        let (mut zones, mut centres) = (Self::default(), Vec::<Centre>::new());
        while table.advance()? {
            // Published tables list zones such as "unknown" that lie nowhere.
            if point.all().iter().all(|column| table.is_missing(column)) {
                continue;
            }
            let (centre, id) = (point.read(table)?, table.id(column)?.into_owned());
            let number = zones.add(&id, None).map_err(|error| table.at_line(error))? as usize;
            match centres.get_mut(number) {
                None => centres.push(centre),
                Some(first) if *first == centre => {}
                // A zone of several islands may have a row for each.
                Some(first) if first.area > 0.0 && centre.area > 0.0 => *first = first.with(centre),
                Some(_) => {
                    let cause = format!("the zone {id:?} is repeated with another place");
                    return Err(table.at_cell(column, Error::input(cause)));
                }
            }
            let zone = &mut zones.list[number];
            zone.place = Some(centres[number].into());
            zone.name = zone.name.take().or_else(|| read_name(table, name, &id));
        }
        if zones.list.is_empty() {
            refuse!("there are no zones below the header");
        }
        Ok(zones)
    }

    /// The number of the zone `id`, which is added at `place` if it is new.
    pub(crate) fn add(&mut self, id: &str, place: Option<Place>) -> Result<u32> {
        if let Some(number) = self.find(id) {
            return Ok(number);
        }
        let number = self.list.len() as u32;
        ZONES.check(self.list.len() + 1)?;
        self.by_likeness.insert(id::likeness(id), number);
        self.list.push(Zone::new(id, place));
        Ok(number)
    }

    /// The zones for which `is_kept` holds, numbered anew.
    pub(crate) fn only(&self, is_kept: &[bool]) -> Self {
        let kept = self.list.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept);
        kept.map(|(zone, _)| zone.clone()).collect::<Vec<_>>().into()
    }

    pub(crate) fn find(&self, id: &str) -> Option<u32> {
        // Most ids are their own likeness, which is slow to work out for every row of a log.
        self.by_likeness.get(id).or_else(|| self.by_likeness.get(&id::likeness(id))).copied()
    }

    pub(crate) fn list(&self) -> &[Zone] {
        &self.list
    }

    /// The coordinates of each zone that has any, by its id.
    pub(crate) fn to_map(&self) -> BTreeMap<String, Place> {
        self.list.iter().filter_map(|zone| Some((id::likeness(&zone.id), zone.place?))).collect()
    }

    pub(crate) fn from_map(places: &BTreeMap<String, Place>) -> Self {
        let zones = places.iter().map(|(id, &place)| Zone::new(id, Some(place)));
        zones.collect::<Vec<_>>().into()
    }
}

impl From<Vec<Zone>> for Zones {
    fn from(list: Vec<Zone>) -> Self {
        let by_likeness = list.iter().map(|zone| id::likeness(&zone.id)).zip(0..).collect();
        Self { list, by_likeness }
    }
}

impl From<Zones> for Vec<Zone> {
    fn from(zones: Zones) -> Self {
        zones.list
    }
}

impl Spot {
    /// Its coordinates, if it has any.
    pub(crate) fn place(self, zones: Option<&Zones>) -> Option<Place> {
        match self {
            Self::Site => None,
            Self::Zone(number) => zones?.list.get(number as usize)?.place,
            Self::Point(place) => Some(place),
        }
    }
}
