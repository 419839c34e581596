//! The payloads of a rolling plan's journal. They name vehicles and places by key, so they can be
//! read under any plan.
//!
//! ```text
//! clock:  | time | kind | next job | behind | last step | before jump |
//! entry:  | time | kind | next job | vehicle | place | free at | sets out | jobs | ways back |
//! ```
//!
//! Times and keys take four bytes. The rest are varints, and stand relative to the time and the
//! next job, so that a record usually fits 32 bytes.

use core::num::NonZeroU32;

use self::Width::{Fixed, Varint};
use crate::rolling::{Clock, Entry, JobId, Marks, PlaceId, Seconds, Time};

/// The longest payload.
pub(super) const MAX_LINE: usize = 44;

#[derive(Clone, Copy)]
enum Width {
    Fixed,
    Varint,
}

const CLOCK_FIELDS: [Width; 6] = [Fixed, Varint, Varint, Varint, Varint, Fixed];
const ENTRY_FIELDS: [Width; 11] =
    [Fixed, Varint, Varint, Fixed, Fixed, Varint, Varint, Varint, Varint, Varint, Varint];

const KIND_AT: usize = 4;
const CLOCK: u32 = 0x40;
const STARTED: u32 = 1;
const JUMPED: u32 = 2;
/// In the kind of an entry, above its marks.
const OFFLINE: u32 = 8;

/// What one record says.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub(super) time: Time,
    pub(super) next_job: JobId,
    pub(super) subject: Subject,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Clock(Clock),
    /// The entry's own place means nothing.
    Entry {
        vehicle_key: u32,
        place_key: u32,
        entry: Entry,
    },
}

impl Line {
    /// Returns the length.
    pub(super) fn encode(&self, buffer: &mut [u8]) -> usize {
        let (time, next_job) = (self.time.0, self.next_job.0.get());
        let bit = |bit, holds| if holds { bit } else { 0 };
        match self.subject {
            Subject::Clock(Clock { is_started, behind, last_step, before_jump }) => {
                let kind = CLOCK | bit(STARTED, is_started) | bit(JUMPED, before_jump.is_some());
                let before_jump = before_jump.unwrap_or_default().0;
                let fields = [time, kind, next_job, behind.0, last_step.0, before_jump];
                write(buffer, &CLOCK_FIELDS, &fields)
            }
            Subject::Entry { vehicle_key, place_key, entry } => {
                let age = |job: Option<JobId>| job.map_or(0, |j| count_back(next_job, j.0.get()));
                let fields = [
                    time,
                    u32::from(entry.marks.0) | bit(OFFLINE, entry.offline),
                    next_job,
                    vehicle_key,
                    place_key,
                    entry.free_at.0 ^ time,
                    entry.sets_out.0 ^ time,
                    age(entry.job),
                    age(entry.earlier_job),
                    entry.way_back.into(),
                    entry.earlier_way_back.into(),
                ];
                write(buffer, &ENTRY_FIELDS, &fields)
            }
        }
    }

    pub(super) fn decode(payload: &[u8]) -> Option<Self> {
        let is_clock = u32::from(*payload.get(KIND_AT)?) & !(STARTED | JUMPED) == CLOCK;
        let mut fields = [0; ENTRY_FIELDS.len()];
        read(payload, if is_clock { &CLOCK_FIELDS } else { &ENTRY_FIELDS }, &mut fields)?;
        let [time, kind, next_job, rest @ ..] = fields;
        let subject = if is_clock {
            let [behind, last_step, before_jump, ..] = rest;
            Subject::Clock(Clock {
                is_started: kind & STARTED != 0,
                behind: Seconds(behind),
                last_step: Seconds(last_step),
                before_jump: (kind & JUMPED != 0).then_some(Time(before_jump)),
            })
        } else if kind < 2 * OFFLINE {
            let [vehicle_key, place_key, free_at, sets_out, age, earlier_age, back, earlier_back] =
                rest;
            let job = |age| NonZeroU32::new(count_back(next_job, age)).filter(|_| age != 0);
            let entry = Entry {
                place: PlaceId(0),
                free_at: Time(free_at ^ time),
                sets_out: Time(sets_out ^ time),
                job: job(age).map(JobId),
                earlier_job: job(earlier_age).map(JobId),
                way_back: back.try_into().ok()?,
                earlier_way_back: earlier_back.try_into().ok()?,
                offline: kind & OFFLINE != 0,
                marks: Marks((kind & !OFFLINE) as u8),
            };
            Subject::Entry { vehicle_key, place_key, entry }
        } else {
            return None;
        };
        Some(Self { time: Time(time), next_job: JobId(NonZeroU32::new(next_job)?), subject })
    }
}

