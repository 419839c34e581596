//! Synthetic plans. All about a vehicle or a place follows from its number, so that plans which
//! list them in another order describe the same world.

use matchplan_runtime::rolling::Plan;
use matchplan_shared::format::frame::{self, PLAN_MAGIC};
use matchplan_shared::format::rolling::records::{
    Crowding, Leg, Link, Offset, Place, Shift, Terms, Vehicle,
};
use matchplan_shared::format::rolling::{self as format, Body, I16, U16, U32};

/// New York's changes of clocks in 2026.
pub(crate) const SPRING: u32 = 1_772_953_200;
pub(crate) const AUTUMN: u32 = 1_793_512_800;
/// The start and length, in hours. The last runs through both changes of clocks.
const SHIFTS: [(u32, u32); 3] = [(6, 9), (14, 9), (22, 8)];
/// Under the simple rule, in cents.
pub(crate) const LEAST_PROFIT: i32 = 300;

#[derive(Clone, Debug)]
pub(crate) struct Town {
    /// The numbers of the vehicles, whose ids are `cab-0` and so on.
    pub(crate) vehicles: Vec<u32>,
    /// Likewise `zone-0`. Places 0 to 2 are the stands.
    pub(crate) places: Vec<u32>,
    pub(crate) flags: u8,
    pub(crate) max_wait: u32,
    pub(crate) has_shifts: bool,
}

/// The seconds and cents of an empty drive.
pub(crate) fn drive(from: u32, to: u32) -> (u32, i32) {
    let seconds = from.abs_diff(to) * if from < to { 120 } else { 150 };
    (seconds, seconds as i32 / 3)
}

impl Town {
    /// With prices, and every vehicle always on shift.
    pub(crate) fn new(vehicles: u32, places: u32) -> Self {
        let (vehicles, places) = ((0..vehicles).collect(), (0..places).collect());
        Self { vehicles, places, flags: 0, max_wait: 300, has_shifts: false }
    }

    /// One place, where no request waits and none is declined.
    pub(crate) fn site(vehicles: u32) -> Self {
        Self { flags: Terms::NEVER_DECLINES, max_wait: 0, ..Self::new(vehicles, 1) }
    }

    /// Twenty-five places along one road, where a request waits 900 s and none is declined.
    pub(crate) fn road(vehicles: u32) -> Self {
        Self { flags: Terms::NEVER_DECLINES, max_wait: 900, ..Self::new(vehicles, 25) }
    }

    pub(crate) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    pub(crate) fn stand(&self, vehicle: u32) -> u32 {
        vehicle % self.places.len().min(3) as u32
    }

    fn shift(&self, vehicle: u32) -> Option<usize> {
        Some(vehicle as usize % 5).filter(|&shift| self.has_shifts && shift < SHIFTS.len())
    }

    pub(crate) fn is_on_shift(&self, vehicle: u32, reading: i64) -> bool {
        let is_summer = (SPRING.into()..AUTUMN.into()).contains(&reading);
        let hour = reading / 3600 - if is_summer { 4 } else { 5 };
        self.shift(vehicle)
            .map(|shift| SHIFTS[shift])
            .is_none_or(|(start, length)| (hour - i64::from(start)).rem_euclid(24) < length.into())
    }

    pub(crate) fn shift_begins(&self, vehicle: u32, reading: i64) -> bool {
        self.is_on_shift(vehicle, reading) && !self.is_on_shift(vehicle, reading - 1)
    }

    /// Where a job of `vehicle` that ends at `place` leaves it, and the drive there.
    pub(crate) fn after_job(&self, vehicle: u32, place: u32) -> (u32, (u32, i32)) {
        let end = if self.has(Terms::RETURNS) { self.stand(vehicle) } else { place };
        (end, drive(place, end))
    }

    pub(crate) fn index_of(&self, place: u32) -> u16 {
        self.places.iter().position(|&other| other == place).unwrap() as u16
    }

