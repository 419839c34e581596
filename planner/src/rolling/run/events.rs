//! Reading the events: each row becomes an [`Event`].

use std::io::Read;
use std::rc::Rc;

use matchplan_runtime::rolling::{Seconds, Time};

use super::ReplayOptions;
use super::cells::{self, Columns, PlaceColumns};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Table};
use crate::monitor::Monitor;
use crate::rolling::live::clock::{self, Clock};
use crate::rolling::live::directory::Directories;
use crate::rolling::live::{Event, Location, Progress, Trip};
use crate::trips::time::TimesAsWritten;

type Reader<'a> = fn(&mut Events<'a>, &Columns) -> Result<Event>;

pub(super) struct Events<'a> {
    directories: &'a Directories<'a>,
    table: Table<'a>,
    columns: Rc<Columns>,
    times: TimesAsWritten,
    /// Only a record has any use for the value in a piece of news.
    is_recorded: bool,
    /// The last time that was read, as written and as understood.
    last_time: Option<(String, Time)>,
    /// The name of the current row's event.
    name: &'static str,
}

impl<'a> Events<'a> {
    const READERS: [(&'static str, Reader<'a>); 10] = [
        ("request", Self::request),
        ("idle", |row, columns| row.vehicle(columns).map(Event::Idle)),
        ("free", |row, columns| Ok(Event::Free(row.vehicle(columns)?, row.progress(columns)?))),
        ("offline", |row, columns| row.vehicle(columns).map(Event::Offline)),
        ("online", |row, columns| row.vehicle(columns).map(Event::Online)),
        ("assign", |row, columns| Ok(Event::Assign(row.vehicle(columns)?, row.trip(columns)?))),
        ("pickup", |row, columns| Ok(Event::Pickup(row.vehicle(columns)?, row.progress(columns)?))),
        ("cancel", Self::cancel),
        ("position", Self::position),
        ("status", |row, columns| row.vehicle(columns).map(Event::Status)),
    ];

    pub(super) fn open(
        directories: &'a Directories<'a>,
        options: &ReplayOptions,
        input: impl Read + 'a,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let (mut table, columns) = Table::open(input, Columns::find)?;
        // A caller that waits for its answer will never close a stray quotation mark.
        table.has_one_line_rows = options.keep_going;
        for name in &columns.ignored {
            monitor.warning(&format!("the events' column {name:?} is ignored"));
        }
        Ok(Self {
            directories,
            table,
            columns: columns.into(),
            times: clock::time_reader(&directories.plan, options.date_order)?,
            is_recorded: options.record.is_some(),
            last_time: None,
            name: "",
        })
    }

