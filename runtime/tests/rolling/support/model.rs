//! The rules of a fleet, plainly: each vehicle has a list of tasks in true time. It checks answers
//! and follows them, and knows nothing of prices, queues or flash.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{Decision, JobId, Move, Reason, Report, Status, VehicleId};
use matchplan_shared::format::rolling::records::Terms;

use super::town::{LEAST_PROFIT, Town, drive};
use super::traffic::{Answer, Call};

#[derive(Clone, Copy, Debug, Default)]
struct Task {
    job: Option<JobId>,
    starts: i64,
    /// With the drive back.
    ends: i64,
    way_back: i64,
    follows_at_once: bool,
    is_reported_over: bool,
}

#[derive(Clone, Debug, Default)]
struct Cab {
    place: u32,
    earlier: Task,
    latest: Task,
    is_offline: bool,
    is_held: bool,
}

pub(crate) struct Model {
    pub(crate) town: Town,
    pub(crate) waits_for_reports: bool,
    /// How far ahead of the true time the clock reads.
    skew: i64,
    now: i64,
    cabs: BTreeMap<u32, Cab>,
    last_job: u32,
}

impl Model {
    pub(crate) fn new(town: Town, now: u32) -> Self {
        let (now, cabs, waits_for_reports) = (now.into(), BTreeMap::new(), false);
        let mut model =
            Self { town: town.clone(), waits_for_reports, skew: 0, now, cabs, last_job: 0 };
        model.switch(town);
        model
    }

    pub(crate) fn reading(&self) -> u32 {
        (self.now + self.skew) as u32
    }

    pub(crate) fn switch(&mut self, town: Town) {
        self.cabs.retain(|number, _| town.vehicles.contains(number));
        for &number in &town.vehicles {
            let place = town.stand(number);
            let cab = self.cabs.entry(number).or_insert(Cab { place, ..Cab::default() });
            if !town.places.contains(&cab.place) {
                cab.place = place;
            }
        }
        self.town = town;
    }

    pub(crate) fn wait(&mut self, seconds: u32) {
        let (from, to) = (self.now + self.skew, self.now + self.skew + i64::from(seconds));
        for hour in (from / 3600 + 1..=to / 3600).map(|hour| hour * 3600) {
            for (&number, cab) in &mut self.cabs {
                if self.town.shift_begins(number, hour) && cab.latest.ends < hour - self.skew {
                    cab.begin_shift(self.town.stand(number), hour - self.skew);
                }
            }
        }
        self.now += i64::from(seconds);
    }

    /// Changes the clock. A vehicle that has been idle since before its shift began, by the new
    /// reading, is at its stand. A step back makes none seem to have been idle for longer.
    pub(crate) fn set_skew(&mut self, skew: i64) {
        let (step, now) = ((self.skew - skew).max(0), self.now);
        self.skew = skew;
        for (&number, cab) in &mut self.cabs {
            let fresher = (now - cab.latest.ends).clamp(0, step);
            cab.latest.starts += fresher;
            cab.latest.ends += fresher;
            let mut hours = (0..26).map(|back| ((now + skew) / 3600 - back) * 3600);
            if let Some(start) = hours.find(|&hour| self.town.shift_begins(number, hour))
                && cab.latest.ends < start - skew
            {
                cab.begin_shift(self.town.stand(number), start - skew);
            }
        }
    }

    /// Checks a call's answer, and takes it on.
    pub(crate) fn follow(&mut self, call: &Call, answer: Answer) {
        match (call, answer) {
            (Call::Request { .. }, Answer::Decision(decision)) => self.request(call, decision),
            (&Call::Idle(vehicle), Answer::Move(answer)) => self.idle(vehicle, answer),
            (Call::Report(report), Answer::Done) => self.report(report),
            (&Call::Offline(vehicle, is), Answer::Done) => self.cab(vehicle).is_offline = is,
            _ => assert_eq!(answer, Answer::Done),
        }
    }

    pub(crate) fn check(&self, statuses: &[Status]) {
        assert_eq!(statuses.len(), self.cabs.len());
        for (number, status) in self.town.vehicles.iter().zip(statuses) {
            let (cab, place) = (&self.cabs[number], self.town.places[usize::from(status.place.0)]);
            let free_at = i64::from(status.free_at.0) - self.skew;
            assert_eq!(
                (place, free_at.max(self.now), status.job, status.offline, status.held),
                (
                    cab.place,
                    cab.latest.ends.max(self.now),
                    cab.latest.job,
                    cab.is_offline,
                    cab.is_held
                ),
                "cab-{number} at {}: {cab:?}",
                self.now,
            );
        }
    }

    fn cab(&mut self, vehicle: VehicleId) -> &mut Cab {
        self.cabs.get_mut(&self.town.vehicles[usize::from(vehicle.0)]).unwrap()
    }

    fn is_on_duty(&self, number: u32) -> bool {
        !self.cabs[&number].is_offline && self.town.is_on_shift(number, self.now + self.skew)
    }

    /// Where a job that ends at `place` leaves the vehicle, and the drive there.
    fn after_job(&self, number: u32, place: u32) -> (u32, (u32, i32)) {
        let end = if self.town.has(Terms::RETURNS) { self.town.stand(number) } else { place };
        (end, drive(place, end))
    }