/// Counts back from `next_job` on the ring of job numbers, which skips 0. It turns a job into its
/// age and an age into its job. Neither is ever 0, so that 0 can stand for no job.
fn count_back(next_job: u32, steps: u32) -> u32 {
    next_job.wrapping_sub(steps).wrapping_sub(u32::from(steps >= next_job))
}

/// Returns the length.
fn write(buffer: &mut [u8], widths: &[Width], fields: &[u32]) -> usize {
    let mut length = 0;
    let mut push = |byte: u8| {
        if let Some(slot) = buffer.get_mut(length) {
            (*slot, length) = (byte, length + 1);
        }
    };
    for (width, &(mut number)) in widths.iter().zip(fields) {
        match width {
            Fixed => (0..4).for_each(|byte| push((number >> (8 * byte)) as u8)),
            Varint => {
                while number >= 0x80 {
                    push(number as u8 | 0x80);
                    number >>= 7;
                }
                push(number as u8);
            }
        }
    }
    length
}

/// `None` unless `bytes` are exactly those fields.
fn read(mut bytes: &[u8], widths: &[Width], fields: &mut [u32]) -> Option<()> {
    for (width, field) in widths.iter().zip(fields) {
        (*field, bytes) = match width {
            Fixed => bytes.split_first_chunk().map(|(n, rest)| (u32::from_le_bytes(*n), rest))?,
            Varint => postcard::take_from_bytes(bytes).ok()?,
        };
    }
    bytes.is_empty().then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [u32; 8] = [0, 1, 2, 127, 128, 1 << 31, u32::MAX - 1, u32::MAX];

    fn job(number: u32) -> Option<JobId> {
        NonZeroU32::new(number).map(JobId)
    }

    /// Every three of the edges, with a next job.
    fn for_each_edge(mut check: impl FnMut(JobId, [u32; 3])) {
        for next_job in EDGES.into_iter().filter_map(job) {
            for index in 0..EDGES.len().pow(3) {
                check(next_job, [0, 1, 2].map(|n| EDGES[index / EDGES.len().pow(n) % EDGES.len()]));
            }
        }
    }

    fn check_is_read_back(line: Line) {
        let mut buffer = [0; 59];
        let length = line.encode(&mut buffer);
        assert!(length <= MAX_LINE);
        assert_eq!(Line::decode(&buffer[..length]), Some(line));
    }

    #[test]
    fn any_entry_is_read_back_as_it_was_written() {
        for_each_edge(|next_job, [time, first, second]| {
            for kind in 0..2 * OFFLINE {
                let entry = Entry {
                    place: PlaceId(0),
                    free_at: Time(first),
                    sets_out: Time(second),
                    job: job(first),
                    earlier_job: job(second),
                    way_back: first as u16,
                    earlier_way_back: second as u16,
                    offline: kind >= OFFLINE,
                    marks: Marks((kind % OFFLINE) as u8),
                };
                let subject = Subject::Entry { vehicle_key: first, place_key: second, entry };
                check_is_read_back(Line { time: Time(time), next_job, subject });
            }
        });
    }

    #[test]
    fn ages_count_round_the_ring_of_job_numbers() {
        assert_eq!(count_back(7, 6), 1);
        assert_eq!(count_back(1, u32::MAX), 1);
        assert_eq!(count_back(3, u32::MAX - 1), 4);
        assert_eq!(count_back(7, 7), u32::MAX);
    }

    #[test]
    fn any_clock_is_read_back_as_it_was_written() {
        for_each_edge(|next_job, [time, first, second]| {
            for before_jump in [None, Some(Time(first))] {
                for is_started in [false, true] {
                    let (behind, last_step) = (Seconds(first), Seconds(second));
                    let clock = Clock { is_started, behind, last_step, before_jump };
                    let subject = Subject::Clock(clock);
                    check_is_read_back(Line { time: Time(time), next_job, subject });
                }
            }
        });
    }
}
