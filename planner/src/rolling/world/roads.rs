//! How drives really go.

use foldhash::HashMap;
use matchplan_runtime::rolling::{PlaceId, Seconds};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::observer::{Driven, Office};
use crate::random::Random;
use crate::rolling::setting::Setting;
use crate::rolling::travel::Drive;

/// A drive is cut into this many equal parts, each of which lies in one place.
const STAGES: usize = 12;
/// A vehicle that was sent where there is no route is taken to need this long.
const DETOUR: Drive = Drive { seconds: 3600, km: 0.0 };

pub(super) struct Roads<'s> {
    setting: &'s Setting,
    /// The places along each move that has been made.
    routes: HashMap<[PlaceId; 2], [PlaceId; STAGES]>,
}

impl<'s> Roads<'s> {
    pub(super) fn new(setting: &'s Setting) -> Self {
        Self { setting, routes: HashMap::default() }
    }

    /// How many times its usual time a drive takes by chance.
    #[inline]
    pub(super) fn luck(&self, random: &mut Random) -> f32 {
        match self.setting.travel.spread as f32 {
            0.0 => 1.0,
            spread => (spread * random.sample::<f32, _>(StandardNormal)).exp(),
        }
    }

    /// An empty drive at the hour of `office`.
    #[inline]
    pub(super) fn drive(
        &self,
        office: &Office<'_>,
        [from, to]: [PlaceId; 2],
        luck: f32,
    ) -> (Seconds, Driven) {
        let (travel, (weekday, second)) =
            (&self.setting.travel, office.fleet().weekday_and_second());
        let usual = travel.get(from, to).unwrap_or(DETOUR);
        let seconds = f64::from(usual.seconds) * f64::from(travel.pace(weekday, second) * luck);
        (Seconds((seconds + 0.5) as u32), self.driven(usual.km.into()))
    }

    #[inline]
    pub(super) fn driven(&self, km: f64) -> Driven {
        Driven { km, cost: self.setting.rules.cost_per_km * km }
    }

    /// The place that a vehicle is in, when `share` of its drive along `route` is behind it.
    pub(super) fn on_the_way(&mut self, route: [PlaceId; 2], share: f32) -> PlaceId {
        let setting = self.setting;
        let stages = self.routes.entry(route).or_insert_with(|| stages(setting, route));
        stages[((share * STAGES as f32) as usize).min(STAGES - 1)]
    }
}

/// For the middle of each stage, the place whose distances from both ends fit it best.
fn stages(setting: &Setting, [from, to]: [PlaceId; 2]) -> [PlaceId; STAGES] {
    let seconds =
        |a, b| setting.travel.get(a, b).map_or(f32::INFINITY, |drive| drive.seconds as f32);
    // The time between two places includes getting out of one and into the other.
    let between = |a, b| (seconds(a, b) - (seconds(a, a) + seconds(b, b)) / 4.0).max(0.0);
    let distance = |a, b| if a == b { 0.0 } else { between(a, b) };
    let whole = distance(from, to);
    let near = setting.place_ids().map(|place| (place, distance(from, place), distance(place, to)));
    let near: Vec<_> = near.filter(|&(_, before, after)| before + after <= 2.0 * whole).collect();
    std::array::from_fn(|stage| {
        let behind = whole * (stage as f32 + 0.5) / STAGES as f32;
        let misfit = |&(_, before, after): &(_, f32, f32)| {
            (before - behind).abs() + (after - (whole - behind)).abs()
        };
        near.iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).map_or(from, |best| best.0)
    })
}
