//! From an LP solution to a policy's tables. The modules mirror the runtime's policies.

pub(crate) mod prices;
pub(crate) mod two_pick;

use matchplan_shared::format::PolicyFields;

/// A policy, ready to encode.
pub(crate) struct Tables {
    pub(crate) fields: PolicyFields,
    pub(crate) words: Vec<u32>,
}
