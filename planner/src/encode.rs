//! From tables to plan bytes.

use matchplan_runtime::Plan;
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::format::records::FleetRecord;
use matchplan_shared::format::{Body, ClockFields, Resume};

use crate::compile::Tables;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::limits;

/// The plan for `instance`, with or without its names.
pub(crate) fn encode(instance: &Instance, tables: &Tables, with_names: bool) -> Result<Vec<u8>> {
    let fleet = fleet_table(instance);
    let words = fleet.as_flattened().iter().chain(&tables.words);
    let words: Vec<u8> = words.flat_map(|word| word.to_le_bytes()).collect();
    let mut names = Vec::new();
    if with_names {
        let resources = instance.resources.iter().map(|resource| resource.id());
        for name in
            resources.chain(instance.step_ids.iter().chain(&instance.request_ids).map(|id| &**id))
        {
            names = postcard::to_extend(name, names).map_err(Error::input)?;
        }
    }
    frame_body(Body {
        instance: instance.fingerprint().to_le_bytes(),
        layout: instance.layout_fingerprint(),
        steps: instance.steps() as u32,
        requests: instance.request_ids.len() as u32,
        resources: instance.resources.len() as u32,
        clock: (instance.clock)
            .map(|clock| ClockFields { start: clock.start(), step_seconds: clock.step_seconds() }),
        resume: (instance.commitments.as_ref()).map(|c| Resume {
            parent: c.parent,
            next_step: c.next_step,
            state: &c.state,
        }),
        has_fleet: !fleet.is_empty(),
        policy: tables.fields,
        padding: &[],
        tables: &words,
        names: &names,
    })
}

/// The same plan without its names. It decides alike, but has another checksum, so snapshots of
/// one do not restore under the other.
pub fn strip(plan: &[u8]) -> Result<Vec<u8>> {
    Plan::load(plan)?;
    let body = postcard::from_bytes(frame::open(PLAN_MAGIC, plan)?.body).map_err(Error::input)?;
    frame_body(Body { names: &[], ..body })
}

fn fleet_table(instance: &Instance) -> Vec<FleetRecord<u32>> {
    if instance.resources.iter().all(|resource| resource.capacity == 1 && resource.shift.is_none())
    {
        return Vec::new();
    }
    let all_day = [0, instance.steps() as u32];
    let shifts = instance.resources.iter().map(|resource| resource.shift.unwrap_or(all_day));
    let records = instance.unit_starts().into_iter().zip(shifts.chain([[0, 0]]));
    records.map(|(first_unit, [start, end])| [first_unit, start, end]).collect()
}

/// Aligns the tables and adds the header.
fn frame_body(body: Body<'_>) -> Result<Vec<u8>> {
    let bare = Body { padding: &[], names: &[], ..body };
    let size = postcard::serialize_with_flavor(&bare, postcard::ser_flavors::Size::default());
    // All that follows the tables in `bare` is the one byte of its empty names.
    let tables_at = HEADER_BYTES + size.map_err(Error::input)? - 1 - body.tables.len();
    let padding = &[0; 3][..tables_at.next_multiple_of(4) - tables_at];
    let mut bytes = postcard::to_extend(&Body { padding, ..body }, vec![0; HEADER_BYTES])
        .map_err(Error::input)?;
    limits::FILE_BYTES.check(bytes.len()).map_err(|error| error.at("the plan"))?;
    let header = frame::header(PLAN_MAGIC, &bytes[HEADER_BYTES..]);
    bytes[..HEADER_BYTES].copy_from_slice(&header);
    Ok(bytes)
}
