//! The causes for which rows are skipped or mended, and when one deserves a warning.

pub(crate) const RAGGED: &str = "ragged row";
pub(crate) const NO_VALUE: &str = "no value";
pub(crate) const WORTHLESS: &str = "value not above 0";
pub(crate) const NO_DURATION: &str = "no duration";
pub(crate) const BACKWARD: &str = "ends before it starts";
pub(crate) const STRAY_DATE: &str = "stray date";
pub(crate) const STRAY_PLACE: &str = "stray place, far from the fleet";
pub(crate) const DUPLICATE: &str = "duplicate of a trip with the same id";
pub(crate) const RESENT: &str = "sent again under the same id, with another start";
pub(crate) const REPEATED: &str = "repeats a row of another file or sheet";
pub(crate) const CALLED_OFF: &str = "cancelled, by its status";
pub(crate) const FILTERED: &str = "left out by --keep or --drop";
pub(crate) const REFUNDED: &str = "reversed by a refund";
pub(crate) const ABSURD_VALUE: &str = "absurd value";
pub(crate) const ABOVE_MAX_VALUE: &str = "value above --max-value";
pub(crate) const NO_TIME_PASSES: &str = "lasts 0 seconds";

pub(crate) const UNSERVED: &str = "no end, so given the median duration";
pub(crate) const UNPAID: &str = "no end and no value, so given the median value";
pub(crate) const UNPRICED: &str = "no value, so given the median value";
pub(crate) const BOOKED_AHEAD: &str =
    "picked up hours from its request, so taken as booked for then";
pub(crate) const INCLUDES_WAIT: &str = "no time of pickup, so the wait counts as part of the job";
pub(crate) const TOO_LONG: &str = "absurdly long, so given the median duration";
pub(crate) const CONTRADICTED: &str = "duration and end disagree, and the end is likelier";
pub(crate) const WITHIN_ROUNDING: &str = "ends within the rounding of times, so given half of that";
pub(crate) const END_IS_DATE: &str = "end has no time of day, so taken as 00:00";
pub(crate) const PARTLY_REFUNDED: &str = "partly refunded, so worth the rest";
pub(crate) const NO_DESTINATION: &str = "no usable destination, so ends where it began";

/// The share of a log's rows, or of its value, from which `cause` gets a warning. Every real log
/// has a little dirt, and the summary lists all of it anyway.
pub(super) fn notable_share(cause: &str) -> f64 {
    match cause {
        STRAY_DATE | STRAY_PLACE | DUPLICATE | REFUNDED | NO_TIME_PASSES | BACKWARD => 0.02,
        UNSERVED | UNPAID | TOO_LONG | CONTRADICTED | END_IS_DATE => 0.05,
        UNPRICED | BOOKED_AHEAD | INCLUDES_WAIT => 0.05,
        RESENT | REPEATED | CALLED_OFF => 0.02,
        ABOVE_MAX_VALUE | FILTERED | WITHIN_ROUNDING => f64::INFINITY,
        _ => 0.3,
    }
}

/// The way forward, if many rows have `cause`.
pub(super) fn advice(cause: &str) -> &'static str {
    match cause {
        NO_VALUE | WORTHLESS => "; --each-worth gives every trip one value",
        NO_DURATION => "; --each-lasts gives every trip one duration",
        BACKWARD => "; if the clocks went back, give --time-zone",
        CALLED_OFF => "; --status-column '' counts such rows as trips",
        STRAY_PLACE => "; check that lat and lon are not swapped",
        _ => "",
    }
}
