//! What every forecast keeps to, whether it was fitted or read. The planner relies on all of it.

use foldhash::HashMap;
use matchplan_shared::format::rolling::{MAX_PLACES, MAX_VEHICLES, key};

use super::{DAY, Forecast, Geography, LoggedDay, MINUTE, Trip, check_stations};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::limits::{self, Limit};
use crate::rolling::setting::{Priority, Rules, Setting, Told};
use crate::rolling::travel::HOURS;
use crate::trips::Day;
use crate::trips::place::Place as Point;

pub(in crate::rolling) const VEHICLES: Limit =
    Limit::new(MAX_VEHICLES as usize, "vehicles in a rolling plan, capacities counted");
pub(in crate::rolling) const PLACES: Limit =
    Limit::new(MAX_PLACES as usize, "places in a rolling plan");
pub(in crate::rolling) const TRIPS: Limit = Limit::new(20_000_000, "trips in a rolling forecast");
pub(in crate::rolling) const NEEDS: Limit = Limit::new(16, "different needs");
const PRIORITIES: Limit = Limit::new(16, "priorities");
/// With this spread, one drive in six takes over 2.7 times its usual time.
pub(in crate::rolling) const WIDEST_SPREAD: f64 = 1.0;
/// No hour's drives take more than this many times their usual time, or less than that part of it.
pub(in crate::rolling) const SLOWEST_PACE: f32 = 4.0;
/// A job that lasts longer counts as lasting this many seconds.
pub(super) const LONGEST_JOB: u32 = 366 * DAY;
/// The last day of 2105. A device's 32 bits of seconds run out five weeks later.
const LAST_DAY: Day = Day(49_672);
const COARSEST_RESOLUTION: u32 = 3600;
const HALF_THE_EQUATOR_KM: f64 = 20_040.0;

pub(in crate::rolling) fn check_date(day: Day) -> Result<()> {
    if !(Day(0)..=LAST_DAY).contains(&day) {
        return Err(Error::limit(format_args!(
            "{day} is outside the years 1970 to 2105, which a rolling plan's clock covers"
        )));
    }
    Ok(())
}

pub(in crate::rolling) fn check_rules(rules: &Rules, speed_kmh: Option<f64>) -> Result<()> {
    if !(0.0..=limits::VALUE).contains(&rules.cost_per_km) {
        refuse!("the cost per km must be from 0 to {:e}", limits::VALUE);
    } else if speed_kmh.is_some_and(|speed| !(speed > 0.0 && speed.is_finite())) {
        refuse!("the speed must be a number above 0");
    } else if rules.move_cost.is_some_and(|cost| !(0.0..=limits::VALUE).contains(&cost)) {
        refuse!("the cost of a move must be from 0 to {:e}", limits::VALUE);
    } else if rules.on_time.is_some_and(|share| !(0.0..1.0).contains(&share)) {
        refuse!("the chance of being on time must be a share from 0 to below 1, such as 0.9");
    } else if rules.target_wait > rules.max_wait {
        refuse!(
            "the target wait of {} s is beyond the longest wait of {} s",
            rules.target_wait,
            rules.max_wait
        );
    } else if rules.ideal
        && (rules.told != Told::Trip || rules.on_time.is_some() || rules.positions)
    {
        refuse!("the ideal world has no chance and no news: leave out told, on_time and positions");
    }
    Ok(())
}

pub(in crate::rolling) fn check_spread(spread: f64) -> Result<()> {
    if !(0.0..=WIDEST_SPREAD).contains(&spread) {
        refuse!("the spread of drives must be from 0 to {WIDEST_SPREAD}, such as 0.25");
    }
    Ok(())
}

pub(in crate::rolling) fn check_priorities(priorities: &[Priority], max_wait: u16) -> Result<()> {
    PRIORITIES.check(priorities.len())?;
    if !priorities.is_empty() {
        check_ids("priority", priorities.iter().map(|priority| &*priority.id))?;
    }
    for Priority { id, target_wait, worth } in priorities {
        if *target_wait > max_wait {
            refuse!(
                "the priority {id:?} has a target wait of {target_wait} s, beyond the longest \
                 wait of {max_wait} s"
            );
        } else if !(*worth > 0.0 && *worth <= limits::VALUE) {
            refuse!("the priority {id:?} must be worth above 0 and at most {:e}", limits::VALUE);
        }
    }
    Ok(())
}

