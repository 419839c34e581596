//! The parts of a forecast's file. A field that version 1 lacks is left out when it has its default.

use std::borrow::Cow;

use foldhash::HashMap;
use matchplan_runtime::rolling::PlaceId;
use serde::{Deserialize, Serialize};

use super::{DAY, LoggedDay, MINUTE, Trip};
use crate::error::{Result, refuse};
use crate::files::id;
use crate::rolling::setting::{AfterJob, Place, Rules, Setting, Shift, Station, Told, Vehicle};
use crate::trips::Day;
use crate::trips::place::Place as Point;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RulesRecord {
    after_job: AfterJob,
    max_wait: u16,
    cost_per_km: f64,
    moves: bool,
    never_decline: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ideal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    told: Option<Told>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target_wait: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    positions: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    send_nearest: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    move_cost: Option<f64>,
}

fn unless<T: PartialEq>(default: T, value: T) -> Option<T> {
    (value != default).then_some(value)
}

impl RulesRecord {
    pub(super) fn of(rules: &Rules) -> Self {
        Self {
            after_job: rules.after_job,
            max_wait: rules.max_wait,
            cost_per_km: rules.cost_per_km,
            moves: rules.moves,
            never_decline: rules.never_decline,
            ideal: unless(false, rules.ideal),
            told: unless(Told::Trip, rules.told),
            target_wait: unless(rules.max_wait, rules.target_wait),
            on_time: rules.on_time,
            positions: unless(!rules.ideal, rules.positions),
            send_nearest: unless(false, rules.send_nearest),
            move_cost: rules.move_cost,
        }
    }

    pub(super) fn into_rules(self) -> Rules {
        let ideal = self.ideal.unwrap_or(false);
        Rules {
            after_job: self.after_job,
            max_wait: self.max_wait,
            cost_per_km: self.cost_per_km,
            moves: self.moves,
            never_decline: self.never_decline,
            ideal,
            told: self.told.unwrap_or(Told::Trip),
            target_wait: self.target_wait.unwrap_or(self.max_wait),
            on_time: self.on_time,
            positions: self.positions.unwrap_or(!ideal),
            send_nearest: self.send_nearest.unwrap_or(false),
            move_cost: self.move_cost,
        }
    }

