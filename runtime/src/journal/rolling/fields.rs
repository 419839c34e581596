//! An entry of the ledger as a row of numbers, so that a record need hold only those that changed.
//!
//! ```text
//! 0       1      2                16               30
//! | place | seen | latest task ... | earlier task ... | offline |
//! ```
//!
//! The fields that news changes most often come first, where a record's mask takes one byte.

use core::num::NonZeroU32;

use crate::rolling::{Entry, FirstAnswer, JobId, Key, Kind, PlaceId, Reason, Stage, Task, Time};

/// How a field is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Byte,
    Varint,
    /// Four bytes.
    Fixed,
    /// The seconds from the record's time, with a sign.
    Moment,
    /// How many numbers before the next job's.
    Job,
    /// The key of a place. In a row it is the place's number plus one.
    Place,
}

use Encoding::{Byte, Fixed, Job, Moment, Place, Varint};

const TASK_FIELDS: usize = 14;
const TASK: [Encoding; TASK_FIELDS] = [
    Byte, Moment, Varint, Varint, Place, Place, Job, Varint, Byte, Fixed, Fixed, Varint, Varint,
    Byte,
];

const PLACE: usize = 0;
pub(super) const SEEN: usize = 1;
const LATEST: usize = 2;
const EARLIER: usize = LATEST + TASK_FIELDS;
const OFFLINE: usize = EARLIER + TASK_FIELDS;
pub(super) const FIELDS: usize = OFFLINE + 1;

// Stored journals hold positions in these lists, so add only to their ends.
const KINDS: [Kind; 5] =
    [Kind::TimedJob, Kind::GuessedJob, Kind::HeldJob, Kind::Move, Kind::TrackedMove];
const STAGES: [Stage; 5] =
    [Stage::Booked, Stage::Aboard, Stage::Returning, Stage::Lapsed, Stage::Ended];
const REASONS: [Reason; 4] =
    [Reason::Assigned, Reason::BestSurplus, Reason::NeverDeclines, Reason::Nearest];

/// The fields of an entry. Those of a task that it lacks are zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row(pub(super) [u32; FIELDS]);

impl Row {
    pub(super) const BLANK: Self = Self([0; FIELDS]);

    pub(super) fn encoding(field: usize) -> Encoding {
        match field {
            PLACE => Place,
            SEEN => Moment,
            LATEST..EARLIER => TASK[field - LATEST],
            EARLIER..OFFLINE => TASK[field - EARLIER],
            _ => Byte,
        }
    }

    #[inline(never)]
    pub(super) fn of(entry: &Entry) -> Self {
        let mut row = Self::BLANK;
        (row.0[PLACE], row.0[SEEN], row.0[OFFLINE]) =
            (place_field(entry.place), entry.seen.0, entry.offline.into());
        let (slots, _) = row.0[LATEST..OFFLINE].as_chunks_mut();
        for (fields, task) in slots.iter_mut().zip(entry.tasks.iter().rev()) {
            if let Some(task) = task {
                *fields = task_fields(task);
            }
        }
        row
    }

    /// `None` if a kind, stage or reason is unknown.
    pub(super) fn entry(&self) -> Option<Entry> {
        let mut entry = Entry::at(place_in(self.0[PLACE]));
        (entry.seen, entry.offline) = (Time(self.0[SEEN]), self.0[OFFLINE] != 0);
        let (slots, _) = self.0[LATEST..OFFLINE].as_chunks();
        for (fields, task) in slots.iter().zip(entry.tasks.iter_mut().rev()) {
            if fields[0] != 0 {
                *task = Some(task_in(fields)?);
            }
        }
        Some(entry)
    }

    /// Makes the latest task the earlier, as when another is added.
    pub(super) fn push(&mut self) {
        self.0.copy_within(LATEST..EARLIER, EARLIER);
        self.0[LATEST..EARLIER].fill(0);
    }

    /// A bit for each field that must be written to turn `base` into this.
    pub(super) fn changes_from(&self, base: &Self) -> u32 {
        const AFTER_STATE: u32 = (1 << TASK_FIELDS) - 2;
        let pairs = self.0.iter().zip(&base.0).rev();
        let changes = pairs.fold(0, |mask, (new, old)| mask << 1 | u32::from(new != old));
        // Of a task that is gone, only the state matters.
        let gone = |task: usize| if self.0[task] == 0 { AFTER_STATE << task } else { 0 };
        changes & !gone(LATEST) & !gone(EARLIER)
    }
}

pub(super) fn place_field(place: PlaceId) -> u32 {
    u32::from(place.0) + 1
}

pub(super) fn place_in(field: u32) -> PlaceId {
    PlaceId(field.wrapping_sub(1) as u16)
}

/// Postcard's form of a signed number, in which small ones stay small.
pub(super) fn zigzag(number: i32) -> u32 {
    ((number << 1) ^ (number >> 31)) as u32
}

pub(super) fn unzigzag(number: u32) -> i32 {
    (number >> 1) as i32 ^ -((number & 1) as i32)
}

fn position<T: PartialEq>(list: &[T], item: T) -> u32 {
    list.iter().position(|other| *other == item).unwrap_or(0) as u32
}

fn task_fields(task: &Task) -> [u32; TASK_FIELDS] {
    let state = (position(&KINDS, task.kind) + 1)
        | position(&STAGES, task.stage) << 3
        | u32::from(task.is_recent) << 6;
    let key = task.key.map_or(0, Key::get);
    // Only a key can ask for the first answer again.
    let answer = |field: u32| if key == 0 { 0 } else { field };
    let FirstAnswer { surplus_digits, surplus_exponent, reason, wait } = task.answer;
    [
        state,
        task.sets_out.0,
        task.pickup.0.wrapping_sub(task.sets_out.0),
        task.ends.0.wrapping_sub(task.pickup.0),
        place_field(task.destination),
        place_field(task.origin),
        task.job.map_or(0, |job| job.0.get()),
        task.way_back.into(),
        task.spread.into(),
        key as u32,
        (key >> 32) as u32,
        answer(u32::from(wait) << 4 | position(&REASONS, reason)),
        answer(zigzag(surplus_digits)),
        answer((surplus_exponent as u8).into()),
    ]
}

fn task_in(fields: &[u32; TASK_FIELDS]) -> Option<Task> {
    let [state, sets_out, drive, duration, destination, origin, job, rest @ ..] = *fields;
    let [way_back, spread, key_low, key_high, wait_and_reason, digits, exponent] = rest;
    let pickup = sets_out.wrapping_add(drive);
    Some(Task {
        kind: *KINDS.get((state as usize & 7).checked_sub(1)?)?,
        stage: *STAGES.get(state as usize >> 3 & 7)?,
        is_recent: state >> 6 != 0,
        job: NonZeroU32::new(job).map(JobId),
        key: Key::new(u64::from(key_high) << 32 | u64::from(key_low)),
        origin: place_in(origin),
        destination: place_in(destination),
        sets_out: Time(sets_out),
        pickup: Time(pickup),
        ends: Time(pickup.wrapping_add(duration)),
        way_back: way_back as u16,
        spread: spread as u8,
        answer: FirstAnswer {
            surplus_digits: unzigzag(digits),
            surplus_exponent: exponent as i8,
            reason: *REASONS.get(wait_and_reason as usize & 15)?,
            wait: (wait_and_reason >> 4) as u16,
        },
    })
}
