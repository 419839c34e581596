//! The travel table: `from,to,seconds,km`, a square of times, or a router's answer.

mod columns;
mod figures;
mod rows;
mod square;

use std::cell::Cell;
use std::path::Path;

use matchplan_runtime::rolling::PlaceId;

use self::columns::{Columns, ROLES};
use self::rows::{Row, Rows};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::files::table::Header;
use crate::monitor::Monitor;
use crate::rolling::travel::{Drive, Travel};
use crate::trips::TableOptions;
use crate::trips::tables::TableFile;
use crate::trips::zones::Zones;

/// The drives between any number of zones.
pub(super) struct TravelTable(Vec<Row>);

impl TravelTable {
    /// Adds the table's zones to `zones`.
    pub(super) fn read(
        path: &Path,
        zones: &mut Zones,
        needs_km: bool,
        options: &TableOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let (named, listed) = (&options.travel_columns, zones.list().len());
        let file = TableFile { path, roles: &ROLES, named, option: "--travel-columns", monitor };
        let mut rows = read_either_form(&file, zones, needs_km, options)?;
        if rows.list.is_empty() {
            refuse!("there are no drives below the header");
        }
        let mut unplaced = zones.list()[listed..].iter().filter(|zone| zone.place.is_none());
        if let Some(zone) = unplaced.next().filter(|_| listed > 0) {
            let (count, id) = (1 + unplaced.count(), &zone.id);
            file.warn(&format!(
                "{count} of its zones, such as {id:?}, have no coordinates in --zones"
            ));
        }
        rows.settle_no_routes(&file);
        rows.settle_units(needs_km, &file)?;
        rows.doubt_speeds(zones, &file);

        let mut list = rows.list;
        list.sort_unstable_by_key(|row| (row.ends, row.line));
        let differ = |[a, b]: &&[Row; 2]| a.ends == b.ends && drive(a) != drive(b);
        if let Some([a, b]) = list.array_windows().find(differ) {
            let [from, to] = a.ends.map(|end| &zones.list()[end as usize].id);
            let cause = format!("the drive from {from:?} to {to:?} differs from line {}'s", a.line);
            return Err(Error::input(cause).at(format_args!("line {}", b.line)));
        }
        Ok(Self(list))
    }

    /// The travel between the zones for which `is_kept` holds, numbered anew. They must be few
    /// enough to be places.
    pub(super) fn between(&self, is_kept: &[bool]) -> Travel {
        let mut numbers = (0..).map(PlaceId);
        let place = |&is_kept: &bool| if is_kept { numbers.next() } else { None };
        let places: Vec<Option<PlaceId>> = is_kept.iter().map(place).collect();
        let mut travel = Travel::unconnected(places.iter().flatten().count());
        for row in &self.0 {
            if let ([Some(from), Some(to)], Some(drive)) =
                (row.ends.map(|end| places[end as usize]), drive(row))
            {
                travel.set(from, to, drive);
            }
        }
        travel
    }
}

/// A table without the columns of a list of drives may be a square.
fn read_either_form(
    file: &TableFile<'_>,
    zones: &mut Zones,
    needs_km: bool,
    options: &TableOptions,
) -> Result<Rows> {
    let has_header = Cell::new(false);
    let find = |header: &Header| Columns::find(header, needs_km, options);
    let by_drive = file.read(find, |table, columns| {
        has_header.set(true);
        rows::one_for_each_drive(table, columns, zones)
    });
    let Err(error) = by_drive else { return by_drive };
    if has_header.get() || !file.named.is_empty() || error.kind() != ErrorKind::Input {
        return Err(error);
    }
    match square::read(file, zones, options)? {
        Some(_) if needs_km => {
            refuse!("--cost-per-km needs distances, and a square has only times")
        }
        Some(rows) => Ok(rows),
        None => Err(error.and("nor is it a square, with the same zones along its top and left")),
    }
}

fn drive(row: &Row) -> Option<Drive> {
    row.seconds.map(|seconds| Drive { seconds, km: row.km })
}
