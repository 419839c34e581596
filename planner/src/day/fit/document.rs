//! Writing a fitted forecast in the instance's compact form.

use std::collections::BTreeMap;
use std::io::Write;

use matchplan_runtime::Clock;
use serde_json::{Map, Value, json};

use super::kinds::Kind;
use super::pool::{HOURS, Pool};
use super::rates;
use crate::day::instance::Resource;
use crate::day::instance::to_json::write_list;
use crate::day::terms::Terms;
use crate::error::{Error, Result};
use crate::trips::fleet::Vehicle;

pub(super) struct Forecast<'a> {
    pub(super) resources: &'a [Resource],
    pub(super) terms: &'a Terms,
    pub(super) kinds: &'a [Kind],
    pub(super) hourly: [f64; HOURS],
    pub(super) clock: Clock,
}

/// Five digits keep the file readable, and are more than a forecast knows.
fn short(number: f64) -> Value {
    format!("{number:.4e}").parse::<f64>().unwrap_or(number).into()
}

fn kind_id(index: usize) -> String {
    format!("kind-{}", index + 1)
}

/// A shift covers the steps that lie wholly inside it.
pub(super) fn resource(vehicle: &Vehicle, clock: Clock) -> Resource {
    let resource = Resource::new(&vehicle.id).with_capacity(vehicle.capacity);
    let Some([start, end]) = vehicle.daily_shift() else { return resource };
    let length = clock.step_seconds();
    let (first, last) = (start.div_ceil(length), end / length);
    resource.with_shift(first, if start < end { last.max(first) } else { last })
}

/// For each kind, the steps that rounding takes off its busy times, on average over the vehicles.
pub(super) fn busy_rounding(kinds: &[Kind], clock: Clock) -> BTreeMap<String, f64> {
    let lost = |seconds: f64| {
        seconds / f64::from(clock.step_seconds())
            - f64::from(clock.busy_steps(seconds as u32).get())
    };
    let of_kind = |(index, kind): (usize, &Kind)| {
        let each: Vec<f64> = kind.jobs.iter().filter_map(|job| job.busy).map(lost).collect();
        let mean = (1e3 * each.iter().sum::<f64>() / each.len().max(1) as f64).round() / 1e3;
        (mean != 0.0).then(|| (kind_id(index), mean))
    };
    kinds.iter().enumerate().filter_map(of_kind).collect()
}

impl Forecast<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> Result<()> {
        let step_seconds = self.clock.step_seconds();
        writeln!(out, "{{\"clock\": {},", json!({"start": "00:00", "step_seconds": step_seconds}))?;
        write_list(out, "resources", self.resources.iter().map(Resource::to_json))?;
        writeln!(out, ",")?;
        write_list(
            out,
            "requests",
            self.kinds.iter().enumerate().map(|(i, kind)| self.request(i, kind)),
        )?;
        writeln!(out, ",")?;
        let all = Pool::of(self.kinds.iter().map(|kind| &kind.pool));
        let steps = (0..HOURS).map(|hour| {
            let arrives = self.hourly[hour] * f64::from(step_seconds) / 3600.0;
            let shares = rates::mix(self.kinds, &all, hour).enumerate().filter(|_| arrives > 0.0);
            let requests = shares
                .map(|(i, share)| json!({"id": kind_id(i), "probability": short(arrives * share)}));
            json!({"repeat": 3600 / step_seconds, "requests": requests.collect::<Value>()})
        });
        write_list(out, "steps", steps)?;
        let terms = serde_json::to_string(self.terms).map_err(Error::input)?;
        Ok(writeln!(out, ",\n\"fit\": {terms}}}")?)
    }

    fn request(&self, index: usize, kind: &Kind) -> Value {
        let (mut values, mut busy) = (Map::new(), Map::new());
        for job in &kind.jobs {
            let id = self.resources[job.resource].id();
            values.insert(id.to_owned(), short(job.value));
            if let Some(seconds) = job.busy {
                busy.insert(id.to_owned(), self.clock.busy_steps(seconds as u32).get().into());
            }
        }
        let mut request = json!({"id": kind_id(index), "values": values});
        if !busy.is_empty() {
            request["busy"] = busy.into();
        }
        request
    }
}
