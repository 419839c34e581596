//! The mathematics, from an instance through a plan's bytes to the runtime's decisions.
//!
//! Everything goes through the public API, and is judged against figures worked by hand or
//! against the oracles in `support`, which share no code with the planner.

mod support;

mod compare;
mod families;
mod fast_solver;
mod fleets;
mod live_values;
mod numbers;
mod paper;
mod plan_size;
mod prices;
mod replanning;
mod simulate;
mod ssat;
mod threads;
mod two_pick;
