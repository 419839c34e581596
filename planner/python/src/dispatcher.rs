//! The library's dispatcher, with a method for each event.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use matchplan::rolling::live::{self, DispatchOptions, Event};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::answer::{Answer, Status};
use crate::arguments::{self, Moment, id};
use crate::errors::{Error, Warnings, raise, warn};

type Any<'py> = Bound<'py, PyAny>;
type Keywords<'py> = Bound<'py, PyDict>;

/// Runs a rolling plan, exactly as a device would. Threads may share it.
///
/// `plan` is a `Plan` or a path. `journal` is a file that keeps the ledger through restarts and power
/// cuts, and `record` a trip log to which every request is added.
///
/// Each call takes `now`: a datetime, a text or a Unix time. Without a zone it is on the plan's clock.
/// A place is an id, or a latitude and a longitude.
#[pyclass(frozen, module = "matchplan")]
pub(crate) struct Dispatcher(Mutex<Option<live::Dispatcher>>);

fn bytes_of(plan: &Any<'_>) -> PyResult<Vec<u8>> {
    match plan.extract::<PathBuf>() {
        Ok(path) if !plan.is_instance_of::<PyBytes>() => matchplan::read_file(path).map_err(raise),
        _ => Ok(plan.call_method0("__bytes__")?.cast::<PyBytes>()?.as_bytes().to_vec()),
    }
}

impl Dispatcher {
    /// Does `work` while other threads of Python run.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl Send + FnOnce(&mut live::Dispatcher) -> matchplan::Result<T>,
    ) -> PyResult<T> {
        let done =
            py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(work));
        done.ok_or_else(|| Error::new_err("the dispatcher is closed"))?.map_err(raise)
    }

    fn answer<T: From<live::Answer>>(&self, now: &Any<'_>, event: Event) -> PyResult<T> {
        let moment = Moment::of(now)?;
        let answer = self.with(now.py(), |fleet| fleet.answer(moment.time(fleet)?, &event))?;
        warn(now.py(), &answer.warnings)?;
        Ok(answer.into())
    }
}

#[pymethods]
impl Dispatcher {
    #[new]
    #[pyo3(signature = (plan, *, journal=None, record=None, wait_for_reports=false, recover=false))]
    fn new(
        plan: &Any<'_>,
        journal: Option<PathBuf>,
        record: Option<PathBuf>,
        wait_for_reports: bool,
        recover: bool,
    ) -> PyResult<Self> {
        let mut options = DispatchOptions::default();
        (options.journal, options.record) = (journal, record);
        (options.wait_for_reports, options.recover) = (wait_for_reports, recover);
        let (py, bytes, warnings) = (plan.py(), bytes_of(plan)?, Warnings::default());
        let opened = py.detach(|| live::Dispatcher::open(bytes, &options, &warnings));
        warnings.pass_on(py)?;
        Ok(Self(Mutex::new(Some(opened.map_err(raise)?))))
    }

    /// Books a vehicle, or says why not. It takes `origin`, and what is known of `destination`,
    /// `value`, `seconds`, `key`, `except_`, `etas`, `needs`, `priority` and `waited`.
    #[pyo3(signature = (now, **trip))]
    fn request(&self, now: &Any<'_>, trip: Option<&Keywords<'_>>) -> PyResult<Answer> {
        self.answer(now, Event::Request(arguments::trip(trip)?))
    }

    /// Gives `vehicle` a trip, as `request` takes one, whatever the prices say. With no `origin` it
    /// starts where the vehicle is.
    #[pyo3(signature = (now, vehicle, **trip))]
    fn assign(
        &self,
        now: &Any<'_>,
        vehicle: &Any<'_>,
        trip: Option<&Keywords<'_>>,
    ) -> PyResult<Answer> {
        self.answer(now, Event::Assign(id(vehicle)?, arguments::trip(trip)?))
    }

    /// The rider is aboard. It takes what is now known of `destination`, `seconds` and `value`.
    #[pyo3(signature = (now, vehicle, job=None, **progress))]
    fn pickup(
        &self,
        now: &Any<'_>,
        vehicle: &Any<'_>,
        job: Option<&Any<'_>>,
        progress: Option<&Keywords<'_>>,
    ) -> PyResult<Answer> {
        self.answer(now, Event::Pickup(id(vehicle)?, arguments::progress(job, progress)?))
    }

    /// The job ends: now or after `seconds`, as booked or at `destination`. `value` is recorded.
    #[pyo3(signature = (now, vehicle, job=None, **progress))]
    fn free(
        &self,
        now: &Any<'_>,
        vehicle: &Any<'_>,
        job: Option<&Any<'_>>,
        progress: Option<&Keywords<'_>>,
    ) -> PyResult<Answer> {
        self.answer(now, Event::Free(id(vehicle)?, arguments::progress(job, progress)?))
    }

    /// The job is off, and any other stands. With no job, the vehicle's move is off.
    #[pyo3(signature = (now, vehicle, job=None))]
    fn cancel(&self, now: &Any<'_>, vehicle: &Any<'_>, job: Option<&Any<'_>>) -> PyResult<Answer> {
        self.answer(now, Event::Cancel(id(vehicle)?, arguments::job(job)?))
    }

    /// The vehicle is at `place` now. That ends no job.
    fn position(&self, now: &Any<'_>, vehicle: &Any<'_>, place: &Any<'_>) -> PyResult<Answer> {
        let place =
            arguments::location(place)?.ok_or_else(|| Error::new_err("the place is NaN"))?;
        self.answer(now, Event::Position(id(vehicle)?, place))
    }

    /// Says where the vehicle should wait, and books the move if that is elsewhere.
    fn idle(&self, now: &Any<'_>, vehicle: &Any<'_>) -> PyResult<Answer> {
        self.answer(now, Event::Idle(id(vehicle)?))
    }

    /// Keeps requests from the vehicle. Its bookings stand.
    fn offline(&self, now: &Any<'_>, vehicle: &Any<'_>) -> PyResult<Answer> {
        self.answer(now, Event::Offline(id(vehicle)?))
    }

    /// The vehicle takes requests again.
    fn online(&self, now: &Any<'_>, vehicle: &Any<'_>) -> PyResult<Answer> {
        self.answer(now, Event::Online(id(vehicle)?))
    }

    /// All that the ledger holds of the vehicle.
    fn status(&self, now: &Any<'_>, vehicle: &Any<'_>) -> PyResult<Option<Status>> {
        let (py, answer) = (now.py(), self.answer(now, Event::Status(id(vehicle)?))?);
        let parse = py.import("datetime")?.getattr("datetime")?.getattr("fromisoformat")?;
        Status::of(py, answer, |time| {
            Ok(parse.call1((self.with(py, |fleet| Ok(fleet.show_time(time)))?,))?.unbind())
        })
    }

    /// Goes on under `plan`, which takes over the ledger. After an error the old plan stays.
    fn switch_plan(&self, plan: &Any<'_>) -> PyResult<()> {
        let (bytes, warnings) = (bytes_of(plan)?, Warnings::default());
        self.with(plan.py(), |fleet| fleet.switch_plan(bytes, &warnings))?;
        warnings.pass_on(plan.py())
    }

    /// Completes the record, and releases the files. A second call does nothing.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        let take = || self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        py.detach(|| take().map_or(Ok(()), live::Dispatcher::close)).map_err(raise)
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Any<'_>) -> PyResult<()> {
        self.close(py)
    }
}
