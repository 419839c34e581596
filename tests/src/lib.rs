//! What the tests and the device tools share.

pub mod link;
pub mod rolling_link;
