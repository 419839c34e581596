//! What a dispatcher has been told and has answered, and so what it may no longer do.
//!
//! It shares no rule with the ledger, and keeps only bounds that any reading of the news must
//! respect. Where the news leaves room for doubt, it forgets.

use std::collections::{BTreeMap, HashSet};

use matchplan_runtime::rolling::{Booking, Decision, JobId, Key, News, Note, Status, VehicleId};

use super::town::{Town, drive};
use super::traffic::{Answer, Ask, Call};

/// A job that was answered, and of whose end nothing has been heard.
#[derive(Clone, Debug)]
struct Job {
    number: JobId,
    key: Option<Key>,
    first_answer: Decision,
    to: u32,
    /// It lasts at least this long from its pickup.
    seconds: u32,
    /// It cannot be over before this.
    ends: u32,
    awaits_report: bool,
    is_aboard: bool,
}

impl Job {
    fn is_surely_open(&self, now: u32) -> bool {
        self.awaits_report || self.ends > now
    }
}

#[derive(Clone, Debug, Default)]
struct Cab {
    jobs: Vec<Job>,
    /// Where it must set out from and from when, if no job or doubt has come since that was known.
    whereabouts: Option<(u32, u32)>,
    is_offline: bool,
}

/// Times are true ones, whatever the dispatcher's clock reads.
pub(crate) struct Told {
    town: Town,
    waits_for_reports: bool,
    /// By the vehicles' numbers.
    cabs: BTreeMap<u32, Cab>,
    last_job: u32,
    /// How many bookings were checked against a job that was open, and how many repeats of one.
    pub(crate) queued: u32,
    pub(crate) repeats: u32,
}

impl Told {
    pub(crate) fn new(town: Town, waits_for_reports: bool) -> Self {
        Self { town, waits_for_reports, cabs: BTreeMap::new(), last_job: 0, queued: 0, repeats: 0 }
    }

    pub(crate) fn switch(&mut self, town: Town) {
        self.cabs.retain(|number, _| town.vehicles.contains(number));
        for (&number, cab) in &mut self.cabs {
            cab.whereabouts = cab.whereabouts.filter(|(place, _)| town.places.contains(place));
            for job in cab.jobs.iter_mut().filter(|job| !town.places.contains(&job.to)) {
                job.to = town.stand(number);
            }
        }
        self.town = town;
    }

    /// Checks the answer to a call that bore the time `now`, and takes it on.
    pub(crate) fn follow(&mut self, now: u32, call: &Call, answer: Answer) {
        match (call, answer) {
            (Call::Request(ask), Answer::Decision(decision)) => self.book(now, ask, decision, None),
            (Call::Assign(vehicle, ask), Answer::Decision(decision)) => {
                self.book(now, ask, decision, Some(*vehicle));
            }
            (&Call::Idle(vehicle), Answer::Move(answer)) => {
                let Some(to) = answer.to.map(|to| self.town.places[usize::from(to.0)]) else {
                    return;
                };
                let has_shifts = self.town.has_shifts;
                let cab = self.cab(vehicle);
                assert!(
                    !cab.is_offline && !cab.jobs.iter().any(|job| job.is_surely_open(now)),
                    "{cab:?}"
                );
                let from = cab.whereabouts.filter(|_| !has_shifts).map_or(to, |(place, _)| place);
                cab.whereabouts = Some((to, now + drive(from, to).0));
            }
            (Call::Tell(news), Answer::Note(note)) => self.hear(now, news, note),
            _ => panic!("{answer:?} is no answer to {call:?}"),
        }
    }

    /// Takes on a call whose answer was withheld, and which may or may not have taken effect.
    pub(crate) fn doubt(&mut self, now: u32, call: &Call) {
        let Call::Tell(news) = call else {
            return self.cabs.values_mut().for_each(|cab| cab.whereabouts = None);
        };
        let before = self.cab(news.vehicle()).clone();
        self.hear(now, news, Note::Taken);
        // Only what holds either way is kept.
        let cab = self.cab(news.vehicle());
        (cab.whereabouts, cab.is_offline) = (None, cab.is_offline && before.is_offline);
        cab.jobs.retain_mut(|job| {
            let old = before.jobs.iter().find(|old| old.number == job.number).unwrap();
            (job.ends, job.is_aboard) = (job.ends.min(old.ends), old.is_aboard);
            job.to == old.to
        });
    }

    /// Checks that no open job is lost, and that no key has two jobs.
    pub(crate) fn check(&self, now: u32, statuses: &[Status]) {
        let mut keys = HashSet::new();
        for (number, status) in self.town.vehicles.iter().zip(statuses) {
            let listed = || status.jobs.iter().flatten();
            assert!(listed().filter_map(|job| job.key).all(|key| keys.insert(key)), "{status:?}");
            let jobs = self.cabs.get(number).map_or(&[][..], |cab| &cab.jobs);
            for job in jobs.iter().filter(|job| job.is_surely_open(now)) {
                let is_kept = listed().any(|it| (it.job, it.key) == (Some(job.number), job.key));
                assert!(is_kept, "at {now}, {job:?} is not in {status:?}");
            }
        }
    }

    fn cab(&mut self, vehicle: VehicleId) -> &mut Cab {
        self.cabs.entry(self.town.vehicles[usize::from(vehicle.0)]).or_default()
    }

