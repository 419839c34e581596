//! The record of trips: one row for each request, the declined ones too, with what became of it.

mod files;
mod trip;

use std::collections::BTreeSet;
use std::path::Path;

use matchplan_runtime::rolling::{JobId, Note, Seconds, Time};

use self::files::{Files, Pending};
use self::trip::{RecordedTrip, Spot};
use super::answer::Answer;
use super::calls::Caller;
use super::clock::Clock;
use super::event::{Event, Progress, Trip};
use crate::error::{Error, Result};
use crate::trips::Outcome;

/// A trip stays pending for at least this long after its last change, since it may be sent again,
/// or news of it may come late.
const GRACE: Seconds = Seconds(900);
/// Where a pickup was reported, the report of the end is awaited this long after it was due.
const LONGEST_OVERRUN: Seconds = Seconds(6 * 3600);
/// How often the pending trips are gone through.
const ROUND: Seconds = Seconds(60);
/// A held call's time and its wait may each have been rounded by this many seconds.
const ROUNDING: u32 = 1;

pub(super) struct Recorder {
    files: Files,
    name: String,
    pending: Pending,
    next_number: u64,
    /// What the files have yet to hear of.
    changed: BTreeSet<u64>,
    rows: Vec<u8>,
    last_round: Time,
}

impl Recorder {
    /// Unless the ledger `is_continued` from the last run, its job numbers start again.
    pub(super) fn open(path: &Path, syncs: bool, is_continued: bool) -> Result<Self> {
        let name = path.display().to_string();
        let (files, mut pending) =
            Files::open(path, syncs).map_err(|error| error.in_file(&name))?;
        let mut changed = BTreeSet::new();
        for (&number, trip) in pending.iter_mut().filter(|_| !is_continued) {
            trip.job = None;
            changed.insert(number);
        }
        let next_number = pending.last_key_value().map_or(0, |(number, _)| number + 1);
        Ok(Self {
            files,
            name,
            pending,
            next_number,
            changed,
            rows: Vec::new(),
            last_round: Time(0),
        })
    }

    /// Has `caller` answer `event`, and notes what that shows of any trip.
    pub(super) fn follow(&mut self, event: &Event, caller: &mut Caller<'_>) -> Result<Answer> {
        let answer = caller.answer(event)?;
        let is_taken = |note| note == Note::Taken.name() || note == Note::Repeat.name();
        match event {
            Event::Request(trip) | Event::Assign(_, trip) => self.add(trip, &answer, caller)?,
            _ if !answer.note.is_some_and(is_taken) => {}
            Event::Pickup(_, progress) => self.pick_up(progress, &answer, caller)?,
            Event::Free(_, progress) => self.end(progress, &answer, caller)?,
            Event::Cancel(_, job) => {
                if let Some((_, trip)) = self.change(*job, caller.now) {
                    (trip.outcome, trip.job) = (Outcome::Cancelled, None);
                    trip.end = Some(caller.now.0);
                }
            }
            _ => {}
        }
        Ok(answer)
    }

