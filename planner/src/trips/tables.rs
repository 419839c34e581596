//! What the tables beside the log have in common: fleets, zones, stations, priorities and travel.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Result, refuse};
use crate::files::table::Header;
pub(crate) use crate::files::table::Table;
use crate::files::{id, read_file, text};
use crate::monitor::Monitor;

/// How to read the tables beside a trip log. Start from `TableOptions::default()`.
///
/// Each map takes a role, such as `id`, to the name of its column where that is not a usual one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// `id`, `zone`, `lat`, `lon`, `capacity`, `shift_start`, `shift_end`, `days` and `has`.
    pub fleet_columns: BTreeMap<String, String>,
    /// `id`, `name`, `lat` and `lon`.
    pub zones_columns: BTreeMap<String, String>,
    /// `id`, `name`, `zone`, `lat`, `lon` and `capacity`.
    pub stations_columns: BTreeMap<String, String>,
    /// `from`, `to`, `time` and `distance`.
    pub travel_columns: BTreeMap<String, String>,
    /// The seconds in the unit of the travel table's times. By default its column's name says.
    pub travel_time_unit: Option<f64>,
    /// The km in the unit of the travel table's distances. By default its column's name says.
    pub travel_distance_unit: Option<f64>,
}

/// A file that holds one table.
pub(crate) struct TableFile<'a> {
    pub(crate) path: &'a Path,
    /// What its columns can hold. Each is the first of its column's usual names.
    pub(crate) roles: &'a [&'a str],
    /// The columns that the user named, by role.
    pub(crate) named: &'a BTreeMap<String, String>,
    pub(crate) monitor: &'a dyn Monitor,
}

impl TableFile<'_> {
    /// Calls `read` with the table whose header `find` accepts. Any error names the file.
    pub(crate) fn read<C, T>(
        &self,
        find: impl Fn(&Header) -> Result<C>,
        read: impl FnOnce(&mut Table<'_>, C) -> Result<T>,
    ) -> Result<T> {
        let read = || {
            self.check_roles()?;
            let bytes = read_file(self.path)?;
            let (mut table, columns) =
                Table::open(&bytes[..], |header| find(&header.renamed(self.named)?))?;
            let content = read(&mut table, columns)?;
            text::doubt(&bytes).into_iter().for_each(|doubt| self.warn(&doubt));
            Ok(content)
        };
        read().map_err(|error: crate::error::Error| error.in_file(self.path.display()))
    }

    pub(crate) fn warn(&self, doubt: &str) {
        self.monitor.warning(&format!("{}: {doubt}", self.path.display()));
    }

    fn check_roles(&self) -> Result<()> {
        if let Some(role) = self.named.keys().find(|role| !self.roles.contains(&role.as_str())) {
            refuse!(
                "its columns can be named for {}, and not for {role:?}{}",
                self.roles.join(", "),
                id::suggestion(role, self.roles.iter().copied())
            );
        }
        Ok(())
    }
}