    pub(crate) fn plan(&self) -> Plan<'static> {
        Plan::load(self.with_body(tagged).leak()).unwrap()
    }

    /// The plan as release 2 wrote it, which knows no drive beyond the longest wait.
    pub(crate) fn untagged(&self) -> Vec<u8> {
        self.with_body(|body| {
            let mut buffer = vec![0; 1 << 20];
            let body = postcard::to_slice(&body.untagged_tables(), &mut buffer).unwrap();
            [&frame::header_of_version(format::UNTAGGED_VERSION, PLAN_MAGIC, body), &*body].concat()
        })
    }

    pub(crate) fn with_body<T>(&self, take: impl FnOnce(Body<'_>) -> T) -> T {
        let leg = |from, to, other| {
            let (seconds, cost) = drive(from, to);
            let (seconds, cost) = ((seconds as u16).into(), (cost as u16).into());
            Leg { place: self.index_of(other).into(), seconds, cost }
        };
        let (mut places, mut approaches, mut moves) = (Vec::new(), Vec::new(), Vec::new());
        for &place in &self.places {
            let mut near = self.places.clone();
            near.retain(|&from| drive(from, place).0 <= self.max_wait);
            near.sort_by_key(|&from| drive(from, place));
            approaches.extend(near.iter().map(|&from| leg(from, place, from)));
            moves.extend(near.iter().skip(1).map(|&to| leg(place, to, to)));
            let mut links = [Link::default(); Place::LINKS];
            links[0] = Link { district: place as u8 % 2, weight: 200 };
            places.push(Place {
                key: format::key(&format!("zone-{place}")).into(),
                approaches_end: (approaches.len() as u32).into(),
                moves_end: (moves.len() as u16).into(),
                idle_delay: 30.into(),
                links,
            });
        }
        let vehicles = self.vehicles.iter().map(|&vehicle| Vehicle {
            key: format::key(&format!("cab-{vehicle}")).into(),
            stand: self.index_of(self.stand(vehicle)).into(),
            way_back: (self.stand(vehicle) as u16).into(),
            shift: self.shift(vehicle).map_or(Vehicle::NO_SHIFT, |shift| shift as u16).into(),
        });
        let ways_back = (0..self.places.len().min(3) as u32)
            .flat_map(|stand| self.places.iter().map(move |&from| leg(from, stand, from)));
        // Odd places are the better in one half of the day, and even ones in the other.
        let advantages = (self.places.iter())
            .flat_map(|place| [0, 1].map(|row| I16::from(((place + row) % 2 * 300) as i16)));
        let terms = Terms {
            flags: self.flags,
            tick_exponent: -2,
            districts: 2,
            periods: 1.into(),
            rows: 2.into(),
            max_wait: (self.max_wait as u16).into(),
            move_margin: 20.into(),
            least_profit: (LEAST_PROFIT as u32).into(),
            presence_span: 1800.into(),
            crowd_span: 1800.into(),
            shift_end_span: 1800.into(),
            ..Terms::default()
        };
        let shift = |(start, length): (u32, u32)| Shift {
            start: (start * 3600).into(),
            length: (length * 3600).into(),
        };
        let offset = |(from, hours): (u32, i32)| Offset {
            from: from.into(),
            seconds: (hours * 3600).into(),
        };
        let hub_drives = (self.places.iter()).flat_map(|&from| {
            self.places.iter().map(move |&to| U16::from(drive(from, to).0 as u16))
        });
        take(Body {
            vehicles: &vehicles.collect::<Vec<_>>(),
            shifts: &SHIFTS.map(shift)[..if self.has_shifts { SHIFTS.len() } else { 0 }],
            places: &places,
            approaches: &approaches,
            moves: &moves,
            ways_back: &ways_back.collect::<Vec<_>>(),
            earned: &[0, 1, 2, 3, 4, 5, 6, 7].map(|day| U32::from(day * 40_000)),
            advantages: &advantages.collect::<Vec<_>>(),
            crowding: &[Crowding { usual: 400.into(), slope: 100.into() }; 4],
            offsets: &[(0, -5), (SPRING, -4), (AUTUMN, -5)].map(offset),
            hubs: &(0..self.places.len()).map(|hub| hub as u8).collect::<Vec<_>>(),
            hub_drives: &hub_drives.collect::<Vec<_>>(),
            ..Body::new(&terms)
        })
    }
}

/// The bytes of a plan of today's version.
pub(crate) fn tagged(body: Body<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for section in body.sections() {
        bytes.extend(&*postcard::to_slice(&section, &mut vec![0; section.1.len() + 10]).unwrap());
    }
    [&frame::header_of_version(format::VERSION, PLAN_MAGIC, &bytes)[..], &bytes].concat()
}
