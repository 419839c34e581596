//! The columns that say when a trip was asked for, began and ended.

use super::find::{find, find_time};
use super::{twins, usual};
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
        let time = if names.time.is_none() { twins::local(header, time) } else { time };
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
        let time = self.find_on_its_clock(header, given, usual)?;
        Ok(time.and_then(|time| self.beside(twins::date(header, &time), time)))
    }

    pub(super) fn end(&self, header: &Header, names: &ColumnNames) -> Result<Option<Self>> {
        let time = self.find_on_its_clock(header, &names.end, usual::END)?;
        let own_date = time
            .as_ref()
            .filter(|_| names.end_date.is_none())
            .and_then(|time| twins::date(header, time));
        let date = own_date.or(find(header, &names.end_date, usual::END_DATE)?);
        Ok(time.or_else(|| date.clone()).and_then(|time| self.beside(date, time)))
    }

    /// Another time. One that the user did not name is never this start on another clock.
    fn find_on_its_clock(
        &self,
        header: &Header,
        given: &Option<String>,
        usual: &str,
    ) -> Result<Option<Column>> {
        let time = find_time(header, given, usual)?;
        if given.is_some() {
            return Ok(time);
        }
        let time = time.filter(|time| !twins::are_one_moment(time, &self.time));
        Ok(time.map(|time| twins::on_clock_of(header, &self.time, time)))
    }

    /// Another time on the same clock, unless its name says otherwise.
    fn beside(&self, date: Option<Column>, time: Column) -> Option<Self> {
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
    if let Some(own) = twins::date(header, time).filter(|_| names.date.is_none()) {
        return Ok(Some(DateColumns::Whole(own)));
    }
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
