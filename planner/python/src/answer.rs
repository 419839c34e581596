//! The dispatcher's answers, as Python objects.

use matchplan::rolling::live;
use matchplan::runtime::rolling::{Money, Time};
use pyo3::prelude::*;

/// The answer to an event. Whatever does not apply is `None`.
#[pyclass(frozen, get_all, module = "matchplan")]
pub(crate) struct Answer {
    /// The vehicle that is booked, or that the event was about.
    vehicle: Option<String>,
    /// The job that is booked, or that the event was about.
    job: Option<u32>,
    /// The place to which an idle vehicle is now booked to move.
    to: Option<String>,
    /// What people call that place.
    to_name: Option<String>,
    /// Its latitude and longitude.
    to_coordinates: Option<(f64, f64)>,
    /// Why a trip or an idle vehicle got this answer, such as `best-surplus`.
    reason: Option<&'static str>,
    /// The seconds until the vehicle is at the origin.
    wait: Option<u32>,
    /// The best vehicle's profit, less the later income that the plan expects to lose by sending it.
    surplus: Option<f64>,
    /// What became of news, such as `taken`, or why a request is declined, such as `too-far`.
    note: Option<&'static str>,
}

/// All that the ledger holds of a vehicle.
#[pyclass(frozen, get_all, module = "matchplan")]
pub(crate) struct Status {
    /// The vehicle.
    vehicle: Option<String>,
    /// `idle`, `moving`, `booked`, `aboard` or `returning`.
    state: &'static str,
    /// Whether it has been set offline.
    offline: bool,
    /// Whether only a report can free it.
    held: bool,
    /// The place where it was last known to be.
    at: String,
    /// When that was.
    seen: Option<Py<PyAny>>,
    /// The place where it is next free.
    to: Option<String>,
    /// From when, unless it is idle.
    free_at: Option<Py<PyAny>>,
    /// The jobs that it has yet to finish, in order.
    jobs: Vec<Py<Job>>,
}

/// A job that is not over.
#[pyclass(frozen, get_all, module = "matchplan")]
pub(crate) struct Job {
    /// Its number, unless the ledger knows of it only from a report.
    job: Option<u32>,
    /// The 64-bit FNV-1a hash of its key.
    key: Option<u64>,
    /// The place where it starts.
    origin: String,
    /// The place where it ends, as given or as guessed.
    destination: String,
    /// When the vehicle is expected at the origin.
    pickup: Py<PyAny>,
    /// When the job is expected to end.
    ends: Py<PyAny>,
}

fn amount(money: Money) -> f64 {
    let (digits, exponent) = money.parts();
    // Dividing gives the float nearest to the decimal, where a product with 0.01 would not.
    let unit = 10_f64.powi(exponent.unsigned_abs().into());
    if exponent < 0 { f64::from(digits) / unit } else { f64::from(digits) * unit }
}

impl From<live::Answer> for Answer {
    fn from(answer: live::Answer) -> Self {
        let centre = answer.to.as_ref().and_then(|place| place.centre);
        let (to, to_name) = answer.to.map(|place| (place.id, place.name)).unzip();
        Self {
            vehicle: answer.vehicle,
            job: answer.job.map(|job| job.0.get()),
            to,
            to_name: to_name.flatten(),
            to_coordinates: centre.map(|point| live::degrees(point).into()),
            reason: answer.reason,
            wait: answer.wait.map(|wait| wait.0),
            surplus: answer.surplus.map(amount),
            note: answer.note,
        }
    }
}

impl Status {
    /// `datetime` makes Python's form of a time.
    pub(crate) fn of(
        py: Python<'_>,
        answer: live::Answer,
        datetime: impl Fn(Time) -> PyResult<Py<PyAny>>,
    ) -> PyResult<Option<Self>> {
        let Some(status) = answer.status else { return Ok(None) };
        let job = |job: live::OpenJob| {
            let (number, key) = (job.job.map(|it| it.0.get()), job.key.map(|it| it.get()));
            let (pickup, ends) = (datetime(job.pickup)?, datetime(job.ends)?);
            Py::new(
                py,
                Job { job: number, key, origin: job.from, destination: job.to, pickup, ends },
            )
        };
        Ok(Some(Self {
            vehicle: answer.vehicle,
            state: status.state,
            offline: status.offline,
            held: status.held,
            at: status.at,
            seen: status.seen.map(&datetime).transpose()?,
            to: answer.to.map(|place| place.id),
            free_at: status.free_at.map(&datetime).transpose()?,
            jobs: status.jobs.into_iter().map(job).collect::<PyResult<_>>()?,
        }))
    }
}

/// The class of `object`, and those of its `fields` that are not `None`.
fn show(object: &Bound<'_, PyAny>, fields: &str) -> PyResult<String> {
    let mut shown = Vec::new();
    for field in fields.split(' ') {
        let value = object.getattr(field)?;
        if !value.is_none() {
            shown.push(format!("{field}={}", value.repr()?));
        }
    }
    Ok(format!("{}({})", object.get_type().name()?, shown.join(", ")))
}

#[pymethods]
impl Answer {
    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        show(this, "vehicle job to to_name to_coordinates reason wait surplus note")
    }
}

#[pymethods]
impl Status {
    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        show(this, "vehicle state offline held at seen to free_at jobs")
    }
}

#[pymethods]
impl Job {
    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        show(this, "job key origin destination pickup ends")
    }
}
