//! The options for reading the tables beside the log.

use std::collections::BTreeMap;

use clap::Args;
use matchplan::TableOptions;

use super::units::{DistanceUnit, TimeUnit};

const PAIRS: &str = "ROLE=NAME,...";

#[derive(Args)]
#[command(next_help_heading = "Reading the other tables (usual column names need no flag)")]
pub(crate) struct TableArgs {
    /// The fleet's columns, for id, zone, lat, lon, capacity, shift_start, shift_end, days and has
    #[arg(long, value_name = PAIRS, value_parser = columns)]
    fleet_columns: Option<BTreeMap<String, String>>,
    /// The zones' columns, for id, name, lat and lon; such as id=GEOID,name=NAMELSAD
    #[arg(long, value_name = PAIRS, value_parser = columns, requires = "zones")]
    zones_columns: Option<BTreeMap<String, String>>,
    /// The stations' columns, for id, name, zone, lat, lon and capacity
    #[arg(long, value_name = PAIRS, value_parser = columns)]
    stations_columns: Option<BTreeMap<String, String>>,
    /// The travel table's columns, for from, to, time and distance
    #[arg(long, value_name = PAIRS, value_parser = columns, requires = "travel")]
    travel_columns: Option<BTreeMap<String, String>>,
    /// The unit of the travel table's times, if its column's name does not say
    #[arg(long, value_enum, value_name = "UNIT", requires = "travel")]
    travel_time_unit: Option<TimeUnit>,
    /// The unit of the travel table's distances, if its column's name does not say
    #[arg(long, value_enum, value_name = "UNIT", requires = "travel")]
    travel_distance_unit: Option<DistanceUnit>,
}

impl TableArgs {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.fleet_columns = self.fleet_columns.clone().unwrap_or_default();
        options.zones_columns = self.zones_columns.clone().unwrap_or_default();
        options.stations_columns = self.stations_columns.clone().unwrap_or_default();
        options.travel_columns = self.travel_columns.clone().unwrap_or_default();
        options.travel_time_unit = self.travel_time_unit.map(TimeUnit::seconds);
        options.travel_distance_unit = self.travel_distance_unit.map(DistanceUnit::km);
        options
    }
}

fn columns(text: &str) -> Result<BTreeMap<String, String>, &'static str> {
    let pair = |pair: &str| {
        let (role, name) = pair.split_once('=')?;
        Some((role.trim().to_lowercase(), name.trim().to_owned()))
    };
    text.split(',').map(pair).collect::<Option<_>>().ok_or("expected pairs such as id=Code,lat=Y")
}
