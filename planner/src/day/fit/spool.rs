//! Keeping a log's trips for another look. A log can be read only once, and which of its days are
//! usual is known only at its end.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::day::terms::Request;
use crate::error::{Error, Result};
use crate::trips::Day;
use crate::trips::place::Place;

/// Past this many bytes, trips go to a file that has no name and so cannot be left behind.
const IN_MEMORY: usize = 4 << 20;
const BUFFER: usize = 1 << 16;

/// Each field of a [`Request`] but its day, as an `f64`, which holds its integers exactly.
type Record = [[u8; 8]; 6];

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    /// Each run of requests on one day, and how many it has.
    runs: Vec<(Day, u64)>,
}

impl Spool {
    pub(super) fn new() -> Self {
        Self {
            file: BufWriter::with_capacity(BUFFER, SpooledTempFile::new(IN_MEMORY)),
            runs: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, request: &Request) -> Result<()> {
        let &Request { instant, day, second, place: Place(lat, lon), value, seconds } = request;
        let fields = [instant as f64, second.into(), lat, lon, value, seconds];
        let record: Record = fields.map(f64::to_le_bytes);
        match self.runs.last_mut() {
            Some((last, count)) if *last == day => *count += 1,
            _ => self.runs.push((day, 1)),
        }
        self.file.write_all(record.as_flattened()).map_err(blame)
    }

    /// Calls `visit` with each request of the `wanted` days, in the order in which they were
    /// pushed.
    pub(super) fn for_each(
        &mut self,
        wanted: impl Fn(Day) -> bool,
        mut visit: impl FnMut(&Request),
    ) -> Result<()> {
        self.file.rewind().map_err(blame)?;
        let mut file = BufReader::with_capacity(BUFFER, self.file.get_mut());
        let mut record = Record::default();
        for &(day, count) in &self.runs {
            if !wanted(day) {
                file.seek_relative(count as i64 * size_of::<Record>() as i64).map_err(blame)?;
                continue;
            }
            for _ in 0..count {
                file.read_exact(record.as_flattened_mut()).map_err(blame)?;
                let [instant, second, lat, lon, value, seconds] = record.map(f64::from_le_bytes);
                let (instant, second) = (instant as i64, second as u32);
                visit(&Request { instant, day, second, place: Place(lat, lon), value, seconds });
            }
        }
        Ok(())
    }
}

fn blame(error: io::Error) -> Error {
    Error::from(error)
        .in_file(format_args!("a temporary file in {}", std::env::temp_dir().display()))
}
