//! The two files of a record, which lose and double nothing at a restart.
//!
//! A row is added to the log once its outcome can no longer change. Until then its trip is in the
//! file `LOG.pending`, as lines of JSON. Each line also announces the rows that are about to be
//! added, so that a start can finish what a cut left half done. Closing adds the pending trips to
//! the log as they stand, and the next start takes those rows back.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::trip::{HEADER, RecordedTrip};
use crate::error::{Result, refuse};
use crate::rolling::live::locked::Locked;

/// The file of pending trips is written afresh once it has grown by this many bytes.
const MOST_GROWTH: usize = 1 << 22;

/// The pending trips, by a number that rises in the order of their requests.
pub(super) type Pending = BTreeMap<u64, RecordedTrip>;

/// A line of the file of pending trips.
#[derive(Default, Serialize, Deserialize)]
struct Change {
    /// `None` for a trip that is pending no more.
    trips: Vec<(u64, Option<RecordedTrip>)>,
    /// The length of the log, and the rows that go there.
    at: u64,
    rows: String,
    /// Whether those are the rows of pending trips, written on closing.
    is_provisional: bool,
}

pub(super) struct Files {
    log: Locked,
    pending: Locked,
    /// Whether each change must outlast a power cut, and not only the process.
    syncs: bool,
    growth: usize,
}

impl Files {
    pub(super) fn open(path: &Path, syncs: bool) -> Result<(Self, Pending)> {
        let mut log = Locked::open(path, Vec::new)?;
        let start = log.read(0, HEADER.len() as u64)?;
        if !start.is_empty() && start.trim_ascii_end() != HEADER.trim_end().as_bytes() {
            refuse!("this is not a record of trips, whose first line is {}", HEADER.trim_end());
        }
        let pending = Locked::open(&log.beside("pending"), Vec::new)?;
        let (mut trips, last) = read_changes(&pending.read(0, u64::MAX)?)?;

        // A log that does not end as announced has been edited, or moved away, since.
        let found = log.read(last.at, last.rows.len() as u64 + 1)?;
        let written = found.split(|&byte| byte == 0).next().unwrap_or_default();
        if last.at > 0 && log.len()? >= last.at && last.rows.as_bytes().starts_with(written) {
            log.truncate(last.at)?;
            log.append(if last.is_provisional { b"" } else { last.rows.as_bytes() }, true)?;
        } else if last.is_provisional {
            trips.clear();
        }
        match log.len()? {
            0 => log.append(HEADER.as_bytes(), true)?,
            length if log.read(length - 1, 1)? != b"\n" => log.append(b"\n", true)?,
            _ => {}
        }
        let mut files = Self { log, pending, syncs, growth: MOST_GROWTH };
        files.store(&trips, &BTreeSet::new(), b"")?;
        Ok((files, trips))
    }

    /// Stores the `changed` ones of `trips`, and adds `rows` to the log.
    pub(super) fn store(
        &mut self,
        trips: &Pending,
        changed: &BTreeSet<u64>,
        rows: &[u8],
    ) -> io::Result<()> {
        let is_afresh = self.growth >= MOST_GROWTH;
        let with_trip = |number: &u64| (*number, trips.get(number).cloned());
        let trips = if is_afresh {
            trips.keys().map(with_trip).collect()
        } else {
            changed.iter().map(with_trip).collect()
        };
        let line = self.announce(rows, Change { trips, ..Change::default() })?;
        if is_afresh {
            self.pending.replace(&line)?;
            self.growth = 0;
        } else {
            self.pending.append(&line, self.syncs)?;
            self.growth += line.len();
        }
        if rows.is_empty() { Ok(()) } else { self.log.append(rows, self.syncs) }
    }

    /// Adds the `rows` of the trips that are still pending.
    pub(super) fn close(mut self, rows: &[u8]) -> io::Result<()> {
        if rows.is_empty() {
            return self.log.sync().and_then(|()| self.pending.remove());
        }
        let line = self.announce(rows, Change { is_provisional: true, ..Change::default() })?;
        self.pending.append(&line, true)?;
        self.log.append(rows, true)
    }

    /// The line for `change`, by which `rows` go at the end of the log.
    fn announce(&self, rows: &[u8], change: Change) -> io::Result<Vec<u8>> {
        let (at, rows) = (self.log.len()?, String::from_utf8_lossy(rows).into_owned());
        let mut line = serde_json::to_vec(&Change { at, rows, ..change })?;
        line.push(b'\n');
        Ok(line)
    }
}

/// The trips that are pending after `lines`, and the last change. A torn last line is left out.
fn read_changes(lines: &[u8]) -> Result<(Pending, Change)> {
    let (mut trips, mut last) = (Pending::new(), Change::default());
    let mut lines = lines.split_inclusive(|&byte| byte == b'\n').peekable();
    while let Some(line) = lines.next() {
        match serde_json::from_slice(line) {
            Ok(change) => last = change,
            Err(_) if lines.peek().is_none() => break,
            Err(_) => refuse!(
                "the file beside it whose name ends in .pending is damaged; remove that to go on \
                 without the trips of the last minutes"
            ),
        }
        for (number, trip) in std::mem::take(&mut last.trips) {
            match trip {
                Some(trip) => trips.insert(number, trip),
                None => trips.remove(&number),
            };
        }
    }
    Ok((trips, last))
}
