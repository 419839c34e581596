//! From a CSV table, one edge a row, to an instance. Rows may come in any order.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use matchplan_runtime::{Clock, ResourceId};

use super::{Edge, Instance, InstanceBuilder, Resource};
use crate::error::{Error, Result};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::limits::{self, Limit};
use crate::monitor::Monitor;

struct Columns {
    step: Column,
    request: Column,
    probability: Column,
    resource: Column,
    value: Column,
    capacity: Option<Column>,
    busy: Option<Column>,
    ignored: Vec<String>,
}

impl Columns {
    fn find(header: &Header) -> Result<Self> {
        let known = ["step", "request", "probability", "resource", "value", "capacity", "busy"];
        Ok(Self {
            ignored: header.others(&known)?,
            step: header.required(&["step"])?,
            request: header.required(&["request"])?,
            probability: header.required(&["probability"])?,
            resource: header.required(&["resource"])?,
            value: header.required(&["value"])?,
            capacity: header.optional(&["capacity"])?,
            busy: header.optional(&["busy"])?,
        })
    }
}

/// Ids in order of first appearance.
#[derive(Default)]
struct Ids {
    ids: IndexSet<String, RandomState>,
    /// The first id and line of each likeness. A table declares nothing, so a mistyped id would
    /// otherwise become a new thing without a word.
    alike: HashMap<String, (usize, u64)>,
}

impl Ids {
    fn number(&mut self, table: &Table<'_>, column: &Column, limit: Limit) -> Result<u32> {
        let id = table.id(column)?;
        if let Some(index) = self.ids.get_index_of(&*id) {
            return Ok(index as u32);
        }
        let index = self.ids.len();
        limit.check(index + 1).map_err(|error| table.at_line(error))?;
        if let Some((other, line)) = self.alike.insert(id::likeness(&id), (index, table.line)) {
            let cause = format!(
                "{id:?} is spelt {:?} on line {line}; use one spelling, or ids that differ more",
                self.ids[other]
            );
            return Err(table.at_cell(column, Error::input(cause)));
        }
        self.ids.insert(id.into_owned());
        Ok(index as u32)
    }
}

/// A number that several rows may state, and the line that first did.
#[derive(Clone, Copy)]
struct Stated {
    number: f64,
    line: u64,
}

impl Stated {
    fn agree(self, number: f64, table: &Table<'_>, column: &Column) -> Result<()> {
        if number == self.number {
            return Ok(());
        }
        let cause = format!("{number} disagrees with {} on line {}", self.number, self.line);
        Err(table.at_cell(column, Error::input(cause)))
    }
}

#[derive(Default)]
struct Rows {
    steps: Ids,
    requests: Ids,
    resources: Ids,
    capacities: HashMap<u32, Stated>,
    /// The probability of each step and request.
    demands: IndexMap<(u32, u32), Stated, RandomState>,
    /// Demand, line and edge.
    edges: Vec<(u32, u64, Edge)>,
}

/// Among steps named by times or numbers, the first that the next one comes before.
fn first_out_of_order(ids: &IndexSet<String, RandomState>) -> Option<usize> {
    // A number counts as an hour, so that 23 may lead to 0.
    let seconds = |id: &String| {
        id::time_of_day(id)
            .map(u64::from)
            .or_else(|| Some(u64::from(id.parse::<u32>().ok()?) * 3600))
    };
    let times: Vec<u64> = ids.iter().map(seconds).collect::<Option<_>>()?;
    let day = u64::from(Clock::DAY);
    let mut falls = (0..times.len() - 1).filter(|&at| times[at] > times[at + 1]);
    let at = falls.next()?;
    let passes_midnight = times[at] <= day
        && times[at] - times[at + 1] >= day / 2
        && times.last() <= times.first()
        && falls.next().is_none();
    (!passes_midnight).then_some(at)
}

pub(super) fn read(bytes: &[u8], monitor: &dyn Monitor) -> Result<Instance> {
    let (mut table, columns) = Table::open(bytes, Columns::find)?;
    for name in &columns.ignored {
        monitor.warning(&format!("the instance's column {name:?} is ignored"));
    }
    let mut rows = Rows::default();
    while table.advance()? {
        rows.add(&mut table, &columns)?;
    }
    rows.warn_of_doubtful_steps(monitor);
    rows.build()
}

