//! What the ledger says of one vehicle. It holds absolute times, and nothing of the prices.

use super::calls::JobId;
use super::plan::{Leg, PlaceId};
use super::time::{Seconds, Time};

/// A vehicle's line in the ledger. It holds at most two things: its *latest* job or move, and an
/// *earlier* one that must end first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// Where it will be when it is next free.
    pub place: PlaceId,
    /// When that is.
    pub free_at: Time,
    /// When it sets out on its latest job or move. Until then it holds two, and takes no more.
    /// While only a report can free it, this is the last moment there is.
    pub sets_out: Time,
    /// Its latest job, unless it has had none or has moved since.
    pub job: Option<JobId>,
    /// The job just before its latest job or move, unless that is known to be over.
    pub earlier_job: Option<JobId>,
    /// The seconds before `free_at` in which it drives back to its stand.
    pub way_back: u16,
    /// The same before `sets_out`, after the earlier job.
    pub earlier_way_back: u16,
    /// Whether it takes no requests.
    pub offline: bool,
    /// What else is known of the latest job or move.
    pub marks: Marks,
}

/// Facts about an [`Entry`], in one byte so that an entry takes 24.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks(pub(crate) u8);

impl Marks {
    /// A report has said that the latest job is over.
    pub(super) const ENDED: Self = Self(1);
    /// The latest job or move begins as the earlier one ends.
    pub(super) const QUEUED: Self = Self(2);
    /// Its end was set after the clock's last wild change, so by the clock as it has read since.
    pub(super) const RECENT: Self = Self(4);

    #[inline]
    pub(super) fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }

    #[inline]
    pub(super) fn with(self, mark: Self, holds: bool) -> Self {
        Self(if holds { self.0 | mark.0 } else { self.0 & !mark.0 })
    }
}

const UNTIL_REPORTED: Time = Time(u32::MAX);

impl Entry {
    /// The same vehicle, once it is given `job` from `sets_out` to `ends`, and then drives `after`.
    #[inline]
    pub fn on_job(self, job: Option<JobId>, sets_out: Time, ends: Time, after: Leg) -> Self {
        let earlier_job = self.job.filter(|_| !self.marks.has(Marks::ENDED));
        let marks = Marks::default().with(Marks::QUEUED, sets_out <= self.free_at);
        Self { sets_out, job, earlier_job, earlier_way_back: self.way_back, marks, ..self }
            .with_end(ends, after)
    }

    /// The same vehicle, once it is sent along `leg` at `now`.
    #[inline]
    pub fn on_move(self, now: Time, leg: Leg) -> Self {
        self.on_job(None, now, now + leg.seconds, Leg { seconds: Seconds(0), ..leg })
    }

    /// The same vehicle, if all that it holds is over at `ends` and it then drives `after`, as when
    /// a shift begins. No news of the earlier job can put that back.
    #[inline]
    pub(super) fn ending(self, ends: Time, after: Leg) -> Self {
        Self { earlier_job: None, ..self }.with_end(ends, after)
    }

    /// The same vehicle, if its latest job or move is over at `ends` and it then drives `after`.
    #[inline]
    fn with_end(self, ends: Time, after: Leg) -> Self {
        Self {
            place: after.place,
            free_at: ends + after.seconds,
            sets_out: if self.is_held() { self.sets_out } else { self.sets_out.min(ends) },
            way_back: after.seconds.0 as u16,
            marks: self.marks.with(Marks::RECENT, true),
            ..self
        }
    }

    /// The same vehicle, which only a report can free.
    pub(super) fn held(self) -> Self {
        Self { sets_out: UNTIL_REPORTED, ..self }
    }

    #[inline]
    pub(super) fn is_held(&self) -> bool {
        self.sets_out == UNTIL_REPORTED
    }

    /// The same bookings, with each of their times changed.
    pub(super) fn retimed(self, change: impl Fn(Time) -> Time) -> Self {
        let sets_out = if self.is_held() { self.sets_out } else { change(self.sets_out) };
        Self { free_at: change(self.free_at), sets_out, ..self }
    }

    /// After news that the latest job ends `remaining` from `now`, and is followed by the drive
    /// `after` if not by the one booked.
    pub(super) fn latest_reported(self, now: Time, remaining: Seconds, after: Option<Leg>) -> Self {
        let booked = Leg { seconds: Seconds(self.way_back.into()), ..Leg::staying(self.place) };
        let (after, is_over) = (after.unwrap_or(booked), remaining == Seconds(0));
        let is_as_booked = (after.place, after.seconds) == (booked.place, booked.seconds);
        if is_over && is_as_booked && self.marks.has(Marks::ENDED) {
            // A repeat must not start the drive back anew.
            return self;
        }
        let mut entry = Self { marks: self.marks.with(Marks::ENDED, is_over), ..self };
        if is_over {
            (entry.earlier_job, entry.sets_out) = (None, self.sets_out.min(now));
        }
        entry.with_end(now + remaining, after)
    }

    /// The same for the earlier job. Such news can only put the latest job or move back.
    pub(super) fn earlier_reported(
        self,
        now: Time,
        remaining: Seconds,
        after: Option<Leg>,
    ) -> Self {
        let is_over = remaining == Seconds(0);
        let mut entry = Self { earlier_job: self.earlier_job.filter(|_| !is_over), ..self };
        // Word of an end says when it came only if the vehicle was still waiting for it.
        let is_stale = is_over && !(self.marks.has(Marks::QUEUED) && now < self.free_at);
        let way_back = after.map_or(self.earlier_way_back, |leg| leg.seconds.0 as u16);
        let delay = (now + remaining + Seconds(way_back.into())).since(self.sets_out);
        if !is_stale && delay > Seconds(0) {
            entry = entry.retimed(|time| time + delay);
            entry.earlier_way_back = way_back;
            entry.marks = self.marks.with(Marks::QUEUED, true).with(Marks::RECENT, true);
        }
        entry
    }
}
