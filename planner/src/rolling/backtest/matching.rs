//! Whether a plan is for a forecast's setting. Names are not needed, so a stripped plan passes.

use matchplan_runtime::Scale;
use matchplan_runtime::rolling::{Plan, VehicleId};
use matchplan_shared::format::rolling::offset_at;
use matchplan_shared::format::rolling::records::{Leg, Shift};

use super::play::Rivals;
use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::rolling::baseline::{IdleRule, SimpleRule};
use crate::rolling::encode::has_moves;
use crate::rolling::forecast::{DAY, Forecast};
use crate::rolling::layout::Layout;
use crate::ticks::Ticks;

/// Compares `plan` with one that is made for the setting now, in the same ticks. Prices do not
/// count, so a plan that was fitted on other days passes.
///
/// Outside the ideal world its drives may differ too, since they are learnt from those days. The
/// forecast's are then the truth, and news corrects the plan, as on the street.
pub(super) fn check(rivals: &Rivals<'_>, plan: &Plan<'_>, monitor: &dyn Monitor) -> Result<()> {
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
        ("shifts", rosters(plan).eq(rosters(own))),
        ("vehicles' equipment", equipment(plan).eq(equipment(own))),
        ("stations", stations(plan).eq(stations(own))),
        ("priorities", priorities(plan, forecast).eq(priorities(own, forecast))),
        ("--after-job", plan.returns() == own.returns()),
        ("--max-wait", plan.max_wait() == own.max_wait()),
        ("--target-wait", plan.target_wait() == own.target_wait()),
        ("--never-decline", plan.never_declines() == own.never_declines()),
        ("--send-nearest", plan.sends_nearest() == own.sends_nearest()),
        ("--no-moves", setting.rules.moves || !has_moves(plan)),
        ("time zone", middays.clone().all(|time| offset(plan, time) == offset(own, time))),
    ];
    let drives = [
        ("travel times", plan_legs.clone().map(route).eq(own_legs.clone().map(route))),
        ("cost of driving", plan_legs.map(cost).eq(own_legs.map(cost))),
    ];
    let differs = |&&(_, agrees): &&(&str, bool)| !agrees;
    let remedy =
        "make the plan again with `matchplan plan`, or give the forecast that it was made from";
    let other_drives = drives.iter().find(differs);
    if let Some((what, _)) =
        checks.iter().find(differs).or(other_drives.filter(|_| setting.rules.ideal))
    {
        refuse!("the plan is not for this forecast: they differ in their {what}; {remedy}");
    } else if let Some((what, _)) = other_drives {
        monitor.warning(&format!(
            "the plan and the forecast differ in their {what}, and the forecast is taken to be \
             right; for them to agree, {remedy}"
        ));
    }
    Ok(())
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

/// For each vehicle, its shifts, and whether each is weekly.
fn rosters(plan: &Plan<'_>) -> impl Iterator<Item = Vec<(Shift, bool)>> {
    let body = plan.body();
    body.vehicles.iter().map(|vehicle| {
        let mut roster = Vec::new();
        for (number, &shift) in body.shifts.iter().enumerate().skip(vehicle.shift.get().into()) {
            let marks = body.shift_marks.get(number).copied().unwrap_or(0);
            roster.push((shift, marks & Shift::WEEKLY != 0));
            if marks & Shift::AND_NEXT == 0 {
                break;
            }
        }
        roster
    })
}

/// For each vehicle, the bit and the key of each need that it meets. Needs that no vehicle meets
/// come from the fitted days, and do not count.
fn equipment(plan: &Plan<'_>) -> impl Iterator<Item = Vec<(usize, u32)>> {
    let body = plan.body();
    (0..body.vehicles.len()).map(|vehicle| {
        let has = body.equipment.get(vehicle).map_or(0, |it| it.has.get());
        let needs = body.needs.iter().map(|key| key.get()).enumerate();
        needs.filter(|(bit, _)| has >> bit & 1 == 1).collect()
    })
}

fn stations(plan: &Plan<'_>) -> impl Iterator<Item = [u16; 2]> {
    plan.body().stations.iter().map(|station| [station.place.get(), station.capacity.get()])
}

/// Where there is money, a worth may be the mean fare of the fitted days, and does not count.
fn priorities(plan: &Plan<'_>, forecast: &Forecast) -> impl Iterator<Item = [u32; 3]> {
    plan.body().priorities.iter().map(|priority| {
        let worth = if forecast.has_money { 0 } else { priority.worth.get() };
        [priority.key.get(), priority.target_wait.get().into(), worth]
    })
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
