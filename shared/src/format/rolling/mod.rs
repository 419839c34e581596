//! The byte layout of rolling plans.
