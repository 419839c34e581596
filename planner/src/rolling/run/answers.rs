//! The answers as rows of CSV.

use std::borrow::Cow;

use matchplan_runtime::rolling::{JobId, Money, Plan, Time};

use crate::error::{Error, Result};
use crate::files::csv_out::CsvOut;
use crate::rolling::live::clock::Clock;
use crate::rolling::live::{Answer, OpenJob, Status, degrees};

/// The columns of any answer, then those of a place, then those of a status, and the note.
#[rustfmt::skip]
const HEADER: [&str; 22] = [
    "time", "event", "vehicle", "job", "to", "reason", "wait", "surplus",
    "to_lat", "to_lon", "to_name",
    "state", "at", "seen", "free_at", "jobs", "keys", "origins", "destinations", "pickups", "ends",
    "note",
];
/// The reason in the answer to a bad row.
const BAD_ROW: &str = "error";

/// Rows that have yet to be sent.
pub(super) struct Answers<'p> {
    rows: CsvOut<Vec<u8>>,
    clock: Clock<'p>,
    tick_exponent: i8,
}

impl<'p> Answers<'p> {
    pub(super) fn new(plan: &Plan<'p>) -> Self {
        let (clock, tick_exponent) = (Clock::of(plan), plan.body().terms.tick_exponent);
        Self { rows: CsvOut::new(Vec::new()), clock, tick_exponent }
    }

    /// The rows since the last call.
    pub(super) fn take(&mut self) -> Result<Vec<u8>> {
        std::mem::replace(&mut self.rows, CsvOut::new(Vec::new())).into_inner()
    }

    pub(super) fn write_header(&mut self) -> Result<()> {
        self.rows.row(HEADER)
    }

    /// `echo` is the time and the event of the row that is answered.
    pub(super) fn write(&mut self, echo: &[Cow<'_, str>; 2], answer: &Answer) -> Result<()> {
        let to = answer.to.as_ref();
        let centre = to.and_then(|place| place.centre).map(degrees);
        let [lat, lon] = centre.map_or_else(Default::default, |it| it.map(|it| it.to_string()));
        let status = answer.status.as_ref().map(|it| self.status(it)).unwrap_or_default();
        let surplus = answer.surplus.map(|money| self.decimal(money)).unwrap_or_default();
        let cells = [
            &*echo[0],
            &echo[1],
            answer.vehicle.as_deref().unwrap_or_default(),
            &number(answer.job),
            to.map_or("", |place| &place.id),
            answer.reason.unwrap_or_default(),
            &answer.wait.map(|wait| wait.0.to_string()).unwrap_or_default(),
            &surplus,
            &lat,
            &lon,
            to.and_then(|place| place.name.as_deref()).unwrap_or_default(),
        ];
        let note = answer.note.unwrap_or_default();
        self.rows.row(cells.into_iter().chain(status.iter().map(String::as_str)).chain([note]))
    }

    pub(super) fn write_error(&mut self, echo: &[Cow<'_, str>; 2], error: &Error) -> Result<()> {
        let cause = error.to_string();
        self.rows.row(HEADER.map(|column| match column {
            "time" => &*echo[0],
            "event" => &echo[1],
            "reason" => BAD_ROW,
            "note" => &cause,
            _ => "",
        }))
    }

    fn status(&self, status: &Status) -> [String; 10] {
        let time = |time: Option<Time>| time.map(|it| self.clock.show(it)).unwrap_or_default();
        let each_job = |cell: &dyn Fn(&OpenJob) -> String| {
            status.jobs.iter().map(cell).collect::<Vec<_>>().join("|")
        };
        let state = [(status.state, true), ("held", status.held), ("offline", status.offline)];
        let state: Vec<&str> = state.iter().filter(|it| it.1).map(|it| it.0).collect();
        [
            state.join("|"),
            status.at.clone(),
            time(status.seen),
            time(status.free_at),
            each_job(&|job| number(job.job)),
            each_job(&|job| job.key.map(|key| format!("{:#018x}", key.get())).unwrap_or_default()),
            each_job(&|job| job.from.clone()),
            each_job(&|job| job.to.clone()),
            each_job(&|job| self.clock.show(job.pickup)),
            each_job(&|job| self.clock.show(job.ends)),
        ]
    }

    /// Exact, with as many decimals as the plan's tick has.
    fn decimal(&self, money: Money) -> String {
        let (ticks, exponent) = (money.digits(self.tick_exponent), self.tick_exponent);
        let Some(unit) = 10_u32.checked_pow(exponent.unsigned_abs().into()) else {
            return format!("{ticks}e{exponent}");
        };
        if exponent >= 0 {
            return (i64::from(ticks) * i64::from(unit)).to_string();
        }
        let (sign, size) = (if ticks < 0 { "-" } else { "" }, ticks.unsigned_abs());
        format!("{sign}{}.{:02$}", size / unit, size % unit, exponent.unsigned_abs().into())
    }
}

fn number(job: Option<JobId>) -> String {
    job.map(|job| job.0.to_string()).unwrap_or_default()
}
