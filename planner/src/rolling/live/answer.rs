//! What a dispatcher answers, in the ids that people use.

use matchplan_runtime::rolling::{Coordinates, JobId, Key, Money, Seconds, Time};

/// The answer to an [`Event`](super::Event). It holds what a row of `matchplan run` does.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The vehicle that is booked, or that the event was about. `None` if a request is declined.
    pub vehicle: Option<String>,
    /// The job that is booked, or that the event was about.
    pub job: Option<JobId>,
    /// Where an idle vehicle is now booked to move. In a status, where it is next free.
    pub to: Option<Place>,
    /// Why a trip or an idle vehicle got this answer, such as `best-surplus`.
    pub reason: Option<&'static str>,
    /// How long it is until the vehicle is at the origin. In a status, until it is free.
    pub wait: Option<Seconds>,
    /// The best vehicle's profit, less the later income that the plan expects to lose by sending it.
    pub surplus: Option<Money>,
    /// What became of news, such as `taken`, or why a request is declined, such as `too-far`.
    pub note: Option<&'static str>,
    /// The answer to [`Event::Status`](super::Event::Status).
    pub status: Option<Box<Status>>,
    /// What in the event deserves a look, though it was answered.
    pub warnings: Vec<String>,
}

/// One of a plan's places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Its id.
    pub id: String,
    /// What people call it, if the zones' file said.
    pub name: Option<String>,
    /// Its middle, if it has coordinates.
    pub centre: Option<Coordinates>,
}

/// What the ledger holds of a vehicle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// `idle`, `moving`, `booked`, `aboard`, or `returning` to its stand.
    pub state: &'static str,
    /// Whether it has been set offline.
    pub offline: bool,
    /// Whether only a report can free it. `free_at` is then an estimate.
    pub held: bool,
    /// The id of the place where it was last known to be.
    pub at: String,
    /// When that was, unless it has done nothing yet.
    pub seen: Option<Time>,
    /// From when it is free, unless it is idle.
    pub free_at: Option<Time>,
    /// The jobs that it has yet to finish, in order.
    pub jobs: Vec<OpenJob>,
}

/// A job that is not over.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenJob {
    /// Its number, unless the ledger knows of it only from a report.
    pub job: Option<JobId>,
    /// [`Key::of_text`] of the caller's key.
    pub key: Option<Key>,
    /// The id of its origin.
    pub from: String,
    /// The id of its destination, as given or as guessed.
    pub to: String,
    /// When the vehicle is expected at the origin.
    pub pickup: Time,
    /// When the job is expected to end.
    pub ends: Time,
}
