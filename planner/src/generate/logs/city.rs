//! A city with a centre, suburbs and an airport, whose people ride to work, home, out and away.

use std::io::Write;

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use self::Land::{Airport, Centre, Homes};
use super::{DAY, VEHICLES, Wave, date_and_time, each_job, log_normal};
use crate::error::Result;
use crate::trips::place::KM_PER_DEGREE;

/// The latitude and longitude of the middle.
const MIDDLE: [f64; 2] = [50.0, 10.0];
/// Streets are longer than the straight line by this factor, and a ride by this many km besides.
const DETOUR: f64 = 1.25;
const LEAST_KM: f64 = 0.8;
const FLAG_FALL: f64 = 3.5;
const FARE_PER_KM: f64 = 1.9;

#[derive(Clone, Copy, PartialEq)]
enum Land {
    Centre,
    Homes,
    Airport,
}

struct Zone {
    id: &'static str,
    land: Land,
    /// From the middle, in km east and north.
    at: [f64; 2],
    /// How many trips it draws, beside other zones of its land.
    size: f64,
}

const fn zone(id: &'static str, land: Land, at: [f64; 2], size: f64) -> Zone {
    Zone { id, land, at, size }
}

/// Vehicles get their stands in this order.
const ZONES: [Zone; 20] = [
    zone("station", Centre, [0.9, -0.6], 3.0),
    zone("parkside", Homes, [-2.5, 1.6], 3.0),
    zone("old-town", Centre, [0.0, 0.2], 3.0),
    zone("eastgate", Homes, [3.1, 0.3], 3.0),
    zone("market", Centre, [-1.1, -0.5], 2.0),
    zone("southbank", Homes, [-0.4, -2.9], 3.0),
    zone("offices", Centre, [0.8, 1.3], 2.5),
    zone("airport", Airport, [9.5, -4.5], 1.0),
    zone("university", Homes, [-0.5, 3.0], 2.5),
    zone("harbour", Centre, [-2.2, -1.7], 1.0),
    zone("hospital", Homes, [2.4, 2.7], 2.0),
    zone("mill", Homes, [2.4, -2.6], 2.0),
    zone("westfield", Homes, [-4.6, -0.2], 1.5),
    zone("northwood", Homes, [0.6, 5.6], 1.2),
    zone("lakeside", Homes, [-4.4, 4.0], 1.0),
    zone("hilltop", Homes, [5.2, 3.9], 0.8),
    zone("orchard", Homes, [6.0, -0.8], 1.0),
    zone("meadows", Homes, [1.4, -5.6], 1.0),
    zone("quarry", Homes, [-4.2, -4.4], 0.7),
    zone("far-end", Homes, [-7.6, 1.8], 0.5),
];

/// Where trips of one kind go.
struct Flow {
    from: &'static [Land],
    to: &'static [Land],
    /// A destination is less likely by a factor of e for each so many km.
    range_km: f64,
}

const TOWN: &[Land] = &[Centre, Homes];
const INWARD: Flow = Flow { from: &[Homes], to: &[Centre], range_km: 6.0 };
const OUTWARD: Flow = Flow { from: &[Centre], to: &[Homes], range_km: 12.0 };
const ERRAND: Flow = Flow { from: TOWN, to: TOWN, range_km: 2.5 };
const DEPARTURE: Flow = Flow { from: TOWN, to: &[Airport], range_km: 50.0 };
const ARRIVAL: Flow = Flow { from: &[Airport], to: TOWN, range_km: 50.0 };

const KINDS: [(Wave, Flow); 9] = [
    (Wave { shares: [0.18, 0.03], hour: 8.0, spread: 0.9 }, INWARD),
    (Wave { shares: [0.19, 0.06], hour: 17.5, spread: 1.2 }, OUTWARD),
    (Wave { shares: [0.35, 0.38], hour: 13.5, spread: 3.8 }, ERRAND),
    (Wave { shares: [0.06, 0.12], hour: 19.7, spread: 1.1 }, INWARD),
    (Wave { shares: [0.08, 0.2], hour: 23.5, spread: 1.6 }, OUTWARD),
    (Wave { shares: [0.04, 0.03], hour: 6.0, spread: 1.2 }, DEPARTURE),
    (Wave { shares: [0.03, 0.03], hour: 15.0, spread: 2.5 }, DEPARTURE),
    (Wave { shares: [0.03, 0.02], hour: 10.0, spread: 1.5 }, ARRIVAL),
    (Wave { shares: [0.04, 0.05], hour: 21.0, spread: 1.3 }, ARRIVAL),
];

/// Emergency calls come from the centre in working hours, and from homes at all hours.
const CALLS: [(Wave, &[Land]); 3] = [
    (Wave { shares: [0.3, 0.15], hour: 13.0, spread: 3.0 }, &[Centre]),
    (Wave { shares: [0.3, 0.4], hour: 20.0, spread: 3.0 }, &[Homes]),
    (Wave { shares: [0.4, 0.45], hour: 10.0, spread: 6.0 }, &[Homes]),
];
const URGENT_SHARE: f64 = 0.35;
/// The share of calls whose patient is taken to the hospital.
const CARRIED_SHARE: f64 = 0.6;

