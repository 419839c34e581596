//! The causes that end the reading of a row.

use crate::error::Error;
use crate::files::table::Column;
use crate::trips::DateOrder;
use crate::trips::source::Rows;

/// Why a row gives no trip.
pub(super) enum Unusable {
    OutsideDates,
    Because(&'static str),
    Unreadable(&'static str, Error),
    /// Day and month could be either way round; with the order that custom suggests.
    OpenOrder(Option<DateOrder>, Error),
    Fatal(Error),
}

pub(super) fn blame(rows: &dyn Rows, column: &Column, error: Error) -> Error {
    rows.blame(error.at(format_args!("column {:?}", column.name)))
}
