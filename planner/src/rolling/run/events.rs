//! Reading the events: each row becomes the calls that firmware would make.

use std::io::Read;
use std::num::NonZeroU32;
use std::rc::Rc;

use matchplan_runtime::rolling::{JobId, PlaceId, Plan, Report, Time, VehicleId};

use super::cells::{self, Columns, PlaceColumns};
use super::clock::Clock;
use super::device::Call;
use super::directory::Directories;
use super::jobs::Jobs;
use crate::error::{Error, Result};
use crate::files::number::Numbers;
use crate::files::table::{Column, Table};
use crate::files::{csv_out, id};
use crate::monitor::Monitor;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Event {
    Request,
    Idle,
    Free,
    Offline,
    Online,
}

impl Event {
    const ALL: [Self; 5] = [Self::Request, Self::Idle, Self::Free, Self::Offline, Self::Online];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Request => "request",
            Self::Idle => "idle",
            Self::Free => "free",
            Self::Offline => "offline",
            Self::Online => "online",
        }
    }

    fn parse(text: &str) -> Result<Self> {
        let named = |name: &str| Self::ALL.into_iter().find(|event| event.name() == name);
        named(text).or_else(|| named(&id::likeness(text))).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::input(format_args!("the event {text:.40?} is not one of {names}"))
        })
    }
}

/// A row's calls, and the cells that its answer repeats.
pub(super) struct Row {
    pub(super) time: Time,
    pub(super) event: Event,
    /// Empty only for a request that is out of the area.
    pub(super) calls: Vec<Call>,
    pub(super) vehicle: String,
    pub(super) job: Option<JobId>,
}

/// Where a row says that something is.
#[derive(Clone, Copy)]
enum Whereabouts {
    Unsaid,
    At(PlaceId),
    OutOfArea,
}

pub(super) struct Events<'a> {
    plan: Plan<'a>,
    directories: &'a Directories,
    table: Table<'a>,
    columns: Rc<Columns>,
    clock: Clock<'a>,
    pub(super) jobs: Jobs,
    monitor: &'a dyn Monitor,
}

impl<'a> Events<'a> {
    pub(super) fn open(
        plan: Plan<'a>,
        directories: &'a Directories,
        clock: Clock<'a>,
        input: impl Read + 'a,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let (table, columns) = Table::open(input, Columns::find)?;
        for name in &columns.ignored {
            monitor.warning(&format!("the events' column {name:?} is ignored"));
        }
        let (columns, jobs) = (columns.into(), Jobs::default());
        Ok(Self { plan, directories, table, columns, clock, jobs, monitor })
    }

    pub(super) fn at_row(&self, error: Error) -> Error {
        self.table.at_line(error)
    }