impl Rows {
    fn add(&mut self, table: &mut Table<'_>, columns: &Columns) -> Result<()> {
        let Columns { step, request, probability, resource, value, .. } = columns;
        let any = |cells: &[&Column]| cells.iter().any(|column| !table.is_empty(column));
        // A row may also declare a lone resource, an empty step or a request without edges.
        let has_demand =
            any(&[request, probability, value]) || table.filled(&columns.busy).is_some();
        let has_step = has_demand || any(&[step]);
        let has_resource = any(&[resource, value]) || table.filled(&columns.capacity).is_some();

        let step = has_step.then(|| self.steps.number(table, step, limits::STEPS)).transpose()?;
        let demand = match step.filter(|_| has_demand) {
            Some(step) => Some(self.add_demand(table, columns, step)?),
            None => None,
        };
        if !has_resource {
            return Ok(());
        }
        let resource = self.resources.number(table, resource, limits::UNITS)?;
        if let Some(column) = table.filled(&columns.capacity) {
            let number = table.cell(column, Numbers::count)?.into();
            let first =
                self.capacities.entry(resource).or_insert(Stated { number, line: table.line });
            first.agree(number, table, column)?;
        }
        if let Some(demand) = demand {
            let mut edge = Edge::new(ResourceId(resource), table.cell(value, Numbers::value)?);
            if let Some(column) = table.filled(&columns.busy) {
                edge = edge.busy_for(table.cell(column, Numbers::count)?);
            }
            limits::EDGES.check(self.edges.len() + 1).map_err(|error| table.at_line(error))?;
            self.edges.push((demand, table.line, edge));
        }
        Ok(())
    }

    fn add_demand(&mut self, table: &mut Table<'_>, columns: &Columns, step: u32) -> Result<u32> {
        let request = self.requests.number(table, &columns.request, limits::DEMANDS)?;
        let number = table.cell(&columns.probability, Numbers::probability)?;
        let entry = self.demands.entry((step, request));
        let demand = entry.index();
        entry.or_insert(Stated { number, line: table.line }).agree(
            number,
            table,
            &columns.probability,
        )?;
        limits::DEMANDS.check(self.demands.len()).map_err(|error| table.at_line(error))?;
        Ok(demand as u32)
    }

    /// A table's steps are whatever appears in their column, in that order. So sorting the sheet
    /// reorders the day, and a note below the table lengthens it.
    fn warn_of_doubtful_steps(&self, monitor: &dyn Monitor) {
        let ids = &self.steps.ids;
        let Some(last) = ids.last() else { return };
        if !self.demands.keys().any(|&(step, _)| step as usize + 1 == ids.len()) {
            monitor.warning(&format!("the last step, {last:?}, has no requests; is it a note?"));
        }
        if let Some(at) = first_out_of_order(ids) {
            monitor.warning(&format!(
                "the step {:?} comes after {:?}, as steps are in order of first appearance; \
                 sort the rows by step if that is not meant",
                ids[at + 1],
                ids[at]
            ));
        }
    }

    fn build(mut self) -> Result<Instance> {
        let mut builder = InstanceBuilder::new();
        for (id, resource) in self.resources.ids.iter().zip(0..) {
            let capacity = self.capacities.get(&resource).map_or(1, |stated| stated.number as u32);
            let added = builder.resource(Resource::new(id).with_capacity(capacity));
            added.map_err(|error| error.at(format_args!("resource {id:?}")))?;
        }
        self.edges.sort_by_key(|&(demand, _, edge)| (demand, edge.resource));
        for [(demand, first, edge), (next, line, other)] in self.edges.array_windows() {
            if (demand, edge.resource) == (next, other.resource) {
                let cause = format!("the step, request and resource of line {first} are repeated");
                return Err(Error::input(cause).at(format_args!("line {line}")));
            }
        }
        let mut demands: Vec<_> = self.demands.iter().zip(0..).collect();
        demands.sort_by_key(|&((&(step, _), _), _)| step);
        let mut demands = demands.into_iter().peekable();
        for (id, step) in self.steps.ids.iter().zip(0..) {
            builder.step(id)?;
            while let Some(((&(_, request), stated), demand)) = demands.next_if(|d| d.0.0.0 == step)
            {
                let from = &self.edges[self.edges.partition_point(|edge| edge.0 < demand)..];
                let edges = from.iter().take_while(|edge| edge.0 == demand).map(|edge| edge.2);
                builder
                    .request(&self.requests.ids[request as usize], stated.number, edges)
                    .map_err(|error| error.at(format_args!("line {}, step {id:?}", stated.line)))?;
            }
        }
        builder.build()
    }
}
