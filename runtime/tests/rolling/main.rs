//! Rolling plans and the journal, on synthetic plans built straight from their tables.

mod support;

mod calls;
mod chips;
mod clock;
mod day_journal;
mod faults;
mod golden;
mod new_plan;
mod reports;
mod soak;
mod wear;
