//! Writing a fitted forecast in the instance's compact form.

use std::io::Write;

use matchplan_runtime::Clock;
use serde_json::{Map, Value, json};

use super::pool::{HOURS, Pool};
use super::rates;
use crate::error::{Error, Result};
use crate::instance::Resource;
use crate::instance::to_json::write_list;
use crate::trips::fleet::Vehicle;
use crate::trips::terms::Terms;

pub(super) struct Forecast<'a> {
    pub(super) fleet: &'a [Vehicle],
    pub(super) terms: &'a Terms,
    pub(super) kinds: &'a [Pool],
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

impl Forecast<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> Result<()> {
        let step_seconds = self.clock.step_seconds();
        writeln!(out, "{{\"clock\": {},", json!({"start": "00:00", "step_seconds": step_seconds}))?;
        write_list(
            out,
            "resources",
            self.fleet.iter().map(|vehicle| self.resource(vehicle).to_json()),
        )?;
        writeln!(out, ",")?;
        write_list(
            out,
            "requests",
            self.kinds.iter().enumerate().map(|(i, kind)| self.request(i, kind)),
        )?;
        writeln!(out, ",")?;
        let all = Pool::of(self.kinds);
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

    /// A shift covers the steps that lie wholly inside it.
    fn resource(&self, vehicle: &Vehicle) -> Resource {
        let resource = Resource::new(&vehicle.id).with_capacity(vehicle.capacity);
        let Some([start, end]) = vehicle.shift else { return resource };
        let length = self.clock.step_seconds();
        let (first, last) = (start.div_ceil(length), end / length);
        resource.with_shift(first, if start < end { last.max(first) } else { last })
    }

    fn request(&self, index: usize, kind: &Pool) -> Value {
        let (mut values, mut busy) = (Map::new(), Map::new());
        for job in self.terms.jobs(kind.place(), kind.value(), kind.seconds()) {
            let id = &self.fleet[job.resource].id;
            values.insert(id.clone(), short(job.value));
            if let Some(seconds) = job.busy {
                busy.insert(id.clone(), self.clock.busy_steps(seconds as u32).get().into());
            }
        }
        let mut request = json!({"id": kind_id(index), "values": values});
        if !busy.is_empty() {
            request["busy"] = busy.into();
        }
        request
    }
}
