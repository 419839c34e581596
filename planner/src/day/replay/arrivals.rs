//! Reading the arrivals table: each row becomes the calls that firmware would make.

use std::io::Read;
use std::num::NonZeroU32;
use std::rc::Rc;

use foldhash::HashSet;
use matchplan_runtime::{Amount, Candidate, Plan, RequestId, ResourceId, Step, Unit};

use super::device::Call;
use crate::directory::Directory;
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::monitor::Monitor;
use crate::ticks::Ticks;

/// How many days are remembered for the warning about one that comes again.
const REMEMBERED_DAYS: usize = 100_000;

/// What happens to a resource between requests.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Event {
    Cancel,
    Offline,
    Online,
    Hold,
    Return,
}

impl Event {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Cancel => "cancel",
            Self::Offline => "offline",
            Self::Online => "online",
            Self::Hold => "hold",
            Self::Return => "return",
        }
    }

    /// `None` for a request.
    fn parse(text: &str) -> Result<Option<Self>> {
        let all = [Self::Cancel, Self::Offline, Self::Online, Self::Hold, Self::Return];
        let name = id::likeness(text);
        match all.into_iter().find(|event| event.name() == name) {
            None if name != "request" => {
                refuse!(
                    "the event {text:?} is not one of request, {}",
                    all.map(Self::name).join(", ")
                )
            }
            event => Ok(event),
        }
    }

    fn call(self, unit: Unit, step: Step) -> Call {
        match self {
            Self::Cancel => Call::Release(unit),
            Self::Offline => Call::SetOffline(unit),
            Self::Online => Call::SetOnline(unit),
            Self::Hold => Call::Hold(unit),
            Self::Return => Call::SetReturn(unit, step),
        }
    }
}

struct Columns {
    step: Column,
    request: Column,
    day: Option<Column>,
    event: Option<Column>,
    resource: Option<Column>,
    copy: Option<Column>,
    values: Option<Column>,
}

impl Columns {
    fn find(header: &Header) -> Result<(Self, Vec<String>)> {
        let ignored =
            header.others(&["day", "step", "request", "event", "resource", "copy", "values"])?;
        let columns = Self {
            step: header.required(&["step"])?,
            request: header.required(&["request"])?,
            day: header.optional(&["day"])?,
            event: header.optional(&["event"])?,
            resource: header.optional(&["resource"])?,
            copy: header.optional(&["copy"])?,
            values: header.optional(&["values"])?,
        };
        Ok((columns, ignored))
    }
}

/// A row's calls, and its cells as the output repeats them.
#[derive(Default)]
pub(super) struct Row {
    pub(super) new_day: bool,
    pub(super) calls: Vec<Call>,
    pub(super) day: String,
    pub(super) step: String,
    pub(super) request: String,
    pub(super) event: Option<Event>,
    pub(super) resource: Option<ResourceId>,
    pub(super) copy: Option<u32>,
}

pub(super) struct Arrivals<'a> {
    plan: &'a Plan<'a>,
    table: Table<'a>,
    columns: Rc<Columns>,
    pub(super) resources: Directory,
    steps: Directory,
    requests: Directory,
    day: String,
    past_days: HashSet<String>,
    monitor: &'a dyn Monitor,
}

impl<'a> Arrivals<'a> {
    pub(super) fn open(
        plan: &'a Plan<'a>,
        input: impl Read + 'a,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let names = plan.names()?;
        let (table, (columns, ignored)) = Table::open(input, Columns::find)?;
        for name in ignored {
            monitor.warning(&format!("the arrivals' column {name:?} is ignored"));
        }
        Ok(Self {
            plan,
            table,
            columns: columns.into(),
            resources: Directory::new(
                "resource",
                plan.resources(),
                names.clone().map(|n| n.resources),
            ),
            steps: Directory::new("step", plan.steps(), names.clone().map(|n| n.steps)),
            requests: Directory::new("request", plan.requests(), names.map(|n| n.requests)),
            day: String::new(),
            past_days: HashSet::default(),
            monitor,
        })
    }

