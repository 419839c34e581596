//! From a setting and a policy to plan bytes.

mod bytes;
mod fleet;
mod policy;

use std::ops::RangeInclusive;

use jiff::Timestamp;
use matchplan_runtime::rolling::{PlaceId, Plan};
use matchplan_shared::format::rolling::records::{
    Equipment, Leg, Offset, Place, Priority, Station, Street, Terms,
};
use matchplan_shared::format::rolling::{self as format, Body, MAX_TICKS, U16, U32};

pub(super) use self::bytes::Draft;
use self::bytes::framed;
pub use self::bytes::strip;
use self::fleet::FleetTables;
pub(super) use self::policy::{Moves, Policy, Prices, Waits};
use super::forecast::DAY;
use super::layout::{self, Layout};
use super::setting::{AfterJob, Map, Setting};
use crate::error::{Error, Result};
use crate::files::time_zone;
use crate::limits::Limit;
use crate::trips::Day;

const LEGS: Limit = Limit::new(4_000_000, "pairs of places within the longest wait of each other");
const WAYS_BACK: Limit = Limit::new(20_000_000, "ways back, from each place to each stand");
/// The time zone's offsets are kept for this many years either side of the fitted days.
const YEARS: RangeInclusive<i64> = -10..=30;
/// In rebalancing, a vehicle counts towards the supply if it is free within this many seconds.
const REBALANCING_SPAN: u32 = 900;

/// Writes plans for one setting. It keeps the tables that no policy changes.
pub(super) struct Encoder<'s> {
    pub(super) setting: &'s Setting,
    pub(super) layout: &'s Layout,
    fleet: FleetTables,
    places: Vec<Place>,
    approaches: Vec<Leg>,
}

impl<'s> Encoder<'s> {
    pub(super) fn new(setting: &'s Setting, layout: &'s Layout) -> Result<Self> {
        let fleet = FleetTables::of(setting)?;
        WAYS_BACK.check(fleet.stands.len() * setting.places.len())?;
        let (places, approaches, longest) =
            (Vec::new(), Vec::new(), layout::longest_approach(setting));
        let mut encoder = Self { setting, layout, fleet, places, approaches };
        for ((origin, place), &links) in setting.place_ids().zip(&setting.places).zip(&layout.links)
        {
            let legs = setting.place_ids().filter_map(|from| encoder.leg(from, origin, from));
            let mut legs: Vec<Leg> =
                legs.filter(|leg| u32::from(leg.seconds.get()) <= longest).collect();
            legs.sort_by_key(|leg| leg.seconds.get());
            encoder.approaches.extend(legs);
            LEGS.check(encoder.approaches.len())?;
            let (key, end) = (format::key(&place.id).into(), encoder.approaches.len() as u32);
            encoder.places.push(Place {
                key,
                approaches_end: end.into(),
                links,
                ..Place::default()
            });
        }
        Ok(encoder)
    }

    /// For each vehicle, whose prices it goes by.
    pub(super) fn classes(&self) -> Vec<usize> {
        let class =
            |number| self.fleet.equipment.get(number).map_or(0, |it: &Equipment| it.class.into());
        (0..self.setting.vehicles.len()).map(class).collect()
    }

    pub(super) fn draft(&self, policy: &Policy) -> Draft {
        let (setting, layout, terms) = (self.setting, self.layout, self.terms(policy));
        let (mut places, mut equipment) = (self.places.clone(), self.fleet.equipment.clone());
        let (blank, homes, demand): (_, Vec<U16>, Vec<U16>);
        let mut body = Body::new(&terms);
        let prices = match policy {
            Policy::Prices(prices) => prices,
            Policy::Simple { settings, waits, .. } => {
                places.iter_mut().for_each(|place| place.links = Default::default());
                // Classes make each place offer a vehicle of each, which only a reserve has use for.
                if settings.reserve.get() == 0 {
                    equipment.iter_mut().for_each(|it| it.class = 0);
                }
                let classes = equipment.iter().map(|it| usize::from(it.class) + 1).max();
                body.simple_rule = std::slice::from_ref(settings);
                match waits {
                    Waits::AtStands | Waits::After(_) => {}
                    Waits::Rebalancing(_) => {
                        let shares = layout.coming_demand.iter().flatten();
                        demand = shares.map(|share| ((share * 65_536.0) as u16).into()).collect();
                        body.demand = &demand;
                    }
                    Waits::AtHomes(places) => {
                        homes = places.iter().map(|home| home.0.into()).collect();
                        body.homes = &homes;
                    }
                    Waits::Covering(cells, links) => (body.cells, body.cell_links) = (cells, links),
                }
                blank = Prices::blank(places.len(), classes.unwrap_or(1), waits);
                &blank
            }
        };
        let (moves, move_losses) = self.moves(prices, &mut places);
        let mut usual_trips = layout.estimates.usual_trips.clone();
        usual_trips.iter_mut().zip(&prices.onward).for_each(|(trip, &onward)| trip.onward = onward);
        let needs_ways_back = terms.flags & (Terms::RETURNS | Terms::WAITS_AT_STANDS) != 0;
        let needs: Vec<U32> = setting.needs.iter().map(|word| format::key(word).into()).collect();
        Draft::of(&Body {
            vehicles: &self.fleet.vehicles,
            shifts: &self.fleet.shifts,
            shift_marks: &self.fleet.shift_marks,
            equipment: &equipment,
            places: &places,
            approaches: &self.approaches,
            moves: &moves,
            move_losses: &move_losses,
            ways_back: &if needs_ways_back { self.ways_back() } else { Vec::new() },
            hubs: &layout.hubs.of_places,
            hub_drives: &layout.hubs.drives,
            paces: &self.paces(),
            street: &[self.street()],
            usual_trips: &usual_trips,
            job_lengths: &layout.estimates.job_lengths,
            stations: &self.stations(),
            priorities: &self.priorities(),
            needs: &needs,
            earned: &prices.earned,
            advantages: &prices.advantages,
            class_advantages: &prices.class_advantages,
            crowding: &prices.crowding,
            ..body
        })
    }

