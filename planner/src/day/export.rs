//! A day plan as source code for firmware: its bytes, its sizes, and a constant for each id.

use std::io::Write;

use matchplan_runtime::Plan;

use super::encode::strip;
use crate::error::Result;
use crate::export::ExportOptions;
use crate::export::source::{Ids, Source};

/// Writes a day plan as source code. [`rolling::export`](crate::rolling::export) takes the other kind.
pub fn export(plan: &[u8], options: &ExportOptions, out: &mut dyn Write) -> Result<()> {
    let loaded = Plan::load(plan)?;
    let bytes = if options.strip { &strip(plan)? } else { &plan[..loaded.size()] };
    let ids = loaded.names()?.map_or_else(Vec::new, |names| {
        vec![
            Ids::new("RESOURCE", names.resources),
            Ids::new("STEP", names.steps),
            Ids::new("REQUEST", names.requests),
        ]
    });
    let sizes = vec![
        ("SIZE", "Bytes of the plan.", bytes.len()),
        ("RESOURCES", "Resources.", loaded.resources() as usize),
        ("UNITS", "The sum of their capacities.", loaded.units() as usize),
        ("STEPS", "Steps in a day.", loaded.steps() as usize),
        ("REQUESTS", "Kinds of request.", loaded.requests() as usize),
        ("MIN_STATE_BYTES", "The least memory for a dispatcher.", loaded.min_state_bytes()),
        ("STATE_BYTES", "Memory with which units can also go offline.", loaded.state_bytes()),
        ("SNAPSHOT_BYTES", "Bytes of a snapshot.", loaded.snapshot_bytes()),
    ];
    let source = Source {
        bytes: (!options.ids_only).then_some(bytes),
        sizes,
        ids,
        rust_items: "",
        ids_fingerprint: loaded.ids_fingerprint(),
        checksum: loaded.checksum(),
    };
    source.write(options, out)
}
