//! Recording what a call has changed.

use super::Journal;
use super::fields::Row;
use super::payload::Writer;
use super::version_2::{self, Base, Datum, LONGEST_STEP, Update};
use crate::journal::error::Error;
use crate::journal::flash::Flash;
use crate::journal::log::Group;
use crate::rolling::{Changed, Dispatcher, Entry, Seconds, Storage, VehicleId};

/// While nothing changes, the time is recorded this often, so that a reboot knows roughly when the
/// clock was last read.
const HEARTBEAT: Seconds = Seconds(600);

impl<S: Storage, F: Flash> Journal<'_, S, F> {
    /// Records what has changed.
    ///
    /// A range need only be as large as version 1 asked, so the whole ledger may outgrow a bank.
    /// The ledger then forgets finished tasks. If that is not enough, a new job is taken back.
    #[inline(never)]
    pub(super) fn save(&mut self) -> Result<(), Error> {
        let changed = self.dispatcher.changed;
        let mut result = self.write();
        for forgotten in 1..=2 {
            if matches!(result, Err(Error::TooSmall { .. })) {
                self.dispatcher.forget_finished(forgotten);
                result = self.write();
            }
        }
        if let (Err(Error::TooSmall { .. }), Changed::One { vehicle, before }) = (result, changed) {
            self.dispatcher.rewrite(self.dispatcher.fleet.now(), &mut |entries, _| {
                if let Some(entry) = entries.get_mut(usize::from(vehicle.0))
                    && has_new_task(entry, &before)
                {
                    *entry = before;
                }
            });
        }
        if result.is_err() {
            // The next write is a compaction, which records everything.
            self.dispatcher.changed = Changed::Nothing;
        }
        result
    }

    fn write(&mut self) -> Result<(), Error> {
        let Self { dispatcher, log, recorded, recorded_jump } = self;
        let now = datum(dispatcher);
        let step = now.time.since(recorded.time);
        let is_clock_news =
            dispatcher.clock_changed || now.time < recorded.time || step >= LONGEST_STEP;
        let encode = &|number, payload: &mut [u8]| encode_whole(dispatcher, number, payload);
        let whole = Group { records: 0..whole_records(dispatcher), encode };
        match &dispatcher.changed {
            Changed::All => log.write(&whole, &whole)?,
            Changed::One { vehicle, before } => {
                // A short jump is not worth a write of its own, but it goes along with any other.
                let with_clock = is_clock_news || dispatcher.clock.last_jump != *recorded_jump;
                let since = if with_clock { now } else { *recorded };
                let encode = &|number, payload: &mut [u8]| match number {
                    0 => encode(0, payload),
                    _ => encode_change(dispatcher, *vehicle, before, since, payload),
                };
                log.write(&Group { records: u32::from(!with_clock)..2, encode }, &whole)?;
            }
            Changed::Nothing if is_clock_news || step >= HEARTBEAT || log.must_compact() => {
                log.write(&Group { records: 0..1, encode }, &whole)?;
            }
            Changed::Nothing => return Ok(()),
        }
        self.mark_recorded();
        Ok(())
    }

    /// Notes that flash holds the ledger as it is.
    pub(super) fn mark_recorded(&mut self) {
        (self.dispatcher.changed, self.dispatcher.clock_changed) = (Changed::Nothing, false);
        (self.recorded, self.recorded_jump) =
            (datum(&self.dispatcher), self.dispatcher.clock.last_jump);
    }
}

fn datum(dispatcher: &Dispatcher<'_, impl Storage>) -> Datum {
    Datum { time: dispatcher.fleet.now(), next_job: dispatcher.next_job }
}

/// Whether the latest task of `entry` is a job or a move that was not there `before`.
fn has_new_task(entry: &Entry, before: &Entry) -> bool {
    entry.tasks[1].is_some_and(|task| {
        let mut old = before.tasks.iter().flatten();
        let is_move = task.is_move() && task.is_open();
        (task.job.is_some() || is_move)
            && !old.any(|old| old.job == task.job && old.origin == task.origin)
    })
}

/// The whole state is the clock's record, and then one for each vehicle.
pub(super) fn whole_records(dispatcher: &Dispatcher<'_, impl Storage>) -> u32 {
    u32::from(dispatcher.plan().vehicles()) + 1
}

/// Writes the record with this `number` of the whole state, and gives its length.
#[inline(never)]
pub(super) fn encode_whole(
    dispatcher: &Dispatcher<'_, impl Storage>,
    number: u32,
    payload: &mut [u8],
) -> usize {
    let (out, vehicle) = (&mut Writer::new(payload), VehicleId(number.wrapping_sub(1) as u16));
    match dispatcher.fleet.entry(vehicle) {
        None => version_2::write_clock(out, datum(dispatcher), &dispatcher.clock),
        Some(entry) => {
            let row = &Row::of(entry);
            let (base, step, changes) = (Base::Blank, Seconds(0), row.changes_from(&Row::BLANK));
            Update { vehicle, base, step, changes, row }.write(
                out,
                datum(dispatcher),
                dispatcher.plan(),
            );
        }
    }
    out.length()
}

/// Writes how the entry of `vehicle` differs from `before`, and gives the record's length.
#[inline(never)]
fn encode_change(
    dispatcher: &Dispatcher<'_, impl Storage>,
    vehicle: VehicleId,
    before: &Entry,
    since: Datum,
    payload: &mut [u8],
) -> usize {
    let now = datum(dispatcher);
    let row = &Row::of(dispatcher.fleet.entry(vehicle).unwrap_or(before));
    let bases: &[Base] = if now.next_job == since.next_job {
        &[Base::Recorded, Base::SeenNow, Base::NewTask]
    } else {
        &[Base::NewJob]
    };
    let options = bases.iter().map(|&base| {
        let mut recorded = Row::of(before);
        base.prepare(&mut recorded, now.time);
        (base, row.changes_from(&recorded))
    });
    let Some((base, changes)) = options.min_by_key(|(_, changes)| changes.count_ones()) else {
        return 0;
    };
    let (out, step) = (&mut Writer::new(payload), now.time.since(since.time));
    Update { vehicle, base, step, changes, row }.write(out, now, dispatcher.plan());
    out.length()
}
