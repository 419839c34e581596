//! The rules that a plan's tables must keep, beyond being whole records.

use matchplan_shared::Section;
use matchplan_shared::format::rolling::records::{Cell, Leg, Shift, Street, Terms, Vehicle};
use matchplan_shared::format::rolling::{
    Body, MAX_CLASSES, MAX_COVERING_STATIONS, MAX_DISTRICTS, MAX_NEEDS, MAX_PERIOD_TICKS,
    MAX_PLACES, MAX_PRIORITIES, MAX_ROWS, MAX_TICKS, MAX_VEHICLES, PACES, U32,
};

use crate::rolling::time::{DAY, WEEK};

/// No drive takes more than sixteen times its usual time, so that times stay below 2²⁰.
const SLOWEST_PACE: u16 = 4095;

/// Gives the first section that breaks a rule.
pub(super) fn body(body: &Body<'_>) -> Result<(), Section> {
    let require = |holds: bool, section| if holds { Ok(()) } else { Err(section) };
    require(sizes_hold(body) && offsets_hold(body), Section::Body)?;
    require(fleet_holds(body) && shifts_hold(body), Section::Fleet)?;
    require(requests_hold(body), Section::Requests)?;
    require(travel_holds(body) && waits_hold(body), Section::Edges)?;
    require(prices_hold(body), Section::Prices)
}

/// How many hubs the places name.
pub(super) fn hubs(body: &Body<'_>) -> usize {
    body.hubs.iter().max().map_or(0, |&last| usize::from(last) + 1)
}

/// How many time buckets there are. A table of crowding that is longer than one day's has weekends apart.
pub(super) fn buckets(body: &Body<'_>) -> u16 {
    let rows = body.terms.rows.get();
    let of_a_day = usize::from(rows).saturating_mul(body.terms.districts.into());
    if body.crowding.len() > of_a_day { 2 * rows } else { rows }
}

/// Whether `table` is left out, or has `length` records.
fn is_empty_or<T>(table: &[T], length: usize) -> bool {
    table.is_empty() || table.len() == length
}

fn is_place(body: &Body<'_>, place: u16) -> bool {
    usize::from(place) < body.places.len()
}

fn classes(body: &Body<'_>) -> usize {
    body.equipment.iter().map(|it| usize::from(it.class)).max().unwrap_or(0) + 1
}

fn sizes_hold(body: &Body<'_>) -> bool {
    let terms = body.terms;
    terms.flags & !Terms::FLAGS == 0
        && terms.least_profit.get() <= MAX_TICKS
        && (1..=MAX_VEHICLES.into()).contains(&body.vehicles.len())
        && (1..=MAX_PLACES.into()).contains(&body.places.len())
        && (1..=MAX_DISTRICTS).contains(&terms.districts.into())
        && (1..=MAX_ROWS).contains(&terms.periods.get())
        && (1..=MAX_ROWS).contains(&terms.rows.get())
        && is_empty_or(body.centres, body.places.len())
        && is_empty_or(body.street, 1)
        && body.street.iter().all(|street| street.flags & !Street::FLAGS == 0)
}

fn offsets_hold(body: &Body<'_>) -> bool {
    body.offsets.is_sorted_by(|a, b| a.from.get() < b.from.get())
        && body.offsets.iter().all(|offset| offset.seconds.get().unsigned_abs() < DAY)
}

fn fleet_holds(body: &Body<'_>) -> bool {
    let returns = body.terms.flags & (Terms::RETURNS | Terms::WAITS_AT_STANDS) != 0;
    let vehicle_holds = |vehicle: &Vehicle| {
        let shift = vehicle.shift.get();
        let way_back_end = (usize::from(vehicle.way_back.get()).checked_add(1))
            .and_then(|stands| stands.checked_mul(body.places.len()));
        is_place(body, vehicle.stand.get())
            && (shift == Vehicle::NO_SHIFT || usize::from(shift) < body.shifts.len())
            && (!returns || way_back_end.is_some_and(|end| end <= body.ways_back.len()))
    };
    body.vehicles.iter().all(vehicle_holds)
        && is_empty_or(body.equipment, body.vehicles.len())
        && classes(body) <= MAX_CLASSES
}

