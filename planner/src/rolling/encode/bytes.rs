//! From a plan's tables to its bytes.

use matchplan_runtime::rolling::Plan;
use matchplan_shared::format::frame::{self, PLAN_MAGIC};
use matchplan_shared::format::rolling::{Body, VERSION};

use crate::error::Result;

/// A plan to play on the host by the local clock. It has no names, coordinates or time zone, and no
/// frame, whose checksum would take much of a round of learning.
pub(in crate::rolling) struct Draft(Vec<u8>);

impl Draft {
    pub(super) fn of(body: &Body<'_>) -> Self {
        let mut bytes = Vec::new();
        for (tag, content) in body.sections() {
            // This is postcard's form of a byte string, without its loop over the bytes.
            bytes =
                postcard::to_extend(&(tag, content.len()), bytes).expect("a Vec takes any bytes");
            bytes.extend_from_slice(content);
        }
        Self(bytes)
    }

    pub(in crate::rolling) fn plan(&self) -> Result<Plan<'_>> {
        Ok(Plan::from_body(Body::decode(VERSION, &self.0)?, 0)?)
    }
}

pub(super) fn framed(body: &Body<'_>) -> Vec<u8> {
    let Draft(body) = Draft::of(body);
    [&frame::header_of_version(VERSION, PLAN_MAGIC, &body), &body[..]].concat()
}

/// The same plan without its names. It decides alike.
pub fn strip(plan: &[u8]) -> Result<Vec<u8>> {
    Ok(framed(&Body { names: &[], labels: &[], ..*Plan::load(plan)?.body() }))
}
