//! What policies are measured against: the best online policy, and the best with hindsight.

pub(crate) mod hindsight;
pub(crate) mod optimum;
