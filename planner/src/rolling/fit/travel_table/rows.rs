//! The drives of a travel table, and the reading of one that has a row for each.

use foldhash::HashMap;

use super::columns::{Columns, End, Measure};
use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::rolling::forecast::{LONGEST_DRIVE_KM, whole_seconds};
use crate::trips::nearest::NearestZone;
use crate::trips::place::{Place, Spot, within_degrees};
use crate::trips::table::Table;
use crate::trips::time::duration;
use crate::trips::zones::Zones;

/// Routers give near points a distance a little below 0, by rounding.
const ROUNDING_KM: f64 = 0.05;
/// A router moves a point to the nearest road, which is no further than this from a zone's centre.
const SNAPPED_KM: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Row {
    /// The numbers of the zones.
    pub(super) ends: [u32; 2],
    /// `None` where there is no route.
    pub(super) seconds: Option<u32>,
    /// In the column's own unit, if that is unknown.
    pub(super) km: f32,
    pub(super) line: u32,
}

pub(super) struct Rows {
    pub(super) list: Vec<Row>,
    /// The seconds in the unit of the times, unless they were just taken for seconds.
    pub(super) time_unit: Option<f64>,
    pub(super) distance: Option<Measure>,
}

/// Adds the table's zones to `zones`.
pub(super) fn one_for_each_drive(
    table: &mut Table<'_>,
    columns: Columns,
    zones: &mut Zones,
) -> Result<Rows> {
    let Columns { ends: [from, to], time, distance } = columns;
    let mut finder = ZoneFinder::new(zones, from.point.is_some());
    let (mut list, mut is_spelt_out) = (Vec::new(), false);
    while table.advance()? {
        let ends = [finder.find(table, &from)?, finder.find(table, &to)?];
        let mut seconds = seconds(table, &time, &mut is_spelt_out)?;
        let mut km = 0.0;
        if let Some(distance) = distance.as_ref().filter(|_| seconds.is_some()) {
            let read =
                table.cell(&distance.column, |numbers, text| read_km(numbers, text, distance))?;
            (seconds, km) = (read.and(seconds), read.unwrap_or(0.0));
        }
        list.push(Row { ends, seconds, km, line: table.line() as u32 });
    }
    Ok(Rows { list, time_unit: time.unit.or(is_spelt_out.then_some(1.0)), distance })
}

/// Whether a cell is one of the marks that routers write for no route.
fn is_no_route(text: &str) -> bool {
    let is_word = |word: &&str| text.trim_start_matches(['+', '.']).eq_ignore_ascii_case(word);
    ["inf", "infinity", "∞", "-1", "-1.0", "-1,0"].iter().any(is_word)
}

/// Sets `is_spelt_out` if the cell has its own unit, as `0:03:20` and `4 min` have.
pub(super) fn seconds(
    table: &mut Table<'_>,
    time: &Measure,
    is_spelt_out: &mut bool,
) -> Result<Option<u32>> {
    if table.is_missing(&time.column) {
        return Ok(None);
    }
    table.cell(&time.column, |numbers, text| {
        if is_no_route(text) {
            return Ok(None);
        }
        let seconds = match numbers.number(text) {
            Ok(number) => number * time.unit.unwrap_or(1.0),
            Err(error) => {
                *is_spelt_out = true;
                duration::read(text, time.unit.map(|unit| unit >= 3600.0)).ok_or(error)?
            }
        };
        if seconds <= -1.0 {
            refuse!("a drive cannot take {text}; leave the row out if there is no route");
        }
        Ok(Some(whole_seconds(seconds.max(0.0))))
    })
}

/// `None` for a router's mark that there is no route, such as 2147483647.
fn read_km(numbers: &mut Numbers, text: &str, distance: &Measure) -> Result<Option<f32>> {
    if is_no_route(text) {
        return Ok(None);
    }
    let km = numbers.number(text)? * distance.unit.unwrap_or(1.0);
    // In an unknown unit, the number may be of metres.
    let most = f64::from(LONGEST_DRIVE_KM) * if distance.unit.is_some() { 1.0 } else { 1e3 };
    if km < -ROUNDING_KM {
        refuse!("a drive is from 0 to {LONGEST_DRIVE_KM} km long, not {text}");
    }
    Ok((km <= most).then_some(km.max(0.0) as f32))
}

/// Finds the zones that a table's ends stand for, and adds those that are new.
struct ZoneFinder<'a> {
    zones: &'a mut Zones,
    /// The zones that were listed before, if the table's ends have coordinates.
    listed: Option<NearestZone>,
    /// The zones of the ends that were found by their coordinates.
    by_point: HashMap<String, u32>,
}

impl<'a> ZoneFinder<'a> {
    fn new(zones: &'a mut Zones, has_points: bool) -> Self {
        let listed = (has_points && !zones.list().is_empty()).then(|| NearestZone::new(zones));
        Self { zones, listed, by_point: HashMap::default() }
    }

    fn find(&mut self, table: &mut Table<'_>, end: &End) -> Result<u32> {
        let id = table.id(&end.zone)?;
        if let Some(number) = self.by_point.get(&*id).copied().or_else(|| self.zones.find(&id)) {
            return Ok(number);
        }
        let id = id.into_owned();
        let mut degrees = |column, most| {
            table.cell(column, |numbers, text| within_degrees(numbers.degrees(text)?, most)).ok()
        };
        let point = end.point.as_ref();
        let point =
            point.and_then(|[lat, lon]| Some(Place(degrees(lat, 90.0)?, degrees(lon, 180.0)?)));
        let Some(number) = point.and_then(|point| self.listed_at(point)) else {
            return self.zones.add(&id, point).map_err(|error| table.at_line(error));
        };
        if let Some((other, _)) = self.by_point.iter().find(|(_, taken)| **taken == number) {
            let zone = &self.zones.list()[number as usize].id;
            let cause = format!("{id:?} and {other:?} are both nearest to the zone {zone:?}");
            return Err(table.at_line(Error::input(cause)));
        }
        self.by_point.insert(id, number);
        Ok(number)
    }

    fn listed_at(&self, point: Place) -> Option<u32> {
        let number = self.listed.as_ref()?.to(Spot::Point(point))?;
        let centre = self.zones.list()[number as usize].place?;
        (centre.km_to(point) <= SNAPPED_KM).then_some(number)
    }
}
