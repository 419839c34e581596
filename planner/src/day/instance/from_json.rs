//! From a JSON document to an instance, expanding shared requests and repeated steps.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};
use matchplan_runtime::Clock;

use super::json_syntax::{self, ByResource, Document, Id, Request, ShortOrFull, Step};
use super::{Edge, Instance, InstanceBuilder, Resource};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::to_count;
use crate::limits;

/// The edges of the requests that are defined once.
type Shared<'a> = HashMap<Cow<'a, str>, Vec<Edge>>;

pub(super) fn read(text: &str) -> Result<Instance> {
    let document: Document<'_> = serde_json::from_str(text).map_err(|e| syntax_error(&e, text))?;
    let mut builder = InstanceBuilder::new();
    for (entry, number) in document.resources.iter().zip(1..) {
        let added = resource(entry).and_then(|resource| builder.resource(resource));
        added.map_err(|error| error.at(format_args!("resource {number}")))?;
    }
    let shared = shared_requests(&document.requests, &mut builder)?;
    let clock = document.clock.as_ref().map(clock).transpose().map_err(|e| e.at("clock"))?;
    if let Some([start, step_seconds]) = clock {
        builder.clock(start, step_seconds);
    }
    check_expanded_size(&document.steps, &shared)?;

    let mut position = 0;
    for (step, number) in document.steps.into_iter().zip(1..) {
        add_steps(&mut builder, &step, &shared, clock, &mut position).map_err(|e| {
            match &step.id {
                Some(Id(id)) => e.at(format_args!("step {number} ({:?})", format!("{id:.40}"))),
                None => e.at(format_args!("step {number}")),
            }
        })?;
    }
    Ok(Instance { fit: document.fit, ..builder.build()? })
}

fn syntax_error(error: &serde_json::Error, text: &str) -> Error {
    let (line, column) = (error.line(), error.column());
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let here = text.lines().nth(line.saturating_sub(1)).map(str::as_bytes).unwrap_or_default();
    let cause = match here.get(column.saturating_sub(1)..).unwrap_or_default() {
        _ if error.is_eof() => "the JSON ends early; the file may be cut short",
        [b'N', b'a', b'N', ..] | [b'I' | b'i', b'n', b'f', ..] => "the number is not finite",
        [b'/', b'/' | b'*', ..] => "JSON allows no comments",
        _ => cause,
    };
    Error::input(format_args!("{cause:.300}")).at(format_args!("line {line}, column {column}"))
}

fn resource(entry: &ShortOrFull<Id<'_>, json_syntax::Resource<'_>>) -> Result<Resource> {
    let full = match entry {
        ShortOrFull::Short(Id(id)) => return Ok(Resource::new(&**id)),
        ShortOrFull::Full(full) => full,
    };
    let capacity = full.capacity.map_or(Ok(1), |n| to_count(n.0)).map_err(|e| e.at("capacity"))?;
    let mut resource = Resource::new(&*full.id.0).with_capacity(capacity);
    resource.shift = full.shift;
    Ok(resource)
}

fn clock(clock: &json_syntax::Clock) -> Result<[u32; 2]> {
    let Some(start) = id::time_of_day(&clock.start).filter(|&start| start < Clock::DAY) else {
        refuse!("the start {:?} is not a time of day such as \"06:30\"", clock.start);
    };
    Ok([start, to_count(clock.step_seconds.0)?])
}

fn shared_requests<'a>(
    requests: &'a [Request<'_>],
    builder: &mut InstanceBuilder,
) -> Result<Shared<'a>> {
    let mut shared = Shared::new();
    for (request, number) in requests.iter().zip(1..) {
        let mut define = || {
            let id = id::clean(&request.id.0)?;
            let (Some(values), None) = (&request.values, request.probability) else {
                refuse!("{id:?} needs \"values\" here, and its \"probability\" in each step");
            };
            if shared.insert(id.clone(), edges(values, request, builder)?).is_some() {
                refuse!("the request id {id:?} is repeated");
            }
            builder.number_request(&id)
        };
        define().map_err(|error| error.at(format_args!("shared request {number}")))?;
    }
    Ok(shared)
}

fn repeats(step: &Step<'_>) -> Result<u32> {
    step.repeat.map_or(Ok(1), |repeat| to_count(repeat.0)).map_err(|error| error.at("repeat"))
}