fn shifts_hold(body: &Body<'_>) -> bool {
    let shift_holds = |(number, shift): (usize, &Shift)| {
        let marks = body.shift_marks.get(number).copied().unwrap_or(0);
        let period = if marks & Shift::WEEKLY != 0 { WEEK } else { DAY };
        marks & !(Shift::WEEKLY | Shift::AND_NEXT) == 0
            && shift.start.get() < period
            && (1..period).contains(&shift.length.get())
    };
    is_empty_or(body.shift_marks, body.shifts.len())
        && body.shifts.len() <= Vehicle::NO_SHIFT.into()
        && body.shifts.iter().enumerate().all(shift_holds)
}

fn requests_hold(body: &Body<'_>) -> bool {
    is_empty_or(body.usual_trips, body.places.len())
        && body.usual_trips.iter().all(|trip| is_place(body, trip.to.get()))
        && body.needs.len() <= MAX_NEEDS
        && body.priorities.len() <= MAX_PRIORITIES
        && body.priorities.iter().all(|priority| priority.worth.get() <= MAX_TICKS)
}

fn travel_holds(body: &Body<'_>) -> bool {
    let (mut approaches, mut moves) = (0, 0);
    for place in body.places {
        if place.approaches_end.get() < approaches || place.moves_end.get() < moves {
            return false;
        }
        (approaches, moves) = (place.approaches_end.get(), place.moves_end.get());
    }
    let leads_to_a_place = |leg: &Leg| is_place(body, leg.place.get());
    usize::try_from(approaches) == Ok(body.approaches.len())
        && usize::from(moves) == body.moves.len()
        && body.approaches.iter().chain(body.moves).all(leads_to_a_place)
        && is_empty_or(body.move_losses, body.moves.len())
        && is_empty_or(body.hubs, body.places.len())
        && hubs(body).checked_mul(hubs(body)) == Some(body.hub_drives.len())
        && is_empty_or(body.paces, PACES)
        && body.paces.iter().all(|pace| pace.get() <= SLOWEST_PACE)
}

/// The tables by which idle vehicles are placed.
fn waits_hold(body: &Body<'_>) -> bool {
    let links = body.cells.iter().try_fold(0usize, |sum, cell| {
        sum.checked_add(cell.links.into()).filter(|_| usize::from(cell.links) <= Cell::MAX_LINKS)
    });
    let covering = body.stations.len().min(MAX_COVERING_STATIONS);
    body.stations.is_sorted_by(|a, b| a.place.get() < b.place.get())
        && body.stations.iter().all(|station| is_place(body, station.place.get()))
        && is_empty_or(body.simple_rule, 1)
        && is_empty_or(body.demand, body.places.len().saturating_mul(PACES))
        && is_empty_or(body.homes, body.vehicles.len())
        && body.homes.iter().all(|home| is_place(body, home.get()))
        && links == Some(body.cell_links.len())
        && body.cell_links.iter().all(|link| usize::from(link.district) < covering)
}

fn prices_hold(body: &Body<'_>) -> bool {
    let (buckets, districts) = (usize::from(buckets(body)), body.terms.districts);
    let mut links = body.places.iter().flat_map(|place| &place.links);
    let rises_gently = |from: u32, to: u32| from <= to && to - from < MAX_PERIOD_TICKS;
    let week_holds = |earned: &[U32]| {
        earned.first().is_some_and(|start| start.get() == 0)
            && earned.is_sorted_by(|a, b| rises_gently(a.get(), b.get()))
            && earned.last().is_some_and(|week| week.get() <= MAX_TICKS)
    };
    let week = 7 * usize::from(body.terms.periods.get()) + 1;
    links.all(|link| link.district < districts)
        && week.checked_mul(classes(body)) == Some(body.earned.len())
        && body.earned.chunks(week).all(week_holds)
        && (classes(body) - 1) * body.places.len() == body.class_advantages.len()
        && buckets.checked_mul(body.places.len()) == Some(body.advantages.len())
        && buckets.checked_mul(districts.into()) == Some(body.crowding.len())
}