    /// The plan to ship. Its time zone holds for the years around `fitted`.
    pub(super) fn finish(&self, policy: &Policy, fitted: Day) -> Result<Vec<u8>> {
        let (setting, draft) = (self.setting, self.draft(policy));
        let body = *draft.plan()?.body();
        let Map { centres, longitude_scale, radius } = Map::of(&setting.places, setting.radius_km);
        let terms =
            Terms { longitude_scale: longitude_scale.into(), radius: radius.into(), ..*body.terms };
        let zone = setting.time_zone.as_deref();
        let offsets = zone.map(|zone| offsets(zone, fitted)).transpose()?.unwrap_or_default();
        let ids =
            setting.vehicles.iter().map(|v| &*v.id).chain(setting.places.iter().map(|p| &*p.id));
        let names = strings(ids.chain([zone.unwrap_or_default()]))?;
        let labels = (setting.places.iter().map(|place| place.name.as_deref().unwrap_or_default()))
            .chain(setting.priorities.iter().map(|priority| &*priority.id))
            .chain(setting.needs.iter().map(String::as_str));
        let labels = if labels.clone().all(str::is_empty) { Vec::new() } else { strings(labels)? };
        let (offsets, centres, names, labels) = (&offsets, &centres, &names, &labels);
        Ok(framed(&Body { terms: &terms, offsets, centres, names, labels, ..body }))
    }

    fn terms(&self, policy: &Policy) -> Terms {
        let (rules, layout) = (&self.setting.rules, self.layout);
        let flags = flag(Terms::RETURNS, rules.after_job == AfterJob::Return)
            | flag(Terms::NEVER_DECLINES, rules.never_decline);
        let terms = Terms {
            flags,
            tick_exponent: layout.ticks.scale.exponent() as i8,
            max_wait: rules.max_wait.into(),
            ..Terms::default()
        };
        match policy {
            Policy::Prices(prices) => Terms {
                districts: layout.districts.len() as u8,
                periods: layout.periods.into(),
                rows: layout.rows.into(),
                move_margin: prices.move_margin.into(),
                presence_span: layout.presence_span.into(),
                crowd_span: layout.crowd_span.into(),
                shift_end_span: layout.shift_end_span.into(),
                ..terms
            },
            Policy::Simple { least_profit, least_per_second, waits, .. } => Terms {
                flags: flags
                    | Terms::SIMPLE_RULE
                    | flag(Terms::WAITS_AT_STANDS, matches!(waits, Waits::AtStands)),
                districts: 1,
                periods: 1.into(),
                rows: 1.into(),
                least_profit: (layout.ticks.count(*least_profit) as u32).min(MAX_TICKS).into(),
                least_rate: (layout.ticks.count(least_per_second * 65_536.0) as u32).into(),
                presence_span: REBALANCING_SPAN.into(),
                ..terms
            },
        }
    }

    /// The legs of the moves and what each loses. It completes the records of `places`.
    fn moves(&self, prices: &Prices, places: &mut [Place]) -> (Vec<Leg>, Vec<U16>) {
        let (mut legs, mut losses) = (Vec::new(), Vec::new());
        for (number, (from, place)) in self.setting.place_ids().zip(places).enumerate() {
            for (rank, &to) in prices.moves.get(number).into_iter().flatten().enumerate() {
                let Some(leg) = self.leg(from, to, to) else { continue };
                let loss = |shares: &Vec<f32>| {
                    U16::from((shares[rank] * f32::from(leg.seconds.get())) as u16)
                };
                losses.extend(prices.move_losses.get(number).map(loss));
                legs.push(leg);
            }
            place.moves_end = (legs.len() as u16).into();
            place.idle_delay = prices.idle_delays[number];
        }
        (legs, losses)
    }

