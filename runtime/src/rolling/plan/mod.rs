//! A view of a plan's bytes, checked once so that reading it cannot fail.

mod calendar;
mod check;
mod estimates;
mod service;
mod travel;

use matchplan_shared::format::frame::{self, PLAN_MAGIC};
use matchplan_shared::format::rolling::records::{Centre, Street, Terms};
use matchplan_shared::format::rolling::{self as format, Body};
use matchplan_shared::{LoadError, Section};

pub use self::calendar::Between;
pub(super) use self::calendar::{LocalTime, Ramp};
pub use self::service::{Labels, Needs, PriorityId};
pub use self::travel::Leg;
use super::money::{Money, Ticks};
use super::time::Seconds;
use crate::NameList;

/// A vehicle, by its position in the fleet. A resource of some capacity is that many vehicles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct VehicleId(pub u16);

/// A place, by its position in the plan. A single site is place 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PlaceId(pub u16);

/// A point on the Earth, in millionths of a degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Coordinates {
    /// North of the equator.
    pub latitude: i32,
    /// East of Greenwich.
    pub longitude: i32,
}

/// The names in a plan, each list in the order of its ids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Names<'a> {
    /// The name of each vehicle.
    pub vehicles: NameList<'a>,
    /// The name of each place.
    pub places: NameList<'a>,
    /// The time zone, such as `America/Chicago`, if the plan has one.
    pub time_zone: Option<&'a str>,
}

/// A rolling plan: the fleet, travel between places, the time zone, and prices.
///
/// It borrows the bytes, which can stay in flash at any address.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    pub(super) body: Body<'a>,
    checksum: u32,
    /// How many hubs there are.
    hubs: usize,
    /// How many time buckets there are: the rows of one day, or of a weekday and then of a weekend's.
    pub(super) buckets: u16,
    pub(super) presence: Ramp,
    pub(super) crowd_relevance: Ramp,
    pub(super) idleness: Ramp,
    pub(super) shift_end: Ramp,
}

impl<'a> Plan<'a> {
    /// Checks `bytes`, which may be followed by padding.
    ///
    /// A day plan gives [`LoadError::WrongPolicy`].
    pub fn load(bytes: &'a [u8]) -> Result<Self, LoadError> {
        let frame = frame::open_up_to(format::VERSION, PLAN_MAGIC, bytes)?;
        if frame.version < format::UNTAGGED_VERSION {
            return Err(LoadError::WrongPolicy);
        }
        Self::from_body(Body::decode(frame.version, frame.body)?, frame.checksum)
    }

    /// A plan that never was in a frame, for the planner's drafts.
    #[doc(hidden)]
    #[inline]
    pub fn from_body(body: Body<'a>, checksum: u32) -> Result<Self, LoadError> {
        check::body(&body).map_err(LoadError::Malformed)?;
        Ok(Self {
            body,
            checksum,
            hubs: check::hubs(&body),
            buckets: check::buckets(&body),
            presence: Ramp::over(body.terms.presence_span.get()),
            crowd_relevance: Ramp::over(body.terms.crowd_span.get()),
            idleness: Ramp::over(body.terms.max_wait.get().into()),
            shift_end: Ramp::over(body.terms.shift_end_span.get()),
        })
    }

    /// The CRC-32 of the bytes, which tells one plan from another.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    /// How many vehicles there are.
    #[inline]
    pub fn vehicles(&self) -> u16 {
        self.body.vehicles.len() as u16
    }

    /// How many places there are.
    #[inline]
    pub fn places(&self) -> u16 {
        self.body.places.len() as u16
    }

    /// The longest that a request waits for its vehicle.
    #[inline]
    pub fn max_wait(&self) -> Seconds {
        Seconds(self.body.terms.max_wait.get().into())
    }

    /// Whether a vehicle drives back to its stand after a job.
    #[inline]
    pub fn returns(&self) -> bool {
        self.body.terms.flags & Terms::RETURNS != 0
    }