/// A few bytes can repeat into gigabytes, so count before expanding.
fn check_expanded_size(steps: &[Step<'_>], shared: &Shared<'_>) -> Result<()> {
    let (mut step_count, mut demands, mut edges) = (0, 0, 0);
    for step in steps {
        let repeats = repeats(step).unwrap_or(1) as usize;
        let edges_of = |request: &Request<'_>| match &request.values {
            Some(values) => values.0.len(),
            None => find_shared(request, shared).map_or(0, <[Edge]>::len),
        };
        step_count += repeats;
        limits::STEPS.check(step_count)?;
        demands += repeats * step.requests.len();
        limits::DEMANDS.check(demands)?;
        edges += repeats * step.requests.iter().map(edges_of).sum::<usize>();
        limits::EDGES.check(edges)?;
    }
    Ok(())
}

fn add_steps(
    builder: &mut InstanceBuilder,
    step: &Step<'_>,
    shared: &Shared<'_>,
    clock: Option<[u32; 2]>,
    position: &mut u64,
) -> Result<()> {
    for repeat in 0..repeats(step)? {
        match (&step.id, clock) {
            (Some(Id(id)), _) if repeat == 0 => builder.step(id)?,
            (Some(Id(id)), _) => builder.step(&format!("{}+{repeat}", id.trim()))?,
            (None, Some([start, step_seconds])) => {
                let elapsed = *position * u64::from(step_seconds);
                if elapsed >= Clock::DAY.into() {
                    refuse!("the clock's steps of {step_seconds} seconds must fit in one day");
                }
                builder.step(&id::clock_time((start + elapsed as u32) % Clock::DAY))?
            }
            (None, None) => refuse!("the step needs an \"id\", or the instance a \"clock\""),
        };
        *position += 1;
        for request in &step.requests {
            let id = &request.id.0;
            let resolve = || {
                let Some(probability) = request.probability else {
                    refuse!("\"probability\" is missing");
                };
                let edges = match &request.values {
                    Some(values) => Cow::Owned(edges(values, request, builder)?),
                    None => Cow::Borrowed(find_shared(request, shared)?),
                };
                Ok((probability.0, edges))
            };
            let (probability, edges) =
                resolve().map_err(|error| error.at(format_args!("request {id:?}")))?;
            builder.request(id, probability, edges.iter().copied())?;
        }
    }
    Ok(())
}

fn find_shared<'s>(request: &Request<'_>, shared: &'s Shared<'_>) -> Result<&'s [Edge]> {
    let id = id::clean(&request.id.0)?;
    match shared.get(&*id) {
        Some(_) if request.busy.is_some() => refuse!("\"busy\" belongs beside \"values\""),
        Some(edges) => Ok(edges),
        None => refuse!("\"values\" is missing, and no shared request has this id"),
    }
}

fn edges(
    values: &ByResource<'_>,
    request: &Request<'_>,
    builder: &InstanceBuilder,
) -> Result<Vec<Edge>> {
    let mut edges = Vec::with_capacity(values.0.len());
    for (Id(resource), value) in &values.0 {
        edges.push(Edge::new(builder.find_resource(resource)?, value.0));
    }
    if let Some(busy) = &request.busy {
        set_busy_times(&mut edges, busy, builder).map_err(|error| error.at("busy"))?;
    }
    Ok(edges)
}

fn set_busy_times(
    edges: &mut [Edge],
    busy: &ShortOrFull<json_syntax::Number, ByResource<'_>>,
    builder: &InstanceBuilder,
) -> Result<()> {
    match busy {
        ShortOrFull::Short(steps) => {
            let steps = to_count(steps.0)?;
            edges.iter_mut().for_each(|edge| edge.busy = Some(steps));
        }
        ShortOrFull::Full(times) => {
            edges.sort_unstable_by_key(|edge| edge.resource);
            for (Id(name), steps) in &times.0 {
                let resource = builder.find_resource(name)?;
                let Ok(at) = edges.binary_search_by_key(&resource, |edge| edge.resource) else {
                    refuse!("the resource {name:?} has a busy time but no value");
                };
                if edges[at].busy.replace(to_count(steps.0)?).is_some() {
                    refuse!("the resource {name:?} is repeated");
                }
            }
        }
    }
    Ok(())
}
