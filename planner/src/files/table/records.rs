//! Splitting a stream into CSV records, with exact line numbers and without reading ahead.

use std::collections::VecDeque;
use std::io::BufRead;

use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};
use wide::u8x16;

use crate::error::{Error, Result};
use crate::limits;

/// How many bytes are searched for separators at once.
const BLOCK: usize = 16;

/// Lines that end in LF, CRLF or CR.
pub(super) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    /// The last line ended in CR. Looking for its LF at once would block on a pipe.
    after_return: bool,
    /// The current line, ending in LF.
    pub(super) text: Vec<u8>,
    pub(super) number: u64,
    /// Lines that were read ahead.
    ahead: VecDeque<Vec<u8>>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: Box<dyn BufRead + 'a>) -> Self {
        Self { input, after_return: false, text: Vec::new(), number: 0, ahead: VecDeque::new() }
    }

    /// Moves to the next line, and returns whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.number += 1;
        let Some(text) = self.ahead.pop_front() else { return self.read() };
        self.text = text;
        Ok(true)
    }

    /// The line that follows the current one and `skipped` more. Each must be asked for in turn.
    pub(super) fn peek(&mut self, skipped: usize) -> Result<Option<&[u8]>> {
        if skipped == self.ahead.len() {
            let current = std::mem::take(&mut self.text);
            let is_there = self.read()?;
            let next = std::mem::replace(&mut self.text, current);
            self.ahead.extend(is_there.then_some(next));
        }
        Ok(self.ahead.get(skipped).map(Vec::as_slice))
    }

    fn read(&mut self) -> Result<bool> {
        self.text.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() && self.text.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let complete = end.is_some() || buffer.is_empty();
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.text.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            let within_limit = limits::ROW_BYTES.check(self.text.len());
            within_limit.map_err(|error| error.at(format_args!("line {}", self.number)))?;
            if complete {
                self.text.push(b'\n');
                return Ok(true);
            }
        }
    }
}

/// One record, built from one line or, inside quotes, several.
pub(super) struct Record {
    parser: csv_core::Reader,
    separator: u8,
    line: Vec<u8>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    used: usize,
    fields: usize,
    open: bool,
    /// The separators are still in `bytes`, between the fields.
    is_verbatim: bool,
}

impl Record {
    pub(super) fn new(separator: u8) -> Self {
        let parser =
            ReaderBuilder::new().delimiter(separator).terminator(Terminator::Any(b'\n')).build();
        let (line, bytes, ends) = Default::default();
        Self {
            parser,
            separator,
            line,
            bytes,
            ends,
            used: 0,
            fields: 0,
            open: false,
            is_verbatim: false,
        }
    }

    /// Adds a line, and returns whether the record is now complete.
    pub(super) fn feed(&mut self, line: &[u8]) -> Result<bool> {
        let mut line = line;
        if !self.open {
            (self.used, self.fields) = (0, 0);
            if line == b"\n" {
                return Ok(true);
            }
            self.is_verbatim = memchr::memchr(b'"', line).is_none();
            if self.is_verbatim {
                self.split(line);
                return Ok(true);
            }
            drop_space_before_quotes(line, self.separator, &mut self.line);
            line = &self.line;
        } else if closes_inside_a_field(line, self.separator) {
            return Err(Self::unclosed());
        }
        if limits::ROW_BYTES.check(self.used + line.len()).is_err() {
            return Err(Self::unclosed());
        }
        self.bytes.resize(self.bytes.len().max(self.used + line.len() + 1), 0);
        self.ends.resize(self.ends.len().max(self.fields + line.len() + 1), 0);
        let (bytes, ends) = (&mut self.bytes[self.used..], &mut self.ends[self.fields..]);
        let (result, _, used, fields) = self.parser.read_record(line, bytes, ends);
        self.used += used;
        self.fields += fields;
        self.open = result != ReadRecordResult::Record;
        Ok(!self.open)
    }

    /// Takes a line with no quotation marks, which is most lines, far quicker than the parser.
    fn split(&mut self, line: &[u8]) {
        line.clone_into(&mut self.bytes);
        self.ends.resize(self.ends.len().max(line.len()), 0);
        // Zeros fill the last block, and are no separator.
        self.bytes.resize(line.len().next_multiple_of(BLOCK), 0);
        let (mut fields, separators) = (0, u8x16::splat(self.separator));
        for (index, &block) in self.bytes.as_chunks::<BLOCK>().0.iter().enumerate() {
            let mut found = u8x16::from_array(block).simd_eq(separators).to_bitmask();
            while found != 0 {
                self.ends[fields] = index * BLOCK + found.trailing_zeros() as usize;
                fields += 1;
                found &= found - 1;
            }
        }
        self.ends[fields] = line.len() - 1;
        self.fields = fields + 1;
    }

    /// Feeds the current line and, within quotes, up to `most` more without using them up. Returns
    /// how many more it took, if the record is then complete.
    pub(super) fn feed_ahead(
        &mut self,
        lines: &mut Lines<'_>,
        most: usize,
    ) -> Result<Option<usize>> {
        if self.feed(&lines.text)? {
            return Ok(Some(0));
        }
        for skipped in 0..most {
            match lines.peek(skipped)?.map(|line| self.feed(line)) {
                Some(Ok(true)) => return Ok(Some(skipped + 1)),
                Some(Ok(false)) => {}
                Some(Err(_)) | None => break,
            }
        }
        Ok(None)
    }

    /// Gives up a record that is not complete.
    pub(super) fn abandon(&mut self) {
        *self = Self::new(self.separator);
    }

    pub(super) fn unclosed() -> Error {
        Error::input("a quotation mark opens a field and never closes it")
    }

    pub(super) fn len(&self) -> usize {
        self.fields
    }

    /// A field without surrounding space. One past the end of a short row is empty.
    pub(super) fn field(&self, column: usize) -> &[u8] {
        if column >= self.fields {
            return b"";
        }
        let start = column
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] + usize::from(self.is_verbatim));
        self.bytes[start..self.ends[column]].trim_ascii()
    }

    pub(super) fn is_blank_from(&self, column: usize) -> bool {
        (column..self.fields).all(|column| self.field(column).is_empty())
    }
}

/// Whether the quotation mark that ends a field of several lines has text after it. It is then
/// another stray one, and the lines between are rows that would be lost.
fn closes_inside_a_field(mut line: &[u8], separator: u8) -> bool {
    while let Some(at) = line.iter().position(|&byte| byte == b'"') {
        match &line[at + 1..] {
            [b'"', rest @ ..] => line = rest,
            rest => {
                let next = rest.iter().find(|&&byte| byte != b' ');
                return next.is_some_and(|&next| next != separator && next != b'\n');
            }
        }
    }
    false
}

/// Turns `a, "b,c"` into `a,"b,c"`: strict CSV would take that quotation mark as text.
fn drop_space_before_quotes(line: &[u8], separator: u8, tidy: &mut Vec<u8>) {
    tidy.clear();
    let mut quoted = false;
    for &byte in line {
        if byte == b'"' {
            let kept = tidy.len() - tidy.iter().rev().take_while(|&&b| b == b' ').count();
            if !quoted && tidy[..kept].last().is_none_or(|&before| before == separator) {
                tidy.truncate(kept);
            }
            quoted = !quoted;
        }
        tidy.push(byte);
    }
}
