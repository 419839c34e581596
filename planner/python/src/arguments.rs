//! From Python's values to the parts of an event. `None` and a data frame's NaN are not given.

use std::num::NonZeroU32;

use matchplan::rolling::live::{self, Location, Progress, Trip};
use matchplan::runtime::rolling::{JobId, Seconds, Time};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList, PyString, PyTuple};

use crate::errors::{Error, raise};

type Any<'py> = Bound<'py, PyAny>;

/// What `date.toordinal` gives for the first day of 1970.
const EPOCH_ORDINAL: i64 = 719_163;

/// A time, before the plan's clock has been applied.
pub(crate) enum Moment {
    /// Seconds since 1970 on some clock, and that clock's lead over UTC if it is known.
    Shown(i64, Option<i32>),
    Text(String),
}

impl Moment {
    pub(crate) fn of(now: &Any<'_>) -> PyResult<Self> {
        let py = now.py();
        if let Ok(text) = now.cast::<PyString>() {
            return Ok(Self::Text(text.to_string()));
        } else if now.get_type().name()? == "datetime64" {
            return Ok(Self::Text(now.to_string()));
        }
        let Some(offset) = now.getattr_opt(intern!(py, "utcoffset"))? else {
            return match now.extract::<f64>() {
                Ok(seconds) if seconds.is_finite() => {
                    Ok(Self::Shown(seconds.floor() as i64, Some(0)))
                }
                _ => Err(wrong_type("now", "a datetime, a text or a Unix time", now)),
            };
        };
        let field = |name| now.getattr(name)?.extract::<i64>();
        let days = now.call_method0(intern!(py, "toordinal"))?.extract::<i64>()? - EPOCH_ORDINAL;
        let hours = 24 * days + field(intern!(py, "hour"))?;
        let shown =
            60 * (60 * hours + field(intern!(py, "minute"))?) + field(intern!(py, "second"))?;
        let offset = Some(offset.call0()?).filter(|offset| !offset.is_none());
        Ok(Self::Shown(
            shown,
            offset.as_ref().map(number_of_seconds).transpose()?.map(|it| it as i32),
        ))
    }

    pub(crate) fn time(&self, dispatcher: &live::Dispatcher) -> matchplan::Result<Time> {
        match self {
            Self::Shown(shown, lead) => dispatcher.time_of(*shown, *lead),
            Self::Text(text) => dispatcher.parse_time(text),
        }
    }
}

fn wrong_type(what: &str, wanted: &str, found: &Any<'_>) -> PyErr {
    PyTypeError::new_err(format!("{what} must be {wanted}, not {found:?}"))
}

fn is_given(value: &Any<'_>) -> bool {
    match value.cast::<PyFloat>() {
        Ok(number) => !number.value().is_nan(),
        Err(_) if value.is_instance_of::<PyString>() => value.is_truthy().unwrap_or(true),
        Err(_) => !value.is_none() && value.get_type().name().is_ok_and(|name| name != "NAType"),
    }
}

/// A text, or a number as a frame holds an id: 74 and 74.0 are both `74`.
pub(crate) fn id(value: &Any<'_>) -> PyResult<String> {
    match value.cast::<PyFloat>() {
        _ if !is_given(value) => Err(wrong_type("an id", "a text or a number", value)),
        Ok(number) => Ok(number.value().to_string()),
        Err(_) => Ok(value.str()?.to_cow()?.into_owned()),
    }
}

pub(crate) fn location(value: &Any<'_>) -> PyResult<Option<Location>> {
    if !value.is_instance_of::<PyTuple>() && !value.is_instance_of::<PyList>() {
        return id(value).map(|id| Some(Location::Place(id)));
    }
    match value.extract::<[f64; 2]>() {
        Ok([latitude, longitude]) if latitude.is_nan() && longitude.is_nan() => Ok(None),
        Ok([latitude, longitude]) => Location::at(latitude, longitude).map(Some).map_err(raise),
        Err(_) => Err(wrong_type("a place", "an id, or a latitude and a longitude", value)),
    }
}

