//! Placing an idle vehicle by expected cover: the DMEXCLP of Jagtenberg, Bhulai and van der Mei
//! (2015), with chances of being in time, and with moves between stations.
//!
//! Each vehicle is taken to be busy with chance q when a call comes, and the nearest that is not
//! gets the call. So one more vehicle at a station gains, in each cell of the demand,
//!
//! ```text
//! share × q^(vehicles that are nearer) × (1 − q) × (its chance − the chance that the rest offer)
//! ```

use matchplan_shared::format::rolling::MAX_COVERING_STATIONS;
use matchplan_shared::format::rolling::records::Cell;

use super::{Wait, has_room};
use crate::rolling::fleet::Fleet;
use crate::rolling::plan::{PlaceId, VehicleId};
use crate::rolling::storage::Storage;

/// A move of this many seconds must gain twice what a very short one must.
const LONG_MOVE: u32 = 600;

/// `None` if no station has room.
pub(super) fn best_wait<S: Storage>(
    fleet: &Fleet<'_, S>,
    vehicle: VehicleId,
    from: PlaceId,
) -> Option<Wait> {
    let plan = fleet.plan();
    let rule = plan.body.simple_rule.first()?;
    let gains = gains(fleet, vehicle, rule.busy);
    let here = plan.station_at(from).filter(|_| has_room(fleet, from, from));
    let to_beat = here.and_then(|(number, _)| gains.get(number)).copied();
    let mut best = to_beat.map(|_| (rule.least_cover.get().into(), Wait::staying(from)));
    for (station, gain) in plan.body.stations.iter().zip(gains) {
        let (to, more) = (PlaceId(station.place.get()), gain.saturating_sub(to_beat.unwrap_or(0)));
        // A drive only lowers the score, so most need not be looked up.
        if best.is_none_or(|(score, _)| more > score) && has_room(fleet, to, from) {
            let wait = Wait::driving(fleet, from, to);
            // A vehicle that must move anyway minds the length of the drive less.
            let scale = if here.is_some() { LONG_MOVE } else { 4 * LONG_MOVE };
            let score = more.min(1 << 16) * scale / scale.saturating_add(wait.leg.seconds.0);
            if best.is_none_or(|(best, _)| score > best) {
                best = Some((score, wait));
            }
        }
    }
    best.map(|(_, wait)| wait)
}

/// What `vehicle` would add at each station, in 65,536ths of the demand.
fn gains<S: Storage>(
    fleet: &Fleet<'_, S>,
    vehicle: VehicleId,
    busy: u8,
) -> [u32; MAX_COVERING_STATIONS] {
    let (plan, busy) = (fleet.plan(), u32::from(busy));
    // For each station, the chance that all the other vehicles there are busy, in 256ths.
    let mut all_busy = [256u16; MAX_COVERING_STATIONS];
    for &other in fleet.on_duty().iter().filter(|&&other| other != vehicle) {
        let prospect = fleet.prospect(other);
        if prospect.is_empty(fleet.now())
            && let Some((number, _)) = plan.station_at(prospect.bound_for)
            && let Some(chance) = all_busy.get_mut(number)
        {
            *chance = ((u32::from(*chance) * busy) >> 8) as u16;
        }
    }
    let all_busy =
        |station: u8| all_busy.get(usize::from(station)).map_or(256, |&it| u32::from(it));

    let (mut gains, mut rest) = ([0u32; MAX_COVERING_STATIONS], plan.body.cell_links);
    for cell in plan.body.cells {
        let Some(links) = rest.split_off(..usize::from(cell.links)) else { break };
        // For each link, the chance that the vehicles there and further off offer, in 256ths.
        let (mut offered, mut further) = ([0; Cell::MAX_LINKS], 0);
        for (link, offered) in links.iter().zip(&mut offered).rev() {
            let none_free = all_busy(link.district);
            further = ((256 - none_free) * u32::from(link.weight) + none_free * further) >> 8;
            *offered = further;
        }
        let mut reaches = u32::from(cell.share.get()) * (256 - busy);
        for (link, offered) in links.iter().zip(offered) {
            if let Some(gain) = gains.get_mut(usize::from(link.district)) {
                let more = u32::from(link.weight).saturating_sub(offered);
                *gain = gain.saturating_add((reaches * more) >> 8);
            }
            reaches = ((reaches >> 1) * all_busy(link.district)) >> 7;
        }
    }
    gains.map(|gain| gain >> 8)
}
