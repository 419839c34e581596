//! Sorting any number of things in little memory: sorted runs go to a temporary file, and are
//! merged as they are read back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::files::temporary;

const RUN: usize = if cfg!(test) { 1000 } else { 1 << 15 };
/// How much of a run is held while merging. An item may take a quarter of it.
const WINDOW: usize = if cfg!(test) { 640 } else { 1 << 12 };

pub(super) trait Sorted: Copy + Serialize + DeserializeOwned {
    type Key: Ord;

    fn key(&self) -> Self::Key;
}

pub(super) struct Sorter<T> {
    latest: Vec<T>,
    file: Option<File>,
    /// Where each run is in the file.
    runs: Vec<Range<u64>>,
}

impl<T> Default for Sorter<T> {
    fn default() -> Self {
        Self { latest: Vec::new(), file: None, runs: Vec::new() }
    }
}

impl<T: Sorted> Sorter<T> {
    pub(super) fn push(&mut self, item: T) -> Result<()> {
        self.latest.push(item);
        if self.latest.len() == RUN { self.write_run() } else { Ok(()) }
    }

    fn write_run(&mut self) -> Result<()> {
        // Items are large, so only their keys move.
        let mut order: Vec<_> = self.latest.iter().map(|item| (item.key(), item)).collect();
        order.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let (mut bytes, mut room) = (Vec::new(), [0; WINDOW / 4]);
        for (_, item) in order {
            bytes.extend_from_slice(postcard::to_slice(item, &mut room).map_err(Error::input)?);
        }
        let mut file = self.file.take().map_or_else(temporary::file, Ok)?;
        file.write_all(&bytes).map_err(temporary::explain)?;
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + bytes.len() as u64);
        self.file = Some(file);
        self.latest.clear();
        Ok(())
    }

    /// Calls `visit` with each item, in the order of their keys.
    pub(super) fn drain(mut self, mut visit: impl FnMut(T) -> Result<()>) -> Result<()> {
        if self.file.is_some() {
            self.write_run()?;
        }
        let Some(mut file) = self.file else {
            self.latest.sort_by_cached_key(T::key);
            return self.latest.into_iter().try_for_each(visit);
        };
        drop(self.latest);
        let (mut runs, mut heads) = (Vec::new(), BinaryHeap::new());
        for rest in self.runs {
            let mut run = Run { rest, window: Vec::new(), used: 0 };
            if let Some(head) = run.next::<T>(&mut file)? {
                heads.push(Reverse((head.key(), runs.len())));
                runs.push((run, head));
            }
        }
        while let Some(mut least) = heads.peek_mut() {
            let (run, head) = &mut runs[least.0.1];
            visit(*head)?;
            match run.next::<T>(&mut file)? {
                Some(next) => (least.0.0, *head) = (next.key(), next),
                None => drop(PeekMut::pop(least)),
            }
        }
        Ok(())
    }
}

struct Run {
    /// What is still only in the file.
    rest: Range<u64>,
    window: Vec<u8>,
    used: usize,
}

impl Run {
    fn next<T: Sorted>(&mut self, file: &mut File) -> Result<Option<T>> {
        if self.window.len() - self.used < WINDOW / 4 && !self.rest.is_empty() {
            self.window.drain(..std::mem::take(&mut self.used));
            let kept = self.window.len();
            let more = ((WINDOW - kept) as u64).min(self.rest.end - self.rest.start);
            self.window.resize(kept + more as usize, 0);
            file.seek(SeekFrom::Start(self.rest.start))?;
            file.read_exact(&mut self.window[kept..])?;
            self.rest.start += more;
        }
        if self.used == self.window.len() {
            return Ok(None);
        }
        let (item, rest) =
            postcard::take_from_bytes(&self.window[self.used..]).map_err(Error::input)?;
        self.used = self.window.len() - rest.len();
        Ok(Some(item))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Sorted for u64 {
        type Key = Self;

        fn key(&self) -> Self {
            *self
        }
    }

    #[test]
    fn any_number_of_runs_comes_back_whole_and_in_order() {
        for count in [0, 7, RUN, 3 * RUN, 10 * RUN + 7] {
            let scatter = |n: u64| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 64);
            let mut items: Vec<u64> = (0..count as u64).map(scatter).collect();
            let (mut sorter, mut sorted) = (Sorter::default(), Vec::new());
            items.iter().for_each(|&item| sorter.push(item).unwrap());
            let collect = |item| {
                sorted.push(item);
                Ok(())
            };
            sorter.drain(collect).unwrap();
            items.sort_unstable();
            assert_eq!(sorted, items);
        }
    }
}
