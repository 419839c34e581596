//! From an LP solution to a policy's tables. The modules mirror the runtime's policies.

pub(crate) mod prices;
pub(crate) mod two_pick;

/// A policy, ready to encode. The numbers are those of the plan's body.
pub(crate) struct Tables {
    pub(crate) policy: u32,
    /// Whether requests can be named by their ids.
    pub(crate) has_requests: bool,
    pub(crate) row_shift: u32,
    pub(crate) alias_bits: u32,
    pub(crate) words: Vec<u32>,
}