    fn request(&mut self, call: &Call, decision: Decision) {
        let Call::Request { from, to, cents, seconds, except } = call else { unreachable!() };
        let [from, to] = [from, to].map(|place| self.town.places[usize::from(place.0)]);
        // Each vehicle that can serve it, with its wait and whether the simple rule would take it.
        let mut able = BTreeMap::new();
        for (vehicle, &number) in (0..).map(VehicleId).zip(&self.town.vehicles) {
            let cab = &self.cabs[&number];
            let (approach, cost) = drive(cab.place, from);
            let wait = (cab.latest.ends - self.now).max(0) + i64::from(approach);
            let has_room = cab.latest.starts <= self.now && !cab.is_held;
            let is_in_time = wait <= self.town.max_wait.into();
            if self.is_on_duty(number) && has_room && is_in_time && !except.contains(&vehicle) {
                let profit = cents - cost - self.after_job(number, to).1.1;
                able.insert(vehicle, (wait, profit > LEAST_PROFIT));
            }
        }
        assert_eq!(decision.reason == Reason::Unavailable, able.is_empty(), "{able:?}");
        let is_simple = self.town.has(Terms::SIMPLE_RULE);
        // With returns, vehicles at one place differ in cost, and the rule asks only the first.
        let soonest_paying = (able.values().filter(|offer| offer.1).map(|offer| offer.0).min())
            .filter(|_| is_simple && !self.town.has(Terms::RETURNS));
        let Some(booking) = decision.booking else {
            assert!(able.is_empty() || !self.town.has(Terms::NEVER_DECLINES));
            return assert_eq!(soonest_paying, None);
        };
        let (wait, pays) = *able.get(&booking.vehicle).expect("the vehicle cannot serve it");
        assert_eq!(i64::from(booking.wait.0), wait);
        assert!(soonest_paying.is_none_or(|soonest| soonest == wait));
        assert!(pays || !is_simple || self.town.has(Terms::NEVER_DECLINES));
        self.last_job += 1;
        assert_eq!(booking.job.0.get(), self.last_job);

        let number = self.town.vehicles[usize::from(booking.vehicle.0)];
        let (place, (way_back, _)) = self.after_job(number, to);
        let (now, is_held) = (self.now, self.waits_for_reports);
        let cab = self.cab(booking.vehicle);
        cab.take(now, now + wait + i64::from(seconds + way_back), place);
        (cab.latest.job, cab.latest.way_back) = (Some(booking.job), way_back.into());
        cab.is_held = is_held;
    }

    fn idle(&mut self, vehicle: VehicleId, answer: Move) {
        let is_on_duty = self.is_on_duty(self.town.vehicles[usize::from(vehicle.0)]);
        let (now, to) = (self.now, answer.to.map(|to| self.town.places[usize::from(to.0)]));
        let cab = self.cab(vehicle);
        let is_busy = cab.latest.ends > now || cab.is_held;
        assert_eq!(answer.reason == Reason::OffDuty, !is_on_duty);
        assert_eq!(answer.reason == Reason::Busy, is_on_duty && is_busy);
        if let Some(to) = to {
            assert!(is_on_duty && !is_busy && to != cab.place);
            cab.take(now, now + i64::from(drive(cab.place, to).0), to);
        }
    }

    fn report(&mut self, report: &Report) {
        let number = self.town.vehicles[usize::from(report.vehicle.0)];
        let place = report.place.map(|place| self.town.places[usize::from(place.0)]);
        let after = place.map(|place| self.after_job(number, place));
        let (now, remaining) = (self.now, i64::from(report.remaining.0));
        let (cab, is_over) = (self.cab(report.vehicle), remaining == 0);
        let way_back = |task: &Task| after.map_or(task.way_back, |(_, drive)| drive.0.into());
        if report.job.is_none() || report.job == cab.latest.job {
            let (place, way_back) =
                (after.map_or(cab.place, |after| after.0), way_back(&cab.latest));
            let is_same = (place, way_back) == (cab.place, cab.latest.way_back);
            if !(is_over && cab.latest.is_reported_over && is_same) {
                let (starts, ends) =
                    (cab.latest.starts.min(now + remaining), now + remaining + way_back);
                cab.latest =
                    Task { starts, ends, way_back, is_reported_over: is_over, ..cab.latest };
                cab.place = place;
                cab.is_held &= !is_over;
                cab.earlier.is_reported_over |= is_over;
            }
        } else if report.job == cab.earlier.job && !cab.earlier.is_reported_over {
            let delay = now + remaining + way_back(&cab.earlier) - cab.latest.starts;
            let is_news = !is_over || (cab.latest.follows_at_once && now < cab.latest.ends);
            if is_news && delay > 0 && !cab.is_held {
                cab.earlier.way_back = way_back(&cab.earlier);
                cab.latest.starts += delay;
                cab.latest.ends += delay;
                cab.latest.follows_at_once = true;
            }
            cab.earlier.is_reported_over = is_over;
        }
    }
}

impl Cab {
    fn take(&mut self, now: i64, ends: i64, place: u32) {
        let (starts, follows_at_once) = (self.latest.ends.max(now), self.latest.ends >= now);
        self.earlier = self.latest;
        (self.latest, self.place) =
            (Task { starts, ends, follows_at_once, ..Task::default() }, place);
    }

    fn begin_shift(&mut self, stand: u32, time: i64) {
        (self.place, self.earlier) = (stand, Task::default());
        (self.latest.ends, self.latest.way_back) = (time, 0);
    }
}
