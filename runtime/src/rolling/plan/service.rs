//! What a plan says of a service or a mixed fleet: priorities, needs and stations.

use core::ops::BitOr;

use matchplan_shared::format::rolling::key;
use matchplan_shared::format::rolling::records::{Priority, Station, Street};
use matchplan_shared::{LoadError, Section};

use super::{PlaceId, Plan, VehicleId};
use crate::NameList;
use crate::rolling::time::Seconds;

/// A priority, by its position in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PriorityId(pub u8);

/// What a request needs of its vehicle: a bit for each of the plan's words. Join them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Needs(pub u16);

impl Needs {
    /// Any vehicle will do.
    pub const NONE: Self = Self(0);
}

impl BitOr for Needs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The words in a plan beyond its [`Names`](super::Names), each list in the order of its ids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labels<'a> {
    /// What people call each place. It is empty for a place that has only its id.
    pub places: NameList<'a>,
    /// The id of each priority.
    pub priorities: NameList<'a>,
    /// The word for each bit of [`Needs`], from the lowest.
    pub needs: NameList<'a>,
}

impl<'a> Plan<'a> {
    /// The priority with this id. It works in a stripped plan too.
    pub fn priority(&self, id: &str) -> Option<PriorityId> {
        let key = key(id);
        let position = self.body.priorities.iter().position(|it| it.key.get() == key)?;
        Some(PriorityId(position as u8))
    }

    /// The need with this word. It works in a stripped plan too.
    pub fn need(&self, word: &str) -> Option<Needs> {
        let key = key(word);
        Some(Needs(1 << self.body.needs.iter().position(|need| need.get() == key)?))
    }

    /// The labels, or `None` if the plan has none or is stripped. Only this call checks them.
    pub fn labels(&self) -> Result<Option<Labels<'a>>, LoadError> {
        let read = |mut bytes: &'a [u8]| {
            let places = NameList::take(&mut bytes, self.places().into())?;
            let priorities = NameList::take(&mut bytes, self.body.priorities.len() as u32)?;
            let needs = NameList::take(&mut bytes, self.body.needs.len() as u32)?;
            bytes.is_empty().then_some(Labels { places, priorities, needs })
        };
        match self.body.labels {
            [] => Ok(None),
            bytes => read(bytes).map(Some).ok_or(LoadError::Malformed(Section::Names)),
        }
    }

    /// Whether it always sends the nearest free vehicle, and so chooses only where they wait.
    #[inline]
    pub fn sends_nearest(&self) -> bool {
        self.street().is_some_and(|street| street.flags & Street::SENDS_NEAREST != 0)
    }

    /// The wait within which the value of a request with no priority counts.
    #[inline]
    pub fn target_wait(&self) -> Seconds {
        self.street().map_or(self.max_wait(), |street| Seconds(street.target_wait.get().into()))
    }

    pub(crate) fn priority_record(&self, priority: PriorityId) -> Option<&'a Priority> {
        self.body.priorities.get(usize::from(priority.0))
    }

    #[inline]
    pub(crate) fn is_fit(&self, vehicle: VehicleId, needs: Needs) -> bool {
        needs.0 & !self.has(vehicle).0 == 0
    }

    /// All the needs that `vehicle` meets.
    #[inline]
    pub(crate) fn has(&self, vehicle: VehicleId) -> Needs {
        Needs(self.body.equipment.get(usize::from(vehicle.0)).map_or(0, |it| it.has.get()))
    }

    /// The group of vehicles whose prices `vehicle` shares.
    #[inline]
    pub(crate) fn class(&self, vehicle: VehicleId) -> u8 {
        self.body.equipment.get(usize::from(vehicle.0)).map_or(0, |it| it.class)
    }

    /// The station at `place`, with its number.
    #[inline]
    pub(crate) fn station_at(&self, place: PlaceId) -> Option<(usize, &'a Station)> {
        let stations = self.body.stations;
        let number = stations.partition_point(|station| station.place.get() < place.0);
        Some((number, stations.get(number).filter(|station| station.place.get() == place.0)?))
    }
}
