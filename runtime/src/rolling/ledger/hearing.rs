//! How each piece of news changes a vehicle's entry.

use super::{Context, Entry, Kind, Stage, Task};
use crate::rolling::answers::{JobId, Note};
use crate::rolling::news::{News, Pickup, Report};
use crate::rolling::plan::PlaceId;
use crate::rolling::time::{Seconds, Time};

/// A move that is overdue by less than this is taken to be still under way.
const LATE_MOVE: Seconds = Seconds(600);

impl Entry {
    /// Takes `news`, whose places are in the plan, or says why not. It bears the time `stamp`, which
    /// is before the ledger's own if it came late.
    pub(in crate::rolling) fn hear(
        &mut self,
        news: &News,
        stamp: Time,
        context: &Context<'_>,
    ) -> Note {
        let before = *self;
        let heard = match *news {
            News::Pickup(pickup) => self.pick_up(&pickup, stamp, context),
            News::Free(report) => self.report(&report, stamp, context),
            News::Cancel(_, Some(job)) => self.cancel(job, context),
            News::Cancel(_, None) => self.cut_move(context).then_some(()).ok_or(Note::NoMove),
            News::Position(_, place) => {
                self.locate(place, context);
                Ok(())
            }
            News::Offline(_) | News::Online(_) => {
                self.offline = matches!(news, News::Offline(_));
                Ok(())
            }
        };
        self.settle(context);
        heard.err().unwrap_or(if *self == before { Note::Repeat } else { Note::Taken })
    }

    fn find(&self, is_wanted: impl Fn(&Task) -> bool) -> Result<(usize, Task), Note> {
        let mut tasks = self.tasks.iter().enumerate();
        let found = tasks.find_map(|(slot, task)| Some((slot, task.filter(&is_wanted)?)));
        found.ok_or(Note::UnknownJob)
    }

    fn put(&mut self, slot: usize, task: Task) {
        self.tasks[usize::from(slot != 0)] = Some(task);
    }

    fn pick_up(&mut self, pickup: &Pickup, stamp: Time, context: &Context<'_>) -> Result<(), Note> {
        let (slot, mut task) = self.find(|task| match pickup.job {
            Some(_) => task.job == pickup.job,
            None => !task.is_move() && matches!(task.stage, Stage::Booked | Stage::Aboard),
        })?;
        let (now, place_before) = (context.now, context.place_after(&task));
        let to = pickup.to.unwrap_or(task.destination);
        // It may be an earlier row, sent again with a new time. So it never shortens the job.
        let lasts_longer = |it: Seconds| it > task.duration() && now + it > task.ends;
        let adds_news = to != task.destination || pickup.duration.is_some_and(lasts_longer);
        if task.is_reported_over() {
            return Err(Note::JobOver);
        } else if task.stage == Stage::Aboard && (!adds_news || stamp < task.sets_out) {
            return Err(Note::Repeat);
        } else if task.stage != Stage::Aboard {
            (task.stage, self.place, self.seen) = (Stage::Aboard, task.origin, now);
            task.restart(now, Seconds(0));
            task.sets_out = stamp;
        }
        if let Some(duration) = pickup.duration {
            (task.sets_out, task.pickup) = (stamp, now);
            task.end_at(now + duration);
        } else if pickup.to.is_some() {
            let (duration, spread) = context.plan.job_length(task.origin, to, None, context.local);
            if to != task.destination && task.kind == Kind::TimedJob {
                task.ends = task.ends.max(task.pickup + context.drive(task.origin, to));
            } else if to != task.destination || spread < task.spread {
                (task.ends, task.spread) = (task.pickup + duration, spread);
            }
        }
        task.lead_to(to, context);

        self.put(slot, task);
        match self.tasks[0] {
            _ if slot == 0 => self.requeue(place_before, context),
            // The job ahead cannot be done yet, so the driver has put it off, as for a street hail.
            Some(mut ahead)
                if ahead.stage == Stage::Booked && !ahead.is_move() && now < ahead.ends =>
            {
                let drive = context.drive(context.place_after(&task), ahead.origin);
                ahead.restart(task.free_at(), drive);
                self.tasks = [Some(task), Some(ahead)];
            }
            _ => self.close_earlier(),
        }
        Ok(())
    }

    /// The latest task has begun, so the earlier is over, whether or not that was reported.
    fn close_earlier(&mut self) {
        if let Some(earlier) = &mut self.tasks[0] {
            earlier.stage = Stage::Ended;
        }
    }

