//! From a setting and a policy to plan bytes.

use std::ops::RangeInclusive;

use foldhash::HashMap;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use matchplan_runtime::rolling::{PlaceId, Plan};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::format::rolling::records::{
    Crowding, Leg, Offset, Place, Shift, Terms, Vehicle,
};
use matchplan_shared::format::rolling::{self as format, Body, I16, MAX_TICKS, U16, U32};

use super::forecast::DAY;
use super::layout::Layout;
use super::setting::{AfterJob, Map, Setting};
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::trips::Day;

const LEGS: Limit = Limit::new(4_000_000, "pairs of places within the longest wait of each other");
const WAYS_BACK: Limit = Limit::new(20_000_000, "ways back, from each place to each stand");
/// The time zone's offsets are kept for this many years either side of the fitted days.
const YEARS: RangeInclusive<i64> = -10..=30;

/// What a plan decides by.
#[derive(Clone)]
pub(super) enum Policy {
    Prices(Prices),
    Simple { least_profit: f64, least_per_second: f64, waits: Waits },
}

/// The tables of [`Body`] and [`Place`] that have these names.
#[derive(Clone, Default)]
pub(super) struct Prices {
    pub(super) earned: Vec<U32>,
    pub(super) advantages: Vec<I16>,
    pub(super) idle_delays: Vec<U16>,
    pub(super) crowding: Vec<Crowding>,
    pub(super) move_margin: u16,
    pub(super) moves: Moves,
}

/// For each place, where a vehicle may move from it. Empty if it may not move at all.
pub(super) type Moves = Vec<Vec<PlaceId>>;

/// Where the simple rule sends idle vehicles.
#[derive(Clone)]
pub(super) enum Waits {
    AtStands,
    /// At most one for each place.
    After(Moves),
}

/// Writes plans for one setting. It keeps the tables that no policy changes.
pub(super) struct Encoder<'s> {
    pub(super) setting: &'s Setting,
    pub(super) layout: &'s Layout,
    vehicles: Vec<Vehicle>,
    shifts: Vec<Shift>,
    stands: Vec<PlaceId>,
    places: Vec<Place>,
    approaches: Vec<Leg>,
}

