//! Reading a pipe ahead of its use.
//!
//! A caller may write a batch of rows, such as one for each of thousands of idle vehicles, before it
//! reads any answer. Once both pipes were full, each side would wait for the other for ever.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

const CHUNK_BYTES: usize = 1 << 14;
/// Bounds the memory that a fast writer can take.
const CHUNKS: usize = 1 << 12;

pub(crate) struct ReadAhead {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    /// It is passed on after the bytes that came before it.
    failure: Option<io::Error>,
}

impl ReadAhead {
    pub(crate) fn new(mut input: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS);
        thread::spawn(move || {
            let mut buffer = [0; CHUNK_BYTES];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => break,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|count| buffer[..count].to_vec()),
                };
                let has_failed = chunk.is_err();
                if sender.send(chunk).is_err() || has_failed {
                    break;
                }
            }
        });
        Self { chunks, current: Cursor::default(), failure: None }
    }
}

impl Read for ReadAhead {
    /// Gives all that has arrived, so that a journal is synced once for all of it.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.current.read(buffer)?;
        while filled < buffer.len() && self.failure.is_none() {
            let chunk =
                if filled == 0 { self.chunks.recv().ok() } else { self.chunks.try_recv().ok() };
            match chunk {
                Some(Ok(chunk)) => self.current = Cursor::new(chunk),
                Some(Err(error)) => self.failure = Some(error),
                None => break,
            }
            filled += self.current.read(&mut buffer[filled..])?;
        }
        self.failure.take_if(|_| filled == 0).map_or(Ok(filled), Err)
    }
}
