//! Whether a plan is for a forecast's setting. Names are not needed, so a stripped plan passes.

use matchplan_runtime::Scale;
use matchplan_runtime::rolling::{Plan, VehicleId};
use matchplan_shared::format::rolling::offset_at;
use matchplan_shared::format::rolling::records::Leg;

use super::play::Rivals;
use crate::error::{Result, refuse};
use crate::rolling::baseline::{IdleRule, SimpleRule};
use crate::rolling::encode::has_moves;
use crate::rolling::forecast::DAY;
use crate::rolling::layout::Layout;
use crate::ticks::Ticks;

/// Compares `plan` with one that is made for the setting now, in the same ticks. Prices do not
/// count, so a plan that was fitted on other days passes.
pub(super) fn check(rivals: &Rivals<'_>, plan: &Plan<'_>) -> Result<()> {
    let (forecast, given) = (rivals.forecast, plan.body());
    let setting = &forecast.setting;
    let ticks = Ticks::of(Scale::new(given.terms.tick_exponent.into()));
    let alike = Rivals { forecast, layout: Layout { ticks, ..rivals.layout.clone() } };
    let bytes = alike.encode(setting, SimpleRule::greedy(IdleRule::Stay))?;
    let own = &Plan::load(&bytes)?;

    let middays = (0..12).map(|month| {
        (i64::from(forecast.dates()[1].0) + 30 * month) * i64::from(DAY) + i64::from(DAY / 2)
    });
    let [plan_legs, own_legs] = [plan, own].map(legs);
    let checks = [
        ("vehicles", vehicle_keys(plan).eq(vehicle_keys(own))),
        ("places", place_keys(plan).eq(place_keys(own))),
        ("stands", stands(plan).eq(stands(own))),
        ("shifts", shifts(plan).eq(shifts(own))),
        ("--after-job", plan.returns() == own.returns()),
        ("--max-wait", plan.max_wait() == own.max_wait()),
        ("--never-decline", plan.never_declines() == own.never_declines()),
        ("--no-moves", setting.rules.moves || !has_moves(plan)),
        ("travel times", plan_legs.clone().map(route).eq(own_legs.clone().map(route))),
        ("cost of driving", plan_legs.map(cost).eq(own_legs.map(cost))),
        ("time zone", middays.clone().all(|time| offset(plan, time) == offset(own, time))),
    ];
    match checks.into_iter().find(|&(_, agrees)| !agrees) {
        Some((what, _)) => refuse!(
            "the plan is not for this forecast: they differ in their {what}; make the plan again \
             with `matchplan plan`"
        ),
        None => Ok(()),
    }
}

fn vehicle_keys(plan: &Plan<'_>) -> impl Iterator<Item = u32> {
    plan.body().vehicles.iter().map(|vehicle| vehicle.key.get())
}

fn place_keys(plan: &Plan<'_>) -> impl Iterator<Item = u32> {
    plan.body().places.iter().map(|place| place.key.get())
}

fn stands(plan: &Plan<'_>) -> impl Iterator<Item = Option<u16>> {
    (0..plan.vehicles()).map(|vehicle| plan.stand(VehicleId(vehicle)).map(|stand| stand.0))
}

fn shifts(plan: &Plan<'_>) -> impl Iterator<Item = Option<[u32; 2]>> {
    let body = plan.body();
    let shifts = body.vehicles.iter().map(|it| body.shifts.get(usize::from(it.shift.get())));
    shifts.map(|shift| shift.map(|shift| [shift.start.get(), shift.length.get()]))
}

/// The drives that every plan for a setting holds, whatever it decides by.
fn legs<'a>(plan: &Plan<'a>) -> impl Iterator<Item = &'a Leg> + Clone + use<'a> {
    let body = plan.body();
    body.approaches.iter().chain(if plan.returns() { body.ways_back } else { &[] })
}

fn route(leg: &Leg) -> [u16; 2] {
    [leg.place.get(), leg.seconds.get()]
}

fn cost(leg: &Leg) -> u16 {
    leg.cost.get()
}

fn offset(plan: &Plan<'_>, time: i64) -> Option<i32> {
    let offsets = plan.body().offsets;
    (!offsets.is_empty()).then(|| offset_at(offsets, time.try_into().unwrap_or(u32::MAX)).0)
}
