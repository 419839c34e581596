//! The fleet file: `id,lat,lon`, `id,zone` or `id` alone, with optional `capacity`, `has`,
//! `shift_start`, `shift_end` and `days`. A vehicle has one row for each of its shifts.

mod columns;
mod shift;

use std::path::Path;

use foldhash::HashMap;
use matchplan_runtime::Clock;

use self::columns::{Columns, ROLES};
pub(crate) use self::shift::{Shift, Weekdays};
use super::place::Spot;
use super::table::Table;
use super::tables::{TableFile, TableOptions};
use super::words;
use super::zones::Zones;
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::limits::{self, Limit};
use crate::monitor::Monitor;

const SHIFTS: Limit = Limit::new(100, "rows for one vehicle");
/// An id with one of these words names one vehicle.
const VEHICLE_WORDS: &str =
    "v veh vehicle van minivan cab taxi car bus minibus shuttle sedan suv truck amb ambulance";

pub(crate) struct Vehicle {
    pub(crate) id: String,
    pub(crate) stand: Spot,
    /// Whether the stand's column is called a station's.
    pub(crate) names_a_station: bool,
    pub(crate) capacity: u32,
    /// Sorted, and no two overlap. With none, it always works.
    pub(crate) shifts: Vec<Shift>,
    /// The needs that it can meet: sorted [`words`].
    pub(crate) has: Vec<String>,
}

impl Vehicle {
    /// The hours of its one shift, if it has just one and that is the same every day.
    pub(crate) fn daily_shift(&self) -> Option<[u32; 2]> {
        match self.shifts[..] {
            [Shift { days: Weekdays::ALL, hours }] => Some(hours),
            _ => None,
        }
    }

    /// As `van-1`, `101` and `T-12` are, and `bay-2` is not.
    fn is_named_as_one(&self) -> bool {
        let words = || self.id.split(|c: char| !c.is_alphabetic());
        let is_number = self.id.contains(char::is_numeric) && words().all(|word| word.len() <= 2);
        let is_known =
            |word: &str| VEHICLE_WORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word));
        is_number || words().any(is_known)
    }
}

/// The fleet of a rolling plan, in which a capacity of n stands for n vehicles. Stands are zones if
/// the file names them and there are `zones`.
pub(crate) fn read(
    path: &Path,
    zones: Option<&Zones>,
    options: &TableOptions,
    monitor: &dyn Monitor,
) -> Result<Vec<Vehicle>> {
    let file = file(path, options, monitor);
    let (fleet, columns) = read_file(&file, zones)?;
    let may_have_seats = |vehicle: &&Vehicle| {
        // At one site, a capacity is more often a number of bays or beds.
        let may_be_one = vehicle.stand != Spot::Site
            || columns.describes_single_vehicles
            || vehicle.is_named_as_one();
        vehicle.capacity > 1 && may_be_one
    };
    if let Some(Vehicle { id, capacity, .. }) = fleet.iter().find(may_have_seats)
        && columns.is_capacity_vague
    {
        file.warn(&format!(
            "{id:?} may be one vehicle, but its capacity of {capacity} makes {capacity} \
             vehicles of it; if those are seats, call the column \"seats\", and if not, \"vehicles\""
        ));
    }
    Ok(fleet)
}

/// The fleet of a day plan, which has one kind of day and one kind of request for all vehicles.
pub(crate) fn read_for_a_day(
    path: &Path,
    zones: Option<&Zones>,
    options: &TableOptions,
    monitor: &dyn Monitor,
) -> Result<Vec<Vehicle>> {
    let file = file(path, options, monitor);
    let (fleet, _) = read_file(&file, zones)?;
    for vehicle in &fleet {
        let what = match vehicle.shifts.len() {
            2.. => "has several shifts, and a day plan holds one for each vehicle",
            1 if vehicle.daily_shift().is_none() => {
                "works only on some days of the week, and a day plan is the same every day"
            }
            _ if !vehicle.has.is_empty() => {
                "fills the column \"has\", and a day plan knows no needs"
            }
            _ => continue,
        };
        let cause =
            format!("{:?} {what}; ask for a rolling plan with --after-job stay|return", vehicle.id);
        return Err(Error::input(cause).in_file(path.display()));
    }
    Ok(fleet)
}

