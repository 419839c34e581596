//! All the places: the areas, and one for each station and stand that has coordinates of its own.

use std::path::Path;

use matchplan_runtime::rolling::PlaceId;

use super::groups::{Flat, id_of};
use super::k_means::squared;
use super::{FitOptions, borrowed_routes};
use crate::error::{Result, refuse};
use crate::files::id;
use crate::monitor::Monitor;
use crate::rolling::forecast::{Geography, PLACES};
use crate::rolling::setting::{Place, Station};
use crate::rolling::travel::Travel;
use crate::trips::place::{Place as Point, Spot};
use crate::trips::{fleet, stations};

/// Points this near are one spot, whose coordinates were rounded differently.
const SAME_SPOT_KM: f64 = 0.025;
/// A plan grows with the square of its places. Stands beyond this many are not depots, but wherever
/// the vehicles happened to be.
const MOST_OWN_STANDS: usize = 128;
/// Those count as the nearest place within this share of the radius.
const SHARED_RADIUS: f64 = 0.66;
/// A station or a stand this far beyond the areas is a mistake.
const FAR_KM: f64 = 100.0;

/// Where vehicles wait, as the files give it.
pub(super) struct Bases<'a> {
    pub(super) geography: Geography,
    pub(super) stations: &'a [stations::Station],
    pub(super) fleet: &'a [fleet::Vehicle],
    pub(super) fleet_path: &'a Path,
    pub(super) options: &'a FitOptions,
    pub(super) monitor: &'a dyn Monitor,
}

pub(super) struct Places {
    /// The areas, and then the places of stations and stands.
    pub(super) list: Vec<Place>,
    pub(super) areas: usize,
    pub(super) radius_km: f64,
    /// The travel between all of them, if a table gives it.
    pub(super) table: Option<Travel>,
    pub(super) stations: Vec<Station>,
    /// One for each row of the fleet.
    pub(super) stands: Vec<PlaceId>,
}

impl Places {
    pub(super) fn new(
        areas: Vec<Place>,
        radius_km: f64,
        table: Option<Travel>,
        bases: &Bases<'_>,
    ) -> Result<Self> {
        let (stations, stands) = (Vec::new(), Vec::new());
        let mut places =
            Self { areas: areas.len(), list: areas, radius_km, table, stations, stands };
        if let Some(path) = &bases.options.stations {
            let added = bases.stations.iter().try_for_each(|it| places.add_station(it, bases));
            added.map_err(|error| error.in_file(path.display()))?;
        }
        places.add_stands(bases).map_err(|error| error.in_file(bases.fleet_path.display()))?;
        places.table =
            places.table.map(|table| borrowed_routes::extend(table, &places.list, places.areas));
        Ok(places)
    }

    fn add_station(&mut self, station: &stations::Station, bases: &Bases<'_>) -> Result<()> {
        let place = match station.spot {
            Spot::Point(point) => self.place_of_station(station, point, bases)?,
            spot => listed(spot),
        };
        let name = &mut self.list[usize::from(place.0)].name;
        *name = name.take().or_else(|| station.name.clone());
        let capacity = station.capacity.map(|count| u16::try_from(count).unwrap_or(u16::MAX));
        match self.stations.iter_mut().find(|other| other.place == place) {
            Some(other) => {
                other.capacity = other.capacity.zip(capacity).map(|(a, b)| a.saturating_add(b));
            }
            None => self.stations.push(Station { place, capacity }),
        }
        Ok(())
    }

    /// A station that has a zone's id is that zone, unless they are known to lie apart.
    fn place_of_station(
        &mut self,
        station: &stations::Station,
        point: Point,
        bases: &Bases<'_>,
    ) -> Result<PlaceId> {
        let (mut id, likeness) = (station.id.clone(), id::likeness(&station.id));
        if let Some(zone) = self.list.iter().position(|it| id::likeness(&it.id) == likeness) {
            if self.list[zone].centre.is_none_or(|centre| centre.km_to(point) <= SAME_SPOT_KM) {
                return Ok(PlaceId(zone as u16));
            }
            id = format!("station-{id}");
            bases.monitor.warning(&format!(
                "the station {:?} has the id of a zone that lies elsewhere, so it is called {id:?}",
                station.id
            ));
        }
        self.check_near(point, &format!("the station {:?}", station.id))?;
        self.push(id, point)
    }

    fn add_stands(&mut self, bases: &Bases<'_>) -> Result<()> {
        let before = self.list.len();
        if self.try_stands(bases, SAME_SPOT_KM, MOST_OWN_STANDS)? {
            return Ok(());
        }
        self.list.truncate(before);
        self.try_stands(bases, SHARED_RADIUS * self.radius_km, usize::MAX)?;
        let moved = bases.fleet.iter().zip(&self.stands).filter_map(|(row, stand)| {
            Some(row.stand.place(None)?.km_to(self.list[usize::from(stand.0)].centre?))
        });
        bases.monitor.warning(&format!(
            "the fleet has more than {MOST_OWN_STANDS} different stands, so each counts as the \
             nearest place, up to {:.1} km away",
            moved.fold(0.0, f64::max)
        ));
        Ok(())
    }

    /// Gives a place to each stand that has none `within_km`. False if that takes more than `most`.
    fn try_stands(&mut self, bases: &Bases<'_>, within_km: f64, most: usize) -> Result<bool> {
        let before = self.list.len();
        self.stands.clear();
        for row in bases.fleet {
            let Spot::Point(point) = row.stand else {
                self.stands.push(listed(row.stand));
                continue;
            };
            let stand = match nearest(&self.list, point) {
                Some((place, km)) if km <= within_km => PlaceId(place as u16),
                _ if self.list.len() - before == most => return Ok(false),
                _ => {
                    // Among groups, the reader of the log has already judged the fleet's position.
                    if bases.geography == Geography::Zones {
                        self.check_near(point, &format!("the stand of {:?}", row.id))?;
                    }
                    self.push(id_of(point), point)?
                }
            };
            self.stands.push(stand);
        }
        Ok(true)
    }

    /// With a table, a place borrows the routes of a zone, so it must lie in one.
    fn check_near(&self, point: Point, what: &str) -> Result<()> {
        let most_km = self.radius_km + if self.table.is_some() { 0.0 } else { FAR_KM };
        match nearest(&self.list[..self.areas], point) {
            None => refuse!(
                "it gives coordinates, and the zones have none; give theirs with --zones, or name \
                 the zones here"
            ),
            Some((_, km)) if km > most_km => refuse!(
                "{what} is far from all the places, {km:.0} km from the nearest; check that lat \
                 and lon are not swapped, or add a zone there"
            ),
            Some(_) => Ok(()),
        }
    }

    fn push(&mut self, id: String, point: Point) -> Result<PlaceId> {
        PLACES.check(self.list.len() + 1)?;
        self.list.push(Place { id, name: None, centre: Some(point) });
        Ok(PlaceId(self.list.len() as u16 - 1))
    }
}

/// The place of a zone, or of the site.
fn listed(spot: Spot) -> PlaceId {
    match spot {
        Spot::Zone(number) => PlaceId(number as u16),
        _ => PlaceId(0),
    }
}

/// The number of the place whose centre is nearest to `point`, and its km. Of equals it is the
/// last, which is a station if one is there.
pub(super) fn nearest(places: &[Place], point: Point) -> Option<(usize, f64)> {
    let map = Flat::around(point);
    let squares = places.iter().enumerate().rev();
    let squares = squares.filter_map(|(at, it)| Some((at, squared(map.km(it.centre?), [0.0; 2]))));
    squares.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, square)| (at, square.sqrt()))
}
