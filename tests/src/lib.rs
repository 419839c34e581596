//! What the tests and the device tools share.

pub mod link;
