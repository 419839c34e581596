//! One cell of a table of any kind.

use std::borrow::Cow;

use crate::files::outline::Centre;
use crate::files::{id, table};
use crate::trips::time::Stamp;

/// A cell, with as much of a type as its file gives it.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::trips) enum Cell<'a> {
    Missing,
    Text(Cow<'a, str>),
    Whole(i64),
    Number(f64),
    Stamp(Stamp),
    /// A time of day or a duration.
    Seconds(f64),
    Shape(Centre),
}

impl<'a> Cell<'a> {
    pub(super) fn text(text: Cow<'a, str>) -> Self {
        let is_digit = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_digit);
        match text {
            // Most cells are numbers or times, which need no closer look.
            _ if is_digit(text.as_bytes().first()) && is_digit(text.as_bytes().last()) => {
                Self::Text(text)
            }
            _ if table::is_missing(text.trim().as_bytes()) => Self::Missing,
            Cow::Borrowed(text) => Self::Text(text.trim().into()),
            Cow::Owned(text) => Self::Text(text.trim().to_owned().into()),
        }
    }

    /// One too large for an `i64` is an id, and keeps all its digits.
    pub(super) fn unsigned(number: u64) -> Self {
        number.try_into().map_or_else(|_| Self::Text(number.to_string().into()), Self::Whole)
    }

    pub(super) fn borrowed(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    /// The cell as a message or an id would spell it.
    pub(in crate::trips) fn spelt(&self) -> Cow<'_, str> {
        match self {
            Self::Missing => "".into(),
            Self::Text(text) => Cow::Borrowed(text),
            Self::Whole(number) => number.to_string().into(),
            Self::Number(number) | Self::Seconds(number) => number.to_string().into(),
            Self::Shape(Centre { lat, lon, .. }) => format!("POINT ({lon} {lat})").into(),
            Self::Stamp(Stamp::Date(day)) => day.to_string().into(),
            Self::Stamp(Stamp::Full(at) | Stamp::Serial(at) | Stamp::Time(at)) => {
                format!("{} {}", at.day(), id::clock_time(at.second())).into()
            }
        }
    }
}
