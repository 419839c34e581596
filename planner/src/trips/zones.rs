//! Zones: the named places by which a log or a fleet may say where something is.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::place::{Place, Spot};
use crate::error::{Error, Result, refuse};
use crate::files::table::Table;
use crate::files::{id, read_file, text};
use crate::limits::Limit;

const ZONES: Limit = Limit::new(200_000, "zones");
const ID: [&str; 9] = [
    "id",
    "location_id",
    "zone_id",
    "community_area",
    "area_number",
    "station_id",
    "area",
    "zone",
    "name",
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Zone {
    pub(crate) id: String,
    /// A zone that only a table of travel times names has none.
    pub(crate) place: Option<Place>,
}

/// Zones, numbered in the order in which they were added. Ids match whatever their letter case.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Zone>", into = "Vec<Zone>")]
pub(crate) struct Zones {
    list: Vec<Zone>,
    by_likeness: HashMap<String, u32>,
    guessed_id: Option<String>,
}

impl Zones {
    /// Reads `id,lat,lon`.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let bytes = read_file(path)?;
        let zones = Self::parse(&bytes).map_err(|error| error.in_file(path.display()))?;
        let guessed_id = text::doubt(&bytes).map(|doubt| format!("{}: {doubt}", path.display()));
        Ok(Self { guessed_id, ..zones })
    }

    /// A warning, if a guess at the file's encoding may have garbled an id.
    pub(super) fn guessed_id(&self) -> Option<&str> {
        self.guessed_id.as_deref()
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let (mut table, (column, coordinates)) =
            Table::open(bytes, |header| Ok((header.required(&ID)?, Place::columns(header)?)))?;
        let mut zones = Self::default();
        while table.advance()? {
            // Published tables list zones such as "unknown" that lie nowhere.
            if coordinates.iter().all(|column| table.is_missing(column)) {
                continue;
            }
            let place = Some(Place::read(&mut table, &coordinates)?);
            let id = table.id(&column)?;
            let number = zones.add(&id, place).map_err(|error| table.at_line(error))?;
            if zones.list[number as usize].place != place {
                let cause = format!("the zone {id:?} is repeated with another place");
                return Err(table.at_cell(&column, Error::input(cause)));
            }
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
        self.list.push(Zone { id: id.to_owned(), place });
        Ok(number)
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
        let zones = places.iter().map(|(id, &place)| Zone { id: id.clone(), place: Some(place) });
        zones.collect::<Vec<_>>().into()
    }
}

impl From<Vec<Zone>> for Zones {
    fn from(list: Vec<Zone>) -> Self {
        let by_likeness = list.iter().map(|zone| id::likeness(&zone.id)).zip(0..).collect();
        Self { list, by_likeness, guessed_id: None }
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
