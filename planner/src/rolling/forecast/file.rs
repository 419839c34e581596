//! A forecast as JSON. `docs/rolling-files.md` describes the file.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use foldhash::HashMap;
use matchplan_runtime::rolling::PlaceId;
use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};

use super::check::{PLACES, VEHICLES, check_rules};
use super::travel::TravelRecord;
use super::{DAY, Forecast, Geography, LoggedDay, MINUTE, Trip};
use crate::error::{Error, Result, refuse};
use crate::files::{id, read_file, text};
use crate::rolling::setting::{Place, Rules, Setting, Vehicle};
use crate::trips::place::Place as Point;
use crate::trips::{Day, LogOptions};

const VERSION: u32 = 1;
/// The name of the version's field, which tells a rolling forecast from a day plan's instance.
const MARK: &str = "\"rolling_forecast\"";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'f> {
    #[serde(deserialize_with = "known_version")]
    rolling_forecast: u32,
    rules: Rules,
    log: LogOptions,
    geography: Geography,
    radius_km: f64,
    places: Vec<PlaceRecord>,
    travel: TravelRecord,
    vehicles: Vec<VehicleRecord>,
    resolution: u32,
    days: Vec<DayRecord<'f>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PlaceRecord {
    id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    centre: Option<Point>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct VehicleRecord {
    id: String,
    stand: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    shift: Option<[TimeOfDay; 2]>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct DayRecord<'f> {
    date: Day,
    #[serde(skip_serializing_if = "Option::is_none")]
    covered: Option<[TimeOfDay; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    festival: bool,
    trips: Cow<'f, [Trip]>,
}

/// Minute of the day, origin, destination, seconds and value.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a trip as [minute, from, to, seconds, value]")]
pub(in crate::rolling) struct TripRecord(u16, u16, u16, u32, f64);

impl From<Trip> for TripRecord {
    fn from(Trip { second, from, to, seconds, value }: Trip) -> Self {
        Self((second / MINUTE) as u16, from.0, to.0, seconds, value)
    }
}

impl From<TripRecord> for Trip {
    fn from(TripRecord(minute, from, to, seconds, value): TripRecord) -> Self {
        let (from, to) = (PlaceId(from), PlaceId(to));
        Self { second: u32::from(minute) * MINUTE, from, to, seconds, value }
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

fn known_version<'de, D: Deserializer<'de>>(field: D) -> Result<u32, D::Error> {
    match u32::deserialize(field)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format_args!(
            "the forecast has version {other}, and this release reads version {VERSION}"
        ))),
    }
}

/// Whether `bytes` are meant as a rolling forecast, sound or not, and not as a day plan's instance.
pub fn is_forecast(bytes: &[u8]) -> bool {
    #[derive(Deserialize)]
    struct Marked {
        #[serde(rename = "rolling_forecast")]
        _version: IgnoredAny,
    }
    // Byte-order marks and the zeros of UTF-16 are all outside the printable range.
    let mut printable = bytes.iter().copied().filter(u8::is_ascii_graphic);
    // A tool may have sorted the fields, and an instance may have the mark as an id.
    let is_marked =
        |text: Cow<'_, str>| text.contains(MARK) && serde_json::from_str::<Marked>(&text).is_ok();
    printable.next() == Some(b'{')
        && (printable.take(MARK.len()).eq(MARK.bytes())
            || text::decode_file(bytes).is_ok_and(is_marked))
}

impl Forecast {
    /// Reads a file that `matchplan fit --after-job` or [`Forecast::write`] wrote, and checks it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(read_file(path)?).map_err(|error| error.in_file(path.display()))
    }

    /// Like [`Forecast::read`], for the content of a file.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        let text = text::decode_file(bytes.as_ref())?;
        if !is_forecast(text.as_bytes()) {
            refuse!("this is not a rolling forecast, which `fit` makes when given --after-job");
        }
        let file: File<'_> = serde_json::from_str(&text).map_err(Error::input)?;
        let forecast = file.into_forecast()?;
        forecast.check()?;
        Ok(forecast)
    }

    /// Writes it as JSON.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        // The serialiser writes a few bytes at a time.
        let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
        serde_json::to_writer(&mut out, &File::of(self)).map_err(std::io::Error::from)?;
        writeln!(out)?;
        Ok(out.flush()?)
    }
}

impl<'f> File<'f> {
    fn of(forecast: &'f Forecast) -> Self {
        let setting = &forecast.setting;
        let place = |place: &Place| PlaceRecord { id: place.id.clone(), centre: place.centre };
        let vehicle = |vehicle: &Vehicle| VehicleRecord {
            id: vehicle.id.clone(),
            stand: setting.places[usize::from(vehicle.stand.0)].id.clone(),
            shift: vehicle.shift.map(|shift| shift.map(TimeOfDay)),
        };
        let day = |day: &'f LoggedDay| DayRecord {
            date: day.day,
            covered: (day.covered != (0..DAY))
                .then(|| [day.covered.start, day.covered.end].map(TimeOfDay)),
            festival: day.is_festival,
            trips: Cow::Borrowed(&day.trips),
        };
        Self {
            rolling_forecast: VERSION,
            rules: setting.rules,
            log: forecast.log.clone(),
            geography: forecast.geography,
            radius_km: setting.radius_km,
            places: setting.places.iter().map(place).collect(),
            travel: TravelRecord::of(setting, forecast.speed_kmh),
            vehicles: setting.vehicles.iter().map(vehicle).collect(),
            resolution: forecast.resolution,
            days: forecast.days.iter().map(day).collect(),
        }
    }

    fn into_forecast(self) -> Result<Forecast> {
        let Self { rules, log, geography, radius_km, resolution, .. } = self;
        PLACES.check(self.places.len())?;
        VEHICLES.check(self.vehicles.len())?;
        let speed_kmh = self.travel.speed_kmh();
        check_rules(&rules, speed_kmh)?;
        let places: Vec<Place> = self
            .places
            .into_iter()
            .map(|PlaceRecord { id, centre }| Place { id, centre })
            .collect();
        let numbers: HashMap<&str, u16> = places.iter().map(|place| &*place.id).zip(0..).collect();
        let vehicle = |VehicleRecord { id, stand, shift }| {
            let Some(&stand) = numbers.get(&*stand) else {
                refuse!("the stand {stand:.40?} of {id:.40?} is not among the places");
            };
            Ok(Vehicle {
                id,
                stand: PlaceId(stand),
                shift: shift.map(|ends| ends.map(|end| end.0)),
            })
        };
        let vehicles = self.vehicles.into_iter().map(vehicle).collect::<Result<_>>()?;
        let travel = self.travel.into_travel(&places).map_err(|error| error.at("travel"))?;
        let day = |record: DayRecord<'_>| LoggedDay {
            day: record.date,
            covered: record.covered.map_or(0..DAY, |[start, end]| start.0..end.0),
            is_festival: record.festival,
            trips: record.trips.into_owned(),
        };
        let time_zone = log.time_zone.clone();
        let setting = Setting { places, travel, vehicles, rules, time_zone, radius_km };
        let days = self.days.into_iter().map(day).collect();
        Ok(Forecast { setting, days, resolution, geography, speed_kmh, log })
    }
}
