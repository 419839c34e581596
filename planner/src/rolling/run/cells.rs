//! The columns of the events, and the amounts in them.

use matchplan_runtime::rolling::{Coordinates, Seconds};

use crate::error::{Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::rolling::forecast::whole_seconds;

const NAMES: [&str; 13] = [
    "time", "event", "vehicle", "job", "from", "to", "value", "seconds", "except", "from_lat",
    "from_lon", "to_lat", "to_lon",
];
/// Any number of this many digits fits an `i32`.
const MONEY_DIGITS: usize = 9;

pub(super) struct Columns {
    pub(super) time: Column,
    pub(super) event: Option<Column>,
    pub(super) vehicle: Option<Column>,
    pub(super) job: Option<Column>,
    pub(super) from: PlaceColumns,
    pub(super) to: PlaceColumns,
    pub(super) value: Option<Column>,
    pub(super) seconds: Option<Column>,
    pub(super) except: Option<Column>,
    pub(super) ignored: Vec<String>,
}

pub(super) struct PlaceColumns {
    pub(super) id: Option<Column>,
    coordinates: Option<[Column; 2]>,
}

impl Columns {
    pub(super) fn find(header: &Header) -> Result<Self> {
        let optional = |name| header.optional(&[name]);
        if optional("time")?.is_none() && optional("step")?.is_some() {
            refuse!(
                "these are a day plan's arrivals, and the plan is a rolling one, whose events have \
                 the columns {}",
                NAMES[..9].join(",")
            );
        }
        let place = |id, [lat, lon]: [&'static str; 2]| -> Result<_> {
            let coordinates = match optional(lat)?.or(optional(lon)?) {
                Some(_) => Some([header.required(&[lat])?, header.required(&[lon])?]),
                None => None,
            };
            Ok(PlaceColumns { id: optional(id)?, coordinates })
        };
        let columns = Self {
            time: header.required(&["time"])?,
            event: optional("event")?,
            vehicle: optional("vehicle")?,
            job: optional("job")?,
            from: place("from", ["from_lat", "from_lon"])?,
            to: place("to", ["to_lat", "to_lon"])?,
            value: optional("value")?,
            seconds: optional("seconds")?,
            except: optional("except")?,
            ignored: header.others(&NAMES)?,
        };
        if columns.event.is_none() && columns.value.is_none() {
            refuse!("no column is called \"event\"; {}", header.listing());
        }
        Ok(columns)
    }
}

impl PlaceColumns {
    /// The row's coordinates, if it has any.
    pub(super) fn coordinates(&self, table: &mut Table<'_>) -> Result<Option<Coordinates>> {
        let is_given = |columns: &&[Column; 2]| !columns.iter().all(|it| table.is_missing(it));
        let Some([lat, lon]) = self.coordinates.as_ref().filter(is_given) else { return Ok(None) };
        let mut millionths = |column, most: f64| {
            table.cell(column, |numbers, text| match numbers.degrees(text)? {
                degrees if degrees.abs() <= most => Ok((degrees * 1e6).round() as i32),
                degrees => refuse!("{degrees} is outside ±{most} degrees"),
            })
        };
        Ok(Some(Coordinates {
            latitude: millionths(lat, 90.0)?,
            longitude: millionths(lon, 180.0)?,
        }))
    }
}

pub(super) fn seconds(numbers: &mut Numbers, text: &str) -> Result<Seconds> {
    match numbers.number(text)? {
        seconds if (0.0..=u32::MAX.into()).contains(&seconds) => {
            Ok(Seconds(whole_seconds(seconds)))
        }
        seconds => refuse!("the seconds must be from 0 to {}, not {seconds:?}", u32::MAX),
    }
}

/// An amount's first nine digits, exactly as typed, and its power of ten.
pub(super) fn money(numbers: &mut Numbers, text: &str) -> Result<(i32, i8)> {
    // As in a log, brackets make an amount negative.
    let value = match text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
        Some(amount) => -numbers.value(amount)?.abs(),
        None => numbers.value(text)?,
    };
    // A float prints as the shortest decimal that reads back as it, which is the one typed.
    let shortest = format!("{:e}", value.abs());
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
    let (mut digits, mut exponent) = (0, exponent.parse::<i32>().unwrap_or(0) + 1);
    for digit in mantissa.chars().filter_map(|c| c.to_digit(10)).take(MONEY_DIGITS) {
        (digits, exponent) = (10 * digits + digit as i32, exponent - 1);
    }
    // Only an amount far below any tick can be out of range.
    Ok(exponent.try_into().map_or((0, 0), |exponent| (digits * value.signum() as i32, exponent)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_their_decimal_digits() {
        for (text, expected) in [
            ("0.29", (29, -2)),
            ("-4.35", (-435, -2)),
            ("$1,200.50", (12005, -1)),
            ("(3.50)", (-35, -1)),
            ("0", (0, 0)),
            ("12345678987.6", (123_456_789, 2)),
            ("1e100", (1, 100)),
            ("1e-200", (0, 0)),
        ] {
            assert_eq!(money(&mut Numbers::default(), text).unwrap(), expected, "{text}");
        }
    }
}
