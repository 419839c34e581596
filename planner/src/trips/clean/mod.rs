//! Judging each row against the whole log: a survey in the first pass, and verdicts in the second.

mod cleaner;
mod histogram;
mod lengths;
mod overlaps;
mod repeats;
mod strays;
mod survey;
mod values;

pub(super) use self::cleaner::Cleaner;
pub(super) use self::survey::Survey;