fn file<'a>(path: &'a Path, options: &'a TableOptions, monitor: &'a dyn Monitor) -> TableFile<'a> {
    let named = &options.fleet_columns;
    TableFile { path, roles: &ROLES, named, option: "--fleet-columns", monitor }
}

fn read_file(file: &TableFile<'_>, zones: Option<&Zones>) -> Result<(Vec<Vehicle>, Columns)> {
    let find = |header: &_| Columns::find(header, zones.is_some());
    file.read(find, |table, columns| {
        for name in &columns.ignored {
            file.monitor.warning(&format!("the fleet's column {name:?} is ignored"));
        }
        let fleet = read_rows(table, &columns, zones)?;
        columns.stand.confirm(fleet.iter().map(|vehicle| vehicle.stand), file)?;
        Ok((fleet, columns))
    })
}

fn read_rows(
    table: &mut Table<'_>,
    columns: &Columns,
    zones: Option<&Zones>,
) -> Result<Vec<Vehicle>> {
    let (mut fleet, mut units) = (Vec::<Vehicle>::new(), 0);
    // Each vehicle's index, and the line of each of its shifts.
    let mut seen: HashMap<String, (usize, Vec<u64>)> = HashMap::default();
    while table.advance()? {
        let row = read_row(table, columns, zones)?;
        let (index, lines) = seen.entry(id::likeness(&row.id)).or_insert((fleet.len(), Vec::new()));
        match fleet.get_mut(*index) {
            Some(vehicle) => {
                let added = add_shift(vehicle, &row, lines);
                added.map_err(|error| table.at_cell(&columns.id, error))?;
            }
            None => {
                units += row.capacity as usize;
                limits::UNITS.check(units).map_err(|error| table.at_line(error))?;
                fleet.push(row);
            }
        }
        lines.push(table.line());
    }
    if fleet.is_empty() {
        refuse!("there are no vehicles below the header");
    }
    for vehicle in &mut fleet {
        vehicle.shifts.retain(|shift| !shift.is_always());
        vehicle.shifts.sort_unstable();
    }
    Ok(fleet)
}

/// A vehicle with exactly one shift, which may be around the clock.
fn read_row(table: &mut Table<'_>, columns: &Columns, zones: Option<&Zones>) -> Result<Vehicle> {
    let id = table.id(&columns.id)?.into_owned();
    let stand = columns.stand.read(table, zones)?;
    let capacity = table.optional(&columns.capacity, Numbers::count)?.unwrap_or(1);
    let mut time = |column| table.optional(column, |_, text| shift::time_of_day(text));
    let hours =
        [time(&columns.shift[0])?.unwrap_or(0), time(&columns.shift[1])?.unwrap_or(Clock::DAY)];
    // Here a word such as "none" must not pass for an empty cell, which means every day.
    let days = columns.days.as_ref().map_or(Ok(Weekdays::ALL), |column| {
        table.cell(
            column,
            |_, text| if text.is_empty() { Ok(Weekdays::ALL) } else { Weekdays::parse(text) },
        )
    })?;
    let has = table.optional(&columns.has, |_, text| words::split(text))?;
    let shifts = vec![Shift { days, hours }];
    let names_a_station = columns.stand.names_stations();
    Ok(Vehicle { id, stand, names_a_station, capacity, shifts, has: has.unwrap_or_default() })
}

/// Adds the shift of `row` to the `vehicle` whose shifts so far are on `lines`.
fn add_shift(vehicle: &mut Vehicle, row: &Vehicle, lines: &[u64]) -> Result<()> {
    let (id, shift) = (&row.id, row.shifts[0]);
    SHIFTS.check(lines.len() + 1)?;
    if let Some(at) = vehicle.shifts.iter().position(|earlier| earlier.overlaps(shift)) {
        refuse!("{id:?} repeats the id on line {}, at hours that overlap", lines[at]);
    }
    let differences = [
        (vehicle.stand != row.stand, "stand"),
        (vehicle.capacity != row.capacity, "capacity"),
        (vehicle.has != row.has, "\"has\""),
    ];
    if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
        refuse!(
            "{id:?} repeats the id on line {} with another {what}; the rows of one vehicle may \
             differ only in their shifts",
            lines[0]
        );
    }
    vehicle.shifts.push(shift);
    Ok(())
}