    /// Moves to the next row, and returns whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.name = "";
        self.table.advance()
    }

    pub(super) fn line(&self) -> u64 {
        self.table.line
    }

    pub(super) fn at_row(&self, error: Error) -> Error {
        self.table.at_line(error)
    }

    /// The row's time as written and the name of its event, as far as they can be read.
    pub(super) fn echo(&self) -> [std::borrow::Cow<'_, str>; 2] {
        let written = |column| self.table.text(column).unwrap_or_default();
        let unknown = self.columns.event.as_ref().filter(|_| self.name.is_empty());
        [written(&self.columns.time), unknown.map_or(self.name.into(), written)]
    }

    /// The row's time and event. `latest` is the time of the event before.
    pub(super) fn event(&mut self, latest: Option<Time>) -> Result<(Time, Event)> {
        let columns = self.columns.clone();
        let time = self.table.cell(&columns.time, |_, text| match &self.last_time {
            Some((written, time)) if written == text => Ok(*time),
            _ => {
                let time =
                    Clock::of(&self.directories.plan).time(self.times.read(text)?, latest)?;
                Ok(self.last_time.insert((text.to_owned(), time)).1)
            }
        })?;
        let reader = self.read(&columns.event, |_, text| {
            let named = |name: &str| Self::READERS.into_iter().find(|reader| reader.0 == name);
            named(text).or_else(|| named(&id::likeness(text))).ok_or_else(|| {
                let names = Self::READERS.map(|reader| reader.0).join(", ");
                Error::input(format_args!("the event {text:.40?} is not one of {names}"))
            })
        })?;
        let (name, read) = reader.unwrap_or(Self::READERS[0]);
        self.name = name;
        Ok((time, read(self, &columns)?))
    }

    /// A cell that may be left out.
    fn read<T>(
        &mut self,
        column: &Option<Column>,
        parse: impl FnOnce(&mut Numbers, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        let column = column.as_ref().filter(|column| !self.table.is_missing(column));
        column.map(|column| self.table.cell(column, parse)).transpose()
    }

    /// A cell of ids that may be left out. A word such as `NULL` is an id if `parse` knows it.
    fn read_ids<T>(
        &mut self,
        column: &Option<Column>,
        parse: impl FnOnce(&mut Numbers, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(column) = self.table.filled(column) else { return Ok(None) };
        match self.table.cell(column, parse) {
            Err(_) if self.table.is_missing(column) => Ok(None),
            parsed => parsed.map(Some),
        }
    }

    fn lacks(&self, column: &str) -> Error {
        self.at_row(Error::input(format_args!("the event {:?} needs {column:?}", self.name)))
    }

    fn vehicle(&mut self, columns: &Columns) -> Result<String> {
        let directories = self.directories;
        let id =
            self.read_ids(&columns.vehicle, |_, text| vehicle(directories, &cells::id(text)?))?;
        id.ok_or_else(|| self.lacks("vehicle"))
    }

    fn location(&mut self, columns: &PlaceColumns) -> Result<Option<Location>> {
        let directories = self.directories;
        let named = self.read_ids(&columns.id, |_, text| {
            let place = Location::Place(cells::id(text)?);
            directories.place(&place).map(|_| place)
        })?;
        match named {
            None => Ok(columns.coordinates(&mut self.table)?.map(Location::Point)),
            named => Ok(named),
        }
    }

    fn request(&mut self, columns: &Columns) -> Result<Event> {
        match self.trip(columns)? {
            Trip { from: None, .. } if self.directories.plan.places() > 1 => {
                Err(self.lacks("from"))
            }
            trip => Ok(Event::Request(trip)),
        }
    }

    fn trip(&mut self, columns: &Columns) -> Result<Trip> {
        let directories = self.directories;
        let except = |_: &mut Numbers, text: &str| cells::list(text, |id| vehicle(directories, id));
        let etas = |numbers: &mut Numbers, text: &str| {
            cells::list(text, |item| eta(directories, numbers, item))
        };
        let needs = |_: &mut Numbers, text: &str| cells::list(text, |word| Ok(word.to_owned()));
        Ok(Trip {
            value: self.read(&columns.value, cells::value)?,
            seconds: self.read(&columns.seconds, cells::seconds)?,
            except: self.read_ids(&columns.except, except)?.unwrap_or_default(),
            from: self.location(&columns.from)?,
            to: self.location(&columns.to)?,
            key: self.read(&columns.key, |_, text| cells::id(text))?,
            etas: self.read(&columns.etas, etas)?.unwrap_or_default(),
            needs: self.read(&columns.needs, needs)?.unwrap_or_default(),
            priority: self.read(&columns.priority, |_, text| cells::id(text))?,
            waited: self.read(&columns.waited, cells::seconds)?.unwrap_or_default(),
        })
    }

    fn progress(&mut self, columns: &Columns) -> Result<Progress> {
        Ok(Progress {
            job: self.read(&columns.job, cells::job)?,
            seconds: self.read(&columns.seconds, cells::seconds)?,
            to: self.location(&columns.to)?,
            value: if self.is_recorded { self.read(&columns.value, cells::value)? } else { None },
        })
    }

    fn cancel(&mut self, columns: &Columns) -> Result<Event> {
        let (vehicle, job) = (self.vehicle(columns)?, self.read(&columns.job, cells::job)?);
        // A key shows that a job is meant, and not the vehicle's move.
        if job.is_none() && self.read(&columns.key, |_, _| Ok(()))?.is_some() {
            return Err(self.lacks("job"));
        }
        Ok(Event::Cancel(vehicle, job))
    }

    fn position(&mut self, columns: &Columns) -> Result<Event> {
        let vehicle = self.vehicle(columns)?;
        Ok(Event::Position(vehicle, self.location(&columns.to)?.ok_or_else(|| self.lacks("to"))?))
    }
}

/// `id`, if it names any vehicle.
fn vehicle(directories: &Directories<'_>, id: &str) -> Result<String> {
    directories.vehicles(id).map(|_| id.to_owned())
}

fn eta(
    directories: &Directories<'_>,
    numbers: &mut Numbers,
    item: &str,
) -> Result<(String, Seconds)> {
    let Some((id, seconds)) = item.rsplit_once('=') else {
        refuse!("{item:.40?} is not a vehicle and its seconds, such as cab-1=240");
    };
    Ok((vehicle(directories, id)?, cells::seconds(numbers, seconds)?))
}