    fn add(&mut self, told: &Trip, answer: &Answer, caller: &mut Caller<'_>) -> Result<()> {
        let (directories, now, job) = (caller.directories, caller.now.0, answer.job);
        let open_job = open_jobs(answer, caller)?.into_iter().find(|open| open.job == job);
        // The record lacks a booking that is repeated only if the process ended between the two.
        let is_repeat = answer.note == Some(Note::Repeat.name());
        if is_repeat && (open_job.is_none() || self.number_of(job).is_some()) {
            return Ok(());
        }
        let from = told.from.as_ref().map(|from| directories.place(from)).transpose()?;
        let from = from.unwrap_or(open_job.map(|open| open.from));
        let to = directories.nearest(told.to.as_ref())?;
        let mut trip = RecordedTrip {
            asked: now.saturating_sub(told.waited.0),
            pickup: None,
            end: None,
            origin: Spot::of(told.from.as_ref(), from, directories),
            destination: Spot::of(told.to.as_ref(), to, directories),
            value: told.value,
            seconds: told.seconds.map(|seconds| seconds.0),
            needs: told.needs.join("|"),
            priority: told.priority.clone().unwrap_or_default(),
            outcome: if job.is_some() { Outcome::Open } else { Outcome::Declined },
            vehicle: answer.vehicle.clone().unwrap_or_default(),
            key: told.key.as_deref().unwrap_or_default().trim().to_owned(),
            job: job.map(|job| job.0.get()),
            changed: now,
        };
        let is_excepted = |id: &str| {
            let mut excepted = told.except.iter().flat_map(|id| directories.vehicles(id)).flatten();
            excepted.any(|vehicle| directories.vehicle_id(vehicle) == id)
        };
        let is_sent_again = |earlier: &RecordedTrip| match earlier.outcome {
            Outcome::Served | Outcome::Open => false,
            _ if !trip.key.is_empty() || !earlier.key.is_empty() => earlier.key == trip.key,
            _ if earlier.origin != trip.origin || earlier.destination != trip.destination => false,
            Outcome::Cancelled => is_excepted(&earlier.vehicle),
            Outcome::Declined => {
                told.waited > Seconds(0)
                    && earlier.changed < now
                    && earlier.asked.abs_diff(trip.asked) <= ROUNDING
            }
        };
        let number = match self.pending.iter().rfind(|(_, earlier)| is_sent_again(earlier)) {
            Some((&number, earlier)) => {
                trip.asked = trip.asked.min(earlier.asked);
                (trip.value, trip.seconds) =
                    (trip.value.or(earlier.value), trip.seconds.or(earlier.seconds));
                number
            }
            None => {
                self.next_number += 1;
                self.next_number - 1
            }
        };
        self.pending.insert(number, trip);
        self.changed.insert(number);
        Ok(())
    }

    fn pick_up(&mut self, told: &Progress, answer: &Answer, caller: &mut Caller<'_>) -> Result<()> {
        let job = told.job.or(open_jobs(answer, caller)?.first().and_then(|open| open.job));
        let Some((_, trip)) = self.change(job, caller.now) else { return Ok(()) };
        trip.pickup.get_or_insert(caller.now.0);
        trip.seconds = told.seconds.map(|seconds| seconds.0).or(trip.seconds);
        trip.outcome = Outcome::Open;
        amend(trip, told, caller)
    }

    fn end(&mut self, told: &Progress, answer: &Answer, caller: &mut Caller<'_>) -> Result<()> {
        let vehicle =
            caller.directories.vehicles(answer.vehicle.as_deref().unwrap_or_default())?[0];
        let status = caller.status(vehicle)?;
        let is_aboard = |trip: &&RecordedTrip| {
            trip.outcome == Outcome::Open
                && trip.pickup.is_some()
                && Some(&trip.vehicle) == answer.vehicle.as_ref()
        };
        let aboard = || self.pending.values().rfind(is_aboard)?.job?.try_into().ok().map(JobId);
        let (job, remaining) =
            (told.job.or_else(aboard).or(status.job), told.seconds.unwrap_or_default());
        let Some((number, trip)) = self.change(job, caller.now) else { return Ok(()) };
        trip.end = Some((caller.now + remaining).0);
        amend(trip, told, caller)?;
        let is_ahead =
            |open: Option<JobId>| open.zip(job).is_some_and(|(open, job)| open.0 < job.0);
        if remaining > Seconds(0) {
            trip.outcome = Outcome::Open;
        } else if trip.pickup.is_none() && status.jobs[0].is_some_and(|open| is_ahead(open.job)) {
            // The job ahead of it is still under way, so it never began.
            (trip.outcome, trip.job) = (Outcome::Cancelled, None);
        } else {
            trip.outcome = Outcome::Served;
            self.finish(number, Clock::of(&caller.directories.plan))?;
        }
        Ok(())
    }

