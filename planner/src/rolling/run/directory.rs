//! From the ids that people type to a plan's numbers, and back.

use foldhash::HashMap;
use matchplan_runtime::NameList;
use matchplan_runtime::rolling::{PlaceId, Plan, VehicleId};
use matchplan_shared::format::rolling::key;

use crate::error::{Error, Result};
use crate::files::id;

pub(super) struct Directories {
    pub(super) vehicles: Directory,
    pub(super) places: Directory,
}

impl Directories {
    pub(super) fn of(plan: &Plan<'_>) -> Result<Self> {
        let (body, names) = (plan.body(), plan.names()?);
        let (vehicles, places) = names.map(|names| (names.vehicles, names.places)).unzip();
        Ok(Self {
            vehicles: Directory::new(
                "vehicle",
                body.vehicles.iter().map(|it| it.key.get()),
                vehicles,
            ),
            places: Directory::new("place", body.places.iter().map(|it| it.key.get()), places),
        })
    }

    pub(super) fn place(&self, id: &str) -> Result<PlaceId> {
        self.places.find(id).map(PlaceId).ok_or_else(|| self.places.unknown(id))
    }

    /// The vehicle `id`, or else all the copies of the resource `id`: `id#1`, `id#2` and so on.
    pub(super) fn vehicles(&self, id: &str) -> Result<Vec<VehicleId>> {
        let vehicles = &self.vehicles;
        let copies = (1..).map_while(|copy| vehicles.find_id(&format!("{id}#{copy}")));
        let found: Vec<_> = match vehicles.find_id(id) {
            Some(vehicle) => return Ok(vec![VehicleId(vehicle)]),
            None => copies.map(VehicleId).collect(),
        };
        if found.is_empty() {
            return Ok(vec![VehicleId(vehicles.find(id).ok_or_else(|| vehicles.unknown(id))?)]);
        }
        Ok(found)
    }
}

pub(super) struct Directory {
    /// `vehicle` or `place`.
    kind: &'static str,
    /// What answers call each: its id, or in a stripped plan its number.
    labels: Vec<String>,
    is_stripped: bool,
    by_label: HashMap<String, u16>,
    by_likeness: HashMap<String, u16>,
    by_key: HashMap<u32, u16>,
}

impl Directory {
    fn new(
        kind: &'static str,
        keys: impl Iterator<Item = u32>,
        names: Option<NameList<'_>>,
    ) -> Self {
        let keys: Vec<u32> = keys.collect();
        let (numbers, is_stripped) = (0..keys.len() as u16, names.is_none());
        let by_key: HashMap<u32, u16> = keys.into_iter().zip(numbers.clone()).collect();
        // Where the ids are numbers themselves, a bare number in an answer would pass for one.
        let is_an_id = |number: u16| by_key.contains_key(&key(&number.to_string()));
        let mark = if is_stripped && numbers.clone().any(is_an_id) { "#" } else { "" };
        let labels: Vec<String> = match names {
            Some(names) => names.map(str::to_owned).collect(),
            None => numbers.clone().map(|number| format!("{mark}{number}")).collect(),
        };
        let by_label = labels.iter().cloned().zip(numbers.clone()).collect();
        let by_likeness = labels.iter().map(|label| id::likeness(label)).zip(numbers).collect();
        Self { kind, labels, is_stripped, by_label, by_likeness, by_key }
    }

    pub(super) fn label(&self, number: u16) -> &str {
        self.labels.get(usize::from(number)).map_or("", |label| label)
    }

    /// The one with this id, or else with this number.
    fn find(&self, id: &str) -> Option<u16> {
        let numbered = || id.strip_prefix('#')?.parse().ok();
        self.find_id(id).or_else(|| numbered().filter(|&n| usize::from(n) < self.labels.len()))
    }

    fn find_id(&self, id: &str) -> Option<u16> {
        let by_key = |id: &str| self.is_stripped.then(|| self.by_key.get(&key(id))).flatten();
        let found = by_key(id).or_else(|| self.by_label.get(id)).or_else(|| {
            let likeness = id::likeness(id);
            by_key(&likeness).or_else(|| self.by_likeness.get(&likeness))
        });
        found.copied()
    }

    fn unknown(&self, id: &str) -> Error {
        let hint = if self.is_stripped {
            "; it is stripped of names, so an id must be spelt exactly as when it was fitted".into()
        } else {
            id::suggestion(id, self.labels.iter().map(String::as_str))
        };
        Error::input(format_args!("the plan has no {} {id:?}{hint}", self.kind))
    }
}
