//! Gzip files as `gzip` itself reads them: any number of members, and zeros after any of them.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

/// Tapes and block devices pad a file with zeros, which flate2 takes for a damaged member.
pub(super) struct Members<R> {
    current: Option<GzDecoder<BufReader<R>>>,
}

impl<R: Read> Members<R> {
    pub(super) fn new(file: R) -> Self {
        Self { current: Some(GzDecoder::new(BufReader::with_capacity(1 << 15, file))) }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_another = skip_zeros(member.get_mut())?;
            let ended = self.current.take().filter(|_| has_another);
            self.current = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(file: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = file.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        file.consume(zeros);
    }
}