    /// Whether every request that some vehicle can serve is served.
    #[inline]
    pub fn never_declines(&self) -> bool {
        self.body.terms.flags & Terms::NEVER_DECLINES != 0
    }

    /// Whether it decides by prices. If not, it holds the simple rule, which prices did not beat.
    #[inline]
    pub fn has_prices(&self) -> bool {
        self.body.terms.flags & Terms::SIMPLE_RULE == 0
    }

    /// The vehicle with this id in the fleet's file. It works in a stripped plan too.
    pub fn vehicle(&self, id: &str) -> Option<VehicleId> {
        self.vehicle_with_key(format::key(id))
    }

    /// The place with this id. It works in a stripped plan too.
    pub fn place(&self, id: &str) -> Option<PlaceId> {
        self.place_with_key(format::key(id))
    }

    /// The place whose centre is nearest to `point`, as in fitting.
    ///
    /// `None` if the point is far from all of them, or the places have no coordinates.
    pub fn place_at(&self, point: Coordinates) -> Option<PlaceId> {
        let Terms { longitude_scale, radius, .. } = self.body.terms;
        let point = [point.latitude, point.longitude];
        format::nearest_centre(self.body.centres, longitude_scale.get(), radius.get(), point)
            .map(PlaceId)
    }

    /// The middle of `place`, if the plan has its coordinates.
    pub fn centre(&self, place: PlaceId) -> Option<Coordinates> {
        let centre = self.body.centres.get(usize::from(place.0))?;
        let (latitude, longitude) = (centre.latitude.get(), centre.longitude.get());
        (latitude != Centre::NOWHERE).then_some(Coordinates { latitude, longitude })
    }

    /// Where `vehicle` begins each shift.
    #[inline]
    pub fn stand(&self, vehicle: VehicleId) -> Option<PlaceId> {
        self.body.vehicles.get(usize::from(vehicle.0)).map(|record| PlaceId(record.stand.get()))
    }

    /// The names, or `None` if the plan is stripped. Only this call checks them.
    pub fn names(&self) -> Result<Option<Names<'a>>, LoadError> {
        let read = |mut bytes: &'a [u8]| {
            let vehicles = NameList::take(&mut bytes, self.vehicles().into())?;
            let places = NameList::take(&mut bytes, self.places().into())?;
            let time_zone = NameList::take(&mut bytes, 1)?.find(|name| !name.is_empty());
            bytes.is_empty().then_some(Names { vehicles, places, time_zone })
        };
        match self.body.names {
            [] => Ok(None),
            bytes => read(bytes).map(Some).ok_or(LoadError::Malformed(Section::Names)),
        }
    }

    /// The tables, for the planner.
    #[doc(hidden)]
    pub fn body(&self) -> &Body<'a> {
        &self.body
    }

    pub(crate) fn vehicle_with_key(&self, key: u32) -> Option<VehicleId> {
        let position = self.body.vehicles.iter().position(|record| record.key.get() == key)?;
        Some(VehicleId(position as u16))
    }

    pub(crate) fn place_with_key(&self, key: u32) -> Option<PlaceId> {
        let position = self.body.places.iter().position(|record| record.key.get() == key)?;
        Some(PlaceId(position as u16))
    }

    /// `None` in a plan of release 2, for which all goes as booked.
    #[inline]
    pub(super) fn street(&self) -> Option<&'a Street> {
        self.body.street.first()
    }

    #[inline]
    pub(super) fn drive_spread(&self) -> u8 {
        self.street().map_or(0, |street| street.drive_spread)
    }

    pub(super) fn ticks(&self, money: Money) -> Ticks {
        Ticks::of(money, self.body.terms.tick_exponent)
    }

    pub(super) fn money(&self, ticks: Ticks) -> Money {
        Money::new(ticks.0, self.body.terms.tick_exponent)
    }
}
