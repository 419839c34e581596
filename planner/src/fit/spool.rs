//! Keeping a log's trips for another look. A log can be read only once, and which of its days are
//! usual is known only at its end.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::trips::Day;
use crate::trips::place::Place;
use crate::trips::terms::Request;

/// Past this many bytes, trips go to a file that has no name and so cannot be left behind.
const IN_MEMORY: usize = 4 << 20;
const BUFFER: usize = 1 << 16;

/// Each field of a [`Request`] as an `f64`, which holds its integers exactly.
type Record = [[u8; 8]; 7];

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    count: u64,
}

impl Spool {
    pub(super) fn new() -> Self {
        Self { file: BufWriter::with_capacity(BUFFER, SpooledTempFile::new(IN_MEMORY)), count: 0 }
    }

    pub(super) fn push(&mut self, request: &Request) -> Result<()> {
        let &Request { instant, day, second, place: Place(lat, lon), value, seconds } = request;
        let fields = [instant as f64, day.0.into(), second.into(), lat, lon, value, seconds];
        let record: Record = fields.map(f64::to_le_bytes);
        self.count += 1;
        self.file.write_all(record.as_flattened()).map_err(blame)
    }

    /// Calls `visit` with each request, in the order in which they were pushed.
    pub(super) fn for_each(&mut self, mut visit: impl FnMut(&Request)) -> Result<()> {
        self.file.rewind().map_err(blame)?;
        let mut file = BufReader::with_capacity(BUFFER, self.file.get_mut());
        let mut record = Record::default();
        for _ in 0..self.count {
            file.read_exact(record.as_flattened_mut()).map_err(blame)?;
            let [instant, day, second, lat, lon, value, seconds] = record.map(f64::from_le_bytes);
            let (instant, day, second) = (instant as i64, Day(day as i32), second as u32);
            visit(&Request { instant, day, second, place: Place(lat, lon), value, seconds });
        }
        Ok(())
    }
}

fn blame(error: io::Error) -> Error {
    Error::from(error)
        .in_file(format_args!("a temporary file in {}", std::env::temp_dir().display()))
}
