//! Settling the places, and putting stands and trips at them.
//!
//! Zones and a site are known before the log is read, so any fault in them is found at once.
//! Groups are known only after it, and trips wait for them with their coordinates.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

use super::groups::{self, Census};
use super::{FitOptions, travel_table, vehicles};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::rolling::forecast::{
    Geography, Locator, PLACES, Trip, check_ids, check_setting, great_circles,
};
use crate::rolling::setting::{Place, Setting};
use crate::rolling::travel::Travel;
use crate::trips::place::{Place as Point, Spot};
use crate::trips::zones::Zones;
use crate::trips::{self, Day, fleet};

/// In a city, as the crow flies.
const USUAL_SPEED_KMH: f64 = 20.0;
/// The id of the one place of a fleet that has none.
const SITE: &str = "site";

/// The zones of both files, and the travel between them if a table gives it.
pub(super) type Listed = (Zones, Option<Travel>);

pub(super) fn read_zones(options: &FitOptions, monitor: &dyn Monitor) -> Result<Option<Listed>> {
    let mut zones = Zones::default();
    if let Some(path) = &options.zones {
        zones = Zones::read(path, &options.tables, monitor)?;
        let checked = PLACES.check(zones.list().len()).and_then(|()| check_zone_ids(&zones));
        checked.map_err(|error| error.in_file(path.display()))?;
    }
    let Some(path) = &options.travel else {
        return Ok(options.zones.is_some().then_some((zones, None)));
    };
    let travel =
        travel_table::read(path, &mut zones, options.cost_per_km > 0.0, &options.tables, monitor)
            .and_then(|travel| check_zone_ids(&zones).map(|()| travel))
            .map_err(|error| error.in_file(path.display()))?;
    Ok(Some((zones, Some(travel))))
}

fn check_zone_ids(zones: &Zones) -> Result<()> {
    check_ids("zone", zones.list().iter().map(|zone| &*zone.id))
}

/// A setting in the making, and the trips so far.
pub(super) struct Area {
    setting: Setting,
    speed_kmh: Option<f64>,
    state: State,
}

enum State {
    Placed { geography: Geography, locator: Locator, trips: BTreeMap<Day, Vec<Trip>> },
    Waiting { fleet: Vec<fleet::Vehicle>, census: Census, trips: BTreeMap<Day, Vec<Unplaced>> },
}

/// A trip with its origin and destination in millionths of a degree, which is all that a device
/// knows of them, and half the room of floats.
struct Unplaced(Trip, [[i32; 2]; 2]);

impl Area {
    pub(super) fn new(
        zones: Option<Listed>,
        fleet: Vec<fleet::Vehicle>,
        options: &FitOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let geography = match zones {
            Some(_) => Geography::Zones,
            None if fleet.iter().all(|row| row.stand == Spot::Site) => Geography::Site,
            None => Geography::Groups,
        };
        let (zones, table) = zones.unwrap_or_default();
        let speed_kmh = speed(geography, options, monitor);
        let zones = zones.list().iter();
        let mut places: Vec<_> = zones
            .map(|zone| Place { id: zone.id.clone(), name: None, centre: zone.place })
            .collect();
        places.extend(places.is_empty().then(|| Place {
            id: SITE.to_owned(),
            name: None,
            centre: None,
        }));
        let travel = match (table, speed_kmh) {
            (Some(table), _) => table,
            (None, Some(speed)) if geography == Geography::Zones => great_circles(&places, speed)?,
            (None, _) => Travel::unconnected(1),
        };
        let mut setting = Setting {
            radius_km: groups::radius_between(&places),
            places,
            travel,
            vehicles: vehicles::of(&fleet)?,
            rules: options.rules(geography, &[]),
            stations: Vec::new(),
            priorities: Vec::new(),
            needs: Vec::new(),
            time_zone: None,
        };
        check_setting(&setting)?;
        let state = if geography == Geography::Groups {
            let stands = fleet.iter().filter_map(|row| row.stand.place(None)).collect();
            State::Waiting { fleet, census: Census::new(stands), trips: BTreeMap::new() }
        } else {
            let locator = Locator::new(&setting.places, setting.radius_km);
            vehicles::place_stands(&mut setting.vehicles, &fleet, &locator)?;
            State::Placed { geography, locator, trips: BTreeMap::new() }
        };
        Ok(Self { setting, speed_kmh, state })
    }

