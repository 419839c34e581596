//! Writing an instance as JSON, one step a line.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::{Instance, Resource};
use crate::error::Result;
use crate::files::id;

impl Resource {
    pub(crate) fn to_json(&self) -> Value {
        match (self.capacity, self.shift) {
            (1, None) => self.id().into(),
            (capacity, None) => json!({"id": self.id(), "capacity": capacity}),
            (capacity, Some(shift)) => {
                json!({"id": self.id(), "capacity": capacity, "shift": shift})
            }
        }
    }
}

/// Writes `"name": [...]` with one item a line.
pub(crate) fn write_list(
    out: &mut dyn Write,
    name: &str,
    items: impl IntoIterator<Item = Value>,
) -> io::Result<()> {
    write!(out, "\"{name}\": [")?;
    for (index, item) in items.into_iter().enumerate() {
        write!(out, "{}\n  {item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "\n]")
}

impl Instance {
    /// Writes the instance in JSON's plain form, which [`Instance::read`] reads back.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        let resources: Value = self.resources.iter().map(Resource::to_json).collect();
        writeln!(out, "{{\"resources\": {resources},")?;
        if let Some(clock) = self.clock {
            let start = id::clock_time(clock.start());
            let clock = json!({"start": start, "step_seconds": clock.step_seconds()});
            writeln!(out, "\"clock\": {clock},")?;
        }
        if let Some(fit) = &self.fit {
            writeln!(out, "\"fit\": {fit},")?;
        }
        if !self.steps_number_requests() {
            let bare = self.request_ids.iter().map(|id| json!({"id": id, "values": {}}));
            write_list(out, "requests", bare)?;
            writeln!(out, ",")?;
        }
        let steps = self.step_ids.iter().enumerate().map(|(step, id)| {
            let requests: Value = self.demands_of(step).map(|d| self.demand_json(d)).collect();
            json!({"id": id, "requests": requests})
        });
        write_list(out, "steps", steps)?;
        Ok(writeln!(out, "}}")?)
    }

    /// Whether the steps alone give every request its number, by first appearance.
    fn steps_number_requests(&self) -> bool {
        let count = |seen: u32, &request: &u32| (request <= seen).then_some(seen.max(request + 1));
        self.demand_request.iter().try_fold(0, count) == Some(self.request_ids.len() as u32)
    }

    fn demand_json(&self, demand: usize) -> Value {
        let by_resource = |number: &dyn Fn(usize) -> Option<Value>| -> Map<_, _> {
            let name = |edge| self.resources[self.resource_of(edge)].id().to_owned();
            self.edges_of(demand).filter_map(|edge| Some((name(edge), number(edge)?))).collect()
        };
        let mut request = json!({
            "id": self.request_ids[self.demand_request[demand] as usize],
            "probability": self.probability[demand],
            "values": by_resource(&|edge| Some(self.value[edge].into())),
        });
        if self.edges_of(demand).any(|edge| self.busy(edge).is_some()) {
            request["busy"] = by_resource(&|edge| Some(self.busy(edge)?.get().into())).into();
        }
        request
    }
}
