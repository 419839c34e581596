//! The postcard body of a plan. Field order is the wire order.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Body<'a> {
    /// Identifies the whole instance, so that a host can refuse a mismatched pair.
    pub instance: [u8; 8],
    /// Identifies the resources and steps alone, which a re-plan must keep.
    pub layout: [u8; 4],
    pub steps: u32,
    pub requests: u32,
    pub resources: u32,
    pub clock: Option<ClockFields>,
    #[serde(borrow)]
    pub resume: Option<Resume<'a>>,
    /// Whether the tables start with a fleet table.
    pub has_fleet: bool,
    pub policy: PolicyFields,
    /// Puts `tables` at a multiple of four bytes from the start of the plan.
    pub padding: &'a [u8],
    /// Little-endian words: the fleet table, then the policy's tables.
    pub tables: &'a [u8],
    /// Postcard strings for the resources, steps and requests, or nothing in a stripped plan.
    pub names: &'a [u8],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ClockFields {
    pub start: u32,
    pub step_seconds: u32,
}

/// The commitments from which a re-plan starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Resume<'a> {
    /// The checksum of the plan that this one follows, whose snapshots it accepts.
    pub parent: u32,
    pub next_step: u32,
    /// The fleet's state, in either of [`super::StateLayout`]'s two sizes.
    pub state: &'a [u8],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum PolicyFields {
    TwoPick(TwoPickFields),
    Prices(PricesFields),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TwoPickFields {
    /// 2^`row_shift` steps share a row, so that empty steps need not cost flash.
    pub row_shift: u8,
    /// How many low bits of a cell hold the alias.
    pub alias_bits: u8,
    pub entries: u32,
    pub columns: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PricesFields {
    pub exponent: i32,
    pub returns: bool,
    pub pieces: u32,
    /// 2^`period_shift` steps share a scarcity record.
    pub period_shift: u8,
    /// Whether the request and value tables follow the prices.
    pub has_lists: bool,
    pub slots: u32,
    pub edges: u32,
}
