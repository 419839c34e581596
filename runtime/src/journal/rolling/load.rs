//! Replaying the log into a dispatcher, whose plan need not be the one that it was recorded under.

use super::Journal;
use super::fields::Row;
use super::payload::Reader;
use super::version_1::{self, Subject};
use super::version_2::{self, Base, CLOCK, Datum};
use crate::journal::error::Error;
use crate::journal::flash::Flash;
use crate::journal::header::Version;
use crate::journal::tag;
use crate::rolling::{self, Clock, Directory, Entry, Storage, Unmatched};

/// The ledger, as far as it has been read.
struct Replay<'r> {
    entries: &'r mut [Entry],
    directory: Directory<'r>,
    datum: Datum,
    clock: Clock,
    /// The first group names each vehicle once, so only it tells of those that the plan lacks.
    is_past_first_group: bool,
    unmatched: &'r mut dyn FnMut(Unmatched),
}

impl<S: Storage, F: Flash> Journal<'_, S, F> {
    /// Even after an error, this leaves a ledger that holds.
    pub(super) fn load(&mut self, unmatched: &mut dyn FnMut(Unmatched)) -> Result<(), Error> {
        let Self { dispatcher, log, .. } = self;
        let (plan, now, version) = (*dispatcher.plan(), dispatcher.fleet.now(), log.version());
        let mut differs = false;
        let (datum, clock, result) = dispatcher.fleet.rewrite(plan, now, |storage| {
            let parts = storage.parts_mut();
            parts.entries.fill(rolling::vacant());
            let mut replay = Replay {
                entries: parts.entries,
                directory: Directory::new(&plan, parts.queue, parts.ranks),
                datum: Datum::START,
                clock: Clock::default(),
                is_past_first_group: false,
                unmatched: &mut |difference| {
                    differs = true;
                    unmatched(difference);
                },
            };
            let mut understood = Ok(());
            let read = log.replay(&mut |part| {
                understood = understood.and(replay.take(version, part.payload));
                replay.is_past_first_group |= part.ends_group;
            });
            if version == Version::One {
                version_1::finish(replay.entries, &replay.clock);
            }
            // An empty journal differs from no plan, and must be compacted in any case.
            let unmatched = if replay.is_past_first_group { replay.unmatched } else { &mut |_| {} };
            rolling::settle(replay.entries, &plan, unmatched);
            (replay.datum, replay.clock, read.and(understood))
        });
        dispatcher.rewrite(datum.time, &mut |_, _| {});
        (dispatcher.next_job, dispatcher.clock) = (datum.next_job, clock);
        if differs {
            log.compact_next();
        }
        self.mark_recorded();
        result
    }
}

impl Replay<'_> {
    #[inline(never)]
    fn take(&mut self, version: Version, payload: &[u8]) -> Result<(), Error> {
        let from = &mut Reader(payload);
        let taken = match version {
            Version::One => self.take_version_1(from),
            Version::Two => match from.byte().ok_or(Error::Damaged)? {
                CLOCK => version_2::read_clock(from).map(|read| (self.datum, self.clock) = read),
                tag => match Base::with_tag(tag) {
                    Some(base) => self.take_vehicle(from, base),
                    None => return tag::skip_unknown(tag),
                },
            },
        };
        taken.filter(|()| from.0.is_empty()).ok_or(Error::Damaged)
    }

    #[inline(never)]
    fn take_vehicle(&mut self, from: &mut Reader<'_>, base: Base) -> Option<()> {
        let key = version_2::read_vehicle(from, base, &mut self.datum)?;
        let (datum, directory) = (self.datum, self.directory);
        let Some(entry) = self.entry(key) else {
            from.0 = &[];
            return Some(());
        };
        let mut row = Row::of(entry);
        base.prepare(&mut row, datum.time);
        version_2::read_fields(from, &mut row, datum, &|key| directory.place_or_lost(key))?;
        *entry = row.entry()?;
        Some(())
    }

    #[inline(never)]
    fn take_version_1(&mut self, from: &mut Reader<'_>) -> Option<()> {
        let (datum, subject) = version_1::read(from, &|key| self.directory.place_or_lost(key))?;
        self.datum = datum;
        match subject {
            Subject::Clock(clock) => self.clock = clock,
            Subject::Vehicle { key, entry } => {
                if let Some(slot) = self.entry(key) {
                    *slot = entry;
                }
            }
        }
        Some(())
    }

    /// The entry of the vehicle with `key`, unless the plan lacks it.
    fn entry(&mut self, key: u32) -> Option<&mut Entry> {
        let vehicle = self.directory.vehicle(key);
        if vehicle.is_none() && !self.is_past_first_group {
            (self.unmatched)(Unmatched::Removed { key });
        }
        self.entries.get_mut(usize::from(vehicle?.0))
    }
}
