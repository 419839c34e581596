//! From the ids, words and coordinates in events to a plan's numbers, and back.

use matchplan_runtime::rolling::{Coordinates, Needs, PlaceId, Plan, PriorityId, VehicleId};
use matchplan_shared::format::rolling::nearest_centre;

use super::answer::Place;
use super::event::Location;
use crate::directory::Directory;
use crate::error::{Result, refuse};
use crate::files::id;

/// What a receiver with no fix reports.
const NO_FIX: Coordinates = Coordinates { latitude: 0, longitude: 0 };

pub(in crate::rolling) struct Directories<'p> {
    pub(in crate::rolling) plan: Plan<'p>,
    pub(super) vehicles: Directory,
    pub(super) places: Directory,
    /// The plan's labels. Each list is empty if it has none.
    place_names: Vec<&'p str>,
    priorities: Vec<&'p str>,
    needs: Vec<&'p str>,
}

impl<'p> Directories<'p> {
    pub(in crate::rolling) fn of(plan: Plan<'p>) -> Result<Self> {
        let (body, names) = (plan.body(), plan.names()?);
        let (vehicles, places) = names.map(|names| (names.vehicles, names.places)).unzip();
        let vehicle_keys = body.vehicles.iter().map(|vehicle| vehicle.key.get());
        let place_keys = body.places.iter().map(|place| place.key.get());
        let labels =
            plan.labels()?.map(|it| [it.places, it.priorities, it.needs].map(Vec::from_iter));
        let [place_names, priorities, needs] = labels.unwrap_or_default();
        Ok(Self {
            plan,
            vehicles: Directory::with_keys("vehicle", vehicle_keys, vehicles),
            places: Directory::with_keys("place", place_keys, places),
            place_names,
            priorities,
            needs,
        })
    }

    pub(super) fn vehicle_id(&self, vehicle: VehicleId) -> String {
        self.vehicles.name(vehicle.0).into_owned()
    }

    pub(super) fn place_id(&self, place: PlaceId) -> String {
        self.places.name(place.0).into_owned()
    }

    pub(super) fn describe(&self, place: PlaceId) -> Place {
        let name = self.place_names.get(usize::from(place.0)).filter(|name| !name.is_empty());
        let name = name.map(|&name| name.to_owned());
        Place { id: self.place_id(place), name, centre: self.plan.centre(place) }
    }

    /// The vehicle `id`, or else all the copies of the resource `id`: `id#1`, `id#2` and so on.
    pub(in crate::rolling) fn vehicles(&self, id: &str) -> Result<Vec<VehicleId>> {
        let (vehicles, id) = (&self.vehicles, &*id::clean(id)?);
        let mut numbers: Vec<u32> = match vehicles.find_id(id) {
            Some(number) => vec![number],
            None => (1..).map_while(|copy| vehicles.find_id(&format!("{id}#{copy}"))).collect(),
        };
        if numbers.is_empty() {
            numbers.push(vehicles.number(id)?);
        }
        Ok(numbers.into_iter().map(|number| VehicleId(number as u16)).collect())
    }

    /// The place of `location`, or `None` for a point that is far from them all.
    pub(in crate::rolling) fn place(&self, location: &Location) -> Result<Option<PlaceId>> {
        match location {
            Location::Place(id) => Ok(Some(PlaceId(self.places.number(&id::clean(id)?)? as u16))),
            Location::Point(_) if self.plan.body().centres.is_empty() => {
                refuse!("the plan's places have no coordinates, so give their ids")
            }
            Location::Point(point) => Ok(self.plan.place_at(*point)),
        }
    }

    /// Where a trip from `origin` to `location` is taken to end. The plan knows nothing of what lies
    /// outside its places, so until a report says otherwise such a trip ends where it began.
    pub(super) fn destination(
        &self,
        origin: PlaceId,
        location: Option<&Location>,
    ) -> Result<Option<PlaceId>> {
        location.map(|location| Ok(self.place(location)?.unwrap_or(origin))).transpose()
    }

    /// The place nearest to `location`, however far that is. The point 0,0 counts as not given.
    pub(super) fn nearest(&self, location: Option<&Location>) -> Result<Option<PlaceId>> {
        let Some(location) = location else { return Ok(None) };
        Ok(match (self.place(location)?, location) {
            (None, &Location::Point(point)) if point != NO_FIX => {
                let (body, point) = (self.plan.body(), [point.latitude, point.longitude]);
                let scale = body.terms.longitude_scale.get();
                nearest_centre(body.centres, scale, u32::MAX, point).map(PlaceId)
            }
            (place, _) => place,
        })
    }

    /// `None` if the plan has no priorities at all.
    pub(super) fn priority(&self, id: &str) -> Result<Option<PriorityId>> {
        let priority = find(id, &self.priorities, |id| self.plan.priority(id));
        if priority.is_none() && !self.plan.body().priorities.is_empty() {
            let known = self.priorities.join(", ");
            let hint = if known.is_empty() { "" } else { "; it has " };
            refuse!("the plan has no priority {id:.40?}{hint}{known}");
        }
        Ok(priority)
    }

    /// `None` if no vehicle has one of the `words`.
    pub(super) fn needs(&self, words: &[String]) -> Result<Option<Needs>> {
        let mut all = Some(Needs::NONE);
        for word in words.iter().filter(|word| !word.trim().is_empty()) {
            let need = find(word, &self.needs, |word| self.plan.need(word));
            if need.is_none()
                && let Some(meant) = self.needs.iter().find(|known| is_slip(word, known))
            {
                refuse!("the plan has no need {word:?}; did you mean {meant:?}?");
            }
            all = all.zip(need).map(|(all, need)| all | need);
        }
        Ok(all)
    }
}

/// What `exact` makes of `word`, or else of the one of `labels` that is like it.
fn find<T>(word: &str, labels: &[&str], exact: impl Fn(&str) -> Option<T>) -> Option<T> {
    exact(word).or_else(|| {
        let likeness = id::likeness(word);
        let label = labels.iter().find(|label| id::likeness(label) == likeness);
        exact(label.copied().unwrap_or(&likeness))
    })
}

/// Short words that differ by a letter, such as `van` and `fan`, or `seats4` and `seats6`, are
/// different needs.
fn is_slip(word: &str, known: &str) -> bool {
    let [word, known] = [word, known].map(id::likeness);
    let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
    let allowed = (known.chars().count() / 5).min(2);
    word.len().abs_diff(known.len()) <= 4 * allowed
        && digits(&word) == digits(&known)
        && strsim::damerau_levenshtein(&word, &known) <= allowed
}