    pub(super) fn geography(&self) -> Geography {
        match self.state {
            State::Placed { geography, .. } => geography,
            State::Waiting { .. } => Geography::Groups,
        }
    }

    pub(super) fn add(&mut self, logged: &trips::Trip) -> Result<()> {
        match &mut self.state {
            State::Placed { locator, trips, .. } => {
                trips.entry(logged.day).or_default().extend(locator.trip(logged)?);
            }
            State::Waiting { census, trips, .. } => {
                let ends = [logged.origin, logged.destination.unwrap_or(logged.origin)];
                if let [Spot::Point(from), Spot::Point(to)] = ends {
                    let ends = [from, to].map(|point| census.add(point));
                    let trip = Trip::of(logged, PlaceId::default(), PlaceId::default());
                    trips.entry(logged.day).or_default().push(Unplaced(trip, ends));
                }
            }
        }
        Ok(())
    }

    /// The setting, the speed that its travel follows from, and each day's trips within it.
    pub(super) fn finish(self, options: &FitOptions, monitor: &dyn Monitor) -> Result<Finished> {
        let Self { mut setting, speed_kmh, state } = self;
        let (fleet, census, trips) = match state {
            State::Placed { trips, .. } => return Ok((setting, speed_kmh, trips)),
            State::Waiting { fleet, census, trips } => (fleet, census, trips),
        };
        monitor.progress("grouping trips", 0.0, "");
        let speed = speed_kmh.unwrap_or(USUAL_SPEED_KMH);
        let reach_km = speed * f64::from(setting.rules.max_wait) / 3600.0;
        (setting.places, setting.radius_km) = census.into_places(options.places, reach_km, monitor);
        PLACES.check(setting.places.len())?;
        setting.travel = great_circles(&setting.places, speed)?;
        let locator = Locator::new(&setting.places, setting.radius_km);
        vehicles::place_stands(&mut setting.vehicles, &fleet, &locator)?;
        check_setting(&setting)?;

        let place = |[lat, lon]: [i32; 2]| {
            let point = Point(f64::from(lat) / 1e6, f64::from(lon) / 1e6);
            locator.place(Spot::Point(point)).ok().flatten()
        };
        let placed =
            |Unplaced(trip, [from, to])| Some(Trip { from: place(from)?, to: place(to)?, ..trip });
        let trips = trips.into_par_iter();
        let trips = trips.map(|(day, trips)| (day, trips.into_iter().filter_map(placed).collect()));
        Ok((setting, speed_kmh, trips.collect()))
    }
}

type Finished = (Setting, Option<f64>, BTreeMap<Day, Vec<Trip>>);

/// The speed that travel follows from, if it does.
fn speed(geography: Geography, options: &FitOptions, monitor: &dyn Monitor) -> Option<f64> {
    if geography == Geography::Site {
        let given = [
            ("--speed-kmh", options.speed_kmh.is_some()),
            ("--places", options.places.is_some()),
            ("--cost-per-km", options.cost_per_km > 0.0),
        ];
        for (flag, _) in given.into_iter().filter(|&(_, is_given)| is_given) {
            monitor.warning(&format!(
                "{flag} changes nothing, since the fleet has no stands and so is at one site"
            ));
        }
        return None;
    }
    options.travel.is_none().then(|| {
        options.speed_kmh.unwrap_or_else(|| {
            monitor.warning(&format!(
                "vehicles are taken to drive at {USUAL_SPEED_KMH} km/h as the crow flies; give \
                 --speed-kmh or --travel"
            ));
            USUAL_SPEED_KMH
        })
    })
}
