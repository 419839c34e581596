//! When a row's vehicle was wanted, and when its job began. A log may have a time of request, a
//! time that was booked ahead and a time of pickup, and only the last starts the job.

use super::cells::Cells;
use super::times::UNREADABLE;
use super::unusable::{Unusable, blame};
use crate::trips::columns::{Columns, TimeColumns};
use crate::trips::source::Rows;
use crate::trips::time::{DAY, Moment, Stamp, Unread};

/// A request that is picked up later than this was a booking for that time.
const LONGEST_WAIT: i64 = 2 * 3600;
/// Clocks that differ can put a pickup this long before its request.
const CLOCK_SLIP: i64 = 600;

pub(super) struct Start {
    /// When a vehicle was wanted. It is never a time of day alone.
    pub(super) wanted: Stamp,
    pub(super) pickup: Option<Moment>,
    /// The request lies hours from the pickup, which was taken in its place.
    pub(super) is_booked_ahead: bool,
}

pub(super) fn read(
    rows: &dyn Rows,
    columns: &Columns,
    cells: &mut Cells<'_>,
) -> Result<Start, Unusable> {
    let request = dated(rows, &columns.start, cells);
    if columns.scheduled.is_none() && columns.pickup.is_none() {
        return Ok(Start { wanted: request?, pickup: None, is_booked_ahead: false });
    }
    let after = request.as_ref().ok().map(|stamp| stamp.moment());
    let scheduled = later(rows, &columns.scheduled, cells, after)?;
    let pickup = later(rows, &columns.pickup, cells, scheduled.or(after))?;
    let wanted = match (scheduled, request, pickup) {
        (_, Err(error @ (Unusable::OpenOrder(..) | Unusable::Fatal(_))), _) => return Err(error),
        (_, Err(Unusable::Unreadable(cause, error)), _) if error.is_ambiguity => {
            return Err(Unusable::Unreadable(cause, error));
        }
        (Some(moment), ..) | (None, Err(_) | Ok(Stamp::Date(_)), Some(moment)) => {
            Stamp::Full(moment)
        }
        (None, request, _) => request?,
    };
    let is_far =
        |pickup: &Moment| !(-CLOCK_SLIP..=LONGEST_WAIT).contains(&pickup.since(wanted.moment()));
    Ok(match pickup.filter(is_far).filter(|_| columns.may_be_booked_ahead) {
        Some(moment) => Start { wanted: Stamp::Full(moment), pickup, is_booked_ahead: true },
        None => Start { wanted, pickup, is_booked_ahead: false },
    })
}

fn dated(rows: &dyn Rows, columns: &TimeColumns, cells: &mut Cells<'_>) -> Result<Stamp, Unusable> {
    match cells.times.read(rows, columns)? {
        Some(Stamp::Time(_)) if columns.date.is_none() => {
            let text = rows.cell(&columns.time).map(|cell| cell.spelt().into_owned());
            let error = Unread::NoDate.about(&text.unwrap_or_default());
            Err(Unusable::Unreadable(UNREADABLE, blame(rows, &columns.time, error)))
        }
        None | Some(Stamp::Time(_)) => Err(Unusable::Because("no time")),
        Some(stamp) => Ok(stamp),
    }
}

/// A time that a row can do without. With no date, it is the next such time from about `after`.
fn later(
    rows: &dyn Rows,
    columns: &Option<TimeColumns>,
    cells: &mut Cells<'_>,
    after: Option<Moment>,
) -> Result<Option<Moment>, Unusable> {
    let Some(columns) = columns else { return Ok(None) };
    match cells.times.read(rows, columns) {
        Ok(Some(Stamp::Time(time))) => Ok(after.map(|after| {
            let earliest = after.local - CLOCK_SLIP;
            let local = earliest + (time.local - earliest).rem_euclid(DAY);
            Moment { local, offset: time.offset.or(after.offset) }
        })),
        Ok(None | Some(Stamp::Date(_))) => Ok(None),
        // Databases write the start of 1970 for a time that never came.
        Ok(Some(stamp)) => Ok(Some(stamp.moment()).filter(|moment| moment.local.abs() > DAY)),
        Err(Unusable::Unreadable(_, error)) if !error.is_ambiguity => Ok(None),
        Err(error) => Err(error),
    }
}
