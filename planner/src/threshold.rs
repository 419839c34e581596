//! The least that a trip must earn under the simple rule, which both kinds of plan are judged against.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a dispatcher could do by hand: of the free vehicles for which a trip is worth enough, send
/// the one that earns most.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SimpleRule {
    /// The vehicle must earn at least this.
    LeastValue(f64),
    /// It must earn at least this for each minute that it is busy.
    LeastValuePerBusyMinute(f64),
}

impl SimpleRule {
    pub(crate) const GREEDY: Self = Self::LeastValue(0.0);

    pub(crate) fn accepts(self, value: f64, busy_seconds: f64) -> bool {
        match self {
            Self::LeastValue(least) => value >= least,
            Self::LeastValuePerBusyMinute(least) => 60.0 * value >= least * busy_seconds,
        }
    }
}

impl fmt::Display for SimpleRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::LeastValue(0.0) => write!(f, "greedy with no least value"),
            Self::LeastValue(least) => write!(f, "greedy with a least value of {least}"),
            Self::LeastValuePerBusyMinute(least) => {
                write!(f, "greedy with a least value of {least} for each busy minute")
            }
        }
    }
}