/// A synthetic city of 20 zones. Start from `City::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct City {
    /// The days of its log, from Monday, 6 January 2025.
    pub days: usize,
    /// The trips on a usual day.
    pub trips: usize,
    /// The cabs of its fleet.
    pub vehicles: usize,
    /// The share of trips that need a wheelchair. Above 0, the log has a column `needs`.
    pub wheelchair_share: f64,
    /// The same seed gives the same log.
    pub seed: u64,
}

impl Default for City {
    fn default() -> Self {
        Self { days: 28, trips: 250, vehicles: 5, wheelchair_share: 0.0, seed: 0 }
    }
}

impl City {
    /// Writes the log as CSV.
    pub fn write_trips(&self, mut out: impl Write) -> Result<()> {
        let has_needs = self.wheelchair_share > 0.0;
        let needs = if has_needs { ",needs" } else { "" };
        writeln!(out, "pickup_time,pickup_zone,dropoff_zone,fare,duration{needs}")?;
        let kinds = KINDS.map(|(wave, flow)| (wave, flow.routes()));
        each_job(&kinds, [self.days, self.trips], self.seed, |time, routes, random| {
            let route = random.sample(routes);
            let (from, to) = (&ZONES[route / ZONES.len()], &ZONES[route % ZONES.len()]);
            let km = (LEAST_KM + DETOUR * from.km_to(to)) * log_normal(0.15, random);
            let seconds = 120.0 + 3600.0 * km / speed_kmh(time) * log_normal(0.15, random);
            let (time, fare) = (date_and_time(time), FLAG_FALL + FARE_PER_KM * km);
            write!(out, "{time},{},{},{fare:.1},{seconds:.0}", from.id, to.id)?;
            if has_needs {
                let is_wheelchair = random.random::<f64>() < self.wheelchair_share;
                write!(out, ",{}", if is_wheelchair { "wheelchair" } else { "" })?;
            }
            Ok(writeln!(out)?)
        })
    }

    /// Writes a log of emergency calls as CSV, with `trips` of them on a usual day. Each is `urgent`
    /// or `routine`, lasts from the crew's arrival until it is free, and has no fare.
    pub fn write_calls(&self, mut out: impl Write) -> Result<()> {
        writeln!(out, "call_time,pickup_zone,dropoff_zone,priority,duration")?;
        let kinds = CALLS.map(|(wave, from)| (wave, Flow { from, ..ERRAND }.routes()));
        each_job(&kinds, [self.days, self.trips], self.seed, |time, routes, random| {
            let from = ZONES[random.sample(routes) / ZONES.len()].id;
            let priority = if random.random_bool(URGENT_SHARE) { "urgent" } else { "routine" };
            let (to, minutes) =
                if random.random_bool(CARRIED_SHARE) { ("hospital", 50.0) } else { (from, 25.0) };
            let (time, seconds) = (date_and_time(time), 60.0 * minutes * log_normal(0.3, random));
            Ok(writeln!(out, "{time},{from},{to},{priority},{seconds:.0}")?)
        })
    }

    /// Writes the zones' centres as CSV.
    pub fn write_zones(&self, mut out: impl Write) -> Result<()> {
        writeln!(out, "zone,lat,lon")?;
        for Zone { id, at: [east, north], .. } in &ZONES {
            let lat = MIDDLE[0] + north / KM_PER_DEGREE;
            let lon = MIDDLE[1] + east / KM_PER_DEGREE / MIDDLE[0].to_radians().cos();
            writeln!(out, "{id},{lat:.4},{lon:.4}")?;
        }
        Ok(())
    }

    /// Writes the fleet's file.
    pub fn write_fleet(&self, mut out: impl Write) -> Result<()> {
        VEHICLES.check(self.vehicles)?;
        writeln!(out, "id,zone")?;
        let mut cabs = (1..=self.vehicles).zip(ZONES.iter().cycle());
        Ok(cabs.try_for_each(|(number, stand)| writeln!(out, "cab-{number},{}", stand.id))?)
    }
}

impl Zone {
    fn km_to(&self, other: &Self) -> f64 {
        (self.at[0] - other.at[0]).hypot(self.at[1] - other.at[1])
    }
}

impl Flow {
    /// The chance of each pair of zones, by origin and then by destination.
    fn routes(&self) -> WeightedIndex<f64> {
        let weight = |from: &Zone, to: &Zone| {
            let fits = self.from.contains(&from.land) && self.to.contains(&to.land);
            if fits { from.size * to.size * (-from.km_to(to) / self.range_km).exp() } else { 0.0 }
        };
        let weights = ZONES.iter().flat_map(|from| ZONES.iter().map(move |to| weight(from, to)));
        WeightedIndex::new(weights).expect("every land has a zone")
    }
}

fn speed_kmh(time: u32) -> f64 {
    match time % DAY / 3600 {
        7..=8 | 16..=18 => 23.0,
        6..=20 => 29.0,
        _ => 36.0,
    }
}