impl<'s> Encoder<'s> {
    pub(super) fn new(setting: &'s Setting, layout: &'s Layout) -> Result<Self> {
        let (vehicles, shifts, stands) = fleet_tables(setting);
        WAYS_BACK.check(stands.len() * setting.places.len())?;
        let (places, approaches) = (Vec::new(), Vec::new());
        let mut encoder = Self { setting, layout, vehicles, shifts, stands, places, approaches };
        for ((origin, place), &links) in setting.place_ids().zip(&setting.places).zip(&layout.links)
        {
            let legs = setting.place_ids().filter_map(|from| encoder.leg(from, origin, from));
            let mut legs: Vec<Leg> =
                legs.filter(|leg| leg.seconds.get() <= setting.rules.max_wait).collect();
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

    /// A plan to play on the host by the local clock: without names, coordinates or a time zone.
    pub(super) fn draft(&self, policy: &Policy) -> Vec<u8> {
        let (rules, layout) = (&self.setting.rules, self.layout);
        let mut terms = Terms {
            flags: flag(Terms::RETURNS, rules.after_job == AfterJob::Return)
                | flag(Terms::NEVER_DECLINES, rules.never_decline),
            tick_exponent: layout.ticks.scale.exponent() as i8,
            max_wait: rules.max_wait.into(),
            ..Terms::default()
        };
        let mut places = self.places.clone();
        let unpriced;
        let prices = match policy {
            Policy::Prices(prices) => {
                terms.presence_span = layout.presence_span.into();
                terms.crowd_span = layout.crowd_span.into();
                terms.shift_end_span = layout.shift_end_span.into();
                prices
            }
            Policy::Simple { least_profit, least_per_second, waits } => {
                terms.flags |= Terms::SIMPLE_RULE
                    | flag(Terms::WAITS_AT_STANDS, matches!(waits, Waits::AtStands));
                terms.least_profit =
                    (layout.ticks.count(*least_profit) as u32).min(MAX_TICKS).into();
                terms.least_rate = (layout.ticks.count(least_per_second * 65_536.0) as u32).into();
                places.iter_mut().for_each(|place| place.links = Default::default());
                unpriced = Prices::blank(places.len(), waits);
                &unpriced
            }
        };
        let rows = prices.advantages.len() / places.len();
        (terms.rows, terms.periods) =
            ((rows as u16).into(), ((prices.earned.len() / 7) as u16).into());
        terms.districts = (prices.crowding.len() / rows) as u8;
        terms.move_margin = prices.move_margin.into();

        let mut moves = Vec::new();
        for (number, (from, place)) in self.setting.place_ids().zip(&mut places).enumerate() {
            let targets = prices.moves.get(number).into_iter().flatten();
            moves.extend(targets.filter_map(|&to| self.leg(from, to, to)));
            place.moves_end = (moves.len() as u16).into();
            place.idle_delay = prices.idle_delays[number];
        }
        let needs_ways_back = terms.flags & (Terms::RETURNS | Terms::WAITS_AT_STANDS) != 0;
        frame_body(&Body {
            terms: &terms,
            vehicles: &self.vehicles,
            shifts: &self.shifts,
            places: &places,
            approaches: &self.approaches,
            moves: &moves,
            ways_back: &if needs_ways_back { self.ways_back() } else { Vec::new() },
            earned: &prices.earned,
            advantages: &prices.advantages,
            crowding: &prices.crowding,
            offsets: &[],
            centres: &[],
            names: &[],
        })
    }

    /// The plan to ship. Its time zone holds for the years around `fitted`.
    pub(super) fn finish(&self, policy: &Policy, fitted: Day) -> Result<Vec<u8>> {
        let (setting, draft) = (self.setting, self.draft(policy));
        let body = *Plan::load(&draft)?.body();
        let Map { centres, longitude_scale, radius } = Map::of(&setting.places, setting.radius_km);
        let terms =
            Terms { longitude_scale: longitude_scale.into(), radius: radius.into(), ..*body.terms };
        let zone = setting.time_zone.as_deref();
        let offsets = zone.map(|zone| offsets(zone, fitted)).transpose()?.unwrap_or_default();
        let ids =
            setting.vehicles.iter().map(|v| &*v.id).chain(setting.places.iter().map(|p| &*p.id));
        let names = (ids.chain([zone.unwrap_or_default()]))
            .try_fold(Vec::new(), |names, name| postcard::to_extend(name, names))
            .map_err(Error::input)?;
        Ok(frame_body(&Body {
            terms: &terms,
            offsets: &offsets,
            centres: &centres,
            names: &names,
            ..body
        }))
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
        self.stands.iter().flat_map(from_everywhere).collect()
    }
}

impl Prices {
    /// The smallest tables that the format allows, for a rule that does not read them.
    fn blank(places: usize, waits: &Waits) -> Self {
        Self {
            earned: vec![0.into(); 8],
            advantages: vec![0.into(); places],
            idle_delays: vec![0.into(); places],
            crowding: vec![Crowding::default()],
            move_margin: 0,
            moves: match waits {
                Waits::After(moves) => moves.clone(),
                Waits::AtStands => Moves::new(),
            },
        }
    }
}

/// The same plan without its names. It decides alike.
pub fn strip(plan: &[u8]) -> Result<Vec<u8>> {
    Ok(frame_body(&Body { names: &[], ..*Plan::load(plan)?.body() }))
}

fn flag(bit: u8, is_set: bool) -> u8 {
    if is_set { bit } else { 0 }
}

/// The vehicles, and the different shifts and stands that they point to.
fn fleet_tables(setting: &Setting) -> (Vec<Vehicle>, Vec<Shift>, Vec<PlaceId>) {
    let (mut shifts, mut stands) = (Vec::new(), Vec::new());
    let (mut shift_numbers, mut stand_numbers) = (HashMap::default(), HashMap::default());
    let vehicles = setting.vehicles.iter().map(|vehicle| {
        let shift = vehicle.shifts.first().map_or(Vehicle::NO_SHIFT, |shift| {
            let (start, end) = (shift.start, shift.end);
            *shift_numbers.entry([start, end]).or_insert_with(|| {
                let (start, length) = (start % DAY, (end + DAY - start % DAY) % DAY);
                shifts.push(Shift { start: start.into(), length: length.into() });
                shifts.len() as u16 - 1
            })
        });
        let way_back = *stand_numbers.entry(vehicle.stand).or_insert_with(|| {
            stands.push(vehicle.stand);
            stands.len() as u16 - 1
        });
        Vehicle {
            key: format::key(&vehicle.id).into(),
            stand: vehicle.stand.0.into(),
            way_back: way_back.into(),
            shift: shift.into(),
        }
    });
    (vehicles.collect(), shifts, stands)
}

fn offsets(zone: &str, fitted: Day) -> Result<Vec<Offset>> {
    let zone = TimeZone::get(zone).map_err(Error::input)?;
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

fn frame_body(body: &Body<'_>) -> Vec<u8> {
    let mut bytes =
        postcard::to_extend(&body.tables(), vec![0; HEADER_BYTES]).expect("a Vec takes any bytes");
    let header = frame::header_of_version(format::VERSION, PLAN_MAGIC, &bytes[HEADER_BYTES..]);
    bytes[..HEADER_BYTES].copy_from_slice(&header);
    bytes
}
