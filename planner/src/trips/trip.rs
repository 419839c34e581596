//! A trip, as the stream hands it on.

use super::Day;
use super::place::Spot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trip {
    /// Seconds since 1970: in UTC where the log or the time zone says how, else on the log's clock.
    pub(crate) instant: i64,
    /// The day on the fleet's clock.
    pub(crate) day: Day,
    /// Seconds after midnight on that clock.
    pub(crate) second: u32,
    pub(crate) origin: Spot,
    /// `None` if the log gives none, or destinations were not asked for.
    pub(crate) destination: Option<Spot>,
    pub(crate) value: f64,
    /// How long it lasts, or 0 if durations were not asked for.
    pub(crate) seconds: f64,
}
