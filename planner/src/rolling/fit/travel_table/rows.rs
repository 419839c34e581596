//! The rows of a travel table: one for each drive, or a square with one for each origin.

use std::cell::{Cell, RefCell};

use foldhash::HashMap;

use super::columns::{Columns, End, Measure};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Header};
use crate::rolling::forecast::{LONGEST_DRIVE_KM, whole_seconds};
use crate::trips::TableOptions;
use crate::trips::nearest::NearestZone;
use crate::trips::place::{Place, Spot, within_degrees};
use crate::trips::table::{ROWS, Table};
use crate::trips::tables::TableFile;
use crate::trips::time::duration;
use crate::trips::units;
use crate::trips::zones::Zones;

/// Routers give near points a distance a little below 0, by rounding.
const ROUNDING_KM: f64 = 0.05;
/// A router moves a point to the nearest road, which is no further than this from a zone's centre.
const SNAPPED_KM: f64 = 3.0;
/// How many lines above a square's header may look like one.
const FALSE_HEADERS: usize = 8;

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
pub(super) fn read(
    file: &TableFile<'_>,
    zones: &mut Zones,
    needs_km: bool,
    options: &TableOptions,
) -> Result<Rows> {
    let has_header = Cell::new(false);
    let find = |header: &Header| Columns::find(header, needs_km, options);
    let by_drive = file.read(find, |table, columns| {
        has_header.set(true);
        one_for_each_drive(table, columns, zones)
    });
    let Err(error) = by_drive else { return by_drive };
    if has_header.get() || !file.named.is_empty() {
        return Err(error);
    }
    match square(file, zones, options)? {
        Some(_) if needs_km => {
            refuse!("--cost-per-km needs distances, and a square has only times")
        }
        Some(rows) => Ok(rows),
        None => Err(error),
    }
}

fn one_for_each_drive(table: &mut Table<'_>, columns: Columns, zones: &mut Zones) -> Result<Rows> {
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

/// `None` if no header names the zone of the row below it, as a square's does.
fn square(file: &TableFile<'_>, zones: &mut Zones, options: &TableOptions) -> Result<Option<Rows>> {
    let names = |header: &Header| header.columns().map(|it| it.name).collect::<Vec<_>>();
    let rejected = RefCell::new(Vec::new());
    let find = |header: &Header| {
        if header.filled() < 2 || rejected.borrow().contains(&names(header)) {
            refuse!("this is no square's header");
        }
        Ok(header.clone())
    };
    for _ in 0..FALSE_HEADERS {
        let is_square = Cell::new(None);
        let read = file.read(find, |table, header| {
            let columns: Vec<Column> = header.columns().collect();
            let is_across = |id: &str| {
                columns[1..].iter().any(|column| id::likeness(&column.name) == id::likeness(id))
            };
            let starts = table.advance().unwrap_or(false);
            is_square.set(Some(starts && table.id(&columns[0]).is_ok_and(|id| is_across(&id))));
            if is_square.get() == Some(false) {
                rejected.borrow_mut().push(names(&header));
                refuse!("this is no square");
            }
            one_for_each_origin(table, columns, zones, options)
        });
        match is_square.get() {
            Some(true) => return read.map(Some),
            Some(false) => {}
            None => break,
        }
    }
    Ok(None)
}

/// `table` is at its first row.
fn one_for_each_origin(
    table: &mut Table<'_>,
    mut columns: Vec<Column>,
    zones: &mut Zones,
    options: &TableOptions,
) -> Result<Rows> {
    let corner = columns.remove(0);
    let unit = options.travel_time_unit.or(units::seconds_in(&corner.name));
    let destination = |column: Column| {
        let in_header =
            |error: Error| error.at(format_args!("header, column {}", column.index + 1));
        let id = id::clean(&column.name).map_err(in_header)?;
        Ok((zones.add(&id, None)?, Measure { column, unit }))
    };
    let destinations = columns.into_iter().map(destination).collect::<Result<Vec<_>>>()?;
    let (mut list, mut is_spelt_out) = (Vec::new(), false);
    loop {
        let from = zones.add(&table.id(&corner)?, None)?;
        ROWS.check(list.len() + destinations.len()).map_err(|error| table.at_line(error))?;
        for (to, time) in &destinations {
            let seconds = seconds(table, time, &mut is_spelt_out)?;
            // A square often leaves its diagonal empty.
            if seconds.is_some() || from != *to {
                list.push(Row { ends: [from, *to], seconds, km: 0.0, line: table.line() as u32 });
            }
        }
        if !table.advance()? {
            return Ok(Rows {
                list,
                time_unit: unit.or(is_spelt_out.then_some(1.0)),
                distance: None,
            });
        }
    }
}

/// Whether a cell is one of the marks that routers write for no route.
fn is_no_route(text: &str) -> bool {
    let is_word = |word: &&str| text.trim_start_matches(['+', '.']).eq_ignore_ascii_case(word);
    ["inf", "infinity", "∞", "-1", "-1.0", "-1,0"].iter().any(is_word)
}

/// Sets `is_spelt_out` if the cell has its own unit, as `0:03:20` and `4 min` have.
fn seconds(table: &mut Table<'_>, time: &Measure, is_spelt_out: &mut bool) -> Result<Option<u32>> {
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
