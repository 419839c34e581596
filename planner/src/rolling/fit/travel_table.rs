//! The travel table: `from,to,seconds,km`.

use std::path::Path;

use matchplan_runtime::rolling::PlaceId;

use crate::error::{Error, Result, refuse};
use crate::files::table::{Column, Header, Table};
use crate::files::{read_file, text};
use crate::monitor::Monitor;
use crate::rolling::forecast::{LONGEST_DRIVE_KM, PLACES, whole_seconds};
use crate::rolling::travel::{Drive, Travel};
use crate::trips::TableOptions;
use crate::trips::zones::Zones;

const FROM: [&str; 5] = ["from", "from_zone", "from_id", "origin", "origin_id"];
const TO: [&str; 5] = ["to", "to_zone", "to_id", "destination", "destination_id"];
const SECONDS: [&str; 4] = ["seconds", "travel_seconds", "duration_seconds", "duration_s"];
const MINUTES: [&str; 4] = ["minutes", "travel_minutes", "duration_minutes", "duration_min"];
const KM: [&str; 4] = ["km", "distance_km", "kilometres", "kilometers"];
/// A plan's record of a drive holds no more, so a longer one is no route.
const LONGEST_SECONDS: u32 = u16::MAX as u32;

struct Columns {
    ends: [Column; 2],
    time: Column,
    seconds_in_unit: f64,
    km: Option<Column>,
}

impl Columns {
    fn find(header: &Header, needs_km: bool) -> Result<Self> {
        let ends = [header.required(&FROM)?, header.required(&TO)?];
        let (time, seconds_in_unit) = match (header.optional(&SECONDS)?, header.optional(&MINUTES)?)
        {
            (None, Some(minutes)) => (minutes, 60.0),
            _ => (header.required(&SECONDS)?, 1.0),
        };
        let km = header.optional(&KM)?;
        if needs_km && km.is_none() {
            refuse!("--cost-per-km needs a column \"km\"; {}", header.listing());
        }
        Ok(Self { ends, time, seconds_in_unit, km })
    }

    /// `None` where the time is missing, as routers leave it between places with no route.
    fn drive(&self, table: &mut Table<'_>) -> Result<Option<Drive>> {
        if table.is_missing(&self.time) {
            return Ok(None);
        }
        let seconds = table.cell(&self.time, |numbers, text| match numbers.number(text)? {
            time @ 0.0.. => Ok(whole_seconds(time * self.seconds_in_unit)),
            time => refuse!("a drive cannot take {time}; leave the row out if there is no route"),
        })?;
        let km = self.km.as_ref().map(|column| {
            table.cell(column, |numbers, text| match numbers.number(text)? as f32 {
                km @ 0.0..=LONGEST_DRIVE_KM => Ok(km),
                km => refuse!("a drive is from 0 to {LONGEST_DRIVE_KM} km long, not {km}"),
            })
        });
        Ok(Some(Drive { seconds, km: km.transpose()?.unwrap_or(0.0) }))
    }
}

struct Row {
    ends: [PlaceId; 2],
    drive: Option<Drive>,
    line: u32,
}

/// Adds the table's zones to `zones`, and returns the travel between all of them.
pub(super) fn read(
    path: &Path,
    zones: &mut Zones,
    needs_km: bool,
    _options: &TableOptions,
    monitor: &dyn Monitor,
) -> Result<Travel> {
    let (bytes, listed) = (read_file(path)?, zones.list().len());
    let warn = |doubt: &str| monitor.warning(&format!("{}: {doubt}", path.display()));
    let mut rows = read_rows(&bytes, zones, needs_km)?;
    text::doubt(&bytes).as_deref().into_iter().for_each(warn);
    if let Some(zone) = zones.list().get(listed).filter(|_| listed > 0) {
        let count = zones.list().len() - listed;
        warn(&format!(
            "{count} of its zones, such as {:?}, have no coordinates in --zones",
            zone.id
        ));
    }

    rows.sort_unstable_by_key(|row| (row.ends, row.line));
    if let Some([a, b]) = rows.array_windows().find(|[a, b]| a.ends == b.ends && a.drive != b.drive)
    {
        let [from, to] = a.ends.map(|end| &zones.list()[usize::from(end.0)].id);
        let cause = format!("the drive from {from:?} to {to:?} differs from line {}'s", a.line);
        return Err(Error::input(cause).at(format_args!("line {}", b.line)));
    }
    if let Some(line) = rows.iter().filter(|row| row.drive.is_none()).map(|row| row.line).min() {
        warn(&format!("a drive with no time counts as no route (first on line {line})"));
    }
    let is_too_long = |row: &&Row| row.drive.is_some_and(|drive| drive.seconds > LONGEST_SECONDS);
    if let Some(line) = rows.iter().filter(is_too_long).map(|row| row.line).min() {
        warn(&format!(
            "a drive of more than {LONGEST_SECONDS} seconds counts as no route (first on line {line})"
        ));
    }
    let mut travel = Travel::unconnected(zones.list().len());
    for row in rows.iter().filter(|row| !is_too_long(row)) {
        row.drive.into_iter().for_each(|drive| travel.set(row.ends[0], row.ends[1], drive));
    }
    Ok(travel)
}

fn read_rows(bytes: &[u8], zones: &mut Zones, needs_km: bool) -> Result<Vec<Row>> {
    let (mut table, columns) = Table::open(bytes, |header| Columns::find(header, needs_km))?;
    let mut rows = Vec::new();
    while table.advance()? {
        let mut place = |column| {
            let number = zones.add(&table.id(column)?, None)?;
            PLACES.check(zones.list().len()).map_err(|error| table.at_line(error))?;
            Ok::<_, Error>(PlaceId(number as u16))
        };
        let ends = [place(&columns.ends[0])?, place(&columns.ends[1])?];
        rows.push(Row { ends, drive: columns.drive(&mut table)?, line: table.line as u32 });
    }
    if rows.is_empty() {
        refuse!("there are no drives below the header");
    }
    Ok(rows)
}