pub(crate) fn job(value: Option<&Any<'_>>) -> PyResult<Option<JobId>> {
    let Some(value) = value.filter(|value| is_given(value)) else { return Ok(None) };
    let number = value.extract::<f64>().map_err(|_| wrong_type("job", "a number", value))?;
    let job = NonZeroU32::new(number as u32).filter(|job| f64::from(job.get()) == number);
    let refusal = || Error::new_err(format!("a job is a whole number from 1, not {value}"));
    Ok(Some(JobId(job.ok_or_else(refusal)?)))
}

fn number_of_seconds(value: &Any<'_>) -> PyResult<f64> {
    match value.getattr_opt(intern!(value.py(), "total_seconds"))? {
        Some(total_seconds) => total_seconds.call0()?.extract(),
        None => {
            value.extract().map_err(|_| wrong_type("seconds", "a number or a timedelta", value))
        }
    }
}

fn seconds(value: &Any<'_>) -> PyResult<Seconds> {
    live::seconds(number_of_seconds(value)?).map_err(raise)
}

fn amount(value: &Any<'_>) -> PyResult<f64> {
    value.extract().map_err(|_| wrong_type("value", "a number", value))
}

/// Any collection of ids, or one id alone.
fn ids(value: &Any<'_>) -> PyResult<Vec<String>> {
    match value.try_iter() {
        Ok(items) if !value.is_instance_of::<PyString>() => items.map(|item| id(&item?)).collect(),
        _ => Ok(vec![id(value)?]),
    }
}

fn etas(value: &Any<'_>) -> PyResult<Vec<(String, Seconds)>> {
    let items = value.call_method0(intern!(value.py(), "items"));
    let items = items.map_err(|_| wrong_type("etas", "a mapping of vehicles to seconds", value))?;
    let mut etas = Vec::new();
    for item in items.try_iter()? {
        let (vehicle, eta): (Any<'_>, Any<'_>) = item?.extract()?;
        if is_given(&eta) {
            etas.push((id(&vehicle)?, seconds(&eta)?));
        }
    }
    Ok(etas)
}

/// Gives `take` each of `keywords` that is given. Any outside `known` is an error.
fn each_keyword(
    keywords: Option<&Bound<'_, PyDict>>,
    known: &[&str],
    mut take: impl FnMut(&str, &Any<'_>) -> PyResult<()>,
) -> PyResult<()> {
    for (name, value) in keywords.into_iter().flatten() {
        let name = name.cast::<PyString>()?.to_cow()?;
        if !known.contains(&&*name) {
            let known = known.join(", ");
            return Err(PyTypeError::new_err(format!(
                "the keyword {name:?} is not one of {known}"
            )));
        } else if is_given(&value) {
            take(&name, &value)?;
        }
    }
    Ok(())
}

pub(crate) fn trip(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Trip> {
    const KNOWN: [&str; 10] = [
        "origin",
        "destination",
        "value",
        "seconds",
        "key",
        "except_",
        "etas",
        "needs",
        "priority",
        "waited",
    ];
    let mut trip = Trip::default();
    each_keyword(keywords, &KNOWN, |name, value| {
        match name {
            "origin" => trip.from = location(value)?,
            "destination" => trip.to = location(value)?,
            "value" => trip.value = Some(amount(value)?),
            "seconds" => trip.seconds = Some(seconds(value)?),
            "key" => trip.key = Some(id(value)?),
            "except_" => trip.except = ids(value)?,
            "etas" => trip.etas = etas(value)?,
            "needs" => trip.needs = ids(value)?.join("|").split('|').map(str::to_owned).collect(),
            "priority" => trip.priority = Some(id(value)?),
            _ => trip.waited = seconds(value)?,
        }
        Ok(())
    })?;
    Ok(trip)
}

pub(crate) fn progress(
    number: Option<&Any<'_>>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> PyResult<Progress> {
    let mut progress = Progress::default();
    progress.job = job(number)?;
    each_keyword(keywords, &["destination", "seconds", "value"], |name, value| {
        match name {
            "destination" => progress.to = location(value)?,
            "seconds" => progress.seconds = Some(seconds(value)?),
            _ => progress.value = Some(amount(value)?),
        }
        Ok(())
    })?;
    Ok(progress)
}