    pub(super) fn time_as_written(&self) -> &str {
        self.clock.text()
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>> {
        if !self.table.advance()? {
            return Ok(None);
        }
        let columns = self.columns.clone();
        let time = self.table.cell(&columns.time, |_, text| self.clock.read(text))?;
        let event = self.read(&columns.event, |_, text| Event::parse(text))?;
        let event = event.unwrap_or(Event::Request);
        let mut row = Row { time, event, calls: Vec::new(), vehicle: String::new(), job: None };
        match event {
            Event::Request => row.calls.extend(self.request(&columns)?),
            _ => self.about_vehicle(&columns, &mut row)?,
        }
        Ok(Some(row))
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

    fn lacks(&self, event: Event, column: &str) -> Error {
        self.at_row(Error::input(format_args!("the event {:?} needs {column:?}", event.name())))
    }

    fn place(&mut self, columns: &PlaceColumns) -> Result<Whereabouts> {
        if let Some(column) = self.table.filled(&columns.id) {
            match self.directories.place(&self.table.id(column)?) {
                Ok(place) => return Ok(Whereabouts::At(place)),
                Err(_) if self.table.is_missing(column) => {}
                Err(error) => return Err(self.table.at_cell(column, error)),
            }
        }
        match columns.coordinates(&mut self.table)? {
            None => Ok(Whereabouts::Unsaid),
            Some(_) if self.plan.body().centres.is_empty() => Err(self.at_row(Error::input(
                "the plan's places have no coordinates; name them in \"from\" and \"to\"",
            ))),
            Some(point) => {
                Ok(self.plan.place_at(point).map_or(Whereabouts::OutOfArea, Whereabouts::At))
            }
        }
    }

    fn request(&mut self, columns: &Columns) -> Result<Option<Call>> {
        use Whereabouts::{At, OutOfArea, Unsaid};
        let value = self.read(&columns.value, cells::money)?;
        let duration = self.read(&columns.seconds, cells::seconds)?;
        let except = self.except(&columns.except)?;
        let from = match self.place(&columns.from)? {
            Unsaid if self.plan.places() == 1 => At(PlaceId(0)),
            Unsaid => return Err(self.lacks(Event::Request, "from")),
            from => from,
        };
        let to = self.place(&columns.to)?;
        let value = value.ok_or_else(|| self.lacks(Event::Request, "value"))?;
        let duration = duration.ok_or_else(|| self.lacks(Event::Request, "seconds"))?;
        Ok(match (from, to) {
            (At(from), At(to)) | (At(from @ to), Unsaid) => {
                Some(Call::Request { from, to, value, duration, except })
            }
            (Unsaid | OutOfArea, _) | (_, OutOfArea) => None,
        })
    }

    fn except(&mut self, column: &Option<Column>) -> Result<Vec<VehicleId>> {
        let Some(column) = self.table.filled(column) else { return Ok(Vec::new()) };
        let (directories, is_missing) = (self.directories, self.table.is_missing(column));
        self.table.cell(column, |_, text| {
            let parts: Vec<&str> = csv_out::unguard(text).split('|').collect();
            let (mut vehicles, mut rest) = (Vec::new(), &parts[..]);
            while let [first, after @ ..] = rest {
                if first.trim().is_empty() {
                    rest = after;
                    continue;
                }
                // An id may hold the separator itself.
                let named = |count: usize| {
                    Ok((directories.vehicles(&id::clean(&rest[..count].join("|"))?)?, count))
                };
                let longer =
                    |error: Error| (2..=rest.len().min(8)).flat_map(named).next().ok_or(error);
                let (found, count) = match named(1).or_else(longer) {
                    Err(_) if is_missing => break,
                    found => found?,
                };
                vehicles.extend(found);
                rest = &rest[count..];
            }
            Ok(vehicles)
        })
    }

    fn about_vehicle(&mut self, columns: &Columns, row: &mut Row) -> Result<()> {
        let Some(column) = self.table.filled(&columns.vehicle) else {
            return Err(self.lacks(row.event, "vehicle"));
        };
        row.vehicle = self.table.id(column)?.into_owned();
        let copies = self.directories.vehicles(&row.vehicle);
        let copies = copies.map_err(|error| self.table.at_cell(column, error))?;
        if row.event == Event::Free {
            row.job = self.read(&columns.job, Numbers::count)?.and_then(NonZeroU32::new).map(JobId);
        }
        let only = match (&copies[..], row.job) {
            (&[only], _) => Some(only),
            (_, job) => job.and_then(|job| self.jobs.holder(job, &copies)),
        };
        if let Some(only) = only {
            row.vehicle = self.directories.vehicles.name(only.0).into_owned();
        }
        row.calls = match (row.event, only) {
            (Event::Offline, _) => copies.into_iter().map(Call::SetOffline).collect(),
            (Event::Online, _) => copies.into_iter().map(Call::SetOnline).collect(),
            (Event::Idle, Some(only)) => vec![Call::Idle(only)],
            // If no copy holds the job any more, the report frees nothing whichever it goes to.
            (Event::Free, _) if only.is_some() || row.job.is_some() => {
                vec![self.report(columns, Report::new(only.unwrap_or(copies[0]), row.job))?]
            }
            _ => {
                let or_job = if row.event == Event::Free { ", or give the job" } else { "" };
                let (id, count) = (&row.vehicle, copies.len());
                let cause = format!("{id:?} is {count} vehicles; name one, as in {id}#1{or_job}");
                return Err(self.table.at_cell(column, Error::input(cause)));
            }
        };
        Ok(())
    }

    fn report(&mut self, columns: &Columns, report: Report) -> Result<Call> {
        let report = report.after(self.read(&columns.seconds, cells::seconds)?.unwrap_or_default());
        Ok(Call::Report(match self.place(&columns.to)? {
            Whereabouts::At(place) => report.at(place),
            Whereabouts::Unsaid => report,
            Whereabouts::OutOfArea => {
                self.monitor.warning(&format!(
                    "line {}: the coordinates are far from every place, so the job is taken to end \
                     where it was booked to",
                    self.table.line
                ));
                report
            }
        }))
    }
}
