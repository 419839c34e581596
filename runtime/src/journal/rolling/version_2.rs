//! The records of a ledger. They name vehicles and places by key, so they can be read under any plan.
//!
//! ```text
//! clock:    | tag | time | next job | state | two numbers of the state | two jumps |
//! vehicle:  | tag | vehicle | seconds since the last record | mask | the fields in the mask |
//! ```

use core::num::NonZeroU32;

use super::fields::{Encoding, FIELDS, Row, SEEN, place_field, place_in, unzigzag, zigzag};
use super::payload::{Reader, Writer};
use crate::rolling::{Clock, ClockState, JobId, Jump, PlaceId, Plan, Seconds, Time, VehicleId};

pub(super) const CLOCK: u8 = 1;
/// A vehicle's record spans less than this, so that the longest fits a payload.
pub(super) const LONGEST_STEP: Seconds = Seconds(1 << 14);
/// Before a task's place: its key follows. Any other byte is a field that has the same place.
const KEY_FOLLOWS: u8 = 0xff;

/// What a vehicle's record changes. Its value is the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    /// A row of zeros, so the record is the whole entry.
    Blank = 3,
    /// The entry as last recorded.
    Recorded = 5,
    /// That entry, with room made for a new task.
    NewTask = 7,
    /// The same, and the next job's number is used up.
    NewJob = 9,
    /// The entry as last recorded, but seen at the record's time. It saves a word on most positions.
    SeenNow = 11,
}

impl Base {
    pub(super) fn with_tag(tag: u8) -> Option<Self> {
        [Self::Blank, Self::Recorded, Self::NewTask, Self::NewJob, Self::SeenNow]
            .into_iter()
            .find(|&base| base as u8 == tag)
    }

    /// Turns the `recorded` row into this base, for a record of `time`.
    pub(super) fn prepare(self, recorded: &mut Row, time: Time) {
        match self {
            Self::Blank => *recorded = Row::BLANK,
            Self::Recorded => {}
            Self::NewTask | Self::NewJob => recorded.push(),
            Self::SeenNow => recorded.0[SEEN] = time.0,
        }
    }
}

/// What times and job numbers are counted from. Each record brings it up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Datum {
    pub(super) time: Time,
    pub(super) next_job: JobId,
}

impl Datum {
    pub(super) const START: Self = Self { time: Time(0), next_job: JobId::FIRST };
}

pub(super) fn write_clock(out: &mut Writer<'_>, datum: Datum, clock: &Clock) {
    let [state, first, second] = match clock.state {
        ClockState::Unset => [0; 3],
        ClockState::Running => [1, 0, 0],
        ClockState::SetBack { total, last } => [2, total.0, last.0],
        ClockState::JumpUndone { left_at, step } => [3, left_at.0, step.0],
    };
    out.byte(CLOCK);
    for number in [datum.time.0, datum.next_job.0.get(), state, first, second] {
        out.varint(number);
    }
    for Jump { from, to } in [clock.last_jump, clock.long_jump] {
        out.varint(from.0);
        out.varint(to.0.wrapping_sub(from.0));
    }
}

/// Reads what follows the tag.
pub(super) fn read_clock(from: &mut Reader<'_>) -> Option<(Datum, Clock)> {
    let [time, next_job, state, first, second] = from.varints()?;
    let state = match state {
        0 => ClockState::Unset,
        1 => ClockState::Running,
        2 => ClockState::SetBack { total: Seconds(first), last: Seconds(second) },
        3 => ClockState::JumpUndone { left_at: Time(first), step: Seconds(second) },
        _ => return None,
    };
    let mut jump = || {
        let [start, length] = from.varints()?;
        Some(Jump { from: Time(start), to: Time(start.wrapping_add(length)) })
    };
    let (last_jump, long_jump) = (jump()?, jump()?);
    let datum = Datum { time: Time(time), next_job: JobId(NonZeroU32::new(next_job)?) };
    Some((datum, Clock { state, last_jump, long_jump }))
}

/// A vehicle's record, to be written.
pub(super) struct Update<'r> {
    pub(super) vehicle: VehicleId,
    pub(super) base: Base,
    /// Since the last record.
    pub(super) step: Seconds,
    /// The fields in which `row` differs from the base.
    pub(super) changes: u32,
    pub(super) row: &'r Row,
}