    fn report(&mut self, report: &Report, stamp: Time, context: &Context<'_>) -> Result<(), Note> {
        let Some(job) = report.job else { return self.report_all(report, stamp, context) };
        let Ok((slot, mut task)) = self.find(|task| task.job == Some(job)) else {
            return self.overrun_of_forgotten(job, report, context);
        };
        let (now, place_before) = (context.now, context.place_after(&task));
        let to = report.place.unwrap_or(task.destination);
        let is_over = report.remaining == Seconds(0);
        if task.is_reported_over() && is_over && to == task.destination {
            return Err(Note::Repeat);
        } else if task.is_reported_over() && (slot == 0 || (!is_over && stamp < task.sets_out)) {
            return Err(Note::JobOver);
        } else if !is_over && to == task.destination && task.has_heard(report, stamp, now) {
            return Err(Note::Repeat);
        }

        let mut ends = now + report.remaining;
        match self.tasks[0].filter(|ahead| slot == 1 && ahead.is_open() && !ahead.is_move()) {
            // The job ahead of it is still under way, so this one never began.
            Some(ahead) if now < ahead.ends && is_over => {
                self.tasks = [Some(Task { stage: Stage::Ended, ..task }), Some(ahead)];
                return Ok(());
            }
            Some(ahead) if !is_over => ends = ends.max(ahead.free_at()),
            _ if slot == 1 && is_over => self.close_earlier(),
            _ => {}
        }
        task.reported(report, stamp, ends, context);
        self.put(slot, task);
        if slot == 0 {
            self.requeue(place_before, context);
        }
        Ok(())
    }

    /// A job that was taken to be over, and has made room for two more tasks, may yet be under way.
    /// Unless those are known to have begun, they wait for it.
    fn overrun_of_forgotten(
        &mut self,
        job: JobId,
        report: &Report,
        context: &Context<'_>,
    ) -> Result<(), Note> {
        let ends = context.now + report.remaining;
        let is_waiting = |task: &Task| {
            matches!(task.stage, Stage::Booked | Stage::Lapsed)
                && task.job.is_none_or(|it| it.0 > job.0)
        };
        let [Some(earlier), Some(latest)] = &mut self.tasks else { return Err(Note::UnknownJob) };
        if ends == context.now || !is_waiting(earlier) || !is_waiting(latest) {
            return Err(Note::UnknownJob);
        } else if earlier.sets_out < ends {
            earlier.restart(ends, earlier.drive());
            latest.restart(earlier.free_at(), latest.drive());
        }
        Ok(())
    }

    /// A report that names no job speaks for all that the vehicle held at its `stamp`.
    fn report_all(
        &mut self,
        report: &Report,
        stamp: Time,
        context: &Context<'_>,
    ) -> Result<(), Note> {
        let (now, ends) = (context.now, context.now + report.remaining);
        let began_later =
            |task: &&Task| !task.is_move() && stamp < task.sets_out && task.sets_out <= now;
        if self
            .open_tasks()
            .next()
            .filter(began_later)
            .is_some_and(|task| ends < task.ends || ends == now)
        {
            return Err(Note::JobOver);
        }
        let mut task = match self.tasks[1] {
            Some(task) if task.is_move() && task.is_open() => {
                Task::new(Kind::TimedJob, task.destination, now)
            }
            Some(task) if !task.is_move() && !task.is_reported_over() => task,
            Some(task) if ends == now && task.stage == Stage::Returning => {
                if report.place.is_none_or(|place| place == task.destination) {
                    return Err(Note::Repeat);
                }
                task
            }
            _ if ends == now && report.place.is_none_or(|place| place == self.place) => {
                return Err(Note::Repeat);
            }
            // It is on a job that nobody booked, such as a street hail.
            _ => {
                let hail = Task::new(Kind::TimedJob, self.place, now);
                self.push(hail);
                hail
            }
        };
        let is_ahead_over = |ahead: Task| !ahead.is_open() || ends < ahead.free_at() || ends == now;
        if self.tasks[0].is_some_and(is_ahead_over) {
            self.close_earlier();
        }
        task.reported(report, stamp, ends, context);
        self.put(1, task);
        Ok(())
    }

