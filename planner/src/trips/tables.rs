//! What the tables beside the log have in common: fleets, zones, stations, priorities and travel.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use super::source::{self, Found, Visitor};
use super::table::Table;
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::table::Header;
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

/// A file that holds one table, in any container that a log may have.
pub(crate) struct TableFile<'a> {
    pub(crate) path: &'a Path,
    /// What its columns can hold. Each is the first of its column's usual names.
    pub(crate) roles: &'a [&'a str],
    /// The columns that the user named, by role.
    pub(crate) named: &'a BTreeMap<String, String>,
    /// The option by which the user names them, or nothing if there is none.
    pub(crate) option: &'a str,
    pub(crate) monitor: &'a dyn Monitor,
}

impl TableFile<'_> {
    /// Calls `read` with the first table whose header `find` accepts. Any error names the file.
    pub(crate) fn read<C, T>(
        &self,
        find: impl Fn(&Header) -> Result<C>,
        read: impl FnOnce(&mut Table<'_>, C) -> Result<T>,
    ) -> Result<T> {
        let find =
            |header: &Header| find(&header.renamed(self.named)?).map_err(|it| self.advise(it));
        let accept =
            &|header: &Header| find(header).map(|_| header.columns().map(|it| it.index).collect());
        let (mut read, mut first) = (Some(read), None);
        let table = &mut |Found { name, header, rows }: Found<'_>| {
            if let Some(read) = read.take() {
                let mut table = Table::new(rows);
                first = Some((name.to_owned(), read(&mut table, find(&header)?)?));
                table.into_doubt().into_iter().for_each(|doubt| self.warn(&doubt));
            } else if let Some((first, _)) = &first {
                self.monitor.warning(&format!("{first} is read, and {name} is passed over"));
            }
            Ok(ControlFlow::Continue(()))
        };
        let visitor = &mut Visitor { accept, table, passed_over: &|_| {} };
        let visited = self.check_roles().and_then(|()| source::visit_file(self.path, visitor));
        let content = visited.and_then(|()| first.ok_or_else(|| Error::input("the file is empty")));
        content.map(|(_, content)| content).map_err(|error| error.in_file(self.path.display()))
    }

    /// Adds the way forward to an error about a missing column.
    fn advise(&self, error: Error) -> Error {
        if self.option.is_empty() || !error.to_string().starts_with("no column is called") {
            return error;
        }
        error.and(format_args!("{} {}=NAME,… names others", self.option, self.roles[0]))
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
