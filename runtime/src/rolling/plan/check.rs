//! The rules that a plan's tables must keep, beyond being whole records.

use matchplan_shared::Section;
use matchplan_shared::format::rolling::records::{Leg, Terms, Vehicle};
use matchplan_shared::format::rolling::{
    Body, MAX_DISTRICTS, MAX_PERIOD_TICKS, MAX_PLACES, MAX_ROWS, MAX_TICKS, MAX_VEHICLES,
};

use crate::rolling::time::DAY;

/// Gives the first section that breaks a rule.
pub(super) fn body(body: &Body<'_>) -> Result<(), Section> {
    let require = |holds: bool, section| if holds { Ok(()) } else { Err(section) };
    require(sizes_hold(body) && offsets_hold(body), Section::Body)?;
    require(fleet_holds(body), Section::Fleet)?;
    require(travel_holds(body), Section::Edges)?;
    require(prices_hold(body), Section::Prices)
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
        && (body.centres.is_empty() || body.centres.len() == body.places.len())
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
        usize::from(vehicle.stand.get()) < body.places.len()
            && (shift == Vehicle::NO_SHIFT || usize::from(shift) < body.shifts.len())
            && (!returns || way_back_end.is_some_and(|end| end <= body.ways_back.len()))
    };
    body.vehicles.iter().all(vehicle_holds)
        && body.shifts.iter().all(|s| s.start.get() < DAY && (1..DAY).contains(&s.length.get()))
}

fn travel_holds(body: &Body<'_>) -> bool {
    let (mut approaches, mut moves) = (0, 0);
    for place in body.places {
        if place.approaches_end.get() < approaches || place.moves_end.get() < moves {
            return false;
        }
        (approaches, moves) = (place.approaches_end.get(), place.moves_end.get());
    }
    let leads_to_a_place = |leg: &Leg| usize::from(leg.place.get()) < body.places.len();
    usize::try_from(approaches) == Ok(body.approaches.len())
        && usize::from(moves) == body.moves.len()
        && body.approaches.iter().chain(body.moves).all(leads_to_a_place)
}

fn prices_hold(body: &Body<'_>) -> bool {
    let (rows, districts) = (usize::from(body.terms.rows.get()), body.terms.districts);
    let mut links = body.places.iter().flat_map(|place| &place.links);
    let rises_gently = |from: u32, to: u32| from <= to && to - from < MAX_PERIOD_TICKS;
    links.all(|link| link.district < districts)
        && body.earned.len() == 7 * usize::from(body.terms.periods.get()) + 1
        && body.earned.first().is_some_and(|start| start.get() == 0)
        && body.earned.is_sorted_by(|a, b| rises_gently(a.get(), b.get()))
        && body.earned.last().is_some_and(|week| week.get() <= MAX_TICKS)
        && rows.checked_mul(body.places.len()) == Some(body.advantages.len())
        && rows.checked_mul(districts.into()) == Some(body.crowding.len())
}
