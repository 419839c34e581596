//! The priorities of a service: `priority,target_wait,worth`.

use std::collections::BTreeMap;
use std::path::Path;

use super::table::Table;
use super::tables::TableFile;
use super::time::duration;
use super::units;
use super::words::{self, PRIORITIES};
use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header};
use crate::monitor::Monitor;

const PRIORITY: [&str; 5] = ["priority", "category", "class", "id", "name"];
const TARGET_WAIT: [&str; 10] = [
    "target_wait",
    "target_wait_s",
    "target_wait_seconds",
    "target_wait_min",
    "target_wait_minutes",
    "target",
    "target_s",
    "target_seconds",
    "target_min",
    "target_minutes",
];
const WORTH: [&str; 3] = ["worth", "value", "weight"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Priority {
    /// A [`word`](words::word), as the log's priorities are.
    pub(crate) name: String,
    /// In seconds, unless the file leaves it open.
    pub(crate) target_wait: Option<u16>,
    /// Above 0, unless the file leaves it open.
    pub(crate) worth: Option<f64>,
}

struct Columns {
    name: Column,
    target_wait: Option<Column>,
    worth: Option<Column>,
}

impl Columns {
    fn find(header: &Header) -> Result<Self> {
        let name = header.required(&PRIORITY)?;
        let (target_wait, worth) = (header.optional(&TARGET_WAIT)?, header.optional(&WORTH)?);
        if target_wait.is_none() && worth.is_none() {
            refuse!("no column is called \"target_wait\" or \"worth\"; {}", header.listing());
        }
        Ok(Self { name, target_wait, worth })
    }
}

/// In the file's order.
pub(crate) fn read(path: &Path, monitor: &dyn Monitor) -> Result<Vec<Priority>> {
    let file = TableFile { path, roles: &[], named: &BTreeMap::new(), option: "", monitor };
    let find = |header: &Header| {
        let columns = Columns::find(header)?;
        let known = [(&columns.target_wait, TARGET_WAIT[0]), (&columns.worth, WORTH[0])];
        let [wait, worth] = known.map(|(found, usual)| found.as_ref().map_or(usual, |it| &it.name));
        Ok((header.others(&[&columns.name.name, wait, worth])?, columns))
    };
    file.read(find, |table, (ignored, columns)| {
        ignored.iter().for_each(|name| file.warn(&format!("the column {name:?} is ignored")));
        read_rows(table, &columns)
    })
}

fn read_rows(table: &mut Table<'_>, columns: &Columns) -> Result<Vec<Priority>> {
    let unit = columns.target_wait.as_ref().and_then(|column| units::seconds_in(&column.name));
    let mut priorities: Vec<Priority> = Vec::new();
    while table.advance()? {
        let name = words::word(&table.id(&columns.name)?)?;
        if priorities.iter().any(|earlier| earlier.name == name) {
            let cause = format!("the priority {name:?} is repeated");
            return Err(table.at_cell(&columns.name, Error::input(cause)));
        }
        PRIORITIES.check(priorities.len() + 1).map_err(|error| table.at_line(error))?;
        let target_wait =
            table.optional(&columns.target_wait, |numbers, text| wait(numbers, text, unit))?;
        let worth =
            table.optional(&columns.worth, |numbers, text| match numbers.value(text)? {
                worth if worth > 0.0 => Ok(worth),
                worth => refuse!("a priority's worth must be above 0, not {worth}"),
            })?;
        priorities.push(Priority { name, target_wait, worth });
    }
    if priorities.is_empty() {
        refuse!("there are no priorities below the header");
    }
    Ok(priorities)
}

/// A number of the column's `unit` or of seconds, or a duration such as `8 min` or `0:08:00`.
fn wait(numbers: &mut Numbers, text: &str, unit: Option<f64>) -> Result<u16> {
    let seconds = match duration::read(text, None) {
        Some(seconds) => seconds,
        None => numbers.number(text)? * unit.unwrap_or(1.0),
    };
    if !(0.0..=f64::from(u16::MAX)).contains(&seconds) {
        refuse!("a target wait is from 0 to {} seconds, not {seconds}", u16::MAX);
    }
    Ok(seconds.round() as u16)
}