impl Update<'_> {
    pub(super) fn write(&self, out: &mut Writer<'_>, datum: Datum, plan: &Plan<'_>) {
        out.byte(self.base as u8);
        out.fixed(plan.vehicle_key(self.vehicle));
        out.varint(self.step.0);
        out.varint(self.changes);
        for (field, &value) in self.row.0.iter().enumerate() {
            if self.changes >> field & 1 == 0 {
                continue;
            }
            match Row::encoding(field) {
                Encoding::Byte => out.byte(value as u8),
                Encoding::Varint => out.varint(value),
                Encoding::Fixed => out.fixed(value),
                Encoding::Moment => out.varint(zigzag(value.wrapping_sub(datum.time.0) as i32)),
                Encoding::Job => out.varint(datum.next_job.0.get().wrapping_sub(value)),
                Encoding::Place => {
                    let mut earlier = self.row.0.iter().enumerate().take(field);
                    let twin = earlier
                        .position(|(at, &it)| it == value && Row::encoding(at) == Encoding::Place);
                    if field > 0 {
                        out.byte(twin.map_or(KEY_FOLLOWS, |twin| twin as u8));
                    }
                    if twin.is_none() {
                        out.fixed(plan.place_key(place_in(value)));
                    }
                }
            }
        }
    }
}

/// Reads what follows the tag, up to the mask. Gives the vehicle's key.
pub(super) fn read_vehicle(from: &mut Reader<'_>, base: Base, datum: &mut Datum) -> Option<u32> {
    let key = from.fixed()?;
    datum.time = datum.time + Seconds(from.varint()?);
    datum.next_job = if base == Base::NewJob { datum.next_job.plus(1) } else { datum.next_job };
    Some(key)
}

