//! Rolling plans and the journal, on synthetic plans built straight from their tables.

mod support;

mod calls;
mod chips;
mod clock;
mod day_journal;
mod events;
mod faults;
mod freed_early;
mod golden;
mod least_range;
mod new_plan;
mod prices;
mod reports;
mod soak;
mod street;
mod wear;
