//! Finding one column, by the name that the user gave or by its usual ones.

use crate::error::Result;
use crate::files::table::{Column, Header};

pub(super) fn find(header: &Header, given: &Option<String>, usual: &str) -> Result<Option<Column>> {
    match given {
        Some(name) if name.is_empty() => Ok(None),
        Some(name) => header.required(&[name]).map(Some),
        None => header.optional(&usual.split(' ').collect::<Vec<_>>()),
    }
}

/// As [`find`], for a column that a log can do without. Two of one usual name, as a join leaves
/// them, are then no reason to refuse it.
pub(super) fn find_extra(
    header: &Header,
    given: &Option<String>,
    usual: &str,
) -> Result<Option<Column>> {
    find(header, given, usual).or_else(|error| if given.is_some() { Err(error) } else { Ok(None) })
}

/// As [`find`], where a usual name may also end in `local` or `utc`.
pub(super) fn find_time(
    header: &Header,
    given: &Option<String>,
    usual: &str,
) -> Result<Option<Column>> {
    if usual.is_empty() {
        return find(header, given, usual);
    }
    let ending = |ending: &str| usual.replace(' ', &format!("{ending} ")) + ending;
    find(header, given, &[usual, &ending("_local"), &ending("_utc")].join(" "))
}
