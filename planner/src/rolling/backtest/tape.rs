//! A log's requests, kept so that several fleets can play them at once without reading it again.

use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use matchplan_runtime::rolling::{PlaceId, Time};
use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::rolling::forecast::{Arrival, Trip};
use crate::trips::Day;

/// A longer tape goes to a temporary file.
const MEMORY_BYTES: usize = 32 << 20;
const BLOCK_BYTES: usize = 256 << 10;

type Record = (u32, i32, u32, [u16; 2], u32, f64, u16, Option<u8>);

pub(super) struct Tape {
    /// The full blocks, one after another.
    file: Mutex<SpooledTempFile>,
    block_lengths: Vec<usize>,
    last_block: Vec<u8>,
}

impl Tape {
    pub(super) fn new() -> Self {
        let file = Mutex::new(SpooledTempFile::new(MEMORY_BYTES));
        Self { file, block_lengths: Vec::new(), last_block: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.last_block.is_empty()
    }

    pub(super) fn push(&mut self, &Arrival { time, day, trip }: &Arrival) -> Result<()> {
        if self.last_block.len() >= BLOCK_BYTES {
            let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
            file.write_all(&self.last_block).map_err(in_temporary_file)?;
            self.block_lengths.push(self.last_block.len());
            self.last_block.clear();
        }
        let record: Record = (
            time.0,
            day.0,
            trip.second,
            [trip.from.0, trip.to.0],
            trip.seconds,
            trip.value,
            trip.needs,
            trip.priority,
        );
        let block = std::mem::take(&mut self.last_block);
        self.last_block = postcard::to_extend(&record, block).map_err(Error::input)?;
        Ok(())
    }

    /// Calls `visit` with each request in turn. No more may be pushed afterwards.
    pub(super) fn play(&self, mut visit: impl FnMut(Arrival)) -> Result<()> {
        let (mut block, mut start) = (Vec::new(), 0);
        for &length in &self.block_lengths {
            block.resize(length, 0);
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(start)).map_err(in_temporary_file)?;
            file.read_exact(&mut block).map_err(in_temporary_file)?;
            drop(file);
            play_block(&block, &mut visit)?;
            start += length as u64;
        }
        play_block(&self.last_block, &mut visit)
    }
}

fn play_block(mut block: &[u8], visit: &mut impl FnMut(Arrival)) -> Result<()> {
    while !block.is_empty() {
        let record: Record;
        (record, block) = postcard::take_from_bytes(block).map_err(Error::input)?;
        let (time, day, second, places, seconds, value, needs, priority) = record;
        let [from, to] = places.map(PlaceId);
        let trip = Trip { second, from, to, seconds, value, needs, priority };
        visit(Arrival { time: Time(time), day: Day(day), trip });
    }
    Ok(())
}

fn in_temporary_file(error: std::io::Error) -> Error {
    Error::from(error)
        .in_file(format_args!("a temporary file in {}", std::env::temp_dir().display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tape_of_many_blocks_plays_whole_and_again() {
        let trip = |n: u32| Trip {
            second: n % 999,
            from: PlaceId(n as u16),
            to: PlaceId(7),
            seconds: 3 * n,
            value: f64::from(n) / 7.0,
            needs: n as u16 % 5,
            priority: n.is_multiple_of(3).then_some(n as u8 % 16),
        };
        let mut tape = Tape { file: Mutex::new(SpooledTempFile::new(BLOCK_BYTES)), ..Tape::new() };
        for n in 0..50_000 {
            tape.push(&Arrival { time: Time(n), day: Day(-3), trip: trip(n) }).unwrap();
        }
        assert!(tape.block_lengths.len() > 2 && tape.file.lock().unwrap().is_rolled());
        for _ in 0..2 {
            let mut next = 0;
            let check = |it: Arrival| {
                assert_eq!((it.time, it.day, it.trip), (Time(next), Day(-3), trip(next)));
                next += 1;
            };
            tape.play(check).unwrap();
            assert_eq!(next, 50_000);
        }
    }
}