    /// The fields that version 1 lacks, apart from `ideal`, and whether each is in use.
    pub(super) fn fields_of_version_2(&self) -> [(&'static str, bool); 6] {
        [
            ("told", self.told.is_some()),
            ("target_wait", self.target_wait.is_some()),
            ("on_time", self.on_time.is_some()),
            ("positions", self.positions.is_some()),
            ("send_nearest", self.send_nearest.is_some()),
            ("move_cost", self.move_cost.is_some()),
        ]
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlaceRecord {
    id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    centre: Option<Point>,
}

impl PlaceRecord {
    pub(super) fn of(place: &Place) -> Self {
        Self { id: place.id.clone(), name: place.name.clone(), centre: place.centre }
    }

    pub(super) fn into_place(self) -> Place {
        Place { id: self.id, name: self.name, centre: self.centre }
    }
}

/// Finds the places that records name.
pub(super) struct PlaceNumbers<'p>(HashMap<&'p str, u16>);

impl<'p> PlaceNumbers<'p> {
    pub(super) fn of(places: &'p [Place]) -> Self {
        Self(places.iter().map(|place| &*place.id).zip(0..).collect())
    }

    fn find(&self, id: &str) -> Option<PlaceId> {
        self.0.get(id).copied().map(PlaceId)
    }
}

fn id_of(place: PlaceId, setting: &Setting) -> String {
    setting.places[usize::from(place.0)].id.clone()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StationRecord {
    place: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<u16>,
}

impl StationRecord {
    pub(super) fn of(station: &Station, setting: &Setting) -> Self {
        Self { place: id_of(station.place, setting), capacity: station.capacity }
    }

    pub(super) fn into_station(self, places: &PlaceNumbers<'_>) -> Result<Station> {
        match places.find(&self.place) {
            Some(place) => Ok(Station { place, capacity: self.capacity }),
            None => refuse!("the station {:.40?} is not among the places", self.place),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct VehicleRecord {
    id: String,
    stand: String,
    /// The same hours on every day, which is all that version 1 knows.
    #[serde(skip_serializing_if = "Option::is_none")]
    shift: Option<[TimeOfDay; 2]>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) shifts: Vec<ShiftRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    has: Vec<String>,
}

impl VehicleRecord {
    pub(super) fn of(vehicle: &Vehicle, setting: &Setting) -> Self {
        let (shift, shifts) = match vehicle.shifts[..] {
            [only] if only.days == Shift::EVERY_DAY && only.length() < DAY => {
                (Some([only.start, only.end].map(TimeOfDay)), Vec::new())
            }
            _ => (None, vehicle.shifts.iter().map(ShiftRecord::of).collect()),
        };
        let has = setting.needs.iter().zip(0..).filter(|(_, bit)| vehicle.has >> bit & 1 == 1);
        let has = has.map(|(word, _)| word.clone()).collect();
        Self { id: vehicle.id.clone(), stand: id_of(vehicle.stand, setting), shift, shifts, has }
    }

    pub(super) fn into_vehicle(
        self,
        places: &PlaceNumbers<'_>,
        needs: &[String],
    ) -> Result<Vehicle> {
        let Self { id, stand, .. } = self;
        let Some(stand) = places.find(&stand) else {
            refuse!("the stand {stand:.40?} of {id:.40?} is not among the places");
        };
        let mut shifts: Vec<Shift> = self.shifts.iter().map(ShiftRecord::to_shift).collect();
        if let Some([TimeOfDay(start), TimeOfDay(end)]) = self.shift {
            if start % DAY == end % DAY {
                refuse!("the shift of {id:.40?} ends when it starts; leave it out");
            }
            shifts.push(Shift { start, end, days: Shift::EVERY_DAY });
        }
        if shifts.iter().any(|shift| shift.days == 0) {
            refuse!("a shift of {id:.40?} has no days");
        }
        let mut has = 0;
        for word in self.has {
            let Some(bit) = needs.iter().position(|need| *need == word) else {
                refuse!("{id:.40?} has {word:.40?}, which is not among the needs");
            };
            has |= 1 << bit;
        }
        Ok(Vehicle { id, stand, has, shifts })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ShiftRecord {
    start: TimeOfDay,
    end: TimeOfDay,
    /// By default, every day.
    #[serde(skip_serializing_if = "Option::is_none")]
    days: Option<Vec<Weekday>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Weekday {
    Mon,
    Tue,
    Wed,
    Thu,
    Fri,
    Sat,
    Sun,
}

impl Weekday {
    const ALL: [Self; 7] =
        [Self::Mon, Self::Tue, Self::Wed, Self::Thu, Self::Fri, Self::Sat, Self::Sun];

    fn bit(self) -> u8 {
        1 << self as u8
    }
}

impl ShiftRecord {
    fn of(shift: &Shift) -> Self {
        let days = Weekday::ALL.into_iter().filter(|day| shift.days & day.bit() != 0);
        let days = (shift.days != Shift::EVERY_DAY).then(|| days.collect());
        Self { start: TimeOfDay(shift.start), end: TimeOfDay(shift.end), days }
    }

    fn to_shift(&self) -> Shift {
        let mask = |days: &Vec<Weekday>| days.iter().fold(0, |mask, day| mask | day.bit());
        let days = self.days.as_ref().map_or(Shift::EVERY_DAY, mask);
        Shift { start: self.start.0 % DAY, end: self.end.0 % DAY, days }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DayRecord<'f> {
    date: Day,
    #[serde(skip_serializing_if = "Option::is_none")]
    covered: Option<[TimeOfDay; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    festival: bool,
    trips: Cow<'f, [Trip]>,
}

impl<'f> DayRecord<'f> {
    pub(super) fn of(day: &'f LoggedDay) -> Self {
        let ends = [day.covered.start, day.covered.end];
        Self {
            date: day.day,
            covered: unless([0, DAY], ends).map(|ends| ends.map(TimeOfDay)),
            festival: day.is_festival,
            trips: Cow::Borrowed(&day.trips),
        }
    }

    pub(super) fn into_day(self) -> LoggedDay {
        LoggedDay {
            day: self.date,
            covered: self.covered.map_or(0..DAY, |[start, end]| start.0..end.0),
            is_festival: self.festival,
            trips: self.trips.into_owned(),
        }
    }
}

/// Minute of the day, origin, destination, seconds and value, and then any needs and priority.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a trip as [minute, from, to, seconds, value]")]
pub(in crate::rolling) struct TripRecord(
    u16,
    u16,
    u16,
    u32,
    f64,
    #[serde(default, skip_serializing_if = "Option::is_none")] Option<u16>,
    #[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>,
);

impl From<Trip> for TripRecord {
    fn from(Trip { second, from, to, seconds, value, needs, priority }: Trip) -> Self {
        let needs = (needs != 0 || priority.is_some()).then_some(needs);
        Self((second / MINUTE) as u16, from.0, to.0, seconds, value, needs, priority)
    }
}

impl From<TripRecord> for Trip {
    fn from(TripRecord(minute, from, to, seconds, value, needs, priority): TripRecord) -> Self {
        let (from, to, needs) = (PlaceId(from), PlaceId(to), needs.unwrap_or(0));
        Self { second: u32::from(minute) * MINUTE, from, to, seconds, value, needs, priority }
    }
}

/// Seconds after midnight, written as `06:30`.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct TimeOfDay(u32);

impl From<TimeOfDay> for String {
    fn from(time: TimeOfDay) -> Self {
        id::clock_time(time.0)
    }
}

impl TryFrom<String> for TimeOfDay {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let unread = || format!("{text:.40?} is not a time of day such as 06:30");
        id::time_of_day(&text).map(Self).ok_or_else(unread)
    }
}