/// Reads the mask and its fields into `row`, which is the base.
pub(super) fn read_fields(
    from: &mut Reader<'_>,
    row: &mut Row,
    datum: Datum,
    place_with_key: &dyn Fn(u32) -> PlaceId,
) -> Option<()> {
    let changes = from.varint().filter(|changes| changes >> FIELDS == 0)?;
    for field in (0..FIELDS).filter(|field| changes >> field & 1 != 0) {
        *row.0.get_mut(field)? = match Row::encoding(field) {
            Encoding::Byte => from.byte()?.into(),
            Encoding::Varint => from.varint()?,
            Encoding::Fixed => from.fixed()?,
            Encoding::Moment => datum.time.0.wrapping_add_signed(unzigzag(from.varint()?)),
            Encoding::Job => datum.next_job.0.get().wrapping_sub(from.varint()?),
            Encoding::Place => match if field > 0 { from.byte()? } else { KEY_FOLLOWS } {
                KEY_FOLLOWS => place_field(place_with_key(from.fixed()?)),
                twin if Row::encoding(twin.into()) == Encoding::Place => {
                    *row.0.get(usize::from(twin))?
                }
                _ => return None,
            },
        };
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::journal::record::MAX_PAYLOAD;
    use crate::rolling::{Entry, FirstAnswer, Key, Kind, Reason, Stage, Task};

    const EDGES: [u32; 8] = [0, 1, 2, 127, 128, 1 << 31, u32::MAX - 1, u32::MAX];

    fn job(number: u32) -> Option<JobId> {
        NonZeroU32::new(number).map(JobId)
    }

    /// Every four of the edges.
    fn edges() -> impl Iterator<Item = [u32; 4]> {
        let count = EDGES.len();
        (0..count.pow(4))
            .map(move |index| [0, 1, 2, 3].map(|n| EDGES[index / count.pow(n) % count]))
    }

    fn entry(number: usize, [a, b, c]: [u32; 3]) -> Entry {
        let task = |n: usize| Task {
            kind: [Kind::TimedJob, Kind::GuessedJob, Kind::HeldJob, Kind::Move, Kind::TrackedMove]
                [n % 5],
            stage: [Stage::Booked, Stage::Aboard, Stage::Returning, Stage::Lapsed, Stage::Ended]
                [n / 5 % 5],
            job: job(a),
            key: Key::new(u64::from(b) << 32 | u64::from(c) | 1),
            origin: PlaceId(n as u16 % 3),
            destination: PlaceId(n as u16 / 3 % 3),
            sets_out: Time(a),
            pickup: Time(b),
            ends: Time(c),
            way_back: a as u16,
            spread: b as u8,
            is_recent: n.is_multiple_of(2),
            answer: FirstAnswer {
                surplus_digits: c as i32,
                surplus_exponent: a as i8,
                reason: [
                    Reason::Assigned,
                    Reason::BestSurplus,
                    Reason::NeverDeclines,
                    Reason::Nearest,
                ][n % 4],
                wait: b as u16,
            },
        };
        let tasks =
            [(number % 7 >= 2).then(|| task(number / 7)), (number % 7 >= 1).then(|| task(number))];
        Entry { place: PlaceId(1), seen: Time(c), tasks, offline: number.is_multiple_of(11) }
    }

    #[test]
    fn any_entry_is_read_back_from_its_changes_to_any_other() {
        let plan = Plan::load(include_bytes!("../../../town.plan")).unwrap();
        let place = |key| plan.place_with_key(key).unwrap();
        let mut recorded = Entry::default();
        for (number, [time, a, b, c]) in edges().enumerate() {
            let datum = Datum { time: Time(time), next_job: job(b).unwrap_or(JobId::FIRST) };
            let entry = entry(number, [a, b, c]);
            for base in [Base::Blank, Base::Recorded, Base::NewTask, Base::SeenNow] {
                let (mut found, row, mut buffer) =
                    (Row::of(&recorded), &Row::of(&entry), [0; MAX_PAYLOAD]);
                base.prepare(&mut found, datum.time);
                let (changes, mut out) = (row.changes_from(&found), Writer::new(&mut buffer));
                Update { vehicle: VehicleId(1), base, step: Seconds(0), changes, row }
                    .write(&mut out, datum, &plan);
                let length = out.length();
                let mut from = Reader(&buffer[1..length]);
                assert_eq!(
                    read_vehicle(&mut from, base, &mut { datum }),
                    Some(plan.vehicle_key(VehicleId(1)))
                );
                read_fields(&mut from, &mut found, datum, &place).unwrap();
                assert_eq!((found.entry(), from.0), (Some(entry), &[][..]));
            }
            recorded = entry;
        }
    }

    #[test]
    fn the_longest_record_fits_a_payload() {
        let plan = Plan::load(include_bytes!("../../../town.plan")).unwrap();
        let mut row = Row(core::array::from_fn(|field| 1 << 31 | field as u32));
        for task in [2, 16] {
            // The way back has 16 bits, and the wait with the reason 20.
            (row.0[task + 7], row.0[task + 11]) = ((1 << 16) - 1, (1 << 20) - 1);
        }
        let (step, changes) = (Seconds(LONGEST_STEP.0 - 1), row.changes_from(&Row::BLANK));
        let update =
            Update { vehicle: VehicleId(0), base: Base::Recorded, step, changes, row: &row };
        let mut buffer = [0; 200];
        let mut out = Writer::new(&mut buffer);
        update.write(&mut out, Datum::START, &plan);
        assert_eq!(out.length(), MAX_PAYLOAD);
    }

    #[test]
    fn any_clock_is_read_back() {
        for [a, b, c, d] in edges() {
            let datum = Datum { time: Time(a), next_job: job(b).unwrap_or(JobId::FIRST) };
            let set_back = ClockState::SetBack { total: Seconds(c), last: Seconds(d) };
            let undone = ClockState::JumpUndone { left_at: Time(c), step: Seconds(d) };
            for state in [ClockState::Unset, ClockState::Running, set_back, undone] {
                let [last_jump, long_jump] =
                    [[a, b], [c, d]].map(|[from, to]| Jump { from: Time(from), to: Time(to) });
                let (clock, mut buffer) = (Clock { state, last_jump, long_jump }, [0; MAX_PAYLOAD]);
                write_clock(&mut Writer::new(&mut buffer), datum, &clock);
                assert_eq!(read_clock(&mut Reader(&buffer[1..])), Some((datum, clock)));
            }
        }
    }
}