    fn number_of(&self, job: Option<JobId>) -> Option<u64> {
        let job = Some(job?.0.get());
        self.pending.iter().rfind(|(_, trip)| trip.job == job).map(|(&number, _)| number)
    }

    /// The pending trip of `job`, which the caller is about to change.
    fn change(&mut self, job: Option<JobId>, now: Time) -> Option<(u64, &mut RecordedTrip)> {
        let number = self.number_of(job)?;
        let trip = self.pending.get_mut(&number)?;
        trip.changed = now.0;
        self.changed.insert(number);
        Some((number, trip))
    }

    /// Moves a pending trip to the log.
    fn finish(&mut self, number: u64, clock: Clock<'_>) -> Result<()> {
        self.changed.insert(number);
        self.pending.remove(&number).map_or(Ok(()), |trip| trip.write(clock, &mut self.rows))
    }

    /// [`Self::settle`], if a round is due.
    pub(super) fn settle_in_time(&mut self, caller: &mut Caller<'_>) -> Result<()> {
        if caller.now.0.abs_diff(self.last_round.0) < ROUND.0 {
            return Ok(());
        }
        self.settle(caller)
    }

    /// Takes as served each job that the ledger has ended with no report, and finishes each trip
    /// that can no longer change.
    pub(super) fn settle(&mut self, caller: &mut Caller<'_>) -> Result<()> {
        let (directories, now, mut finished) = (caller.directories, caller.now, Vec::new());
        let grace = |trip: &RecordedTrip| match (trip.pickup, trip.end) {
            (Some(_), None) => LONGEST_OVERRUN,
            _ => GRACE.max(directories.plan.max_wait()),
        };
        for (&number, trip) in &mut self.pending {
            if trip.outcome == Outcome::Open
                && trip.job.is_some()
                && let Ok(&[vehicle]) = directories.vehicles(&trip.vehicle).as_deref()
            {
                let mut open_jobs = caller.status(vehicle)?.jobs.into_iter().flatten();
                if !open_jobs.any(|open| open.job.map(|job| job.0.get()) == trip.job) {
                    (trip.outcome, trip.changed) = (Outcome::Served, now.0);
                    self.changed.insert(number);
                }
            } else if now.0.abs_diff(trip.changed) > grace(trip).0 {
                finished.push(number);
            }
        }
        self.last_round = now;
        let clock = Clock::of(&directories.plan);
        finished.into_iter().try_for_each(|number| self.finish(number, clock))
    }

    pub(super) fn commit(&mut self) -> Result<()> {
        if !self.changed.is_empty() {
            let stored = self.files.store(&self.pending, &self.changed, &self.rows);
            stored.map_err(|error| Error::from(error).in_file(&self.name))?;
            self.changed.clear();
            self.rows.clear();
        }
        Ok(())
    }

    pub(super) fn close(mut self, clock: Clock<'_>) -> Result<()> {
        self.commit()?;
        self.pending.values().try_for_each(|trip| trip.write(clock, &mut self.rows))?;
        self.files.close(&self.rows).map_err(|error| Error::from(error).in_file(&self.name))
    }
}

/// The jobs that the vehicle of `answer` has yet to finish.
fn open_jobs(answer: &Answer, caller: &mut Caller<'_>) -> Result<Vec<super::device::OpenJob>> {
    let Some(id) = &answer.vehicle else { return Ok(Vec::new()) };
    let status = caller.status(caller.directories.vehicles(id)?[0])?;
    Ok(status.jobs.into_iter().flatten().collect())
}

/// Takes what news says of the destination and the value of `trip`.
fn amend(trip: &mut RecordedTrip, told: &Progress, caller: &Caller<'_>) -> Result<()> {
    let to = caller.directories.nearest(told.to.as_ref())?;
    trip.destination.update(Spot::of(told.to.as_ref(), to, caller.directories));
    trip.value = told.value.or(trip.value);
    Ok(())
}
