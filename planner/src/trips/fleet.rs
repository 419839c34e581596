//! The fleet file: `id,lat,lon`, `id,zone` or `id` alone, with optional `capacity`, `shift_start`
//! and `shift_end`.

use std::path::Path;

use foldhash::HashMap;
use matchplan_runtime::Clock;

use super::place::{LAT_NAMES, LON_NAMES, Place, Spot};
use super::zones::Zones;
use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::files::{id, read_file, text};
use crate::limits;
use crate::monitor::Monitor;

pub(crate) struct Vehicle {
    pub(crate) id: String,
    pub(crate) stand: Spot,
    pub(crate) capacity: u32,
    /// Seconds after midnight.
    pub(crate) shift: Option<[u32; 2]>,
}

const ID: [&str; 6] = ["id", "vehicle_id", "vehicle", "resource", "cab", "name"];
const CAPACITY: [&str; 2] = ["capacity", "max_jobs"];
const START: [&str; 4] = ["shift_start", "start", "start_time", "shift_from"];
const END: [&str; 4] = ["shift_end", "end", "end_time", "shift_to"];
const ZONE: [&str; 7] =
    ["zone", "zone_id", "location_id", "stand", "station_id", "station", "area"];

enum StandColumns {
    Site,
    Zone(Column),
    Point([Column; 2]),
}

impl StandColumns {
    fn find(header: &Header, has_zones: bool) -> Result<Self> {
        let coordinates = [&LAT_NAMES[..], &LON_NAMES, &["x", "easting"]].concat();
        let has_coordinates = header.optional(&coordinates)?.is_some();
        Ok(match header.optional(&ZONE)? {
            Some(zone) if has_zones => Self::Zone(zone),
            _ if has_coordinates => Self::Point(Place::columns(header)?),
            Some(zone) => refuse!(
                "the stands are zones, in the column {:?}; give the zones with --zones, or leave \
                 the column out if all is at one site",
                zone.name
            ),
            None if has_zones => refuse!(
                "with zones, each vehicle needs a stand, in a column \"zone\" or in \"lat\" and \
                 \"lon\"; {}",
                header.listing()
            ),
            // An id alone makes a header, and a row such as `cab,0,10` must not pass for one.
            None if header.holds_a_number() => refuse!("the header is missing"),
            None => Self::Site,
        })
    }

    fn read(&self, table: &mut Table<'_>, zones: Option<&Zones>) -> Result<Spot> {
        match self {
            Self::Site => Ok(Spot::Site),
            Self::Point(columns) => Place::read(table, columns).map(Spot::Point),
            Self::Zone(column) => {
                let zone = table.id(column)?;
                zones.and_then(|zones| zones.find(&zone)).map(Spot::Zone).ok_or_else(|| {
                    let known = zones.iter().flat_map(|zones| zones.list()).map(|zone| &*zone.id);
                    let cause =
                        format!("the zone {zone:?} is unknown{}", id::suggestion(&zone, known));
                    table.at_cell(column, Error::input(cause))
                })
            }
        }
    }
}

struct Columns {
    id: Column,
    stand: StandColumns,
    capacity: Option<Column>,
    shift: [Option<Column>; 2],
    ignored: Vec<String>,
}

impl Columns {
    fn find(header: &Header, has_zones: bool) -> Result<Self> {
        let (id, stand) = (header.required(&ID)?, StandColumns::find(header, has_zones)?);
        let capacity = header.optional(&CAPACITY)?;
        let shift = [header.optional(&START)?, header.optional(&END)?];
        if let (Some(column), [None, None]) = (header.optional(&["shift"])?, &shift) {
            refuse!(
                "a shift needs the two columns \"shift_start\" and \"shift_end\", not {:?}",
                column.name
            );
        }
        // Only a column that is still wanted can be what a slip was meant for.
        let mut known = vec![&*id.name];
        match &stand {
            StandColumns::Site => known.extend(["latitude", "longitude"]),
            StandColumns::Zone(zone) => known.push(&zone.name),
            StandColumns::Point([lat, lon]) => known.extend([&*lat.name, &lon.name]),
        }
        for (found, names) in [(&capacity, &CAPACITY[..]), (&shift[0], &START), (&shift[1], &END)] {
            match found {
                Some(column) => known.push(&column.name),
                None => known.extend(names),
            }
        }
        let ignored = header.others(&known)?;
        Ok(Self { id, stand, capacity, shift, ignored })
    }
}

/// Stands are zones if the file names them and there are `zones`.
pub(crate) fn read(
    path: &Path,
    zones: Option<&Zones>,
    monitor: &dyn Monitor,
) -> Result<Vec<Vehicle>> {
    let bytes = read_file(path)?;
    let fleet = parse(&bytes, zones, monitor).map_err(|error| error.in_file(path.display()))?;
    if let Some(doubt) = text::doubt(&bytes) {
        monitor.warning(&format!("{}: {doubt}", path.display()));
    }
    Ok(fleet)
}

fn parse(bytes: &[u8], zones: Option<&Zones>, monitor: &dyn Monitor) -> Result<Vec<Vehicle>> {
    let (mut table, columns) = Table::open(bytes, |header| Columns::find(header, zones.is_some()))?;
    for name in &columns.ignored {
        monitor.warning(&format!("the fleet's column {name:?} is ignored"));
    }
    let (mut fleet, mut units) = (Vec::new(), 0);
    let mut lines: HashMap<String, u64> = HashMap::default();
    while table.advance()? {
        let id = table.id(&columns.id)?.into_owned();
        if let Some(line) = lines.insert(id::likeness(&id), table.line) {
            let cause = format!("{id:?} repeats the id on line {line}");
            return Err(table.at_cell(&columns.id, Error::input(cause)));
        }
        let stand = columns.stand.read(&mut table, zones)?;
        let capacity =
            table.filled(&columns.capacity).map_or(Ok(1), |c| table.cell(c, Numbers::count))?;
        units += capacity as usize;
        limits::UNITS.check(units).map_err(|error| table.at_line(error))?;
        let mut time = |column| {
            table.filled(column).map(|c| table.cell(c, |_, text| time_of_day(text))).transpose()
        };
        let shift = match (time(&columns.shift[0])?, time(&columns.shift[1])?) {
            (None, None) => None,
            (start, end) => Some([start.unwrap_or(0), end.unwrap_or(Clock::DAY)]),
        };
        // From a time to the same time is around the clock.
        let shift = shift.filter(|[start, end]| start % Clock::DAY != end % Clock::DAY);
        fleet.push(Vehicle { id, stand, capacity, shift });
    }
    if fleet.is_empty() {
        refuse!("there are no vehicles below the header");
    }
    Ok(fleet)
}

fn time_of_day(text: &str) -> Result<u32> {
    match id::time_of_day(text) {
        Some(seconds) => Ok(seconds),
        None => refuse!("{text:?} is not a time of day such as 06:30"),
    }
}
