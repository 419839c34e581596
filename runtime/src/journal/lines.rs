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

use super::record::MAX_PAYLOAD;
use crate::rolling::{Clock, Entry, JobId, Marks, PlaceId, Seconds, Time};

/// The longest payload.
pub(super) const MAX_LINE: usize = 44;

const CLOCK: u32 = 0x40;
const STARTED: u32 = 1;
const JUMPED: u32 = 2;
/// In the kind of an entry, above its marks.
const OFFLINE: u32 = 8;

/// What one record says.
pub(super) struct Line {
    pub(super) time: Time,
    pub(super) next_job: JobId,
    pub(super) subject: Subject,
}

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
    pub(super) fn encode(&self, buffer: &mut [u8; MAX_PAYLOAD]) -> usize {
        let (time, next_job) = (self.time.0, self.next_job.0.get());
        let (mut out, bit) = (Writer(buffer.iter_mut()), |bit, holds| if holds { bit } else { 0 });
        out.fixed(time);
        match self.subject {
            Subject::Clock(Clock { is_started, behind, last_step, before_jump }) => {
                let kind = CLOCK | bit(STARTED, is_started) | bit(JUMPED, before_jump.is_some());
                out.varints(&[kind, next_job, behind.0, last_step.0]);
                out.fixed(before_jump.unwrap_or_default().0);
            }
            Subject::Entry { vehicle_key, place_key, entry } => {
                let age = |job: Option<JobId>| job.map_or(0, |j| next_job.wrapping_sub(j.0.get()));
                out.varints(&[u32::from(entry.marks.0) | bit(OFFLINE, entry.offline), next_job]);
                out.fixed(vehicle_key);
                out.fixed(place_key);
                out.varints(&[
                    entry.free_at.0 ^ time,
                    entry.sets_out.0 ^ time,
                    age(entry.job),
                    age(entry.earlier_job),
                    entry.way_back.into(),
                    entry.earlier_way_back.into(),
                ]);
            }
        }
        MAX_PAYLOAD - out.0.len()
    }

    pub(super) fn decode(payload: &[u8]) -> Option<Self> {
        let mut input = Reader { rest: payload, is_sound: true };
        let (time, kind, next_job) = (input.fixed(), input.varint(), input.varint());
        let subject = if kind & !(STARTED | JUMPED) == CLOCK {
            Subject::Clock(Clock {
                is_started: kind & STARTED != 0,
                behind: Seconds(input.varint()),
                last_step: Seconds(input.varint()),
                before_jump: Some(Time(input.fixed())).filter(|_| kind & JUMPED != 0),
            })
        } else if kind < 2 * OFFLINE {
            let job = |age| NonZeroU32::new(next_job.wrapping_sub(age)).filter(|_| age != 0);
            let (vehicle_key, place_key) = (input.fixed(), input.fixed());
            let entry = Entry {
                place: PlaceId(0),
                free_at: Time(input.varint() ^ time),
                sets_out: Time(input.varint() ^ time),
                job: job(input.varint()).map(JobId),
                earlier_job: job(input.varint()).map(JobId),
                way_back: input.varint().try_into().ok()?,
                earlier_way_back: input.varint().try_into().ok()?,
                offline: kind & OFFLINE != 0,
                marks: Marks((kind & !OFFLINE) as u8),
            };
            Subject::Entry { vehicle_key, place_key, entry }
        } else {
            return None;
        };
        let line = Self { time: Time(time), next_job: JobId(NonZeroU32::new(next_job)?), subject };
        (input.is_sound && input.rest.is_empty()).then_some(line)
    }
}

struct Writer<'b>(core::slice::IterMut<'b, u8>);

impl Writer<'_> {
    fn byte(&mut self, byte: u8) {
        if let Some(slot) = self.0.next() {
            *slot = byte;
        }
    }

    fn fixed(&mut self, number: u32) {
        number.to_le_bytes().into_iter().for_each(|byte| self.byte(byte));
    }

    fn varints(&mut self, numbers: &[u32]) {
        for &(mut rest) in numbers {
            while rest >= 0x80 {
                self.byte(rest as u8 | 0x80);
                rest >>= 7;
            }
            self.byte(rest as u8);
        }
    }
}

/// What is missing reads as 0, and is noted.
struct Reader<'b> {
    rest: &'b [u8],
    is_sound: bool,
}

impl<'b> Reader<'b> {
    fn fixed(&mut self) -> u32 {
        self.take(self.rest.split_first_chunk().map(|(n, rest)| (u32::from_le_bytes(*n), rest)))
    }

    fn varint(&mut self) -> u32 {
        self.take(postcard::take_from_bytes(self.rest).ok())
    }

    fn take(&mut self, read: Option<(u32, &'b [u8])>) -> u32 {
        self.is_sound &= read.is_some();
        let (number, rest) = read.unwrap_or_default();
        self.rest = rest;
        number
    }
}
