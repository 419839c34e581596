//! The simple rule, which a good dispatcher could follow by hand: send the vehicle that can be there
//! first, among those that are near enough and for which the job pays enough. Idle vehicles go to
//! fixed places, towards the coming demand, or to where they add most cover.
//!
//! It is the baseline of every comparison, and a plan holds it where prices do no better.

use matchplan_shared::format::rolling::records::Terms;
use matchplan_shared::format::rolling::{MAX_TICKS, PACES};

use super::{ANY_PICKUP, Choice, Wait, cover, has_room, moves};
use crate::rolling::fleet::Fleet;
use crate::rolling::money::Ticks;
use crate::rolling::offers::Trip;
use crate::rolling::plan::{PlaceId, VehicleId};
use crate::rolling::storage::Storage;
use crate::rolling::time::Seconds;

/// One vehicle, in the 256ths in which they are counted.
const VEHICLE: i32 = 256;

pub(super) fn best_offer<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>) -> Option<Choice> {
    let body = &fleet.plan().body;
    let Terms { least_profit, least_rate, .. } = body.terms;
    let (mut best, sends_nearest): (Option<Choice>, _) = (None, fleet.plan().sends_nearest());
    let reserve = Seconds(body.simple_rule.first().map_or(0, |rule| rule.reserve.get().into()));
    let rank = |choice @ &Choice { offer, .. }: &Choice| {
        let has_more = fleet.plan().has(offer.vehicle) != trip.needs;
        let pickup = if has_more { offer.pickup + reserve } else { offer.pickup };
        (!(choice.pays() || sends_nearest), pickup)
    };
    fleet.offers(trip, &mut |&offer| {
        let is_near = body.simple_rule.first().is_none_or(|rule| {
            offer.pickup.since(fleet.now()).0 <= rule.longest_wait.get().into()
                && offer.pickup.since(offer.sets_out).0 <= rule.longest_drive.get().into()
        });
        let busy = u64::from(offer.free_at().since(offer.sets_out).0);
        let for_time = ((busy * u64::from(least_rate.get())) >> 16).min(MAX_TICKS.into());
        let surplus = offer.profit - Ticks(least_profit.get() as i32 + for_time as i32);
        let choice = Choice { offer, surplus };
        if is_near && best.as_ref().is_none_or(|best| rank(&choice) < rank(best)) {
            best = Some(choice);
        }
        match best.as_ref().map(rank) {
            Some((false, pickup)) => pickup,
            _ => ANY_PICKUP,
        }
    });
    best
}

/// `None` if the rule has no place with room for `vehicle` but, perhaps, the one where it is.
pub(super) fn best_wait<S: Storage>(
    fleet: &Fleet<'_, S>,
    vehicle: VehicleId,
    place: PlaceId,
) -> Option<Wait> {
    let (plan, body) = (fleet.plan(), &fleet.plan().body);
    let fixed = if let Some(home) = body.homes.get(usize::from(vehicle.0)) {
        Some(Wait::driving(fleet, place, PlaceId(home.get())))
    } else if body.terms.flags & Terms::WAITS_AT_STANDS != 0 {
        plan.way_back(vehicle, place, fleet.local()).map(|leg| Wait { leg, loss: leg.seconds })
    } else if !body.cells.is_empty() {
        return cover::best_wait(fleet, vehicle, place);
    } else if !body.demand.is_empty() {
        return rebalance(fleet, place);
    } else {
        moves(fleet, place).next()
    };
    fixed.filter(|wait| has_room(fleet, wait.leg.place, place))
}

/// Sends a vehicle from a place that has more than its share of them to a near one that has fewer.
fn rebalance<S: Storage>(fleet: &Fleet<'_, S>, from: PlaceId) -> Option<Wait> {
    let (body, parts) = (&fleet.plan().body, fleet.parts());
    let lack = |place: PlaceId| {
        let share =
            body.demand.get(usize::from(place.0) * PACES + fleet.local().hour_of_its_kind());
        let due = (u32::from(share.map_or(0, |it| it.get())) * fleet.supply()) >> 8;
        let queue = parts.queue_at(place);
        let soon = queue.partition_point(|&it| fleet.is_supply(it));
        due as i32 - VEHICLE * (i32::from(parts.bound_for(place)) - (queue.len() - soon) as i32)
    };
    let lack_here = Some(lack(from)).filter(|&lack| lack < -VEHICLE / 2)?;
    let drive_for_a_vehicle = i32::from(body.simple_rule.first()?.drive_for_a_vehicle.get()).max(1);
    let gain = |wait: &Wait| {
        let for_drive = VEHICLE * wait.leg.seconds.0 as i32 / drive_for_a_vehicle;
        lack(wait.leg.place) - lack_here - VEHICLE - for_drive
    };
    let gains = moves(fleet, from).map(|wait| (gain(&wait), wait));
    gains.filter(|&(gain, _)| gain > 0).max_by_key(|&(gain, _)| gain).map(|(_, wait)| wait)
}
