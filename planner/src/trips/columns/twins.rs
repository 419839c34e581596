//! Columns that go with a time's, and are known by a name like its own: its date, and the same
//! moment on another clock, as `start_time_local` is to `start_time`.

use crate::files::table::{Column, Header, key};

/// A column's name in two parts, each in lower case and without punctuation.
#[derive(PartialEq)]
struct Name {
    stem: String,
    /// `local`, `utc`, `gmt`, a zone in brackets such as `(US/Central)`, or nothing.
    clock: String,
}

impl Name {
    fn of(column: &Column) -> Self {
        let zone = column.name.rsplit_once('(').filter(|(_, zone)| is_a_zone(zone));
        if let Some((stem, zone)) = zone {
            return Self { stem: key(stem), clock: key(zone) };
        }
        let whole = key(&column.name);
        let clock = ["local", "utc", "gmt"].into_iter().find(|it| whole.ends_with(it));
        let clock = clock.unwrap_or_default();
        Self { stem: whole[..whole.len() - clock.len()].to_owned(), clock: clock.to_owned() }
    }

    fn is_local(&self) -> bool {
        !["", "utc", "gmt"].contains(&&*self.clock)
    }
}

/// As `US/Central)` is, and `dd/mm/yyyy)` is not.
fn is_a_zone(bracketed: &str) -> bool {
    let mut parts = bracketed.split('/');
    bracketed.contains('/')
        && parts.all(|part| part.starts_with(char::is_uppercase))
        && !bracketed.contains("YY")
}

fn find(header: &Header, is_wanted: impl Fn(Name) -> bool) -> Option<Column> {
    header.columns().find(|column| is_wanted(Name::of(column)))
}

pub(super) fn are_one_moment(one: &Column, other: &Column) -> bool {
    Name::of(one).stem == Name::of(other).stem
}

/// The twin of `time` that is on the local clock, by which plans go; or else `time` itself.
pub(super) fn local(header: &Header, time: Column) -> Column {
    let stem = Name::of(&time).stem;
    find(header, |name| name.stem == stem && name.is_local()).unwrap_or(time)
}

/// The twin of `time` that is on the clock of `start`; or else `time` itself.
pub(super) fn on_clock_of(header: &Header, start: &Column, time: Column) -> Column {
    let wanted = Name { stem: Name::of(&time).stem, clock: Name::of(start).clock };
    if Name::of(&time) == wanted {
        time
    } else {
        find(header, |name| name == wanted).unwrap_or(time)
    }
}

/// The column that has `date` in its name where that of `time` has `time`.
pub(super) fn date(header: &Header, time: &Column) -> Option<Column> {
    let Name { stem, clock } = Name::of(time);
    let wanted = Name { stem: stem.replacen("time", "date", 1), clock };
    // A bare `date` beside a bare `time` is left to the usual names, which know better ones.
    find(header, |name| name == wanted).filter(|_| stem.contains("time") && stem != "time")
}
