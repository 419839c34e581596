//! Reading the records of version 1, which held less about each vehicle than the ledger does now.
//!
//! ```text
//! clock:    | time | kind | next job | behind | last step | before jump |
//! vehicle:  | time | kind | next job | vehicle | place | free at | sets out | jobs | ways back |
//! ```

use core::num::NonZeroU32;

use super::payload::Reader;
use super::version_2::Datum;
use crate::rolling::{
    Clock, ClockState, Entry, JobId, Jump, Kind, PlaceId, Seconds, Stage, Task, Time,
};

/// The longest payload.
pub(super) const LONGEST: usize = 44;

// The bits of the clock's kind.
const CLOCK: u32 = 0x40;
const STARTED: u32 = 1;
const JUMPED: u32 = 2;

// The bits of a vehicle's kind.
const ENDED: u32 = 1;
const RECENT: u32 = 4;
const OFFLINE: u32 = 8;

/// In place of when it sets out: only a report can free the vehicle.
const HELD: u32 = u32::MAX;
/// Version 1 told tasks timed before and after a step back apart only for steps longer than this.
const WILD_STEP: Seconds = Seconds(86_400);

pub(super) enum Subject {
    Clock(Clock),
    Vehicle { key: u32, entry: Entry },
}

pub(super) fn read(
    from: &mut Reader<'_>,
    place_with_key: &dyn Fn(u32) -> PlaceId,
) -> Option<(Datum, Subject)> {
    let (time, [kind, next_job]) = (Time(from.fixed()?), from.varints()?);
    let datum = Datum { time, next_job: JobId(NonZeroU32::new(next_job)?) };
    let subject = if kind & !(STARTED | JUMPED) == CLOCK {
        Subject::Clock(clock(from, kind, time)?)
    } else if kind < 2 * OFFLINE {
        let (key, place) = (from.fixed()?, place_with_key(from.fixed()?));
        Subject::Vehicle { key, entry: entry(from, kind, place, datum)? }
    } else {
        return None;
    };
    Some((datum, subject))
}

/// Completes `entries` once the last `clock` is known.
pub(super) fn finish(entries: &mut [Entry], clock: &Clock) {
    if !matches!(clock.state, ClockState::SetBack { total, .. } if total > WILD_STEP) {
        let tasks = entries.iter_mut().flat_map(|entry| &mut entry.tasks).flatten();
        tasks.for_each(|task| task.is_recent = false);
    }
}

fn clock(from: &mut Reader<'_>, kind: u32, time: Time) -> Option<Clock> {
    let ([behind, last_step], before_jump) = (from.varints()?, Time(from.fixed()?));
    let state = match behind {
        _ if kind & STARTED == 0 => ClockState::Unset,
        0 => ClockState::Running,
        _ => ClockState::SetBack { total: Seconds(behind), last: Seconds(last_step) },
    };
    // Where a confirmed jump led was not recorded. Halfway to now parts what was timed before a
    // wild one from what was timed after it.
    let halfway = before_jump + Seconds(time.since(before_jump).0 / 2);
    let jump =
        if kind & JUMPED == 0 { Jump::default() } else { Jump { from: before_jump, to: halfway } };
    Some(Clock { state, last_jump: jump, long_jump: jump })
}

/// Only the place at which the vehicle is next free is known, so every task is put there. A move
/// cannot be told from a street hail, so it becomes a job without a number, which nothing cuts short.
fn entry(from: &mut Reader<'_>, kind: u32, place: PlaceId, datum: Datum) -> Option<Entry> {
    let [free_at, sets_out, age, earlier_age, way_back, earlier_way_back] = from.varints()?;
    let (now, next_job) = (datum.time, datum.next_job.0.get());
    let (free_at, is_held) = (Time(free_at ^ now.0), sets_out ^ now.0 == HELD);
    let sets_out = if is_held { now } else { Time(sets_out ^ now.0) }.min(free_at);
    let task = |starts: Time, free_at: Time, age: u32, way_back: u32| {
        let ends = Time(free_at.0.saturating_sub(way_back));
        // Job numbers skip 0 as they wrap around.
        let number = next_job.wrapping_sub(age).wrapping_sub(u32::from(age >= next_job));
        Task {
            job: NonZeroU32::new(number).filter(|_| age != 0).map(JobId),
            ends,
            way_back: way_back as u16,
            is_recent: kind & RECENT != 0,
            ..Task::new(Kind::TimedJob, place, starts.min(ends))
        }
    };

    let mut entry =
        Entry { seen: free_at.min(now), offline: kind & OFFLINE != 0, ..Entry::at(place) };
    let has_earlier = earlier_age != 0 || sets_out > now;
    if has_earlier {
        entry.tasks[0] = Some(task(now, sets_out, earlier_age, earlier_way_back));
    }
    if has_earlier || age != 0 || free_at > now {
        entry.tasks[1] = Some(Task {
            kind: if is_held { Kind::HeldJob } else { Kind::TimedJob },
            stage: if kind & ENDED == 0 { Stage::Booked } else { Stage::Returning },
            ..task(sets_out, free_at, age, way_back)
        });
    }
    Some(entry)
}