    fn cancel(&mut self, job: JobId, context: &Context<'_>) -> Result<(), Note> {
        let (slot, task) = self.find(|task| task.job == Some(job))?;
        if task.is_reported_over() {
            return Err(Note::JobOver);
        }
        let is_queued = slot == 1 && self.tasks[0].is_some_and(|ahead| ahead.is_open());
        // Unless a report says where it is, it has driven to the origin and found nobody.
        let is_at_origin = match task.stage {
            Stage::Booked => !is_queued && task.pickup <= context.now && self.seen < task.pickup,
            Stage::Lapsed => self.seen == task.free_at(),
            _ => false,
        };
        if is_at_origin {
            (self.place, self.seen) = (task.origin, context.now);
        }
        self.drop_task(slot, context);
        if (is_at_origin || task.stage == Stage::Aboard)
            && self.open_tasks().next().is_none()
            && let Some(leg) = context.plan.after_job(context.vehicle, self.place, context.local)
            && leg.place != self.place
        {
            self.push(Task::moving(leg.place, context.now, leg.seconds));
        }
        Ok(())
    }

    fn locate(&mut self, place: PlaceId, context: &Context<'_>) {
        let now = context.now;
        if let Some(task) = &mut self.tasks[1]
            && task.is_move()
            && task.stage == Stage::Lapsed
            && now.since(task.ends) < LATE_MOVE
            && self.seen == task.ends
        {
            task.stage = Stage::Booked;
        }
        let Ok((slot, before)) = self.find(Task::is_open) else {
            // Off shift, the time matters too: it says whether the stand can still be reached.
            let is_on_shift = context.plan.shift_left(context.vehicle, context.local) > Seconds(0);
            if place != self.place || !is_on_shift {
                (self.place, self.seen) = (place, now);
            }
            return;
        };

        let (mut task, place_after) = (before, context.place_after(&before));
        let earliest_at = |target| now + context.least_drive(place, target);
        if task.is_move() && slot == 0 {
            // The job behind it can be driven to from here.
            (self.place, self.seen) = (place, now);
            self.drop_task(slot, context);
            return self.locate(place, context);
        } else if (task.is_move() || task.stage == Stage::Returning) && place == place_after {
            task.stage = Stage::Ended;
            task.ends = task.ends.min(now);
            task.way_back = now.since(task.ends).0 as u16;
            self.close_earlier();
        } else if task.is_move() {
            task.kind = Kind::TrackedMove;
            task.restart(now, context.drive(place, task.destination).max(Seconds(1)));
        } else if task.stage == Stage::Returning {
            let way_back = earliest_at(place_after).max(task.free_at()).since(task.ends);
            task.way_back = way_back.0.min(u16::MAX.into()) as u16;
        } else if task.stage == Stage::Booked && now < task.pickup {
            let pickup = earliest_at(task.origin);
            if pickup > task.pickup {
                task.restart(now, pickup.since(now));
            }
        } else if task.kind == Kind::TimedJob || task.stage == Stage::Aboard {
            task.ends = task.ends.max(earliest_at(task.destination));
        }
        if task != before || place != self.place {
            (self.place, self.seen) = (place, now);
            self.put(slot, task);
        }
        if task != before && slot == 0 {
            self.requeue(place_after, context);
            if !task.is_open() {
                // The position bears on the job behind it too.
                self.locate(place, context);
            }
        }
    }
}

impl Task {
    /// Takes a time for its end, which is then no guess.
    fn end_at(&mut self, ends: Time) {
        (self.ends, self.spread, self.is_recent) = (ends, 0, true);
        (self.sets_out, self.pickup) = (self.sets_out.min(ends), self.pickup.min(ends));
        if self.kind == Kind::GuessedJob {
            self.kind = Kind::TimedJob;
        }
    }

    fn lead_to(&mut self, destination: PlaceId, context: &Context<'_>) {
        if let Some(leg) = context.plan.after_job(context.vehicle, destination, context.local) {
            self.way_back = leg.seconds.0.min(u16::MAX.into()) as u16;
        }
        self.destination = destination;
    }

    /// Whether a `report` that came late says nothing that would put its end back.
    fn has_heard(&self, report: &Report, stamp: Time, now: Time) -> bool {
        let is_no_newer = stamp < now && stamp <= self.sets_out && self.sets_out <= now;
        is_no_newer && self.kind != Kind::GuessedJob && stamp + report.remaining <= self.ends
    }

    /// Takes `report`, by which it `ends`.
    fn reported(&mut self, report: &Report, stamp: Time, ends: Time, context: &Context<'_>) {
        // Its times now count from this reading of the clock, should that prove a stray one.
        self.sets_out = self.sets_out.max(stamp);
        self.pickup = self.pickup.max(context.now);
        self.end_at(ends);
        if let Some(place) = report.place {
            self.lead_to(place, context);
        }
        self.stage = match self.stage {
            // With no way back, the entry then settles it as ended.
            _ if report.remaining == Seconds(0) => Stage::Returning,
            Stage::Aboard => Stage::Aboard,
            _ => Stage::Booked,
        };
    }
}