    pub(super) fn at_row(&self, error: Error) -> Error {
        self.table.at_line(error)
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>> {
        if !self.table.advance()? {
            return Ok(None);
        }
        let columns = self.columns.clone();
        let mut row =
            Row { new_day: self.turn_day(&columns)?, day: self.day.clone(), ..Row::default() };
        if let Some(column) = self.table.filled(&columns.event) {
            row.event = self.table.cell(column, |_, text| Event::parse(text))?;
        }
        match row.event {
            Some(event) => self.read_event(event, &columns, &mut row)?,
            None => self.read_request(&columns, &mut row)?,
        }
        Ok(Some(row))
    }

    /// Whether this row starts a new day. An empty cell continues the day, as under merged cells.
    fn turn_day(&mut self, columns: &Columns) -> Result<bool> {
        let Some(column) = self.table.filled(&columns.day) else { return Ok(false) };
        let day = self.table.id(column)?;
        if day == self.day || id::likeness(&day) == id::likeness(&self.day) {
            return Ok(false);
        }
        if self.past_days.len() < REMEMBERED_DAYS && !self.past_days.insert(id::likeness(&day)) {
            let line = self.table.line;
            self.monitor.warning(&format!(
                "line {line}: day {day:?} comes again, and starts with a free fleet"
            ));
        }
        Ok(!std::mem::replace(&mut self.day, day.into_owned()).is_empty())
    }

    fn look_up(&self, directory: &Directory, column: &Column) -> Result<u32> {
        directory.number(&self.table.id(column)?).map_err(|error| self.table.at_cell(column, error))
    }

    fn read_step(&self, columns: &Columns, row: &mut Row) -> Result<Step> {
        let step = self.look_up(&self.steps, &columns.step).or_else(|unknown| {
            // As firmware does, a plan with a clock turns any time of day into its step.
            let second = id::time_of_day(&self.table.id(&columns.step)?);
            let step = second.and_then(|second| self.plan.clock()?.step_at(second));
            step.map(|step| step.0).ok_or(unknown)
        })?;
        row.step = self.steps.name(step).into_owned();
        Ok(Step(step))
    }

    /// The request's label where it need not be one that the plan knows.
    fn label(&self, columns: &Columns) -> Result<String> {
        if self.table.is_empty(&columns.request) {
            return Ok(String::new());
        }
        Ok(self.table.id(&columns.request)?.into_owned())
    }

    fn read_request(&mut self, columns: &Columns, row: &mut Row) -> Result<()> {
        let step = self.read_step(columns, row)?;
        if let Some(column) = self.table.filled(&columns.values) {
            row.request = self.label(columns)?;
            let Some(ticks) = self.plan.scale().map(Ticks::of) else {
                return Err(self.at_row(matchplan_runtime::Error::NeedsPrices.into()));
            };
            let candidates: Vec<Candidate> = self.table.cell(column, |numbers, text| {
                let items = text.split([';', '|']).filter(|item| !item.trim().is_empty());
                items.map(|item| candidate(item, &self.resources, numbers, ticks)).collect()
            })?;
            if candidates.iter().any(|candidate| candidate.value == Amount::MAX) {
                let (line, most) = (self.table.line, ticks.value(Amount::MAX) as f32);
                self.monitor.warning(&format!(
                    "line {line}: a value is past what the plan can hold, and counts as {most}"
                ));
            }
            if !self.plan.has_returns() && candidates.iter().any(|c| c.busy.is_some()) {
                let line = self.table.line;
                self.monitor.warning(&format!(
                    "line {line}: the plan's resources do not return, so a busy time is ignored"
                ));
            }
            row.calls.push(Call::Offer(step, candidates));
        } else {
            let request = self.look_up(&self.requests, &columns.request)?;
            row.request = self.requests.name(request).into_owned();
            row.calls.push(Call::Dispatch(step, RequestId(request)));
        }
        Ok(())
    }

    fn read_event(&mut self, event: Event, columns: &Columns, row: &mut Row) -> Result<()> {
        let name = event.name();
        let Some(column) = self.table.filled(&columns.resource) else {
            return Err(
                self.at_row(Error::input(format_args!("the event {name:?} needs a resource")))
            );
        };
        let resource = ResourceId(self.look_up(&self.resources, column)?);
        let step = self.read_step(columns, row)?;
        (row.request, row.resource) = (self.label(columns)?, Some(resource));
        if let Some(column) = self.table.filled(&columns.copy) {
            row.copy =
                Some(self.table.cell(column, |numbers, text| match numbers.number(text)? {
                    copy if copy >= 0.0 && copy.fract() == 0.0 => Ok(copy as u32),
                    copy => refuse!("a copy is a whole number from 0, not {copy}"),
                })?);
        }
        let capacity = self.plan.capacity(resource).unwrap_or(0);
        let copies = match row.copy {
            Some(copy) => copy..=copy,
            None if capacity == 1 || matches!(event, Event::Offline | Event::Online) => {
                0..=capacity.saturating_sub(1)
            }
            None => {
                let cause = format!(
                    "the resource has {capacity} copies, so {name:?} needs the column \"copy\""
                );
                return Err(self.at_row(Error::input(cause)));
            }
        };
        row.calls.extend(copies.map(|copy| event.call(Unit { resource, copy }, step)));
        Ok(())
    }
}

/// Reads `resource=value` or `resource=value@busy`.
fn candidate(
    item: &str,
    resources: &Directory,
    numbers: &mut Numbers,
    ticks: Ticks,
) -> Result<Candidate> {
    let Some((name, terms)) = item.rsplit_once('=') else {
        refuse!("{:?} is not of the form resource=value", item.trim());
    };
    let (value, busy) =
        terms.split_once('@').map_or((terms, None), |(value, busy)| (value, Some(busy)));
    let resource = ResourceId(resources.number(&id::clean(name)?)?);
    let mut candidate = Candidate::new(resource, ticks.amount(numbers.value(value)?));
    candidate.busy = busy.map(|busy| numbers.count(busy)).transpose()?.and_then(NonZeroU32::new);
    Ok(candidate)
}