pub(in crate::rolling) fn check_setting(setting: &Setting) -> Result<()> {
    check_ids("place", setting.places.iter().map(|place| &*place.id))?;
    check_ids("vehicle", setting.vehicles.iter().map(|vehicle| &*vehicle.id))?;
    if !(0.0..=HALF_THE_EQUATOR_KM).contains(&setting.radius_km) {
        refuse!("radius_km must be from 0 to {HALF_THE_EQUATOR_KM}");
    }
    for place in &setting.places {
        if place.centre.is_some_and(|Point(lat, lon)| lat.abs() > 90.0 || lon.abs() > 180.0) {
            refuse!("the centre of the place {:?} is not a latitude and a longitude", place.id);
        }
    }
    if !setting.needs.is_empty() {
        check_ids("need", setting.needs.iter().map(String::as_str))?;
    }
    check_priorities(&setting.priorities, setting.rules.max_wait)?;
    let travel = &setting.travel;
    check_spread(travel.spread)?;
    if !travel.paces.iter().all(|pace| (1.0 / SLOWEST_PACE..=SLOWEST_PACE).contains(pace)) {
        refuse!("each pace must be from {} to {SLOWEST_PACE}", 1.0 / SLOWEST_PACE);
    } else if setting.rules.ideal && (travel.spread > 0.0 || travel.paces != [1.0; HOURS]) {
        refuse!("drives in the ideal world are exact: leave out spread and paces");
    }
    Ok(())
}

/// A plan knows an id by its key, and people by its likeness, so both must be its own.
pub(in crate::rolling) fn check_ids<'a>(
    kind: &str,
    ids: impl Iterator<Item = &'a str>,
) -> Result<()> {
    let (mut keys, mut likenesses) = (HashMap::default(), HashMap::default());
    for id in ids {
        if id::clean(id).map_err(|error| error.at(format_args!("the {kind} {id:.40?}")))? != id {
            refuse!(
                "the {kind} {id:?} has space around its id, or accents apart from their letters"
            );
        } else if let Some(other) = likenesses.insert(id::likeness(id), id) {
            refuse!("the {kind} {id:?} repeats the id {other:?}");
        } else if let Some(other) = keys.insert(key(id), id) {
            refuse!(
                "the {kind}s {other:?} and {id:?} have the same CRC-32, by which a plan knows its \
                 ids; rename one"
            );
        }
    }
    if keys.is_empty() {
        refuse!("there are no {kind}s");
    }
    Ok(())
}

impl Forecast {
    pub(super) fn check(&self) -> Result<()> {
        check_setting(&self.setting)?;
        check_stations(&self.setting)?;
        self.log.zone()?;
        if !(MINUTE..=COARSEST_RESOLUTION).contains(&self.resolution) {
            refuse!("the resolution must be from {MINUTE} to {COARSEST_RESOLUTION} seconds");
        } else if self.geography == Geography::Site && self.places() > 1 {
            refuse!("a site is one place, and there are {}", self.places());
        } else if self.geography == Geography::Groups
            && let Some(place) = self.setting.places.iter().find(|place| place.centre.is_none())
        {
            refuse!("the place {:?} is a group of coordinates, so it needs a centre", place.id);
        } else if self.trips() == 0 {
            refuse!("there are no trips");
        } else if let Some([a, b]) = self.days.array_windows().find(|[a, b]| a.day >= b.day) {
            refuse!("the days must be in order of date, and {} follows {}", b.day, a.day);
        }
        TRIPS.check(self.trips())?;
        self.days.iter().try_for_each(|day| self.check_day(day).map_err(|error| error.at(day.day)))
    }

    fn check_day(&self, day: &LoggedDay) -> Result<()> {
        check_date(day.day)?;
        if day.covered.is_empty() {
            refuse!("the hours that it covers must end after they start");
        }
        let mut earlier = 0;
        for (trip, number) in day.trips.iter().zip(1..) {
            self.check_trip(trip, earlier)
                .map_err(|error| error.at(format_args!("trip {number}")))?;
            earlier = trip.second;
        }
        Ok(())
    }

    fn check_trip(&self, trip: &Trip, earlier_second: u32) -> Result<()> {
        if trip.second >= DAY {
            refuse!("its minute must be below {}", DAY / MINUTE);
        } else if trip.second < earlier_second {
            refuse!("it is earlier than the trip before it");
        } else if usize::from(trip.from.max(trip.to).0) >= self.places() {
            refuse!("its places must be numbers below {}", self.places());
        } else if trip.seconds > LONGEST_JOB {
            refuse!("it must last at most {LONGEST_JOB} seconds");
        } else if !(trip.value > 0.0 && trip.value <= limits::VALUE) {
            refuse!("its value must be above 0 and at most {:e}", limits::VALUE);
        } else if u32::from(trip.needs) >> self.setting.needs.len() != 0 {
            refuse!("it has a need beyond the {} that are listed", self.setting.needs.len());
        } else if trip.priority.is_some_and(|it| usize::from(it) >= self.setting.priorities.len()) {
            refuse!("its priority is beyond the {} that are listed", self.setting.priorities.len());
        }
        Ok(())
    }
}
