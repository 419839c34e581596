//! The columns of the events, and the cells in them.

use std::num::NonZeroU32;

use matchplan_runtime::rolling::{Coordinates, JobId, Seconds};

use crate::error::{Error, Result, refuse};
use crate::files::csv_out;
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::rolling::live::event;

const NAMES: [&str; 18] = [
    "time", "event", "vehicle", "job", "from", "to", "value", "seconds", "except", "from_lat",
    "from_lon", "to_lat", "to_lon", "key", "etas", "needs", "priority", "waited",
];

pub(super) struct Columns {
    pub(super) time: Column,
    pub(super) event: Option<Column>,
    pub(super) vehicle: Option<Column>,
    pub(super) job: Option<Column>,
    pub(super) from: PlaceColumns,
    pub(super) to: PlaceColumns,
    pub(super) value: Option<Column>,
    pub(super) seconds: Option<Column>,
    pub(super) except: Option<Column>,
    pub(super) key: Option<Column>,
    pub(super) etas: Option<Column>,
    pub(super) needs: Option<Column>,
    pub(super) priority: Option<Column>,
    pub(super) waited: Option<Column>,
    pub(super) ignored: Vec<String>,
}

pub(super) struct PlaceColumns {
    pub(super) id: Option<Column>,
    coordinates: Option<[Column; 2]>,
}

impl Columns {
    pub(super) fn find(header: &Header) -> Result<Self> {
        let optional = |name| header.optional(&[name]);
        if optional("time")?.is_none() && optional("step")?.is_some() {
            refuse!(
                "these are a day plan's arrivals, and the plan is a rolling one, whose events have \
                 the columns {}",
                NAMES[..9].join(",")
            );
        }
        let place = |id, [lat, lon]: [&'static str; 2]| -> Result<_> {
            let coordinates = match optional(lat)?.or(optional(lon)?) {
                Some(_) => Some([header.required(&[lat])?, header.required(&[lon])?]),
                None => None,
            };
            Ok(PlaceColumns { id: optional(id)?, coordinates })
        };
        let columns = Self {
            time: header.required(&["time"])?,
            event: optional("event")?,
            vehicle: optional("vehicle")?,
            job: optional("job")?,
            from: place("from", ["from_lat", "from_lon"])?,
            to: place("to", ["to_lat", "to_lon"])?,
            value: optional("value")?,
            seconds: optional("seconds")?,
            except: optional("except")?,
            key: optional("key")?,
            etas: optional("etas")?,
            needs: optional("needs")?,
            priority: optional("priority")?,
            waited: optional("waited")?,
            ignored: header.others(&NAMES)?,
        };
        if columns.event.is_none() && columns.value.is_none() && !columns.from.exist() {
            refuse!("no column is called \"event\"; {}", header.listing());
        }
        Ok(columns)
    }
}

impl PlaceColumns {
    fn exist(&self) -> bool {
        self.id.is_some() || self.coordinates.is_some()
    }

    /// The row's coordinates, if it has any.
    pub(super) fn coordinates(&self, table: &mut Table<'_>) -> Result<Option<Coordinates>> {
        let is_given = |columns: &&[Column; 2]| !columns.iter().all(|it| table.is_missing(it));
        let Some([lat, lon]) = self.coordinates.as_ref().filter(is_given) else { return Ok(None) };
        let mut millionths = |column, most: f64| {
            table.cell(column, |numbers, text| event::millionths(numbers.degrees(text)?, most))
        };
        Ok(Some(Coordinates {
            latitude: millionths(lat, 90.0)?,
            longitude: millionths(lon, 180.0)?,
        }))
    }
}

pub(super) fn seconds(numbers: &mut Numbers, text: &str) -> Result<Seconds> {
    event::seconds(numbers.number(text)?)
}

pub(super) fn value(numbers: &mut Numbers, text: &str) -> Result<f64> {
    // As in a log, brackets make an amount negative.
    match text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
        Some(amount) => Ok(-numbers.value(amount)?.abs()),
        None => numbers.value(text),
    }
}

pub(super) fn job(numbers: &mut Numbers, text: &str) -> Result<JobId> {
    Ok(JobId(NonZeroU32::new(numbers.count(text)?).unwrap_or(NonZeroU32::MIN)))
}

/// Each item of a list such as `cab-1|cab-2`, as `read` takes it.
pub(super) fn list<T>(text: &str, mut read: impl FnMut(&str) -> Result<T>) -> Result<Vec<T>> {
    let parts: Vec<&str> = csv_out::unguard(text).split('|').collect();
    let (mut items, mut rest) = (Vec::new(), &parts[..]);
    while let [first, after @ ..] = rest {
        if first.trim().is_empty() {
            rest = after;
            continue;
        }
        // An id may hold the separator itself.
        let mut joined = |count: usize| Ok((read(rest[..count].join("|").trim())?, count));
        let (item, count) = joined(1)
            .or_else(|error: Error| (2..=rest.len().min(8)).flat_map(joined).next().ok_or(error))?;
        items.push(item);
        rest = &rest[count..];
    }
    Ok(items)
}

pub(super) fn id(text: &str) -> Result<String> {
    Ok(crate::files::id::clean(csv_out::unguard(text))?.into_owned())
}
