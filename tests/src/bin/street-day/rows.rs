//! Writing calls as the events of `matchplan run`.

use std::io::Write;

use anyhow::{Context, Result, bail};
use jiff::Timestamp;
use matchplan::rolling::device::{Call, Trip};
use matchplan_runtime::rolling::{JobId, News, PlaceId, Plan, Seconds, Time, VehicleId};

const COLUMNS: [&str; 14] = [
    "time", "event", "vehicle", "job", "to", "seconds", "from", "value", "key", "except", "etas",
    "needs", "priority", "waited",
];

pub(crate) struct Rows<'a, W: Write> {
    out: csv::Writer<W>,
    vehicles: Vec<&'a str>,
    places: Vec<&'a str>,
    priorities: Vec<&'a str>,
    needs: Vec<&'a str>,
}

impl<'a, W: Write> Rows<'a, W> {
    pub(crate) fn new(plan: &Plan<'a>, out: W) -> Result<Self> {
        let names = plan.names()?.context("the plan is stripped")?;
        let labels = plan.labels()?.map(|it| (it.priorities.collect(), it.needs.collect()));
        let ((priorities, needs), mut out) =
            (labels.unwrap_or_default(), csv::Writer::from_writer(out));
        out.write_record(COLUMNS)?;
        let (vehicles, places) = (names.vehicles.collect(), names.places.collect());
        Ok(Self { out, vehicles, places, priorities, needs })
    }

    pub(crate) fn write(&mut self, now: Time, call: &Call) -> Result<()> {
        let (event, vehicle, job, to, seconds) = match *call {
            Call::Request(ref trip) => ("request", None, None, trip.to, trip.duration),
            Call::Assign(cab, ref trip) => ("assign", Some(cab), None, trip.to, trip.duration),
            Call::Idle(cab) => ("idle", Some(cab), None, None, None),
            Call::Status(cab) => ("status", Some(cab), None, None, None),
            Call::Tell(News::Pickup(it)) => {
                ("pickup", Some(it.vehicle), it.job, it.to, it.duration)
            }
            Call::Tell(News::Free(it)) => {
                ("free", Some(it.vehicle), it.job, it.place, Some(it.remaining))
            }
            Call::Tell(News::Cancel(cab, job)) => ("cancel", Some(cab), job, None, None),
            Call::Tell(News::Position(cab, at)) => ("position", Some(cab), None, Some(at), None),
            Call::Tell(News::Offline(cab)) => ("offline", Some(cab), None, None, None),
            Call::Tell(News::Online(cab)) => ("online", Some(cab), None, None, None),
            Call::Tell(news) => bail!("no event stands for {news:?}"),
        };
        let mut cells = vec![
            Timestamp::from_second(now.0.into())?.to_string(),
            event.to_owned(),
            cell(vehicle.map(|vehicle| self.vehicle(vehicle))),
            cell(job.map(|JobId(number)| number)),
            cell(to.map(|place| self.place(place))),
            cell(seconds.map(|Seconds(count)| count)),
        ];
        if let Call::Request(trip) | Call::Assign(_, trip) = call {
            cells.extend(self.rest_of(trip));
        }
        cells.resize(COLUMNS.len(), String::new());
        Ok(self.out.write_record(cells)?)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        Ok(self.out.flush()?)
    }

    fn rest_of(&self, trip: &Trip) -> [String; 8] {
        let etas =
            trip.etas.iter().map(|eta| format!("{}={}", self.vehicle(eta.vehicle), eta.seconds));
        let needs = self.needs.iter().enumerate().filter(|(bit, _)| trip.needs.0 >> bit & 1 == 1);
        [
            self.place(trip.from).to_owned(),
            cell(trip.value.map(|value| f64::from(value.digits(-2)) / 100.0)),
            cell(trip.key.map(|key| format!("r-{}", key.get()))),
            list(trip.except.iter().map(|&vehicle| self.vehicle(vehicle))),
            list(etas),
            list(needs.map(|(_, word)| word)),
            cell(trip.priority.map(|priority| self.priorities[usize::from(priority.0)])),
            cell(Some(trip.waited.0).filter(|&waited| waited > 0)),
        ]
    }

    fn vehicle(&self, vehicle: VehicleId) -> &'a str {
        self.vehicles[usize::from(vehicle.0)]
    }

    fn place(&self, place: PlaceId) -> &'a str {
        self.places[usize::from(place.0)]
    }
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn list(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join("|")
}
