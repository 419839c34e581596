//! Settling the areas, and putting trips at places.
//!
//! Zones and a site are known before the log is read, so any fault in them is found at once.
//! Groups are known only after it, and trips wait for them with their coordinates.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

use super::drives::USUAL_SPEED_KMH;
use super::groups::{self, Census};
use super::places::{Bases, Places};
use crate::error::Result;
use crate::rolling::forecast::{Geography, Locator, Trip};
use crate::rolling::setting::{Place, Rules};
use crate::rolling::travel::Travel;
use crate::trips::place::{Place as Point, Spot};
use crate::trips::zones::{Zone, Zones};
use crate::trips::{self, Day};

/// The id of the one place of a fleet that has none.
const SITE: &str = "site";

/// The places, if they are known yet, and each day's trips so far.
pub(super) enum Area {
    Placed { places: Box<Places>, locator: Locator, trips: BTreeMap<Day, Vec<Trip>> },
    Waiting { census: Census, trips: BTreeMap<Day, Vec<Unplaced>> },
}

/// A trip with its origin and destination in millionths of a degree, which is all that a device
/// knows of them, and half the room of floats.
pub(super) struct Unplaced(Trip, [[i32; 2]; 2]);

impl Area {
    pub(super) fn new(
        zones: Option<&Zones>,
        table: Option<Travel>,
        bases: &Bases<'_>,
        rules: &Rules,
    ) -> Result<Self> {
        let place = |zone: &Zone| Place {
            id: zone.id.clone(),
            name: zone.name.clone(),
            centre: zone.place,
        };
        let areas = match zones {
            Some(zones) => zones.list().iter().map(place).collect(),
            None if bases.geography == Geography::Site => vec![place(&Zone::new(SITE, None))],
            None => return Ok(Self::Waiting { census: Census::default(), trips: BTreeMap::new() }),
        };
        let radius_km = groups::radius_between(&areas);
        let places = Box::new(Places::new(areas, radius_km, table, bases)?);
        let locator = Locator::new(&places.list, radius_km, rules);
        Ok(Self::Placed { places, locator, trips: BTreeMap::new() })
    }

    /// `value` is the one that the trip counts with.
    pub(super) fn add(&mut self, logged: &trips::Trip, value: f64) -> Result<()> {
        match self {
            Self::Placed { locator, trips, .. } => {
                let ends = locator.ends(logged.origin, logged.destination)?;
                let trip = ends.map(|ends| Trip::of(logged, ends, value));
                trips.entry(logged.day).or_default().extend(trip);
            }
            Self::Waiting { census, trips } => {
                let ends = [logged.origin, logged.destination.unwrap_or(logged.origin)];
                if let [Spot::Point(from), Spot::Point(to)] = ends {
                    let ends = [from, to].map(|point| census.add(point));
                    let trip = Trip::of(logged, [PlaceId::default(); 2], value);
                    trips.entry(logged.day).or_default().push(Unplaced(trip, ends));
                }
            }
        }
        Ok(())
    }

    /// The places, how to find them, and each day's trips among them.
    pub(super) fn finish(
        self,
        bases: &Bases<'_>,
        rules: &Rules,
    ) -> Result<(Places, Locator, BTreeMap<Day, Vec<Trip>>)> {
        let (census, trips) = match self {
            Self::Placed { places, locator, trips } => return Ok((*places, locator, trips)),
            Self::Waiting { census, trips } => (census, trips),
        };
        let Bases { options, monitor, .. } = *bases;
        monitor.progress("grouping trips", 0.0, "");
        let speed = options.speed_kmh.unwrap_or(USUAL_SPEED_KMH);
        let reach_km = speed * f64::from(rules.target_wait) / 3600.0;
        let (groups, radius_km) = census.into_places(options.places, reach_km, monitor);
        let places = Places::new(groups, radius_km, None, bases)?;
        let locator = Locator::new(&places.list, radius_km, rules);

        let spot =
            |[lat, lon]: [i32; 2]| Spot::Point(Point(f64::from(lat) / 1e6, f64::from(lon) / 1e6));
        let placed = |Unplaced(trip, [from, to])| {
            let [from, to] = locator.ends(spot(from), Some(spot(to))).ok()??;
            Some(Trip { from, to, ..trip })
        };
        let trips = trips.into_par_iter();
        let trips = trips.map(|(day, trips)| (day, trips.into_iter().filter_map(placed).collect()));
        let trips = trips.collect();
        Ok((places, locator, trips))
    }
}
