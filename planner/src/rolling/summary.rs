//! What a rolling plan holds, for people and for firmware's sizes.

use matchplan_runtime::rolling::{FORMAT_VERSION, Memory, Plan};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::format::rolling::UNTAGGED_VERSION;
use matchplan_shared::format::rolling::records::Shift;
use matchplan_shared::format::sections::{self, KIND, ROLLING};
use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use super::encode::has_moves;
use super::setting::AfterJob;
use crate::error::Result;

/// Whether `bytes` are meant as a rolling plan, sound or not, and not as a day plan.
pub fn is_plan(bytes: &[u8]) -> bool {
    let Some(version) = bytes.strip_prefix(&PLAN_MAGIC).and_then(|rest| rest.first_chunk()) else {
        return false;
    };
    let kind = || sections::take(&mut bytes.get(HEADER_BYTES..)?);
    match u32::from_le_bytes(*version) {
        UNTAGGED_VERSION => true,
        // One that is too damaged to say its kind gets the rolling reader's account of the damage.
        FORMAT_VERSION => {
            kind().is_none_or(|kind| kind == (KIND, &[ROLLING])) || !frame::is_whole(bytes)
        }
        _ => false,
    }
}

/// What `matchplan inspect` says of a rolling plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Summary {
    pub format_version: u32,
    pub policy: &'static str,
    pub has_prices: bool,
    pub after_job: AfterJob,
    pub max_wait: u32,
    /// Whether it ever tells an idle vehicle to move.
    pub moves: bool,
    pub never_decline: bool,
    pub send_nearest: bool,
    /// For a request with no priority.
    pub target_wait: u32,
    /// The least chance of being in time with which it books a vehicle, if it was given one.
    pub on_time: Option<f64>,
    pub drive_spread: f64,
    pub drives_by_hour: bool,
    /// Whether it has estimates of what a request leaves out.
    pub estimates: bool,
    pub stations: usize,
    /// How many vehicles may wait at all of them, if each has a capacity.
    pub station_room: Option<usize>,
    pub priorities: Vec<PrioritySummary>,
    pub needs: Vec<NeedSummary>,
    pub vehicles: u16,
    pub shifts: usize,
    /// Whether any shift depends on the day of the week.
    pub weekly_rosters: bool,
    pub places: u16,
    pub coordinates: bool,
    /// Whether its times are in UTC, and not by the fitted log's clock.
    pub utc: bool,
    pub time_zone: Option<String>,
    pub names: bool,
    pub tick_exponent: i8,
    pub checksum: String,
    /// Plans that number their vehicles, places, priorities and needs alike have the same.
    pub ids_fingerprint: u32,
    pub plan_bytes: usize,
    /// The part of a [`Memory`] that grows with the vehicles and places.
    pub memory_bytes: usize,
}

/// A stripped plan has no ids.
#[derive(Clone, Debug, Serialize)]
pub struct PrioritySummary {
    pub id: Option<String>,
    pub target_wait: u16,
}

#[derive(Clone, Debug, Serialize)]
pub struct NeedSummary {
    pub id: Option<String>,
    /// How many vehicles meet it.
    pub vehicles: usize,
}

impl Summary {
    /// Checks the whole plan, names included.
    pub fn of(bytes: &[u8]) -> Result<Self> {
        let plan = Plan::load(bytes)?;
        let (body, names) = (plan.body(), plan.names()?);
        let frame = frame::open_up_to(FORMAT_VERSION, PLAN_MAGIC, bytes)?;
        let street = body.street.first().copied().unwrap_or_default();
        let share = |in_256ths: u8| f64::from(in_256ths) / 256.0;
        let (mut priority_ids, mut need_ids) =
            plan.labels()?.map(|labels| (labels.priorities, labels.needs)).unzip();
        let priorities = body.priorities.iter().map(|priority| PrioritySummary {
            id: priority_ids.as_mut().and_then(Iterator::next).map(str::to_owned),
            target_wait: priority.target_wait.get(),
        });
        let needs = (0..body.needs.len()).map(|bit| NeedSummary {
            id: need_ids.as_mut().and_then(Iterator::next).map(str::to_owned),
            vehicles: body.equipment.iter().filter(|it| it.has.get() >> bit & 1 == 1).count(),
        });
        let capacities = body.stations.iter().map(|station| station.capacity.get());
        let room: Option<usize> =
            capacities.map(|it| (it < u16::MAX).then_some(usize::from(it))).sum();
        Ok(Self {
            format_version: frame.version,
            policy: if plan.has_prices() { "prices" } else { "simple-rule" },
            has_prices: plan.has_prices(),
            after_job: if plan.returns() { AfterJob::Return } else { AfterJob::Stay },
            max_wait: plan.max_wait().0,
            moves: has_moves(&plan),
            never_decline: plan.never_declines(),
            send_nearest: plan.sends_nearest(),
            target_wait: plan.target_wait().0,
            on_time: (street.least_chance > 0).then(|| share(street.least_chance)),
            drive_spread: share(street.drive_spread),
            drives_by_hour: !body.paces.is_empty(),
            estimates: !body.usual_trips.is_empty(),
            stations: body.stations.len(),
            station_room: room.filter(|&room| room > 0),
            priorities: priorities.collect(),
            needs: needs.collect(),
            vehicles: plan.vehicles(),
            shifts: body.shifts.len(),
            weekly_rosters: body.shift_marks.iter().any(|marks| marks & Shift::WEEKLY != 0),
            places: plan.places(),
            coordinates: !body.centres.is_empty(),
            utc: !body.offsets.is_empty(),
            time_zone: names.as_ref().and_then(|names| names.time_zone).map(str::to_owned),
            names: names.is_some(),
            tick_exponent: body.terms.tick_exponent,
            checksum: format!("{:08x}", plan.checksum()),
            ids_fingerprint: ids_fingerprint(&plan),
            plan_bytes: HEADER_BYTES + frame.body.len(),
            memory_bytes: memory_bytes(plan.vehicles().into(), plan.places().into()),
        })
    }
}

fn ids_fingerprint(plan: &Plan<'_>) -> u32 {
    let (body, mut hash) = (plan.body(), Xxh3::new());
    let keys = (body.vehicles.iter().map(|it| it.key)).chain(body.places.iter().map(|it| it.key));
    let keys =
        keys.chain(body.priorities.iter().map(|it| it.key)).chain(body.needs.iter().copied());
    hash.update(&plan.vehicles().to_le_bytes());
    keys.for_each(|key| hash.update(&key.get().to_le_bytes()));
    hash.digest() as u32
}

fn memory_bytes(vehicles: usize, places: usize) -> usize {
    // Eight more of either add no padding.
    let base = size_of::<Memory<8, 8>>();
    let each =
        [size_of::<Memory<16, 8>>(), size_of::<Memory<8, 16>>()].map(|size| (size - base) / 8);
    vehicles * each[0] + places * each[1]
}
