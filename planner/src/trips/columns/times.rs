//! The columns that say when a trip was asked for, began and ended.

use super::find::{find, find_time};
use super::usual;
use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};
use crate::trips::time::Moment;
use crate::trips::{ColumnNames, LogOptions, units};

pub(in crate::trips) enum DateColumns {
    Whole(Column),
    /// Year, month and day.
    Parts(Box<[Column; 3]>),
}

pub(in crate::trips) struct TimeColumns {
    pub(in crate::trips) time: Column,
    /// Supplies the date where the time's cell has none.
    pub(in crate::trips) date: Option<DateColumns>,
    pub(in crate::trips) is_utc: bool,
    /// The start from which its numbers count, and the seconds in their unit.
    pub(in crate::trips) elapsed: Option<(Moment, f64)>,
}

impl TimeColumns {
    /// A column that holds the whole time is not its own date.
    pub(super) fn of_start(header: &Header, options: &LogOptions) -> Result<Self> {
        let names = &options.columns;
        // A request's time comes first only beside a time that is surely a later one.
        let has_later = find_time(header, &names.pickup, usual::PICKUP)?.is_some();
        let request = if has_later { usual::REQUEST } else { "" };
        let usual =
            [request, usual::TIME, usual::REQUEST, usual::PICKUP, usual::SCHEDULED].join(" ");
        let Some(time) = find_time(header, &names.time, usual.trim())? else {
            refuse!(
                "no column has a usual name for the time; give --time-column; {}",
                header.listing()
            );
        };
        let unit = options.elapsed_unit.or(units::seconds_in(&time.name)).unwrap_or(1.0);
        Ok(Self {
            date: find_date(header, names, &time)?,
            is_utc: usual::says_utc(&time.name),
            elapsed: options.elapsed_start()?.map(|start| (start, unit)),
            time,
        })
    }

    /// A time after this start, which takes its date from here if it has none.
    pub(super) fn later(
        &self,
        header: &Header,
        given: &Option<String>,
        usual: &str,
    ) -> Result<Option<Self>> {
        Ok(find_time(header, given, usual)?.and_then(|time| self.beside(time, None)))
    }

    pub(super) fn end(&self, header: &Header, names: &ColumnNames) -> Result<Option<Self>> {
        let date = find(header, &names.end_date, usual::END_DATE)?;
        let time = find_time(header, &names.end, usual::END)?.or_else(|| date.clone());
        Ok(time.and_then(|time| self.beside(time, date)))
    }

    /// Another time on the same clock, unless its name says otherwise.
    fn beside(&self, time: Column, date: Option<Column>) -> Option<Self> {
        let is_local = time.name.to_lowercase().contains("local");
        (time.index != self.time.index).then(|| Self {
            is_utc: usual::says_utc(&time.name) || (self.is_utc && !is_local),
            date: date.filter(|date| date.index != time.index).map(DateColumns::Whole),
            elapsed: self.elapsed,
            time,
        })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Column> {
        let dates = match &self.date {
            Some(DateColumns::Whole(date)) => std::slice::from_ref(date),
            Some(DateColumns::Parts(parts)) => &parts[..],
            None => &[],
        };
        dates.iter().chain([&self.time])
    }
}

fn find_date(header: &Header, names: &ColumnNames, time: &Column) -> Result<Option<DateColumns>> {
    let whole = find(header, &names.date, usual::DATE)?.filter(|date| date.index != time.index);
    let parts = usual::DATE_PARTS.iter().find_map(|start| {
        let part = |part| header.optional(&[&format!("{start}{part}")]).ok().flatten();
        Some([part("year")?, part("month")?, part("day")?])
    });
    // `day` is the whole date, unless there are a month and a year too.
    Ok(match (whole, parts) {
        (Some(whole), Some(parts)) if whole.index != parts[2].index => {
            Some(DateColumns::Whole(whole))
        }
        (_, Some(parts)) => Some(DateColumns::Parts(Box::new(parts))),
        (whole, None) => whole.map(DateColumns::Whole),
    })
}
