//! From tables to plan bytes.

use matchplan_runtime::{Clock, LoadError, Plan, Section};
use matchplan_shared::format::day::Body;
use matchplan_shared::format::day::records::FleetRecord;
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};

use crate::day::compile::Tables;
use crate::day::instance::Instance;
use crate::error::{Error, Result};
use crate::limits;

/// The plan for `instance`, with or without its names.
pub(crate) fn encode(instance: &Instance, tables: &Tables, with_names: bool) -> Result<Vec<u8>> {
    let bytes =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let (fleet, commitments) = (fleet_table(instance), instance.commitments.as_ref());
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
        policy: tables.policy,
        steps: instance.steps() as u32,
        requests: instance.request_ids.len() as u32,
        resources: instance.resources.len() as u32,
        instance: instance.fingerprint(),
        layout: instance.layout_fingerprint(),
        ids: instance.ids_fingerprint(tables.has_requests),
        clock_start: instance.clock.map_or(0, Clock::start),
        step_seconds: instance.clock.map_or(0, Clock::step_seconds),
        parent: commitments.map_or(0, |commitments| commitments.parent),
        next_step: commitments.map_or(0, |commitments| commitments.next_step),
        row_shift: tables.row_shift,
        alias_bits: tables.alias_bits,
        padding: &[],
        tables: &bytes(&tables.words),
        fleet: &bytes(fleet.as_flattened()),
        state: commitments.map_or(&[], |commitments| &commitments.state),
        names: &names,
    })
}

/// The same plan without its names. It decides alike, but has another checksum, so snapshots of
/// one do not restore under the other.
pub fn strip(plan: &[u8]) -> Result<Vec<u8>> {
    Plan::load(plan)?;
    let body = Body::decode(frame::open(PLAN_MAGIC, plan)?.body)
        .ok_or(LoadError::Malformed(Section::Body))?;
    frame_body(Body { names: &[], ..body })
}

fn fleet_table(instance: &Instance) -> Vec<FleetRecord> {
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
    let bare = Body { padding: &[], fleet: &[], state: &[], names: &[], ..body };
    let size = postcard::serialize_with_flavor(&bare, postcard::ser_flavors::Size::default());
    // All that follows the tables in `bare` is a byte for each of three empty strings.
    let tables_at = HEADER_BYTES + size.map_err(Error::input)? - 3 - body.tables.len();
    let padding = &[0; 3][..tables_at.next_multiple_of(4) - tables_at];
    let mut bytes = postcard::to_extend(&Body { padding, ..body }, vec![0; HEADER_BYTES])
        .map_err(Error::input)?;
    limits::FILE_BYTES.check(bytes.len()).map_err(|error| error.at("the plan"))?;
    let header = frame::header(PLAN_MAGIC, &bytes[HEADER_BYTES..]);
    bytes[..HEADER_BYTES].copy_from_slice(&header);
    Ok(bytes)
}