    fn street(&self) -> Street {
        let (rules, value) = (&self.setting.rules, self.layout.estimates.value);
        let least = (256.0 * rules.least_chance()).ceil() as u8;
        Street {
            flags: flag(Street::SENDS_NEAREST, rules.send_nearest),
            drive_spread: (256.0 * self.setting.travel.spread).round() as u8,
            least_chance: if rules.on_time.is_some() { least } else { 0 },
            least_met: least,
            target_wait: rules.target_wait.into(),
            base_value: (value.base.round() as u16).into(),
            need_premium: (self.layout.ticks.count(self.layout.need_premium) as u16).into(),
            value_rate: ((256.0 * value.slope).round() as u16).into(),
        }
    }

    fn paces(&self) -> Vec<U16> {
        let paces = &self.setting.travel.paces;
        let paces = if paces.iter().all(|&pace| pace == 1.0) { &[][..] } else { paces };
        paces.iter().map(|pace| ((256.0 * pace).round().clamp(1.0, 4095.0) as u16).into()).collect()
    }

    /// In order of place. A plan that never moves a vehicle has no use for them.
    pub(super) fn stations(&self) -> Vec<Station> {
        let listed = self.setting.stations.iter().filter(|_| self.setting.has_moves());
        let mut stations: Vec<Station> = listed
            .map(|it| Station {
                place: it.place.0.into(),
                capacity: it.capacity.unwrap_or(u16::MAX).into(),
            })
            .collect();
        stations.sort_by_key(|station| station.place.get());
        stations
    }

    fn priorities(&self) -> Vec<Priority> {
        let records = self.setting.priorities.iter().map(|priority| Priority {
            key: format::key(&priority.id).into(),
            target_wait: priority.target_wait.into(),
            worth: (self.layout.ticks.count(priority.worth).round() as u32).min(MAX_TICKS).into(),
        });
        records.collect()
    }

    /// The drive between two places, under the name of the `other` one. One that takes more than
    /// 18 hours does not fit a record, and counts as no route.
    pub(super) fn leg(&self, from: PlaceId, to: PlaceId, other: PlaceId) -> Option<Leg> {
        let drive = self.setting.travel.get(from, to)?;
        let cost = self.layout.ticks.count(self.setting.rules.cost_per_km * f64::from(drive.km));
        let seconds = u16::try_from(drive.seconds).ok()?.into();
        Some(Leg { place: other.0.into(), seconds, cost: (cost.round() as u16).into() })
    }

    fn ways_back(&self) -> Vec<Leg> {
        let no_route = Leg { place: Leg::NO_ROUTE.into(), ..Leg::default() };
        let from_everywhere = |&stand: &PlaceId| {
            self.setting
                .place_ids()
                .map(move |from| self.leg(from, stand, from).unwrap_or(no_route))
        };
        self.fleet.stands.iter().flat_map(from_everywhere).collect()
    }
}

/// Whether `plan` ever tells an idle vehicle to move.
pub(super) fn has_moves(plan: &Plan<'_>) -> bool {
    let body = plan.body();
    body.terms.flags & Terms::WAITS_AT_STANDS != 0
        || !(body.moves.is_empty() && body.homes.is_empty() && body.stations.is_empty())
}

fn flag(bit: u8, is_set: bool) -> u8 {
    if is_set { bit } else { 0 }
}

fn strings<'t>(mut texts: impl Iterator<Item = &'t str>) -> Result<Vec<u8>> {
    texts.try_fold(Vec::new(), |bytes, text| postcard::to_extend(text, bytes)).map_err(Error::input)
}

fn offsets(zone: &str, fitted: Day) -> Result<Vec<Offset>> {
    let zone = time_zone::find(zone)?;
    let [first, last] = [YEARS.start(), YEARS.end()].map(|years| {
        ((i64::from(fitted.0) + 366 * years) * i64::from(DAY)).clamp(0, u32::MAX.into())
    });
    let start = Timestamp::from_second(first).map_err(Error::input)?;
    let changes =
        zone.following(start).map(|change| (change.timestamp().as_second(), change.offset()));
    let all = [(first, zone.to_offset(start))].into_iter().chain(changes);
    Ok(all
        .take_while(|&(from, _)| from <= last)
        .map(|(from, offset)| Offset {
            from: (from as u32).into(),
            seconds: offset.seconds().into(),
        })
        .collect())
}