    fn book(&mut self, now: u32, ask: &Ask, decision: Decision, assigned: Option<VehicleId>) {
        let mut jobs = self.cabs.values().flat_map(|cab| &cab.jobs);
        if let Some(job) = jobs.find(|job| job.key == ask.key && job.is_surely_open(now)) {
            let gist =
                |it: Decision| (it.booking.map(|it| (it.job, it.wait)), it.reason, it.surplus);
            assert_eq!(
                (gist(decision), decision.note),
                (gist(job.first_answer), Some(Note::Repeat))
            );
            self.repeats += 1;
        }
        let Some(booking) = decision.booking.filter(|_| decision.note != Some(Note::Repeat)) else {
            return;
        };
        assert!(booking.job.0.get() > self.last_job, "a job's number is used twice");
        self.last_job = booking.job.0.get();
        match assigned {
            Some(vehicle) => assert_eq!(booking.vehicle, vehicle),
            None => self.check_pickup(now, ask, booking),
        }
        let (to, seconds) = (self.town.places[usize::from(ask.to.0)], ask.seconds.unwrap_or(0));
        let job = Job {
            number: booking.job,
            key: ask.key,
            first_answer: decision,
            to,
            seconds,
            ends: now + booking.wait.0 + seconds,
            awaits_report: self.waits_for_reports || ask.seconds.is_none(),
            is_aboard: false,
        };
        let cab = self.cab(booking.vehicle);
        cab.jobs.retain(|job| job.is_surely_open(now));
        cab.jobs.push(job);
        cab.whereabouts = None;
        assert!(cab.jobs.len() <= 2, "{cab:?}");
    }

    fn check_pickup(&mut self, now: u32, ask: &Ask, Booking { vehicle, wait, .. }: Booking) {
        let (number, cab) = (self.town.vehicles[usize::from(vehicle.0)], self.cab(vehicle).clone());
        assert!(!cab.is_offline && !ask.except.contains(&vehicle) && wait.0 <= self.town.max_wait);
        let origin = self.town.places[usize::from(ask.from.0)];
        let mut starts = cab.whereabouts.filter(|_| !self.town.has_shifts);
        if let Some(job) = cab.jobs.iter().rfind(|job| job.is_surely_open(now)) {
            assert!(!self.waits_for_reports, "{cab:?} is held");
            let (place, (way_back, _)) = self.town.after_job(number, job.to);
            starts = Some((place, if job.awaits_report { now } else { job.ends + way_back }));
            self.queued += 1;
        }
        if let Some((place, time)) = starts {
            let earliest = time.max(now) + drive(place, origin).0;
            assert!(
                now + wait.0 >= earliest,
                "at {now}, {cab:?} cannot be at {origin} in {wait:?}"
            );
        }
    }

    fn hear(&mut self, now: u32, news: &News, note: Note) {
        let (town, is_held) = (self.town.clone(), self.waits_for_reports);
        let (number, cab) =
            (town.vehicles[usize::from(news.vehicle().0)], self.cab(news.vehicle()));
        let named = match *news {
            News::Pickup(pickup) => pickup.job,
            News::Free(report) => report.job,
            News::Cancel(_, job) => job,
            _ => None,
        };
        let index = cab.jobs.iter().position(|job| Some(job.number) == named);
        if let News::Offline(_) | News::Online(_) = news {
            cab.is_offline = matches!(news, News::Offline(_));
            return;
        } else if note != Note::Taken {
            // Backdated news may be ten minutes behind the ledger's time.
            let is_open = index.is_some_and(|index| cab.jobs[index].is_surely_open(now + 600));
            return assert!(!is_open || note == Note::Repeat, "{news:?} is {note:?} to {cab:?}");
        }

        // Whatever held a job back may be over now.
        cab.whereabouts = None;
        for job in cab.jobs.iter_mut().filter(|job| !job.is_aboard) {
            job.ends = job.ends.min(now + job.seconds);
        }
        match (*news, index) {
            (News::Cancel(..), Some(index)) => drop(cab.jobs.remove(index)),
            (News::Pickup(_), Some(index)) => {
                let job = &mut cab.jobs[index];
                (job.ends, job.is_aboard) = (now + job.seconds, true);
                cab.jobs.drain(..index);
            }
            (News::Free(report), Some(index)) if report.remaining.0 > 0 => {
                let job = &mut cab.jobs[index];
                (job.ends, job.seconds, job.awaits_report) = (now + report.remaining.0, 0, is_held);
                job.to = report.place.map_or(job.to, |place| town.places[usize::from(place.0)]);
            }
            (News::Free(_), Some(index)) => {
                cab.jobs.remove(index);
                // A job ahead of it is over too, unless that cannot be.
                if index > 0 && cab.jobs[0].ends <= now + 600 {
                    cab.jobs.remove(0);
                }
            }
            (News::Free(report), None) if report.job.is_none() => {
                cab.jobs.clear();
                let place = report.place.map(|place| town.places[usize::from(place.0)]);
                cab.whereabouts = place.map(|place| (town.after_job(number, place).0, now));
            }
            // It is of a job that this has forgotten, which may have been put off behind these.
            (News::Free(_) | News::Pickup(_), None) => cab.jobs.clear(),
            _ => {}
        }
    }
}
