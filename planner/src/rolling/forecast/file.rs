//! A forecast as JSON. `docs/rolling-files.md` describes the file.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};

use super::check::{NEEDS, PLACES, VEHICLES, check_rules};
use super::records::{
    DayRecord, PlaceNumbers, PlaceRecord, RulesRecord, StationRecord, VehicleRecord,
};
use super::travel::{self, TravelRecord};
use super::{Forecast, Geography};
use crate::error::{Error, Result, refuse};
use crate::files::{read_file, text};
use crate::rolling::setting::{Place, Priority, Setting};
use crate::rolling::travel::HOURS;
use crate::trips::LogOptions;

/// The latest version. A forecast that version 1 can hold is written in that, for older releases.
const VERSION: u32 = 2;
/// The name of the version's field, which tells a rolling forecast from a day plan's instance.
const MARK: &str = "\"rolling_forecast\"";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'f> {
    #[serde(deserialize_with = "known_version")]
    rolling_forecast: u32,
    rules: RulesRecord,
    log: LogOptions,
    geography: Geography,
    radius_km: f64,
    places: Vec<PlaceRecord>,
    travel: TravelRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<Vec<(u32, f32)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paces: Option<Vec<f32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spread: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stations: Vec<StationRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    priorities: Vec<Priority>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    needs: Vec<String>,
    vehicles: Vec<VehicleRecord>,
    /// By default values are money, unless the log was read with one worth for every trip.
    #[serde(skip_serializing_if = "Option::is_none")]
    has_money: Option<bool>,
    resolution: u32,
    days: Vec<DayRecord<'f>>,
}

fn known_version<'de, D: Deserializer<'de>>(field: D) -> Result<u32, D::Error> {
    match u32::deserialize(field)? {
        known @ 1..=VERSION => Ok(known),
        other => Err(D::Error::custom(format_args!(
            "the forecast has version {other}, and this release reads up to version {VERSION}"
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
        let (setting, log) = (&forecast.setting, &forecast.log);
        let travel = &setting.travel;
        let mut file = Self {
            rolling_forecast: VERSION,
            rules: RulesRecord::of(&setting.rules),
            log: log.clone(),
            geography: forecast.geography,
            radius_km: setting.radius_km,
            places: setting.places.iter().map(PlaceRecord::of).collect(),
            travel: TravelRecord::of(setting, &forecast.drives),
            within: travel::within(setting, &forecast.drives),
            paces: (travel.paces != [1.0; HOURS]).then(|| travel.paces.to_vec()),
            spread: (travel.spread > 0.0).then_some(travel.spread),
            stations: setting.stations.iter().map(|it| StationRecord::of(it, setting)).collect(),
            priorities: setting.priorities.clone(),
            needs: setting.needs.clone(),
            vehicles: setting.vehicles.iter().map(|it| VehicleRecord::of(it, setting)).collect(),
            has_money: Some(forecast.has_money).filter(|&has| has != log.each_worth.is_none()),
            resolution: forecast.resolution,
            days: forecast.days.iter().map(DayRecord::of).collect(),
        };
        if setting.rules.ideal && file.field_of_version_2().is_none() {
            (file.rolling_forecast, file.rules.ideal) = (1, None);
        }
        file
    }

    /// A field in use that version 1 lacks, apart from `ideal`.
    fn field_of_version_2(&self) -> Option<&'static str> {
        let fields = [
            ("learnt", matches!(self.travel, TravelRecord::Learnt(_))),
            ("within", self.within.is_some()),
            ("paces", self.paces.is_some()),
            ("spread", self.spread.is_some()),
            ("stations", !self.stations.is_empty()),
            ("priorities", !self.priorities.is_empty()),
            ("needs", !self.needs.is_empty()),
            ("has_money", self.has_money.is_some()),
            ("name", self.places.iter().any(|place| place.name.is_some())),
            ("shifts", self.vehicles.iter().any(|vehicle| !vehicle.shifts.is_empty())),
        ];
        let mut fields = fields.into_iter().chain(self.rules.fields_of_version_2());
        fields.find_map(|(name, is_used)| is_used.then_some(name))
    }

    fn into_forecast(mut self) -> Result<Forecast> {
        if self.rolling_forecast == 1 {
            if let Some(field) = self.field_of_version_2().or(self.rules.ideal.map(|_| "ideal")) {
                refuse!("the field `{field}` needs version 2 in {MARK}");
            }
            self.rules.ideal = Some(true);
        }
        let Self { log, geography, radius_km, resolution, priorities, needs, .. } = self;
        PLACES.check(self.places.len())?;
        VEHICLES.check(self.vehicles.len())?;
        NEEDS.check(needs.len())?;
        let (rules, speed_kmh) = (self.rules.into_rules(), self.travel.speed_kmh());
        check_rules(&rules, speed_kmh)?;
        let places: Vec<Place> = self.places.into_iter().map(PlaceRecord::into_place).collect();
        let numbers = PlaceNumbers::of(&places);
        let vehicles = self.vehicles.into_iter().map(|it| it.into_vehicle(&numbers, &needs));
        let vehicles = vehicles.collect::<Result<_>>()?;
        let stations = self.stations.into_iter().map(|it| it.into_station(&numbers));
        let stations = stations.collect::<Result<_>>()?;

        let (mut travel, drives) =
            self.travel.into_travel(&places).map_err(|error| error.at("travel"))?;
        travel.spread = self.spread.unwrap_or(0.0);
        if let Some(paces) = self.paces {
            let Ok(paces) = paces.try_into() else { refuse!("there must be {HOURS} paces") };
            travel.paces = paces;
        }
        let time_zone = log.time_zone.clone();
        let mut setting = Setting {
            places,
            travel,
            vehicles,
            rules,
            stations,
            priorities,
            needs,
            time_zone,
            radius_km,
        };
        if let Some(within) = self.within {
            travel::set_within(&mut setting, &drives, within)?;
        }
        let days = self.days.into_iter().map(DayRecord::into_day).collect();
        let has_money = self.has_money.unwrap_or(log.each_worth.is_none());
        Ok(Forecast { setting, days, resolution, geography, drives, has_money, log })
    }
}
