//! A rolling plan as source code for firmware: its bytes, its sizes, and a constant for each id.

use std::io::Write;

use matchplan_runtime::rolling::Plan;

use super::encode::strip;
use super::summary::Summary;
use crate::error::Result;
use crate::export::ExportOptions;
use crate::export::source::{Ids, Source};

const RUST_ITEMS: &str = "\
/// Room for this plan's fleet, and no more.
#[allow(dead_code)]
pub type Memory = matchplan_runtime::rolling::Memory<VEHICLES, PLACES>;
";

/// Writes a rolling plan as source code.
pub fn export(plan: &[u8], options: &ExportOptions, out: &mut dyn Write) -> Result<()> {
    let (loaded, summary) = (Plan::load(plan)?, Summary::of(plan)?);
    let bytes = if options.strip { &strip(plan)? } else { &plan[..summary.plan_bytes] };
    let mut ids = loaded.names()?.map_or_else(Vec::new, |names| {
        vec![
            Ids::new("VEHICLE", names.vehicles).typed("matchplan_runtime::rolling::VehicleId"),
            Ids::new("PLACE", names.places).typed("matchplan_runtime::rolling::PlaceId"),
        ]
    });
    if let Some(labels) = loaded.labels()? {
        if labels.priorities.clone().next().is_some() {
            let priorities = Ids::new("PRIORITY", labels.priorities);
            ids.push(priorities.typed("matchplan_runtime::rolling::PriorityId"));
        }
        if labels.needs.clone().next().is_some() {
            ids.push(
                Ids::new("NEED", labels.needs).typed("matchplan_runtime::rolling::Needs").bits(),
            );
        }
    }
    let source = Source {
        bytes: (!options.ids_only).then_some(bytes),
        sizes: vec![
            ("SIZE", "Bytes of the plan.", bytes.len()),
            (
                "VEHICLES",
                "Vehicles, with each unit of a capacity as one.",
                loaded.vehicles().into(),
            ),
            ("PLACES", "Places.", loaded.places().into()),
        ],
        ids,
        rust_items: RUST_ITEMS,
        ids_fingerprint: summary.ids_fingerprint,
        checksum: loaded.checksum(),
    };
    source.write(options, out)
}
