//! Rolling plans as users meet them: from a log to a forecast, a plan, and its answers.

mod office;
#[allow(dead_code, reason = "the tests of day plans use the rest")]
#[path = "../cli/support.rs"]
mod support;
mod town;

mod bad_input;
mod contract;
mod events;
mod export;
mod forecast;
mod herding;
mod journal;
mod news;
mod places;
mod record;
mod rules;
mod setting;
mod street;
mod theory;
